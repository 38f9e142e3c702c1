"""The commands that list, show and confirm the lab's rules."""

from pathlib import Path

from masslab.calc.forms.words import joined, tr
from masslab.tui.context import Context, Parsers, print_json


def _list(context: Context) -> int:
    from masslab.calc.rules.review.printout import set_figures
    from masslab.calc.rules.review.wording import state_words
    from masslab.io.station.rules import file_remarks, is_usual, origin_words

    station = context.station
    for remark in file_remarks(station):
        context.warn(remark)
    sets = {name: station.rulebooks.kept(name) for name in station.rulebooks}
    if context.arguments.json:
        print_json([set_figures(kept) | {"usual": is_usual(station, name)} for name, kept in sets.items()])
        return 0
    width = max(map(len, sets))
    for name, kept in sets.items():
        about = [kept.rules.title, origin_words(kept), state_words(kept)]
        about += [tr("Usual rules")] if is_usual(station, name) else []
        print(context.say(joined([name.ljust(width), joined(about, "; ")], "  ")))
    return 0


def _show(context: Context) -> int:
    from masslab.calc.rules.review.printout import rules_document, set_figures, value_figures
    from masslab.io.station.printing import render_document
    from masslab.io.station.rules import origin_words, rules_named
    from masslab.io.store.disk import write_output

    kept, arguments = rules_named(context.station, context.arguments.name), context.arguments
    whole = rules_document(kept, origin_words(kept))
    if arguments.pdf:
        language = context.document_language.with_terms(kept.rules.terms)
        write_output(arguments.pdf, render_document(whole, language, context.station.lab()))
    if arguments.json:
        print_json(set_figures(kept) | {"values": value_figures(kept.rules)})
    elif not arguments.pdf:
        context.show(whole)
    return 0


def _confirm(context: Context) -> int:
    from masslab.calc.rules.review.wording import state_words
    from masslab.io.station.rules import confirm_rules

    kept = confirm_rules(context.station, context.arguments.name, context.arguments.by)
    print(context.say(joined([kept.rules.title, state_words(kept)], ": ")))
    return 0


def add_commands(parsers: Parsers) -> None:
    group, name = parsers.group("rules", tr("list, show and confirm the rules")), tr("the short name of the rules")
    as_json = tr("print JSON")
    listing = group.command("list", tr("list the rule sets, with their state"), _list)
    listing.argument("--json", as_json, action="store_true")
    show = group.command("show", tr("show every value of a rule set, with its standing"), _show)
    show.argument("name", name, metavar="NAME").argument("--json", as_json, action="store_true")
    show.argument("--pdf", tr("write a copy to sign and file"), metavar="OUT", type=Path)
    confirm = group.command("confirm", tr("state that the values agree with the lab's own copy"), _confirm)
    confirm.argument("name", name, metavar="NAME")
    confirm.argument("--by", tr("who has gone through them"), metavar="PERSON", required=True)
