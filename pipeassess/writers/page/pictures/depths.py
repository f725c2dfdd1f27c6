"""Plots of depth: against length, the previous run and the field."""

import math

import numpy as np
import pyarrow.compute as pc
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from pipeassess.model.arrays import Floats, Ints, Mask, first_by, to_numpy
from pipeassess.model.results import Assessment
from pipeassess.writers.page.drawing import (
    BLUE,
    INK,
    ORANGE,
    OWN_LEGEND,
    points_by_status,
    unity_plot,
)
from pipeassess.writers.page.pictures.scales import column, leading_features

_CURVE_COLOURS = (INK, BLUE, ORANGE, "#009E73", "#CC79A7", "#E69F00")
_DASHES = ("-", "--", ":", "-.")
_DIGS_NAMED = 5
_LEGEND_ROW = 0.04  # of the figure's height


def sizes(axes: Axes, assessment: Assessment, wall_mm: float) -> None:
    axes.set_xscale("log")
    drawing = assessment.drawing
    length, depth = (column(assessment, "features", name) for name in ("length_mm", "depth_pct"))
    wall = np.round(to_numpy(assessment.tables["features"]["wall_mm"]), 1)
    here = (wall == np.round(wall_mm, 1)) & (length > 0) & (depth >= 0) & (depth <= 100)
    points_by_status(
        axes, length[here], depth[here], drawing.status[here], leading_features(assessment)[here]
    )
    _name_first_digs(axes, drawing.dig_worst, here, length, depth)
    _acceptance_curves(axes, assessment, wall_mm)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set(xlabel=f"Length [{assessment.units.length.label}]", ylabel="Depth [% of wall]", ylim=(0, 100))


def _name_first_digs(axes: Axes, dig_worst: Ints, here: Mask, length: Floats, depth: Floats) -> None:
    for rank, row in enumerate(dig_worst[:_DIGS_NAMED], 1):
        if here[row]:
            place = (length[row], depth[row])
            axes.annotate(str(rank), place, (5, 3), textcoords="offset points", weight="bold", zorder=40)


def _acceptance_curves(axes: Axes, assessment: Assessment, wall_mm: float) -> None:
    """Today's for every method; those of later years only for the first that governs."""
    drawing, methods = assessment.drawing, assessment.summary["methods"]
    others = {method["name"] for method in methods} - {next(one["name"] for one in methods if one["governs"])}
    further = [curve for curve in drawing.further_curves if curve.method not in others]
    lines = []
    for number, curve in enumerate(one for one in (*drawing.curves, *further) if one.wall_mm == wall_mm):
        lines += axes.plot(
            curve.length_mm / assessment.units.length.size,
            curve.depth_pct,
            label=f"{curve.method} {curve.basis}".strip(),
            color=_CURVE_COLOURS[number % 6],
            ls=_DASHES[(number + number // 6) % 4],
            lw=1.2,
            zorder=35,
            gid=OWN_LEGEND,
        )
    # The legend goes under the plot, since the deepest features lie where it would otherwise be.
    columns, box = max(len(lines) // 3, 3), axes.get_position()
    room = _LEGEND_ROW * math.ceil(len(lines) / columns) + _LEGEND_ROW / 2
    axes.set_position((box.x0, box.y0 + room, box.width, box.height - room))
    axes.figure.legend(handles=lines, loc="lower center", ncols=columns, borderaxespad=0.1)


def matched_depths(assessment: Assessment) -> tuple[Ints, Floats, Floats]:
    """Features, with depths then and now. Where pits merged or split, the deepest stands for each side."""
    matches = assessment.tables["matches"]
    pairs = matches.filter(
        pc.and_(matches["source_row"].is_valid(), matches["previous_source_row"].is_valid())
    )
    new, old, before, now = (
        to_numpy(pairs[name])
        for name in ("source_row", "previous_source_row", "previous_depth_pct", "depth_pct")
    )
    kept = first_by(new, -before)
    kept = kept[first_by(old[kept], -now[kept])]
    return np.searchsorted(column(assessment, "features", "source_row"), new[kept]), before[kept], now[kept]


def growth(axes: Axes, assessment: Assessment) -> None:
    rows, before, now = matched_depths(assessment)
    points_by_status(axes, before, now, assessment.drawing.status[rows], leading_features(assessment)[rows])
    unity_plot(axes, 100)
    axes.set(xlabel="Depth in the previous run [% of wall]", ylabel="Depth now [% of wall]")


def field(axes: Axes, assessment: Assessment) -> None:
    reported, found = (
        column(assessment, "field_digs", f"{name}_depth_pct") for name in ("reported", "field")
    )
    unity_plot(axes, 100)
    if not np.isnan(reported).all():
        band = float(np.nanmedian(column(assessment, "field_digs", "tolerance_pct")))
        low, high = [-band, 100 - band], [band, 100 + band]
        axes.fill_between([0, 100], low, high, color=BLUE, alpha=0.12, lw=0, label="tolerance")
    axes.plot(reported, found, "o", color=BLUE, ms=4, label="digs")
    axes.set(xlabel="Reported depth [% of wall]", ylabel="Field depth [% of wall]")
