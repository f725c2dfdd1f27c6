"""An .xlsx or .xlsm workbook: its sheets, its percent cells, and the cells that must be mended."""

import re
from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np

from pipeassess.readers.forms.grid import NO_VALUE_CELL
from pipeassess.readers.forms.limits import check_limits
from pipeassess.readers.forms.package import Package
from pipeassess.readers.forms.sheet_facts import (
    Sheet,
    SheetFacts,
    cell_name,
    column_number,
    find_strays,
    is_percent,
    may_have_strays,
)

_UNPLACED_CELL = re.compile(rb'<c(?! r=")[\s>/]')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!\s*</c>)')
_FORMULA = rb"<f\b[^>]*(?:/>|(?<!/)>[^<]*</f>)\s*"
# The cell reader fails on any error but the classic seven, such as #SPILL!.
_ODD_ERROR = re.compile(
    rb'(t="e"[^<>]*>\s*(?:%s)?<v>)(?!#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)<)[^<]*' % _FORMULA
)
_NO_VALUE = rb"(?:<v\s*/>|<v></v>)?\s*</c>"
# Libraries that cannot calculate store a zero, and ask Excel to calculate on opening.
_NO_VALUE_OR_ZERO = rb"(?:<v\s*/>|<v>0?</v>)?\s*</c>"


class Xlsx:
    def __init__(self, package: Package) -> None:
        self._package = package
        parts = package.worksheets("workbook.xml")
        self._sheets = {
            sheet.get("name", ""): (parts[value], sheet.get("state", "visible") != "visible")
            for sheet in package.elements("xl/workbook.xml", "{*}sheets/{*}sheet")
            for key, value in sheet.attrib.items()
            if key.endswith("}id") and value in parts
        }
        calculation = package.elements("xl/workbook.xml", "{*}calcPr")
        never_calculated = any(one.get("fullCalcOnLoad") in ("1", "true") for one in calculation)
        self._no_value = _FORMULA + (_NO_VALUE_OR_ZERO if never_calculated else _NO_VALUE)

    def sheets(self) -> list[Sheet]:
        return [
            Sheet(name, hidden, self._package.size(part)) for name, (part, hidden) in self._sheets.items()
        ]

    def facts(self, sheet: str, label: str) -> SheetFacts:
        """One quick pass settles an ordinary sheet; only an odd one is gone through cell by cell."""
        part, facts = self._sheets[sheet][0], SheetFacts()
        unusual = misread = False
        last_row = 0
        for piece in self._pieces(part):
            unusual = unusual or _has_unusual_cell(piece)
            misread = misread or self._mend_values(piece) != piece
            last = re.match(rb'<c r="[A-Z]+(\d+)', piece[piece.rfind(b'<c r="') :])
            last_row = max(last_row, int(last[1]) if last else 0)
            self._add_percents(piece, facts)
        if unusual or may_have_strays(last_row, self._package.size(part)):
            facts = self._survey(part, label)
        if misread or facts.strays:
            strays = {name.encode() for name in facts.strays}
            pieces = _with_places(self._pieces(part))
            facts.mended = self._package.with_sheet(
                part, (self._mend_values(_without(piece, strays)) for piece in pieces)
            )
        return facts

    def _pieces(self, part: str) -> Iterator[bytes]:
        """The sheet's XML in pieces that end between rows, with no prefix on its tags."""
        rest, prefix = b"", None
        for chunk in self._package.chunks(part):
            if prefix is None:
                root = re.search(rb"<(\w+:)worksheet\b", chunk[:4096])
                prefix = root[1] if root else b""
            whole, end, rest = (rest + chunk).rpartition(b"</" + prefix + b"row>")
            yield _unprefixed(whole + end, prefix)
        yield _unprefixed(rest, prefix or b"")

    def _survey(self, part: str, label: str) -> SheetFacts:
        facts, number = SheetFacts(), cache(column_number)
        places = [np.zeros((0, 2), np.int64)]
        for piece in _with_places(self._pieces(part)):
            found = [(int(row) - 1, number(letters)) for letters, row in _FILLED_CELL.findall(piece)]
            check_limits(label, rows=found[-1][0] + 1 if found else 0)
            places.append(np.array(found, np.int64).reshape(-1, 2))
            self._add_percents(piece, facts)
        filled = np.concatenate(places)
        facts.strays = [cell_name(*place) for place in filled[find_strays(filled[:, 0], filled[:, 1], label)]]
        return facts

    def _mend_values(self, piece: bytes) -> bytes:
        """Odd errors as classic ones, and formulas with no value as text, lest they pass for blanks."""
        # The search for a single byte is many times as fast, and mostly settles it.
        if b"#" in piece:
            piece = _ODD_ERROR.sub(rb"\1#VALUE!", piece)
        if b"f" in piece and re.search(self._no_value, piece):
            # A formula that gives text may have stored the empty text.
            cell = rb'<c\b(?![^>]*t="str"[^>]*>' + _FORMULA + rb'<v(?:\s*/>|></v>))( r="\w+")?[^>]*(?<!/)>\s*'
            piece = re.sub(
                cell + self._no_value, rb'<c\1 t="str"><v>%s</v></c>' % NO_VALUE_CELL.encode(), piece
            )
        return piece

    @cached_property
    def _percent_cell(self) -> re.Pattern[bytes] | None:
        codes = {
            int(entry.get("numFmtId", 0)): entry.get("formatCode", "")
            for entry in self._package.elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        }
        styles = "|".join(
            str(index)
            for index, style in enumerate(self._package.elements("xl/styles.xml", "{*}cellXfs/{*}xf"))
            if is_percent(int(style.get("numFmtId", 0)), codes)
        )
        pattern = rb'<c r="([A-Z]++)(\d++)"(?:\s+t="n")?\s+s="(?:%s)"(?![^>]*?\bt="[^n])' % styles.encode()
        return re.compile(pattern) if styles else None

    def _add_percents(self, piece: bytes, facts: SheetFacts) -> None:
        found: dict[bytes, list[int]] = {}
        for letters, row in self._percent_cell.findall(piece) if self._percent_cell else []:
            found.setdefault(letters, []).append(int(row) - 1)
        for letters, rows in found.items():
            facts.percents.setdefault(column_number(letters), []).extend(rows)


