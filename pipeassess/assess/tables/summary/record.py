"""The answer in brief: summary.json."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess._version import __version__
from pipeassess.assess.criteria.registry import describe
from pipeassess.assess.growth.deepening import as_dates
from pipeassess.assess.line import Line
from pipeassess.assess.tables.forecast import reinspection_record
from pipeassess.assess.tables.probability import probability_record
from pipeassess.assess.tables.summary.basis import settings_record, value_range
from pipeassess.assess.tables.summary.sensitivity import decisive_assumptions, sizing_record
from pipeassess.assess.tables.summary.warnings import closing_notes
from pipeassess.model.findings import counts_by_kind
from pipeassess.model.flags import Status
from pipeassess.model.inputs import PIPE_COLUMNS, InputFile
from pipeassess.model.results import SUMMARY_VERSION, review_groups


def _counts(column: pa.ChunkedArray) -> dict[str, int]:
    """In order of first appearance."""
    return {entry["values"]: entry["counts"] for entry in pc.value_counts(column).to_pylist()}


def summarise(
    line: Line,
    tables: dict[str, pa.Table],
    files: list[InputFile],
) -> dict[str, Any]:
    listing, joints = line.features.listing, tables["joints"]
    notes, restricted = closing_notes(line, tables), line.decision.restriction
    next_day = np.fmin.reduce(line.decision.digs.lowest(line.decision.deadlines.day), initial=np.nan)
    detected, undetected = (
        float(np.fmin.reduce(line.strength.safe, initial=np.inf)),
        float(line.joints.undetected_safe.min()),
    )
    length_m, name = listing.extent_m[1] - listing.extent_m[0], listing.stated.get("name")
    dig_statuses = tables["dig_list"]["status"].to_pylist()
    return {
        "schema_version": SUMMARY_VERSION,
        "product_version": __version__,
        "listing": {
            "name": listing.name,
            "sheet": listing.sheet,
            "pipeline": name.value if name else None,
            "inspection_date": line.inspected.isoformat() if line.inspected else None,
            "length_m": length_m,
            "joints": joints.num_rows,
        },
        "verdict": line.conclusion.verdict,
        "line_safe_pressure_mpa": min(detected, undetected),
        "allowed_pressure_mpa": min(detected, pc.min(joints["allowed_pressure_mpa"]).as_py()),
        "governed_by": "detected" if detected <= undetected else "undetected",
        "counts": dict(
            zip(
                Status.names(), np.bincount(line.decision.status, minlength=len(Status)).tolist(), strict=True
            )
        ),
        "digs": {status: dig_statuses.count(status) for status in Status.names()[: Status.REVIEW]},
        "pipe": {name: value_range(getattr(line.features.joint_pipe, name)) for name in PIPE_COLUMNS},
        "expected_missed": float(line.joint_risk.expected_missed.sum()),
        "probability": probability_record(line, length_m),
        "growth": {
            "basis": line.growth.basis,
            "horizon_years": line.settings.horizon,
            "reinspection": reinspection_record(line, line.ahead.reinspection),
        }
        if line.growth and line.ahead
        else None,
        "comparison": line.comparison.summary if line.comparison else None,
        "tool_check": line.evidence.field_check.summary if line.evidence.field_check else None,
        "warnings": notes.warnings,
        "assumptions": notes.assumptions,
        "data_quality": counts_by_kind(line.evidence.findings),
        "row_account": listing.row_account,
        "row_types": listing.row_types[:200],
        "methods": [
            describe(criterion) | {"governs": criterion in line.methods.governing}
            for criterion in line.methods.selected
        ],
        "inputs": [file._asdict() for file in files],
        "settings": settings_record(line),
        "as_of": line.dates.as_of.isoformat() if line.dates.as_of else None,
        "next_deadline": as_dates(np.array([next_day])).cast(pa.string())[0].as_py(),
        "restricted_pressure_mpa": restricted.pressure_mpa if restricted else None,
        "restricted_pressure_basis": restricted.basis if restricted else None,
        "minimum_internal_pressure_mpa": line.subsea.minimum_internal_pressure_mpa if line.subsea else None,
        "subsea": line.subsea.summary if line.subsea else None,
        "review_items": line.conclusion.review_items,
        "review_types": _counts(review_groups(tables["review"])),
        "decisions": _counts(tables["decision_log"]["state"]) if "decision_log" in tables else None,
        "rules": line.found.responses.summary if line.found.responses else None,
        "sizing": sizing_record(line),
        "decisive_assumptions": decisive_assumptions(line),
        "doubts": [doubt._asdict() for doubt in line.conclusion.doubts],
        "reading_checks": [check._asdict() for check in line.conclusion.reading_checks],
    }
