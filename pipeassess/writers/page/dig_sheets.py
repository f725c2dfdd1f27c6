"""What a crew takes to each excavation."""

from typing import Any

import numpy as np
import pyarrow.compute as pc

from pipeassess.model.arrays import to_numpy
from pipeassess.model.flags import Status
from pipeassess.model.results import Assessment
from pipeassess.writers.page.tables import rows_of

# The drawing's plotting area, in the units of its SVG.
WIDTH, HEIGHT = 640, 180
_MOST_DRAWN, _MOST_LISTED, _SMALLEST_BOX = 120, 8, 4.0
_SAME_PLACE_M = 0.001


def dig_sheets(assessment: Assessment) -> list[dict[str, Any]]:
    features, drawing = assessment.tables["features"], assessment.drawing
    digs = rows_of(assessment.tables["dig_list"][: assessment.settings.dig_sheets])
    if not digs:
        return []
    rank, safe, burst, depth = (
        to_numpy(features[name])
        for name in ("dig_rank", "safe_pressure_mpa", "burst_pressure_mpa", "depth_pct")
    )
    start_m, length_m = (to_numpy(assessment.tables["joints"][name]) for name in ("start_m", "length_m"))
    wanted = np.flatnonzero(rank <= len(digs))
    sheets = []
    for dig, worst in zip(digs, drawing.dig_worst, strict=False):
        members = wanted[rank[wanted] == dig["rank"]]
        listed = members[
            np.lexsort((-np.nan_to_num(depth[members]), safe[members], members != worst))[:_MOST_LISTED]
        ]
        sheet = {"dig": dig, "features": features.take(listed).to_pylist(), "drawing": None}
        weakest = members[np.argmin(np.nan_to_num(burst[members], nan=np.inf))]
        sheet["weakest"] = rows_of(features.take([weakest]))[0] if burst[weakest] < burst[worst] else None
        sheet["deepest_outside"] = _deepest_outside(assessment, dig)
        if dig["start_m"] is not None:
            joint = drawing.joint[worst]
            low, high = dig["start_m"] - 0.3, dig["end_m"] + 0.3
            if dig["upstream_weld_m"] is not None:
                low, high = (
                    min(low, dig["upstream_weld_m"] - 0.3),
                    np.fmax(high, start_m[joint] + length_m[joint] + 0.3),
                )
            welds = (
                start_m[(start_m >= low) & (start_m <= high)]
                if dig["upstream_weld_m"] is not None
                else start_m[:0]
            )
            sheet["drawing"] = _drawing(assessment, dig, listed, welds, low, float(high))
        sheets.append(sheet)
    return sheets


def _deepest_outside(assessment: Assessment, dig: dict[str, Any]) -> dict[str, Any] | None:
    """The deepest feature of a dig's joints need not fail, so the length to expose can miss it."""
    if dig["start_m"] is None or dig["deepest_feature_id"] is None:
        return None
    features, drawing = assessment.tables["features"], assessment.drawing
    named = np.flatnonzero(pc.equal(features["feature_id"], dig["deepest_feature_id"]).fill_null(False))
    beyond = np.maximum(dig["start_m"] - drawing.start_m[named], drawing.end_m[named] - dig["end_m"])
    # An ID may be listed more than once; the nearest is the one in this dig's joints.
    nearest = np.argmin(np.nan_to_num(beyond, nan=np.inf))
    return rows_of(features.take([named[nearest]]))[0] if beyond[nearest] > _SAME_PLACE_M else None


def _drawing(
    assessment: Assessment, dig: dict[str, Any], listed: Any, welds_m: Any, low: float, high: float
) -> dict[str, Any]:
    drawing, unit = assessment.drawing, assessment.units.distance

    def across(metres: Any) -> Any:
        return np.round((np.clip(metres, low, high) - low) / (high - low) * WIDTH, 1)

    near = np.flatnonzero((drawing.end_m >= low) & (drawing.start_m <= high))
    drawn = near[np.lexsort((drawing.status[near], ~np.isin(near, listed)))[:_MOST_DRAWN]][::-1]
    boxes = []
    for row in drawn:
        left, tall = across(drawing.start_m[row]), max(drawing.half_deg[row] / 180 * HEIGHT, _SMALLEST_BOX)
        top = 0.0 if np.isnan(drawing.centre_deg[row]) else drawing.centre_deg[row] / 360 * HEIGHT - tall / 2
        box = {
            "x": left,
            "width": round(max(across(drawing.end_m[row]) - left, _SMALLEST_BOX), 1),
            "status": Status.names()[drawing.status[row]],
        }
        # A box across 12 o'clock shows at both edges.
        for shift in (-HEIGHT, 0, HEIGHT):
            upper, lower = max(top + shift, 0), min(top + shift + tall, HEIGHT)
            if lower > upper:
                boxes.append(
                    box | {"y": round(upper, 1), "height": round(lower - upper, 1), "worst": row == listed[0]}
                )
    origin = dig["upstream_weld_m"] or 0.0
    step = next(
        size
        for size in (m * 10.0**e for e in range(-1, 9) for m in (1, 2, 5))
        if (high - low) / unit.size / size <= 10
    )
    ticks = (
        np.arange(np.ceil((low - origin) / unit.size / step), (high - origin) / unit.size / step) * step + 0.0
    )
    return {
        "boxes": boxes,
        "welds": across(welds_m[:50]).tolist(),
        "span": (across(dig["start_m"]), across(dig["end_m"])),
        "ticks": [(across(origin + tick * unit.size), f"{tick:.10g}") for tick in np.round(ticks, 6)],
        "axis": ("Distance" if dig["upstream_weld_m"] is None else "Distance from the upstream weld")
        + f" [{unit.label}]; flow is left to right",
        "not_drawn": len(near) - len(drawn),
    }
