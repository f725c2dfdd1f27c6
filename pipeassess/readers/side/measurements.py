"""Side files of measured depths: profiles, digs and field samples."""

import re
from pathlib import Path

import numpy as np

from pipeassess.model.arrays import Floats, Mask, distinct
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import Depths, DigFindings, FieldDigs, Profiles
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import unit_key
from pipeassess.model.text import first_few
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.cells.depths import read_depths
from pipeassess.readers.columns.column import ABSOLUTE, Column, Layout
from pipeassess.readers.columns.comments import names_damage
from pipeassess.readers.columns.layout import find_layout
from pipeassess.readers.columns.sheets import DEPTH_FIELDS
from pipeassess.readers.columns.words.vocabulary import meanings
from pipeassess.readers.forms.files import open_grids

_DEPTH_COLUMNS = "depth with its unit (such as depth_mm or depth_pct), or remaining_wall_mm"


def best_layout(path: Path, table: str) -> Layout:
    layouts = sorted(
        (find_layout(grid, table) for grid in open_grids(path) if not grid.hidden),
        key=lambda one: -len(one.columns),
    )
    if not layouts:
        raise InputError(f"{path.name} has no visible sheets.")
    if len(layouts) > 1 and layouts[0].columns and layouts[0].columns.keys() == layouts[1].columns.keys():
        raise InputError(f"{path.name} has several sheets with the same columns. Put all rows on one sheet.")
    return layouts[0]


def open_body(layout: Layout, needs: dict[str, tuple[str, ...]]) -> tuple[Body, Mask]:
    """The rows of a side file, and which are not blank.

    `needs` maps a description to the fields that meet it.
    """
    if missing := [what for what, fields in needs.items() if not layout.has(*fields)]:
        raise InputError(f"{layout.grid.label} lacks these columns: {'; '.join(missing)}.")
    if layout.problems:
        raise InputError(re.sub(r" Choose with .*", " Rename one.", layout.problems[0]))
    body = Body(layout)
    everything = np.ones(len(body), bool)
    unreadable = np.logical_or.reduce(
        [body.numbers(n).unreadable for n, c in layout.columns.items() if c.unit] or [~everything]
    )
    used = ~body.empty_among(everything) & ~body.headers_among(unreadable)
    used[:1] &= not _starts_with_units(body)
    if not used.any():
        raise InputError(f"{layout.grid.label} has no rows below its header.")
    return body, used


def _starts_with_units(body: Body) -> bool:
    """Whether the first row only repeats the units that the headers state."""
    return len(body) > 0 and all(
        unit_key((body.text(name)[0].as_py() or "").strip("[]")) in ("", unit_key(column.unit or ""))
        for name, column in body.layout.columns.items()
    )


def require(body: Body, name: str, valid: Mask, used: Mask, wanted: str) -> None:
    if (wrong := used & ~valid).any():
        row = int(np.argmax(wrong))
        raise InputError(f"{body.where(name, row)}: '{body.raw(name)[row].as_py() or ''}' is not {wanted}.")


def _depth_field(body: Body) -> str:
    return next(filter(body.layout.has, ("depth_absolute", "remaining_wall", "depth")))


def _depths(body: Body, used: Mask) -> Depths:
    name = _depth_field(body)
    values = read_depths(body, used, None, Notes())[0] if name == "depth" else body.quantity(name)
    require(
        body, name, (values >= 0) & (body.numbers(name).bound == 0), used, "a measurement of zero or more"
    )
    return _as_depths(name, values[used])


def _as_depths(name: str, values: Floats) -> Depths:
    return Depths(*(values if name == field else np.full(len(values), np.nan) for field in DEPTH_FIELDS))


def _ids(body: Body, used: Mask) -> list[str]:
    require(body, "feature_id", body.filled("feature_id"), used, "a feature ID")
    return body.text("feature_id").filter(used).to_pylist()


def read_digs(path: Path, notes: Notes) -> FieldDigs:
    """A row with a blank depth is a dig that is not yet measured."""
    needs = {"feature_id": ("feature_id",), _DEPTH_COLUMNS: DEPTH_FIELDS}
    body, used = open_body(best_layout(path, "measured"), needs)
    measured = used & body.filled(_depth_field(body))
    if not measured.any():
        raise InputError(f"{body.label} has no field depth in any row.")
    if (blank := used & ~measured).any():
        notes.warn(
            f"{body.label} has no field depth on row {first_few(body.rows[blank])}, which is left out."
        )
    return FieldDigs(_ids(body, measured), _depths(body, measured), _findings(body, measured, notes))


