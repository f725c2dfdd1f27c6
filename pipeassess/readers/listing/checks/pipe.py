"""Pipe data that the file gives, but that the assessment could not use."""

from collections.abc import Iterator

import numpy as np

from pipeassess.model.arrays import Floats, distinct, or_else, to_numpy
from pipeassess.model.checks import Check
from pipeassess.model.quantities.grades import GRADES
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few
from pipeassess.readers.columns.cells.pipe import design_factor_in, grade_in, walls_named_mm
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.columns.words.vocabulary import UNITS, fields_of
from pipeassess.readers.listing.checks.sheets import unread_sheet
from pipeassess.readers.listing.checks.unused_column import ROUNDING, numbers_in
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import WEAKER_IF_LARGER, Rows
from pipeassess.readers.listing.sheets.sheet import NUMBER_OF_PIPE_FIELD, Sheet

_SETTINGS_OF = {"smys": ("smys", "grade"), "smts": ("smts", "grade"), "grade": ("smys", "grade")}
UNDER_SECTIONS = "under [[sections]] in pipeline.toml"


def _is_given(field: str, settings: Settings) -> bool:
    return bool(settings.given.keys() & set(_SETTINGS_OF.get(field, (field,))))


def _is_worse(name: str, values: Floats, used: Floats | float) -> bool:
    sign = 1 if name in WEAKER_IF_LARGER else -1
    return bool((sign * (values / used - 1) > ROUNDING).any())


def check_unusable_columns(sheet: Sheet, line: dict[str, float], settings: Settings) -> Iterator[Check]:
    for field, cells in sheet.unusable.items():
        column, name = sheet.layout.columns[field], NUMBER_OF_PIPE_FIELD[field]
        filled = to_numpy(cells.is_valid()) & ~matches(cells, r"^0([.,]0*)?$")
        if _is_given(field, settings) or not filled.any():
            continue
        units = fields_of("listing")[field].get("units")
        if units and not column.unit:
            used = or_else(sheet.rows[name], line.get(name, np.nan))
            if np.isnan(used).all() or _agrees_in_some_unit(name, numbers_in(cells), used, units[0]):
                continue
            fault, remedy = "has no unit", f'Read it with --column "{field}={column.header} [UNIT]"'
        else:
            texts = first_few(map(repr, distinct(cells.filter(filled))[0]), 3)
            fault, remedy = (
                f"gives {texts}, which cannot be read",
                f"Give that pipe's values {UNDER_SECTIONS}",
            )
        detail = f"Column '{column.header}'{sheet.place} {fault}, so another value stands in for it."
        yield Check("unused_columns", "failed", detail, f'{remedy}, or give --ignore "{column.header}".')


def _agrees_in_some_unit(name: str, values: Floats, used: Floats, dimension: str) -> bool:
    return any(
        (np.abs(values * factor / used - 1) < 0.005).any() and not _is_worse(name, values * factor, used)
        for factor in set(UNITS[dimension].values())
    )


def check_wall_changes(rows: Rows, wall_mm: float, settings: Settings) -> Iterator[Check]:
    """With no wall column, one wall serves for the whole line, so it must be the thinnest."""
    if rows.has("wall_mm") or np.isnan(wall_mm) or any(section.wall_mm for section in settings.sections):
        return
    others = np.flatnonzero(rows.classes >= Row.WELD)
    texts, codes = distinct(rows.text("type").take(others))
    changes = others[np.array(["wall_change" in tags_in(text) for text in texts], bool)[codes]]
    remarks = (rows.text(name).take(changes).to_pylist() for name in ("type", "description", "comment"))
    named = (walls_named_mm(" ".join(filter(None, cells))) for cells in zip(*remarks, strict=True))
    doubtful = [min(walls, default=0) < (1 - ROUNDING) * wall_mm for walls in named]
    if any(doubtful):
        yield Check(
            "wall_changes",
            "failed",
            f"The wall changes on row {first_few(rows.source_row[changes[doubtful]], 3)}, and may be thinner "
            f"than the {wall_mm:g} mm that is used throughout.",
            f"Give the walls {UNDER_SECTIONS}, or give --ignore wall_changes.",
        )


def check_section_sheets(
    layouts: list[Layout], rows: Rows, line: dict[str, float], settings: Settings
) -> Iterator[Check]:
    """Unread sheets that give pipe data by stretch or by joint, worse than any that is used."""
    for layout in layouts:
        worse = []
        for field, name in (NUMBER_OF_PIPE_FIELD | {"wall": "wall_mm"}).items():
            if layout.has(field) and (field == "wall" or not _is_given(field, settings)):
                values, weakest = _listed(layout, field), np.fmax if name in WEAKER_IF_LARGER else np.fmin
                used = weakest.reduce(rows[name]) if rows.has(name) else line.get(name, np.nan)
                by_stretch = layout.has("distance", "joint") or (len(layout.columns) > 1 and len(values) > 1)
                if by_stretch and _is_worse(name, values, used):
                    worse.append(f"'{layout.columns[field].header}'")
        if worse:
            fault = f"gives worse pipe data than was used, under {' and '.join(worse)}"
            yield unread_sheet(layout, fault, f"Give them {UNDER_SECTIONS}")


def _listed(layout: Layout, field: str) -> Floats:
    column = layout.columns[field]
    cells = layout.grid.load(layout.first_row, len(layout.headers), [column.index]).columns[column.index]
    if field == "grade":
        values = np.array([GRADES[grade][0] for grade in map(grade_in, distinct(cells)[0]) if grade], float)
    elif field == "design_factor":
        values = np.array(list(map(design_factor_in, distinct(cells)[0])), float)
    else:
        values = numbers_in(cells) * (column.factor or np.nan)
    return values[values > 0]
