"""A certificate's first page."""

from collections.abc import Sequence

from masslab.calc.forms.document import Cover, Document
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.pdf_marks import Mark, Pen, Picture, Strip, frame, leading, rule
from masslab.io.documents.pdf_text import on_one_line, stacked

_INSET_MM, _LOGO_MM, _SEAL_MM, _FOOT_PT = 9.0, 20.0, 44.0, 8.5  # an official seal is up to 42 mm across
_SIZES = ((13, 6.5), (13, 5.5), (12.5, 4.5), (12, 3.6), (11.5, 2.8), (11, 2.0), (10, 1.4), (9, 1), (7.5, 0.6), (6, 0.4))

Pairs = Sequence[tuple[Words, Words]]


class _Face:
    """All above the foot, at one size of type and one gap between lines."""

    def __init__(self, pen: Pen, cover: Cover, whole: Document, size_pt: float, gap: float) -> None:
        self.pen, self.size_pt, self.gap = pen, size_pt, gap
        self.marks: list[Mark] = []
        self.y = 0.0 if cover.logo else gap
        if cover.logo:
            self.marks.append(Picture(pen.width / 2 - 35, -6, 70, _LOGO_MM, cover.logo))
            self.y = _LOGO_MM - 4
        for place, name in enumerate(cover.lab):
            self._centred(name, size_pt - 1.5 if place else size_pt + 8, bold=not place)
        self.y += 1.3 * gap
        self._centred(whole.title, 2 * size_pt + 4, bold=True)
        self.y += 0.7 * gap
        self._centred(tr("Certificate No. {number}", number=whole.number), size_pt - 1)
        self._remarks(cover.remarks)
        self.y += 1.6 * gap
        self._ruled(cover.pairs, _INSET_MM, pen.width - 2 * _INSET_MM, gap)
        self._signatures(cover)
        self._ruled(cover.dates, pen.width * 0.22, pen.width * 0.56, gap * 0.6)

    def _parts(self, words: Words, size_pt: float, width: float, second_pt: float) -> list[tuple[str, float]]:
        """Lines with their sizes. The second language is set smaller."""
        first, *others = stacked(self.pen.text.say(words)).split("\n")
        sized = [(first, size_pt), *((other, second_pt) for other in others)]
        return [(line, size) for text, size in sized for line in self.pen.text.wrap(text, size, width)]

    def _centred(self, words: Words, size_pt: float, *, bold: bool = False) -> None:
        for line, size in self._parts(words, size_pt, self.pen.width, max(min(size_pt, 9.0), size_pt * 0.52)):
            self.marks += self.pen.put([line], 0, self.y, self.pen.width, size, "c", bold=bold)
            self.y += leading(size)

    def _remarks(self, remarks: Sequence[Words]) -> None:
        size_pt, width = min(9.5, self.size_pt), self.pen.width - 2 * _INSET_MM
        if lines := [line for words in remarks for line in self.pen.lines(words, size_pt, width - 4)]:
            self.y += 0.6 * self.gap
            height = len(lines) * leading(size_pt) + 2.4
            self.marks += self.pen.put(lines, _INSET_MM, self.y + 1.2, width, size_pt, "c")
            self.marks.append(frame(_INSET_MM, self.y, width, height, 0.3))
            self.y += height

    def _label_width(self, labels: Sequence[Words]) -> float:
        parts = (part for label in labels for part in self._parts(label, self.size_pt, 52, self.size_pt * 0.66))
        return max((self.pen.text.width_mm(*part) for part in parts), default=0.0)

    def _above_rule(self, parts: Sequence[tuple[str, float]], x: float, width: float, align: str) -> None:
        y = self.y - sum(leading(size) for _, size in parts)
        for line, size in parts:
            self.marks += self.pen.put([line], x, y, width, size, align)
            y += leading(size)

    def _ruled(self, pairs: Pairs, x: float, width: float, gap: float) -> None:
        """Labels, each with its value on a rule."""
        label_width = self._label_width([label for label, _ in pairs])
        start, room = x + label_width + 4, width - label_width - 4
        for label, value in pairs:
            labels = self._parts(label, self.size_pt, 52, self.size_pt * 0.66)
            values = self._parts(value, self.size_pt, room, self.size_pt * 0.74)
            if len(values) > 2:
                values = self._parts(value, self.size_pt * 0.85, room, self.size_pt * 0.7)
            self.y += max(sum(leading(size) for _, size in parts) for parts in (labels, values))
            self._above_rule(labels, x, label_width, "l")
            self._above_rule(values, start, room, "c")
            self.marks.append(rule(start, self.y + 0.5, room))
            self.y += gap

    def _signatures(self, cover: Cover) -> None:
        """The seal goes to their left. A name is printed under its rule, which leaves the rule for the hand."""
        top, roles, x = self.y, cover.signatures.roles, self.pen.width * 0.5
        label_width = max(self._label_width([role for role, _ in roles]), 18)
        start = x + label_width + 4
        room = self.pen.width - _INSET_MM - start
        for role, name in roles:
            self.y += _SEAL_MM / len(roles) - 4
            self._above_rule(self._parts(role, self.size_pt, 52, self.size_pt * 0.66), x, label_width, "l")
            lines = self.pen.lines(name, 8.5, room)
            self.marks += [rule(start, self.y + 0.5, room), *self.pen.put(lines, start, self.y + 0.8, room, 8.5, "c")]
            self.y += len(lines) * leading(8.5)
        seal = stacked(self.pen.text.say(cover.seal)).split("\n")
        middle = (top + self.y - len(seal) * leading(10.5)) / 2
        self.marks += self.pen.put(seal, _INSET_MM, middle, x - _INSET_MM, 10.5, "c")
        self.y += 1.2 * self.gap


def cover_strip(pen: Pen, cover: Cover, whole: Document, room_mm: float) -> Strip:
    """Set as large and as loose as will fit the page."""
    entries = ("　　".join(on_one_line(pen.text.say(words)) for words in line) for line in cover.footer)
    foot = [line for text in entries for line in pen.text.wrap(text, _FOOT_PT, pen.width)]
    foot_y = room_mm - len(foot) * leading(_FOOT_PT)
    for size_pt, gap in _SIZES:
        face = _Face(pen, cover, whole, size_pt, gap)
        if face.y <= foot_y - 2:
            break
    marks = [*face.marks, rule(0, foot_y - 1.5, pen.width, 0.4), *pen.put(foot, 0, foot_y, pen.width, _FOOT_PT)]
    return Strip(room_mm, marks)
