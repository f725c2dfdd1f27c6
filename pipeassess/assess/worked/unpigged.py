"""A line with no pig run: depth by year from its age and environment, or from a few field depths."""

import datetime as dt
from typing import Annotated

import numpy as np
import pyarrow as pa
from pydantic import BeforeValidator, Field
from scipy.special import chdtri, stdtrit

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.decision.status import pressure_status
from pipeassess.assess.growth.deepening import SOIL_LAWS, years_between
from pipeassess.assess.pipe.resolve import resolve_one_pipe
from pipeassess.assess.reliability.models import limit_state
from pipeassess.assess.reliability.probability import Reliability, either, leak_probability
from pipeassess.assess.tables.summary.basis import method_defaults
from pipeassess.model.arrays import Floats, labels, table_of
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Status
from pipeassess.model.inputs import Depths
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.numbers import split_number
from pipeassess.model.quantities.units import MM_PER_INCH
from pipeassess.model.results import Outlook
from pipeassess.model.settings import setting_types as t
from pipeassess.model.settings.fields import Frozen, Settings

# Bea et al., OMAE 2002-28322: the rate in mm/yr with its CoV, and the inhibitor's factor.
CORROSIVITY = {
    "very-low": (0.001, 0.1),
    "low": (0.01, 0.2),
    "moderate": (0.1, 0.3),
    "high": (1.0, 0.4),
    "very-high": (10.0, 0.5),
}
INHIBITOR = {"very-high": 1.0, "high": 2.0, "moderate": 5.0, "low": 8.0, "very-low": 10.0}
_SAMPLE_CONFIDENCE = 0.95
_ENDLESS_IN_SHELLS = 200


def _inhibitor_factor(value: object) -> float:
    """An efficiency by name, or the factor itself."""
    number = split_number(str(value))
    return number[0] if number and not number[1] else INHIBITOR[t.choose(value, tuple(INHIBITOR))]


class Exposure(Frozen):
    age: t.Years | None = None
    protection_life: t.Years = 0.0
    corrosivity: Annotated[str, t.one_of(*CORROSIVITY)] | None = None
    inhibitor: Annotated[float, BeforeValidator(_inhibitor_factor), t.POSITIVE] | None = None
    length_mm: t.Length | None = Field(None, alias="length")


def _age(exposure: Exposure, settings: Settings, notes: Notes) -> float | None:
    if exposure.age is not None or not settings.installed:
        return exposure.age
    day = settings.inspection_date or dt.date.today()
    if settings.installed >= day:
        raise InputError(f"--installed is not before {day}.")
    notes.assume(f"Year 0 is {day}.")
    return years_between(settings.installed, day)


def _from_environment(
    exposure: Exposure, settings: Settings, ages: Floats, notes: Notes
) -> tuple[Floats, Floats, str]:
    """The mean depth in mm at each age, its deviation, and the model's name."""
    exposed = np.maximum(ages - exposure.protection_life, 0)
    if not exposure.protection_life:
        notes.assume("Corrosion began at installation; --protection-life delays it.")
    if settings.soil:
        if exposure.corrosivity or exposure.inhibitor or settings.growth_rate_mm_yr is not None:
            raise InputError(
                "Give one model: --soil, or a rate (--corrosivity or --growth-rate) with --inhibitor."
            )
        k, k_std, alpha, alpha_std = SOIL_LAWS[settings.soil]
        # The law at its mean parameters, with the exact CoV for independent k and a normal alpha.
        spread = np.exp((alpha_std * np.log(np.maximum(exposed, 1e-9))) ** 2)
        depth = k * MM_PER_INCH * exposed**alpha
        return (
            depth,
            depth * np.sqrt((1 + (k_std / k) ** 2) * spread - 1),
            f"power law for {settings.soil} soil",
        )
    if exposure.corrosivity and settings.growth_rate_mm_yr is not None:
        raise InputError("Give one rate: --corrosivity or --growth-rate.")
    if exposure.corrosivity:
        rate, cov = CORROSIVITY[exposure.corrosivity]
        rate_std = rate * cov
    elif settings.growth_rate_mm_yr is not None:
        rate, rate_std = settings.growth_rate_mm_yr, settings.growth_std_mm_yr or 0.0
        if not rate_std:
            notes.assume("The growth rate is taken as exact; --growth-std gives its deviation.")
    else:
        raise InputError(
            "No rate is ever assumed. Give --soil, --corrosivity, --growth-rate or --depths FILE."
        )
    if exposure.corrosivity and not exposure.inhibitor:
        raise InputError(
            f"--corrosivity needs --inhibitor: its efficiency ({', '.join(INHIBITOR)}), or a factor."
        )
    factor = exposure.inhibitor or 1.0
    return (
        factor * rate * exposed,
        factor * rate_std * exposed,
        f"{rate:g} mm/yr x inhibitor factor {factor:g}",
    )