def _findings(body: Body, measured: Mask, notes: Notes) -> DigFindings:
    lengths, comments = _lengths(body, notes), body.text("comment")
    damage = names_damage(comments)
    kept = measured | damage | (lengths > 0)
    comments = comments.filter(kept)
    return DigFindings(
        _ids(body, kept), lengths[kept], comments, damage[kept], names_damage(comments, "dent")
    )


def _lengths(body: Body, notes: Notes) -> Floats:
    if body.lacks_unit("length"):
        notes.warn(f"{body.label} gives its lengths no unit, so they are not used. Write field_length_mm.")
        return np.full(len(body), np.nan)
    if (unreadable := body.numbers("length").unreadable).any():
        notes.warn(f"{body.label} has an unreadable length on row {first_few(body.rows[unreadable])}.")
    return body.quantity("length")


def read_field_depths(path: Path) -> Depths:
    return _depths(*open_body(best_layout(path, "measured"), {_DEPTH_COLUMNS: DEPTH_FIELDS}))


def read_profiles(path: Path, named: bool = True) -> Profiles:
    """Profiles by feature; a file of one profile may leave out the IDs unless `named`."""
    layout = best_layout(path, "measured")
    reading_columns = _grid_columns(layout)
    needs = {
        "position with its unit (such as position_mm)": ("position",),
        _DEPTH_COLUMNS: DEPTH_FIELDS,
    }
    body, used = open_body(layout, needs | ({"feature_id": ("feature_id",)} if named else {}))
    position = body.quantity("position")
    require(body, "position", ~np.isnan(position), used, "a position")
    if layout.has("feature_id"):
        require(body, "feature_id", body.filled("feature_id"), used, "a feature ID")
    names, profile = distinct(body.text("feature_id").filter(used))
    depths = _deepest_of_grid(body, used, reading_columns) if reading_columns else _depths(body, used)
    order = np.lexsort((position[used], profile))
    ordered = Depths(depths.ratio[order], depths.depth_mm[order], depths.remaining_mm[order])
    return Profiles(names, profile[order], position[used][order], ordered)


def _grid_columns(layout: Layout) -> list[str]:
    """A grid has numbered reading columns, such as depth_1_mm and depth_2_mm. They join the layout."""
    readings: list[Column] = []
    for index, header in enumerate(layout.headers):
        found = meanings("measured", re.sub(r"\d+([.:]\d+)?", " ", header).strip(" _"))
        if (
            found
            and found[0].field in ("depth", "remaining_wall")
            and found[0].unit
            and re.search(r"\d", header)
        ):
            dimension = "percent" if "%" in found[0].unit or found[0].unit in ("pct", "percent") else "length"
            readings.append(Column(index, header, found[0].field, found[0].unit, dimension))
    if not readings:
        return []
    if len({(column.field, column.dimension) for column in readings}) > 1:
        raise InputError(
            f"{layout.grid.label}: the columns of a grid must all be depths or all remaining walls, "
            "in one unit."
        )
    first = readings[0]
    name = first.field + (ABSOLUTE if (first.field, first.dimension) == ("depth", "length") else "")
    names = [name, *(f"{name}:{column.index}" for column in readings[1:])]
    layout.columns = {key: column for key, column in layout.columns.items() if key not in DEPTH_FIELDS}
    layout.columns |= dict(zip(names, readings, strict=True))
    layout.problems.clear()
    return names


def _deepest_of_grid(body: Body, used: Mask, names: list[str]) -> Depths:
    columns = [body.quantity(name) for name in names]
    for name, values in zip(names, columns, strict=True):
        require(
            body, name, ~body.numbers(name).unreadable & ~(values < 0), used, "a measurement of zero or more"
        )
    deepest = (np.fmin if names[0] == "remaining_wall" else np.fmax).reduce(columns)
    require(body, names[0], ~np.isnan(deepest), used, "a reading, and the row has no other")
    return _as_depths(names[0], deepest[used])
