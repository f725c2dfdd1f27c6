"""What became of each of the engineer's decisions. The table is itself a decisions file for this run."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.decision.record.holding import Outcome
from pipeassess.assess.features.sizes import sizes_of
from pipeassess.assess.line import Line
from pipeassess.assess.tables.review import doubt_text
from pipeassess.model.flags import Status, flag_names
from pipeassess.model.responses.decisions import DECISIONS_VERSION, RECORDED_SIZES

_LISTED = ["feature_id", "source_row", "distance_m", "type", "comment"]
_SCHEMA = pa.schema(
    [(name, pa.string()) for name in ("feature_id", "type", "decision", "reason", "by")]
    + [("date", pa.date32()), ("expires", pa.date32()), ("state", pa.string()), ("detail", pa.string())]
    + [
        ("line", pa.int64()),
        ("features", pa.int64()),
        ("source_row", pa.int64()),
        ("distance_m", pa.float64()),
    ]
    + [(name, pa.float64()) for name in RECORDED_SIZES]
    + [("flags", pa.string()), ("decisions_version", pa.int64()), ("collapse_usage", pa.float64())]
    + [("comment", pa.string())]
)


def decision_log(line: Line) -> pa.Table:
    return pa.Table.from_pylist([_row(line, outcome) for outcome in line.found.record.outcomes], _SCHEMA)


def _row(line: Line, outcome: Outcome) -> dict[str, Any]:
    entry, rows, listing = outcome.entry, list(outcome.rows), line.features.listing
    row: dict[str, Any] = entry._asdict() | entry.recorded
    row |= {
        "feature_id": entry.feature_id or None,
        "flags": ";".join(entry.flags or []) or None,
        "source_row": None,
    }
    row |= {"state": outcome.state, "detail": outcome.detail or None, "features": len(rows)}
    if outcome.state == "applied" and entry.feature_id and rows:
        listed = listing.anomalies.select(_LISTED).slice(rows[0], 1)
        sizes = sizes_of(replace(line.features, defects=line.features.reported), rows[0])
        row |= {name: float(size) for name, size in sizes.items() if not np.isnan(size)} | entry.recorded
        row |= {name: value for name, value in listed.to_pylist()[0].items() if value == value}
        if entry.decision == "accept" and entry.flags is None:
            closed = line.features.flags[rows[0]] & line.found.record.accepted[rows[0]]
            row["flags"] = ";".join(flag_names(int(closed))) or None
    if outcome.state == "applied" and entry.decision == "accept" and rows:
        failing = int((line.decision.status[rows] <= Status.SCHEDULED).sum())
        if failing:
            row["state"] = "refused" if failing == len(rows) else "applied"
            row["detail"] = "accept cannot clear a failing pressure, a short life or a met rule"
            if line.features.has("accepted")[rows].any():
                row["detail"] += ", so it closes only the doubts"
        elif doubts := int(np.bitwise_or.reduce(line.decision.doubts[rows])):
            row |= {"state": "lapsed", "detail": f"there is a new doubt: {doubt_text(doubts)}"}
    return row | {"decisions_version": DECISIONS_VERSION}
