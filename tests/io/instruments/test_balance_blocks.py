"""Printed blocks and moving values on a real pseudo-terminal: asked for, sent by the print key, and streamed."""

import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from fractions import Fraction

import pytest

from masslab.io.instruments import taking
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.hands_free import LoadChange
from masslab.io.instruments.port import BalanceError
from masslab.io.instruments.settings import settings_from
from support.peer import Peer

NET, GROSS = "20.07", "95.07"
OHAUS = ("      20.07 g", "      95.07 g G", "      75.00 g T")
SBI = ("N     +    20.07 g  ", "G#    +    95.07 g  ", "T     +    75.00 g  ")
BLOCKS = [  # the protocol, the lines, and the reading or None
    ("ohaus", (*OHAUS[:2], "ES"), NET),
    ("ohaus", OHAUS[::-1], NET),
    ("ohaus", ("Gross:      95.07 g", "05/03/2026 08:30", "Net:      20.07 g", "Tare:      75.00 g"), NET),
    ("ohaus", ("      95.07 g", "      20.07 g NET"), NET),
    ("ohaus", ("Brutto", "      95.07 g", "Netto", "      20.07 g", "Tara", "      75.00 g"), NET),
    ("sbi", (*SBI, *[" " * 14] * 3), NET),
    ("sbi", ("G +95.07 g", "N +20.07 g", "T +75.00 g"), NET),
    ("and", ("ST,+00020.07  g", "G ,+00095.07  g", "PT,+00075.00  g"), NET),
    ("mt-sics", ("S S      20.07 g", "B      95.07 g", "N      20.07 g"), NET),
    ("kern-ew", ("+0020.07 GeS", "+0095.07 GdS"), NET),
    ("generic", ("ST,NT,+  20.07 g", "ST,GS,+  95.07 g"), NET),
    ("ohaus", OHAUS[1:2], GROSS),
    ("sbi", (SBI[1], "T     +     0.00 g  "), GROSS),
    ("ohaus", OHAUS[1:], None),
    ("ohaus", ("      95.07 g", OHAUS[0]), None),
    ("ohaus", ("      20.08 g", OHAUS[0]), None),
    ("ohaus", ("      20.07 g ?", OHAUS[1]), None),
    ("sbi", (SBI[1], "N     +    2\x00.07 g  "), None),
    ("radwag", ("       95.07 g  ", "       20.07 g  "), None),
    ("ohaus", ("      95.07 g", "Powder      20.07 g"), None),
    ("ohaus", ("Stored tare in use", "      75.00 g"), None),
    ("ohaus", ("Mean value:", "      20.07 g"), None),
    ("ohaus", ("* not stable *", OHAUS[0]), None),
    ("ohaus", ("Sample name:", OHAUS[0]), NET),
]
WAYS = ("asked", "asked slowly", "key", "key slowly", "stream", "hands-free")
CASES = [(way, *block) for way in WAYS for block in BLOCKS if (way, block[1][0]) != ("stream", "      20.08 g")]


class GivenUpError(Exception):
    pass


def connected(peer, name, timeout_s=20, until=lambda: False):
    def check():
        if until():
            raise GivenUpError

    values = {"port.name": peer.port, "port.protocol": name, "port.timeout": f"{timeout_s} s"}
    settings = settings_from(values | {"port.request": "W" * (name == "generic")})
    return closing(Connection(settings, check))


def send(peer, lines, pause_s=0.0):
    data = "".join(f"{line}\r\n" for line in lines).encode("latin-1")
    pieces = [data[start : start + 7] for start in range(0, len(data), 7)] if pause_s else [data]
    for piece in pieces:
        peer.send(piece)
        peer.pause(pause_s)


def outcome(way, name, lines, expected):
    pause_s, deadline = 0.1 * way.endswith("slowly"), time.monotonic() + (30 if expected else 6)
    with Peer() as peer, connected(peer, name, until=lambda: time.monotonic() > deadline) as connection:
        try:
            if way.startswith("key"):
                threading.Timer(2.5, send, (peer, lines, pause_s)).start()
                return taking.on_print_key(connection, lambda _: None).value
            if way == "stream":
                peer.stream = "".join(f"{line}\r\n" for line in lines).encode("latin-1")
            else:
                peer.answer = lambda _: send(peer, lines, pause_s)
            if way != "hands-free":
                return taking.on_request(connection).value
            change = LoadChange(Fraction(expected or GROSS) * 1000, Fraction(20_000))
            change.is_ready(connection.protocol.frame(connection.protocol.write(True, "0.00", "g")), True, 0)
            return taking.hands_free(connection, change, lambda _: None).value
        except (BalanceError, GivenUpError):
            return None


def side_by_side(function, cases):
    """Each case is mostly waiting."""
    with ThreadPoolExecutor(60) as pool:
        return list(pool.map(lambda case: function(*case), cases))


def test_a_block_gives_its_net_or_nothing():
    found = side_by_side(outcome, CASES)
    assert [(case, value) for case, value in zip(CASES, found, strict=True) if value != case[-1]] == []


def test_labels_below_their_values_are_refused():
    lines = ("      95.07 g", "Gross", "      75.00 g", "Tare", "      20.07 g", "Net")
    cases = [(way, "ohaus", block, None) for way in ("asked", "key") for block in (lines, lines[2:], lines[:4])]
    assert side_by_side(outcome, cases) == [None] * len(cases)


