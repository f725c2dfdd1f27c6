"""Which feature of a run a decision names, and which it has become in the next run."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.features.boxes import overlapping
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.model.arrays import Ints, distinct, first_by, to_numpy
from pipeassess.model.decisions import Entry
from pipeassess.model.text import squash

_SAME_PLACE_M = 0.05
_FOLLOWED_MM, _FOLLOWED_DEG = 150.0, 20.0


class Index:
    """The features of one run, by the IDs that some entries give."""

    def __init__(self, features: Features, entries: Iterable[Entry]) -> None:
        self.features, self._rows = features, defaultdict(list)
        ids = features.listing.anomalies["feature_id"]
        rows = np.flatnonzero(
            to_numpy(pc.is_in(ids, pa.array([entry.feature_id for entry in entries], pa.string())))
        )
        for row, name in zip(rows.tolist(), ids.take(rows).to_pylist(), strict=True):
            self._rows[name].append(row)
        self._distance_m, self._source_row = (
            features.listing.column(name) for name in ("distance_m", "source_row")
        )

    def has_id(self, entry: Entry) -> bool:
        return entry.feature_id in self._rows

    def rows(self, entry: Entry) -> list[int]:
        """A recorded place must agree. With a row number it also finds an ID that a spreadsheet rewrote."""
        rows, at_m = self._rows.get(entry.feature_id, []), entry.recorded.get("distance_m")
        if len(rows) != 1 and "source_row" in entry.recorded and at_m is not None:
            rows = np.flatnonzero(self._source_row == entry.recorded["source_row"]).tolist()
        return [row for row in rows if at_m is None or abs(self._distance_m[row] - at_m) <= _SAME_PLACE_M]


def successors(features: Features, comparison: Comparison) -> Ints:
    """For each feature of the previous run, the one that it is now; -1 for none."""
    old = comparison.previous
    found = np.full(len(old), -1)
    before, now = comparison.pairs
    deepest = first_by(before, -features.defects.ratio[now])
    found[before[deepest]] = now[deepest]
    # The comparison pairs sized metal loss. Anything else goes by its place, one to one.
    olds, news = (
        comparison.moved.by_start(~old.sized & old.placed),
        features.boxes.by_start(~features.sized & features.placed),
    )
    i, j = overlapping(comparison.moved.take(olds), features.boxes.take(news), _FOLLOWED_MM, _FOLLOWED_DEG)
    alike = old.kind[olds[i]] == features.kind[news[j]]
    i, j = olds[i[alike]], news[j[alike]]
    apart = np.abs(comparison.moved.start_mm[i] - features.boxes.start_mm[j])
    nearest = np.intersect1d(first_by(i, apart), first_by(j, apart))
    found[i[nearest]] = j[nearest]
    return found


def rows_of_type(features: Features, name: str) -> Ints:
    texts, codes = distinct(features.listing.anomalies["type"])
    return np.flatnonzero(np.array([squash(text) == squash(name) for text in texts], bool)[codes])
