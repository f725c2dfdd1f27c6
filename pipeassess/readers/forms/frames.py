"""Parquet files, Arrow tables and pandas DataFrames."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa

from pipeassess.model.arrays import one_chunk
from pipeassess.model.errors import InputError
from pipeassess.readers.forms.grid import ColumnGrid
from pipeassess.readers.forms.limits import check_limits


class TableGrid(ColumnGrid):
    def __init__(self, name: str, headers: list[str], values: list[Any]) -> None:
        super().__init__(name)
        check_limits(name, rows=len(values[0]) + 1 if values else 0, columns=len(headers))
        self._named = list(zip(headers, values, strict=True))
        self.form = {"format": "table"}

    @cached_property
    def columns(self) -> list[pa.Array]:
        return [pa.concat_arrays([pa.array([header]), _as_text(values)]) for header, values in self._named]


def _as_text(values: Any) -> pa.Array:
    try:
        column = one_chunk(
            values if isinstance(values, pa.ChunkedArray) else pa.array(values, from_pandas=True)
        )
        if not pa.types.is_duration(column.type):
            return column.cast(pa.string())
    except (pa.ArrowException, OverflowError):
        pass
    # Mixed, nested and duration columns: rare enough to convert one cell at a time.
    cells = (
        values.to_pylist()
        if isinstance(values, pa.ChunkedArray)
        else values.astype(object).where(values.notna(), None)
    )
    return pa.array([None if cell is None else str(cell) for cell in cells], pa.string())


def table_grid(table: Any) -> TableGrid:
    if isinstance(table, pa.Table):
        return TableGrid("table", table.column_names, table.columns)
    if not hasattr(table, "iloc") or not hasattr(table, "columns"):
        raise InputError(
            f"A listing is a path, an Arrow table or a pandas DataFrame, not {type(table).__name__}."
        )
    frame = table.reset_index() if any(table.index.names) else table
    return TableGrid("table", [str(name) for name in frame.columns], [column for _, column in frame.items()])


def open_parquet(path: Path) -> TableGrid:
    import pyarrow.parquet

    try:
        with pyarrow.parquet.ParquetFile(path) as file:
            meta = file.metadata
            size = sum(meta.row_group(index).total_byte_size for index in range(meta.num_row_groups))
            check_limits(path.name, rows=meta.num_rows + 1, columns=meta.num_columns, size=size)
            table = file.read()
        table.validate(full=True)
        return TableGrid(path.name, table.column_names, table.columns)
    except (pa.ArrowException, OSError, UnicodeError):
        raise InputError(f"{path.name} is not a readable Parquet file: it is truncated or damaged.") from None
