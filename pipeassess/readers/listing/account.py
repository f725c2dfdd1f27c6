"""What became of each row: the row account, and the count of each type."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Ints, distinct, factorize
from pipeassess.model.notes import Notes
from pipeassess.model.text import count_of, first_few
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.listing.sheets.row_types import Row, without_comment

_SKIP_REASONS = {
    Row.UNRECOGNISED: "unknown type with no size",
    Row.EMPTY: "empty",
    Row.REPEATED_HEADER: "repeated header",
    Row.FOOTER: "note or footer",
    Row.ON_ANOTHER_SHEET: "already read on another sheet",
}


def row_account(classes: Ints) -> dict[str, Any]:
    counts = np.bincount(classes, minlength=len(Row)).tolist()
    return {
        "rows_read": len(classes),
        "anomalies": sum(counts[: Row.WELD]),
        "welds": counts[Row.WELD],
        "fittings_and_markers": sum(counts[Row.FITTING : Row.UNRECOGNISED]),
        "skipped": sum(counts[Row.UNRECOGNISED :]),
        "skipped_reasons": {reason: counts[row] for row, reason in _SKIP_REASONS.items() if counts[row]},
    }


def type_counts(classes: Ints, type_text: pa.Array) -> list[dict[str, Any]]:
    texts, codes = distinct(type_text)
    example, combination = factorize(codes, classes)
    totals: dict[tuple[int, str], int] = {}
    for row, count in zip(example, np.bincount(combination), strict=True):
        key = (
            int(classes[row]),
            without_comment(texts[codes[row]]) if classes[row] <= Row.UNRECOGNISED else "",
        )
        totals[key] = totals.get(key, 0) + int(count)
    ordered = sorted(totals.items(), key=lambda item: (item[0][0], -item[1], item[0][1]))
    return [{"type": text, "count": count, "class": Row(row).word} for (row, text), count in ordered]


def warn_of_unknown_types(counts: list[dict[str, Any]], notes: Notes) -> None:
    starts = (entry["type"] for entry in counts if entry["class"] == Row.RECOAT_START.word)
    if doubtful := [repr(text) for text in starts if tags_in(text) & {"repair", "marker"} == {"repair"}]:
        notes.assume(
            f"{first_few(doubtful)} is not known as a structural repair, and gets no credit; "
            "[types] in pipeline.toml can class it."
        )
    outcomes = {Row.UNKNOWN_ANOMALY: "listed for review", Row.UNRECOGNISED: "skipped, having no size"}
    for row, outcome in outcomes.items():
        if entries := [entry for entry in counts if entry["class"] == row.word]:
            count = count_of(sum(entry["count"] for entry in entries), "row")
            names = first_few(repr(entry["type"] or "(blank)") for entry in entries)
            notes.warn(
                f"{count} of unknown type ({names}) {outcome}; [types] in pipeline.toml can class them."
            )
