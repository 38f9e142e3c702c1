"""The columns that a list of weights may have, for a standard set and for a customer's job."""

from dataclasses import replace

from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.forms.fields import Field, Quantity
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.weights import CERTIFIED, WEIGHT
from masslab.io.exchange.headings import Column
from masslab.io.exchange.spreadsheets.model import Layout

SET_SCHEMA = procedure_named("standard-set").schema
_SERIAL_NAMES = "serial|serial no|serial number|s/n|出厂编号|序列号"
_BASIS_NAMES = {
    "conventional": "折算质量|约定质量|折算|conventional mass",
    "vacuum": "真空质量|真空中质量|真空|vacuum mass|true mass",
}
_BASIS_ALIASES = {alias: basis for basis, names in _BASIS_NAMES.items() for alias in names.split("|")}

MARK = Column("id", WEIGHT["id"], "marking|weight id|标记|标识|标志|编号|砝码编号|砝码标记")
NOMINAL = Column(
    "nominal",
    WEIGHT["nominal"],
    "nominal value|nominal values|denomination|nominal weight|nominal mass|m0|mn|"
    "标称质量|标称质量值|砝码标称值|砝码标称质量|"
    "名义值|名义质量|规格|规格型号|型号规格",
)
QUANTITY = Column(
    "quantity",
    Field(tr("Number of pieces")),
    "qty|no of pieces|no of weights|number of weights|台件数|数目|count|pieces|pcs|数量|件数|个数|只数",
)
VOLUME = Column("volume", WEIGHT["volume"], "v|v20|volume at 20°C|砝码体积|实际体积|20°C体积|20°C时体积|20°C时的体积")
DENSITY = Column("density", WEIGHT["density"], "ρ|rho|材料密度|砝码密度")
MATERIAL = Column("material", WEIGHT["material"], "材质|砝码材料")
CLASS = Column("class", CERTIFIED["class"], "grade|accuracy class|等级|等别|级别|准确度等级|精度等级")
NAME = Column("name", SET_SCHEMA["name"], "set|set name|standard set|名称|组号|砝码组|砝码组名称|标准砝码组|砝码组编号")
COVERAGE = Column("k", SET_SCHEMA["k"], "coverage factor|包含因子|覆盖因子")
CORRECTION = Column(
    "correction",
    SET_SCHEMA["weight.*.correction"],
    "k|corr|corrections|deviations|mass correction|deviation|mass deviation|deviation from nominal|δm|"
    "质量修正值|修正量|偏差|质量偏差|偏差值",
    on_a_basis=True,
)
MASS = Column(
    "mass",
    Quantity(tr("Mass in place of a correction"), unit="g", positive=True),
    "mass value|actual mass|actual value|measured mass|mc|质量|质量值|实际质量|实际质量值|实际值|实测值|实测质量",
    on_a_basis=True,
)
ERROR = Column("nominal-less-mass", Quantity(tr("Nominal less mass")), on_a_basis=True)
EXPANDED = Column(
    "U",
    SET_SCHEMA["weight.*.U"],
    "expanded uncertainty|uncertainty|expanded uncertainties|uncertainties|u95|"
    "扩展不确定度|不确定度|测量不确定度|质量不确定度|质量扩展不确定度",
    symbol="U",
    on_a_basis=True,
)
SHARED = (
    NAME,
    CLASS,
    Column("basis", replace(SET_SCHEMA["basis"], aliases=_BASIS_ALIASES), "质量基准|基准"),  # type: ignore[call-arg]
    Column("certificate", SET_SCHEMA["certificate"], "certificate no|证书号|证书"),
    Column("calibrated", SET_SCHEMA["calibrated"], "date|calibration date|date of calibration|日期|检定日期|校准日期"),
    Column("due", SET_SCHEMA["due"], "due date|expires|expiry|expiry date|有效期|有效日期|到期日"),
    Column("calibrated_by", SET_SCHEMA["calibrated_by"], "检定机构|校准机构|检定单位|校准单位"),
    COVERAGE,
    Column("assumed_instability", SET_SCHEMA["assumed_instability"], "无历史数据时不稳定性，× U"),
    Column("working_primary", SET_SCHEMA["working_primary"], "工作基准"),
)
PER_WEIGHT = (
    NOMINAL,
    replace(MARK, aliases=f"{MARK.aliases}|{_SERIAL_NAMES}"),
    CORRECTION,
    EXPANDED,
    VOLUME,
    Column("u_volume", SET_SCHEMA["weight.*.u_volume"], "standard uncertainty of volume|体积标准不确定度|体积的 u"),
    DENSITY,
    Column("u_density", SET_SCHEMA["weight.*.u_density"], "standard uncertainty of density|密度标准不确定度|密度的 u"),
    MATERIAL,
    Column("instability", SET_SCHEMA["weight.*.instability"], "不稳定性|不稳定性的 u"),
    Column("adjusted", SET_SCHEMA["weight.*.adjusted"], "date of adjustment|调整日期"),
)
SET_LAYOUT = Layout(
    "standards",
    (*PER_WEIGHT, MASS, ERROR, QUANTITY, *SHARED),
    ["nominal"],
    (*SHARED, MATERIAL, DENSITY),
    {
        "u": tr("u could be the standard or the expanded uncertainty: give the expanded one, headed U"),
        "(?i)(mass )?error|(质量|示值)?误差": tr("an error is counted with either sign: say which this one has"),
    },
    turns_at=["nominal"],
)

SERIAL = Column("serial", Field(tr("Serial number")), _SERIAL_NAMES)
OF_THE_JOB = (
    Column("customer", COMMON["customer"], "client|客户|客户名称|委托单位|委托方|送校单位"),
    SERIAL,
    Column("maker", Field(tr("Maker")), "manufacturer|生产厂|制造厂|制造单位|制造厂家|生产厂家|厂家"),
    CLASS,
)
_DESCRIPTION = Column("description", Field(""), "name|名称|品名|器具名称|计量器具名称|样品名称|仪器名称|砝码名称")
_CERTIFIED = [column for column in SET_LAYOUT.columns if column.key not in ("name", "id") and column is not CLASS]
TOTAL_MASS = Column(
    "total-mass", Quantity(tr("Total mass of the row"), unit="g"), "total weight|总质量|总重|总重量|合计质量"
)
_JOB_COLUMNS = (MARK, QUANTITY, MATERIAL, VOLUME, DENSITY, *OF_THE_JOB, TOTAL_MASS)
_BY_NOMINAL = Layout(
    "weights",
    (NOMINAL, *_JOB_COLUMNS),
    ["nominal"],
    (*OF_THE_JOB, MATERIAL, DENSITY),
    unused=(_DESCRIPTION, NAME, *_CERTIFIED),  # a job takes nothing from an earlier certificate
    turns_at=["nominal"],
)
VAGUE_NOMINAL = replace(
    NOMINAL, aliases="weight|mass|size|value|range|砝码|质量|重量|砝码质量|砝码重量|砝码规格|测量范围|量程"
)
JOB_LAYOUT = replace(_BY_NOMINAL, fallback=replace(_BY_NOMINAL, columns=(VAGUE_NOMINAL, *_JOB_COLUMNS)))
