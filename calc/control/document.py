"""A control chart for the screen and for paper."""

from collections.abc import Sequence

from masslab.calc.control.chart import ACTION_S, STATES, WARNING_S, Plotted
from masslab.calc.control.register import CHANGES, OUTCOMES
from masslab.calc.control.watch import Watch, deviation_text
from masslab.calc.evaluation.bench import weight_text
from masslab.calc.evaluation.report import SIMULATED, time_text
from masslab.calc.forms.document import (
    Block,
    Cell,
    Chart,
    Document,
    Dot,
    Fields,
    Heading,
    Level,
    Medium,
    Paragraph,
    Signatures,
    Table,
)
from masslab.calc.forms.rounding import fixed, places_for, significant, with_unit
from masslab.calc.forms.words import Words, joined, tr

_ON_SCREEN, _ON_PAPER = 34, 100  # the latest checks that are drawn
_ALARMS = {"warning": 1, "out": 2}
_TICKS = 6


def _places(watch: Watch) -> int:
    limits, values = watch.chart.limits, [each.point.difference_mg for each in watch.chart.plotted]
    return max(0, places_for(limits.s_mg if limits else (max(values) - min(values) or 0.01), 2))


def _chart(watch: Watch, shown: Sequence[Plotted], medium: Medium) -> Chart:
    limits, levels = watch.chart.limits, list[Level]()
    if limits:
        sides = ((sign * times, alarm) for times, alarm in ((WARNING_S, 1), (ACTION_S, 2)) for sign in (1, -1))
        levels = [Level(limits.centre_mg, tr("centre"))]
        levels += [Level(limits.centre_mg + times * limits.s_mg, f"{times:+} s", alarm) for times, alarm in sides]
    points = [(float(place), each.point.difference_mg) for place, each in enumerate(shown)]
    baseline = [float(place) for place, each in enumerate(shown) if each.in_baseline]
    return Chart(
        title=tr("Check weight less reference (mg). The baseline is marked."),
        extent=(0.0, max(len(shown), 10) - 1.0),
        ticks=[(float(place), shown[place].point.at[5:10]) for place in range(0, len(shown), len(shown) // _TICKS + 1)],
        places=_places(watch),
        traces=[points] if medium is Medium.PDF else [],
        dots=[Dot(*point, _ALARMS.get(each.state, 0)) for point, each in zip(points, shown, strict=True)],
        levels=levels,
        spans=[(baseline[0], baseline[-1])] if baseline else [],
        rows=18 if medium is Medium.PDF else 13,
        medium=medium,
    )


def _figures(watch: Watch) -> Fields:
    entry, limits, found, places = watch.entry, watch.chart.limits, watch.deviations, _places(watch)
    method = [entry.shown("method"), f"{entry.text('cycles')} × {entry.text('cycle')}"][
        : 1 + (entry.text("method") == "cycles")
    ]
    error = watch.normalised_error
    pooled = tr("{s} mg, ν = {dof}", s=significant(found.sigma_mg, 3), dof=found.dof) if found.sigma_mg else ""
    pairs: list[tuple[Words, Cell]] = [
        (tr("Check standard"), f"{entry.text('check_set')} {weight_text(entry, 'test.0')}".strip()),
        (tr("Reference"), f"{entry.text('standard.0.set')} {entry.text('standard.0.id')}".strip()),
        (tr("Balance"), entry.text("balance.name")),
        (tr("Method"), joined(method)),
        (tr("Centre line"), with_unit(fixed(limits.centre_mg, places + 1, signed=True), "mg") if limits else ""),
        (tr("s of the chart"), f"{significant(limits.s_mg, 3)} mg, n = {limits.checks}" if limits else ""),
        (tr("Pooled s of one reading"), pooled),
        (tr("Between-run s"), with_unit(significant(found.between_mg, 3), "mg")),
    ]
    if error is not None:
        verdict = tr("agrees with its certificate") if abs(error) <= 1 else tr("DISAGREES with its certificate")
        pairs.append(("En", joined([fixed(error, 2, signed=True), verdict])))
    return Fields(pairs)


def _remark(each: Plotted) -> Words:
    parts = [*(each.signals or [STATES[each.state]]), *([tr("baseline")] if each.in_baseline else [])]
    return joined([*parts, *([tr("before it was changed")] if each.point.id.endswith("~") else [])], "; ")


def _checks_table(watch: Watch) -> Table:
    """The newest first."""
    numbered, places = list(enumerate(watch.chart.plotted, 1))[::-1], _places(watch) + 1
    rows: list[list[Cell]] = [
        [
            str(number),
            time_text(each.point.at)[: 16 if each.point.by else 10],
            ", ".join(each.point.by),
            fixed(each.point.difference_mg, places, signed=True),
            deviation_text(each.deviation),
            _remark(each),
        ]
        for number, each in numbered
    ]
    flagged = frozenset(row for row, (_, each) in enumerate(numbered) if each.state == "out")
    return Table([tr("No."), tr("Time"), tr("By"), "mg", "× s", tr("Result")], rows, "rllrrl", flagged)


def _signed_blocks(watch: Watch) -> list[Block]:
    rows: list[list[Cell]] = [
        [time_text(each["to"])[:16], OUTCOMES[each["outcome"]], each["by"], each["reason"]]
        for each in watch.signed("resolved")
    ]
    rows += [[each["at"], CHANGES[each["change"]], each["by"], each["reason"]] for each in watch.signed("baseline")]
    head = [tr("Time"), tr("Result"), tr("By"), tr("Reason")]
    return [Heading(tr("Decisions")), Table(head, sorted(rows, key=lambda row: str(row[0])), "llll")] if rows else []


def chart_blocks(watch: Watch) -> list[Block]:
    plotted = watch.chart.plotted
    blocks: list[Block] = [Paragraph(watch.advice, strong=True)]
    blocks += [Paragraph(tr("The check {id} is damaged: restore it from a backup.", id=each)) for each in watch.damaged]
    if not plotted:
        return [*blocks, Paragraph(tr("There is no check on this baseline yet.")), *_signed_blocks(watch)]
    return [
        *blocks,
        _chart(watch, plotted[-_ON_SCREEN:], Medium.TERMINAL),
        _chart(watch, plotted[-_ON_PAPER:], Medium.PDF),
        Paragraph(tr("= action limit, - warning limit; ? a warning, X beyond the action limit."), medium=Medium.SCREEN),
        Paragraph(tr("A ring marks a warning, and a cross a check beyond the action limit."), medium=Medium.PDF),
        _figures(watch),
        *_signed_blocks(watch),
        Heading(tr("The checks")),
        Paragraph(tr("Each was judged by the baseline as it stood before it."), medium=Medium.PDF),
        _checks_table(watch),
    ]


def chart_document(watch: Watch) -> Document:
    blocks = [*chart_blocks(watch), Signatures([(tr("Checked by"), ""), (tr("Date"), "")])]
    title = tr("Control chart: {name}", name=watch.name)
    return Document(title, blocks, watch.id, watermarks=[SIMULATED] * watch.simulated, dense=True)
