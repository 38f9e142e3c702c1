"""How a result that is computed now differs from the one that was issued."""

import math
from collections.abc import Iterator, Mapping

from masslab.calc.certificates.deviations import failed_conditions
from masslab.calc.certificates.obstacles import Obstacle, obstacles
from masslab.calc.certificates.statement import Figures, Stated, Statement
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.rounding import fixed, with_unit
from masslab.calc.forms.words import Words, joined, tr

_WORDING = ("rule", "value", "limit", "clause", "source", "title", "missing", "warnings")  # may improve between builds
_OBSTACLES_OF_A_KIND = 3


def exact_differences(then: object, now: object, path: str = "") -> Iterator[Words]:
    """Of any result key, for a certificate of this release. Keys that a later build adds are no difference."""
    if isinstance(then, Mapping) and isinstance(now, Mapping):
        for key, value in then.items():
            if key not in _WORDING or isinstance(value, float):
                yield from exact_differences(value, now.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(then, list) and isinstance(now, list | tuple) and len(then) == len(now):
        for place, pair in enumerate(zip(then, now, strict=True)):
            yield from exact_differences(*pair, f"{path}.{place}")
    elif then != now and not (
        isinstance(then, float) and isinstance(now, float) and math.isclose(then, now, rel_tol=1e-6, abs_tol=2e-9)
    ):
        yield tr("{key} was issued as {then}, but computes as {now}.", key=path, then=str(then)[:60], now=str(now)[:60])


def _differs(then: Stated, now: Stated) -> bool:
    """A correction that only ends at another place, because its U has changed, is the same correction."""
    if then.value is None or now.value is None or then.text == now.text:
        return then.text != now.text
    return fixed(then.value, then.places) != fixed(now.value, then.places)


def _shown(stated: Stated) -> Words:
    if not stated.text:
        return tr("none")
    return with_unit(stated.text, stated.unit) if isinstance(stated.text, str) else stated.text


def _changes(then: Mapping[str, Stated], now: Mapping[str, Stated]) -> list[Words]:
    found: list[Words] = []
    for key, old in then.items():
        if _differs(old, new := now.get(key, Stated("", ""))):
            change = tr("{what} {now} (issued: {then})", what=old.label, now=_shown(new), then=_shown(old))
            unprinted = tr("{what} {now} (was {then}, not printed)", what=old.label, now=_shown(new), then=_shown(old))
            found.append(change if old.printed else unprinted)
    return found


def stated_differences(then: Statement, now: Statement) -> list[Words]:
    """A line for each weight or test load of which a stated digit or word is another, and one for the whole."""
    lines: list[tuple[Words, list[Words]]] = []
    left = list(now.items)
    for item in then.items:
        twin = next((other for other in left if other.name == item.name), None)
        if twin is None:
            lines.append((item.name, [tr("no result")]))
        else:
            left.remove(twin)
            lines.append((item.name, _changes(item.stated, twin.stated)))
    lines += [(item.name, [tr("not on the certificate")]) for item in left]
    lines.append((tr("As a whole"), _changes(then.overall, now.overall)))
    return [joined([name, joined(changes, "; ")], ": ") for name, changes in lines if changes]


def new_obstacles(issued: Figures, now: Evaluation) -> list[Obstacle]:
    """A condition that had failed then was excused then, even if its value now reads otherwise."""
    excused = {(check["name"], check["subject"]) for check in issued["checks"] if check["passed"] is False}
    failed = failed_conditions(now)

    def was_excused(obstacle: Obstacle) -> bool:
        checks = failed.get(obstacle.name, []) if obstacle.excusable else []
        return bool(checks) and all((check.name, check.subject) in excused for check in checks)

    return [obstacle for obstacle in dict.fromkeys(obstacles(now)) if not was_excused(obstacle)]


def obstacle_lines(issued: Figures, now: Evaluation) -> list[Words]:
    """A few of each kind, so that those of a large set hide no other."""
    found, lines = new_obstacles(issued, now), list[Words]()
    for name in dict.fromkeys(obstacle.name for obstacle in found):
        texts = [obstacle.text for obstacle in found if obstacle.name == name]
        if len(texts) > _OBSTACLES_OF_A_KIND + 1:
            texts[_OBSTACLES_OF_A_KIND:] = [tr("{count} more of that kind", count=len(texts) - _OBSTACLES_OF_A_KIND)]
        lines += [tr("It could not be issued today: {why}", why=text) for text in texts]
    return lines
