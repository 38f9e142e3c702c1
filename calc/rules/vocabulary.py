"""The words of a verification and those of a calibration, which never stand in one document.

Sheets and checks serve both. Their phrases go through these terms, as through a rule set's own.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the screens need this file at the start
    from masslab.calc.rules.rulebook import Rules

_OF_A_CALIBRATION = {
    "检定/校准机构": "溯源机构",
    "检定/校准日期": "溯源日期",
    "检定室": "实验室",
    "检定精度": "精度要求",
    "检定或校准": "溯源",
    "检定": "校准",
    "被检": "被校",
    "送检单位": "委托单位",
    "送检": "送校",
    "复检": "复测",
    "可检": "可校",
    "首检": "首次校准",
    "Verified": "Calibrated",
    "verified": "calibrated",
    "verifies": "calibrates",
    "verify": "calibrate",
    "Verification": "Calibration",
    "verification": "calibration",
    "verifications": "calibrations",
    "verifier": "operator",
    "verifiers": "operators",
}
_OF_A_VERIFICATION = {
    "检定/校准机构": "溯源机构",
    "检定/校准日期": "溯源日期",
    "校准": "检定",
    "Calibrator": "Verified by",
    "Calibrated": "Certified",
    "calibrated": "certified",
    "Calibration": "Certification",
    "calibration": "certification",
    "calibrations": "certifications",
}


def terms_of(rules: "Rules | None", *, calibration: bool) -> Mapping[str, str]:
    return {**(_OF_A_CALIBRATION if calibration else _OF_A_VERIFICATION), **(rules.terms if rules else {})}
