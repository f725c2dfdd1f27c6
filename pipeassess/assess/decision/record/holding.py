"""Whether one decision holds for this run, and why not."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipeassess.assess.damage.screen import screen_damage
from pipeassess.assess.decision.record.finding import Index, rows_of_type
from pipeassess.assess.evidence.vendor.disputes import condemned_rows
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.mentions import names_new_damage
from pipeassess.assess.features.sizes import grown_sizes, sizes_of
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.model.arrays import Ints
from pipeassess.model.flags import REVIEW_FLAGS, Kind, bits, flag_names
from pipeassess.model.notes import Notes
from pipeassess.model.responses.decisions import Entry
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import squash

LOST_PREFIX = "previous "
STILL_TO_COME = "its date is still to come"
_RESIZED_MM = {"length_mm": 25.0, "width_mm": 25.0}
_LONG_AGO = "it was made before the previous run too, and does not describe its feature"
_EARLIER = "it was made before this run; give --previous, so that it can follow its feature"


class Outcome(NamedTuple):
    """`state` is applied, lapsed or unmatched."""

    entry: Entry
    state: str
    detail: str = ""
    rows: Sequence[int] = ()


class Matcher:
    def __init__(
        self,
        features: Features,
        disputed: Ints,
        entries: list[Entry],
        comparison: Comparison | None,
        settings: Settings,
    ) -> None:
        """`disputed` are the rows that the vendor fails."""
        if comparison and comparison.previous.listing is features.listing:
            # A column of earlier depths says nothing of the earlier run's IDs.
            comparison = None
        self.features, self.comparison, self.now = features, comparison, Index(features, entries)
        self.inspected, self.today = (
            features.listing.date(settings.inspection_date),
            settings.as_of or dt.date.today(),
        )
        self.closed: set[int] = set()
        self.lost: dict[str, int] = {}
        if comparison:
            self.before, self.successor = Index(comparison.previous, entries), comparison.successor
            before = comparison.previous.flagged(vendor_fails=condemned_rows(comparison.previous, settings))
            self.doubts = [
                (one.flags | screen_damage(one, settings, Notes()).flags) & bits(*REVIEW_FLAGS)
                for one in (before, features.flagged(vendor_fails=disputed))
            ]
            names = comparison.previous.listing.anomalies["feature_id"].take(comparison.lost).to_pylist()
            self.lost = {
                LOST_PREFIX + name: row for name, row in zip(names, comparison.lost.tolist(), strict=True)
            }

    def outcome(self, entry: Entry) -> Outcome:
        if entry.expires and entry.expires < self.today:
            return Outcome(entry, "lapsed", f"it expired on {entry.expires}")
        if entry.date > self.today + dt.timedelta(1):
            return Outcome(entry, "lapsed", STILL_TO_COME)
        earlier = self._days_before_run(entry) > 0
        if not entry.feature_id:
            return self._of_type(entry, earlier)
        if self._is_long_ago(entry) and not _describes_feature(entry):
            return Outcome(entry, "unmatched", _LONG_AGO)
        if entry.feature_id in self.lost:
            return self._of_lost(entry, self.lost[entry.feature_id])
        rows = self.now.rows(entry)
        if self.comparison and (earlier or not rows) and len(olds := self.before.rows(entry)) == 1:
            return self._followed(entry, olds[0])
        if len(rows) > 1:
            return Outcome(
                entry, "unmatched", "several features have this ID; add source_row and the distance"
            )
        if not rows:
            cause = (
                "the feature with this ID is at another distance"
                if self.now.has_id(entry)
                else "no feature has this ID"
            )
            return Outcome(entry, "unmatched", cause)
        if earlier and not _describes_feature(entry):
            return Outcome(entry, "unmatched", _EARLIER)
        return self._unless_worse(entry, rows[0], entry.type)

    def _days_before_run(self, entry: Entry) -> int:
        return (self.inspected - entry.date).days if self.inspected else 0

    def _is_long_ago(self, entry: Entry) -> bool:
        """Then it is about a run that is not at hand."""
        return self.comparison is not None and self._days_before_run(entry) > self.comparison.days_apart

    def _of_lost(self, entry: Entry, old: int) -> Outcome:
        if entry.decision == "dig":
            return Outcome(entry, "unmatched", "the feature is not in this run, so it stays a review item")
        self.closed.add(old)
        return Outcome(entry, "applied", "closes a feature of the previous run that is not seen again")

    def _followed(self, entry: Entry, old: int) -> Outcome:
        assert self.comparison
        previous, row = self.comparison.previous, int(self.successor[old])
        if row < 0 and entry.decision == "repaired" and old in self.lost.values():
            return self._of_lost(entry, old)
        if row < 0:
            return Outcome(entry, "unmatched", "its feature of the previous run is not found in this one")
        if self.comparison.doubtful[old] and entry.decision != "dig":
            name = _text(self.features, "feature_id", row)
            return Outcome(entry, "unmatched", f"its match with {name} of this run is doubtful")
        new_doubts = flag_names(int(self.doubts[1][row] & ~self.doubts[0][old]))
        new_doubts = [
            name for name in new_doubts if name != "vendor_fails" or name not in (entry.flags or ())
        ]
        if (new_doubts and entry.decision == "accept") or (
            "vendor_fails" in new_doubts and entry.decision == "repaired"
        ):
            return Outcome(entry, "lapsed", f"the feature is now {', '.join(new_doubts)}", [row])
        # The log then keeps the sizes that were judged, so that small changes cannot add up from run to run.
        judged = {name: float(size) for name, size in sizes_of(previous, old).items()} | entry.recorded
        comment = _text(previous, "comment", old) if entry.comment is None else entry.comment
        return self._unless_worse(
            entry._replace(recorded=judged, comment=comment), row, _text(previous, "type", old)
        )

    def _unless_worse(self, entry: Entry, row: int, earlier_type: str) -> Outcome:
        if entry.decision == "dig":
            return Outcome(entry, "applied", "", [row])
        now, its_type = sizes_of(self.features, row), _text(self.features, "type", row)
        before = entry.recorded
        if entry.decision == "repaired" and self._days_before_run(entry) > 0:
            # Two tools never size alike, and half of all repairs would lapse on that alone.
            slack = {"depth_pct": 100 * float(self.features.defects.take(row).tolerance)} | _RESIZED_MM
            before = {name: size + slack.get(name, 0.0) for name, size in before.items()}
        unsure = [
            name for name in now.keys() & before.keys() if np.isnan(now[name]) != np.isnan(before[name])
        ]
        for names, change in ((grown_sizes(now, before), "has grown in"), (unsure, "has gained or lost its")):
            if names:
                words = " and ".join(
                    re.split("_pct|_mm", name)[0].replace("_", " ") for name in sorted(names)
                )
                return Outcome(entry, "lapsed", f"the feature {change} {words}", [row])
        # Only its type says what such an anomaly is.
        if (
            self.features.kind[row] == Kind.OTHER
            and earlier_type
            and squash(earlier_type) != squash(its_type)
        ):
            return Outcome(entry, "lapsed", f"the feature is now listed as '{its_type}'", [row])
        comment = _text(self.features, "comment", row)
        if entry.comment is not None and names_new_damage(comment, entry.comment):
            return Outcome(entry, "lapsed", f"its comment is now '{comment}'", [row])
        return Outcome(entry, "applied", "", [row])

    def _of_type(self, entry: Entry, earlier: bool) -> Outcome:
        """A decision covers the features that the engineer could have seen, and no new ones."""
        rows = rows_of_type(self.features, entry.type).tolist()
        if earlier and entry.decision != "dig":
            if not self.comparison:
                return Outcome(entry, "unmatched", _EARLIER)
            if self._is_long_ago(entry):
                detail = (
                    "it was made before the previous run too, so it is not known which features it covered"
                )
                return Outcome(entry, "lapsed", detail)
            olds = rows_of_type(self.comparison.previous, entry.type).tolist()
            followed = [self._followed(entry, old) for old in olds]
            rows = [row for one in followed if one.state == "applied" for row in one.rows]
            if followed and not rows:
                return Outcome(
                    entry, "lapsed", "each feature of this type has changed or gone since the previous run"
                )
        return (
            Outcome(entry, "applied", "", rows)
            if rows
            else Outcome(entry, "unmatched", "no feature has this type")
        )


def _text(features: Features, column: str, row: int) -> str:
    return features.listing.anomalies[column][row].as_py() or ""


def _describes_feature(entry: Entry) -> bool:
    """An ID alone may name another feature in a later run, and an `accept` may not have seen its doubts."""
    needed = {"distance_m"} if entry.decision == "dig" else {"distance_m", "length_mm"}
    return entry.recorded.keys() >= needed and (entry.decision != "accept" or entry.flags is not None)
