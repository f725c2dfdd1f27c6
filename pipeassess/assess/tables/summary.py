"""The answer in brief: summary.json."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess._version import __version__
from pipeassess.assess.criteria.registry import describe
from pipeassess.assess.line import Line
from pipeassess.assess.reliability.probability import from_hazard, hazard
from pipeassess.assess.reliability.risk import Events
from pipeassess.assess.tables.basis import run_defaults, settings_record, value_range
from pipeassess.model.arrays import to_numpy
from pipeassess.model.findings import FINDINGS, counts_by_kind
from pipeassess.model.flags import FLAGS, Status, has_flag
from pipeassess.model.inputs import PIPE_COLUMNS, InputFile
from pipeassess.model.results import SUMMARY_VERSION
from pipeassess.model.text import count_of, first_few

_WARNED_FLAGS = (
    "grade_above_x80",
    "sizing_beyond_calibration",
    "outside_method_range",
    "pof_not_converged",
    "pof_needs_strength",
)


def _count(line: Line, flag: str) -> int:
    return int(has_flag(line.features.flags, flag).sum())


def _joints_flagged(joints: pa.Table, flag: str) -> int:
    return int(pc.sum(pc.match_substring(joints["flags"], flag)).as_py() or 0)


def _add_notes(line: Line, joints: pa.Table, quality: dict[str, int]) -> None:
    notes, failing = line.notes, int((line.decision.status <= Status.REPAIR).sum())
    notes.assume_defaults(run_defaults(line))
    if (by_sizing := _count(line, "sizing_governs")) and by_sizing >= failing / 4:
        notes.warn(
            f"Sizing is the cause for {by_sizing:,} of {count_of(failing, 'failing feature')}: the reported "
            f"depth passes, but not with the allowance for {line.features.sizing_basis}."
        )
    unrated = (
        (line.decision.status == Status.REVIEW)
        & line.features.metal_loss
        & line.methods.too_deep(line.features.defects)
    )
    if unrated.any():
        rows = first_few(line.features.listing.column("source_row")[unrated])
        notes.warn(
            f"Metal loss on row {rows} is past the depth limit, but has no usable size. Review it first.",
            urgent=True,
        )
    if hidden := _joints_flagged(joints, "undetected_below_maop"):
        notes.warn(
            f"In {count_of(hidden, 'joint')}, "
            "a defect small enough to be missed would not hold the MAOP. No dig mends that."
        )
    for flag in _WARNED_FLAGS:
        if count := _count(line, flag):
            notes.warn(f"{count_of(count, 'feature')}: {FLAGS[flag]}.")
    if quality:
        notes.warn(
            "Data quality: "
            + "; ".join(f"{FINDINGS[kind]} ({count:,})" for kind, count in quality.items())
            + "."
        )


def _number(value: Any) -> float | None:
    return None if np.isnan(value) else float(value)


def _probability(line: Line, joints: pa.Table, length_m: float) -> dict[str, Any]:
    worst = Events.of(line.features.counted, line.geometry.group).worst(line.risk.failing)
    undetected = to_numpy(joints["pof_undetected"])
    detected_hazard, undetected_hazard = hazard(worst).sum(), hazard(undetected).sum()
    return {
        "model": line.settings.reliability_model,
        "pof": _number(from_hazard(detected_hazard + undetected_hazard)),
        "pof_correlated": _number(np.append(worst, undetected).max()),
        "pof_detected": _number(from_hazard(detected_hazard)),
        "pof_undetected": _number(from_hazard(undetected_hazard)),
        "per_km": _number((worst.sum() + undetected.sum()) / (length_m / 1000)) if length_m else None,
        "target": float(np.min(line.risk.reliability.target(line.features.joint_pipe))),
        "features_above_target": _count(line, "above_target_pof"),
        "joints_above_target": _joints_flagged(joints, "above_target_pof"),
    }


def summarise(
    line: Line,
    tables: dict[str, pa.Table],
    files: list[InputFile],
    reinspect: dict[str, Any] | None,
) -> dict[str, Any]:
    listing, joints = line.features.listing, tables["joints"]
    quality = counts_by_kind(line.evidence.findings)
    _add_notes(line, joints, quality)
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
        "verdict": line.decision.verdict,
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
        "probability": _probability(line, joints, length_m),
        "growth": {
            "basis": line.growth.basis,
            "horizon_years": line.settings.horizon,
            "reinspection": reinspect,
        }
        if line.growth
        else None,
        "comparison": line.comparison.summary if line.comparison else None,
        "tool_check": line.evidence.field_check.summary if line.evidence.field_check else None,
        "warnings": line.notes.warnings,
        "assumptions": line.notes.assumptions,
        "data_quality": quality,
        "row_account": listing.row_account,
        "row_types": listing.row_types[:200],
        "methods": [
            describe(criterion) | {"governs": criterion in line.methods.governing}
            for criterion in line.methods.selected
        ],
        "inputs": [file._asdict() for file in files],
        "settings": settings_record(line),
    }
