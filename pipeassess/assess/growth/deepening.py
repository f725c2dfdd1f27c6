"""How fast each feature deepens, and how the doubt about its depth widens."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Kind, Surface
from pipeassess.model.notes import Notes
from pipeassess.model.responses.rules import DAYS_PER_YEAR
from pipeassess.model.settings.fields import Settings

# d = k T^alpha: k (in/yr^alpha) and its deviation, alpha and its deviation. Caleyo et al. (2009).
SOIL_LAWS = {
    "clay": (0.0092, 0.0035, 0.788, 0.112),
    "clay-loam": (0.0136, 0.0059, 0.633, 0.147),
    "sandy-clay-loam": (0.0059, 0.0024, 0.631, 0.106),
    "average": (0.0087, 0.0033, 0.662, 0.118),
}


@dataclass(frozen=True)
class Growth:
    """Rates today, in mm/yr. With an exponent below 1 the rate slows as a power of age."""

    basis: str
    rate: Any
    std: Any
    exponent: Any = 1.0
    age: float = 1.0
    best: "Growth | None" = None  # the best estimate, where `rate` is a cautious one to plan on
    length_rate: Any = 0.0
    elapsed: float = 0.0  # years since the run that the defects have already grown

    @property
    def expected(self) -> "Growth":
        """What probabilities take, since they allow for the doubt themselves."""
        return self.best or self

    def take(self, index: Any) -> "Growth":
        return replace(
            self,
            rate=rows_of(self.rate, index),
            std=rows_of(self.std, index),
            exponent=rows_of(self.exponent, index),
            length_rate=rows_of(self.length_rate, index),
            best=self.best and self.best.take(index),
        )

    def but(self, **changes: Any) -> "Growth":
        return replace(self, **changes, best=self.best and self.best.but(**changes))

    def depth_gain_mm(self, years: Any) -> Any:
        if np.all(self.exponent == 1):
            return self.rate * years
        before, after = ((1 + (self.elapsed + span) / self.age) ** self.exponent for span in (0, years))
        return self.rate * self.age / self.exponent * (after - before)

    def after(self, defects: Defects, years: Any) -> Defects:
        later = {"ratio": np.minimum(defects.ratio + self.depth_gain_mm(years) / defects.wall_mm, 1)}
        if np.any(self.std):
            widening = years * (years + 2 * self.elapsed) * (self.std / defects.wall_mm) ** 2
            later["std"] = np.sqrt(defects.std**2 + widening)
        if np.any(self.length_rate):
            later["length_mm"] = defects.length_mm + self.length_rate * years
        return defects.but(**later)


def years_between(earlier: dt.date, later: dt.date) -> float:
    return (later - earlier).days / DAYS_PER_YEAR


def day_number(day: dt.date | None) -> float:
    """Days from 1970, as Arrow counts them."""
    return (day - dt.date(1970, 1, 1)).days if day else np.nan


def days_after(day: dt.date | None, years: Floats) -> Floats:
    return day_number(day) + np.floor(years * DAYS_PER_YEAR + 1e-6)


def as_dates(days: Floats) -> pa.Array:
    return pa.array(np.nan_to_num(days).astype(np.int32), pa.date32(), mask=np.isnan(days))


def dates_after(day: dt.date | None, years: Floats) -> pa.Array:
    return as_dates(days_after(day, years))


def assumed_growth(
    features: Features, settings: Settings, inspected: dt.date | None, notes: Notes
) -> Growth | None:
    """Growth from a given rate, or from the line's age. None where the settings give neither."""
    grows = features.kind == Kind.CORROSION
    given_std = settings.growth_std_mm_yr
    if settings.growth_rate_mm_yr is not None:
        if settings.installed or settings.soil:
            notes.warn("growth_rate is given, so installed and soil are not used.")
        if given_std is None:
            notes.assume("The growth rate is taken as exact; --growth-std gives its deviation.")
        return Growth("given rate", grows * settings.growth_rate_mm_yr, grows * (given_std or 0.0))
    if not settings.installed:
        if settings.soil:
            raise InputError("--soil needs the line's age: give --installed YEAR too.")
        if given_std is not None:
            raise InputError("--growth-std needs a rate: give --growth-rate, --installed or --previous too.")
        return None
    if inspected is None:
        raise InputError(
            "--installed needs the date of the run, which the listing does not give: add --inspection-date."
        )
    age = years_between(settings.installed, inspected)
    if age <= 0:
        raise InputError(f"--installed ({settings.installed}) is not before the inspection ({inspected}).")
    defects = features.defects
    mean_rate = grows * defects.ratio * defects.wall_mm / age
    std = grows * defects.std * defects.wall_mm / age
    notes.assume(
        f"Corrosion is taken to have begun at installation, {age:.1f} years before the run; "
        "a later start means faster growth."
    )
    if not settings.soil:
        return Growth("depth over age", mean_rate, std if given_std is None else grows * given_std)
    _, _, exponent, exponent_std = SOIL_LAWS[settings.soil]
    in_soil = features.surface != Surface.INTERNAL
    if (grows & ~in_soil).any():
        notes.assume("Soil does not touch internal corrosion, which grows linearly at depth over age.")
    exponents = np.where(in_soil, exponent, 1.0)
    std = np.hypot(exponents * std, in_soil * mean_rate * exponent_std)
    return Growth(
        f"power law for {settings.soil} soil",
        exponents * mean_rate,
        std if given_std is None else grows * given_std,
        exponents,
        age,
    )
