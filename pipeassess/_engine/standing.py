"""Where a line stands, and how that changed since it was last assessed."""

import hashlib
import json
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from pipeassess.model.flags import Status
from pipeassess.model.quantities.units import UnitSystem

Standing = dict[str, Any]
COUNTED = Status.names()[: Status.OK]
# What has no assessment ranks first: it must never look safe.
_VERDICTS = ("failed", "waiting", "not_fit", "needs_review", "fit", "removed")
_NIGHTLY_LOSS = 0.001  # of the MAOP: more than a night's growth takes


class Change(NamedTuple):
    word: str
    particulars: str = ""


def standing_of(summary: dict[str, Any]) -> Standing:
    counts, growth = summary["counts"], summary["growth"]
    least_bad = {"not_fit": "repair", "needs_review": "review", "fit": "ok"}[summary["verdict"]]
    return {
        "verdict": summary["verdict"],
        "status": next(status for status in Status.names() if counts[status] or status == least_bad),
        "inspection_date": summary["listing"]["inspection_date"],
        "maop_mpa": summary["pipe"]["maop_mpa"]["max"],
        "line_safe_pressure_mpa": summary["line_safe_pressure_mpa"],
        "allowed_pressure_mpa": summary["allowed_pressure_mpa"],
        "pof": summary["probability"]["pof"],
        **{status: counts[status] for status in COUNTED},
        "digs": sum(summary["digs"].values()),
        "warnings": len(summary["warnings"]),
        "reinspect_by": growth["reinspection"]["date"] if growth else None,
        "next_deadline": summary.get("next_deadline"),
        "doubts": sorted({doubt["name"] for doubt in summary.get("doubts", [])}),
        "as_of": summary.get("as_of"),
        "product_version": summary["product_version"],
        "inputs_digest": _inputs_digest(summary),
        "listing_sha256": next(file["sha256"] for file in summary["inputs"] if file["role"] == "listing"),
        "restricted_pressure_mpa": summary.get("restricted_pressure_mpa"),
        "review_items": summary.get("review_items"),
        "collapsing_joints": (summary.get("subsea") or {}).get("joints_failing_collapse", 0),
        "decisions_not_applied": sum(
            count for state, count in (summary.get("decisions") or {}).items() if state != "applied"
        ),
    }


def _inputs_digest(summary: dict[str, Any]) -> str:
    """The same for two assessments that differ only in their dates."""
    settings = {
        key: entry["value"]
        for key, entry in summary["settings"].items()
        if key not in ("as_of", "discovery_date")
    }
    content = json.dumps([summary["inputs"], settings], sort_keys=True, default=str)
    return hashlib.sha256(content.encode()).hexdigest()[:16]


def is_assessed(standing: Standing) -> bool:
    return "status" in standing


def has_open_findings(standing: Standing) -> bool:
    return standing["verdict"] != "fit" or standing["digs"] > 0


def _grade(standing: Standing) -> tuple[int, int]:
    return _VERDICTS.index(standing["verdict"]), Status.names().index(standing["status"])


def _margin(standing: Standing) -> float:
    return round(standing["line_safe_pressure_mpa"] / standing["maop_mpa"], 4)


def badness(standing: Standing) -> tuple[Any, ...]:
    """Sorts worst first."""
    if not is_assessed(standing):
        return (_VERDICTS.index(standing["verdict"]), 0, 0.0, [])
    return (*_grade(standing), _margin(standing), [-standing[status] for status in COUNTED])


def _more_findings(now: Standing, before: Standing, statuses: Sequence[str]) -> bool:
    """Counts each status together with those worse than it, so that a feature which eases is not news."""
    return any(rise > 0 for rise in accumulate(now[status] - before[status] for status in statuses))


def _direction(now: Standing, before: Standing) -> str:
    if _grade(now) != _grade(before):
        return "worse" if _grade(now) < _grade(before) else "better"
    same_inputs = all(now[key] == before.get(key) for key in ("inputs_digest", "product_version"))
    slight = abs(_margin(now) - _margin(before)) < _NIGHTLY_LOSS and not _more_findings(now, before, COUNTED)
    if (same_inputs or slight) and now["as_of"] != before.get("as_of"):
        # Each day's growth takes a little pressure, and brings far-off digs inside the horizon.
        return "worse" if _more_findings(now, before, ["immediate", "repair", "review"]) else "changed"
    return "worse" if _margin(now) < _margin(before) or _more_findings(now, before, COUNTED) else "better"


def _other_losses(now: Standing, before: Standing, units: UnitSystem) -> list[str]:
    """What can get worse while no feature changes its status. Release 0.1.0 recorded none of it."""
    parts = [
        f"new doubt: {name.replace('_', ' ')}"
        for name in now["doubts"]
        if name not in before.get("doubts", [])
    ]
    if before.get("review_items") is None:
        return parts
    for name in ("review_items", "collapsing_joints"):
        if now[name] > before[name]:
            parts.append(f"{name.replace('_', ' ')} {before[name]} to {now[name]}")
    held, was = now["restricted_pressure_mpa"], before["restricted_pressure_mpa"]
    grown = now["inputs_digest"] == before["inputs_digest"]
    if held is not None and (was is None or (not grown and held < was - _NIGHTLY_LOSS * now["maop_mpa"])):
        parts.append(f"hold at {units.pressure.show_at_most(held)}")
    return parts


def change_since(before: Standing, now: Standing, units: UnitSystem) -> Change:
    """Between two assessments of one line."""
    deadlines = before.get("next_deadline"), now["next_deadline"]
    same_day = now["as_of"] == before.get("as_of")
    dug_sooner = None not in deadlines and deadlines[1] < deadlines[0]
    sooner = dug_sooner and (same_day or now["inputs_digest"] != before.get("inputs_digest"))
    raised = _other_losses(now, before, units)
    if badness(now) == badness(before) and not sooner and not raised:
        return Change("unchanged")
    shown = {
        **{name: (before[name], now[name]) for name in ("verdict", *COUNTED)},
        "safe pressure": [units.pressure.show(one["line_safe_pressure_mpa"]) for one in (before, now)],
        "MAOP": [units.pressure.show(one["maop_mpa"]) for one in (before, now)],
        **({"next deadline": deadlines} if sooner else {}),
    }
    parts = [f"{name} {old} to {new}" for name, (old, new) in shown.items() if old != new]
    parts += raised
    text = f"{'; '.join(parts) or 'its margin over MAOP moved a little'}."
    # Release 0.1.0 did not record itself in a batch's state.
    if (release := before.get("product_version", "0.1.0")) != now["product_version"]:
        text += f" pipeassess itself changed from {release} to {now['product_version']}, which may be why."
    more_urgent = (sooner or raised) and _grade(now) <= _grade(before)
    return Change("worse" if more_urgent else _direction(now, before), text)
