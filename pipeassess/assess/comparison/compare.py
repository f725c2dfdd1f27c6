"""Two runs to measured growth."""

import datetime as dt
from dataclasses import replace

import numpy as np

from pipeassess.assess.boxes import Boxes
from pipeassess.assess.comparison.matching import Matches, Side, match_features
from pipeassess.assess.comparison.rates import SIGNIFICANT_Z, joint_growth, shrink
from pipeassess.assess.comparison.result import Comparison
from pipeassess.assess.comparison.tables import Pairing, joint_table, match_table, weld_table
from pipeassess.assess.comparison.welds import align_welds, length_tolerance_m
from pipeassess.assess.defects import rows_of
from pipeassess.assess.features import Features, prepare
from pipeassess.assess.growth import Growth, years_between
from pipeassess.assess.repairs import cover, structural_repairs
from pipeassess.model.arrays import Floats, Mask, first_by, pick
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Kind, has_flag, set_flag
from pipeassess.model.inputs import PreviousRun, Stated
from pipeassess.model.notes import Notes
from pipeassess.model.settings import Settings
from pipeassess.model.text import count_of
from pipeassess.model.units import UnitSystem

_PAST_LAST_WELD_M = 13.0
_FEWEST_STATIC_PAIRS = 10
_HARD_TO_MISS = 0.3


