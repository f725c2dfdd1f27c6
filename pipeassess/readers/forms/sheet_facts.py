"""What the cell reader cannot tell about a workbook, in the terms that all its forms share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.errors import InputError
from pipeassess.readers.forms.limits import MAX_SHEET_CELLS, check_limits

_BUILT_IN_PERCENT = (9, 10)
_FAR_COLUMNS = 100
_FAR_ROWS = 1000
_CELLS_OF_A_REAL_COLUMN = 10
_SPARSE_SHEET_CELLS = 25_000_000


class Sheet(NamedTuple):
    name: str
    hidden: bool
    unpacked_bytes: int = 0


@dataclass
class SheetFacts:
    """Cells are counted from 0, and listed as rows by column."""

    percents: dict[int, list[int]] = field(default_factory=dict)
    errors: dict[int, list[int]] = field(default_factory=dict)
    strays: list[str] = field(default_factory=list)
    # A copy of the workbook to read instead, where the cell reader would fail on this sheet or misread it.
    mended: bytes | None = None


class Book(Protocol):
    def sheets(self) -> list[Sheet]:
        """Those that hold cells: no charts, dialogs or macros."""

    def facts(self, sheet: str, label: str) -> SheetFacts: ...


def is_percent(format_id: int, codes: Mapping[int, str]) -> bool:
    """A per cent sign that is quoted or escaped is only a label, and does not scale the number."""
    if format_id in codes:
        return "%" in re.sub(r'"[^"]*"|[\\_*].', "", codes[format_id])
    return format_id in _BUILT_IN_PERCENT


def column_number(letters: bytes) -> int:
    """From 0, for A."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def cell_name(row: int, column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"


def may_have_strays(last_row: int, unpacked_bytes: int) -> bool:
    """Whether a sheet reaches further down than its size can account for."""
    return last_row > max(20_000, unpacked_bytes // 40)


def find_strays(rows: Ints, columns: Ints, label: str) -> Mask:
    """Which filled cells lie alone, far from the table. A row with two cells in its columns is never one.

    The cell reader allots memory for the whole rectangle, so one such cell could exhaust it.
    """
    beside = columns > _last_near(columns, _CELLS_OF_A_REAL_COLUMN, _FAR_COLUMNS)
    strays = beside | (rows > _last_near(rows[~beside], 2, _FAR_ROWS))
    height, width = (int(places[~strays].max(initial=0)) + 1 for places in (rows, columns))
    check_limits(label, rows=height, columns=width)
    if height * width > min(max(_SPARSE_SHEET_CELLS, 10 * len(rows)), MAX_SHEET_CELLS):
        raise InputError(
            f"{label} reaches cell {cell_name(height - 1, width - 1)}, too far to be read. "
            "Delete stray far cells, or split it by distance."
        )
    return strays


def _last_near(places: Ints, enough: int, far: int) -> int:
    """From the last row or column with `enough` cells, on to the first gap that is wider than `far`."""
    numbers, counts = np.unique(places, return_counts=True)
    last_real = numbers[counts >= enough].max(initial=0)
    tail = np.append(last_real, numbers[numbers > last_real])
    return int(tail[np.argmax(np.diff(tail, append=np.inf) > far)])
