"""The line's safe pressure and probability of failure in each coming year, with and without its repairs."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.reliability.joints import JointRisk
from pipeassess.assess.reliability.probability import either, from_hazard, hazard
from pipeassess.assess.reliability.risk import Events, feature_probabilities, typical_growth
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.pressures import find_strength
from pipeassess.model.arrays import Floats

COLUMNS = ("safe_pressure_mpa", "safe_pressure_with_repairs_mpa", "pof", "pof_with_repairs")


def line_by_year(
    features: Features,
    methods: Methods,
    geometry: Geometry,
    growth: Growth,
    hidden: Defects,
    joints: JointRisk,
    repaired_in: Floats,
) -> dict[str, Floats]:
    """`repaired_in` is the year from which each feature counts as repaired, or NaN."""
    defects, reliability = features.assessed, joints.population.reliability
    events, typical = (
        Events.of(features.counted, geometry.group),
        typical_growth(features, growth, methods.settings),
    )
    # The hidden defect keeps no sizing error, as today.
    hiding = Growth(typical.basis, typical.rate, 0.0)
    rows = []
    for year in range(methods.settings.horizon + 1):
        later, shapes = growth.after(defects, float(year)) if year else defects, geometry
        if profiled := geometry.profiled:
            shapes = replace(geometry, profiled=profiled.grown((later.ratio - defects.ratio)[profiled.rows]))
        strength = find_strength(methods, later, shapes, methods.governing)
        failing = either(*feature_probabilities(reliability, later, strength, tested=not year))
        undetected = float(np.min(methods.lowest(hiding.after(hidden, float(year)))[1]))
        missed = hazard(
            np.minimum(joints.expected_missed * joints.population.mean_probability(typical, year), 1)
        ).sum()
        left = ~(repaired_in <= year)
        rows.append(
            [np.fmin.reduce(values, initial=undetected) for values in (strength.safe, strength.safe[left])]
            + [
                from_hazard(hazard(events.worst(values)).sum() + missed)
                for values in (failing, np.where(left, failing, 0))
            ]
        )
    return dict(zip(COLUMNS, np.array(rows).T, strict=True))
