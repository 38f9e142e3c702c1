"""What the text of a cell looks like: a figure, a unit, a total, a label, or a remark that could change a figure."""

import re
import unicodedata
from functools import lru_cache

from masslab.calc.forms.fields import fold
from masslab.calc.forms.quantities import DENSITY, MASS, VOLUME, narrow, unit_name
from masslab.calc.forms.words import InputError


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


DIVISIONS = "div"
DIVISION_NAMES = (DIVISIONS, "division", "divisions", "scale divisions", "分度", "格")
BRACKETS = " ()[]【】〔〕/,;_:*"
NOTHING = _pattern(r"[-—–/\\]{1,3}|n/?a|none|无")  # how a form marks an empty box
DITTO = _pattern(r"同上|同前|[〃″”“\"々]|''|,,|-\"-|ditto|do\.|same as above|as above|↑")
PIECES = r"(?:个|件|只|枚|块|颗|pcs?\.?|pieces?|ea)"
BOXES = r"(?:套|盒|组|箱|sets?|box(?:es)?)"
_UNIT = r"(?:[mk]?g/c?m3|g/ml|[cdm]?m3|ml|[mμuk]?g|ct|(?:milli|micro|kilo)?gram(?:me)?s?)"
_ZH_UNIT = r"(?:克拉|[毫微千]?克|公斤|吨|立方厘米|毫升)"
UNIT_WORD = _pattern(rf"(?<![a-z]){_UNIT}(?![a-z0-9])|{_ZH_UNIT}|\bdiv(?:isions?)?\b|(?<=[(:为以/ ])(?:格|分度)(?!值)")
AMOUNT = _pattern(rf"[0-9][0-9.,]*\)? *(?:(?:{_UNIT}|t)(?![a-z])|{_ZH_UNIT})|[一二两三五十百壹贰伍拾佰]+{_ZH_UNIT}")
COVERAGE = _pattern(
    r"(?:(?<![a-z])k(?:p|95|值)? *[均都]?[=:≈为取]|"
    r"(?:包含因子|覆盖因子|coverage factor) *k? *(?:[=:]|[均都]?[为是取]|of|is)?)"
    r" *([0-9]+(?:[.,][0-9]+)?)(?![0-9.]* *[mμuk]?g)"
)
BASIS_WORDS = {
    "vacuum": _pattern(r"真空中?的?(?:实际)?|(?:in )?vacuum|in vacuo|\btrue(?= mass)"),
    "conventional": _pattern(r"折算|约定|conventional"),
}
COUNT = _pattern(rf"([0-9]+) *{PIECES}(?![a-z月])|(?:数量|件数|个数|quantity|qty)\W*([0-9]+)(?![0-9]| *{BOXES})")
FACTOR = _pattern(
    r"[×x*] *10\b|× *[0-9]|(?<![a-z])x *[0-9]+$|10[⁻^]|ppm|[倍‰]|乘以|除以|multipl|[两二三四五各][个件只枚]|"
    r"[一两二三成][对双]|各 *[0-9一两二三四五]|(?<![第0-9])[2-9两二三四五] *套|\b(?:[2-9]|two|three) sets\b|"
    r"\b(?:pairs?|dozen|twice|of each|(?:[0-9]+|two|three|four|five|six) (?:off|each))\b"
)
SIGN = _pattern(
    r"^[+正负]$|符号|[均都全]为负|负[值数号]|取反|相反|绝对值|"
    r"\bsigns?\b|negative|标称.{0,3}[-减] *[实折约真]|nominal\w*(?: value| mass)? *(?:- |minus|less) *[a-z]|"
    r"subtract|(?:than|off|below|above)(?: the)? nominal|于标称|减去|偏[轻重]|^(?:light|heavy|[轻重])$"
)
VOID = _pattern(
    r"作废|无效|剔除|删除|不用|不计|报废|停用|重测|取消|退回|未送|缺|丢失|有误|错|应为|更正|改为|颠倒|"
    r"\b(?:void|invalid|reject|delete|cancel|discard|ignore|do not use|missing|lost|wrong|should be|swapped|outlier|"
    r"disregard|exclude|supersede|withdrawn|retired|obsolete|example|not sent|warm-?up)|示例|样例|预称|预加载"
)
STANDARD = r"(?:标准|参考|参照)(?:砝码|器)?|(?:standard|reference|ref|std)(?:weight)?"
TEST = r"(?:[被待受送][检测校])(?:砝码|件)?|(?:test|unknown|sample|uut)(?:weight)?"
LOAD_DEFINITION = re.compile(
    rf"(?<![a-z0-9])([ab])\W{{0,3}}(?:为|是|表示|代表|is|denotes)?\W*(?:the )?({STANDARD}|{TEST})|"
    rf"({STANDARD}|{TEST}) ?(?:为|记为|=|\()? ?([ab])(?![a-z0-9])"
)
EARLIER = _pattern(r"上次|上年|去年|前次|上一?周期|历[年史]|调[整修]前|previous|last year|before|as found")
_FIGURE = _pattern(r"#(?:DIV/0|N/A|REF|VALUE|NAME|NUM|NULL|##)|[(<>≤≥≈~约]? *(?:[+±-]|\+/?-)? *[.,]?[0-9].*")
_DATE_OR_LIST = re.compile(
    r"[0-9]{4} *[-/.年] *[0-9]+ *[-/.月].*|[0-9]+:[0-9]{2}.*|[0-9]{1,2}[.、)] *(?:[^0-9.]{4}|[^ -~]{2}).*", re.DOTALL
)
_TOTAL = _pattern(
    r"(?:[合共总小累]计|[总一]共|总和|总数量?|总重量?|总质量|求和|平均|算术平均|均值|标准偏?差|实验标准|极差|最大值|最小值|"
    r"共 *[0-9]).{0,14}|.{1,6}[合小]计|"
    r"(?:(?:grand|sub)?totals?|sum|mean|average|avg|stdev|std\.?dev\.?|standarddeviation|[Σ∑])(?:[^a-z].{0,12}|mass|weight|value)?"
)
_ORDINAL = _pattern(
    r"(?:第|cycle|run|no\.?|#|reading|series|[li]|循环|读数|示值|测量|次数)?"
    r"(?:[0-9]{1,4}|[一二三四五六七八九十]{1,3})[.、]?(?:次|组|个|轮|遍)?(?:循环|测量|读数|示值|称量)?"
)
_CAPTION_NUMBER = _pattern(r"^(?:table|表)? ?\(?[0-9一二三四]+[、.):] ?(?![0-9])|^[一二三四]+ ")
_GROUP_WORDS = _pattern(r"组|砝码|[片线丝][码状形]|\b(?:weights|set|group|series|fractions?|fractional|sheet|wire)\b")
_OTHER_LABELS = _pattern(
    r"(?:环境|室内|相对|空气)?(?:温度|湿度|气压|大气压力?)|空气密度|.{0,4}(?:员|人|电话|地址|地点|签[名字章]|依据|日期|时间)|核验|审核|批准|复核|"
    r".{0,6}负责人|所用.{0,4}|签发|校对|检定|校准|制表|编制|经办|主检|.{0,4}部门|存放位置|(?:联系|取件|付款|送检)方式|是否加急|.{0,4}证书号|用途|网址|环境条件|"
    r"主管|记录|传真|邮编|手机|邮箱|页码?|.{0,6}(?:单号|编号)|型号.{0,3}|规格.{0,3}|测量范围|.{0,4}结论|外观.{0,2}|(?:实际|检定)?分度值|"
    r"天平(?:型号)?|衡量仪器|比较仪|.{0,4}名称|.{0,4}[^量的值数]单位|制造.{0,2}|生产.{0,2}|[de]|"
    r"(?:room|air)?(?:temperature|humidity|pressure)|airdensity|operator|technician|checked|approved|signed|witness|"
    r"(?:check|approv|sign|calibrat|verifi|test|review|prepar|receiv|issu|measur|record|authori[sz]|request|submitt|"
    r"perform|witness|deliver|collect|weigh)edby|"
    r"reviewer|signature|date|time|contact|phone|tel\.?|fax|email|address|place|page|model|type|range|balance|comparator|"
    r".{0,12}signatory|headof.{0,16}|metrologist|inspector|engineer|verified|reviewed|(?:start|end)time|"
    r"(?:ambient|environmental)conditions|nextcalibration(?:due|date)?|"
    r"location|department|owner|maker|manufacturer|previouscertificate|conclusion|website|mobile|(?:po|order|job)(?:no\.?|number)"
)


