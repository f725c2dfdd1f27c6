"""The report's pictures."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from pipeassess.model.arrays import to_numpy
from pipeassess.model.results import Assessment
from pipeassess.writers.common.templates import template_data
from pipeassess.writers.page.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    inline_svg,
    points_by_status,
    steps_along,
    unity_plot,
)

_LEAST_PROBABILITY = 1e-12
_CURVE_COLOURS = (INK, BLUE, ORANGE, "#009E73", "#CC79A7", "#E69F00")
_DASHES = ("-", "--", ":", "-.")


class Plot(NamedTuple):
    name: str
    title: str
    caption: str
    svg: str


class _Plots:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment, self.units, self.drawing = assessment, assessment.units, assessment.drawing
        start = to_numpy(assessment.tables["joints"]["start_m"])
        last_length = np.nan_to_num(to_numpy(assessment.tables["joints"]["length_m"])[-1], nan=12.0)
        self.edges = np.append(start, start[-1] + max(last_length, 1)) / self.units.distance.size
        self.distance_label, self.pressure_label = (
            f"Distance [{self.units.distance.label}]",
            f"Pressure [{self.units.pressure.label}]",
        )

    def values(self, table: str, name: str) -> Any:
        column, unit = to_numpy(self.assessment.tables[table][name]), self.units.for_column(name)[1]
        return column / unit.size if unit else column

    def _along_line(self, axes: Axes) -> None:
        margin = (self.edges[-1] - self.edges[0]) / 100
        axes.set(xlabel=self.distance_label, xlim=(self.edges[0] - margin, self.edges[-1] + margin))

    def _against_maop(self, axes: Axes) -> None:
        axes.axhline(self.values("joints", "maop_mpa").max(), color=ORANGE, ls="--", lw=1.2, label="MAOP")
        self._pressure_axis(axes)

    def _pressure_axis(self, axes: Axes) -> None:
        top = max(axes.get_ylim()[1], self.values("joints", "maop_mpa").max()) * 1.08
        axes.set(ylabel=self.pressure_label, ylim=(-0.02 * top, top))

    @staticmethod
    def _probability_axis(axes: Axes, target: float | None) -> None:
        """The values are logarithms, which is much quicker to draw than a log axis."""
        if target:
            axes.axhline(np.log10(target), color=ORANGE, ls="--", lw=1.2, label="target")
        axes.set(ylabel="Annual probability", ylim=(-12.2, 0.3), yticks=range(-12, 1, 2))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"1e{power:.0f}" if power else "1"))

    def pressure(self, axes: Axes) -> None:
        steps_along(
            axes,
            self.edges,
            self.values("joints", "safe_pressure_mpa"),
            np.fmin,
            color=BLUE,
            lw=0.9,
            label="safe pressure",
        )
        steps_along(
            axes,
            self.edges,
            self.values("joints", "maop_mpa"),
            np.fmax,
            color=ORANGE,
            ls="--",
            lw=1.2,
            label="MAOP",
        )
        self._along_line(axes)
        self._pressure_axis(axes)

    def sizes(self, axes: Axes, wall_mm: float) -> None:
        axes.set_xscale("log")
        length, depth = self.values("features", "length_mm"), self.values("features", "depth_pct")
        here = (
            (np.round(to_numpy(self.assessment.tables["features"]["wall_mm"]), 1) == np.round(wall_mm, 1))
            & (length > 0)
            & (depth >= 0)
            & (depth <= 100)
        )
        points_by_status(axes, length[here], depth[here], self.drawing.status[here])
        curves = [curve for curve in self.drawing.curves if curve.wall_mm == wall_mm]
        for number, curve in enumerate(curves):
            style = {
                "color": _CURVE_COLOURS[number % 6],
                "ls": _DASHES[(number + number // 6) % 4],
                "lw": 1.2,
                "zorder": 10,
            }
            axes.plot(curve.length_mm / self.units.length.size, curve.depth_pct, label=curve.method, **style)  # type: ignore[arg-type]
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set(xlabel=f"Length [{self.units.length.label}]", ylabel="Depth [% of wall]", ylim=(0, 100))

    def unrolled(self, axes: Axes) -> None:
        points_by_status(
            axes,
            self.drawing.start_m / self.units.distance.size,
            self.drawing.centre_deg / 30,
            self.drawing.status,
        )
        axes.set(ylabel="Clock position", ylim=(12, 0))
        axes.set_yticks(range(0, 13, 3), ["12:00", "3:00", "6:00", "9:00", "12:00"])
        self._along_line(axes)

    def digs(self, axes: Axes) -> None:
        today = self.assessment.summary["line_safe_pressure_mpa"] / self.units.pressure.size
        after = np.append(today, self.values("dig_list", "line_safe_pressure_after_mpa"))
        steps_along(
            axes,
            np.arange(len(after) + 1.0),
            after,
            np.fmin,
            color=BLUE,
            lw=1.6,
            label="line's safe pressure",
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="Digs done, in order of rank", xlim=(0, len(after)))
        self._against_maop(axes)

    def probability(self, axes: Axes) -> None:
        for name, colour in (("detected", BLUE), ("undetected", GREY)):
            steps_along(
                axes,
                self.edges,
                _logs(self.values("joints", f"pof_{name}")),
                np.fmax,
                color=colour,
                lw=0.9,
                label=f"{name} features",
            )
        self._along_line(axes)
        self._probability_axis(axes, self.assessment.summary["probability"]["target"])

    def _by_year(self, axes: Axes, without: Any, repaired: Any) -> None:
        years = self.values("forecast", "year")
        axes.plot(years, without, "o-", color=INK, ms=3.5, label="no repairs")
        axes.plot(years, repaired, "s-", color=BLUE, ms=3.5, label="digs done when due")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_xlabel("Years after the run")

    def forecast(self, axes: Axes) -> None:
        self._by_year(
            axes,
            self.values("forecast", "safe_pressure_mpa"),
            self.values("forecast", "safe_pressure_with_repairs_mpa"),
        )
        self._against_maop(axes)

    def forecast_probability(self, axes: Axes) -> None:
        self._by_year(
            axes, _logs(self.values("forecast", "pof")), _logs(self.values("forecast", "pof_with_repairs"))
        )
        self._probability_axis(axes, None)

    def growth(self, axes: Axes) -> None:
        rows = np.nan_to_num(self.values("matches", "source_row"), nan=-1)
        feature = np.where(rows < 0, -1, np.searchsorted(self.values("features", "source_row"), rows))
        before, now = self.values("matches", "previous_depth_pct"), self.values("matches", "depth_pct")
        points_by_status(axes, before, now, np.append(self.drawing.status, -1)[feature])
        unity_plot(axes, 100)
        axes.set(xlabel="Depth in the previous run [% of wall]", ylabel="Depth now [% of wall]")

    def field(self, axes: Axes) -> None:
        reported, found = (
            self.values("field_digs", "reported_depth_pct"),
            self.values("field_digs", "field_depth_pct"),
        )
        unity_plot(axes, 100)
        if not np.isnan(reported).all():
            band = float(np.nanmedian(self.values("field_digs", "tolerance_pct")))
            axes.fill_between(
                [0, 100],
                [-band, 100 - band],
                [band, 100 + band],
                color=BLUE,
                alpha=0.12,
                lw=0,
                label="tolerance",
            )
        axes.plot(reported, found, "o", color=BLUE, ms=4, label="digs")
        axes.set(xlabel="Reported depth [% of wall]", ylabel="Field depth [% of wall]")


def _logs(probabilities: Any) -> Any:
    return np.log10(np.maximum(probabilities, _LEAST_PROBABILITY))


def draw_plots(assessment: Assessment) -> list[Plot]:
    """Those that there are data for."""
    plots, tables, drawing = _Plots(assessment), assessment.tables, assessment.drawing
    captions = template_data("captions.toml", assessment.settings.template)

    def plot(method: Callable[..., None], suffix: str = "", **arguments: float) -> Plot:
        title, caption = captions[method.__name__]
        name = method.__name__.replace("_", "-") + suffix
        title = title.replace("{wall}", assessment.units.length.show(arguments.get("wall_mm")))
        return Plot(name, title, caption, inline_svg(name, partial(method, **arguments)))

    walls = dict.fromkeys(curve.wall_mm for curve in drawing.curves)
    optional = {
        plots.unrolled: np.isfinite(drawing.centre_deg + drawing.start_m).any(),
        plots.digs: tables["dig_list"].num_rows,
        plots.probability: assessment.summary["probability"]["pof"],
        plots.forecast: "forecast" in tables,
        plots.forecast_probability: "forecast" in tables,
        plots.growth: "matches" in tables,
        plots.field: "field_digs" in tables,
    }
    return [
        plot(plots.pressure),
        *(plot(plots.sizes, f"-{number}", wall_mm=wall) for number, wall in enumerate(walls)),
        *(plot(method) for method, has_data in optional.items() if has_data),
    ]
