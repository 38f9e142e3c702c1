"""What a title or a note says about the figures of a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from masslab.calc.forms.fields import Reading, fold
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.spreadsheets.model import Layout

_FILLER = re.compile(
    r"计量单位|单位|表示|备注|说明|以下|下列|以上|表中|本表|下表|所有|全部|其余|数据|数值|结果|质量|砝码|[注均都为是以计的及和与各值]|"
    r"units?|notes?|values?|data|figures|results?|masses|mass|below|given|expressed|stated|all|are|and|the|in|is|of|"
    r"[\W0-9]"
)
_GROUP = re.compile(r"[0-9一二三四、.( )]*(.+?) ?(?:组(?:砝码)?|砝码组?|weights|set|group|series)[:)]?", re.IGNORECASE)
_AFTER_A_TITLE = re.compile(r"(?:表|单|结果|记录|证书|table|list|results)\W+(?:单位|units?)\W*$", re.IGNORECASE)
_OF_THE_BALANCE = re.compile(r"(?:实际|检定)?分度值|[de]\b|readability|resolution", re.IGNORECASE)
_IN_PART = re.compile(r"不是|[非除仅未]|其中|其余|\b(?:not|except|only|other)\b", re.IGNORECASE)
_ADDS = re.compile(r"[另加补]|\b(?:add|added|extra|plus|also)\b", re.IGNORECASE)
_OF_THE_AIR = re.compile(r"(?:空气|参考|约定|air |reference |conventional )(?:材料)?(?:密度|density)", re.IGNORECASE)
_STANDARD_UNCERTAINTY = re.compile(
    r"(?<!积)(?<!密度)标准不确定度|相对(?:扩展)?不确定度|(?:standard|relative) uncertaint", re.IGNORECASE
)


@dataclass(frozen=True)
class UnitSaid:
    unit: str
    keys: frozenset[str]  # the columns that it is said of; empty for all
    is_clear: bool = True  # or else the unit may be that of something else
    is_group: bool = False  # a sub-heading such as 毫克组


def _columns_named(text: str, layout: Layout) -> tuple[frozenset[str], str]:
    """The columns with a unit that the text names, and what is left of it."""
    keys = {"U"} if re.search(r"(?<![A-Za-z])U(?![A-Za-z])", text) else set()
    rest = fold(re.sub(r"(?<![A-Za-z])U(?![A-Za-z])", "", text))
    for name, column in layout.names_in_prose:
        if name in rest:
            rest = rest.replace(name, " ")
            keys.add("reading" if isinstance(column.kind, Reading) else column.key)
    if not vocabulary.bases_in(text):
        keys.discard("mass")  # 质量单位 is the unit of every mass
    return frozenset(keys), rest


def units_said(words: str, layout: Layout) -> Iterator[UnitSaid]:
    if (group := _GROUP.fullmatch(words)) and (unit := vocabulary.any_unit(group[1])) and not layout.ordered:
        yield UnitSaid(unit, frozenset(["nominal"]), is_group=True)
        return
    if _OF_THE_BALANCE.match(words):
        return
    if (heading := layout.heading(words)) and heading.unit and not vocabulary.UNIT_WORD.search(words):  # a rare one
        yield UnitSaid(heading.unit, _columns_named(words, layout)[0])
    words = vocabulary.AMOUNT.sub(" ", vocabulary.COVERAGE.sub(" ", words))
    for clause in re.split(r"[,;]|\.(?![0-9])", words):
        matches, start = list(vocabulary.UNIT_WORD.finditer(clause)), 0
        for match in matches:
            subject = clause[start : match.start()] + (clause[match.end() :] if match is matches[-1] else "")
            keys, rest = _columns_named(subject, layout)
            for basis in vocabulary.BASIS_WORDS.values():
                rest = basis.sub("", rest)
            is_clear = not _FILLER.sub("", rest)
            if not (is_clear or layout.ordered) and _AFTER_A_TITLE.search(clause[: match.start()]):
                keys, is_clear = frozenset(), True
            yield UnitSaid(vocabulary.any_unit(match[0]), keys, is_clear)
            start = match.end()


def without_the_air(words: str) -> str:
    """The densities that define conventional mass are no weight's."""
    return re.sub(r"[0-9. ]+[mk]?g/c?m3", "|", _OF_THE_AIR.sub("|", words)) if _OF_THE_AIR.search(words) else words


def bases_said(words: str) -> list[str]:
    words = without_the_air(words)
    is_about_mass = re.search(r"质量|修正|值|mass|correction|basis|value", words, re.IGNORECASE) or len(words) < 13
    return vocabulary.bases_in(words) if is_about_mass else []


def coverages_said(words: str) -> list[str]:
    return list(dict.fromkeys(k.replace(",", ".") for k in vocabulary.COVERAGE.findall(words)))


def holds_in_part(words: str) -> bool:
    """It denies something, or speaks of only some of the weights."""
    return _IN_PART.search(words) is not None


def could_matter(words: str, layout: Layout) -> bool:
    """Whether it gives, adds, scales or withdraws a figure, in a way that cannot be read."""
    words = without_the_air(vocabulary.COVERAGE.sub(" ", words))
    if vocabulary.FACTOR.search(vocabulary.AMOUNT.sub("", words) if layout.ordered else words):
        return True
    has_amount = vocabulary.AMOUNT.search(words) is not None
    named = _columns_named(words, layout)[0] - {"nominal", "mass"}
    has_number = re.search(r"[0-9]|第", re.sub(r"^\W*(注|note)?\W*[0-9]{1,2}[.、:)](?![0-9])", "", words)) is not None
    is_about_u = any(column.key == "U" for column in layout.columns) and _STANDARD_UNCERTAINTY.search(words)
    return bool(
        vocabulary.SIGN.search(words)
        or (is_about_u and not re.search("扩展|expanded", words, re.IGNORECASE))
        or (has_amount and (named or _ADDS.search(words)))
        or (named and re.search(r"[=:为是 ] *[+±-]?[0-9]*\.[0-9]+", words))
        or (has_number and vocabulary.VOID.search(words))
    )


def has_unreadable_unit(words: str, layout: Layout) -> bool:
    """`Unit: oz`, `单位 0.01 mg` or `Reading (lb)`."""
    heading = layout.heading(words)
    if heading and heading.fault and heading.column.has_unit:
        return True
    stated = re.search(
        r"(?:单位|\bunits?\b)(?: of)?[ :为是]*([0-9. ]*[A-Za-zμ]{1,3})(?![A-Za-z0-9/])", words, re.IGNORECASE
    )
    is_of_the_table = layout.ordered or re.match(r"单位|unit", words, re.IGNORECASE)
    return bool(
        stated and is_of_the_table and stated[1] not in ("is", "are", "of", "in") and not vocabulary.any_unit(stated[1])
    )
