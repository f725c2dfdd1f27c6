"""Columns that were not used, but should perhaps have been."""

import numpy as np

from pipeassess.model.checks import Check
from pipeassess.model.text import squash
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.columns.words.vocabulary import fields_of, units_in
from pipeassess.readers.listing.checks.lookalikes import LOOKALIKES
from pipeassess.readers.listing.checks.unused_column import Unused, numbers_in
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.sheet import Sheet
from pipeassess.readers.listing.sheets.unused import subject_of


def check_unused_columns(
    sheet: Sheet, run: Rows, line: dict[str, float], ignore: tuple[str, ...]
) -> list[Check]:
    checks = []
    for index, cells in sheet.unused.items():
        header = sheet.layout.headers[index]
        values = np.where(sheet.rows.is_data, numbers_in(cells), np.nan)
        unit = next(iter(units_in(header)), None)
        column = Unused(header, subject_of(header) or "", unit, cells, values, sheet.rows, run, line)
        field, fault = next(
            ((name, said) for name, test in LOOKALIKES.items() if (said := test(column))), ("", "")
        )
        if fault:
            name = header or f"#{index + 1}"
            checks.append(
                Check(
                    "unused_columns",
                    "ignored" if squash(name) in map(squash, ignore) else "failed",
                    f"Column '{name}'{sheet.place} is not used, but {fault}.",
                    f'{_remedy(field, name, column)}, or give --ignore "{name}".',
                )
            )
    return checks


def _remedy(field: str, name: str, column: Unused) -> str:
    if field == "depth" and "measured" in header_words(name).ideas:
        return "Put measured depths in a --digs file"
    if field == "class_location":
        return "Give --design-factor, or each stretch's under [[sections]] in pipeline.toml"
    if field == "size":
        return "Give the walls under [[sections]] in pipeline.toml"
    if field == "comment" and column.rows.has("comment"):
        field = "association"
    lacks_unit = not column.unit and bool(fields_of("listing")[field].get("units"))
    return f'Read it with --column "{field}={name}{" [UNIT]" * lacks_unit}"'
