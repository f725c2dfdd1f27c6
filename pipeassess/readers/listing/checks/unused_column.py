"""An unused column, with what it is compared with."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Mask, distinct, to_numpy
from pipeassess.model.text import first_few
from pipeassess.readers.columns.words.vocabulary import UNITS
from pipeassess.readers.listing.sheets.rows import Rows

ROUNDING = 0.02
_MOST_KINDS = 40


@dataclass(frozen=True)
class Unused:
    header: str
    subject: str
    unit: str | None
    cells: pa.Array
    values: Floats  # NaN on the rows that are not data
    rows: Rows
    run: Rows
    # What holds where no column says otherwise, by the names of `Rows`. NaN where it overrides any column.
    line: dict[str, float]

    def factor(self, dimension: str) -> float | None:
        return UNITS[dimension].get(self.unit or "")

    def few(self) -> Floats:
        """Its distinct values, if it has as few as a property of the pipe would."""
        filled = self.values[self.values > 0]
        found = to_numpy(pc.unique(pa.array(filled)))
        return found if len(found) <= min(max(3, len(filled) / 4), _MOST_KINDS) else found[:0]

    def by_text(self, value_of: Callable[[str], float]) -> Floats:
        """Each row's value, if the column holds a few texts; otherwise NaN."""
        if np.isnan(self.values).all() and len(pc.unique(self.cells[:1000])) <= _MOST_KINDS:
            texts, codes = distinct(self.cells)
            return np.where(self.rows.is_data, np.array(list(map(value_of, texts)), float)[codes], np.nan)
        return np.full(len(self.rows), np.nan)

    def on_rows(self, chosen: Mask) -> str:
        return f"on row {first_few(self.rows.source_row[chosen], 3)}" if chosen.any() else ""


def numbers_in(cells: pa.Array) -> Floats:
    try:
        return to_numpy(cells.cast(pa.float64()))
    except pa.ArrowInvalid:
        found = pc.extract_regex(cells, r'^\s*[<>]?(?P<number>-?\d+(?:[.,]\d+)?)\s*(?:%|mm|in|")?\s*$')
        return to_numpy(pc.replace_substring(pc.struct_field(found, 0), ",", ".").cast(pa.float64()))
