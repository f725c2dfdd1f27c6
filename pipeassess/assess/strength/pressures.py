"""The pressure that each feature can hold, alone and with its neighbours."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Pressures
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Rater, in_blocks, weakest_method, weakness
from pipeassess.assess.strength.combinations import Runs, Worst, averaged, member_totals, worst_runs
from pipeassess.assess.strength.profiles import Critical, Traces, effective_area
from pipeassess.model.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Profiled:
    rows: Ints
    traces: Traces


@dataclass(frozen=True)
class Strength:
    """By feature, with NaN for those that have no size."""

    alone: dict[str, Pressures]
    critical: dict[str, Critical]
    burst: Floats
    safe: Floats
    too_deep: Mask
    method: Ints
    worst: Worst
    in_run: Ints  # the features that a run governs
    run: Defects  # those runs


def _alone(rater: Rater, criterion: Criterion, defects: Defects) -> list[Floats]:
    return in_blocks(lambda part: rater.one(criterion, defects.take(part)), len(defects.ratio))


def find_strength(
    rater: Rater, defects: Defects, runs: Runs, profiled: Profiled | None, methods: list[Criterion]
) -> Strength:
    """`methods` are those to report alone, and include the governing ones."""
    alone, critical = {}, {}
    for criterion in methods:
        burst, safe = _alone(rater, criterion, defects)
        if profiled and criterion.takes_profile:
            found = critical[criterion.name] = effective_area(
                criterion, profiled.traces, defects.take(profiled.rows), rater.settings
            )
            burst[profiled.rows], safe[profiled.rows] = found.burst, found.safe
        alone[criterion.name] = burst, safe
    governing = [alone[criterion.name] for criterion in rater.governing]
    burst, safe = (reduce(np.minimum, values).copy() for values in zip(*governing, strict=True))
    method = weakest_method(governing) if len(governing) > 1 else np.zeros(len(safe), np.int64)
    too_deep = rater.too_deep(defects)
    if profiled and all(criterion.takes_profile for criterion in rater.governing):
        too_deep[profiled.rows] = rater.too_deep(defects.take(profiled.rows).but(ratio=profiled.traces.peak))

    totals = member_totals(runs, defects)

    def score(outline: Defects, first: Ints, last: Ints, to_beat: Floats) -> tuple[Floats, Floats]:
        run_burst, run_safe = rater.lowest(averaged(outline, totals, first, last))
        return weakness(run_burst, run_safe), run_burst

    worst = worst_runs(runs, score, len(safe))
    # A run that is only the feature over again, as when it holds a smaller one, does not govern.
    in_run = np.flatnonzero(worst.score < weakness(burst, safe) * (1 - 1e-6))
    first, last = worst.first[in_run], worst.last[in_run]
    run = averaged(runs.outline(first, last), totals, first, last)
    of_runs = [tuple(_alone(rater, criterion, run)) for criterion in rater.governing]
    safe[in_run] = np.minimum(safe[in_run], reduce(np.minimum, (run_safe for _, run_safe in of_runs)))
    method[in_run] = weakest_method(of_runs)  # type: ignore[arg-type]
    too_deep[in_run] |= rater.too_deep(run)
    burst = np.where(worst.second < burst * (1 - 1e-6), worst.second, burst)
    return Strength(alone, critical, burst, safe, too_deep, method, worst, in_run, run)
