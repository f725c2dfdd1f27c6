"""Excel workbooks, one grid for each sheet."""

import re
import struct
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
from pipeassess.model.text import first_few
from pipeassess.readers.forms.grid import ERROR_CELL, ColumnGrid
from pipeassess.readers.forms.limits import check_limits
from pipeassess.readers.forms.package import Package
from pipeassess.readers.forms.sheet_facts import Book, Sheet
from pipeassess.readers.forms.xlsb import Xlsb
from pipeassess.readers.forms.xlsx import Xlsx

_DAMAGE = (
    fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, ParseError, struct.error,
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
        cause = re.search(r"calamine error: (.{1,100})", str(error))
        raise InputError(
            f"{name} is not a readable workbook: it is truncated, damaged or encrypted"
            + (f" ({cause[1]})." if cause else ".")
        ) from None


class SheetGrid(ColumnGrid):
    def __init__(self, name: str, sheet: Sheet, reader: fastexcel.ExcelReader, book: Book) -> None:
        super().__init__(name, sheet.name)
        self._reader = reader
        self._book = book
        self.form = {"format": "workbook"}
        self.hidden, self.unpacked_bytes = sheet.hidden, sheet.unpacked_bytes

    @cached_property
    def columns(self) -> list[pa.Array]:
        with _naming_damage(self.name):
            facts = self._book.facts(str(self.sheet), self.label)
            reader = fastexcel.read_excel(facts.mended) if facts.mended else self._reader
            loaded = reader.load_sheet(
                str(self.sheet), header_row=None, skip_rows=0, schema_sample_rows=1, dtypes="string"
            )
            check_limits(self.label, rows=loaded.height, columns=loaded.width)
            if not loaded.width or not loaded.height:
                return []
            batch, errors = loaded.to_arrow_with_errors()
            margin = loaded.available_columns()[0].absolute_index
        if facts.strays:
            self.assumptions.append(
                f"{self.label}: stray cells far from the table are left out ({first_few(facts.strays)})."
            )
        for error in errors.errors if errors else []:
            facts.errors.setdefault(margin + error.position[1], []).append(error.position[0])
        return [pa.nulls(batch.num_rows, pa.string())] * margin + [
            _as_shown(column, facts.percents.get(index, []), facts.errors.get(index, []))
            for index, column in enumerate(batch.columns, margin)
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
            cells[row] = ERROR_CELL
    return pa.array(cells, pa.string())


def open_sheets(path: Path, zipped: bool) -> list[SheetGrid]:
    # From bytes, so that the content and not the extension decides the format.
    content = path.read_bytes()
    with _naming_damage(path.name):
        book = _zipped_book(Package(path.name, content)) if zipped else _old_book(path.name, content)
        reader = fastexcel.read_excel(content)
        return [SheetGrid(path.name, sheet, reader, book) for sheet in book.sheets()]


def _zipped_book(package: Package) -> Book:
    return Xlsx(package) if "xl/workbook.xml" in package else Xlsb(package)


def _old_book(name: str, content: bytes) -> Book:
    from pipeassess.readers.forms.xls import Xls

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(f"{name} is encrypted. Save a copy without the password.")
    try:
        return Xls(content)
    except Exception as error:  # The library meets damage with errors of every kind.
        raise ValueError(str(error).replace("encrypted", "under a password")) from None
