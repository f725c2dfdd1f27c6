"""Dug depths against reported ones: the tool check, and calibration."""

from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.evidence.field_data import rows_with_ids, with_other_findings
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.repairs import mark_repairs
from pipeassess.assess.features.sizing import deviations_in_tolerance
from pipeassess.model.arrays import Floats, Ints, table_of
from pipeassess.model.checks import Check
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import FieldDigs
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of

FEWEST_DIGS_TO_CALIBRATE = 10
_FEWEST_TO_DOUBT = 3
_FAR_TOLERANCES, _LEAST_FAR = 3, 0.15
_SHALLOWEST = 0.001
_ONE_SIDED_95 = NormalDist().inv_cdf(0.95)


@dataclass(frozen=True)
class FieldCheck:
    table: pa.Table
    summary: dict[str, Any]

    doubts: list[Check]


def agresti_coull(inside: int, count: int) -> tuple[float, float]:
    """One-sided 95 % bounds on a share."""
    total = count + _ONE_SIDED_95**2
    share = (inside + _ONE_SIDED_95**2 / 2) / total
    spread = _ONE_SIDED_95 * (share * (1 - share) / total) ** 0.5
    return max(share - spread, 0.0), min(share + spread, 1.0)


def apply_digs(
    features: Features, digs: FieldDigs, methods: Methods, notes: Notes
) -> tuple[Features, FieldCheck]:
    settings, rows = methods.settings, rows_with_ids(features.listing, digs.feature_ids, "digs")
    dug = features.defects.take(rows)
    field, reported = digs.depths.of_wall(dug.wall_mm), dug.ratio
    if (impossible := (field < 0) | (field > 1 + 1e-9)).any():
        raise InputError(
            f"The dug depth of feature {digs.feature_ids[int(np.argmax(impossible))]} "
            "is not within the wall. Check its unit."
        )
    metal_loss, paired = features.metal_loss[rows], features.sized[rows]
    if not paired.all():
        notes.warn(
            f"{count_of(int((~paired).sum()), 'dug feature')} with no reported metal-loss size: "
            "left out of the tool check."
        )
    spread = deviations_in_tolerance(settings.confidence)
    field_std = np.broadcast_to(settings.field_tolerance.in_mm(dug.wall_mm) / dug.wall_mm / spread, len(rows))
    if "field_tolerance" not in settings.given:
        notes.assume(f"Field depths are good to ±{settings.field_tolerance.value:g} mm.")
    # The root of two in an absolute tool's deviation is for the wall, which is not compared here.
    absolute = settings.depth_tolerance.absolute if settings.depth_tolerance else settings.tool == "ut"
    tolerance = spread * np.hypot(
        dug.std / (np.sqrt(2) if absolute and not settings.depth_std else 1), field_std
    )
    error = np.where(paired, reported - field, np.nan)
    inside = np.abs(error) <= tolerance + 1e-9
    summary = _tool_check(error[paired], int(inside.sum()), settings)
    doubts = _rejection(summary, notes) if summary["specification"] == "rejected" else []
    # The ID may be an earlier run's, or the crew may have dug the wrong place.
    far = np.flatnonzero(error > np.maximum(_FAR_TOLERANCES * tolerance, _LEAST_FAR))
    fails = methods.lowest(dug.take(far))[1] < dug.take(far).maop_mpa
    features = features.flagged(profile_disagrees=rows[far[fails]])
    if settings.calibrate:
        features = _calibrated(features, rows[paired], error[paired], field_std[paired], notes)
    measured = rows[metal_loss]
    features = features.with_depths(measured, field[metal_loss], field_std[metal_loss], spread)
    features = features.without_flags(measured, "depth_missing")
    features = with_other_findings(features, digs, rows, field, settings, notes)
    table = {
        "feature_id": pa.array(digs.feature_ids, pa.string()),
        "distance_m": features.listing.column("distance_m")[rows],
        "reported_depth_pct": reported * 100,
        "field_depth_pct": field * 100,
        "error_pct": error * 100,
        "tolerance_pct": tolerance * 100,
        "within_tolerance": pa.array(inside, mask=~paired),
    }
    return mark_repairs(features, settings).flagged(field_depth=measured), FieldCheck(
        table_of(table), summary, doubts
    )


def _tool_check(error: Floats, inside: int, settings: Settings) -> dict[str, Any]:
    """In the manner of API 1163 Level 2."""
    lower, upper = agresti_coull(inside, len(error))
    outcome = (
        "rejected"
        if upper < settings.confidence
        else "confirmed"
        if lower >= settings.confidence
        else "not rejected"
    )
    return {
        "digs": len(error),
        "within_tolerance": inside,
        "bias_pct": float(error.mean() * 100) if len(error) else None,
        "scatter_pct": float(error.std(ddof=1) * 100) if len(error) > 1 else None,
        "share_lower": lower,
        "share_upper": upper,
        "stated_confidence": settings.confidence,
        "specification": outcome,
        "calibrated": settings.calibrate,
    }


def _rejection(check: dict[str, Any], notes: Notes) -> list[Check]:
    """A doubt about the whole line, unless the sizing is calibrated or the digs are too few to tell."""
    text = (
        f"THE TOOL'S DEPTH SPECIFICATION IS REJECTED: {check['within_tolerance']} of {check['digs']} "
        f"digs are within tolerance, against a stated {check['stated_confidence'] * 100:g} %."
    )
    if check["calibrated"] or check["digs"] < _FEWEST_TO_DOUBT:
        notes.warn(text + " The results use the calibrated sizing." * check["calibrated"], urgent=True)
        return []
    return [
        Check("tool_specification", "failed", text, "a wider --depth-tolerance, or --calibrate with ten digs")
    ]


def _calibrated(features: Features, dug: Ints, error: Floats, field_std: Floats, notes: Notes) -> Features:
    if len(error) < FEWEST_DIGS_TO_CALIBRATE:
        raise InputError(
            f"--calibrate needs at least {FEWEST_DIGS_TO_CALIBRATE} digs with a reported depth; "
            f"there are {len(error)}."
        )
    rest = np.setdiff1d(np.flatnonzero(features.sized), dug, assume_unique=True)
    # To be safe, the field's own error stays in, and the bias counts as uncertain too.
    std = max(float(error.std(ddof=1)), float(field_std.max())) * np.sqrt(1 + 1 / len(error))
    reported, tested = features.defects.take(rest), features.defects.ratio[dug]
    ratio = np.clip(reported.ratio - error.mean(), _SHALLOWEST, 1)
    # The digs say nothing of other depths, so there they may only make things worse.
    outside = (reported.ratio < tested.min() - 1e-9) | (reported.ratio > tested.max() + 1e-9)
    features = features.with_depths(
        rest, np.maximum(ratio, outside * reported.ratio), np.maximum(std, outside * reported.std)
    )
    if outside.any():
        notes.warn(
            f"The digs cover reported depths of {tested.min() * 100:.0f} to {tested.max() * 100:.0f} %. "
            f"Calibration relaxes nothing for {count_of(int(outside.sum()), 'feature')} outside that range."
        )
    notes.assume(
        f"Depths are calibrated on {len(error)} digs: "
        f"moved by {-error.mean() * 100:+.1f} % of the wall, with a deviation of {std * 100:.1f} %."
    )
    return replace(features, sizing_basis=f"the scatter of {len(error)} digs").flagged(calibrated=rest)
