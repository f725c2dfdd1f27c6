"""A total of many chances, for which only those that matter are integrated."""

from collections.abc import Callable

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.reliability.events import Events
from pipeassess.model.arrays import Floats, Ints

# The worst are integrated first. The rest keep their rough figures once those add no more than this share.
_FIRST, _ROUGH_SHARE = 300, 0.01
_SAMPLE = 200


class Refinement:
    """Starts from rough chances that are no lower than the exact ones."""

    def __init__(
        self, rough: Floats, weights: Floats | float, exact: Callable[[Ints], Floats], may_sample: bool
    ) -> None:
        self.chances, self._done = rough.copy(), np.zeros(len(rough), bool)
        self._weights, self._exact, self._may_sample = weights, exact, may_sample

    def settle(self, events: Events) -> None:
        rows = events.rows[~self._done[events.rows]]
        ranked = rows[np.argsort(-self._weighted(rows), kind="stable")]
        start, stop = 0, _FIRST
        while start < len(ranked):
            rows = ranked[start:stop]
            self.chances[rows], self._done[rows] = self._exact(rows), True
            if self._is_settled(events):
                return
            if self._may_sample and len(ranked) > stop + _SAMPLE:
                self._scale(ranked[stop:])
                return
            start, stop = stop, 3 * stop

    def _weighted(self, rows: Ints) -> Floats:
        return self.chances[rows] * rows_of(self._weights, rows)

    def _is_settled(self, events: Events) -> bool:
        """A total of NaN is settled too, since nothing can mend it."""
        known = events.total(self.chances * self._done, self._weights)
        return not events.total(self.chances, self._weights) - known > max(_ROUGH_SHARE * known, 1e-10)

    def _scale(self, rows: Ints) -> None:
        """By the mean ratio of exact to rough, at even steps along their running sum."""
        running = np.cumsum(self._weighted(rows))
        steps = np.searchsorted(running, (np.arange(_SAMPLE) + 0.5) / _SAMPLE * running[-1])
        picked, times = np.unique(rows[steps], return_counts=True)
        ratio = np.average(self._exact(picked) / self.chances[picked], weights=times)
        self.chances[rows], self._done[rows] = np.minimum(self.chances[rows] * ratio, 1), True
