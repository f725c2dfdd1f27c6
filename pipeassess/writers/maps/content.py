"""What both maps show, and what their reader must be told."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, table_of, to_numpy
from pipeassess.model.drawing import Coordinates
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import Assessment
from pipeassess.model.text import count_of, first_few, printable
from pipeassess.writers.common.answers import title_of
from pipeassess.writers.common.columns import cell_text, heading, in_units
from pipeassess.writers.maps.route import DECIMALS, Route, find_route, on_earth

ROUTE_COLOUR = "#1C3A57"
# The geometry holds the place, and the engineer's own columns are empty.
_LEFT_OUT = ("latitude", "longitude", "decision", "by", "date", "expires", "decisions_version")
_SHOWN = (
    "status", "reason", "rule", "due_date", "respond_by", "joint", "weld_offset_m", "start_m", "end_m",
    "distance_m", "marker", "marker_offset_m", "worst_feature_id", "worst_joint", "worst_weld_offset_m",
    "clock", "depth_pct", "length_mm", "safe_pressure_mpa", "deepest_pct", "position", "interpolated_over_m",
)  # fmt: skip


class Pin(NamedTuple):
    name: str
    point: list[float] | None  # longitude and latitude
    values: dict[str, Any]  # named as in the CSV files
    facts: list[str]  # the few that a crew reads


@dataclass(frozen=True)
class Map:
    title: str
    route: list[list[list[float]]]
    layers: dict[str, list[Pin]]


def plan_map(assessment: Assessment, coordinates: Coordinates) -> tuple[Map | None, list[str]]:
    """The map, if the listing can give one, and the warnings that go with it."""
    route, refused_m = find_route(coordinates.points)
    if not len(route):
        impossible = assessment.summary["data_quality"].get("impossible_coordinates", 0)
        return None, [_why_no_map(coordinates, len(refused_m) + impossible)]
    tables, units = assessment.tables, assessment.units
    digs, review, markers = tables["dig_list"], tables["review"], coordinates.markers
    worst_m = to_numpy(tables["features"]["distance_m"])[assessment.drawing.dig_worst]
    review_names = [f"Review {name}" if name else "Review item" for name in review["feature_id"].to_pylist()]
    layers = {
        "dig": _pins([f"Dig {rank}" for rank in digs["rank"].to_pylist()], digs, worst_m, route, units),
        "review": _pins(review_names, review, to_numpy(review["distance_m"]), route, units),
    }
    warnings = _doubts(route, refused_m, [*layers["dig"], *layers["review"]], units)
    names = [name or "Marker" for name in markers["name"].to_pylist()]
    marked = _pins(names, markers.drop_columns("name"), to_numpy(markers["distance_m"]), route, units)
    layers["marker"] = [pin for pin in marked if pin.point]
    return Map(printable(title_of(assessment)), route.lines(), layers), warnings


def _pins(names: list[str], table: pa.Table, at_m: Floats, route: Route, units: UnitSystem) -> list[Pin]:
    latitude, longitude, between_m = route.places(at_m)
    # A row with no distance is on no route, but may state where it is.
    own = to_numpy(table["latitude"]), to_numpy(table["longitude"])
    loose = np.isnan(at_m) & on_earth(*own)
    points = np.where(loose, own[::-1], (longitude, latitude)).T.round(DECIMALS)
    position = np.select([np.isnan(points[:, 0]), np.isnan(between_m)], ["unknown", "listed"], "interpolated")
    table = table_of(
        {name: table[name] for name in table.column_names if name not in _LEFT_OUT}
        | {"position": pa.array(position.tolist(), pa.string()), "interpolated_over_m": between_m}
    )
    headings = {name: heading(name, units) for name in _SHOWN if name in table.column_names}
    return [
        Pin(
            printable(name),
            None if shown["position"] == "unknown" else point,
            {key: _plain(value) for key, value in values.items()},
            [
                f"{headings[key]}: {text}"
                for key, value in shown.items()
                if (text := cell_text(key, value, units))
            ],
        )
        for name, point, values, shown in zip(
            names,
            points.tolist(),
            in_units(table, units, rounded=True).to_pylist(),
            table.select(list(headings)).to_pylist(),
            strict=True,
        )
    ]


def _plain(value: Any) -> Any:
    return value if value is None or isinstance(value, int | float) else printable(value)


def _why_no_map(coordinates: Coordinates, refused: int) -> str:
    if refused:
        return (
            "No map was written: the listed coordinates are not a latitude and a longitude in degrees. "
            "Check that the two columns are not swapped, and are not a grid's."
        )
    if coordinates.has_grid:
        return (
            "No map was written: the listing has eastings and northings, whose grid is not known, but no "
            "latitude and longitude. Convert them to WGS 84 degrees and add them to the listing."
        )
    return (
        "No map was written: the listing gives no usable latitude and longitude. "
        "Ask the vendor for them, or name their columns with --column."
    )


def _doubts(route: Route, refused_m: Floats, pins: list[Pin], units: UnitSystem) -> list[str]:
    def where(distances_m: Floats) -> str:
        return first_few(map(units.distance.show, distances_m), 3)

    warnings = []
    if len(refused_m):
        warnings.append(
            "Map: ignored coordinates that are impossible or far off the route at "
            f"{count_of(len(refused_m), 'point')} ({where(refused_m)}). Check them in the listing."
        )
    if len(jumps_m := route.distance_m[:-1][route.jumps()]):
        warnings.append(
            f"Map: the coordinates move farther than the odometer after {where(jumps_m)}, so the route is "
            "broken there. Check them, and the unit of distance, before a crew uses the map."
        )
    if len(stalls_m := route.stalls_m()):
        warnings.append(
            f"Map: the coordinates stand still while the odometer runs on after {where(stalls_m)}, so pins "
            "there are misplaced. Ask the vendor for coordinates in full."
        )
    if unplaced := [pin.name for pin in pins if pin.point is None]:
        warnings.append(
            f"Map: no place for {count_of(len(unplaced), 'item')} ({first_few(unplaced, 3)}), for want of "
            "coordinates on both sides. Find them by weld and marker, from the dig and review lists."
        )
    return warnings
