"""Which feature of a run a decision names."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Ints, distinct, to_numpy
from pipeassess.model.responses.decisions import Entry
from pipeassess.model.text import squash

_SAME_PLACE_M = 0.05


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


def rows_of_type(features: Features, name: str) -> Ints:
    texts, codes = distinct(features.listing.anomalies["type"])
    return np.flatnonzero(np.array([squash(text) == squash(name) for text in texts], bool)[codes])