def test_a_moving_value_on_a_slow_display_is_not_stable():
    with Peer() as peer, connected(peer, "ohaus", timeout_s=1) as connection:
        asked = []

        def answer(_):
            asked.append(time.monotonic())
            send(peer, [f"{50 + 0.04 * int(asked[-1] - asked[0]):11.4f} g"])

        peer.answer = answer
        with pytest.raises(BalanceError, match="keeps moving"):
            taking.on_request(connection)


def moving(name, layout, streamed, steps):
    """It moves by 37 digits at each frame for this many steps, and then rests."""
    values = (9.9949 + 0.0037 * min(step, steps) for step in itertools.count())
    with Peer() as peer, connected(peer, name, timeout_s=3 if steps > 10 else 20) as connection:
        done = threading.Event()

        def stream():
            while not done.wait(0.15):
                send(peer, [layout.format(next(values))])

        sender = threading.Thread(target=stream if streamed else None)
        peer.answer = None if streamed else lambda _: send(peer, [layout.format(next(values))])
        sender.start()
        try:
            return taking.on_request(connection).value
        except BalanceError as error:
            return str(error.message)
        finally:
            done.set()
            sender.join()


def test_a_value_that_keeps_moving_is_not_stable_whatever_its_frame_says():
    layouts = [("ohaus", "+{:9.4f} g  "), ("sbi", "+{:9.4f} g  "), ("mt-sics", "S S {:10.4f} g")]
    cases = [(*layout, streamed, steps) for steps in (1000, 6) for layout in layouts for streamed in (False, True)]
    found = side_by_side(moving, cases)
    assert all("keeps moving" in message and "--timeout" in message for message in found[:6]), found
    assert found[6:] == ["10.0171"] * 6


@pytest.mark.parametrize("lines", [OHAUS[:2], ("      20.07 g", "      20.07 g N")])
def test_the_slow_rest_of_a_printed_block_is_not_the_next_reading(lines):
    deadline = float("inf")
    with Peer() as peer, connected(peer, "ohaus", until=lambda: time.monotonic() > deadline) as connection:
        threading.Timer(0.6, send, (peer, ["", lines[0]])).start()
        assert taking.on_print_key(connection, lambda _: None).value == NET
        threading.Timer(0.2, send, (peer, lines[1:])).start()
        deadline = time.monotonic() + 2.7
        with pytest.raises(GivenUpError):
            taking.on_print_key(connection, lambda _: None)


def owed_after_slow_readings(name, frame):
    """Each load settles after a second request has gone out, and the two get one answer."""
    requests = []

    def answer(request):
        requests.append(request)
        return frame if len(requests) > 1 else b""

    with Peer(answer) as peer, connected(peer, name) as connection:
        for _ in range(2):
            requests.clear()
            assert taking.on_request(connection).value == NET
        connection.begin()
        return connection.stale


def test_requests_that_get_one_answer_do_not_pile_up():
    cases = [("sbi", f"{SBI[0]}\r\n".encode()), ("mt-sics", b"S S      20.07 g\r\n")]
    assert side_by_side(owed_after_slow_readings, cases) == [0, 0]


def lowered(name, status, frame):
    ready, said = time.monotonic() + 2.5, []
    with Peer(lambda _: frame if time.monotonic() > ready else status) as peer, connected(peer, name) as connection:
        return taking.on_request(connection, said.append).value, "Still waiting" in str(said[-1])


def test_a_weight_on_its_way_down_is_waited_for():
    cases = [
        ("mt-sics", b"S -\r\n", b"S S      20.07 g\r\n"),
        ("mettler-legacy", b"SI+\r\n", b"S      20.07 g\r\n"),
        ("sbi", b"Stat        L       \r\n", f"{SBI[0]}\r\n".encode()),
        ("kern-ew", b"+9999.99 G E\r\n", b"+0020.07 G S\r\n"),
    ]
    assert side_by_side(lowered, cases) == [(NET, True)] * 4


def test_the_default_time_out_is_longer_while_the_balance_settles_and_a_set_one_holds():
    values = {"port.protocol": "mt-sics"}
    assert (settings_from(values).timeout_s, settings_from(values).settling_s) == (20, 40)
    refusal = pytest.raises(BalanceError, match=r"underload.*0\.5 s.*Time-out.*--timeout")
    with Peer(b"S -\r\n") as peer, connected(peer, "mt-sics", 0.5) as connection, refusal:
        taking.on_request(connection)


def answered(name, answer):
    with Peer(answer) as peer, connected(peer, name) as connection:
        return taking.on_request(connection).value


def test_padding_between_lines_and_a_command_that_needs_its_line_end():
    heard = bytearray()

    def fkt(request):
        heard.extend(request)
        whole = heard.endswith(b"\n") and heard.split()[-1] == b"w"
        return b"%      20.07 g  \r\n" * whole

    cases = [
        ("mt-sics", b"\x11S S      20.07 g\r\n\0\0\x13"),
        ("sbi", b"\0+    20.07 g  \r\0\n"),
        ("ohaus", b"      20.07 g\r\n\0"),
        ("kern-ew", b"\x06+0020.07 G S\r\n"),
        ("kern-swt", fkt),
    ]
    assert side_by_side(answered, cases) == [NET] * 5
