"""The columns of a table, each with its field and unit."""

from dataclasses import dataclass, field

from pipeassess.model.notes import Notes
from pipeassess.readers.columns.contents import first_cells
from pipeassess.readers.columns.words.vocabulary import (
    UNITS,
    Meaning,
    dimension_of,
    fields_of,
)
from pipeassess.readers.forms.grid import Grid

# A depth may be listed twice, as a share and as a length; the second takes this suffix.
ABSOLUTE = "_absolute"
# A second wall column, such as the nominal beside the local, fills the gaps of the first.
SPARE_WALL = "wall_spare"
VENDOR_FIGURES = ("erf", "vendor_burst", "vendor_safe", "vendor_area_burst", "vendor_rpr", "vendor_fpr")
SECOND_COMMENT = "comment_spare"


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


def column_of(layout: Layout, index: int, meaning: Meaning) -> tuple[str, Column]:
    dimension = dimension_of(layout.table, meaning.field, meaning.unit)
    units = fields_of(layout.table)[meaning.field].get("units", [])
    key = meaning.field + (ABSOLUTE if dimension == "length" and units[0] == "percent" else "")
    unit = meaning.unit if dimension else None
    return key, Column(
        index, layout.headers[index], meaning.field, unit, dimension, meaning.partial, meaning.rank
    )
