"""Any source as rows of text, so that one parser serves every file form."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Ints

HEAD_ROWS = 100
# What stands in a cell that holds an error, or a formula that was never calculated.
ERROR_CELL = "#ERROR"
NO_VALUE_CELL = "#UNCALCULATED"


class Cells(NamedTuple):
    """Text columns by position, and each row's number as a spreadsheet shows it."""

    columns: dict[int, pa.Array]
    rows: Ints


class Grid(ABC):
    # True where the file stores numbers as numbers, so that a point is always a decimal point.
    typed = True
    # True for a sheet that the workbook does not show.
    hidden = False
    # The size of a sheet before it is loaded; 0 where that is not known.
    unpacked_bytes = 0

    def __init__(self, name: str, sheet: str | None = None) -> None:
        self.name = name
        self.sheet = sheet
        self.form: dict[str, str] = {}
        self.assumptions: list[str] = []

    @property
    def label(self) -> str:
        return f"{self.name}, sheet '{self.sheet}'" if self.sheet else self.name

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, where the title block and header are looked for."""
        return [[cell.strip() for cell in row] for row in self._first_rows()]

    @abstractmethod
    def _first_rows(self) -> list[list[str]]: ...

    @abstractmethod
    def load(self, first_row: int, width: int, wanted: Sequence[int]) -> Cells:
        """The wanted columns from `first_row` (from 0) down, under a header of `width` cells."""


class ColumnGrid(Grid):
    """A source that is held as whole columns."""

    @property
    @abstractmethod
    def columns(self) -> list[pa.Array]: ...

    def _first_rows(self) -> list[list[str]]:
        tops = [column[:HEAD_ROWS].to_pylist() for column in self.columns]
        return [[cell or "" for cell in row] for row in zip(*tops, strict=True)]

    def load(self, first_row: int, width: int, wanted: Sequence[int]) -> Cells:
        rows = np.arange(first_row, len(self.columns[0])) + 1
        return Cells({index: self.columns[index][first_row:] for index in wanted}, rows)
