"""A set that comes back brings its volumes and its last corrections (JJG 99-1990, 9.1.1 and 27)."""

from collections.abc import Mapping
from typing import Any

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.parts.read.members import mark_of, members_of

_KEPT = ("range", "material", "expansion", "maker", "rules", "class", "use", "method", "cycle", "scheme", "solid")


def returning_values(
    ws: Worksheet, earlier: Mapping[str, str], result: Mapping[str, Any], number: str
) -> dict[str, str]:
    """From the earlier job's values and its result as issued. Nothing that was already entered is replaced."""
    values = {key: earlier.get(key, "") for key in _KEPT}
    values |= {"previous_certificate": number, "previous_basis": result["basis"]}
    values["verification"] = "subsequent" if result["verdict"] == "pass" else ""
    if any(weight["downgraded_to"] for weight in result["results"]):
        certified = {weight["downgraded_to"] for weight in result["results"]}
        values["class"] = certified.pop() if len(certified) == 1 else ""
    present = {mark_of(ws, key): key for key in members_of(ws, "test")}
    then = Worksheet(ws.procedure, ws.schema, earlier)
    old_keys = {mark_of(then, key): key for key in members_of(then, "test")}
    for place, weight in enumerate(result["results"], ws.count("test")):
        key = present.get(weight["id"]) if present else f"test.{place}"
        if key is None:
            continue
        own = {"id": weight["id"], "nominal": mass_text(weight["nominal_mg"])}
        own |= {
            name: then.text(f"{old_keys[weight['id']]}.{name}")
            for name in ("material", "volume", "u_volume", "density", "u_density", "density_half_width", "height")
        }
        if weight["volume_origin"] == "measured":
            own |= {name: f"{plain(cm3)} cm3" for name in ("volume", "u_volume") if (cm3 := weight[f"{name}_cm3"])}
        if weight["correction_mg"] is not None:
            own["previous"] = f"{plain(weight['correction_mg'], 6)} mg"
        values |= {f"{key}.{name}": value for name, value in own.items()}
    return {key: value for key, value in values.items() if value and key not in ws}
