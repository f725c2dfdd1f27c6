"""Plots of what digs, time and a lower pressure would change."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pipeassess.model.arrays import Floats
from pipeassess.model.results import Assessment
from pipeassess.writers.page.drawing import BLUE, INK, steps_along
from pipeassess.writers.page.pictures.scales import column, powers, pressure_axis, probability_axis, threshold


def _against_maop(axes: Axes, assessment: Assessment) -> None:
    threshold(axes, column(assessment, "joints", "maop_mpa").max(), "MAOP")
    pressure_axis(axes, assessment)


def digs(axes: Axes, assessment: Assessment) -> None:
    today = assessment.summary["line_safe_pressure_mpa"] / assessment.units.pressure.size
    after = np.append(today, column(assessment, "dig_list", "line_safe_pressure_after_mpa"))
    steps_along(
        axes, np.arange(len(after) + 1.0), after, np.fmin, color=BLUE, lw=1.6, label="line's safe pressure"
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="Digs done, in order of rank", xlim=(0, len(after)))
    _against_maop(axes, assessment)


def _by_year(axes: Axes, assessment: Assessment, without: Floats, repaired: Floats) -> None:
    years, first_day = (
        column(assessment, "forecast", "year"),
        assessment.tables["forecast"]["date"][0].as_py(),
    )
    axes.plot(years, without, "o-", color=INK, ms=3.5, label="no repairs")
    axes.plot(years, repaired, "s-", color=BLUE, ms=3.5, label="digs done when due")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel(f"Years after {first_day or 'the run'}")


def forecast(axes: Axes, assessment: Assessment) -> None:
    names = ("safe_pressure_mpa", "safe_pressure_with_repairs_mpa")
    _by_year(axes, assessment, *(column(assessment, "forecast", name) for name in names))
    _against_maop(axes, assessment)


def forecast_probability(axes: Axes, assessment: Assessment) -> None:
    names = ("pof_in_year", "pof_in_year_with_repairs")
    _by_year(axes, assessment, *(powers(column(assessment, "forecast", name)) for name in names))
    if curve := assessment.drawing.by_pressure:
        threshold(axes, np.log10(curve.target), "line's target")
    probability_axis(axes, "Probability in that year")


def by_pressure(axes: Axes, assessment: Assessment) -> None:
    curve, unit = assessment.drawing.by_pressure, assessment.units.pressure
    assert curve
    for values, meets_mpa, colour, label in (
        (curve.pof_in_year, curve.meets_target_mpa, INK, "no repairs"),
        (curve.pof_in_year_with_repairs, curve.meets_target_with_repairs_mpa, BLUE, "after the digs due now"),
    ):
        verdict = "off target" if np.isnan(meets_mpa) else f"on target to {unit.show(meets_mpa)}"
        axes.plot(curve.pressure_mpa / unit.size, powers(values), color=colour, label=f"{label} ({verdict})")
    threshold(axes, np.log10(curve.target), "line's target")
    axes.axvline(column(assessment, "joints", "maop_mpa").max(), color=INK, ls=":", lw=1.2, label="MAOP")
    axes.set_xlabel(f"Pressure [{unit.label}]")
    probability_axis(axes, "Probability in the year")
