"""The worksheets with known answers."""

import json

import pytest

from support import CASES, case, compute


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("*.toml")))
def test_known_answers(name):
    result = compute(case(name))
    for path, wanted in json.loads((CASES / f"{name}.expected.json").read_text()).items():
        found = result
        for key in path.split("."):
            found = found[int(key)] if isinstance(found, list) else found[key]
        assert found == (pytest.approx(wanted[0], abs=wanted[1], rel=0) if isinstance(wanted, list) else wanted), path
