"""Which plots a report has."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pipeassess.model.results import Assessment
from pipeassess.writers.common.templates import template_data
from pipeassess.writers.page.drawing import inline_svg
from pipeassess.writers.page.pictures import along_line, depths, outlook

_HEIGHTS_IN: dict[Callable[..., None], float] = {depths.sizes: 4.2, depths.growth: 3.4}


class Plot(NamedTuple):
    name: str
    title: str
    caption: str
    svg: str


def draw_plots(assessment: Assessment) -> list[Plot]:
    """Those that there are data for."""
    tables, drawing = assessment.tables, assessment.drawing
    captions = template_data("captions.toml", assessment.settings.template)

    def plot(draw: Callable[..., None], suffix: str = "", **arguments: float) -> Plot:
        title, caption = captions[draw.__name__]
        name = draw.__name__.replace("_", "-") + suffix
        title = title.replace("{wall}", assessment.units.length.show(arguments.get("wall_mm")))
        svg = inline_svg(name, partial(draw, assessment=assessment, **arguments), _HEIGHTS_IN.get(draw, 2.7))
        return Plot(name, title, caption, svg)

    walls = dict.fromkeys(curve.wall_mm for curve in drawing.curves)
    optional = {
        along_line.unrolled: np.isfinite(drawing.centre_deg + drawing.start_m).any(),
        outlook.digs: tables["dig_list"].num_rows,
        along_line.probability: assessment.summary["probability"]["pof"],
        outlook.by_pressure: drawing.by_pressure,
        outlook.forecast: "forecast" in tables,
        outlook.forecast_probability: "forecast" in tables,
        depths.growth: "matches" in tables,
        depths.field: "field_digs" in tables,
    }
    return [
        plot(along_line.pressure),
        *(plot(depths.sizes, f"-{number}", wall_mm=wall) for number, wall in enumerate(walls)),
        *(plot(draw) for draw, has_data in optional.items() if has_data),
    ]
