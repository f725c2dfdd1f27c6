"""Sheets to a file, the same bytes each time. Rows pass through the temporary folder, not through memory."""

import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from rustpy_xlsxwriter import write_worksheets

from pipeassess.model.errors import InputError

_PROPERTIES = "docProps/core.xml"
_TIME = re.compile(rb"\d{4}-\d\d-\d\dT[\d:]{8}Z")


class Sheet(NamedTuple):
    title: str
    rows: Any  # Arrow batches, or a list of dictionaries
    options: dict[str, Any]  # by the names that write_worksheets gives them


@contextmanager
def _panics_unprinted() -> Iterator[None]:
    """The library prints a panic itself, and cron would mail it. A terminal keeps its progress bar."""
    if os.isatty(2):
        yield
        return
    with Path(os.devnull).open("wb") as nowhere, os.fdopen(os.dup(2), "wb") as stderr:
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(stderr.fileno(), 2)


def save(path: Path, sheets: list[Sheet]) -> None:
    options: dict[str, Any] = {}
    for sheet in sheets:
        for name, value in sheet.options.items():
            options.setdefault(name, {})[sheet.title] = value
    try:
        with _panics_unprinted():
            write_worksheets([(sheet.title, sheet.rows) for sheet in sheets], path, **options)
    except BaseException as error:
        # The library panics where it cannot write a temporary file, and a panic has no class to import.
        if type(error).__name__ != "PanicException" and "Temporary file error" not in str(error):
            raise
        raise InputError(
            "report.xlsx could not be built: the temporary folder is "
            "full or missing. Free some space, set TMPDIR to another folder, or leave xlsx out of --format."
        ) from None
    _forget_the_time(path)


def _forget_the_time(path: Path) -> None:
    """Rewrites the archive from its properties on, which spares packing the sheets before them again."""
    with zipfile.ZipFile(path, "a") as book:
        first = book.namelist().index(_PROPERTIES)
        tail = {name: book.read(name) for name in book.namelist()[first:]}
        tail[_PROPERTIES] = _TIME.sub(b"1980-01-01T00:00:00Z", tail[_PROPERTIES])
        book.start_dir = book.filelist[first].header_offset
        del book.filelist[first:]
        for name, content in tail.items():
            del book.NameToInfo[name]
            book.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
