"""The part of a form that is on the screen."""

from collections.abc import Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.words import tr
from masslab.io.documents.language import Language
from masslab.screens.kit.form_layout import FormLayout
from masslab.screens.kit.lines import LABEL, Line, Span

_FOLDED = tr(" ↓ optional inputs, such as those of the uncertainty budget")


class FormView:
    """It moves by whole sections: scrolling a line at a time would repaint the screen with every reading."""

    def __init__(self) -> None:
        self.browsing = False  # paged away from the cursor
        self._top, self._width, self._height = 0, 80, 18
        self._laid: tuple[Evaluation, tuple[object, ...], FormLayout] | None = None

    def layout(self, evaluation: Evaluation, cursor: str, language: Language) -> FormLayout:
        state = (cursor, language, self._width)
        if self._laid is None or self._laid[0] is not evaluation or self._laid[1] != state:
            result = evaluation.result
            marks = dict.fromkeys(result.doubts, "?") | {problem.key: "!" for problem in result.problems}
            self._laid = evaluation, state, FormLayout(evaluation.form, self._width, language.say, cursor, marks)
        return self._laid[2]

    def turn_page(self, pages: int) -> None:
        self._top, self.browsing = self._top + pages * (self._height - 1), True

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
        results_end = layout.results[1] if layout.results else len(layout.lines)
        below = cursor in layout.places and layout.places[cursor].line > results_end
        if self.browsing or below or results_end + 1 >= len(layout.lines):
            return layout.lines[self._top :]
        # The optional sections under the results stay folded until the cursor goes there.
        return [*layout.lines[self._top : results_end + 1], [Span(language.say(_FOLDED), LABEL)]]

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
