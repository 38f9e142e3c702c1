"""Which issued results a standard set's new values would move."""

from masslab.calc.forms.words import InputError, MasslabError, tr
from masslab.calc.recall.moves import BY_HAND, Effect, Effects, effect_on
from masslab.io.station.certificates.frozen import MALFORMED, frozen_of
from masslab.io.station.recall.uses import Report, entries_called, recall
from masslab.io.station.workplace import Workplace


def effects_of(station: Workplace, name: str, weight: str = "", report: Report = lambda *_: None) -> Effects:
    """Of the documents that stand. One that rests on the set through another is listed if that other is affected."""
    found = recall(station, name, weight, lambda done, total: report(done, 2 * total))
    sets = [each for each in entries_called(station, name, weight) if each[0].procedure == "standard-set"]
    if not sets:
        raise InputError(tr("only a standard set of the register has values that can change"), "name")
    (entry, asked), effects = min(sets, key=lambda each: each[0].flag("retired")), list[Effect]()
    direct = [use for use in found.uses if use.state == "standing" and not use.through]
    for done, use in enumerate(direct):
        report(len(direct) + done, 2 * len(direct))
        try:
            frozen = frozen_of(station.store.load(use.id))
            weights = frozen.weights if "results" in frozen.result else []
            effect = effect_on(use, frozen.evaluate(), weights, entry, asked)
        except (MasslabError, *MALFORMED):
            effect = Effect(use, (), [BY_HAND])
        effects += [effect] if effect else []
    for use in reversed(found.uses):
        if use.state == "standing" and any(each.affected and each.use.number == use.through for each in effects):
            effects.append(Effect(use, (), [tr("its standard's certificate {number} is affected", number=use.through)]))
    return Effects(found.name, effects, found.warning)
