"""What all the plots share: their frame, and ways to draw many points cheaply."""

import io
import re
from collections.abc import Callable
from threading import Lock
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import Status
from pipeassess.writers.common.templates import STATUS_COLOURS

INK, BLUE, ORANGE, GREY = "#1C2733", "#0072B2", "#D55E00", "#7A848E"
_MARKERS = ("X", "^", "s", "D", "o", "P")
_STYLE: Any = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "grid.color": "#E6E9EC",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "text.hinting": "none",
}
_FEW_POINTS, _MOST_VECTOR_POINTS = 30, 600
_MOST_STEPS = 1700
# Marks a line that its plot lists in a legend of its own.
OWN_LEGEND = "own-legend"
# Matplotlib's style is global.
_DRAWING = Lock()


def inline_svg(name: str, draw: Callable[[Axes], None], height_in: float) -> str:
    """Margins are fixed, since fitting them means drawing everything twice."""
    with _DRAWING, matplotlib.rc_context(_STYLE | {"svg.hashsalt": name}):
        figure = Figure(figsize=(9, height_in))
        axes = figure.add_axes((0.085, 0.5 / height_in, 0.895, 1 - 0.85 / height_in))
        draw(axes)
        axes.xaxis.set_label_coords(0.5, -0.3 / (height_in - 0.85))
        axes.yaxis.set_label_coords(-0.072, 0.5)
        handles = [one for one in axes.get_legend_handles_labels()[0] if one.get_gid() != OWN_LEGEND]
        if handles:
            axes.legend(
                handles=handles,
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=7,
                borderaxespad=0.2,
                columnspacing=1.2,
                handletextpad=0.4,
            )
        text = io.StringIO()
        figure.savefig(
            text, format="svg", dpi=150, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    svg = text.getvalue()
    return re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])


def _one_per_spot(x: Floats, y: Floats) -> Ints:
    """Points that would be drawn on top of another are left out."""
    across, up = (
        ((values - values.min()) / (np.ptp(values) or 1) * steps).astype(int)
        for values, steps in ((x, 699), (y, 199))
    )
    spots = np.full(700 * 200, -1)
    spots[across * 200 + up] = np.arange(len(x))
    return spots[spots >= 0]


def points(axes: Axes, x: Floats, y: Floats, marker: str, size: float, **style: Any) -> None:
    known = np.isfinite(x + y)
    x, y = x[known], y[known]
    if crowded := len(x) > _MOST_VECTOR_POINTS:
        apart = _one_per_spot(np.log(x) if axes.get_xscale() == "log" else x, y)
        x, y, size = x[apart], y[apart], size * 0.7
    if len(x):
        style.setdefault("mew", 0)
        axes.plot(x, y, marker, ms=size, rasterized=crowded, clip_on=False, **style)


def points_by_status(axes: Axes, x: Floats, y: Floats, status: Ints, leading: Mask) -> None:
    """Leading points are large and on top. The rest are small and pale, with the worse above the better."""
    for code, name in enumerate(Status.names()):
        here, marker, colour = (status == code) & np.isfinite(x + y), _MARKERS[code], STATUS_COLOURS[name]
        large, small = here & leading, here & ~leading
        urgent, few = code in (Status.IMMEDIATE, Status.REPAIR, Status.REVIEW), large.sum() <= _FEW_POINTS
        edged = {"mec": "white", "mew": 0.5, "zorder": 30 - code, "label": name}
        size = 8.5 if code == Status.IMMEDIATE else 7.5 if urgent and few else 5
        points(axes, x[large], y[large], marker, size, color=colour, **edged)
        pale = {"alpha": 0.7 if urgent else 0.45, "zorder": 9 - code, "label": None if large.any() else name}
        points(axes, x[small], y[small], marker, 4 if urgent else 3.2, color=colour, **pale)


def steps_along(
    axes: Axes, edges: Floats, values: Floats, worst: np.ufunc, most: int = _MOST_STEPS, **style: Any
) -> None:
    """A value for each joint. On a long line each step shows the worst of several, so that none is lost."""
    first = np.arange(0, len(values), len(values) // most + 1)
    kept = worst.reduceat(values, first)
    axes.plot(np.append(edges[first], edges[-1]), np.append(kept, kept[-1]), drawstyle="steps-post", **style)


def unity_plot(axes: Axes, top: float) -> None:
    axes.plot([0, top], [0, top], color=INK, lw=1, label="equal")
    axes.set(xlim=(0, top), ylim=(0, top))
