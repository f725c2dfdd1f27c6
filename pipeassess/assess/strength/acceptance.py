"""The largest defect that a method accepts at MAOP."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion
from pipeassess.assess.criteria.defects import WEAKER, Defects
from pipeassess.assess.criteria.methods import Methods, first_failure
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats
from pipeassess.model.drawing import AcceptanceCurve

_LONGEST_MM = 1e6
_MOST_WALLS = 4


def greatest_depth(methods: Methods, criterion: Criterion, defects: Defects, count: int = 1) -> Floats:
    """As a share of the wall, for each defect's length; 0 where none is acceptable."""
    return first_failure(
        lambda ratio: methods.one(criterion, defects.but(ratio=ratio))[1] < defects.maop_mpa, count, 1.0, 20
    )


def greatest_length(methods: Methods, criterion: Criterion, defect: Defects) -> float:
    """For the defect's depth; infinite where any length is acceptable."""
    length = first_failure(
        lambda mm: methods.one(criterion, defect.but(length_mm=mm))[1] < defect.maop_mpa, 1, _LONGEST_MM, 32
    )[0]
    return np.inf if length == _LONGEST_MM else float(length)


def typical_defects(features: Features) -> list[Defects]:
    """A range of lengths for each of the commonest walls, in its weakest pipe and with the usual sizing."""
    sized = np.flatnonzero(features.sized)
    if not len(sized):
        return []
    defects = features.defects.take(sized[:: len(sized) // 20_000 + 1])
    each_wall = np.broadcast_to(np.round(defects.wall_mm, 1), len(defects.ratio))
    walls, counts = np.unique(each_wall, return_counts=True)
    lengths = np.geomspace(
        min(defects.length_mm.min(), 10), max(1.3 * features.defects.length_mm[sized].max(), 1000), 60
    )
    samples = []
    for wall in np.sort(walls[np.argsort(-counts, kind="stable")[:_MOST_WALLS]]):
        these = defects.take(each_wall == wall)
        pipe = Defects(
            **{name: weaker.reduce(np.atleast_1d(getattr(these, name))) for name, weaker in WEAKER.items()}
        )
        usual = {name: np.median(getattr(these, name)) for name in ("width_mm", "std", "spread")}
        samples.append(pipe.but(length_mm=lengths, **usual))
    return samples


def curve_of(sample: Defects, fails: Callable[[Defects], Any], name: str, basis: str = "") -> AcceptanceCurve:
    depth = first_failure(lambda ratio: fails(sample.but(ratio=ratio)), len(sample.length_mm), 1.0, 14)
    return AcceptanceCurve(name, float(sample.wall_mm), sample.length_mm, 100 * depth, basis)


def acceptance_curves(
    methods: Methods,
    features: Features,
    aged: Callable[[Defects], Defects] = lambda same: same,
    basis: str = "",
) -> list[AcceptanceCurve]:
    """`aged` takes today's defects to the date on which they must hold the MAOP."""

    def fails(criterion: Criterion, defects: Defects) -> Any:
        return methods.one(criterion, aged(defects))[1] < defects.maop_mpa

    return [
        curve_of(sample, partial(fails, criterion), criterion.name, basis)
        for sample in typical_defects(features)
        for criterion in methods.governing
    ]
