"""Every row of a listing, classed and in SI units, before joints are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, distinct
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.listing.sheets.row_types import Row

# Other pipe data, such as a wall or a strength, is the weaker for being smaller.
WEAKER_IF_LARGER = ("od_mm", "maop_mpa")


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
    numbers = dict.fromkeys(name for part in parts for name in part.numbers)
    texts = dict.fromkeys(name for part in parts for name in part.texts)
    return Rows(
        np.concatenate([part.classes for part in parts]),
        np.concatenate([part.source_row for part in parts]),
        np.concatenate([part.flags for part in parts]),
        np.concatenate([part.surface for part in parts]),
        {name: np.concatenate([part[name] for part in parts]) for name in numbers},
        {name: pa.concat_arrays([part.text(name) for part in parts]) for name in texts},
    )


def joint_names(rows: Rows) -> tuple[pa.Array, Ints]:
    """The distinct joint numbers, with 30.0 and 30 as one, and each row's; -1 where it has none."""
    texts, codes = distinct(rows.text("joint"))
    tidy = pc.replace_substring_regex(pa.array(texts, pa.string()), r"^(\d+),(\d{1,2})$", r"\1.\2")
    tidy = pc.replace_substring_regex(tidy, r"^(\d+)\.0+$|^(\d+\.\d*[1-9])0+$", r"\1\2")
    if matches(tidy, r"^\d+$").any():
        # Some rows say "GWD 990" where others say "990".
        tidy = pc.replace_substring_regex(tidy, r"(?i)^(?:gwd?|weld|joint)[ #-]*(\d+)$", r"\1")
    names, merged = distinct(tidy)
    blank = names.index("") if "" in names else -1
    return pa.array(names, pa.string()), np.where(merged == blank, -1, merged)[codes]
