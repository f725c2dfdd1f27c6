"""Finding the header row, and the meaning and unit of each column."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.notes import Notes
from pipeassess.model.text import squash
from pipeassess.readers.columns.contents import are_surfaces, are_types, contradict, first_cells
from pipeassess.readers.columns.header_words import header_words
from pipeassess.readers.columns.vocabulary import (
    BY_WORDS,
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
# A second wall column, such as the nominal beside the local, fills the gaps of the first.
SPARE_WALL = "wall_spare"
# Between two columns for one of these the user must choose. For the others, the choice is only stated.
_DECISIVE = {
    *("distance", "type", "depth", "remaining_wall", "dent_depth", "length", "width", "tolerance"),
    *("wall", "od", "smys", "smts", "grade", "maop", "design_factor"),
}
_DECISIVE_IF_EXACT = {"identification", "feature_id", "joint", "clock", "surface", "internal"}
_OF_A_ROW = {
    "filler",
    "feature",
    "component",
    "type",
    "class",
    "description",
    "name",
    "loss",
    "position",
    "wall",
    "surface",
    "internal",
    "outside",
    "centre",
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
        """A size in feet, metres or degrees, which is seldom a feature's best."""
        if self.field == "width" and self.dimension == "angle":
            return True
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

    def unused(self) -> dict[int, str]:
        used = {column.index for column in self.columns.values()}
        return {index: header for index, header in enumerate(self.headers) if index not in used}

    def unused_headers(self) -> list[str]:
        return [header for header in self.unused().values() if header]

    def cells(self, index: int) -> list[str]:
        """The filled cells among a column's first."""
        return first_cells(self.grid.head[self.first_row :], index)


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
        below = grid.head[row + 1] if row + 1 < len(grid.head) else []
        options = [(row + 1, cells)]
        if _is_wordy(below) and not any(re.match(r"[-+]?[.,]?\d", cell) for cell in below):
            options.append((row + 2, _joined(table, cells, below)))
        for first_row, headers in options:
            layout = Layout(grid, table, row, first_row, [" ".join(header.split()) for header in headers])
            _assign(layout, chosen, ignored)
            with_unit = sum(column.unit is not None for column in layout.columns.values())
            has_unit_row = first_row == row + 2 and all(map(is_unit, below))
            score = (len(layout.columns), has_unit_row, with_unit, sum(map(bool, cells)))
            if score > best_score:
                best, best_score = layout, score
    if table == "listing":
        _assign_by_cells(best, chosen, ignored)
    borrow_units(best)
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


def _assign(layout: Layout, chosen: Mapping[str, str], ignored: set[str]) -> None:
    for name, wanted in chosen.items():
        if wanted.strip():
            _assign_chosen(layout, name, wanted)
    candidates: dict[str, list[Column]] = {}
    for index, header in enumerate(layout.headers):
        for meaning in _meanings(layout.table, header):
            if squash(header) in ignored:
                layout.notes.assume(f"Column '{header}' is ignored, and not read as the {meaning.field}.")
            elif meaning.field not in chosen:
                key, column = _column(layout, index, meaning)
                if _is_plausible(layout, column):
                    candidates.setdefault(key, []).append(column)
    order = list(fields_of(layout.table))
    for key in sorted(candidates, key=lambda key: order.index(key.removesuffix(ABSOLUTE))):
        unused = layout.unused()
        if free := [column for column in candidates[key] if column.index in unused]:
            _choose(layout, key, sorted(free, key=lambda column: (*_standing(column), -_year(column))))


def _is_plausible(layout: Layout, column: Column) -> bool:
    # A depth in metres is that of the soil or water above the pipe.
    if column.field == "depth" and column.is_coarse:
        return False
    by_words = column.rank >= BY_WORDS
    return layout.table != "listing" or not contradict(column.field, layout.cells(column.index), by_words)


def _standing(column: Column) -> tuple[bool, bool, bool, int]:
    return column.partial, column.unit is None, column.is_coarse, column.rank


def _year(column: Column) -> int:
    return header_words(column.header).year or 0


def _choose(layout: Layout, key: str, ranked: list[Column]) -> None:
    first, *others = ranked
    layout.columns[key] = first
    remedy = f'--column "{first.field}=HEADER"'
    tied = [
        c for c in others if (_standing(c), c.unit, _year(c)) == (_standing(first), first.unit, _year(first))
    ]
    rivals = [c for c in others if len(_meanings(layout.table, c.header)) == 1]
    decisive = first.field in _DECISIVE or (first.field in _DECISIVE_IF_EXACT and first.rank < BY_WORDS)
    if first.field == "type" and first.rank >= BY_WORDS and len(tied) == 1:
        # Both are read: the second becomes the identification.
        decisive = False
    if tied and (decisive or layout.table != "listing"):
        names = " and ".join(f"'{column.header}' (#{column.index + 1})" for column in [first, *tied])
        layout.problems.append(
            f"{layout.grid.label}: {names} could each be the {first.field}. Choose with {remedy}."
        )
    elif rivals and not first.field.startswith("vendor"):
        names = ", ".join(f"'{column.header}'" for column in rivals)
        layout.notes.assume(
            f"Column '{first.header}' is the {first.field}, not {names}; {remedy} changes that."
        )
    elif first.partial:
        layout.notes.assume(f"Column '{first.header}' is read as the {first.field}.")
    if layout.table == "listing":
        _keep_runner_up(layout, key, first, [c for c in others if c.unit and not c.partial])


def _keep_runner_up(layout: Layout, key: str, first: Column, others: list[Column]) -> None:
    if key == "wall" and others:
        layout.columns[SPARE_WALL] = others[0]
    earlier = [c for c in others if 0 < _year(c) < (_year(first) or 9999)]
    if first.field == "depth" and earlier and "measured" not in header_words(earlier[0].header).ideas:
        layout.columns[f"previous_{key}"] = replace(earlier[0], field="previous_depth")


def _assign_by_cells(layout: Layout, chosen: Mapping[str, str], ignored: set[str]) -> None:
    """Types and surfaces are words that no other column holds, so they need no known header."""
    if layout.has("weld_distance") and not layout.has("distance", "weld_offset", "length"):
        # A list of welds.
        layout.columns["distance"] = replace(layout.columns.pop("weld_distance"), field="distance")
    for index, header in layout.unused().items() if layout.has("distance") else ():
        ideas, cells = header_words(header).ideas, layout.cells(index)
        # One word all the way down describes the run or the pipe, and not the row.
        constant = len(set(cells)) == 1 and len(cells) == len(layout.cells(layout.columns["distance"].index))
        if squash(header) in ignored - {""} or not ideas <= _OF_A_ROW or (constant and layout.has("type")):
            continue
        wanted = ["type", "identification"] if are_types(cells) else ["surface"] * are_surfaces(cells)
        if name := next((n for n in wanted if not layout.has(n) and n not in chosen), None):
            if name == "surface" and (layout.has("internal") or max(map(len, cells)) < 2):
                continue
            layout.columns[name] = Column(index, header, name, None, None, partial=True)
            layout.notes.assume(f"Column '{header}' is read as the {name}, from the words in its cells.")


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
