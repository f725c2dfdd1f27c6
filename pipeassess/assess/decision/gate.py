"""The CI gate: every dig, review item, joint and doubt, and whether it fails."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.decision.baseline import Row, joint_is_worse, new_or_worse
from pipeassess.assess.decision.status import JOINT_FLAGS
from pipeassess.model.flags import Status
from pipeassess.model.results import GATE_COLUMNS, Case, doubt_warning
from pipeassess.model.text import squash

Stored = tuple[dict[str, Any], dict[str, pa.Table]]


def _rows(table: pa.Table, name: str) -> list[Row]:
    return table.select([column for column in GATE_COLUMNS[name] if column in table.column_names]).to_pylist()


def _findings(tables: dict[str, pa.Table], threshold: Status) -> list[Row]:
    features = tables["features"]
    rows = _rows(
        features.filter(pc.is_in(features["status"], pa.array(Status.names()[: threshold + 1]))), "features"
    )
    types = {item["source_row"]: squash(item["type"] or "") for item in _rows(tables["review"], "review")}
    rows = [row | {"type": types.get(row["source_row"]) if row["kind"] == "other" else None} for row in rows]
    return [row | {"doubts": set((row["flags"] or "").split(";"))} for row in rows]


def _earlier_findings(baseline: Stored, threshold: Status, today: list[Row], same_listing: bool) -> list[Row]:
    """What an earlier release did not record is taken as unchanged only if the listing is the same."""
    rows = _findings(baseline[1], threshold)
    if "crack_depth_pct" in baseline[1]["features"].column_names:
        return rows
    dents = {item["source_row"]: item["dent_depth_pct_od"] for item in _rows(baseline[1]["review"], "review")}
    now = {row["source_row"]: row for row in today} if same_listing else {}
    for row in rows:
        row |= {"dent_depth_pct_od": dents.get(row["source_row"])}
        if same := now.get(row["source_row"]):
            row |= {name: same[name] for name in ("dent_depth_pct_od", "crack_depth_pct", "doubts")}
    return rows


def _hashes(summary: dict[str, Any]) -> dict[str, str]:
    return {file["role"]: file["sha256"] for file in summary["inputs"]}


def _failing_features(results: Stored, threshold: Status, baseline: Stored | None) -> list[Row]:
    summary, failing = results[0], _findings(results[1], threshold)
    if not baseline:
        return failing
    listing, sheet = _hashes(baseline[0])["listing"], baseline[0]["listing"]["sheet"]
    previous_sheet = summary["settings"]["previous_sheet"]["value"]
    is_previous = _hashes(summary).get("previous", "") == listing and previous_sheet in (None, sheet)
    same_listing = bool(listing) and (_hashes(summary)["listing"], summary["listing"]["sheet"]) == (
        listing,
        sheet,
    )
    return new_or_worse(failing, _earlier_findings(baseline, threshold, failing, same_listing), is_previous)


def gate_cases(results: Stored, fail_on: str | None, baseline: Stored | None) -> list[Case]:
    """Without `fail_on` every finding is marked as failing, for the JUnit report."""
    (summary, tables), threshold = results, Status[(fail_on or "review").upper()]
    failing = _failing_features(results, threshold, baseline)
    digs, rows = {row["dig_rank"] for row in failing}, {row["source_row"] for row in failing}
    reviews = threshold >= Status.REVIEW
    cases = [
        Case(
            "digs",
            f"dig {dig['rank']}: joint {dig['joint']}, feature {dig['worst_feature_id']}",
            dig["status"],
            dig["reason"],
            dig["rank"] in digs,
        )
        for dig in _rows(tables["dig_list"], "dig_list")
    ]
    # An item with no row is a feature of the previous run.
    known = {item["feature_id"] for item in _rows(baseline[1]["review"], "review")} if baseline else set()
    for item in _rows(tables["review"], "review"):
        name, row = item["feature_id"], item["source_row"]
        fails = name not in known if row is None else row in rows
        place = "" if row is None else f", row {row}"
        cases.append(
            Case(
                "review",
                f"feature {name}{place}: {item['type'] or 'no type'}",
                "review",
                item["reason"],
                reviews and fails,
            )
        )
    earlier_doubts = baseline[0].get("doubts", []) if baseline else []
    cases += [
        Case("line", doubt["name"], "review", doubt_warning(doubt), reviews and doubt not in earlier_doubts)
        for doubt in summary.get("doubts", [])
    ]
    return cases + _joint_cases(tables["joints"], threshold, baseline[1]["joints"] if baseline else None)


def _joint_cases(joints: pa.Table, threshold: Status, earlier: pa.Table | None) -> list[Case]:
    """What fails in a joint by itself; its features have cases of their own."""
    gated = {
        flag: gives
        for flag, gives in JOINT_FLAGS.items()
        if gives[0] < Status.OK and flag != "unassessed_features"
    }

    def flagged(table: pa.Table) -> list[Row]:
        return _rows(table.filter(pc.match_substring_regex(table["flags"], "|".join(gated))), "joints")

    cases, known = [], {} if earlier is None else {joint["joint"]: joint for joint in flagged(earlier)}
    for joint in flagged(joints):
        before, flags = known.get(joint["joint"]), set(joint["flags"].split(";"))
        # A joint that is near bursting is below the MAOP too, and the first release said only that.
        near_burst = "undetected_near_burst" in flags
        for flag, (status, reason) in gated.items():
            if flag in flags and not (near_burst and flag == "undetected_below_maop"):
                excused = (
                    before and flag.split("_")[0] in before["flags"] and not joint_is_worse(joint, before)
                )
                fails = status <= threshold and not excused
                cases.append(
                    Case("joints", f"joint {joint['joint']}: {flag}", status.name.lower(), reason, fails)
                )
    return cases


def gate_warnings(summary: dict[str, Any], fail_on: str | None) -> list[str]:
    if fail_on == "scheduled" and not summary["growth"] and not summary.get("rules"):
        return [
            "Nothing can be scheduled without growth or rules: "
            "give --growth-rate, --installed, --previous or --rules."
        ]
    return []
