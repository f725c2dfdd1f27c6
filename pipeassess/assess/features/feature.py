"""The features of one run, as every later stage takes them."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.boxes import Boxes
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import Kind, bits, flags_where, has_flag
from pipeassess.model.inputs import Listing

UNSIZED = ("depth_missing", "length_missing", "impossible_size")


@dataclass(frozen=True)
class Features:
    """One entry for each anomaly, in listing order. A stage that learns more returns a new one."""

    listing: Listing
    defects: Defects
    boxes: Boxes
    kind: Ints
    surface: Ints
    joint: Ints
    flags: Ints
    dent_mm: Floats  # of a dent, or of the deepest dent that metal loss overlaps
    joint_pipe: Defects
    origins: dict[str, list[str]]
    sizing_basis: str
    reported: Defects  # before field data and growth changed anything

    def __post_init__(self) -> None:
        for values in (self.flags, self.defects.ratio):
            values.flags.writeable = False

    def __len__(self) -> int:
        return len(self.kind)

    @cached_property
    def metal_loss(self) -> Mask:
        return self.kind <= Kind.MANUFACTURING

    @cached_property
    def sized(self) -> Mask:
        """Metal loss that the criteria can take."""
        return self.metal_loss & ~self.has(*UNSIZED)

    @cached_property
    def rated(self) -> Mask:
        return self.sized & ~self.has("under_repair")

    @cached_property
    def counted(self) -> Mask:
        """What stands behind interaction and probabilities."""
        return self.rated & ~self.has("cluster_with_members")

    @property
    def placed(self) -> Mask:
        return ~np.isnan(self.boxes.start_mm)

    @cached_property
    def assessed(self) -> Defects:
        """The defects, with NaN for sizes that the criteria cannot take."""
        ratio, length = self.defects.ratio, self.defects.length_mm
        if self.sized.all() and not (ratio > 1).any():
            return self.defects
        return self.defects.but(
            ratio=np.where(self.sized, np.minimum(ratio, 1), np.nan),
            length_mm=np.where(self.sized, length, np.nan),
        )

    @property
    def maop_mpa(self) -> Floats:
        return self.each(self.defects.maop_mpa)

    def each(self, values: Any) -> Any:
        """A value for every feature, from one that may be shared by all."""
        return np.broadcast_to(values, len(self))

    def has(self, *names: str) -> Mask:
        return has_flag(self.flags, *names)

    def with_flags(self, *found: Any) -> Self:
        return replace(self, flags=reduce(np.bitwise_or, found, self.flags))

    def flagged(self, **marks: Mask | Ints) -> Self:
        return self.with_flags(flags_where(len(self), **marks))

    def with_depths(self, rows: Ints, ratio: Floats, std: Any = None, spread: Any = None) -> Self:
        changed = {}
        for name, values in (("ratio", ratio), ("std", std), ("spread", spread)):
            if values is not None:
                changed[name] = self.each(getattr(self.defects, name)).astype(float)
                changed[name][rows] = values
        return replace(self, defects=self.defects.but(**changed))

    def without_flags(self, rows: Any, *names: str) -> Self:
        flags = self.flags.copy()
        flags[rows] &= ~bits(*names)
        return replace(self, flags=flags)

    def lengthened(self, by_mm: Floats) -> Self:
        """Each box grows at both ends alike."""
        boxes = replace(
            self.boxes, start_mm=self.boxes.start_mm - by_mm / 2, end_mm=self.boxes.end_mm + by_mm / 2
        )
        return replace(self, boxes=boxes, defects=self.defects.but(length_mm=self.defects.length_mm + by_mm))
