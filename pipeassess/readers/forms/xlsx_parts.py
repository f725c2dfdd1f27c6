"""What the cell reader cannot tell about an .xlsx file: its sizes, and which cells are percentages."""

import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

from pipeassess.model.errors import InputError
from pipeassess.readers.forms.limits import MAX_SHEET_CELLS, check_limits

_BUILT_IN_PERCENT = {"9", "10"}


def column_number(letters: bytes) -> int:
    """From 0, for A."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


class XlsxParts:
    def __init__(self, path: Path) -> None:
        self._path = path
        with zipfile.ZipFile(path) as archive:
            self._sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
        check_limits(path.name, size=sum(self._sizes.values()))
        if not any(name.endswith(("workbook.xml", "workbook.bin", "content.xml")) for name in self._sizes):
            raise InputError(f"{path.name} is a ZIP archive, not a workbook. Unpack it first.")

    def _elements(self, part: str, path: str) -> list[ElementTree.Element]:
        if part not in self._sizes:
            return []
        with zipfile.ZipFile(self._path) as archive:
            return ElementTree.fromstring(archive.read(part)).findall(path)

    @cached_property
    def _sheet_parts(self) -> dict[str, str]:
        links = self._elements("xl/_rels/workbook.xml.rels", "{*}Relationship")
        targets = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
        return {
            sheet.get("name", ""): targets[value]
            for sheet in self._elements("xl/workbook.xml", "{*}sheets/{*}sheet")
            for key, value in sheet.attrib.items()
            if key.endswith("}id") and targets.get(value) in self._sizes
        }

    def sheet_bytes(self, sheet: str) -> int:
        return self._sizes.get(self._sheet_parts.get(sheet, ""), 0)

    def _sheet_xml(self, sheet: str) -> Iterator[bytes]:
        """The sheet's XML in pieces that end between rows."""
        if sheet not in self._sheet_parts:
            return
        with zipfile.ZipFile(self._path) as archive, archive.open(self._sheet_parts[sheet]) as file:
            rest = b""
            while chunk := file.read(1 << 22):
                whole, end, rest = (rest + chunk).rpartition(b"row>")
                yield whole + end
            yield rest

    def check_extent(self, sheet: str, label: str) -> None:
        """The cell reader allots memory for the whole rectangle, so one stray far cell could exhaust it."""
        columns = rows = 0
        for piece in self._sheet_xml(sheet):
            # A declared size often counts cells that are only formatted; it is believed when within the
            # limits.
            declared = re.search(rb'<dimension ref="(?:\w+:)([A-Z]+)(\d+)"', piece[:4096])
            check_limits(label, rows=int(declared[2]) if declared else 0)
            if declared and column_number(declared[1]) < 100 and int(declared[2]) <= 1 << 20:
                return
            far = re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', piece)
            columns = max([columns, *(column_number(letters) + 1 for letters in set(far))])
            last = re.match(rb'<row r="(\d+)"', piece[piece.rfind(b'<row r="') :])
            rows = max(rows, int(last[1]) if last else 0)
            check_limits(label, rows=rows, columns=columns)
            if rows * columns > MAX_SHEET_CELLS:
                raise InputError(
                    f"{label} spans more than the limit of 200 million cells. Delete stray far cells."
                )

    @cached_property
    def _percent_styles(self) -> list[int]:
        formats = _BUILT_IN_PERCENT | {
            entry.get("numFmtId")
            for entry in self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
            if "%" in re.sub(r'"[^"]*"|[\\_*].', "", entry.get("formatCode", ""))
        }
        styles = self._elements("xl/styles.xml", "{*}cellXfs/{*}xf")
        return [index for index, style in enumerate(styles) if style.get("numFmtId") in formats]

    def percent_cells(self, sheet: str) -> dict[int, list[int]]:
        """For each column, the rows (from 0) whose number is shown as a percentage."""
        if not self._percent_styles:
            return {}
        styles = "|".join(map(str, self._percent_styles)).encode()
        pattern = re.compile(
            rb'c (?=[^>]*?\bs="(?:%s)")(?![^>]*?\bt="[^n])[^>]*?\br="([A-Z]+)(\d+)"' % styles
        )
        found: dict[bytes, list[int]] = {}
        for piece in self._sheet_xml(sheet):
            for letters, row in pattern.findall(piece):
                found.setdefault(letters, []).append(int(row) - 1)
        return {column_number(letters): rows for letters, rows in found.items()}
