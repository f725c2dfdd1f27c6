"""The CI gate: which findings fail, and which were already in the baseline."""

from bisect import bisect_left
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.flags import Status
from pipeassess.model.results import GATE_COLUMNS, Case

Stored = tuple[dict[str, Any], dict[str, pa.Table]]
Row = dict[str, Any]
_SAME_PLACE_M, _SAME_CLOCK_MINUTES = 0.1, 30
# Within one status, a change smaller than these is rounding.
_WORSE_ERF, _WORSE_DEPTH_PCT = 1.01, 0.5
_JOINT_REASONS = {
    "undetected_below_maop": ("repair", "a defect small enough to be missed would not hold the MAOP"),
    "missing_data": ("review", "part of it has no inspection data"),
}


def _severity(status: str) -> int:
    return Status[status.upper()]


def _findings(tables: dict[str, pa.Table], threshold: str) -> list[Row]:
    features = tables["features"].select(list(GATE_COLUMNS["features"]))
    return features.filter(
        pc.is_in(features["status"], pa.array(Status.names()[: _severity(threshold) + 1]))
    ).to_pylist()


def _minutes_apart(first: str | None, second: str | None) -> int:
    if not first or not second:
        return 0 if first == second else 360
    turn = (int(first[:2]) - int(second[:2])) * 60 + int(first[3:]) - int(second[3:])
    return abs((turn + 360) % 720 - 360)


def _is_worse(now: Row, before: Row) -> bool:
    if now["status"] != before["status"]:
        return _severity(now["status"]) < _severity(before["status"])
    deeper = (now["depth_pct"] or 0) > (before["depth_pct"] or 0) + _WORSE_DEPTH_PCT
    # An assessed feature has no ERF only when its safe pressure is 0.
    return deeper or (
        before["erf"] is not None and (now["erf"] is None or now["erf"] > before["erf"] * _WORSE_ERF)
    )


def _new_or_worse(findings: list[Row], earlier: list[Row], by_previous_id: bool) -> list[Row]:
    """Each earlier finding excuses one of today's: that of the same match, else the nearest."""
    placed = sorted(
        (row for row in earlier if row["distance_m"] is not None), key=lambda row: row["distance_m"]
    )
    distances, by_id = [row["distance_m"] for row in placed], {row["feature_id"]: row for row in earlier}
    pairs = []
    for index, row in enumerate(findings):
        if by_previous_id and row["previous_feature_id"]:
            candidates = [(0.0, by_id.get(row["previous_feature_id"]))]
        elif row["distance_m"] is None:
            candidates = [
                (0.0, other)
                for other in [by_id.get(row["feature_id"])]
                if other and other["distance_m"] is None
            ]
        else:
            near = placed[
                bisect_left(distances, row["distance_m"] - _SAME_PLACE_M) : bisect_left(
                    distances, row["distance_m"] + _SAME_PLACE_M
                )
            ]
            turns = ((_minutes_apart(row["clock"], other["clock"]), other) for other in near)
            candidates = [
                (round(abs(other["distance_m"] - row["distance_m"]), 3) + turn / 300, other)
                for turn, other in turns
                if turn <= _SAME_CLOCK_MINUTES
            ]
        pairs += [
            (apart, _is_worse(row, other), index, id(other))
            for apart, other in candidates
            if other and other["kind"] == row["kind"]
        ]
    worse: dict[int, bool] = {}
    used = set()
    for _, is_worse, index, other_id in sorted(pairs):
        if index not in worse and other_id not in used:
            worse[index] = is_worse
            used.add(other_id)
    return [row for index, row in enumerate(findings) if worse.get(index, True)]


def _is_previous_run(summary: dict[str, Any], baseline: dict[str, Any]) -> bool:
    hashes = [{file["role"]: file["sha256"] for file in one["inputs"]} for one in (summary, baseline)]
    sheet = summary["settings"]["previous_sheet"]["value"]
    return hashes[0].get("previous", "") == hashes[1]["listing"] and (
        sheet is None or str(sheet) == baseline["listing"]["sheet"]
    )


def _flagged_joints(tables: dict[str, pa.Table], flag: str) -> list[Row]:
    joints = tables["joints"]
    return joints.filter(pc.match_substring(joints["flags"], flag)).select(["joint"]).to_pylist()


def gate_cases(results: Stored, fail_on: str | None, baseline: Stored | None) -> list[Case]:
    """Without `fail_on` every finding is marked as failing, for the JUnit report."""
    (summary, tables), threshold = results, fail_on or "review"
    failing = _findings(tables, threshold)
    if baseline:
        failing = _new_or_worse(
            failing, _findings(baseline[1], threshold), _is_previous_run(summary, baseline[0])
        )
    failing_digs = {row["dig_rank"] for row in failing}
    failing_items = {row["feature_id"] for row in failing if row["status"] == "review"}
    cases = [
        Case(
            "digs",
            f"dig {dig['rank']}: joint {dig['joint']}, feature {dig['worst_feature_id']}",
            dig["status"],
            dig["reason"],
            dig["rank"] in failing_digs,
        )
        for dig in tables["dig_list"].select(list(GATE_COLUMNS["dig_list"])).to_pylist()
    ]
    for item in tables["review"].select(list(GATE_COLUMNS["review"])).to_pylist():
        name = f"feature {item['feature_id']}, row {item['source_row']}: {item['type'] or 'no type'}"
        cases.append(Case("review", name, "review", item["reason"], item["feature_id"] in failing_items))
    for flag, (status, reason) in _JOINT_REASONS.items():
        known = {joint["joint"] for joint in _flagged_joints(baseline[1], flag)} if baseline else set()
        for joint in _flagged_joints(tables, flag):
            fails = _severity(status) <= _severity(threshold) and joint["joint"] not in known
            cases.append(Case("joints", f"joint {joint['joint']}: {flag}", status, reason, fails))
    return cases