def compare(
    new: Features,
    run: PreviousRun,
    settings: Settings,
    inspected: dt.date | None,
    units: UnitSystem,
    notes: Notes,
) -> Comparison:
    years = _interval(run, settings, inspected)
    old = _prepare_previous(run, new, units, notes)
    old_welds, new_welds = (np.flatnonzero(side.listing.joint_column("at_weld")) for side in (old, new))
    old_m, new_m = (
        old.listing.joint_column("start_m")[old_welds],
        new.listing.joint_column("start_m")[new_welds],
    )
    alignment = align_welds(old_m, new_m, notes)
    pairing, offset_deg = _pair(old, new, old_m[alignment.old], new_m[alignment.new])

    deepening = new.defects.ratio - pick(old.defects.ratio, pairing.previous_row)
    # A pit inside an old cluster says nothing about growth unless it is now the deeper.
    deepening[pairing.is_split & (deepening <= 0)] = np.nan
    grows = (new.kind == Kind.CORROSION) & new.rated
    if np.isnan(deepening[grows]).all() and grows.any():
        notes.warn(
            "No corrosion was matched between the runs, so rates rest on the detection threshold alone."
        )
    bias = _depth_bias(deepening, new, settings, notes)
    wall = new.defects.wall_mm
    raw = np.where(grows, (deepening - bias) * wall / years, np.nan)
    old_std = (
        pick(old.each(old.defects.std), pairing.previous_row) if np.ndim(old.defects.std) else old.defects.std
    )
    old_std = np.where(np.isnan(old_std), np.max(old.defects.std, initial=0), old_std)
    variance = new.each(np.maximum(new.defects.std**2 + old_std**2, 1e-8) * (wall / years) ** 2)
    from_threshold = (new.defects.ratio - run.settings.detection_threshold) * wall / years
    is_new = grows & pairing.compared_new & (pairing.previous_row < 0)
    joints = joint_growth(raw, variance, new.joint, new.listing.joints.num_rows)
    basis = raw if not np.isnan(raw).all() else np.where(grows, from_threshold, np.nan)
    rates = shrink(basis, variance, new.joint, joints) if grows.any() else None
    rate, std = (rates.rate, rates.std) if rates else (np.zeros(len(new)), np.zeros(len(new)))
    rate = np.where(is_new, np.maximum(rate, from_threshold), rate)
    if settings.growth_rate_mm_yr is not None:
        notes.assume("With a previous run, growth_rate is the least rate that any corrosion takes.")
        rate = np.maximum(rate, settings.growth_rate_mm_yr)
    if settings.installed or settings.soil:
        notes.warn("Growth is measured from the previous run, so installed and soil are not used.")
    corrosion = new.kind == Kind.CORROSION
    growth = Growth(
        "measured between runs", corrosion * rate, corrosion * np.maximum(std, settings.growth_std_mm_yr or 0)
    )

    significant = raw > SIGNIFICANT_Z * np.sqrt(variance)
    set_flag(new.flags, "significant_growth", significant)
    set_flag(new.flags, "new_feature", pairing.compared_new & (pairing.previous_row < 0))
    set_flag(new.flags, "not_compared", new.sized & ~pairing.compared_new)
    if rates:
        notes.assume(
            "Measured rates are shrunk towards their joint's, "
            f"and none is below {units.rate.show(rates.floor)}."
        )
        if rates.line_mean < -SIGNIFICANT_Z * rates.line_error:
            notes.warn(
                "On average the matched features seem to shrink, "
                "so the runs differ in sizing and growth may be hidden; see --remove-depth-bias."
            )
    sleeved = cover(structural_repairs(new.listing, settings), pairing.moved_m, pairing.moved_m)[0]
    if (lost := pairing.vanished & ~sleeved & (old.defects.ratio >= _HARD_TO_MISS)).any():
        notes.warn(
            f"Not seen again, though {_HARD_TO_MISS * 100:g} % deep or more in the previous run: "
            f"{count_of(int(lost.sum()), 'feature')}, up to {old.defects.ratio[lost].max() * 100:.0f} %. "
            "They are in no result but matches.csv; check that they were cut out or repaired."
        )
    tables = {
        "matches": match_table(old, new, pairing, raw, np.sqrt(variance), growth, significant),
        "weld_alignment": weld_table(old.listing, old_welds, new.listing, new_welds, alignment),
        "joint_growth": joint_table(new.listing, joints),
    }
    summary = {
        "previous": old.listing.name + (f", sheet {old.listing.sheet}" if old.listing.sheet else ""),
        "years": years,
        "previous_welds": len(old_welds),
        "welds": len(new_welds),
        "welds_aligned": len(alignment.old),
        "odometer_difference_m": float(new_m[alignment.new[-1]] - old_m[alignment.old[-1]]),
        "clock_offset_deg": offset_deg,
        "matched": int((pairing.previous_row >= 0).sum()),
        "new": int(has_flag(new.flags, "new_feature").sum()),
        "not_seen_again": int(pairing.vanished.sum()),
        "not_compared": int(has_flag(new.flags, "not_compared").sum()),
        "mean_rate_mm_yr": rates.line_mean if rates else None,
        "mean_rate_error_mm_yr": rates.line_error if rates else None,
        "depth_bias_removed_pct": bias * 100,
        "significant_features": int(significant.sum()),
        "significant_joints": new.listing.joints["joint"].filter(joints.significant).to_pylist(),
    }
    return Comparison(growth, old, pairing.previous_row, tables, summary)


def _interval(run: PreviousRun, settings: Settings, inspected: dt.date | None) -> float:
    earlier = run.listing.date(settings.previous_date or run.settings.inspection_date)
    if inspected is None or earlier is None:
        missing = [
            option
            for option, day in (("--inspection-date", inspected), ("--previous-date", earlier))
            if day is None
        ]
        raise InputError(
            f"Growth needs the dates of both runs. Give {' and '.join(missing)}, such as 2015-05-06."
        )
    if earlier >= inspected:
        raise InputError(
            f"The previous run ({earlier}) is not earlier than this one ({inspected}). Check --previous-date."
        )
    return years_between(earlier, inspected)


