"""Every row of a listing, classed and in SI units, before joints are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.readers.listing.sheets.row_types import Row


@dataclass(frozen=True)
class Rows:
    """A column that the listing lacks is absent from `numbers` or `texts`, and costs no memory."""

    classes: Ints
    source_row: Ints
    flags: Ints
    surface: Ints
    numbers: dict[str, Floats]
    texts: dict[str, pa.Array]

    def __len__(self) -> int:
        return len(self.classes)

    def __getitem__(self, name: str) -> Floats:
        return self.numbers.get(name, np.broadcast_to(np.nan, len(self)))

    def has(self, name: str) -> bool:
        return name in self.numbers or name in self.texts

    def text(self, name: str) -> pa.Array:
        return self.texts[name] if name in self.texts else pa.nulls(len(self), pa.string())

    @cached_property
    def is_anomaly(self) -> Mask:
        return self.classes < Row.WELD

    @cached_property
    def is_metal_loss(self) -> Mask:
        return self.classes <= Row.MANUFACTURING

    @cached_property
    def is_data(self) -> Mask:
        return self.classes <= Row.UNRECOGNISED

    def in_order(self, chosen: Mask) -> Ints:
        """Those of the chosen rows that have a distance, by distance."""
        rows = np.flatnonzero(chosen & ~np.isnan(self["distance_m"]))
        return rows[np.argsort(self["distance_m"][rows], kind="stable")]


def stacked(parts: Sequence[Rows]) -> Rows:
    def joined(name: str) -> Any:
        return np.concatenate([getattr(part, name) for part in parts])

    numbers = dict.fromkeys(name for part in parts for name in part.numbers)
    texts = dict.fromkeys(name for part in parts for name in part.texts)
    return Rows(
        *map(joined, ("classes", "source_row", "flags", "surface")),
        {name: np.concatenate([part[name] for part in parts]) for name in numbers},
        {name: pa.concat_arrays([part.text(name) for part in parts]) for name in texts},
    )
