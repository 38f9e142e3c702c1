"""Kern's KCP, which has the commands and replies of MT-SICS."""

from dataclasses import replace

from masslab.calc.forms.words import tr
from masslab.io.instruments.protocol import Query
from masslab.io.instruments.protocols import mt_sics

# K123456 is a placeholder, not a serial number.
_SERIAL = Query("I4", r'I4 A "(?!K123456")(.*)"', 'I4 A "{}"')

PROTOCOL = replace(mt_sics.PROTOCOL, name="kern-kcp", makes=tr("Kern with KCP"), rank=1, serial=_SERIAL)
