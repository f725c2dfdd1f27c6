"""Units on the way in and out. Inside, lengths are mm, distances m and stresses MPa."""

import math
import re
from dataclasses import dataclass

from pipeassess.model.quantities.numbers import AmbiguousNumberError, split_number

MM_PER_INCH = 25.4
MPA_PER_PSI = 0.006894757293168361
MPA_PER_KSI = 1000 * MPA_PER_PSI
JOULES_PER_FOOT_POUND = 1.3558179483314


def _spellings(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in groups for name in names.split()}


_LENGTH_MM = _spellings(
    ("mm millimetre millimetres millimeter millimeters мм", 1.0),
    ("cm см", 10.0),
    ("m metre metres meter meters м", 1e3),
    ("km км", 1e6),
    ("in inch inches \" '' ″ ”", MM_PER_INCH),
    ("ft feet foot '", 12 * MM_PER_INCH),
    ("mi mile miles", 63360 * MM_PER_INCH),
    ("mil mils thou", MM_PER_INCH / 1000),
)
FACTORS: dict[str, dict[str, float]] = {
    "length": _LENGTH_MM,
    "distance": {name: factor / 1000 for name, factor in _LENGTH_MM.items()},
    "pressure": _spellings(
        ("mpa mpag n/mm2 мпа", 1.0),
        ("kpa kpag", 1e-3),
        ("bar barg", 0.1),
        ("psi psig", MPA_PER_PSI),
        ("ksi", MPA_PER_KSI),
        ("kgf/cm2 kg/cm2", 0.0980665),
    ),
    "rate": _spellings(
        ("mm/yr mm/y mm/a mm/year", 1.0),
        ("mpy mil/yr mils/yr", MM_PER_INCH / 1000),
        ("in/yr in/y in/year ipy", MM_PER_INCH),
    ),
    "moment": _spellings(
        ("knm kn*m kn-m", 1e6), ("nm n*m n-m", 1e3), ("kip-ft kipft kip*ft", 1.3558179483314e6)
    ),
    "force": _spellings(
        ("n", 1.0),
        ("kn", 1e3),
        ("mn", 1e6),
        ("lbf", 4.4482216152605),
        ("kip kips", 4448.2216152605),
        ("tf", 9806.65),
    ),
    "energy": _spellings(
        ("j joule joules", 1.0), ("ftlb ft-lb ft*lb ft·lb ftlbf ft-lbf ftlbs ft-lbs", JOULES_PER_FOOT_POUND)
    ),
    "percent": _spellings(("% pct percent", 0.01)),
    "angle": _spellings(("deg degree degrees ° º", 1.0)),
    "years": _spellings(("y yr yrs year years", 1.0)),
}
_EXAMPLES = {
    "length": "610mm or 24in",
    "distance": "1200m or 3900ft",
    "pressure": "70bar, 7MPa or 1025psi",
    "rate": "0.3mm/yr or 10mpy",
    "moment": "250kNm",
    "force": "500kN or 110kip",
    "energy": "20J or 15ftlb",
    "percent": "10%",
    "percent or length": "10% or 0.5mm",
    "years": "10yr",
}
# %WT, % of wall, %WT/OD and the like.
_WALL_OR_DIAMETER = r"(?:of)?(?:nom|nominal|ref)?(?:n?wt|wl|t|wall(?:thickness|loss)?|[io]?d)"
_PER_CENT_OF = re.compile(rf"wt%|%{_WALL_OR_DIAMETER}(?:(?:/|or)%?{_WALL_OR_DIAMETER})?")
US_UNITS = frozenset({"in", "inch", "inches", '"', "ft", "feet", "foot", "'", "mi", "mile", "miles"})


def unit_key(text: str) -> str:
    """A unit as the tables above spell it."""
    key = re.sub(r"[\s.()^]", "", text.casefold().replace("²", "2"))
    return "%" if _PER_CENT_OF.fullmatch(key) else key


def parse_quantity(value: object, *dimensions: str, decimal: str | None = None) -> tuple[float, str]:
    """A quantity such as `24in`, in internal units, and which of `dimensions` it has."""
    example = _EXAMPLES[" or ".join(dimensions)]
    try:
        parts = split_number(str(value), decimal)
    except AmbiguousNumberError:
        raise ValueError(f"'{value}' is ambiguous; use a decimal point and no thousands separator") from None
    if parts is None:
        raise ValueError(f"'{value}' is not a number with a unit, such as {example}")
    number, unit = parts
    if not unit:
        raise ValueError(f"'{value}' needs a unit, such as {example}")
    for dimension in dimensions:
        if factor := FACTORS[dimension].get(unit_key(unit)):
            return number * factor, dimension
    raise ValueError(f"'{unit}' is not a unit for this; write for example {example}")


@dataclass(frozen=True)
class Unit:
    """A unit for output: `size` internal units make one of it."""

    suffix: str
    label: str
    size: float
    shown_decimals: int
    stored_decimals: int

    def show(self, value: float | None) -> str:
        if value is None or value != value:
            return "-"
        return f"{value / self.size:,.{self.shown_decimals}f} {self.label}"

    def show_at_least(self, value: float) -> str:
        """Rounded up, for a limit that must still hold when it is typed back."""
        step = self.size / 10**self.shown_decimals
        return self.show(math.ceil(value / step - 1e-9) * step)

    def show_at_most(self, value: float) -> str:
        step = self.size / 10**self.shown_decimals
        return self.show(math.floor(value / step + 1e-9) * step)


PRESSURE_UNITS = {
    "mpa": Unit("mpa", "MPa", 1.0, 2, 4),
    "bar": Unit("bar", "bar", 0.1, 1, 3),
    "kpa": Unit("kpa", "kPa", 1e-3, 0, 1),
    "psi": Unit("psi", "psi", MPA_PER_PSI, 0, 2),
    "kgf/cm2": Unit("kgf_cm2", "kgf/cm2", 0.0980665, 1, 3),
}


@dataclass(frozen=True)
class UnitSystem:
    distance: Unit
    length: Unit
    pressure: Unit
    rate: Unit

    @classmethod
    def named(cls, name: str, pressure: str | None = None) -> "UnitSystem":
        if name == "us":
            return cls(
                Unit("ft", "ft", 0.3048, 2, 4),
                Unit("in", "in", MM_PER_INCH, 3, 4),
                PRESSURE_UNITS[pressure or "psi"],
                Unit("in_yr", "in/yr", MM_PER_INCH, 4, 6),
            )
        return cls(
            Unit("m", "m", 1.0, 2, 4),
            Unit("mm", "mm", 1.0, 1, 3),
            PRESSURE_UNITS[pressure or "mpa"],
            Unit("mm_yr", "mm/yr", 1.0, 3, 4),
        )

    def for_column(self, si_name: str) -> tuple[str, Unit | None]:
        """An SI column's name without its suffix, and the unit to show it in."""
        for suffix, unit in (
            ("_mm_yr", self.rate),
            ("_mpa", self.pressure),
            ("_mm", self.length),
            ("_m", self.distance),
        ):
            if si_name.endswith(suffix):
                return si_name.removesuffix(suffix), unit
        return si_name, None


SI = UnitSystem.named("si")
