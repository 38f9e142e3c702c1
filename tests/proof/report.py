"""The proof's tables, in Markdown, and what it demands of them."""

from collections import Counter

from proof.blunders import BLUNDERS
from proof.trials import HIGH, LOW, OUTCOMES

_MOST_SENT_BACK = _MOST_WITHOUT_VERDICT = 0.01


def total(tallies):
    return sum((tally.counts for tally in tallies), Counter())


def weights_in(counts):
    return counts["at station"] + counts["in memory"]


def _table(head, rows):
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    lines = [head, ["-" * width for width in widths], *rows]
    return [f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines]


def _coverage_row(tally):
    counts, covered, rms = tally.counts, "no U", ""
    if tally.errors:
        covered = f"{100 * tally.coverage:.1f} ± {100 * tally.standard_error:.1f}{' *' * bool(tally.setup.cautious)}"
        rms = f"{tally.rms:.2f}"
    return [tally.setup.name, str(weights_in(counts)), covered, rms, f"{counts['sent back']} of {counts['sheets']}"]


def coverage_lines(tallies):
    counts, head = total(tallies), ["Set-up", "Weights", "Covered, %", "rms error ÷ U/2", "Sheets sent back"]
    errors = [error for tally in tallies if not tally.setup.cautious for error in tally.errors]
    return [
        *_table(head, list(map(_coverage_row, tallies))),
        "",
        *(f"* {tally.setup.name}: {tally.setup.cautious}." for tally in tallies if tally.setup.cautious),
        "",
        f"{weights_in(counts)} weights: {counts['at station']} through a station, {counts['in memory']} in memory.",
        f"U covered {sum(abs(error) <= 1 for error in errors)} of the {len(errors)} in set-ups that are not cautious.",
        f"{counts['sent back']} of {counts['sheets']} sheets were sent back.",
        f"{counts['no verdict']} weights got no verdict.",
    ]


def _outcome_words(outcomes):
    if len(outcomes) < 2:
        return next(iter(outcomes), "")
    return ", ".join(f"{outcomes[name]} {name}" for name in OUTCOMES if outcomes[name])


def blunder_lines(tallies):
    counts = total(tallies)
    rows = [[each.setup.name, *(_outcome_words(each.blunders.get(name, {})) for name in BLUNDERS)] for each in tallies]
    return [
        *_table(["Method", *BLUNDERS], rows),
        "",
        f"{counts['blunders']} blunders on bad weights, of which redundancy could show {counts['shown']}.",
        f"Their jobs had {counts['at station']} weights through a station, and {counts['in memory']} in memory.",
        f"{counts['passed doubted']} bad weights passed with a doubt, and {counts['passed unseen']} with none.",
    ]


def progress_line(tally):
    return "; ".join(faults_of(tally)) or f"{tally.setup.name}: {f'{tally.coverage:.1%}' if tally.errors else 'done'}"


def faults_of(tally):
    """Of a full run."""
    counts, faults = tally.counts, list(tally.faults)
    if tally.errors and tally.inside_by < 0:
        faults.append(f"U covers {tally.coverage:.1%}, outside {LOW:.0%} to {HIGH:.0%}")
    if counts["sheets"] and counts["sent back"] >= _MOST_SENT_BACK * counts["sheets"]:
        faults.append(f"{counts['sent back']} of {counts['sheets']} sound sheets were sent back")
    if counts["no verdict"] and counts["no verdict"] >= _MOST_WITHOUT_VERDICT * weights_in(counts):
        faults.append(f"{counts['no verdict']} weights got no verdict")
    return [f"{tally.setup.name}: {fault}" for fault in faults]
