"""Finding the header row, and with it the layout of a table."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.text import squash
from pipeassess.readers.columns.assignment import assign_by_cells, assign_by_headers, settle_weld_distance
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.damage_columns import assign_damage_columns
from pipeassess.readers.columns.words.vocabulary import (
    UNITS,
    WORDS,
    fields_of,
    is_unit,
    meanings,
)
from pipeassess.readers.forms.grid import Grid

# Where a bare column's unit is certain: all of these siblings that have a unit agree on it.
_SIBLINGS = {
    "weld_distance": ("distance",),
    "weld_offset": ("distance", "joint_length"),
    "joint_length": ("distance", "weld_offset"),
    "length": ("width",),
    "width": ("length",),
    "wall": ("length", "width", "remaining_wall"),
    "remaining_wall": ("wall",),
}
# A shorter row of 1, 2, 3 could be a feature.
_LEAST_NUMBERED = 6


def find_layout(
    grid: Grid, table: str, chosen: Mapping[str, str] | None = None, ignore: Iterable[str] = ()
) -> Layout:
    """The best reading of the grid's head. `chosen` maps fields to the user's own headers."""
    chosen, ignored = chosen or {}, {squash(name) for name in ignore}
    for name in chosen:
        if name not in fields_of(table):
            known = ", ".join(fields_of(table))
            raise InputError(
                f"--column: '{name}' is not a field.{did_you_mean(name, fields_of(table))} Fields: {known}."
            )
    best, best_score = Layout(grid, table, 0, 0, []), (0, False, 0, 0)
    for row, cells in enumerate(grid.head):
        if not _is_wordy(cells):
            continue
        below, third = (*grid.head[row + 1 : row + 3], [], [])[:2]
        options = [(row + 1, cells)]
        if _is_wordy(below) and not any(re.match(r"[-+]?[.,]?\d", cell) for cell in below):
            options.append((row + 2, _joined(table, cells, below)))
            if _is_wordy(third) and all(map(is_unit, third)) and not all(map(is_unit, below)):
                options.append((row + 3, _joined(table, _joined(table, cells, below), third)))
        for first_row, headers in options:
            layout = Layout(grid, table, row, first_row, [" ".join(header.split()) for header in headers])
            assign_by_headers(layout, chosen, ignored)
            with_unit = sum(column.unit is not None for column in layout.columns.values())
            has_unit_row = first_row > row + 1 and all(map(is_unit, grid.head[first_row - 1]))
            score = (len(layout.columns), has_unit_row, with_unit, sum(map(bool, cells)))
            if score > best_score:
                best, best_score = layout, score
    best.first_row += any(map(_numbers_the_columns, grid.head[best.first_row :][:1]))
    if table == "listing":
        settle_weld_distance(best)
        assign_by_cells(best, chosen, ignored)
        if best.has("distance") and chosen.get("at_damage") != "":
            assign_damage_columns(best, ignored)
    borrow_units(best)
    return best


def _is_wordy(cells: list[str]) -> bool:
    return any(re.search(r"[^\W\d]|%", cell) for cell in cells)


def _numbers_the_columns(cells: list[str]) -> bool:
    """Printed reports have a row of 1, 2, 3 and so on under the header."""
    numbers = [cell.strip("()") for cell in cells if cell]
    return len(numbers) >= _LEAST_NUMBERED and numbers == [str(n + 1) for n in range(len(numbers))]


def _joined(table: str, top: list[str], bottom: list[str]) -> list[str]:
    """Two header rows as one: the lower holds units, or the rest of the names."""
    width = max(len(top), len(bottom))
    joined = []
    for upper, lower in zip(
        top + [""] * (width - len(top)), bottom + [""] * (width - len(bottom)), strict=True
    ):
        if squash(upper) in WORDS["group_headers"] and meanings(table, lower):
            upper = ""
        whole, bracketed = f"{upper} {lower}".strip(), f"{upper} [{lower.strip('[]()')}]"
        joined.append(bracketed if upper and lower and not meanings(table, whole) else whole)
    return joined


def borrow_units(layout: Layout) -> None:
    stated = {name: column for name, column in layout.columns.items() if column.unit}
    for name, siblings in _SIBLINGS.items():
        column = layout.columns.get(name)
        donors = [stated[one] for one in siblings if one in stated and stated[one].dimension != "angle"]
        if not column or column.unit or column.partial or len({donor.factor for donor in donors}) != 1:
            continue
        donor = donors[0]
        # Nobody gives a joint's length in km, or a wall in metres.
        if name == "weld_distance" or donor.factor in (1.0, UNITS["length"]["in"], UNITS["distance"]["ft"]):
            layout.columns[name] = replace(column, unit=donor.unit, dimension=donor.dimension)
            layout.notes.assume(
                f"Column '{column.header}' has no unit and takes {donor.unit} from '{donor.header}'."
            )
