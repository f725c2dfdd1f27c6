"""The order of the work for one run."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.damage.screen import screen_damage
from pipeassess.assess.decision.conclusion import Conclusion, conclude
from pipeassess.assess.decision.decide import Decision, Findings, decide
from pipeassess.assess.decision.outlook import YearsAhead, due_years, hiding_growth, years_ahead
from pipeassess.assess.decision.record.applying import Record, apply_decisions
from pipeassess.assess.decision.rules.earlier import earlier_demands, rules_then, with_immediate_as_serious
from pipeassess.assess.decision.rules.responses import Responses, apply_rules
from pipeassess.assess.evidence.field_data import with_dig_comments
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
from pipeassess.model.arrays import Floats, pick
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
    def subsea(self) -> Subsea | None:
        return self.found.subsea

    @property
    def inspected(self) -> dt.date | None:
        return self.dates.inspected


def assess_line(inputs: Inputs, settings: Settings) -> Line:
    methods, notes = Methods(settings), Notes()
    notes.include(inputs.listing.notes)
    units = settings.units_or(inputs.listing.units)

    run = _on_the_day_of_the_run(inputs, methods, units, notes)
    dates, features, geometry, growth, hidden = _on_the_day_of_the_verdict(run, settings)

    damage = screen_damage(features, settings, notes)
    subsea = check_subsea(features, geometry, settings, notes)
    strength = find_strength(methods, features.assessed, geometry, methods.selected)
    strength, caveats = with_other_limits(features, methods, geometry, strength, damage.gouge)
    joints = find_joint_strength(features, methods, strength.safe, hidden)

    reliability = Reliability(limit_state(settings, methods.governing[0], inputs.burst_tests), settings)
    risk = find_risk(reliability, features, geometry, strength, seen=run.features.assessed)
    joint_risk = find_joint_risk(features, geometry.group, risk)
    features = features.with_flags(caveats, damage.flags, risk.flags, subsea.flags if subsea else 0)
    features = features.flagged(vendor_fails=run.evidence.disputed(~(strength.safe < features.maop_mpa)))

    responses = None
    if inputs.rules:
        life = np.maximum(run.life - dates.elapsed, 0)
        earlier = (
            earlier_demands(run.ruled_before, features, run.comparison, run.record)
            if run.ruled_before and run.comparison
            else None
        )
        responses = apply_rules(
            inputs.rules, features, geometry, damage, life, risk.failing, earlier, settings, notes
        )
    record = run.record.under_load(subsea.feature_usage) if subsea else run.record
    found = Findings(strength, run.life, damage, subsea, joints, joint_risk.above_target, record, responses)
    decision = decide(features, methods, found, dates)
    features = features.with_flags(decision.flags)

    dug_in = pick(due_years(decision, dates.elapsed), decision.digs.of_feature)
    outlook = find_outlook(features, methods, geometry, strength, growth, hidden, risk, joint_risk, dug_in)
    ahead = years_ahead(features, methods, geometry, growth, found, outlook, decision) if growth else None
    conclusion = conclude(features, methods, decision, record, run.evidence, dates, ahead, subsea)
    return Line(
        methods, units, notes, dates, features, run.evidence, growth, run.comparison,
        geometry, found, risk, joint_risk, decision, outlook, ahead, conclusion,
    )  # fmt: skip


class _Run(NamedTuple):
    features: Features
    evidence: Evidence
    growth: Growth | None
    comparison: Comparison | None
    record: Record
    geometry: Geometry
    life: Floats
    ruled_before: Responses | None


def _on_the_day_of_the_run(inputs: Inputs, methods: Methods, units: UnitSystem, notes: Notes) -> _Run:
    settings = methods.settings
    listing = with_dig_comments(inputs.listing, inputs.digs.findings) if inputs.digs else inputs.listing
    with suggesting_pipe_data(listing, settings, units):
        listed = place_features(listing, settings, methods.needs(), units, notes)
    for pipe in (listed.joint_pipe, listed.defects):
        methods.check(pipe, notes)
    listed = with_vendor_credit(listed, settings, notes) if methods.uses("vendor") else listed
    features, evidence = weigh_evidence(listed, inputs, methods, notes)

    growth, comparison = find_growth(listed, features, inputs.previous, settings, units, notes)
    features = features.with_flags(comparison.flags if comparison else 0)
    ruled_before = rules_then(inputs.rules, features, comparison, settings)
    if comparison and ruled_before:
        comparison = with_immediate_as_serious(comparison, ruled_before)
    evidence = evidence.with_checks(comparison.checks if comparison else [])
    features, record = apply_decisions(features, evidence, inputs.decisions, comparison, settings)
    features = features.flagged(no_growth_data=features.rated & (growth is None))
    growth = with_length_growth(growth, features, settings, notes)

    geometry = find_geometry(features, evidence.profiled, settings)
    life = remaining_life(methods, features, geometry, growth) if growth else features.each(np.nan)
    return _Run(features, evidence, growth, comparison, record, geometry, life, ruled_before)


def _on_the_day_of_the_verdict(
    run: _Run, settings: Settings
) -> tuple[Dates, Features, Geometry, Growth | None, Defects]:
    """The last is the defect that could hide in each joint."""
    dates, hidden = find_dates(run.features, run.growth, settings), hidden_defects(run.features, settings)
    if not (run.growth and dates.elapsed):
        return dates, run.features, run.geometry, run.growth, hidden
    features, geometry = grown(run.features, run.geometry, run.growth, dates.elapsed, settings)
    hidden = hiding_growth(run.features, run.growth, settings).after(hidden, dates.elapsed)
    return dates, features, geometry, run.growth.but(elapsed=dates.elapsed), hidden
