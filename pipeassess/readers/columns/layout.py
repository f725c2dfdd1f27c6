"""Finding the header row, and the meaning and unit of each column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.notes import Notes
from pipeassess.model.text import squash
from pipeassess.readers.columns.vocabulary import (
    UNITS,
    Meaning,
    dimension_of,
    fields_of,
    is_unit,
    meanings,
    readings,
)
from pipeassess.readers.forms.grid import Grid

# A depth may be listed twice, as a share and as a length; the second takes this suffix.
ABSOLUTE = "_absolute"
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
_meanings = lru_cache(4096)(meanings)


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    field: str
    unit: str | None
    dimension: str | None
    partial: bool = False
    rank: int = 0

    @property
    def factor(self) -> float | None:
        return UNITS[self.dimension][self.unit] if self.dimension and self.unit else None

    @property
    def is_coarse(self) -> bool:
        """A size in feet or metres, which is seldom a feature's."""
        return self.dimension == "length" and (self.factor or 0) > 100


@dataclass
class Layout:
    grid: Grid
    table: str
    header_row: int
    first_row: int
    headers: list[str]
    columns: dict[str, Column] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)

    def has(self, *names: str) -> bool:
        return any(name in self.columns for name in names)

    def unused_headers(self) -> list[str]:
        used = {column.index for column in self.columns.values()}
        return [header for index, header in enumerate(self.headers) if header and index not in used]


def find_layout(grid: Grid, table: str, chosen: Mapping[str, str] | None = None) -> Layout:
    """The best reading of the grid's head. `chosen` maps fields to the user's own headers."""
    chosen = chosen or {}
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
        below = grid.head[row + 1] if row + 1 < len(grid.head) else []
        options = [(row + 1, cells)]
        if _is_wordy(below) and not any(re.match(r"[-+]?[.,]?\d", cell) for cell in below):
            options.append((row + 2, _joined(table, cells, below)))
        for first_row, headers in options:
            layout = Layout(grid, table, row, first_row, [" ".join(header.split()) for header in headers])
            _assign(layout, chosen)
            with_unit = sum(column.unit is not None for column in layout.columns.values())
            has_unit_row = first_row == row + 2 and all(map(is_unit, below))
            score = (len(layout.columns), has_unit_row, with_unit, sum(map(bool, cells)))
            if score > best_score:
                best, best_score = layout, score
    _borrow_units(best)
    return best


def _is_wordy(cells: list[str]) -> bool:
    return any(re.search(r"[^\W\d]|%", cell) for cell in cells)


def _joined(table: str, top: list[str], bottom: list[str]) -> list[str]:
    """Two header rows as one: the lower holds units, or the rest of the names."""
    width = max(len(top), len(bottom))
    joined = []
    for upper, lower in zip(
        top + [""] * (width - len(top)), bottom + [""] * (width - len(bottom)), strict=True
    ):
        whole, bracketed = f"{upper} {lower}".strip(), f"{upper} [{lower.strip('[]()')}]"
        joined.append(bracketed if upper and lower and not _meanings(table, whole) else whole)
    return joined


def _column(layout: Layout, index: int, meaning: Meaning) -> tuple[str, Column]:
    dimension = dimension_of(layout.table, meaning.field, meaning.unit)
    units = fields_of(layout.table)[meaning.field].get("units", [])
    key = meaning.field + (ABSOLUTE if dimension == "length" and "percent" in units else "")
    unit = meaning.unit if dimension else None
    return key, Column(
        index, layout.headers[index], meaning.field, unit, dimension, meaning.partial, meaning.rank
    )


