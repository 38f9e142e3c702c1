"""From the lines that a balance sends together to those that tell its load: never a tare, nor a gross beside a net."""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from masslab.io.instruments.connection import Connection
from masslab.io.instruments.frames import Frame, Kind, Role
from masslab.io.instruments.labels import has_unknown_label, is_bare

BURST_S = 0.06  # lines this close together left the balance together
PRINTER_S = 0.5  # the pause that ends a block which comes at the pace of a printer
BLOCK_S = 2.0  # lines this far apart may still be of one block

_PREFERRED = (Role.NET, Role.PLAIN, Role.GROSS)
_AT_REST = (Kind.STABLE, Kind.UNMARKED)


def lines_around(block: Sequence[Frame], connection: Connection) -> list[Frame]:
    """The block and what came just before it, old lines too: a wait may begin in the middle of a block."""
    return [frame for frame in connection.recent if block and frame.at >= block[0].at - BLOCK_S]


def next_results(connection: Connection, linger_s: float = 0.0) -> list[Frame]:
    """Those of the next answer, or of a stretch of a stream. After a stable frame the pause is at least `linger_s`."""
    block = connection.polled()
    while block:
        pause_s = PRINTER_S if connection.prints_blocks else BURST_S
        if any(frame.kind is Kind.STABLE for frame in block):
            pause_s = max(pause_s, linger_s)
        if connection.quiet_s() >= pause_s:
            return results(block, lines_around(block, connection), _together_s(connection))
        if time.monotonic() - block[0].at > pause_s + PRINTER_S + connection.protocol.wire_s(44):
            return results(block, lines_around(block, connection), together_s=None)
        block += connection.frames()
    return []


def _together_s(connection: Connection) -> float | None:
    if connection.streaming:
        return None
    return BURST_S if connection.protocol.one_line_answers else BLOCK_S


def results(block: Sequence[Frame], around: Sequence[Frame], together_s: float | None = BLOCK_S) -> list[Frame]:
    """The block's statuses and its best readings, in order; or one frame that says why it has none.

    Readings that come within `together_s` of each other must agree. In a stream, for which it is None, they need not.
    """
    loads = [frame for frame in around if _tells_load(frame) and not _repeats_marked(frame, around)]
    role = next((role for role in _PREFERRED if any(frame.role is role for frame in loads)), None)
    if role is None:
        return [frame for frame in block if frame.kind is not Kind.OTHER] or list(block[-1:])
    own = [frame for frame in block if _tells_load(frame) and frame.role is role and frame in loads]
    if refusal := _refusal(role, own or loads[-1:], block, around):
        return [refusal]
    at_rest = [frame for frame in own if frame.kind in _AT_REST]
    for one, other in pairwise(at_rest):
        if together_s is not None and other.at - one.at <= together_s and one.mass_mg != other.mass_mg:
            return [replace(other, kind=Kind.DIFFERING)]
    shaken = any(frame.kind is Kind.UNSTABLE and frame.role is not role for frame in block)
    kept = [frame for frame in block if frame in own or _is_status(frame)]
    return [replace(frame, kind=Kind.UNSTABLE) if shaken and frame in at_rest else frame for frame in kept]


def _tells_load(frame: Frame) -> bool:
    return bool(frame.value) and (frame.is_reading or frame.kind is Kind.NOT_MASS) and frame.role is not Role.TARE


def _is_status(frame: Frame) -> bool:
    """Beside a reading, a blank line is only spacing, and Ohaus may close a whole block with ES."""
    is_filler = not frame.raw.strip() or frame.not_understood or frame.kind in (Kind.OTHER, Kind.DAMAGED)
    return not (frame.value or is_filler)


def _repeats_marked(frame: Frame, around: Sequence[Frame]) -> bool:
    """A printed net with no stability mark, beside the same value with one."""
    if frame.kind is not Kind.UNMARKED or frame.role is not Role.NET:
        return False
    return any(each.kind is Kind.STABLE and each.role is Role.PLAIN and each.shown == frame.shown for each in around)


def _labels_follow(block: Sequence[Frame]) -> bool:
    """A label under a bare value has no value of its own, so each label may belong to the line above it."""
    lines = [frame for frame in block if frame.raw.strip()]
    for value, label, after in zip(lines, lines[1:], [*lines[2:], None], strict=False):
        if is_bare(value) and label.role is not Role.PLAIN and not label.value and not (after and is_bare(after)):
            return True
    return False


def _refusal(role: Role, own: Sequence[Frame], block: Sequence[Frame], around: Sequence[Frame]) -> Frame | None:
    """Where another line shows that the best reading may not be the net."""
    if _labels_follow(block):
        return replace(own[-1], kind=Kind.NO_NET)
    if role is Role.NET:
        return None
    shown = {frame.shown for frame in own}
    unread = [frame for frame in around if not _tells_load(frame) and frame.role is not Role.GROSS]
    others = [frame for frame in unread if frame.value and frame.shown not in shown]
    tared = any(frame.role is Role.TARE and float(frame.value or 0) for frame in unread)
    no_net = replace(own[-1], kind=Kind.NO_NET)
    if role is Role.GROSS:
        damaged = any(frame.kind is Kind.DAMAGED and (not frame.value or frame in others) for frame in unread)
        rival = any(frame.role is Role.NET or float(frame.value) for frame in others)
        return no_net if tared or damaged or rival else None
    if any(frame.role is Role.NET for frame in others):
        return no_net
    if is_bare(own[-1]) and any(has_unknown_label(frame) and float(frame.value) for frame in others):
        return no_net
    if tared and any(frame.role is Role.GROSS and frame.shown in shown for frame in block):
        return no_net
    damaged_lines = (frame for frame in others if frame.kind is Kind.DAMAGED and frame.role is not Role.TARE)
    return next((frame for frame in damaged_lines if frame in block), None)
