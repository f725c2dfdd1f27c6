"""Opening a source by what it holds, whatever it is called."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pipeassess.model.errors import InputError
from pipeassess.readers.forms.delimited import TextGrid
from pipeassess.readers.forms.frames import open_parquet, table_grid
from pipeassess.readers.forms.grid import Grid
from pipeassess.readers.forms.limits import check_limits

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb")
# .ods is not read, but a batch must say so and not pass it by.
LISTING_SUFFIXES = (*WORKBOOK_SUFFIXES, ".ods", ".csv", ".tsv", ".txt", ".parquet")
_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


@contextmanager
def naming_file_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None


def open_grids(source: Any, encoding: str | None = None) -> Sequence[Grid]:
    if not isinstance(source, Path):
        return [table_grid(source)]
    if source.is_dir():
        raise InputError(f"{source} is a folder. Name a file, or use 'pipeassess batch' for a folder.")
    with naming_file_errors(source):
        check_limits(source.name, size=source.stat().st_size)
        if not source.is_file():
            raise InputError(f"{source} is not a regular file. Save the listing to a file first.")
        with source.open("rb") as file:
            start = file.read(8)
        if not start:
            raise InputError(f"{source.name} is empty.")
        if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            from pipeassess.readers.forms.workbook import open_sheets

            return open_sheets(source, zipped=start.startswith(b"PK"))
        if start.startswith(b"PAR1"):
            return [open_parquet(source)]
        for signature, what in _NOT_TABLES.items():
            if start.startswith(signature):
                raise InputError(f"{source.name} is {what}, not a CSV, Excel or Parquet file.")
        if source.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods", ".parquet"):
            raise InputError(
                f"{source.name} is not really a {source.suffix} file. If it is text, rename it to .csv."
            )
        return [TextGrid(source, encoding)]


def sha256_of(path: Path) -> str:
    with naming_file_errors(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
