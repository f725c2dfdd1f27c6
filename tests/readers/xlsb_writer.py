"""A minimal .xlsb writer, after the record layouts of [MS-XLSB], since no library writes the form."""

import struct
import zipfile

DIVISION_BY_ZERO, FORMULA_ERROR = object(), object()
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# Style 1 has a built-in percent format, 2 has one of its own, and 3 has a per cent sign as a label.
_STYLES = {"General": 0, "0%": 9, "0.0%": 164, '0"%"': 165}


def _seven_bits(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _seven_bits(number >> 7)


def _record(kind, content=b""):
    return _seven_bits(kind) + _seven_bits(len(content)) + content


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, cell, strings):
    value, style = cell if isinstance(cell, tuple) else (cell, "General")
    place = struct.pack("<II", column, list(_STYLES).index(style))
    if value is DIVISION_BY_ZERO:
        return _record(3, place + b"\x07")
    if value is FORMULA_ERROR:
        return _record(11, place + b"\x07\0\0" + struct.pack("<IBBI", 2, 0x1C, 7, 0))
    if isinstance(value, str):
        strings.append(value)
        return _record(7, place + struct.pack("<I", len(strings) - 1))
    return _record(5, place + struct.pack("<d", value))


def _sheet(rows, strings):
    last_column = max(len(row) for row in rows.values()) - 1
    parts = [_record(129), _record(148, struct.pack("<4I", 0, max(rows), 0, last_column)), _record(145)]
    for number, row in rows.items():
        parts.append(_record(0, struct.pack("<IIH3xI", number, 0, 300, 0)))
        parts += [_cell(column, cell, strings) for column, cell in enumerate(row) if cell is not None]
    return b"".join([*parts, _record(146), _record(130)])


def _styles(used):
    formats = [_record(44, struct.pack("<H", key) + _text(code)) for code, key in used.items() if key > 163]
    styles = [_record(47, struct.pack("<HH12x", 0, key)) for key in used.values()]
    named_percent_style = _record(47, struct.pack("<HH12x", 0xFFFF, 9))
    groups = ((615, formats), (626, [named_percent_style]), (617, styles))
    return b"".join(
        _record(kind, struct.pack("<I", len(records))) + b"".join(records) + _record(kind + 1)
        for kind, records in groups
    )


def write_xlsb(path, sheets, hidden=()):
    """Each sheet is its rows, as a list or by number from 0; or None for a chart sheet.

    A cell may be a (value, number format) pair.
    """
    strings, entries, links, styled = [], [], [], False
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, (name, rows) in enumerate(sheets.items(), 1):
            kind = "worksheet" if rows else "chartsheet"
            part = f"{kind}s/sheet{number}.bin"
            rows = dict(enumerate(rows)) if isinstance(rows, list) else rows or {}
            styled |= any(isinstance(cell, tuple) for row in rows.values() for cell in row)
            archive.writestr(f"xl/{part}", _sheet(rows, strings) if rows else _record(129) + _record(130))
            links.append(f'<Relationship Id="rId{number}" Type="{_LINKS}/{kind}" Target="{part}"/>')
            state = struct.pack("<II", name in hidden, number)
            entries.append(_record(156, state + _text(f"rId{number}") + _text(name)))
        book = [_record(131), _record(143), *entries, _record(144), _record(157, bytes(26)), _record(132)]
        archive.writestr("xl/workbook.bin", b"".join(book))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{''.join(links)}</Relationships>")
        archive.writestr("xl/styles.bin", _styles(_STYLES if styled else {"General": 0}))
        items = b"".join(_record(19, b"\0" + _text(text)) for text in strings)
        counts = struct.pack("<II", len(strings), len(strings))
        archive.writestr("xl/sharedStrings.bin", _record(159, counts) + items + _record(160))
    return path
