"""Two runs to measured growth."""

import datetime as dt
from dataclasses import replace

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.placing import place_features
from pipeassess.assess.features.repairs import cover, structural_repairs
from pipeassess.assess.growth.comparison.measured_growth import measure_growth
from pipeassess.assess.growth.comparison.pairing import pair_features
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.comparison.tables import joint_growth_table, match_table, weld_table
from pipeassess.assess.growth.comparison.welds import align_welds
from pipeassess.assess.growth.deepening import years_between
from pipeassess.model.errors import InputError
from pipeassess.model.flags import flags_where
from pipeassess.model.inputs import PreviousRun, Stated
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings

_HARD_TO_MISS = 0.4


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
    pairing = pair_features(old, new, old_m[alignment.old], new_m[alignment.new])
    measured = measure_growth(old, new, pairing, years, run.settings.detection_threshold, settings, notes)
    not_compared = new.sized & ~pairing.compared_new
    flags = flags_where(
        len(new),
        significant_growth=measured.significant,
        new_feature=pairing.is_new,
        not_compared=not_compared,
    )
    if rates := measured.rates:
        floor = units.rate.show(rates.floor)
        notes.assume(f"Measured rates are shrunk towards their joint's, and none is below {floor}.")
    moved_m = pairing.moved.start_mm / 1000
    sleeved = cover(structural_repairs(new.listing, settings), moved_m, moved_m)[0]
    lost = np.flatnonzero(pairing.vanished & ~sleeved & (old.defects.ratio >= _HARD_TO_MISS))
    tables = {
        "matches": match_table(old, new, pairing, measured),
        "weld_alignment": weld_table(old.listing, old_welds, new.listing, new_welds, alignment),
        "joint_growth": joint_growth_table(new.listing, measured.joints),
    }
    summary = {
        "previous": old.listing.name + (f", sheet {old.listing.sheet}" if old.listing.sheet else ""),
        "years": years,
        "previous_welds": len(old_welds),
        "welds": len(new_welds),
        "welds_aligned": len(alignment.old),
        "odometer_difference_m": float(new_m[alignment.new[-1]] - old_m[alignment.old[-1]]),
        "clock_offset_deg": pairing.clock_offset_deg,
        "matched": int((pairing.previous_row >= 0).sum()),
        "new": int(pairing.is_new.sum()),
        "not_seen_again": int(pairing.vanished.sum()),
        "not_compared": int(not_compared.sum()),
        "mean_rate_mm_yr": rates.line_mean if rates else None,
        "mean_rate_error_mm_yr": rates.line_error if rates else None,
        "depth_bias_removed_pct": measured.bias * 100,
        "significant_features": int(measured.significant.sum()),
        "significant_joints": new.listing.joints["joint"].filter(measured.joints.significant).to_pylist(),
    }
    pairs = (pairing.matches.old, pairing.matches.new)
    return Comparison(
        measured.growth, old, pairing.previous_row, flags, tables, summary, pairing.moved, pairs, lost
    )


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
    old = place_features(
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
