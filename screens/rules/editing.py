"""The questions that change a value, a term or a class."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.rules.review import answers
from masslab.calc.rules.review.rows import Row
from masslab.calc.rules.review.topics import LABELS
from masslab.calc.rules.review.wording import class_name, setting_words, standing_words, value_words
from masslab.calc.rules.soundness import SHARES
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.rules.opened import OpenSet


def _ask(
    opened: OpenSet,
    question: Words,
    answer: Callable[[str], object],
    about: Sequence[Words],
    options: Mapping[str, Words] | None = None,
) -> None:
    """An option comes back as its number."""
    desk = opened.desk
    shown = {desk.language.say(words): str(number) for number, words in enumerate((options or {}).values(), 1)}
    explanation = joined([*filter(None, about), "", opened.effect()], "\n")

    def take(text: str) -> None:
        answer(shown.get(text, text))

    desk.open(Ask(desk, opened.rules.title, question, take, options=list(shown), explanation=explanation))


def _question(opened: OpenSet, key: str) -> Words:
    if answers.is_list(key):
        question = tr("Type the numbers of the columns in their order, such as 1 3 8.")
    elif answers.options_for(opened.rules, key):
        question = tr("Type the number of the new value.")
    elif key in SHARES:
        question = tr("Type the new share, such as 1/3 or 0.5, without a sign.")
    else:
        question = tr("Type the new value.")
    return joined([question, tr("A hyphen (-) means none.")], "\n") if answers.may_be_empty(key) else question


def ask_value(opened: OpenSet, row: Row, *, known: bool = True) -> None:
    """For all of the row's classes at once. Their present value is not `known` if they differ."""
    rules = opened.rules

    def answer(typed: str) -> None:
        opened.change(dict.fromkeys(row.places, answers.typed_value(rules, row.key, typed)))

    about = [setting_words(rules, row.key, row.classes, row.item)]
    if known:
        about.append(joined([tr("Now"), value_words(rules, row.key, row.text)], ": "))
        about += [joined([tr("Standing"), standing_words(row.standing)], ": ")] if row.standing else []
    _ask(opened, _question(opened, row.key), answer, about, answers.options_for(rules, row.key))


def ask_classes(opened: OpenSet, row: Row) -> None:
    """The value for other classes than those which now share it."""
    options = answers.class_options(opened.rules)

    def answer(typed: str) -> None:
        classes = tuple(answers.chosen(typed, list(options)))
        ask_value(opened, row._replace(classes=classes), known=set(classes) <= set(row.classes))

    question = tr("For which classes? Type their numbers or names, such as 1 2 or F1 F2.")
    _ask(opened, question, answer, [setting_words(opened.rules, row.key, (), row.item)], options)


def ask_term(opened: OpenSet) -> None:
    def answer(word: str) -> None:
        word = " ".join(word.split())
        ask_value(opened, Row("terms", (), word, opened.rules.terms.get(word, ""), None))

    _ask(opened, tr("Which of the program's words? Type it as a certificate prints it."), answer, [LABELS["terms"]])


def ask_nominal(opened: OpenSet, key: str, then: Callable[[str], object]) -> None:
    question = tr("Nominal value of the new row, with its unit")
    _ask(opened, question, lambda typed: then(answers.typed_nominal(typed)), [LABELS[key]])


def _ask_class(opened: OpenSet, question: Words, then: Callable[[str], object]) -> None:
    options = answers.class_options(opened.rules)

    def answer(typed: str) -> None:
        then(answers.option(typed, list(options)))

    _ask(opened, question, answer, [LABELS["classes"]], options)


def _add_class(opened: OpenSet) -> None:
    def ask_model(typed: str) -> None:
        name = answers.new_class_name(opened.rules, typed)
        question = tr("Just below which class does {name} rank? It starts with that one's values.", name=name)
        _ask_class(opened, question, lambda like: opened.change(answers.with_class(opened.rules, name, like)))

    _ask(opened, tr("Name of the new class"), ask_model, [LABELS["classes"]])


def _remove_class(opened: OpenSet) -> None:
    def ask_again(name: str) -> None:
        changes = answers.in_order([each for each in opened.rules.classes if each != name])
        remove = tr("Remove {name}, with all its values", name=class_name(opened.rules, name))
        items = [Item(tr("No, go back"), lambda: None), Item(remove, partial(opened.change, changes))]
        opened.desk.open(Menu(opened.desk, tr("Remove a class"), items))

    _ask_class(opened, tr("Remove which class?"), ask_again)


def _reorder(opened: OpenSet) -> None:
    options = answers.class_options(opened.rules)
    question = tr("Type the numbers of all the classes, the best first.")

    def answer(typed: str) -> None:
        opened.change(answers.reordered(opened.rules, typed))

    _ask(opened, question, answer, [LABELS["classes"]], options)


def open_classes(opened: OpenSet) -> None:
    items = [
        Item(tr("Add a class"), partial(_add_class, opened)),
        Item(tr("Remove a class"), partial(_remove_class, opened)),
        Item(tr("Change their order"), partial(_reorder, opened)),
    ]
    opened.desk.open(Menu(opened.desk, LABELS["classes"], items))
