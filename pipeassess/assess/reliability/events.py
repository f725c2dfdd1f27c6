"""Independent chances of failure: a group of interacting features counts once, at its worst member."""

from dataclasses import dataclass

import numpy as np

from pipeassess.model.arrays import Floats, Ints, Mask, factorize


@dataclass(frozen=True)
class Events:
    rows: Ints
    event: Ints
    count: int

    @classmethod
    def of(cls, counted: Mask, group: Ints, *also_by: Ints) -> "Events":
        rows = np.flatnonzero(counted)
        grouped = group[rows] >= 0
        example, codes = factorize(*(column[rows[grouped]] for column in (group, *also_by)))
        event = np.cumsum(~grouped) - 1 + len(example)
        event[grouped] = codes
        return cls(rows, event, len(example) + int((~grouped).sum()))

    def among(self, chosen: Mask) -> "Events":
        kept = chosen[self.rows]
        return Events(self.rows[kept], self.event[kept], self.count)

    def worst(self, values: Floats | Ints) -> Floats:
        """NaN where a member has no probability, so that no total hides it."""
        found = np.zeros(self.count)
        with np.errstate(invalid="ignore"):
            np.maximum.at(found, self.event, values[self.rows].astype(float, copy=False))
        return found

    def total(self, values: Floats, weights: Floats | float = 1.0) -> float:
        """The members of an event share one weight."""
        return float(self.worst(values * weights).sum())