def plain(text: str) -> str:
    """One line in ordinary characters, for matching words. Not for numbers: it would make 103 of 10³."""
    return " ".join(unicodedata.normalize("NFKC", narrow(text[:1000])).split())


def printable(text: str, most: int = 60) -> str:
    """A piece of the file for a message."""
    return " ".join("".join(char if char.isprintable() else " " for char in text[:1000]).split())[:most]


def is_figure(text: str) -> bool:
    """It begins as a number does, whether or not it can be read as one."""
    text = narrow(text)
    return bool(_FIGURE.match(text)) and not _DATE_OR_LIST.fullmatch(text)


def is_nothing(text: str) -> bool:
    return not text or NOTHING.fullmatch(narrow(text)) is not None


def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(fold(text)) is not None


def is_ordinal(text: str) -> bool:
    """`3`, `Cycle 3`, `第三次`."""
    return _ORDINAL.fullmatch(fold(text).rstrip(":")) is not None


def is_other_label(text: str) -> bool:
    """Of something that no import stores, such as the room's temperature or a signature."""
    name = re.split(r"[:(/]", fold(text))[0]
    return _OTHER_LABELS.fullmatch(name) is not None and not re.match("[a-z标修示读体质密].*单位", name)


@lru_cache(maxsize=1024)
def any_unit(text: str) -> str:
    """The worksheet spelling of a unit of mass, volume or density, or of scale divisions; or else nothing."""
    text = re.sub(r"^(in |单位:? ?|units?:? ?)", "", plain(text).strip(BRACKETS), flags=re.IGNORECASE)
    if text.casefold() in DIVISION_NAMES:
        return DIVISIONS
    if text in ("T", "q", "Q", "l", "L"):  # on its own, such a letter is a load, a mark or a rest point
        return ""
    if spelt := re.fullmatch(r"(milli|micro|kilo|)gram(?:me)?s?", text.casefold()):
        return {"milli": "mg", "micro": "ug", "kilo": "kg", "": "g"}[spelt[1]]
    for dimension in (MASS, VOLUME, DENSITY):
        try:
            return unit_name(text, dimension)
        except InputError:
            continue
    return ""


