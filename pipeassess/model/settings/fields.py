"""Every setting, frozen and validated once. A field's alias is its key in pipeline.toml."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, model_validator

from pipeassess.model.quantities.units import PRESSURE_UNITS, US_UNITS, UnitSystem, unit_key
from pipeassess.model.settings import setting_types as t
from pipeassess.model.settings.setting_types import WallRelative, choose, must_be, one_of, quantity, word_list

SETTINGS_VERSION = 1
OPTION = "option"
DEFAULT_DESIGN_FACTOR = 0.72
USUAL_TOLERANCE = 0.1  # of the wall
FORMATS = ("csv", "xlsx", "html", "parquet", "geojson", "kml", "explorer")
SOILS = ("clay", "clay-loam", "sandy-clay-loam", "average")
DIMENSION_CLASSES = (
    "general", "pinhole", "axial-slotting", "circumferential-slotting",
    "axial-grooving", "circumferential-grooving", "pitting",
)  # fmt: skip


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class PipeProperties(Frozen):
    """What may be set for the whole line or for a section of it."""

    od_mm: t.Length | None = Field(None, alias="od")
    wall_mm: t.Length | None = Field(None, alias="wall")
    grade: t.Grade | None = None
    smys_mpa: t.Pressure | None = Field(None, alias="smys")
    smts_mpa: t.Pressure | None = Field(None, alias="smts")
    maop_mpa: t.Pressure | None = Field(None, alias="maop")
    design_factor: Annotated[float, must_be("above 0 and at most 1", lambda f: 0 < f <= 1)] | None = None
    safety_class: t.SafetyClass | None = None
    axial_stress_mpa: t.Stress | None = Field(None, alias="axial_stress")
    bending_stress_mpa: t.Stress | None = Field(None, alias="bending_stress")
    bending_moment_nmm: Annotated[float, quantity("moment")] | None = Field(None, alias="bending_moment")
    hca: bool | None = None
    class_location: Annotated[int, must_be("1, 2, 3 or 4", lambda number: 1 <= number <= 4)] | None = None
    uprated: bool | None = None
    crossing: bool | None = None
    seam: Annotated[str, one_of(*t.SEAMS)] | None = None
    charpy_j: Annotated[float, quantity("energy"), t.POSITIVE] | None = Field(None, alias="charpy")
    water_depth_m: Annotated[t.Distance, t.NOT_NEGATIVE] | None = Field(None, alias="water_depth")


class Stretch(Frozen):
    start_m: t.Distance = Field(alias="start")
    end_m: t.Distance = Field(alias="end")
    name: t.Text = ""

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.end_m <= self.start_m:
            raise ValueError("end must be greater than start")
        return self


class Section(Stretch, PipeProperties):
    pass


class Detection(Frozen):
    curve: tuple[tuple[t.Percent, t.Percent], ...] = ()
    thresholds: dict[Annotated[str, one_of(*DIMENSION_CLASSES)], t.Percent] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_one_rising_curve(self) -> Self:
        if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(self.curve)):
            raise ValueError("the curve's depths must rise and its probabilities may not fall")
        if self.curve and self.thresholds:
            raise ValueError("give a curve or thresholds, not both")
        return self


class VariableSetting(Frozen):
    """A change to one random variable. `mean` or `median` is a multiple of its nominal value."""

    distribution: Annotated[str, one_of("normal", "lognormal", "gumbel")] | None = None
    mean: t.Multiple | None = None
    median: t.Multiple | None = None
    cov: (
        Annotated[float, t.number_or("percent"), must_be("from 0% to 100%", lambda c: 0 <= c <= 1)] | None
    ) = None


class Branding(Frozen):
    title: t.Text | None = None
    client: t.Text | None = None
    logo: Path | None = None


Formats = Annotated[tuple[str, ...], BeforeValidator(lambda v: [choose(w, FORMATS) for w in word_list(v)])]
Mark = Annotated[str, BeforeValidator(lambda v: {"point": ".", "comma": ","}[choose(v, ("point", "comma"))])]


class Settings(PipeProperties):
    version: int = SETTINGS_VERSION
    sections: tuple[Section, ...] = ()
    repairs: tuple[Stretch, ...] = ()

    method: Annotated[tuple[str, ...], BeforeValidator(word_list)] = ("dnv",)
    dnv_edition: Annotated[str, one_of("2004", "2019")] = "2004"
    interaction: t.Interaction = "dnv"
    flow_stress: Annotated[str, one_of("smys+10ksi", "1.1smys", "mean")] = "smys+10ksi"
    temperature_c: t.Celsius = Field(20.0, alias="temperature")
    incidental_ratio: Annotated[float, must_be("from 1 to 2", lambda ratio: 1 <= ratio <= 2)] = 1.1
    external_pressure_mpa: Annotated[t.Stress, t.NOT_NEGATIVE] = Field(0.0, alias="external_pressure")
    product_head_mpa: t.Stress = Field(0.0, alias="product_head")
    profiles: Path | None = None

    rules: Annotated[tuple[str | Path, ...], PlainValidator(t.rule_sources)] = ()
    discovery_date: t.DateOrToday | None = None
    operating_pressure_mpa: t.Pressure | None = Field(None, alias="operating_pressure")
    near_weld_mm: Annotated[float, quantity("length"), t.NOT_NEGATIVE] = Field(25.4, alias="near_weld")
    decisions: Path | None = None

    min_internal_pressure_mpa: Annotated[t.Stress, t.NOT_NEGATIVE] = Field(0.0, alias="min_internal_pressure")
    ovality: (
        Annotated[float, t.number_or("percent"), must_be("from 0% to 20%", lambda o: 0 <= o <= 0.2)] | None
    ) = None
    fabrication: Annotated[str, one_of("seamless", "erw", "uo", "uoe")] | None = None

    tool: Annotated[str, one_of("mfl", "ut")] = "mfl"
    depth_tolerance: t.DepthSize | None = None
    add_tolerance: bool = False
    confidence: t.Share = 0.8
    depth_std: t.DepthDeviation | None = None
    length_std_mm: Annotated[float, quantity("length"), t.NOT_NEGATIVE] = Field(0.0, alias="length_std")
    detection_threshold: t.Percent = 0.1
    pod: t.Share = 0.9
    detection: Detection = Field(default_factory=Detection)
    digs: Path | None = None
    field_tolerance: t.DepthSize = WallRelative(0.25, True)
    calibrate: bool = False

    reliability_model: Annotated[str, one_of("jip", "netto-fe", "lognormal")] = "jip"
    reliability: dict[str, VariableSetting] = Field(default_factory=dict)
    target_pof: t.Share | None = None
    hydrotest_mpa: t.Pressure | None = Field(None, alias="hydrotest_pressure")
    relief_mpa: t.Pressure | None = Field(None, alias="relief_pressure")

    inspection_date: t.Date | None = None
    as_of: t.DateOrToday | None = None
    length_growth_mm_yr: t.Rate | None = Field(None, alias="length_growth_rate")
    growth_rate_mm_yr: t.Rate | None = Field(None, alias="growth_rate")
    growth_std_mm_yr: t.Rate | None = Field(None, alias="growth_std")
    installed: t.DateOrYear | None = None
    soil: Annotated[str, one_of(*SOILS)] | None = None
    previous: Path | None = None
    previous_sheet: t.Text | None = None
    previous_date: t.Date | None = None
    previous_depth_tolerance: t.DepthSize | None = None
    growth_basis: Annotated[str, one_of("estimated", "measured")] = "estimated"
    remove_depth_bias: bool = False
    horizon: Annotated[int, t.number_or("years"), must_be("from 1 to 99 years", lambda y: 1 <= y <= 99)] = 10

    sheet: t.Text | None = None
    columns: dict[str, t.Text] = Field(default_factory=dict)
    types: dict[str, str] = Field(default_factory=dict)
    surfaces: dict[str, Annotated[str, one_of("internal", "external", "midwall", "unknown")]] = Field(
        default_factory=dict
    )
    depth_unit: Annotated[str, one_of("percent", "fraction", "mm", "in")] | None = None
    decimal: Mark | None = None
    encoding: t.Text | None = None
    distance_reference: Annotated[str, one_of("start", "centre", "center", "end")] = "start"
    clock_reference: Annotated[str, one_of("centre", "center", "start")] = "centre"
    vendor_method: t.Text | None = None
    ignore: Annotated[
        tuple[t.Text, ...], BeforeValidator(lambda v: v if isinstance(v, list | tuple) else [v])
    ] = ()

    out: Path | None = None
    format: Formats = ("csv", "xlsx", "html")
    units: Annotated[str, one_of("si", "us")] | None = None
    pressure_unit: Annotated[str, one_of(*PRESSURE_UNITS)] | None = None
    template: Path | None = None
    dig_sheets: Annotated[int, must_be("from 0 to 1000", lambda count: 0 <= count <= 1000)] = 50
    report: Branding = Field(default_factory=Branding)
    print_json: bool = Field(False, alias="json")
    quiet: bool = False
    fail_on: Annotated[str, one_of("immediate", "repair", "scheduled", "review")] | None = None
    junit: Path | None = None
    baseline: Path | None = None

    # Filled by the loader, never by the user: key -> (value as typed, where it came from).
    given: dict[str, tuple[Any, str]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        ordered = sorted(self.sections, key=lambda section: section.start_m)
        for first, second in pairwise(ordered):
            shared = first.model_fields_set & second.model_fields_set - Stretch.model_fields.keys()
            if shared and second.start_m < first.end_m:
                keys = ", ".join(sorted(key_of(name) for name in shared))
                raise ValueError(f"two sections overlap at {second.start_m:g} m and both set {keys}")
        if self.calibrate and not self.digs:
            raise ValueError("calibrate needs field depths: give --digs FILE")
        if self.relief_mpa and self.maop_mpa and self.relief_mpa < self.maop_mpa:
            raise ValueError("relief_pressure is below the MAOP; check both units")
        if self.operating_pressure_mpa and self.min_internal_pressure_mpa > self.operating_pressure_mpa:
            raise ValueError("min_internal_pressure is above operating_pressure; check both units")
        return self

    def units_or(self, otherwise: str) -> UnitSystem:
        return UnitSystem.named(self.units or otherwise, self.pressure_unit)

    def units_as_typed(self) -> UnitSystem:
        """With no listing to follow, results take the units of the diameter."""
        typed = unit_key(str(self.given.get("od", ("",))[0])).lstrip("0123456789,")
        return self.units_or("us" if typed in US_UNITS else "si")

    def origin(self, key: str) -> str | None:
        return self.given[key][1] if key in self.given else None


def key_of(field: str) -> str:
    return Settings.model_fields[field].alias or field


KEYS = tuple(key_of(field) for field in Settings.model_fields if field != "given")
# These say where results go and what to do about them; they do not change the results.
DELIVERY_KEYS = ("out", "json", "quiet", "fail_on", "junit", "baseline")
