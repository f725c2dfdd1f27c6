"""All lines of a batch, worst first, and what changed since the last one."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from pipeassess.batch.plan import COPYING, Plan
from pipeassess.batch.tasks import Outcome
from pipeassess.model.flags import Status
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.text import count_of

Row = dict[str, Any]
# What has no assessment ranks first: it must never look safe.
_VERDICTS = ("failed", "waiting", "not_fit", "needs_review", "fit", "removed")
_COUNTED = Status.names()[: Status.OK]


@dataclass(frozen=True)
class Fleet:
    rows: list[Row]
    passed_over: dict[str, str]
    counts: dict[str, int]
    attention: list[str]
    units: UnitSystem
    exit_code: int

    @property
    def headline(self) -> str:
        return ", ".join(f"{count:,} {state.replace('_', ' ')}" for state, count in self.counts.items()) + "."


def _assessed_row(summary: dict[str, Any]) -> Row:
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
        **{status: counts[status] for status in _COUNTED},
        "digs": sum(summary["digs"].values()),
        "warnings": len(summary["warnings"]),
        "reinspect_by": growth["reinspection"]["date"] if growth else None,
        "opens": "report.html" if "report.html" in summary["files"] else "summary.json",
    }


def _badness(row: Row) -> tuple[Any, ...]:
    """Sorts worst first."""
    if "status" not in row:
        return (_VERDICTS.index(row["verdict"]), 0, 0.0, [])
    margin = round(row["line_safe_pressure_mpa"] / row["maop_mpa"], 4)
    return (
        _VERDICTS.index(row["verdict"]),
        Status.names().index(row["status"]),
        margin,
        [-row[status] for status in _COUNTED],
    )


def _change(row: Row, before: Row | None, units: UnitSystem) -> tuple[str, str]:
    """One word, and the particulars."""
    if before is None:
        return "new", ""
    if "status" not in row or "status" not in before:
        return (
            ("unchanged", "")
            if row["verdict"] == before["verdict"]
            else ("changed", f"Was {before['verdict']}.")
        )
    if _badness(row) == _badness(before):
        return "unchanged", ""
    pressures = [units.pressure.show(one["line_safe_pressure_mpa"]) for one in (before, row)]
    parts = [
        f"{name} {before[name]} to {row[name]}"
        for name in ("verdict", *_COUNTED)
        if before[name] != row[name]
    ]
    parts += [f"safe pressure {pressures[0]} to {pressures[1]}"] * (pressures[0] != pressures[1])
    return "worse" if _badness(row) < _badness(before) else "better", "; ".join(parts) + "." * bool(parts)


def rank_fleet(plan: Plan, outcomes: list[Outcome], units: UnitSystem) -> Fleet:
    rows, attention, passed_over = [], [], {}
    for outcome in sorted(outcomes, key=lambda one: one.name):
        row: Row = {"listing": outcome.name, "results": plan.folders.get(outcome.name)}
        if outcome.state == "passed_over":
            passed_over[outcome.name] = outcome.message
            if outcome.message != COPYING:
                continue
        row |= (
            _assessed_row(outcome.summary)
            if outcome.summary
            else {"verdict": "failed" if outcome.state == "failed" else "waiting"}
        )
        row["change"], particulars = _change(row, plan.earlier.get(outcome.name), units)
        row["message"] = " ".join(f"{outcome.message} {particulars}".split()) or None
        rows.append(row)
        if outcome.state == "failed":
            attention.append(f"{outcome.name} failed: {outcome.message}")
        elif outcome.gate_failed:
            attention.append(
                f"{outcome.name}: "
                f"--fail-on is met by {count_of(sum(case.fails for case in outcome.cases), 'finding')}."
            )
        elif row["change"] == "worse":
            attention.append(
                f"{outcome.name} is worse than in the last batch: "
                f"{row['message'] or 'its margin over MAOP fell.'}"
            )
    gone = sorted(plan.earlier.keys() - {outcome.name for outcome in outcomes})
    rows += [
        {
            "listing": name,
            "verdict": "removed",
            "change": "removed",
            "message": "The listing is gone; its results are kept.",
        }
        for name in gone
    ]
    rows = [{"rank": rank} | row for rank, row in enumerate(sorted(rows, key=_badness), 1)]
    tally = Counter(outcome.state for outcome in outcomes)
    counts = {state: tally[state] for state in ("assessed", "unchanged", "failed", "passed_over")}
    return Fleet(
        rows,
        passed_over,
        counts,
        attention,
        units,
        2 if counts["failed"] else int(any(one.gate_failed for one in outcomes)),
    )
