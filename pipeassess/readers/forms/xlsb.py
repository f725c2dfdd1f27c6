"""An .xlsb workbook: its sheets, and its percent, error and stray cells. Records are those of [MS-XLSB]."""

import re
import struct
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pipeassess.readers.forms.package import Package
from pipeassess.readers.forms.sheet_facts import (
    Sheet,
    SheetFacts,
    cell_name,
    find_strays,
    is_percent,
    may_have_strays,
)

_ROW, _BLANK, _FORMAT, _STYLE, _DIMENSION, _SHEET, _CELL_STYLES = 0, 1, 44, 47, 148, 156, 617
_FILLED, _NUMBERS, _ERRORS = range(2, 12), (2, 5, 9), (3, 11)
# The start of an error cell: kind, size, column and style. A chance match only costs time.
_ERROR_CELL = (re.compile(rb"(?s)\x03\x09..\0\0..\0"), re.compile(rb"(?s)\x0b[\x0f-\xff].?..\0\0..\0[\0\1]"))
_USUAL_COLUMNS = 104


def _records(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Each record's kind, and where its content starts and ends. Kind and size take 7 bits to a byte."""
    at = 0
    while at < len(data):
        kind = data[at]
        if kind > 127:
            at += 1
            kind += (data[at] << 7) - 128
        size, at, shift = data[at + 1] & 127, at + 2, 7
        while data[at - 1] > 127:
            size, at, shift = size | (data[at] & 127) << shift, at + 1, shift + 7
        yield kind, at, at + size
        at += size


def _text(data: bytes, at: int) -> tuple[str, int]:
    """A counted UTF-16 string, and where it ends. A count of -1 stands for none."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le"), end


class Xlsb:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._sheets: dict[str, tuple[str, bool]] = {}
        parts, data = package.worksheets("workbook.bin"), package.read("xl/workbook.bin")
        for kind, start, _ in _records(data):
            if kind == _SHEET:
                link, after = _text(data, start + 8)
                if link in parts:
                    self._sheets[_text(data, after)[0]] = parts[link], data[start] != 0

    def sheets(self) -> list[Sheet]:
        return [
            Sheet(name, hidden, self._package.size(part)) for name, (part, hidden) in self._sheets.items()
        ]

    @cached_property
    def _percent_styles(self) -> set[int]:
        data, codes = self._package.read("xl/styles.bin"), {}
        formats: list[int] = []
        for kind, start, _ in _records(data):
            if kind == _FORMAT:
                codes[struct.unpack_from("<H", data, start)[0]] = _text(data, start + 2)[0]
            elif kind == _CELL_STYLES:
                # Those before it are the named styles, to which no cell refers.
                formats.clear()
            elif kind == _STYLE:
                formats.append(struct.unpack_from("<H", data, start + 2)[0])
        return {index for index, format_id in enumerate(formats) if is_percent(format_id, codes)}

    def facts(self, sheet: str, label: str) -> SheetFacts:
        part, facts, styles = self._sheets[sheet][0], SheetFacts(), self._percent_styles
        data = self._package.read(part)
        if not styles and _is_compact(data) and not any(one.search(data) for one in _ERROR_CELL):
            return facts
        row, before, cell = 0, 0, struct.Struct("<II").unpack_from
        places: list[int] = []
        for kind, start, end in _records(data):
            if kind == _ROW:
                row = cell(data, start)[0]
            elif kind in _FILLED:
                column, style = cell(data, start)
                places += row, column, before
                if kind in _ERRORS:
                    facts.errors.setdefault(column, []).append(row)
                elif style & 0xFFFFFF in styles and kind in _NUMBERS:
                    facts.percents.setdefault(column, []).append(row)
            before = end
        filled = np.array(places, np.int64).reshape(-1, 3)
        if len(strays := filled[find_strays(filled[:, 0], filled[:, 1], label)]):
            blanked = np.frombuffer(data, np.uint8).copy()
            blanked[strays[:, 2]] = _BLANK
            facts.strays = [cell_name(row, column) for row, column, _ in strays]
            facts.mended = self._package.with_sheet(part, [blanked.tobytes()])
        return facts


def _is_compact(data: bytes) -> bool:
    """By the size that the sheet declares, which Excel keeps true."""
    start = next((start for kind, start, _ in _records(data) if kind == _DIMENSION), None)
    if start is None:
        return False
    _, last_row, _, last_column = struct.unpack_from("<4I", data, start)
    return last_column < _USUAL_COLUMNS and not may_have_strays(last_row, len(data))
