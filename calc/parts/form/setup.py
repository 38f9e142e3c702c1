"""The boxes at the head of a form: rules, class, balance, customer and basis."""

from collections import Counter
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Cell, Need
from masslab.calc.forms.words import Words, tr
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.rulebook import class_words


def rules_pair(ws: Worksheet, need: Need = Need.OPTIONAL, prompt: Words = "") -> tuple[Words, Cell]:
    counts = Counter(rules.title for rules in ws.rulebooks.values())
    titles: dict[str, Words] = {
        name: f"{rules.title} ({name})" if counts[rules.title] > 1 else rules.title
        for name, rules in ws.rulebooks.items()
    }
    return labelled(ws.slot("rules", need, options=titles, prompt=prompt))


def class_pair(ws: Worksheet, judging: Judging, need: Need = Need.ASKED) -> tuple[Words, Cell]:
    options = {name: class_words(name) for name in judging.rules.classes} if judging.rules else {}
    prompt = tr("Grade or class (Enter for no verdict)") if need is Need.ASKED else ""
    return labelled(ws.slot("class", need, options=options, prompt=prompt))


def judging_pairs(ws: Worksheet, judging: Judging, need: Need = Need.ASKED) -> list[tuple[Words, Cell]]:
    pairs = [rules_pair(ws, need if need is Need.REQUIRED else Need.OPTIONAL), class_pair(ws, judging, need)]
    if need is not Need.REQUIRED:  # a class alone gives no verdict
        need = Need.OPTIONAL if "class" not in ws or ws.from_file else Need.REQUIRED
    if judging.is_calibration and ("job" in ws or (ws.procedure == "job" and "verification" not in ws)):
        return pairs  # a calibration has no kinds
    pairs.append(ws.pair("verification", need))
    if judging.rules and any(each.requested_low for each in judging.rules.classes.values()):
        pairs.append(ws.pair("first_verification_band", Need.OPTIONAL))
    return pairs


def balance_pair(ws: Worksheet, load_mg: Fraction | None = None) -> tuple[Words, Cell]:
    """The box that picks a balance from the register."""
    return labelled(ws.slot("balance.name", Need.ASKED, register="balance", load_mg=load_mg))


def customer_pair(ws: Worksheet, need: Need = Need.OPTIONAL) -> tuple[Words, Cell]:
    return labelled(ws.slot("customer", need, register="customer"))


def basis_pair(ws: Worksheet, basis: str) -> tuple[Words, Cell]:
    return labelled(ws.slot("basis", Need.OPTIONAL, assumed=BASES[basis]))


def unit_pair(ws: Worksheet, need: Need) -> tuple[Words, Cell]:
    """Naming a unit makes the balance an electronic one."""
    prompt = tr("Unit that an electronic balance shows (Enter for a mechanical balance)")
    return labelled(ws.slot("unit", need, prompt=prompt, assumed=tr("divisions")))
