"""The order of the work for one run."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.decision.decide import Decision, decide
from pipeassess.assess.evidence.weighing import Evidence, weigh_evidence
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.placing import place_features
from pipeassess.assess.growth.ageing import with_length_growth
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.growth.life import LONGEST_LIFE, remaining_life
from pipeassess.assess.growth.source import find_growth
from pipeassess.assess.reliability.detection import hidden_defects
from pipeassess.assess.reliability.joints import JointRisk, find_joint_risk
from pipeassess.assess.reliability.models import limit_state
from pipeassess.assess.reliability.probability import Reliability
from pipeassess.assess.reliability.risk import Risk, find_risk
from pipeassess.assess.strength.caveats import with_other_limits
from pipeassess.assess.strength.geometry import Geometry, find_geometry
from pipeassess.assess.strength.joints import JointStrength, find_joint_strength
from pipeassess.assess.strength.pressures import Strength, find_strength
from pipeassess.model.inputs import Inputs
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class Line:
    """What each stage found. Only the tables and `explain` take it whole."""

    methods: Methods
    units: UnitSystem
    notes: Notes
    features: Features
    evidence: Evidence
    growth: Growth | None
    comparison: Comparison | None
    geometry: Geometry
    strength: Strength
    joints: JointStrength
    risk: Risk
    joint_risk: JointRisk
    decision: Decision

    @property
    def settings(self) -> Settings:
        return self.methods.settings

    @property
    def inspected(self) -> dt.date | None:
        return self.features.listing.date(self.settings.inspection_date)


def assess_line(inputs: Inputs, settings: Settings) -> Line:
    listing, methods, notes = inputs.listing, Methods(settings), Notes()
    notes.include(listing.notes)
    units = UnitSystem.named(settings.units or listing.units, settings.pressure_unit)
    reliability = Reliability(limit_state(settings, methods.governing[0], inputs.burst_tests), settings)

    features = place_features(listing, settings, methods.needs(), units, notes)
    for pipe in (features.joint_pipe, features.defects):
        methods.check(pipe, notes)
    corrected, evidence = weigh_evidence(features, inputs, methods, notes)
    # Two runs are compared on the tools' own depths, so that a correction to one is not taken for growth.
    growth, comparison = find_growth(
        features if inputs.previous else corrected, inputs.previous, settings, units, notes
    )
    features, growth = corrected, with_length_growth(growth, features, settings, notes)

    geometry = find_geometry(features, evidence.profiled, settings)
    strength = find_strength(methods, features.assessed, geometry, methods.selected)
    strength, doubts = with_other_limits(features, methods, geometry, strength)
    joints = find_joint_strength(features, methods, strength.safe, hidden_defects(features, settings))
    life = remaining_life(methods, features, geometry, growth) if growth else features.each(np.nan)
    risk = find_risk(reliability, features, strength)
    joint_risk = find_joint_risk(features, geometry.group, risk)

    features = features.with_flags(
        doubts,
        risk.flags,
        comparison.flags if comparison else np.int64(0),
    )
    decision = decide(features, strength, life, joints, joint_risk.above_target, settings.horizon)
    features = features.flagged(
        no_growth_data=features.rated & (growth is None), life_over_100_years=decision.life >= LONGEST_LIFE
    )
    return Line(
        methods,
        units,
        notes,
        features,
        evidence,
        growth,
        comparison,
        geometry,
        strength,
        joints,
        risk,
        joint_risk,
        decision,
    )