def sample_bounds(depths_mm: Floats) -> tuple[float, float]:
    """One-sided 95 % upper bounds: Student's t on the mean, chi-square on the deviation."""
    freedom, std = len(depths_mm) - 1, depths_mm.std(ddof=1)
    mean = depths_mm.mean() + stdtrit(freedom, _SAMPLE_CONFIDENCE) * std / np.sqrt(len(depths_mm))
    return float(mean), float(std * np.sqrt(freedom / chdtri(freedom, _SAMPLE_CONFIDENCE)))


def _from_sample(
    depths_mm: Floats, exposure: Exposure, settings: Settings, age: float | None, years: Floats, notes: Notes
) -> tuple[Floats, Floats, str]:
    if len(depths_mm) < 3:
        raise InputError(f"A sample needs at least 3 depths; there are {len(depths_mm)}.")
    mean, std = sample_bounds(depths_mm)
    notes.assume("The sample is random; its mean and deviation are taken at their 95 % upper bounds.")
    name = f"{len(depths_mm)} field depths"
    if settings.growth_rate_mm_yr is not None:
        return (
            mean + settings.growth_rate_mm_yr * years,
            np.hypot(std, (settings.growth_std_mm_yr or 0) * years),
            f"{name}, at the given rate",
        )
    if age is None or age <= exposure.protection_life:
        raise InputError(
            "Field depths need a way to grow: give --growth-rate, or an --age beyond the protection life."
        )
    exponent = SOIL_LAWS[settings.soil][2] if settings.soil else 1.0
    scale = (1 + years / (age - exposure.protection_life)) ** exponent
    return (
        mean * scale,
        std * scale,
        f"{name}, grown "
        + (f"by the power law for {settings.soil} soil" if settings.soil else "at depth over age"),
    )


def forecast_unpigged(
    exposure: Exposure, sample: Depths | None, settings: Settings, tests: pa.Table | None
) -> Outlook:
    notes, methods, units = Notes(), Methods(settings), settings.units_as_typed()
    resolved = resolve_one_pipe(settings, methods.needs(), units, notes)
    pipe, age, years = resolved.pipe, _age(exposure, settings, notes), np.arange(settings.horizon + 1)
    methods.check(pipe, notes)
    if sample and (
        exposure.corrosivity
        or exposure.inhibitor
        or (settings.soil and settings.growth_rate_mm_yr is not None)
    ):
        raise InputError("Field depths grow by one model: --growth-rate, or --age with or without --soil.")
    if sample:
        measured = sample.of_wall(pipe.wall_mm)
        if ((measured < 0) | (measured > 1)).any():
            raise InputError("A field depth is not within the wall. Check its unit.")
        depth, std, model = _from_sample(
            measured * pipe.wall_mm, exposure, settings, age, years.astype(float), notes
        )
    elif age is None:
        raise InputError("Give the line's --age, or the year it was --installed.")
    else:
        depth, std, model = _from_environment(exposure, settings, age + years.astype(float), notes)
    length = exposure.length_mm or float(_ENDLESS_IN_SHELLS * pipe.shell_mm)
    if not exposure.length_mm:
        notes.assume("With no --length, the corrosion is taken as a very long groove, the worst case.")
    defects = pipe.but(
        ratio=np.minimum(depth / pipe.wall_mm, 1),
        std=std / pipe.wall_mm,
        length_mm=length + (settings.length_growth_mm_yr or 0) * years,
        width_mm=length,
    )
    burst, safe = methods.lowest(defects)
    reliability = Reliability(limit_state(settings, methods.governing[0], tests), settings)
    pof_burst, pof_leak = reliability.burst(defects, tested=False), leak_probability(defects)
    if np.isnan(pof_burst).any():
        notes.warn(
            "Some probabilities are left empty: the model lacks a strength, or its integral did not converge."
        )
    pof, target = either(pof_burst, pof_leak), float(reliability.target(pipe))
    columns = {
        "year": years,
        "age": years + (np.nan if age is None else age),
        "depth_mm": depth,
        "depth_std_mm": std,
        "depth_pct": depth / pipe.wall_mm * 100,
        "burst_pressure_mpa": burst,
        "safe_pressure_mpa": safe,
        "pof_burst": pof_burst,
        "pof_leak": pof_leak,
        "pof": pof,
        "status": labels(
            Status.names(), pressure_status(burst, safe, methods.too_deep(defects), pipe.maop_mpa)
        ),
    }
    notes.warn(
        "This is a model of one typical defect, not an inspection: the deepest on the line will be deeper."
    )
    defaults = method_defaults(methods, resolved.origins) + ["reliability model jip"] * (
        "reliability_model" not in settings.given
    )
    notes.assume_defaults(defaults)
    summary = {
        "model": model,
        "maop_mpa": float(pipe.maop_mpa),
        "target_pof": target,
        "first_year_below_maop": next(iter(years[safe < pipe.maop_mpa].tolist()), None),
        "first_year_above_target": next(iter(years[pof > target].tolist()), None),
        "assumptions": notes.assumptions,
        "warnings": notes.warnings,
    }
    return Outlook(table_of(columns), summary, units)
