"""The line's safe pressure and probability of failure in each coming year, with and without its repairs."""

from dataclasses import dataclass, replace

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.ageing import grown, grown_profiles, neighbours_change
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.reliability.ahead.coming_year import (
    ComingYear,
    Detected,
    Threats,
    detected_in_year,
    find_coming_year,
    missed_in_year,
    sizes_in_year,
)
from pipeassess.assess.reliability.ahead.shortlist import Assessed, Followed, shortlist
from pipeassess.assess.reliability.events import Events
from pipeassess.assess.reliability.joints import JointRisk
from pipeassess.assess.reliability.missed import typical_growth
from pipeassess.assess.reliability.probability import (
    Reliability,
    either,
    from_hazard,
    hazard,
    leak_probability,
)
from pipeassess.assess.reliability.risk import Risk, worse_burst
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.grooves import parts
from pipeassess.assess.strength.pressures import Strength, find_strength
from pipeassess.model.arrays import Floats, Mask

COLUMNS = (
    "safe_pressure_mpa",
    "safe_pressure_with_repairs_mpa",
    "pof",
    "pof_with_repairs",
    "pof_in_year",
    "pof_in_year_with_repairs",
)


@dataclass(frozen=True)
class Outlook:
    coming: ComingYear
    by_year: dict[str, Floats]  # empty without growth


def find_outlook(
    features: Features,
    methods: Methods,
    geometry: Geometry,
    strength: Strength,
    growth: Growth | None,
    hidden: Defects,
    risk: Risk,
    joints: JointRisk,
    repaired_in: Floats,
) -> Outlook:
    """`repaired_in` is the year from which each feature counts as repaired, or NaN."""
    settings, reliability, missed = methods.settings, risk.reliability, joints.population
    typical = growth and typical_growth(features, growth.expected, settings)

    def coming(year: int, detected: Detected, repaired_in: Floats) -> ComingYear:
        unseen, left = missed_in_year(missed, typical, year), ~(repaired_in <= year)
        threats = Threats(reliability, year, detected, unseen, missed.counts, left)
        return find_coming_year(threats, threats.rough(None if growth else risk.burst))

    now = _detected(features.assessed, geometry, growth, 0, geometry, strength, features.counted)
    first = coming(0, now, repaired_in)
    if not growth:
        return Outlook(first, {})

    line = Followed(features.assessed, geometry, growth, features.counted, strength.safe, repaired_in)
    ends = {
        0: (Assessed(strength.safe, risk.burst, risk.failing, strength.worst), now),
        settings.horizon: _assess(line, features, methods, reliability, settings.horizon),
    }
    short = line
    if not neighbours_change(growth, settings):
        short = shortlist(line, *(state for state, _ in ends.values()))
    # The hidden defect keeps no sizing error, as today.
    hiding = typical_growth(features, growth, settings).but(std=0.0)
    rows = []
    for year in range(settings.horizon + 1):
        these = line if year in ends else short
        state, detected = ends.get(year) or _assess(short, features, methods, reliability, year)
        within = coming(year, detected, these.repaired_in) if year else first
        undetected = float(np.min(methods.lowest(hiding.after(hidden, float(year)))[1]))
        unseen = hazard(missed.by_joint(reliability, typical, year)).sum()
        events, hazards = Events.of(these.counted, detected.group), hazard(state.failing)
        left = within.threats.left
        rows.append(
            [np.fmin.reduce(values, initial=undetected) for values in (state.safe, state.safe[left])]
            + [
                from_hazard(chosen.total(hazards, these.stands_for) + unseen)
                for chosen in (events, events.among(left))
            ]
            + [within.pof, within.pof_with_repairs]
        )
    return Outlook(first, dict(zip(COLUMNS, np.array(rows).T, strict=True)))


def _detected(
    defects: Defects,
    today: Geometry,
    growth: Growth | None,
    year: int,
    geometry: Geometry,
    strength: Strength,
    counted: Mask,
) -> Detected:
    expected = growth and growth.expected
    sizes = sizes_in_year(expected, defects, year)
    shapes = sizes_in_year(expected, today.shaped(defects), year) if today.profiled else sizes
    return detected_in_year(shapes, [geometry.through(size) for size in sizes], geometry, strength, counted)


def _assess(
    line: Followed, features: Features, methods: Methods, reliability: Reliability, year: int
) -> tuple[Assessed, Detected]:
    """Pressures follow the growth that is planned on, and probabilities the expected one."""
    growth, geometry = line.growth, line.geometry
    if neighbours_change(growth, methods.settings):
        geometry = grown(features, geometry, growth, float(year), methods.settings)[1]
    elif profiled := geometry.profiled:
        rows = profiled.rows
        later_profiles = grown_profiles(profiled, line.defects.take(rows), growth.take(rows), float(year))
        geometry = replace(geometry, profiled=later_profiles)
    later = growth.after(line.defects, float(year))
    strength = find_strength(methods, later, geometry, methods.governing)
    detected = _detected(line.defects, line.geometry, growth, year, geometry, strength, line.counted)
    shapes = detected.alone.shape, detected.combined.shape
    burst = worse_burst(reliability, *shapes, detected.in_combination, tested=False)
    safe = np.fmin(strength.safe * ~parts(later), line.safe_today)
    failing = either(burst, leak_probability(detected.alone.depth))
    return Assessed(safe, burst, failing, strength.worst), replace(detected, stands_for=line.stands_for)
