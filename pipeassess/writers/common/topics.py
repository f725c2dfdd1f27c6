"""The small tables of words that both reports print: what is due, and what the answers rest on."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from pipeassess.model.results import Assessment, doubt_warning, review_groups
from pipeassess.model.text import count_of
from pipeassess.writers.common.answers import scheduled_dates
from pipeassess.writers.common.columns import cell_text, heading

# A date on which this share of the scheduled digs falls due has a row of its own.
_BUSY_SHARE = 0.2
MOST_TYPES = 30


class Topic(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    notes: Sequence[str] = ()


def deadlines(assessment: Assessment) -> Topic:
    """What to do, in order of date. Scheduled digs share a row, but for the first and those of busy dates."""
    summary, due = assessment.summary, Counter(scheduled_dates(assessment))
    now = []
    if (held := summary["restricted_pressure_mpa"]) is not None:
        pressure = assessment.units.pressure.show_at_most(held)
        now.append(f"Hold the line at {pressure} or less" if held else "Shut the line in")
    if least := summary["minimum_internal_pressure_mpa"]:
        now.append(f"Keep at least {assessment.units.pressure.show_at_least(least)} inside")
    now += [
        f"Make {count_of(count, f'{status} dig')}"
        for status in ("immediate", "repair")
        if (count := summary["digs"][status])
    ]
    passed = [day for day in due if day and str(day) < (summary["as_of"] or "")]
    if late := sum(due.pop(day) for day in passed):
        now.append(f"Make {count_of(late, 'scheduled dig')}, overdue since {min(passed)}")
    if items := summary["review_items"]:
        now.append(f"Review {count_of(items, 'item')}")
    if doubts := len(summary["doubts"]):
        now.append(f"Settle {count_of(doubts, 'doubt')} about the whole result")
    dated = _dated_digs(due)
    if again := summary["growth"] and summary["growth"]["reinspection"]:
        when = f"By {again['date']}" if again["date"] else f"Within {again['years']:.1f} years"
        dated.append((when, "Inspect the line again"))
    rows = [("Now", text) for text in now] + sorted(dated, key=lambda row: row[0].partition(" ")[2] or row[0])
    return Topic("Deadlines", ("When", "What"), rows)


def _dated_digs(due: Counter[dt.date | None]) -> list[tuple[str, str]]:
    days = sorted(day for day in due if day)
    marked = {day for day in days if day == days[0] or due[day] > _BUSY_SHARE * due.total()}
    rows = []
    for _, group in groupby(days, lambda day: day if day in marked else None):
        span = list(group)
        digs = count_of(sum(due[day] for day in span), "scheduled dig")
        if len(span) == 1:
            rows.append((f"By {span[0]}", f"Make {digs}"))
        else:
            rows.append((f"From {span[0]}", f"{digs} fall due, the last on {span[-1]}"))
    if due[None]:
        rows.append(("Undated", f"Plan {count_of(due[None], 'scheduled dig')} with no due date"))
    return rows


def intervals(assessment: Assessment) -> list[Topic]:
    if not (growth := assessment.summary["growth"]):
        return []
    rows = [
        (one["years"], one["date"] or "", "out of reach" if one["digs"] is None else one["digs"])
        for one in growth["reinspection"]["intervals"]
    ]
    note = "Out of reach means that no number of digs earns that interval."
    notes = [
        "These counts go by life alone: every feature that would not last twice the interval is dug. "
        "They do not lift a limit that the probability of failure sets on the date.",
        *[note] * any(row[2] == "out of reach" for row in rows),
    ]
    return [
        Topic("Digs that each re-inspection interval needs", ("Years", "Inspect by", "Digs"), rows, notes)
    ]


def rule_topics(assessment: Assessment) -> list[Topic]:
    if not (rules := assessment.summary["rules"]):
        return []
    topics = [
        Topic(
            its["name"],
            ("Paragraph", "Condition", "Response", "Features"),
            [(one["paragraph"], one["text"], one["response"], one["features"]) for one in its["paragraphs"]],
            [
                *[f"Edition: {its['edition']}."] * bool(its["edition"]),
                *[f"How sure: {its['how_sure']}"] * bool(its["how_sure"]),
                *["No paragraph is met."] * (not its["paragraphs"]),
                rules["caution"],
            ],
        )
        for its in rules["sets"]
    ]
    worst = [
        (one["input"], one["taken_as"], one["settled_by"], one["results"]) for one in rules["taken_at_worst"]
    ]
    lacking = [
        (
            one["input"],
            "held for review" if one["review"] else "not checked",
            one["settled_by"],
            one["features"],
        )
        for one in rules["not_checked"]
    ]
    gaps = [
        Topic(
            "Inputs that the rules take at their worst",
            ("Input", "Taken as", "To settle, give", "Results"),
            worst,
        ),
        Topic(
            "Rules that could not be checked",
            ("For want of", "Outcome", "To settle, give", "Features"),
            lacking,
        ),
    ]
    return topics + [topic for topic in gaps if topic.rows]


def check_topics(assessment: Assessment) -> list[Topic]:
    def rows(checks: list[dict[str, Any]]) -> list[tuple[str, ...]]:
        return [
            (one["name"].replace("_", " "), doubt_warning(one), one["outcome"].replace("_", " "))
            for one in checks
        ]

    summary, headings = assessment.summary, ("Check", "What was found", "Outcome")
    topics = [
        Topic("Doubts about the whole result", headings, rows(summary["doubts"])),
        Topic("Checks of how the listing was read", headings, rows(summary["reading_checks"])),
    ]
    return [topic for topic in topics if topic.rows]


def subsea(assessment: Assessment) -> list[Topic]:
    if not (found := assessment.summary["subsea"]):
        return []
    units = assessment.units
    rows = [
        (heading(name, units), cell_text(name, value, units))
        for name, value in found.items()
        if value is not None
    ]
    return [
        Topic("Collapse and propagation", ("Result", "Value"), rows, ["A usage above 1 fails its check."])
    ]


def review_types(assessment: Assessment) -> Topic:
    """In the order of each type's most pressing item."""
    review = assessment.tables["review"]
    groups = (
        review.append_column("group", review_groups(review))
        .group_by("group", use_threads=False)
        .aggregate([("priority", "min"), ("priority", "count"), ("reason", "first")])
        .sort_by("priority_min")
    )
    rows = [
        (one["group"], one["reason_first"], one["priority_count"], one["priority_min"])
        for one in groups[:MOST_TYPES].to_pylist()
    ]
    more = [f"There are {groups.num_rows:,} types in all."] * (groups.num_rows > len(rows))
    return Topic(
        "Review items by type", ("Type", "Reason for the first", "Items", "First priority"), rows, more
    )
