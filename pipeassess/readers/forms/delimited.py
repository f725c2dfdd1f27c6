"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from pipeassess.model.arrays import one_chunk
from pipeassess.model.errors import InputError
from pipeassess.model.parallel import blocks
from pipeassess.readers.forms.encodings import to_utf8
from pipeassess.readers.forms.grid import HEAD_ROWS, Cells, Grid
from pipeassess.readers.forms.limits import MAX_ROWS, check_limits

_SEPARATORS = "\t;|,"
_HEAD_BYTES = 1 << 21


class TextGrid(Grid):
    typed = False

    def __init__(self, path: Path, encoding: str | None) -> None:
        super().__init__(path.name)
        _check_size(path)
        data, encoding, guessed = to_utf8(path.read_bytes(), self.name, encoding)
        if b"\0" in data:
            # Fixed-width exports pad text with a few. Damage leaves whole blocks of them.
            data = re.sub(rb'(?<=[^\x00-\x1f])\x00{1,255}(?=[\t;|,"\r\n])', b"", data)
        if b"\0" in data:
            raise InputError(f"{self.name} holds binary data: it is damaged, or not a text or Excel file.")
        if data[:200].lstrip().startswith((b"<?xml", b"<html", b"<!DOCTYPE", b"<table")):
            raise InputError(f"{self.name} is an HTML or XML page. Open it in Excel and save it as .xlsx.")
        if guessed:
            self.assumptions.append(
                f"{self.name} is not UTF-8 and was read as {encoding}; --encoding sets another."
            )
        if b"\r" in data:
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        # A spreadsheet hides the sep= line, so it does not count as a row.
        declared = re.match(rb'"?sep=([\t -~])"?[\t;,|]*\n', data, re.IGNORECASE)
        self._data = (data[declared.end() :] if declared else data).removesuffix(b"\x1a")
        self._head_lines = io.StringIO(self._data[:_HEAD_BYTES].decode(errors="ignore")).readlines()
        self._separator = declared[1].decode() if declared else self._find_separator()
        self.form = {"format": "text", "encoding": encoding, "separator": self._separator}
        check_limits(self.name, columns=max(map(len, self.head), default=0))

    def _records(self, lines: Iterator[str] | list[str], separator: str) -> Iterator[list[str]]:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
        try:
            yield from reader
        except csv.Error:
            raise InputError(
                f"{self.name}: a cell never ends. A quotation mark is not closed, or this is not a table."
            ) from None

    def _find_separator(self) -> str:
        def evidence(separator: str) -> int:
            # The right separator splits most rows, and splits the header into clean words.
            try:
                top = list(islice(self._records(self._head_lines, separator), HEAD_ROWS))
            except InputError:
                # To a wrong separator, a closing quotation mark can look like an opening one.
                return 0
            rows = [row for row in top if len(row) > 1]
            wordy = (
                sum(bool(re.fullmatch(r"[^\t;|]*[^\W\d][^\t;|]*", cell[:200])) for cell in row)
                for row in rows
            )
            return len(rows) * (1 + max(wordy, default=0))

        present = [mark for mark in _SEPARATORS if any(mark in line for line in self._head_lines[:HEAD_ROWS])]
        return max(present, key=evidence) if len(present) > 1 else (present or [";"])[0]

    def _first_rows(self) -> list[list[str]]:
        return list(islice(self._records(self._head_lines, self._separator), HEAD_ROWS))

    def load(self, first_row: int, width: int, wanted: Sequence[int]) -> Cells:
        lines = iter(self._head_lines)
        for _ in islice(self._records(lines, self._separator), first_row):
            pass
        used = len(self._head_lines) - sum(1 for _ in lines)
        start = len("".join(self._head_lines[:used]).encode())
        columns = self._load_regular(start, width, wanted) or self._load_irregular(
            start, first_row, width, wanted
        )
        return Cells(dict(zip(wanted, columns, strict=True)), np.arange(len(columns[0])) + first_row + 1)

    def _load_regular(self, start: int, width: int, wanted: Sequence[int]) -> list[pa.Array] | None:
        """The fast way, for a file in which each line is one whole row."""
        names = [str(index) for index in range(width)]
        if self._separator != "\t" and b'"' in self._data and f'{self._separator} "'.encode() in self._data:
            return None
        try:
            table = pyarrow.csv.read_csv(
                pa.py_buffer(self._data).slice(start),
                pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 22),
                pyarrow.csv.ParseOptions(delimiter=self._separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    include_columns=[names[index] for index in wanted],
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        line_count = _count(memoryview(self._data)[start:], "\n") + (not self._data.endswith(b"\n"))
        return [one_chunk(column) for column in table.columns] if table.num_rows == line_count else None

    def _load_irregular(
        self, start: int, first_row: int, width: int, wanted: Sequence[int]
    ) -> list[pa.Array]:
        lines = io.TextIOWrapper(io.BytesIO(self._data[start:]), "utf-8", newline="")
        rows = self._checked(self._records(lines, self._separator), first_row, width)
        parts: list[list[pa.Array]] = [[pa.array([], pa.string())] for _ in wanted]
        while batch := list(islice(rows, 20_000)):
            for part, index in zip(parts, wanted, strict=True):
                part.append(pa.array([row[index] or None for row in batch], pa.string()))
        return [pa.concat_arrays(part) for part in parts]

    def _checked(self, records: Iterator[list[str]], first_row: int, width: int) -> Iterator[list[str]]:
        """Rows padded to the header's width, refusing those whose cells may have shifted or vanished."""
        short_rows, number = 0, first_row
        row: list[str] = []
        for number, row in enumerate(records, first_row + 1):
            if any(cell.strip() for cell in row[width:]):
                raise InputError(
                    f"{self.name}, row {number}: {len(row)} cells under a header of {width}. "
                    f"A value probably holds the separator {self._separator!r} and needs quotation marks."
                )
            if "\n" in "".join(row) and any(self._swallows_rows(cell, width) for cell in row):
                raise InputError(
                    f"{self.name}, row {number}: a quotation mark is not closed, "
                    "so the rows below would be lost."
                )
            short_rows += 1 < len(row) < width
            yield row + [""] * (width - len(row))
        numbers = sum(bool(re.match(r"\s*-?\d", cell)) for cell in row)
        only_short_row = 0 < len(row) < width and short_rows <= 1 and number > first_row + 1
        if (
            only_short_row
            and not self._data.endswith(b"\n")
            and numbers > (0 if re.match(r"-?\d", row[0]) else 1)
        ):
            raise InputError(f"{self.name} stops in the middle of row {number}: the file is truncated.")

    def _swallows_rows(self, cell: str, width: int) -> bool:
        return any(line.count(self._separator) >= max(2, width // 2) for line in cell.split("\n")[1:])


def _count(data: bytes | memoryview, character: str) -> int:
    """Several times as fast as bytes.count."""
    codes = np.frombuffer(data, np.uint8)
    return sum(int(np.count_nonzero(codes[part] == ord(character))) for part in blocks(len(codes), 1 << 18))


def _check_size(path: Path) -> None:
    """Streams through a large file, so that one past a limit is never loaded."""
    if path.stat().st_size <= MAX_ROWS:
        return
    feeds = returns = 0
    with path.open("rb") as file:
        top = file.read(1 << 20).splitlines()[:HEAD_ROWS]
        check_limits(
            path.name, columns=1 + max(line.count(mark) for line in top for mark in _SEPARATORS.encode())
        )
        file.seek(0)
        while chunk := file.read(1 << 22):
            feeds += _count(chunk, "\n")
            returns += 0 if feeds else _count(chunk, "\r")
            check_limits(path.name, rows=feeds or returns)
