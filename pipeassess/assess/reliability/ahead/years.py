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
from pipeassess.assess.strength.combinations import Worst
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.grooves import parts
from pipeassess.assess.strength.pressures import Strength, find_strength
from pipeassess.model.arrays import Floats, Mask

SHORT_LINE = 5000  # features; a longer line is shortlisted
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

    def coming(year: int, detected: Detected, left: Mask) -> ComingYear:
        unseen = missed_in_year(missed, typical, year)
        threats = Threats(reliability, year, detected, unseen, missed.counts, left)
        return find_coming_year(threats, threats.rough(None if growth else risk.burst))

    now = _detected(features.assessed, geometry, growth, 0, geometry, strength, features.counted)
    first = coming(0, now, ~(repaired_in <= 0))
    if not growth:
        return Outlook(first, {})

    line = Followed(
        features.assessed, geometry, growth, features.counted, strength.safe, repaired_in, features.each(1.0)
    )
    if len(features) > SHORT_LINE and not neighbours_change(growth, settings):
        safe, worst, detected = _assess(line, features, methods, settings.horizon)
        last = Assessed(safe, *_at_start(reliability, detected), worst)
        line = shortlist(line, Assessed(strength.safe, risk.burst, risk.failing, strength.worst), last)
    # The hidden defect keeps no sizing error, as today.
    hiding = typical_growth(features, growth, settings).but(std=0.0)
    rows = []
    for year in range(settings.horizon + 1):
        if year:
            safe, _, detected = _assess(line, features, methods, year)
            detected = replace(detected, stands_for=line.stands_for).only(line.counted)
            failing, left = _at_start(reliability, detected)[1], ~(line.repaired_in <= year)
            within = coming(year, detected, left[line.counted])
        else:
            safe, detected, failing, left, within = (
                strength.safe,
                now,
                risk.failing,
                first.threats.left,
                first,
            )
        undetected = float(np.min(methods.lowest(hiding.after(hidden, float(year)))[1]))
        unseen = hazard(missed.by_joint(reliability, typical, year)).sum()
        events, hazards = Events.of(detected.counted, detected.group), hazard(failing)
        rows.append(
            [np.fmin.reduce(values, initial=undetected) for values in (safe, safe[left])]
            + [
                from_hazard(chosen.total(hazards, detected.stands_for) + unseen)
                for chosen in (events, events.among(within.threats.left))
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
    line: Followed, features: Features, methods: Methods, year: int
) -> tuple[Floats, Worst, Detected]:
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
    return np.fmin(strength.safe * ~parts(later), line.safe_today), strength.worst, detected


def _at_start(reliability: Reliability, detected: Detected) -> tuple[Floats, Floats]:
    """The chances of burst, and of burst or leak, with no credit for survival."""
    shapes = detected.alone.shape, detected.combined.shape
    burst = worse_burst(reliability, *shapes, detected.in_combination, tested=False)
    return burst, either(burst, leak_probability(detected.alone.depth))
