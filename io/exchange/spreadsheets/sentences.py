"""What a title or a note says about the figures of a table, and whether all of it has been understood."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from masslab.calc.forms.fields import Reading, fold
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.harmless import is_harmless, is_organisation, without_usual_definitions
from masslab.io.exchange.spreadsheets.model import Layout

_FILLER = re.compile(
    r"计量单位|单位|表示|备注|说明|以下|下列|以上|表中|本表|下表|所有|全部|其余|数据|数值|结果|质量|砝码|[注均都为是以计的及和与各值]|"
    r"units?|notes?|values?|data|figures|results?|masses|mass|below|given|expressed|stated|all|are|and|the|in|is|of|"
    r"comparator|balance|比较仪|天平|[\W0-9]"
)
_AFTER_A_TITLE = re.compile(r"(?:表|单|结果|记录|证书|table|list|results)\W+(?:单位|units?)\W*$", re.IGNORECASE)
_OF_THE_BALANCE = re.compile(r"(?:实际|检定)?分度值|[de]\b|readability|resolution", re.IGNORECASE)
_IN_PART = re.compile(r"不是|[非除仅未]|其中|其余|\b(?:not|except|only|other)\b", re.IGNORECASE)
_ADDS = re.compile(r"[另加补]|\b(?:add|added|extra|plus|also)\b", re.IGNORECASE)
_OF_THE_AIR = re.compile(r"(?:空气|参考|约定|air |reference |conventional )(?:材料)?(?:密度|density)", re.IGNORECASE)
_ODD_UNIT = re.compile(
    r"\b(?:digits?|in counts|increments|steps of|scale (?:units|intervals)|oz|ounces?|lbs?|pounds?|grains?|carats?|"
    r"tonnes?|tenths|hundredths|thousandths)\b|盎司|(?<![公])斤|末位|[(为以]个?字|"
    r"\b(?:readings|indications|corrections|values)(?: are)? in (?!(?:milli|micro|kilo)?gram|[mμuk]?g\b|div|scale div|"
    r"vacu|air\b|the\b|this\b|order\b|conventional|true\b)",
    re.IGNORECASE,
)
_STANDARD_UNCERTAINTY = re.compile(
    r"(?<!积)(?<!密度)标准不确定度|相对(?:扩展)?不确定度|(?:standard|relative) uncertaint", re.IGNORECASE
)
_LONGEST_VALUE = 40
_NOTE = re.compile(
    r"^\W*(?:注|备注|说明|notes?\b|remarks?\b|n\.?b\b)|^\*|[为是未]|(?<!平)均|(?<!申)请|不(?!锈|确定)|"
    r"\b(?:is|are|was|were|has|have|not|please|must|should|only|except|excluding|including|each)\b",
    re.IGNORECASE,
)
_NAMES_A_LETTER = re.compile(r"(?<![\w.])(?:砝码|载荷)?[AB](?:砝码)? ?(?:[:=(—]|- |$)|[:=] ?[AB]$")
_CHANGES_THE_ORDER = re.compile(
    r"先(?!生)|[交互对]换|对调|[反逆倒][序向]|\b(?:first|start|begin|revers|invert)", re.IGNORECASE
)
_SIZE = re.compile(r"[大中小]砝码组?|(?:large|medium|small|fractional) weights|fractions", re.IGNORECASE)
_CLAUSES = re.compile(r"[,;。]|\.(?= [A-Z])")
_RANGE = re.compile(rf"\(?(?:[0-9.]+|{vocabulary.AMOUNT.pattern}) ?(?:[~至–—-]|to) ?(?:{vocabulary.AMOUNT.pattern})")
_ORDER = re.compile(
    r"(?:测量|称量|衡量)?(?:方法|顺序|循环)|method|sequence|order|cycles?|\b(?:AB+A|RT+R)\b", re.IGNORECASE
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
    if (unit := vocabulary.group_unit(words)) and not layout.ordered:
        yield UnitSaid(unit, frozenset(["nominal"]), is_group=True)
        return
    if is_of_the_balance(words):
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


def is_of_the_balance(words: str) -> bool:
    return _OF_THE_BALANCE.match(words) is not None


def is_about_the_air(words: str) -> bool:
    return _OF_THE_AIR.search(words) is not None and re.search("[0-9]", words) is not None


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
    return any(_IN_PART.search(clause) and not is_harmless(clause) for clause in _CLAUSES.split(words))


def could_matter(words: str, layout: Layout) -> bool:
    """Whether it gives, adds, scales or withdraws a figure, in a way that cannot be read."""
    words = without_the_air(vocabulary.COVERAGE.sub(" ", without_usual_definitions(words)))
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
    if _ODD_UNIT.search(words):
        return True
    stated = re.search(
        r"(?:单位|\bunits?\b)(?: of)?[ :为是]*([0-9. ]*[A-Za-zμ]{1,3})(?![A-Za-z0-9/])", words, re.IGNORECASE
    )
    is_of_the_table = layout.ordered or re.match(r"单位|unit", words, re.IGNORECASE)
    return bool(
        stated and is_of_the_table and stated[1] not in ("is", "are", "of", "in") and not vocabulary.any_unit(stated[1])
    )


def is_a_size(words: str) -> bool:
    """A sub-heading that may stand for a change of unit."""
    return _SIZE.fullmatch(words) is not None


def is_a_note(words: str, layout: Layout) -> bool:
    """Of text above the table: it is a sentence, or holds a word that no mere title has."""
    if is_organisation(words):
        return False
    if vocabulary.VOID.search(words) or vocabulary.EARLIER.search(words):
        return True
    if layout.ordered and (_NAMES_A_LETTER.search(words) or _CHANGES_THE_ORDER.search(words)):
        return True
    return _NOTE.search(words) is not None


def is_understood(words: str, layout: Layout) -> bool:
    """Each of its clauses is harmless, or says something that is read or checked."""
    return all(_is_understood(clause.strip(), layout) for clause in _CLAUSES.split(without_usual_definitions(words)))


def _is_understood(clause: str, layout: Layout) -> bool:
    if is_harmless(clause) or has_idle_label(clause):
        return True
    if is_about_the_air(clause) or is_of_the_balance(clause):
        return True
    units = list(units_said(clause, layout))
    if units:
        return all(said.is_clear for said in units)
    if bases_said(clause) or coverages_said(clause):
        return True
    if layout.ordered:
        return is_harmless(_ORDER.sub(" ", vocabulary.LOAD_DEFINITION.sub(" ", clause.lower())))
    rest = re.sub(r"共计?|合计|total|\bin all\b", " ", vocabulary.COUNT.sub(" ", clause), flags=re.IGNORECASE)
    return is_harmless(_RANGE.sub(" ", rest))


def has_idle_label(words: str) -> bool:
    """It begins with the label of something that no import stores: `检定员：张三`, `Checked by Ann`, `温度20.1℃`."""
    if vocabulary.VOID.search(words.replace("无缺", "")):
        return False
    if label := re.match(r"([^:0-9]+)[:0-9]", words):
        return vocabulary.is_other_label(label[1])
    first, *others = words.split(" ")
    is_signed = bool(others) and vocabulary.is_other_label(first + others[0]) and len(others) < 4
    is_short = len(others) < (1 if first.isascii() else 4)
    return is_signed or (is_short and vocabulary.is_other_label(first))


def idle_values(texts: Mapping[int, str], over: Mapping[int, str]) -> set[int]:
    """The columns of a row that hold the value of such a label, which stands before them or in the row `over`."""

    def is_bare_label(text: str) -> bool:
        return vocabulary.is_other_label(text) and not re.search(r"[:：]\s*\S", text)

    columns = list(texts)
    after = {column for before, column in pairwise(columns) if is_bare_label(texts[before])}
    under = set(over) if len(over) > 1 and all(map(is_bare_label, over.values())) else set()
    return {column for column in after | under if 0 < len(texts.get(column, "")) <= _LONGEST_VALUE}