def _assign(layout: Layout, chosen: Mapping[str, str]) -> None:
    for name, wanted in chosen.items():
        if wanted.strip():
            _assign_chosen(layout, name, wanted)
    candidates: dict[str, list[Column]] = {}
    for index, header in enumerate(layout.headers):
        for meaning in _meanings(layout.table, header):
            if meaning.field not in chosen:
                key, column = _column(layout, index, meaning)
                # A depth in metres is that of the soil or water above the pipe.
                if not (column.field == "depth" and column.is_coarse):
                    candidates.setdefault(key, []).append(column)
    order = list(fields_of(layout.table))
    for key in sorted(candidates, key=lambda key: order.index(key.removesuffix(ABSOLUTE))):
        used = {column.index for column in layout.columns.values()}
        free = [column for column in candidates[key] if column.index not in used]
        if free:
            _choose(layout, key, sorted(free, key=lambda c: (c.partial, c.unit is None, c.is_coarse, c.rank)))


def _choose(layout: Layout, key: str, ranked: list[Column]) -> None:
    first, *others = ranked
    layout.columns[key] = first
    remedy = f'--column "{first.field}=HEADER"'
    tied = [c for c in others if (c.partial, c.rank, c.unit) == (first.partial, first.rank, first.unit)]
    rivals = [c for c in others if len(_meanings(layout.table, c.header)) == 1]
    if tied and first.field not in ("comment", "erf", "description", "marker", "elevation"):
        names = " and ".join(f"'{column.header}' (#{column.index + 1})" for column in [first, *tied])
        layout.problems.append(
            f"{layout.grid.label}: {names} could each be the {first.field}. Choose with {remedy}."
        )
    elif rivals:
        names = ", ".join(f"'{column.header}'" for column in rivals)
        layout.notes.assume(
            f"Column '{first.header}' is the {first.field}, not {names}; {remedy} changes that."
        )
    elif first.partial:
        layout.notes.assume(f"Column '{first.header}' is read as the {first.field}.")


def _assign_chosen(layout: Layout, name: str, wanted: str) -> None:
    """`wanted` is a header or `#5`, and may add a unit in brackets."""

    def unit_in(text: str) -> str | None:
        return next((r.unit for r in readings(text) if dimension_of(layout.table, name, r.unit)), None)

    def bare(text: str) -> str:
        return next(
            (r.name for r in readings(text) if dimension_of(layout.table, name, r.unit)), squash(text)
        )

    position = re.match(r"#(\d+)", wanted)
    headers = list(enumerate(layout.headers))
    matches = (
        [index for index, _ in headers if position and index + 1 == int(position[1])]
        or [index for index, header in headers if header.casefold() == " ".join(wanted.casefold().split())]
        or [index for index, header in headers if header and squash(header) == squash(wanted)]
        or [index for index, header in headers if header and bare(wanted) in (squash(header), bare(header))]
    )
    if len(matches) != 1:
        fault = "more than one column is" if matches else "no column is"
        hint = (
            f" Give its number, as {name}=#{matches[0] + 1}."
            if matches
            else did_you_mean(wanted, layout.headers)
        )
        layout.problems.append(f"{layout.grid.label}: {fault} headed '{wanted}'.{hint}")
        return
    unit = unit_in(wanted) or unit_in(layout.headers[matches[0]])
    key, column = _column(layout, matches[0], Meaning(name, unit, False, 0))
    layout.columns[key] = column


def _borrow_units(layout: Layout) -> None:
    stated = {name: column for name, column in layout.columns.items() if column.unit}
    for name, siblings in _SIBLINGS.items():
        column = layout.columns.get(name)
        donors = [stated[sibling] for sibling in siblings if sibling in stated]
        if not column or column.unit or column.partial or len({donor.factor for donor in donors}) != 1:
            continue
        donor = donors[0]
        # Nobody gives a joint's length in km, or a wall in metres.
        if name == "weld_distance" or donor.factor in (1.0, UNITS["length"]["in"], UNITS["distance"]["ft"]):
            layout.columns[name] = replace(column, unit=donor.unit, dimension=donor.dimension)
            layout.notes.assume(
                f"Column '{column.header}' has no unit and takes {donor.unit} from '{donor.header}'."
            )