def group_unit(text: str) -> str:
    """The unit of the weights that it names: `毫克组`, `片码（mg）`, `Table 2. Sheet weights / mg`."""
    words = plain(text)
    rest = _GROUP_WORDS.sub(" ", _CAPTION_NUMBER.sub("", words))
    return any_unit(rest.strip(BRACKETS + ".、")) if _GROUP_WORDS.search(words) else ""


def bases_in(text: str) -> list[str]:
    return [basis for basis, words in BASIS_WORDS.items() if words.search(text)]


def could_change_a_figure(text: str) -> bool:
    """Of a remark beside the figures."""
    words = plain(text)
    patterns = (AMOUNT, COVERAGE, COUNT, FACTOR, SIGN, VOID, UNIT_WORD)
    if is_nothing(text):
        return False
    return is_figure(text) or is_total(text) or bool(bases_in(words)) or any(p.search(words) for p in patterns)


def split_ordinal(text: str) -> tuple[bool, str]:
    """Whether it numbers a row, and the unit that it gives as well in `Cycle 1 (mg)`."""
    name, *bracketed = re.split(r"[(\[/]", plain(text), maxsplit=1)
    unit = any_unit(bracketed[0]) if bracketed else ""
    return (True, unit) if is_ordinal(name) and (unit or not bracketed) else (False, "")
