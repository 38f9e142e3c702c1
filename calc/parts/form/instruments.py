"""The room's instruments on a form, and in a list of standards."""

from collections.abc import Iterable

from masslab.calc.evaluation.findings import Standard
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Cell, Need
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.read.instruments import Instrument, Role


def instrument_pair(ws: Worksheet, role: Role) -> tuple[Words, Cell]:
    prompt = tr("{what} that was read, from the register", what=role.label)
    return labelled(ws.slot(f"air.{role.name}.name", Need.OPTIONAL, register="room-instrument", prompt=prompt))


def instrument_standards(instruments: Iterable[Instrument]) -> list[Standard]:
    """One line for each instrument, however many quantities it measured."""
    alike: dict[tuple[str, ...], dict[str, Instrument]] = {}
    for each in (each for each in instruments if each.name):
        papers = each.name, each.serial, each.certificate, each.due, each.certified_by
        alike.setdefault(papers, {}).setdefault(each.role.name, each)
    listed = []
    for (name, serial, certificate, due, issuer), by_role in alike.items():
        own = list(by_role.values())
        kind = own[0].role.label if len(own) == 1 else tr("Room instrument")
        spans = (f"{x.role.text(x.points[0][0])} – {x.role.text(x.points[-1][0])}" for x in own if x.points[1:])
        accuracy = "\n".join(each.accuracy for each in own if each.accuracy)
        title = joined(filter(None, [kind, name, serial]), " ")
        listed.append(Standard(title, accuracy, certificate, due, "\n".join(spans), issuer))
    return listed
