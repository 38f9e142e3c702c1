"""Text that is known to leave every figure as it is. Among or under a table's rows, any other text is asked about."""

import re

from masslab.calc.rules.materials import MATERIAL_ALIASES, MATERIALS
from masslab.io.exchange.cells import vocabulary

# No word here may deny, count, pick out or weigh a row, since any mix of them passes.
_WORDS = """
ok okay pass passed good fine normal stable conforms conform conforming complies compliant accepted
satisfactory valid active in use service within tolerance mpe none nil new clean cleaned rust rusty scratch scratched
scratches worn dirty dent dented slight slightly minor surface condition appearance intact polished painted magnetic
cylinder cylindrical knob bar block hook hooked slotted sheet wire disc handle rectangular shape shaped
weight weights set box boxed case wooden aluminium aluminum plastic iron steel with and the a of for to by on at is are
all calibrated calibration verified verification checked certificate report record results result data list table page
continued end blank below note notes remark remarks comment comments urgent thanks thank you regards kind best please
signature signed stamp seal oiml astm printed were following follows as calibrate verify
合格 正常 良好 完好 稳定 符合 要求 通过 在用 有效 准用 新制 新购 新 首次 后续 周期 周检 首检 加急 常规
无异常 无缺陷 无锈 无划痕 无磁 已清洗 已清洁 清洗 清洁 有锈 生锈 锈蚀 锈迹 锈斑 划痕 划伤 磨损 污渍
掉漆 磕碰 轻微 略 有 表面 外观 磁性 已核对 已核验 已复核 已确认 已检 送检 委托 标准砝码
圆柱形 圆柱体 圆柱 锁形 锁型 片状 片形 线状 线形 丝状 片码 线码 挂钩 带钩 提钮 实心 形状 砝码
带盒 盒装 木盒 铝盒 盒 包装 以下空白 空白 续表 续上表 接上页 续 完 年 月 日
检定 校准 证书 报告 原始 记录 结果 结论 数据 清单 表 备注 说明 注 均 全部 所检 以上 及 和 的
谢谢 盖章 签章 公章 专用章 签字 签名 请 如下 下列 以下砝码
""".split()  # noqa: SIM905
_NUMBERED = (
    r"(?:table|page|box|case|note|sheet|part|cycle|run|series|set|group|no\.?|表|注|盒|箱|循环) ?[0-9]{1,3}"
    r"(?: ?(?:of|/) ?[0-9]+)?|"
    r"第 ?[0-9一二三四五六七八九十]* ?(?:页|盒|箱|部分|组|次|轮|个?循环)|"
    r"(?:set|group|box|part) (?:[a-h]|i{1,3}|iv)\b|\b[a-f] ?[组盒]|(?<=注:) ?1[.、](?![0-9])|"
    r"共 ?[0-9]* ?页|^\(?[0-9一二三四五六]{1,2}[.、)](?![0-9])"
)
_DATE = r"[0-9]{4} ?[-/.年] ?[0-9]{1,2} ?[-/.月] ?[0-9]{1,2}|[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{4}|[0-9]+:[0-9:]{2,5}"
_CODE = r"(?:jj[gf]|gb/?t?|iso(?:/iec)?|r) ?[0-9][0-9:-]+|(?<![a-z])[a-z]{2,4}-?[0-9]{3}[0-9a-z-]*|\S+@\S+|www\.\S+"
_ROOM = r"[0-9.±() -]+ ?(?:°c|% ?rh|[hk]pa)"
_NAMES = sorted({name.lower() for name in (*_WORDS, *MATERIALS, *MATERIAL_ALIASES)}, key=len, reverse=True)
_KNOWN = re.compile(
    "|".join(
        [_DATE, _NUMBERED, _CODE, _ROOM]
        + [rf"(?<![a-z]){re.escape(name)}(?![a-z])" if name.isascii() else name for name in _NAMES]
    )
)
FAILED = re.compile(r"fail(?:ed)?|不合格|超差", re.IGNORECASE)
_PUNCTUATION = " .,;:!()[]【】《》“”\"'、。_—–-/\\…·"
_ORGANISATION = re.compile(
    r"[^ ,:]{2,30}(?:公司|厂|[量试定究]所|[究量学]院|局|[量定测]站|中心|实验室|大学)(?: ?\(.{0,5}章\))?|"
    r"[\w &.'-]{2,50} (?:ltd|limited|inc|llc|gmbh|co|corp|institute|laboratory|laboratories|university)\.?|"
    r".{0,20}[市区县].{1,20}[路街道] ?[0-9]+ ?号.{0,10}|[0-9]+ [\w ]+ (?:road|street|avenue|lane)\b.*"
)
_SMALL_PRINT = re.compile(
    r"(?:证书|报告).{0,12}(?:涂改|复[制印]|盖章|专用章)|未经.{0,16}(?:批准|许可|同意)|不得.{0,4}复[制印]|"
    r"[仅只]对.{0,12}(?:有效|负责)|溯源|妥善保管|(?:依据|按照?|符合|参照) ?(?:jj[gf]|oiml|gb)|"
    r"符合.{0,8}等级?(?:砝码)?的?要求|reproduced|written (?:approval|permission|consent)|relates? only to|traceab|"
    r"(?:accordance with|according to) (?:oiml|iso|jj[gf]|astm|ea|ukas|the gum)|"
    r"(?:置信|包含)(?:概率|水平).{0,6}95|(?:confidence|probability).{0,24}95|95(?:\.45)? ?% (?:confidence|coverage)"
)
_USUAL_DEFINITION = re.compile(
    r"(?:修正值|偏差) ?[=为] ?(?:折算|约定|真空|实际|实测)*(?:质量值?|值) ?(?:-|减去?) ?标称(?:质量值?|值)|"
    r"(?:correction|deviation) ?= ?(?:\w+ )?mass ?(?:-|minus) ?nominal(?: value| mass)?|"
    r"standard uncertainty(?: of measurement)? multiplied by(?= (?:a|the) coverage)|标准不确定度乘以(?=包含因子)|"
    r"U ?(?:为|是|is the) ?(?:扩展不确定度|expanded uncertainty)(?![ 的]*[a-z一-龥])",
    re.IGNORECASE,
)


def is_organisation(text: str) -> bool:
    """Or an address."""
    return _ORGANISATION.fullmatch(vocabulary.plain(text).lower()) is not None


def is_harmless(text: str) -> bool:
    """A verdict, a weight's looks, a caption, a date or a certificate's small print, and nothing besides."""
    words = vocabulary.plain(text).lower()
    if vocabulary.is_nothing(text) or vocabulary.DITTO.fullmatch(words) or is_organisation(words):
        return True
    if FAILED.fullmatch(words):
        return True
    words = re.sub(r": ?无\W*$", "", words)
    return bool(_SMALL_PRINT.search(words)) or not _KNOWN.sub(" ", words).strip(_PUNCTUATION)


def without_usual_definitions(words: str) -> str:
    """A note may define the correction, or the expanded uncertainty, just as masslab does."""
    return _USUAL_DEFINITION.sub(" ", words)
