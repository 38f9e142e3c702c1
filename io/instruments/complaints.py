"""Why a balance gave no reading, and the way out."""

from masslab.calc.forms.words import Words, joined, tr
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.frames import Frame, Kind, spelt
from masslab.io.instruments.labels import is_bare
from masslab.io.instruments.simulator.wires import BANNER

UNSETTLED = (Kind.UNSTABLE, Kind.UNMARKED, Kind.MOVING, Kind.BUSY, Kind.UNDERLOAD)
"""What a balance shows while a weight is on its way down."""


def complaint(frame: Frame | None, connection: Connection) -> Words:
    """Why this, the last frame, gave no reading."""
    if (frame is None or frame.kind in (Kind.DAMAGED, Kind.OTHER)) and (trouble := connection.line_trouble()):
        return trouble
    if frame is None:
        return _silence(connection)
    line = spelt(frame.raw.strip(" "))[:40]
    if frame.kind is Kind.OTHER and is_bare(frame):  # its padding may be what is wrong
        line = spelt(frame.raw)[:40]
    if frame.kind is Kind.UNSTABLE and not frame.unit and connection.protocol.name == "generic":
        return tr("“{line}” has no unit, so it counts as not stable. If the balance sends none, set one.", line=line)
    return {
        Kind.UNMARKED: tr("The reading is not stable, or came too seldom to tell: three in a row must agree."),
        Kind.MOVING: tr(
            "The reading is not stable: it keeps moving, with no unstable mark. If the balance has no such mark, "
            "choose the protocol generic."
        ),
        Kind.DIFFERING: tr(
            "The balance sent several values that differ, and none is labelled as the only net. Set it to send the "
            "net alone."
        ),
        Kind.NO_NET: tr(
            "“{line}” came with other values, and may be a gross. Set the balance to send the net.", line=line
        ),
        Kind.OVERLOAD: tr("The balance reports an overload."),
        Kind.UNDERLOAD: tr("The balance reports an underload: is the pan in place?"),
        Kind.ERROR: tr("The balance reports an error: {line}", line=line),
        Kind.BUSY: tr("The balance is busy, or not stable: {line}", line=line),
        Kind.NOT_MASS: tr("The balance shows “{unit}”, which is refused. Set it to g, mg or kg.", unit=frame.unit),
        Kind.DAMAGED: tr("A damaged line was rejected: {line}. Check the cable and the line settings.", line=line),
        Kind.OTHER: tr("“{line}” is not a reading in {name}.", line=line, name=connection.protocol.name),
    }.get(frame.kind, tr("The reading is not stable."))


def timed_out(frame: Frame | None, connection: Connection, waited_s: float) -> Words:
    """The complaint, with the setting to change where more time may help."""
    silent = frame is None and not connection.heard and connection.protocol.request
    if not (silent or (frame and (frame.kind in (*UNSETTLED, Kind.OVERLOAD) or frame.passing))):
        return complaint(frame, connection)
    advice = tr(
        "If it needs more than {seconds} s to settle, raise the Time-out of its connection (--timeout).",
        seconds=f"{waited_s:g}",
    )
    ends_in_the_line = frame is not None and frame.kind in (Kind.ERROR, Kind.BUSY)
    return joined([complaint(frame, connection), advice], ". " if ends_in_the_line else " ")


def _silence(connection: Connection) -> Words:
    protocol = connection.protocol
    if connection.heard.replace(BANNER.encode(), b"").strip():
        return tr("Timed out with no whole, fresh line. Check the protocol and the line end.")
    if not protocol.request:
        return tr("Timed out: nothing came, and no request is set. Set one, or make the balance send by itself.")
    if connection.held_back:
        return tr("Timed out: DSR stays off, so nothing was sent. Check the cable, or set the handshake to none.")
    return tr(
        "Timed out: no reply on {port}. Check the power, the cable, the handshake, and that the balance is set to "
        "{name}, {baud} baud, {framing}.",
        port=connection.settings.port,
        name=protocol.name,
        baud=protocol.baud,
        framing=protocol.framing,
    )
