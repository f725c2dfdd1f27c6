"""All lines of a batch, worst first, and what changed since the last one."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, field

from pipeassess._engine.notices import deadline_notice, notices, worse_notice
from pipeassess._engine.standing import (
    Change,
    badness,
    change_since,
    has_open_findings,
    is_assessed,
    standing_of,
)
from pipeassess.batch.plan import COPYING, Plan
from pipeassess.batch.state import Row, last_assessed
from pipeassess.batch.tasks import Outcome
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.text import count_of


@dataclass
class Fleet:
    """`attention` is always printed. `news` shows in the fleet's table, so only a quiet batch says it."""

    units: UnitSystem
    counts: dict[str, int]
    exit_code: int
    rows: list[Row] = field(default_factory=list)
    passed_over: dict[str, str] = field(default_factory=dict)
    attention: list[str] = field(default_factory=list)
    news: list[str] = field(default_factory=list)

    @property
    def headline(self) -> str:
        return ", ".join(f"{count:,} {state.replace('_', ' ')}" for state, count in self.counts.items()) + "."


def _change(row: Row, before: Row | None, units: UnitSystem) -> Change:
    if before is None:
        return Change("new")
    known = last_assessed(before)
    if known and is_assessed(row):
        change = change_since(known, row, units)
        if is_assessed(before) or change.word != "unchanged":
            return change
    if row["verdict"] == before["verdict"]:
        return Change("unchanged")
    return Change("changed", f"Was {before['verdict']}.")


def _row(outcome: Outcome, plan: Plan, units: UnitSystem) -> Row:
    row: Row = {"listing": outcome.name, "results": plan.folders.get(outcome.name)}
    before = plan.earlier.get(outcome.name)
    if outcome.summary:
        row |= standing_of(outcome.summary)
        row["opens"] = "report.html" if "report.html" in outcome.summary["files"] else "summary.json"
    else:
        # A night without an assessment neither clears a deadline nor hides what gets worse meanwhile.
        known = last_assessed(before)
        row |= {
            "verdict": "failed" if outcome.state == "failed" else "waiting",
            "next_deadline": known.get("next_deadline") if known else None,
            "last_assessed": known,
        }
    row["change"], particulars = _change(row, before, units)
    row["message"] = " ".join(f"{outcome.message} {particulars}".split()) or None
    return row


def _attention(outcome: Outcome, row: Row) -> list[str]:
    name, messages = outcome.name, []
    if outcome.state == "failed":
        messages.append(f"{name} failed: {outcome.message}")
    if outcome.gate_failed:
        findings = count_of(sum(case.fails for case in outcome.cases), "finding")
        messages.append(f"{name}: --fail-on is met by {findings}.")
    if row["change"] == "worse":
        messages.append(worse_notice(name, row["message"]))
    return messages + [f"{name}: {warning}" for warning in outcome.warnings]


def _news(row: Row, plan: Plan) -> list[str]:
    name, messages = row["listing"], []
    if is_assessed(row):
        messages += notices(name, last_assessed(plan.earlier.get(name)), row, row["change"] == "worse")
    if (row["verdict"], row["change"]) == ("waiting", "unchanged"):
        messages.append(f"{name} is still changing, as in the last batch. Check what is writing to it.")
    if name in plan.watched:
        messages += deadline_notice(name, row, dt.date.today())
    return messages


def _add_removed(fleet: Fleet, name: str, before: Row) -> None:
    message = "The listing is gone; its results are kept."
    fleet.rows.append({"listing": name, "verdict": "removed", "change": "removed", "message": message})
    known = last_assessed(before)
    if known and has_open_findings(known):
        fleet.news.append(f"{name} is gone, with findings still open. Put it back to keep watching them.")


def rank_fleet(plan: Plan, outcomes: list[Outcome], units: UnitSystem) -> Fleet:
    tally = Counter(outcome.state for outcome in outcomes)
    fleet = Fleet(
        units,
        {state: tally[state] for state in ("assessed", "unchanged", "failed", "passed_over")},
        2 if tally["failed"] else int(any(outcome.gate_failed for outcome in outcomes)),
    )
    for outcome in sorted(outcomes, key=lambda one: one.name):
        if outcome.state == "passed_over":
            fleet.passed_over[outcome.name] = outcome.message
            if outcome.message != COPYING:
                continue
        row = _row(outcome, plan, units)
        fleet.rows.append(row)
        fleet.attention += _attention(outcome, row)
        fleet.news += _news(row, plan)
    for name in sorted(plan.earlier.keys() - {row["listing"] for row in fleet.rows}):
        _add_removed(fleet, name, plan.earlier[name])
    fleet.rows = [{"rank": rank} | row for rank, row in enumerate(sorted(fleet.rows, key=badness), 1)]
    return fleet