def _prepare_previous(run: PreviousRun, new: Features, units: UnitSystem, notes: Notes) -> Features:
    """Only its sizes matter, so pipe data that it lacks comes from the newer run."""
    pipe = new.joint_pipe
    values = {"od": pipe.od_mm, "wall": pipe.wall_mm, "smys": np.fmin(pipe.smys_mpa, pipe.smts_mpa)}
    borrowed = {key: Stated(float(np.median(value)), "", "newer run") for key, value in values.items()}
    own = Notes(warnings=list(run.listing.notes.warnings))
    old = prepare(
        replace(run.listing, stated=borrowed | run.listing.stated), run.settings, {"od", "wall"}, units, own
    )
    if abs(np.median(old.joint_pipe.od_mm) / np.median(pipe.od_mm) - 1) > 0.1:
        diameters = " and ".join(
            units.length.show(float(np.median(side.od_mm))) for side in (old.joint_pipe, pipe)
        )
        raise InputError(f"The two runs are not the same line: their diameters are {diameters}.")
    notes.include(
        Notes(
            [f"depths are sized to {old.sizing_basis}."], [w for w in own.warnings if "newer run" not in w]
        ),
        "Previous run: ",
    )
    return old


def _comparable(at_m: Floats, welds_m: Floats, sound: Mask) -> Mask:
    """Between aligned welds whose spacing agrees, or in the joint beyond the first or last."""
    edges = np.concatenate([[welds_m[0] - _PAST_LAST_WELD_M], welds_m, [welds_m[-1] + _PAST_LAST_WELD_M]])
    return np.concatenate([[False, True], sound, [True, False]])[np.searchsorted(edges, at_m, "right")]


def _pair(old: Features, new: Features, old_m: Floats, new_m: Floats) -> tuple[Pairing, float]:
    sound = np.abs(np.diff(new_m) - np.diff(old_m)) <= length_tolerance_m(np.diff(old_m))
    at_m = old.boxes.start_mm / 1000
    shift_mm = 1000 * np.interp(at_m, old_m, new_m - old_m)
    moved = Boxes(
        old.boxes.start_mm + shift_mm, old.boxes.end_mm + shift_mm, old.boxes.centre_deg, old.boxes.half_deg
    )
    compared_old = old.sized & _comparable(at_m, old_m, sound)
    new_at_m = new.boxes.start_mm / 1000
    reach = np.add(old.listing.extent_m, (new_m - old_m)[[0, -1]])
    compared_new = (
        new.sized
        & _comparable(new_at_m, new_m, sound)
        & (new_at_m >= reach[0] - 0.3)
        & (new_at_m <= reach[1] + 0.3)
    )
    olds, news = moved.by_start(compared_old), new.boxes.by_start(compared_new)
    found = match_features(
        Side(moved.take(olds), old.defects.ratio[olds], old.surface[olds]),
        Side(new.boxes.take(news), new.defects.ratio[news], new.surface[news]),
        float(np.median(rows_of(new.defects.std, news))) if len(news) else 0.1,
    )
    alone_old, alone_new = np.full(len(old), np.nan), np.full(len(new), np.nan)
    alone_old[olds], alone_new[news] = found.alone_old, found.alone_new
    matches: Matches = replace(
        found, old=olds[found.old], new=news[found.new], alone_old=alone_old, alone_new=alone_new
    )
    # Several old pits that became one feature: it grew from the deepest.
    lead = first_by(matches.new, -old.defects.ratio[matches.old])
    previous_row, is_split = np.full(len(new), -1), np.zeros(len(new), bool)
    previous_row[matches.new[lead]], is_split[matches.new[lead]] = (
        matches.old[lead],
        matches.relation[lead] == 2,
    )
    vanished = compared_old.copy()
    vanished[matches.old] = False
    return Pairing(
        matches, previous_row, is_split, compared_new, vanished, moved.start_mm / 1000
    ), found.clock_offset_deg


def _depth_bias(deepening: Floats, new: Features, settings: Settings, notes: Notes) -> float:
    known = ~np.isnan(deepening)
    if not settings.remove_depth_bias or not known.any():
        return 0.0
    static = known & (new.kind == Kind.MANUFACTURING)
    if static.sum() >= _FEWEST_STATIC_PAIRS:
        bias, basis = (
            float(deepening[static].mean()),
            f"the mean change of {static.sum()} manufacturing features",
        )
    else:
        bias, basis = (
            float(np.median(deepening[known])),
            "the median change of all pairs, which hides any growth that most of them share",
        )
    notes.warn(f"A run-to-run depth bias of {bias * 100:+.1f} % of the wall is removed: {basis}.")
    return bias
