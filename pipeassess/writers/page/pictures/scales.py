"""An assessment's numbers in the user's units, and the axes that several plots share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pipeassess.model.arrays import Floats, Mask, to_numpy
from pipeassess.model.flags import Status
from pipeassess.model.results import Assessment
from pipeassess.writers.page.drawing import ORANGE

_LEAST_POWER = -12
_DEEP_PCT = 50


def column(assessment: Assessment, table: str, name: str) -> Any:
    values, unit = to_numpy(assessment.tables[table][name]), assessment.units.for_column(name)[1]
    return values / unit.size if unit else values


def powers(probabilities: Any) -> Floats:
    """Logarithms are much quicker to draw than a log axis."""
    return np.log10(np.maximum(probabilities, 10.0**_LEAST_POWER))


def leading_features(assessment: Assessment) -> Mask:
    """The worst of each dig, and the metal loss that is deep or held for review."""
    status, depth = assessment.drawing.status, column(assessment, "features", "depth_pct")
    leading = (depth > np.where(status == Status.REVIEW, 0, _DEEP_PCT)) & (status != Status.REPAIRED)
    leading[assessment.drawing.dig_worst] = True
    return leading


def threshold(axes: Axes, level: float, label: str) -> None:
    axes.axhline(level, color=ORANGE, ls="--", lw=1.2, label=label, zorder=12)


def pressure_axis(axes: Axes, assessment: Assessment) -> None:
    top = max(axes.get_ylim()[1], column(assessment, "joints", "maop_mpa").max()) * 1.08
    axes.set(ylabel=f"Pressure [{assessment.units.pressure.label}]", ylim=(-0.02 * top, top))


def probability_axis(axes: Axes, label: str) -> None:
    """From 1 down to the least that is drawn."""
    lowest = np.clip(np.floor(axes.dataLim.y0), _LEAST_POWER, -2)
    axes.set(ylabel=label, ylim=(lowest * 1.03, -lowest * 0.03))
    axes.yaxis.set_major_locator(MaxNLocator(7, integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"1e{power:.0f}" if power else "1"))
