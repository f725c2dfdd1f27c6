"""Header rows among the data: a repeat is skipped, and the start of another table is refused."""

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Ints, Mask, distinct, factorize
from pipeassess.model.errors import InputError
from pipeassess.model.text import squash
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.column import Column, Layout, column_of
from pipeassess.readers.columns.words.vocabulary import meanings


def repeated_headers(layout: Layout, raw: dict[str, pa.Array], numbers: Ints, candidates: Mask) -> Mask:
    """Which candidate rows repeat the header or its row of units. `numbers` are the rows' own."""
    repeats, rows = np.zeros(len(candidates), bool), np.flatnonzero(candidates)
    if "distance" in raw:
        rows = rows[~matches(raw["distance"].take(rows), r"^\W*\d")]
    if not len(rows):
        return repeats
    encoded = {name: distinct(raw[name].take(rows)) for name in layout.columns}
    examples, kinds = factorize(*(codes for _, codes in encoded.values()))
    is_header = np.zeros(len(examples), bool)
    for kind, example in enumerate(examples):
        cells = {name: texts[codes[example]].strip() for name, (texts, codes) in encoded.items()}
        changed = [name for name, cell in cells.items() if cell and not _heads(layout, name, cell)]
        is_header[kind] = sum(map(bool, cells.values())) - len(changed) >= 2 or _is_another_header(cells)
        if is_header[kind] and changed and not candidates[rows[example] :].all():
            raise InputError(
                f"{layout.grid.label}, row {numbers[rows[example]]}: another table starts here, with "
                f"'{cells[changed[0]]}' in column '{layout.columns[changed[0]].header}'. "
                "Give each table a sheet or file of its own."
            )
    repeats[rows] = is_header[kinds]
    return repeats


def _heads(layout: Layout, name: str, cell: str) -> bool:
    """Whether the cell says of the column what its header does."""
    column = layout.columns[name]
    head = (row[column.index :][:1] for row in layout.grid.head[layout.header_row : layout.first_row])
    if _letters(cell) in {_letters(text) for texts in (*head, [column.header]) for text in texts}:
        return True
    readings = (column_of(layout, column.index, meaning)[1] for meaning in meanings(layout.table, cell))
    return any(_measure(one) == _measure(column) and not one.partial for one in readings)


def _letters(text: str) -> str:
    return squash(text.replace("%", "percent"))


def _measure(column: Column) -> tuple[str, str | None, float | None]:
    return column.field, column.dimension, column.factor


def _is_another_header(cells: dict[str, str]) -> bool:
    if any(cell[:1].isdigit() for cell in cells.values()):
        return False
    fields = {meaning.field for cell in cells.values() for meaning in meanings("listing", cell)[:1]}
    return "distance" in fields and len(fields) > 2
