"""Excel workbooks, one grid for each sheet."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from xml.etree.ElementTree import ParseError

import fastexcel
import pyarrow as pa

from pipeassess.model.errors import InputError
from pipeassess.readers.forms.grid import ColumnGrid
from pipeassess.readers.forms.limits import check_limits
from pipeassess.readers.forms.xlsx_parts import XlsxParts

_DAMAGE = (
    fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, ParseError,
    EOFError, RuntimeError, OSError, ValueError, LookupError,
)  # fmt: skip


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # The cell reader's panics are not Exceptions.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        if "password" in str(error).lower():
            raise InputError(f"{name} is encrypted. Save a copy without the password.") from None
        raise InputError(
            f"{name} is not a readable workbook: it is truncated, damaged or encrypted."
        ) from None


class SheetGrid(ColumnGrid):
    def __init__(
        self, path: Path, sheet: str, reader: fastexcel.ExcelReader, parts: XlsxParts | None
    ) -> None:
        super().__init__(path.name, sheet)
        self._reader = reader
        self._parts = parts
        self.form = {"format": "workbook"}
        self.unpacked_bytes = parts.sheet_bytes(sheet) if parts else 0

    @cached_property
    def columns(self) -> list[pa.Array]:
        sheet = str(self.sheet)
        with _naming_damage(self.name):
            if self._parts:
                self._parts.check_extent(sheet, self.label)
            loaded = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
            check_limits(self.label, rows=loaded.height, columns=loaded.width)
            if not loaded.width or not loaded.height:
                return []
            batch, errors = loaded.to_arrow_with_errors()
            margin = loaded.available_columns()[0].absolute_index
            percents = self._parts.percent_cells(sheet) if self._parts else {}
        failed: dict[int, list[int]] = {}
        for error in errors.errors if errors else []:
            failed.setdefault(error.position[1], []).append(error.position[0])
        return [pa.nulls(batch.num_rows, pa.string())] * margin + [
            _as_shown(column, percents.get(margin + index, []), failed.get(index, []))
            for index, column in enumerate(batch.columns)
        ]


def _as_shown(column: pa.Array, percent_rows: list[int], error_rows: list[int]) -> pa.Array:
    """Percent cells as `23%`, and error cells as text, so that neither passes for something else."""
    if not percent_rows and not error_rows:
        return column.cast(pa.string())
    cells = column.to_pylist()
    for row in percent_rows:
        if row < len(cells) and cells[row] and cells[row].lstrip("-").replace(".", "", 1).isdecimal():
            cells[row] = f"{float(cells[row]) * 100:.12g}%"
    for row in error_rows:
        if row < len(cells) and cells[row] is None:
            cells[row] = "#ERROR"
    return pa.array(cells, pa.string())


def open_sheets(path: Path, zipped: bool) -> list[SheetGrid]:
    with _naming_damage(path.name):
        parts = XlsxParts(path) if zipped else None
        # From bytes, so that the content and not the extension decides the format.
        content = path.read_bytes()
        if not zipped and "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(f"{path.name} is encrypted. Save a copy without the password.")
        reader = fastexcel.read_excel(content)
        return [SheetGrid(path, sheet, reader, parts) for sheet in reader.sheet_names]
