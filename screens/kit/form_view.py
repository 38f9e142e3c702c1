"""The part of a form that is on the screen."""

import re
from collections.abc import Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.words import tr
from masslab.io.documents.language import Language
from masslab.screens.kit.form_layout import FormLayout
from masslab.screens.kit.lines import LABEL, Line, Span

_FOLDED = tr(" ↓ optional inputs, such as those of the uncertainty budget")
_MORE = tr(" ↓ more results: PgDn")
_NEW_BYTES = 720  # of lines that one reading may bring into view: with the prompt, a second at 9600 baud


def _cost(line: Line) -> int:
    """About what a terminal is sent for it."""
    return len(re.sub(" {5,}", "    ", "".join(span.text for span in line).strip()).encode()) + 10


class FormView:
    """It moves by whole sections, so that the rows being read stand still."""

    def __init__(self) -> None:
        self.browsing = False  # paged away from the cursor
        self._top, self._width, self._height = 0, 80, 18
        self._laid: tuple[Evaluation, tuple[object, ...], FormLayout] | None = None
        self._read: tuple[Evaluation, str, int] | None = None  # after a reading, with the end shown before it
        self._end = 0

    def note_reading(self, evaluation: Evaluation, cursor: str) -> None:
        self._read = evaluation, cursor, self._end

    def layout(self, evaluation: Evaluation, cursor: str, language: Language) -> FormLayout:
        state = (cursor, language, self._width)
        if self._laid is None or self._laid[0] is not evaluation or self._laid[1] != state:
            result = evaluation.result
            marks = dict.fromkeys(result.doubts, "?") | {problem.key: "!" for problem in result.problems}
            earlier = self._laid[2] if self._laid and self._laid[1][1:] == state[1:] else None
            layout = FormLayout(evaluation.form, self._width, language.say, cursor, marks, earlier)
            self._laid = evaluation, state, layout
        return self._laid[2]

    def turn_page(self, pages: int) -> None:
        self._top, self.browsing = self._top + pages * (self._height - 2), True

    def lines(self, evaluation: Evaluation, cursor: str, language: Language, width: int, height: int) -> Sequence[Line]:
        self._width, self._height = width, height
        layout = self.layout(evaluation, cursor, language)
        last_top = max(0, len(layout.lines) - height)
        if self.browsing or not last_top:
            self._top = max(0, min(self._top, last_top))
        elif cursor in layout.places:
            self._show(layout, cursor)
        elif layout.results and not self._top <= layout.results[0] <= layout.results[1] < self._top + height:
            self._top = max(0, min(layout.results[0], layout.results[1] + 1 - height))
        if not self.browsing and self._read and self._read[0] is evaluation and self._read[1] == cursor:
            self._hold_back(layout, cursor, self._read[2])
        results_end = layout.results[1] if layout.results else len(layout.lines)
        below = cursor in layout.places and layout.places[cursor].line > results_end
        lines = layout.lines[self._top :]
        if not (self.browsing or below or results_end + 1 >= len(layout.lines)):
            # The optional sections under the results stay folded until the cursor goes there.
            lines = [*layout.lines[self._top : results_end + 1], [Span(language.say(_FOLDED), LABEL)]]
        last = self._top + height - 1
        place = layout.places.get(cursor)
        if layout.results and layout.results[0] < last < results_end and not (place and place.line == last):
            lines = [*lines[: height - 1], [Span(language.say(_MORE), LABEL)]]
        self._end = min(last + 1, len(layout.lines) if below or self.browsing else results_end + 1)
        return lines

    def _hold_back(self, layout: FormLayout, cursor: str, shown_end: int) -> None:
        """A reading scrolls no further than a slow line can follow, as long as the cursor stays in view."""
        needed = layout.places[cursor].line if cursor in layout.places else (layout.results or (0, 0))[0] + 3
        last = layout.results[1] + 1 if layout.results and needed <= layout.results[1] else len(layout.lines)
        while self._top and needed < self._top + self._height - 1:
            new = layout.lines[max(shown_end, self._top) : min(last, self._top + self._height)]
            if sum(map(_cost, new)) <= _NEW_BYTES:
                break
            self._top -= 1

    def _show(self, layout: FormLayout, cursor: str) -> None:
        here, bottom = layout.places[cursor], self._top + self._height
        section_end = max(place.line for place in layout.places.values() if place.section_line == here.section_line)
        if layout.results and layout.results[0] - section_end in range(4):  # the results follow, and will want room
            section_end = layout.results[1]
        from_heading = here.line - here.section_line < self._height - 1
        in_view = self._top <= here.line < bottom
        if from_heading and (not in_view or (section_end >= bottom and self._top < here.section_line)):
            self._top = here.section_line
        elif not in_view:
            self._top = here.line - (2 if here.line >= bottom else self._height - 3)
