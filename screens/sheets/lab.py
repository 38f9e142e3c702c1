"""The sheet of the lab's own entry, which previews its next numbers."""

from collections.abc import Sequence

from masslab.calc.forms.words import Words, tr
from masslab.calc.registers import numbering
from masslab.io.station.certificates.numbers import next_numbers
from masslab.screens.kit.lines import Line, paragraph_lines
from masslab.screens.sheets.sheet import Sheet


class LabSheet(Sheet):
    _previewed: tuple[object, Words] = (None, "")

    def header(self, width: int) -> Sequence[Line]:
        ws = self.evaluation.ws
        settings = [ws.text(key) for key in numbering.SCHEMA]
        if self._previewed[0] != settings:
            numbers = ", ".join(next_numbers(self.desk.station, ws.values).values())
            self._previewed = settings, tr("Next: {numbers}", numbers=numbers)
        return [*super().header(width), *paragraph_lines(self.say(self._previewed[1]), width)]