def _unprefixed(piece: bytes, prefix: bytes) -> bytes:
    return piece.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</") if prefix else piece


def _has_unusual_cell(piece: bytes) -> bool:
    """One beyond column CZ, or one whose place is not its first attribute."""
    codes = np.frombuffer(piece + bytes(9), np.uint8)
    at = [codes[offset : offset + len(piece)] for offset in range(9)]
    cell = (at[0] == ord("<")) & (at[1] == ord("c")) & (at[2] < ord("A"))
    placed = (at[3] == ord("r")) & (at[5] == ord('"'))
    near = (at[7] < ord("A")) | ((at[6] <= ord("C")) & (at[8] < ord("A")))
    return bool((cell & ~(placed & near)).any())


def _with_places(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Each cell with its place as first attribute. A row or cell that states none follows the one before."""
    row = column = -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        stated = re.search(rb"""\sr=["']([A-Z]*)(\d+)["']""", tag[2])
        if tag[1] == b"row":
            row, column = int(stated[2]) - 1 if stated else row + 1, -1
            return tag[0]
        row, column = (int(stated[2]) - 1, column_number(stated[1])) if stated else (row, column + 1)
        others = tag[2].replace(stated[0], b"") if stated else tag[2]
        return b'<c r="%s"%s>' % (cell_name(row, column).encode(), others.replace(b"'", b'"'))

    for piece in pieces:
        yield re.sub(rb"<(row|c)\b([^>]*)>", placed, piece) if _UNPLACED_CELL.search(piece) else piece


def _without(piece: bytes, cells: set[bytes]) -> bytes:
    if not cells:
        return piece
    filled = rb'(?s)<c r="(\w+)"[^>]*(?<!/)>.*?</c>'
    return re.sub(filled, lambda cell: b"" if cell[1] in cells else cell[0], piece)
