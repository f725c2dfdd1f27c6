"""Plots against distance."""

import numpy as np
from matplotlib.axes import Axes

from pipeassess.model.arrays import Floats
from pipeassess.model.results import Assessment
from pipeassess.writers.page.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    points,
    points_by_status,
    steps_along,
)
from pipeassess.writers.page.pictures.scales import (
    column,
    leading_features,
    powers,
    pressure_axis,
    probability_axis,
    threshold,
)

# Few enough steps that a line does not fill in.
_COARSE_STEPS = 120
_DECADES_BELOW_TARGET = 4


def _joint_edges(axes: Axes, assessment: Assessment) -> Floats:
    """Also sets the distance axis."""
    unit, start = assessment.units.distance, column(assessment, "joints", "start_m")
    last_length = np.nan_to_num(column(assessment, "joints", "length_m")[-1], nan=12 / unit.size)
    edges = np.append(start, start[-1] + max(last_length, 1))
    margin = (edges[-1] - edges[0]) / 100
    axes.set(xlabel=f"Distance [{unit.label}]", xlim=(edges[0] - margin, edges[-1] + margin))
    return edges


def pressure(axes: Axes, assessment: Assessment) -> None:
    edges = _joint_edges(axes, assessment)
    safe, maop = (column(assessment, "joints", name) for name in ("safe_pressure_mpa", "maop_mpa"))
    steps_along(axes, edges, safe, np.fmin, 2 * _COARSE_STEPS, color=BLUE, lw=0.9, label="safe pressure")
    steps_along(axes, edges, maop, np.fmax, color=ORANGE, ls="--", lw=1.2, label="MAOP")
    low = safe < maop
    points(axes, edges[:-1][low], safe[low], "v", 5, color=INK, label="joint below MAOP")
    pressure_axis(axes, assessment)


def unrolled(axes: Axes, assessment: Assessment) -> None:
    drawing = assessment.drawing
    _joint_edges(axes, assessment)
    along = drawing.start_m / assessment.units.distance.size
    points_by_status(axes, along, drawing.centre_deg / 30, drawing.status, leading_features(assessment))
    axes.set(ylabel="Clock position", ylim=(12, 0))
    axes.set_yticks(range(0, 13, 3), ["12:00", "3:00", "6:00", "9:00", "12:00"])


def probability(axes: Axes, assessment: Assessment) -> None:
    edges, target = _joint_edges(axes, assessment), np.log10(assessment.summary["probability"]["target"])
    floor, at = target - _DECADES_BELOW_TARGET, edges[:-1]
    detected = powers(column(assessment, "joints", "pof_detected"))
    above, below = detected > target, (detected <= target) & (detected >= floor)
    points(axes, at[above], detected[above], "o", 4, color=INK, label="joint above the target", zorder=5)
    points(axes, at[below], detected[below], "o", 3, color=BLUE, alpha=0.45, label="joint below it")
    missed = np.maximum(powers(column(assessment, "joints", "pof_undetected")), floor)
    steps_along(axes, edges, missed, np.fmax, _COARSE_STEPS, color=GREY, lw=1, label="undetected defects")
    threshold(axes, target, "target")
    probability_axis(axes, "Probability")
