"""What the engineer's decisions do to the features of this run."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pipeassess.assess.decision.record.holding import STILL_TO_COME, Matcher, Outcome
from pipeassess.assess.evidence.weighing import Evidence
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.repairs import mark_repairs
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import REVIEW_FLAGS, bits, no_flags
from pipeassess.model.responses.decisions import DECISIONS, Entry
from pipeassess.model.settings.fields import Settings

_SAME_USAGE = 1.05
_FOUND_BY_DIGGING = bits(
    "damaged_dent", "comment_names_damage", "overlaps_dent", "crack_like", "repair_not_enough"
)


class Lost(NamedTuple):
    """Deep features of the previous run that are not seen again, and that no decision has closed."""

    rows: Ints
    at_m: Floats
    joint: Ints


@dataclass(frozen=True)
class Record:
    outcomes: list[Outcome]
    accepted: Ints  # by feature, the review flags that are closed
    lost: Lost

    def usage_accepted(self) -> Floats:
        """By feature, the collapse usage up to which there is no doubt: 1, or what an `accept` records."""
        most = np.ones(len(self.accepted))
        for one in self.outcomes:
            if one.state == "applied" and one.entry.decision == "accept":
                seen = one.entry.recorded.get("collapse_usage", 0.0)
                most[list(one.rows)] = np.maximum(most[list(one.rows)], seen * _SAME_USAGE * (seen > 1))
        return most

    def dropped_digs(self) -> list[Entry]:
        """The orders that are in no dig list, and that no later decision on their feature answers."""
        answers = sorted(
            (one.entry.date, one.entry.subject) for one in self.outcomes if one.entry.decision != "dig"
        )
        answered = {subject: date for date, subject in answers}
        dropped = (
            one.entry for one in self.outcomes if one.state != "applied" and one.detail != STILL_TO_COME
        )
        return [
            entry
            for entry in dropped
            if entry.decision == "dig" and answered.get(entry.subject, dt.date.min) < entry.date
        ]

    def under_load(self, collapse_usage: Floats) -> "Record":
        reopened = np.where(collapse_usage > self.usage_accepted(), bits("collapse_screen"), 0)
        return replace(self, accepted=self.accepted & ~reopened)


def apply_decisions(
    features: Features,
    evidence: Evidence,
    entries: list[Entry],
    comparison: Comparison | None,
    settings: Settings,
) -> tuple[Features, Record]:
    accepted, outcomes, closed = no_flags(len(features)), [], set()
    if entries:
        matcher = Matcher(features, evidence.vendor_fails, entries, comparison, settings)
        outcomes, closed = [matcher.outcome(entry) for entry in entries], matcher.closed
        outcomes = _without_superseded(outcomes)
        dug = np.isin(np.arange(len(features)), evidence.dug)
        rows: dict[str, list[int]] = {name: [] for name in DECISIONS}
        for outcome in (one for one in outcomes if one.state == "applied"):
            entry, chosen = outcome.entry, list(outcome.rows)
            rows[entry.decision] += chosen
            if entry.decision == "accept":
                accepted[chosen] |= _closed_by(entry, dug[chosen])
        repaired = np.array(rows["repaired"], np.int64)
        features = features.flagged(
            repaired_by_decision=repaired, dig_ordered=np.setdiff1d(rows["dig"], repaired).astype(int)
        )
        features = mark_repairs(features, settings)
    lost, at_m = (comparison.lost, comparison.lost_m) if comparison else (np.zeros(0, np.int64), np.zeros(0))
    still = ~np.isin(lost, list(closed))
    joint = np.maximum(np.searchsorted(features.listing.joint_column("start_m"), at_m[still], "right") - 1, 0)
    return features, Record(outcomes, accepted, Lost(lost[still], at_m[still], joint))


def _closed_by(accept: Entry, dug: Mask) -> Ints:
    """One that names no flags may have been written before the dig that found damage."""
    if accept.flags is not None and accept.feature_id:
        return np.full(len(dug), bits(*REVIEW_FLAGS.keys() & accept.flags))
    return bits(*REVIEW_FLAGS) & ~np.where(dug, _FOUND_BY_DIGGING, 0)


def _without_superseded(outcomes: list[Outcome]) -> list[Outcome]:
    """A dig that is ordered after a repair means that the repair is in doubt."""
    digs = sorted(
        (one.entry.date, row)
        for one in outcomes
        if one.state == "applied" and one.entry.decision == "dig"
        for row in one.rows
    )
    ordered = {row: date for date, row in digs}
    return [
        one._replace(state="lapsed", detail="a dig was ordered after it")
        if one.entry.decision == "repaired"
        and any(ordered.get(row, dt.date.min) > one.entry.date for row in one.rows)
        else one
        for one in outcomes
    ]
