"""The assessment of one run, as arrays by feature."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Rater, status_today
from pipeassess.assess.criteria.standards.dnv_rp_f101 import CALIBRATED_STD
from pipeassess.assess.criteria.standards.ram_pipe import dent_with_metal_loss
from pipeassess.assess.evidence.field_data import apply_profiles
from pipeassess.assess.evidence.tool_check import FieldCheck, apply_digs
from pipeassess.assess.evidence.vendor_erf import erf_findings
from pipeassess.assess.features.placing import Features, dent_depths, prepare
from pipeassess.assess.features.repairs import mark_repairs
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.deepening import Growth, assumed_growth
from pipeassess.assess.growth.life import LONGEST_LIFE, remaining_life
from pipeassess.assess.reliability.detection import detection_probability
from pipeassess.assess.reliability.models import limit_state
from pipeassess.assess.reliability.probability import Reliability, either
from pipeassess.assess.reliability.risk import feature_probabilities
from pipeassess.assess.strength.combinations import Runs
from pipeassess.assess.strength.interaction import find_interaction
from pipeassess.assess.strength.pressures import Profiled, Strength, find_strength
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.flags import REVIEW_FLAGS, Status, has_flag, set_flag
from pipeassess.model.inputs import Inputs
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import HIGHEST_TESTED_SMYS_MPA
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class Line:
    features: Features
    settings: Settings
    units: UnitSystem
    notes: Notes
    rater: Rater
    reliability: Reliability
    inspected: dt.date | None
    defects: Defects  # sizes are NaN where the criteria cannot take them
    group: Ints
    runs: Runs
    profiled: Profiled | None
    strength: Strength
    burst: Floats  # these are NaN under a repair too
    safe: Floats
    pod: Floats
    missed: Floats
    pof_burst: Floats
    pof_leak: Floats
    growth: Growth | None
    life: Floats
    status: Ints
    indicative_burst: Floats
    findings: pa.Table
    field_check: FieldCheck | None
    comparison: Comparison | None


def assess_line(inputs: Inputs, settings: Settings) -> Line:
    listing, notes, rater = inputs.listing, Notes(), Rater(settings)
    notes.include(listing.notes)
    units = UnitSystem.named(settings.units or listing.units, settings.pressure_unit)
    reliability = Reliability(limit_state(settings, rater.governing[0], inputs.burst_tests), settings)
    features = prepare(listing, settings, rater.needs(), units, notes)
    for pipe in (features.joint_pipe, features.defects):
        rater.check(pipe, notes)
    mark_repairs(features, settings)
    findings = pa.concat_tables([listing.findings, erf_findings(features, settings, notes)])
    field_check = apply_digs(features, inputs.digs, settings, notes) if inputs.digs else None
    profiled = apply_profiles(features, inputs.profiles, rater, notes) if inputs.profiles else None
    inspected, comparison = listing.date(settings.inspection_date), None
    if inputs.previous:
        # Imported here because its part of scipy takes a noticeable time to load.
        from pipeassess.assess.growth.comparison.compare import compare

        comparison = compare(features, inputs.previous, settings, inspected, units, notes)
    growth = comparison.growth if comparison else assumed_growth(features, settings, inspected, notes)

    dent_mm, sized, rated = dent_depths(features), features.sized, features.rated
    listed = features.defects
    defects = listed.but(
        ratio=np.where(sized, np.minimum(listed.ratio, 1), np.nan),
        length_mm=np.where(sized, listed.length_mm, np.nan),
    )
    group, pieces = find_interaction(
        settings.interaction, defects, features.boxes, features.surface, features.counted & features.placed
    )
    runs = Runs(pieces)
    strength = find_strength(rater, defects, runs, profiled, rater.selected)
    pof_burst, pof_leak = feature_probabilities(reliability, defects, strength, tested=True)
    life = (
        remaining_life(rater, defects, growth, runs, profiled) if growth else np.full(len(features), np.nan)
    )
    status = _statuses(features, strength, life, settings)
    if growth:
        life[status <= Status.REPAIR] = 0
    burst, safe, pof_burst, pof_leak, life = (
        np.where(rated, v, np.nan) for v in (strength.burst, strength.safe, pof_burst, pof_leak, life)
    )
    pod = detection_probability(defects, settings)
    plausible = np.where((listed.ratio >= 0) & (listed.ratio <= 1) & (dent_mm > 0), listed.ratio, np.nan)
    line = Line(
        features=features,
        settings=settings,
        units=units,
        notes=notes,
        rater=rater,
        reliability=reliability,
        inspected=inspected,
        defects=defects,
        group=group,
        runs=runs,
        profiled=profiled,
        strength=strength,
        burst=burst,
        safe=safe,
        pod=pod,
        missed=(1 - pod) / pod,
        pof_burst=pof_burst,
        pof_leak=pof_leak,
        growth=growth,
        life=life,
        status=status,
        findings=findings,
        field_check=field_check,
        comparison=comparison,
        indicative_burst=dent_with_metal_loss(listed.but(ratio=plausible), dent_mm),
    )
    _flag_method_limits(line)
    _flag_results(line)
    return line


def _statuses(features: Features, strength: Strength, life: Floats, settings: Settings) -> Ints:
    status = status_today(strength.burst, strength.safe, strength.too_deep, features.defects.maop_mpa)
    status[(status == Status.OK) & (life <= settings.horizon)] = Status.SCHEDULED
    # Only a feature with a real result can be `ok`, whatever its flags say.
    status[(status == Status.OK) & (has_flag(features.flags, *REVIEW_FLAGS) | np.isnan(strength.safe))] = (
        Status.REVIEW
    )
    status[has_flag(features.flags, "under_repair")] = Status.REPAIRED
    return status


def _flag_method_limits(line: Line) -> None:
    flags, defects, sized, rater = line.features.flags, line.defects, line.features.sized, line.rater
    set_flag(flags, "grade_above_x80", sized & (defects.smys_mpa > HIGHEST_TESTED_SMYS_MPA))
    if any(criterion.takes_sizing for criterion in rater.selected):
        set_flag(flags, "sizing_beyond_calibration", sized & (defects.std > CALIBRATED_STD))
    if not all(criterion.takes_loads for criterion in rater.governing):
        set_flag(flags, "load_ignored", sized & defects.loaded)
    if rater.uses("rstreng"):
        set_flag(flags, "no_profile", sized & ~has_flag(flags, "profile"))
    for criterion in rater.selected:
        if criterion.outside_range:
            set_flag(flags, "outside_method_range", criterion.outside_range(defects))
    if any(criterion.excludes_welds for criterion in rater.selected):
        listing, boxes = line.features.listing, line.features.boxes
        welds_mm = listing.joint_column("start_m")[listing.joint_column("at_weld")] * 1000
        touches = np.searchsorted(welds_mm, boxes.end_mm + 1e-4) > np.searchsorted(
            welds_mm, boxes.start_mm - 1e-4
        )
        set_flag(flags, "on_weld", sized & touches)


def _flag_results(line: Line) -> None:
    flags, rated, strength, maop = (
        line.features.flags,
        line.features.rated,
        line.strength,
        line.features.each(line.defects.maop_mpa),
    )
    set_flag(flags, "beyond_depth_limit", rated & strength.too_deep)
    set_flag(flags, "interacting", strength.in_run)
    if any(criterion.takes_sizing for criterion in line.rater.governing):
        failing = np.flatnonzero(line.safe < maop)
        exact = np.full(len(flags), np.nan)
        exact[failing] = line.rater.lowest(line.defects.take(failing).but(std=0.0))[1]
        exact[strength.in_run] = np.minimum(
            exact[strength.in_run], line.rater.lowest(strength.run.but(std=0.0))[1]
        )
        set_flag(flags, "sizing_governs", exact >= maop)
    if (no_probability := rated & np.isnan(line.pof_burst)).any():
        lacks_strength = np.isnan(line.reliability.margin(line.defects))
        set_flag(flags, "pof_needs_strength", no_probability & lacks_strength)
        set_flag(flags, "pof_not_converged", no_probability & ~lacks_strength)
    set_flag(
        flags,
        "above_target_pof",
        either(line.pof_burst, line.pof_leak) > line.reliability.target(line.defects),
    )
    set_flag(flags, "no_growth_data", rated & (line.growth is None))
    set_flag(flags, "life_over_100_years", line.life >= LONGEST_LIFE)
