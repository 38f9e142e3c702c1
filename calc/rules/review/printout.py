"""A rule set as a document, to be read, signed and filed."""

from collections.abc import Mapping, Sequence

from masslab.calc.forms.document import Block, Document, Fields, Heading, Medium, Paragraph, Signatures, Table
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.rules.keeping import Event, KeptRules, grouped_changes
from masslab.calc.rules.review.rows import rows_of
from masslab.calc.rules.review.topics import TABLE_NOTES, TABLE_TITLES, TOPICS, Topic
from masslab.calc.rules.review.wording import class_name, setting_words, standing_words, state_words, value_words
from masslab.calc.rules.rulebook import Rules, Standing
from masslab.calc.rules.values import OWN, Place, listed, standing_of, values_of
from masslab.calc.rules.writing import table_cells

OWN_MARK = "*"
_SHOWN_DIGEST = 12
_MOST_CLASSES_ABREAST = {Medium.PDF: 11, Medium.TERMINAL: 6}


def heading_of(rules: Rules) -> str:
    return f"{rules.title} {rules.full_title}".strip()


def _topic_blocks(rules: Rules, topic: Topic) -> list[Block]:
    rows = [[row.heading, *row.cells(rules)] for row in rows_of(rules, topic) if row.text or row.key != "clauses"]
    head = [tr("Setting"), tr("Applies to"), tr("Value"), tr("Standing")]
    shown = len(head) if rules.standing else -1
    table = Table(head[:shown], [row[:shown] for row in rows], "llll"[:shown])
    return [Heading(topic.title), table, *([Paragraph(topic.note)] if topic.note else [])]


def table_standings(rules: Rules, key: str) -> list[Standing]:
    names, cells = table_cells(rules, key)
    places = [Place(key, name, row) for row in cells for name, text in zip(names, cells[row], strict=True) if text]
    return list(dict.fromkeys(filter(None, (standing_of(rules, place) for place in places or [Place(key)]))))


def cell_mark(rules: Rules, place: Place) -> str:
    return OWN_MARK if standing_of(rules, place) == OWN else ""


def table_legend(rules: Rules, key: str) -> Words:
    marked = (
        joined([OWN_MARK, standing_words(each)], " ") if each == OWN else standing_words(each)
        for each in table_standings(rules, key)
    )
    return joined(marked, "; ")


def _table_blocks(rules: Rules, key: str) -> list[Block]:
    names, cells = table_cells(rules, key)
    if not names:
        return []
    blocks: list[Block] = [Heading(TABLE_TITLES[key])]
    for medium, most in _MOST_CLASSES_ABREAST.items():
        for first in range(0, len(names), most):
            part = list(enumerate(names))[first : first + most]
            rows = [
                [nominal, *(cell_mark(rules, Place(key, name, nominal)) + row[column] for column, name in part)]
                for nominal, row in cells.items()
            ]
            head = [tr("Nominal"), *(class_name(rules, name) for _, name in part)]
            blocks.append(Table(head, [row for row in rows if any(row[1:])], "r" * len(head), medium=medium))
    notes = [TABLE_NOTES.get(key, "")]
    notes += [joined([tr("Standing"), table_legend(rules, key)], ": ")] if table_standings(rules, key) else []
    return [*blocks, *map(Paragraph, filter(None, notes))]


def _change_words(rules: Rules, key: str, classes: Sequence[str], item: str, old: str, new: str) -> Words:
    values = {"old": value_words(rules, key, old), "new": value_words(rules, key, new)}
    return joined([setting_words(rules, key, classes, item), symbols("{old} → {new}", **values)], ": ")


def event_words(rules: Rules, event: Event) -> Words:
    if event.action == "copied":
        return tr("Copied from {name}", name=event.old)
    if event.action == "confirmed":
        return tr("Confirmed")
    return _change_words(rules, event.setting, listed(event.classes), event.item, event.old, event.new)


def change_lines(rules: Rules, made: Mapping[Place, tuple[str, str]]) -> list[Words]:
    groups = grouped_changes(made).items()
    return [_change_words(rules, key, classes, item, old, new) for (key, item, old, new), classes in groups]


def unconfirmed_changes(kept: KeptRules) -> list[Block]:
    """Also those made in the file, or by a release, of which the history knows nothing."""
    lines = change_lines(kept.rules, kept.since_confirmed)
    return [Heading(tr("Changed since the last confirmation")), *map(Paragraph, lines)] if lines else []


def history_blocks(kept: KeptRules) -> list[Block]:
    """The latest first."""
    rows = [[each.at[:16].replace("T", " "), each.by, event_words(kept.rules, each)] for each in reversed(kept.history)]
    table = Table([tr("Time"), tr("By"), tr("Change or confirmation")], rows, "rll")
    history = table if rows else Paragraph(tr("Nothing has been changed or confirmed here."))
    return [*unconfirmed_changes(kept), Heading(tr("History")), history]


def rules_document(kept: KeptRules, origin: Words) -> Document:
    rules, confirmation = kept.rules, kept.rules.confirmation
    about: list[tuple[Words, Words]] = [
        (tr("Regulation"), heading_of(rules)),
        (tr("Short name"), symbols("{name} ({origin})", name=rules.name, origin=origin)),
        (tr("State"), state_words(kept)),
        (tr("Fingerprint of the values"), kept.digest[:_SHOWN_DIGEST]),
    ]
    roles = [(tr("Confirmed by"), confirmation.by if confirmation else ""), (tr("Approver"), ""), (tr("Date"), "")]
    blocks = [
        Fields(about, 1),
        Signatures(roles, medium=Medium.PDF),  # beside the fingerprint, which every page repeats
        *(block for topic in TOPICS for block in _topic_blocks(rules, topic)),
        *(block for key in TABLE_TITLES for block in _table_blocks(rules, key)),
        *history_blocks(kept),
    ]
    marks = [tr("NOT CONFIRMED")] if rules.awaits_confirmation else []
    return Document(tr("Record of the rules"), blocks, f"{rules.name} {kept.digest[:_SHOWN_DIGEST]}", watermarks=marks)


def set_figures(kept: KeptRules) -> dict[str, object]:
    """For other programs."""
    rules, confirmation = kept.rules, kept.rules.confirmation
    return {
        "name": rules.name,
        "title": rules.title,
        "document": rules.document,
        "built_in": kept.built_in is not None,
        "awaits_confirmation": rules.awaits_confirmation,
        "confirmation": {"by": confirmation.by, "on": confirmation.on} if confirmation else None,
        "digest": kept.digest,
    }


def value_figures(rules: Rules) -> list[dict[str, str | None]]:
    figures = []
    for place, text in values_of(rules).items():
        standing = standing_of(rules, place)
        where = {"setting": place.key, "class": place.weight_class or None, "item": place.item or None}
        known = {"standing": standing.kind if standing else None, "note": (standing.note if standing else "") or None}
        figures.append(where | {"value": text or None} | known)
    return figures
