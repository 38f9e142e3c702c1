"""What a comparator calibration is computed from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Style
from masslab.calc.forms.words import Words
from masslab.calc.parts.read.instruments import Instrument as RoomInstrument
from masslab.calc.parts.read.series import Rejection
from masslab.calc.parts.series import Series
from masslab.calc.procedures.comparator.particulars import Particulars
from masslab.calc.procedures.comparator.plan import Instrument


@dataclass(frozen=True, kw_only=True)
class SmallWeight:
    key: str  # "small_weight", or a load's own
    mass_mg: Fraction | None  # m_s, the value that is used
    nominal_mg: Fraction | None
    U_mg: Fraction | None
    mpe_mg: Fraction | None


@dataclass(frozen=True, kw_only=True)
class LoadWeight:
    """The weight at load point A or B (6.1, appendix C)."""

    key: str  # "load.0.weight_a"
    mark: str
    correction_mg: Fraction | None
    U_mg: Fraction | None
    mpe_mg: Fraction | None

    @property
    def recorded(self) -> bool:
        return bool(self.mark) or any(mg is not None for mg in (self.correction_mg, self.U_mg, self.mpe_mg))

    def figures(self) -> dict[str, object]:
        return {"id": self.mark or None, "correction_mg": self.correction_mg, "U_mg": self.U_mg, "mpe_mg": self.mpe_mg}


@dataclass(frozen=True, kw_only=True)
class Load:
    """One test load and its readings."""

    key: str  # "load.0"
    name: Words  # "P_1 = 100 g"
    load_mg: Fraction | None
    d_mg: Fraction | None
    weights: Mapping[str, LoadWeight]  # at the load points that bear one: "A", "B" or both
    small: SmallWeight
    repeatability: Series
    eccentricity: Mapping[str, Series]  # by position
    partial: Series

    @property
    def series(self) -> list[Series]:
        return [self.repeatability, *self.eccentricity.values(), self.partial]

    @property
    def n(self) -> int:
        """The differences that repeatability is computed from."""
        return len(self.repeatability.accepted)


@dataclass(frozen=True, kw_only=True)
class StandardSet:
    key: str  # "standard.0"
    name: str
    class_name: str
    due: str


@dataclass(frozen=True, kw_only=True)
class Room:
    temperatures_c: Sequence[Fraction]
    humidities_percent: Sequence[Fraction]
    temperature_range_k: Fraction | None  # highest less lowest, over the whole calibration
    humidity_range_percent: Fraction | None
    instruments: Sequence[RoomInstrument] = ()  # from the register; the values have their corrections


@dataclass(frozen=True, kw_only=True)
class Preparation:
    """None is a question that was not answered."""

    appearance: bool | None
    clean: bool | None
    level: bool | None
    zero_tracking_off: bool | None
    moved: bool
    powered_h: Fraction | None
    switched_on_h: Fraction | None


@dataclass(frozen=True, kw_only=True)
class Soak:
    """The standards' wait beside the comparator (table 3)."""

    difference_k: Fraction | None
    U_ppm: Fraction | None
    time_h: Fraction | None


@dataclass(frozen=True, kw_only=True)
class Inputs:
    instrument: Instrument
    temperature_coefficient_per_k: Fraction | None
    pan_mounting: str  # empty where it is not stated
    cycle: str
    resolution: str  # what repeatability compares: "difference", "empty-pan" or "single"
    eccentricity_cycle: str  # "CPC" or "CPPC": C is the centre, P the position
    eccentricity_cycle_stated: bool
    eccentricity_positions: str  # one of LAYOUTS
    eccentricity_omitted: bool
    loads: Sequence[Load]
    rejections: Sequence[Rejection]
    standards: Sequence[StandardSet]
    room: Room
    preparation: Preparation
    particulars: Particulars
    soak: Soak
    date: str
    style: Style
    on_a_sheet: bool  # which may yet ask for what is missing; a file is all there will be

    @property
    def series(self) -> list[Series]:
        return [series for load in self.loads for series in load.series]

    @property
    def begun(self) -> bool:
        return any(series.begun for series in self.series)

    @property
    def first_d_mg(self) -> Fraction | None:
        """Of the first test load, or at Max until a load is chosen. The shared small weight goes by it."""
        return self.loads[0].d_mg if self.loads else self.instrument.d_mg

    @property
    def heaviest_mg(self) -> Fraction | None:
        """Of the test loads, or of the proposed weights until a load is chosen."""
        chosen_mg = [load.load_mg for load in self.loads if load.load_mg]
        proposed_mg = [proposal.weight_mg for proposal in self.instrument.test_loads]
        return max(chosen_mg or proposed_mg, default=None)
