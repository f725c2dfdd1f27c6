"""Two runs, or one with a column of earlier depths, to measured growth."""

import datetime as dt
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.placing import place_features
from pipeassess.assess.features.sizing import depth_sizing
from pipeassess.assess.growth.comparison.by_place import one_to_one, pairs_by_place
from pipeassess.assess.growth.comparison.conflicts import (
    beyond_this_run,
    doubtfully_matched,
    failed_at_maop,
    gone_features,
    is_serious,
    runs_disagree,
)
from pipeassess.assess.growth.comparison.pairing import Pairing, pair_features, pair_rows
from pipeassess.assess.growth.comparison.rates.measured_growth import MeasuredGrowth, measure_growth
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.comparison.tables import joint_growth_table, match_table, weld_table
from pipeassess.assess.growth.comparison.welds.alignment import align_welds
from pipeassess.assess.growth.deepening import years_between
from pipeassess.model.arrays import Floats, Ints, or_else, pick
from pipeassess.model.errors import InputError
from pipeassess.model.flags import flags_where
from pipeassess.model.inputs import PreviousRun, Stated
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of, first_few


def compare(
    new: Features,
    run: PreviousRun,
    settings: Settings,
    inspected: dt.date | None,
    units: UnitSystem,
    notes: Notes,
) -> Comparison:
    years = _interval(run.listing.date(settings.previous_date or run.settings.inspection_date), inspected)
    old = _prepare_previous(run, new, units, notes)
    old_welds, new_welds = (np.flatnonzero(side.listing.joint_column("at_weld")) for side in (old, new))
    old_m, new_m = (
        old.listing.joint_column("start_m")[old_welds],
        new.listing.joint_column("start_m")[new_welds],
    )
    alignment = align_welds(old_m, new_m, notes)
    pairing = pair_features(old, new, old_m, new_m, alignment)
    measured = measure_growth(old, new, pairing, years, run.settings.detection_threshold, settings, notes)
    heading = {
        "previous": old.listing.name + (f", sheet {old.listing.sheet}" if old.listing.sheet else ""),
        "years": years,
        "previous_welds": len(old_welds),
        "welds": len(new_welds),
        "welds_aligned": len(alignment.old),
        "odometer_difference_m": float(new_m[alignment.new[-1]] - old_m[alignment.old[-1]]),
    }
    welds = weld_table(old.listing, old_welds, new.listing, new_welds, alignment)
    return _comparison(old, new, pairing, measured, settings, heading, {"weld_alignment": welds})


def compare_with_column(
    new: Features, settings: Settings, inspected: dt.date | None, notes: Notes
) -> Comparison:
    """The vendor has matched the features already, so no weld is aligned."""
    years = _interval(settings.previous_date, inspected)
    ratio, tolerance = new.listing.column("previous_depth_ratio"), settings.previous_depth_tolerance
    if (impossible := new.sized & ((ratio < 0) | (ratio > 1))).any():
        rows = first_few(new.listing.column("source_row")[impossible])
        raise InputError(f"The previous depth on row {rows} is negative or deeper than the wall. Correct it.")
    std = None
    if tolerance:
        own = settings.model_copy(update={"depth_tolerance": tolerance, "depth_std": None})
        std = depth_sizing(own, new.defects.wall_mm, Notes()).std
    # Vendors write a zero, as well as nothing, for a feature that the earlier run did not report.
    old = new.with_depths(np.arange(len(new)), ratio, std).flagged(depth_missing=~(ratio > 0))
    pairing = pair_rows(old, new)
    notes.assume(
        f"Earlier depths are the listing's own; the {count_of(int(pairing.is_new.sum()), 'feature')} "
        "with none grew from the detection threshold."
        if pairing.is_new.any()
        else "Earlier depths are the listing's own."
    )
    measured = measure_growth(old, new, pairing, years, settings.detection_threshold, settings, notes)
    heading = {
        "previous": f"{new.listing.name}, its column of previous depths",
        "years": years,
        "previous_welds": 0,
        "welds": 0,
        "welds_aligned": 0,
        "odometer_difference_m": 0.0,
    }
    return _comparison(old, new, pairing, measured, settings, heading, {})


def _comparison(
    old: Features,
    new: Features,
    pairing: Pairing,
    measured: MeasuredGrowth,
    settings: Settings,
    heading: dict[str, Any],
    weld_tables: dict[str, pa.Table],
) -> Comparison:
    by_place = pairs_by_place(old, new, pairing)
    (olds, news), matches = one_to_one(by_place), pairing.matches
    predecessor, successor = np.full(len(new), -1), np.full(len(old), -1)
    predecessor[news], successor[olds] = olds, news
    successor[matches.old[pairing.deepest]] = matches.new[pairing.deepest]
    old = _on_todays_pipe(old, new, successor)
    failed = failed_at_maop(old, settings)

    not_compared = new.sized & ~pairing.compared_new
    flags = flags_where(
        len(new),
        significant_growth=measured.significant,
        new_feature=pairing.is_new,
        not_compared=not_compared,
        runs_disagree=runs_disagree(old, new, pairing, failed),
    )
    tables = {
        "matches": match_table(old, new, pairing, measured),
        **weld_tables,
        "joint_growth": joint_growth_table(new.listing, measured.joints),
    }
    summary = heading | {
        "clock_offset_deg": pairing.matches.clock_offset_deg,
        "matched": int((pairing.previous_row >= 0).sum()),
        "new": int(pairing.is_new.sum()),
        "not_seen_again": int(pairing.vanished.sum()),
        "not_compared": int(not_compared.sum()),
        "mean_rate_mm_yr": measured.line_mean,
        "mean_rate_error_mm_yr": measured.line_error,
        "depth_bias_removed_pct": measured.bias * 100,
        "significant_features": int(measured.significant.sum()),
        "significant_joints": new.listing.joints["joint"].filter(measured.joints.significant).to_pylist(),
    }
    return Comparison(
        growth=measured.growth,
        previous=old,
        previous_row=np.where(pairing.previous_row >= 0, pairing.previous_row, predecessor),
        successor=successor,
        flags=flags,
        tables=tables,
        summary=summary,
        moved=pairing.moved,
        pairs=(pairing.matches.old, pairing.matches.new),
        gone=gone_features(old, new, pairing, by_place, settings),
        doubtful=doubtfully_matched(old, new, pairing),
        uncovered=beyond_this_run(old, new, pairing),
        serious=is_serious(old) | failed,
    )


def _on_todays_pipe(old: Features, new: Features, successor: Ints) -> Features:
    """An earlier listing seldom states its steel or its MAOP, and this run's settings are for both."""

    def today(name: str) -> Floats:
        of_line = np.median(getattr(new.joint_pipe, name))
        return or_else(pick(new.each(getattr(new.defects, name)), successor), of_line)

    pipe = {name: today(name) for name in ("smys_mpa", "smts_mpa", "design_factor")}
    return replace(old, defects=old.defects.but(maop_mpa=or_else(old.maop_mpa, today("maop_mpa")), **pipe))


def _interval(earlier: dt.date | None, inspected: dt.date | None) -> float:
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
