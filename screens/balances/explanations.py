"""What the connection screen says about its settings."""

from collections.abc import Mapping

from masslab.calc.forms.words import Words, tr

REMARKS: Mapping[str, Words] = {
    "request": tr("Enter on an empty box asks the balance"),
    "print-key": tr("the balance's print key or pedal sends each reading"),
    "hands-free": tr("each load is read once it has been changed and has settled"),
}
NO_MARK_HEARD = tr(
    "What was heard fits: generic, which judges stability, since no unstable mark has been heard. Touch the pan "
    "while the balance sends, or press 2 to choose."
)
EXPLANATIONS: Mapping[str, Words] = {
    "port.name": tr("A device such as /dev/ttyUSB0, a name such as COM3, or socket://HOST:PORT for a serial server."),
    "port.timeout": tr(
        "How long to wait for a stable reading, in seconds. By default 20, or 40 while the balance answers that it "
        "is not ready."
    ),
    "port.request": tr(
        "The command that makes the balance send one reading; none if it sends by itself. \\e is ESC and \\x05 any "
        "byte. The line end is added, unless the command ends in \\c. A wrong command can adjust or reset a "
        "balance: take it from the manual."
    ),
    "port.pattern": tr(
        "The line as the balance sends it, with {value} for the number, {unit} for the unit, {status} for a mark "
        "such as S, U or E, and {skip} for a word that changes. For example: Net {value} {unit}",
        value="{value}",
        unit="{unit}",
        status="{status}",
        skip="{skip}",
    ),
}
