"""The order of the work for one run."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.damage.screen import screen_damage
from pipeassess.assess.decision.conclusion import Conclusion, conclude
from pipeassess.assess.decision.decide import Decision, Findings, decide
from pipeassess.assess.decision.outlook import YearsAhead, due_years, hiding_growth, years_ahead
from pipeassess.assess.decision.record.applying import apply_decisions
from pipeassess.assess.decision.rules.responses import apply_rules
from pipeassess.assess.evidence.vendor.hints import suggesting_pipe_data
from pipeassess.assess.evidence.vendor_credit import with_vendor_credit
from pipeassess.assess.evidence.weighing import Evidence, weigh_evidence
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.placing import place_features
from pipeassess.assess.growth.ageing import Dates, find_dates, grown, with_length_growth
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.growth.life import remaining_life
from pipeassess.assess.growth.source import find_growth
from pipeassess.assess.reliability.ahead.years import Outlook, find_outlook
from pipeassess.assess.reliability.detection import hidden_defects
from pipeassess.assess.reliability.joints import JointRisk, find_joint_risk
from pipeassess.assess.reliability.models import limit_state
from pipeassess.assess.reliability.probability import Reliability
from pipeassess.assess.reliability.risk import Risk, find_risk
from pipeassess.assess.strength.geometry import Geometry, find_geometry
from pipeassess.assess.strength.joints import JointStrength, find_joint_strength
from pipeassess.assess.strength.other_limits import with_other_limits
from pipeassess.assess.strength.pressures import Strength, find_strength
from pipeassess.assess.subsea.check import check_subsea
from pipeassess.assess.subsea.result import Subsea
from pipeassess.model.arrays import pick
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
    dates: Dates
    features: Features
    evidence: Evidence
    growth: Growth | None
    comparison: Comparison | None
    geometry: Geometry
    found: Findings
    risk: Risk
    joint_risk: JointRisk
    subsea: Subsea | None
    decision: Decision
    outlook: Outlook
    ahead: YearsAhead | None
    conclusion: Conclusion

    @property
    def settings(self) -> Settings:
        return self.methods.settings

    @property
    def strength(self) -> Strength:
        return self.found.strength

    @property
    def joints(self) -> JointStrength:
        return self.found.joints

    @property
    def inspected(self) -> dt.date | None:
        return self.dates.inspected


def assess_line(inputs: Inputs, settings: Settings) -> Line:
    listing, methods, notes = inputs.listing, Methods(settings), Notes()
    notes.include(listing.notes)
    units = UnitSystem.named(settings.units or listing.units, settings.pressure_unit)
    reliability = Reliability(limit_state(settings, methods.governing[0], inputs.burst_tests), settings)

    # The features on the day of the run.
    with suggesting_pipe_data(listing, settings, units):
        listed = place_features(listing, settings, methods.needs(), units, notes)
    for pipe in (listed.joint_pipe, listed.defects):
        methods.check(pipe, notes)
    listed = with_vendor_credit(listed, settings, notes) if methods.uses("vendor") else listed
    features, evidence = weigh_evidence(listed, inputs, methods, notes)
    growth, comparison = find_growth(
        listed,
        features,
        inputs.previous,
        settings,
        units,
        notes,
    )
    features = features.with_flags(comparison.flags if comparison else 0).flagged(
        no_growth_data=features.rated & (growth is None)
    )
    growth = with_length_growth(growth, features, settings, notes)
    features, record = apply_decisions(features, inputs.decisions, comparison, settings)
    geometry = find_geometry(features, evidence.profiled, settings)
    life = remaining_life(methods, features, geometry, growth) if growth else features.each(np.nan)

    # The features on the day of the verdict.
    dates, hidden = find_dates(features, growth, settings), hidden_defects(features, settings)
    seen = features.assessed
    if growth and dates.elapsed:
        hidden = hiding_growth(features, growth, settings).after(hidden, dates.elapsed)
        features, geometry = grown(features, geometry, growth, dates.elapsed, settings)
        growth = growth.but(elapsed=dates.elapsed)
    strength = find_strength(methods, features.assessed, geometry, methods.selected)
    damage, subsea = screen_damage(features, settings, notes), check_subsea(features, settings, notes)
    strength, caveats = with_other_limits(features, methods, geometry, strength, damage.gouge)
    joints = find_joint_strength(features, methods, strength.safe, hidden)
    risk = find_risk(reliability, features, geometry, strength, seen)
    joint_risk = find_joint_risk(features, geometry.group, risk)
    features = features.with_flags(caveats, damage.flags, risk.flags, subsea.flags if subsea else 0)

    # What follows from them.
    marks = {"above_target_pof": joint_risk.above_target}
    marks |= {"collapse": subsea.collapses, "propagation": subsea.propagates} if subsea else {}
    responses = None
    if inputs.rules:
        life_left = np.maximum(life - dates.elapsed, 0)
        responses = apply_rules(
            inputs.rules, features, geometry, damage, life_left, risk.failing, settings, notes
        )
        features = features.with_flags(responses.flags)
    found = Findings(strength, life, damage, joints, marks, record, responses)
    decision = decide(features, methods, found, dates)
    features = features.with_flags(decision.flags)
    repaired_in = pick(due_years(decision, dates.elapsed), decision.digs.of_feature)
    outlook = find_outlook(
        features, methods, geometry, strength, growth, hidden, risk, joint_risk, repaired_in
    )
    ahead = years_ahead(features, methods, geometry, growth, found, outlook, decision) if growth else None
    conclusion = conclude(features, methods, decision, record, evidence, dates, ahead)
    return Line(
        methods, units, notes, dates, features, evidence, growth, comparison,
        geometry, found, risk, joint_risk, subsea, decision, outlook, ahead, conclusion,
    )  # fmt: skip
