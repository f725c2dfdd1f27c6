"""Small synthetic pairs of runs, each with one awkward place."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pipeassess import InputError
from pipeassess.assess.growth.comparison.welds.alignment import align_welds
from pipeassess.model.notes import Notes
from tests.support import assess, flags

DATES = {"previous_date": "2021-06-01", "inspection_date": "2026-06-01"}
WELDS_M = np.append(0, np.cumsum(np.random.default_rng(0).uniform(9, 12.5, 45))).round(3)
QUIET = [(f"B{n}", WELDS_M[n] + 4, 15 + n % 5) for n in range(20)]
AT_M = WELDS_M[30] + 4
PER_POINT = 0.127 / 5  # mm/yr for each per cent of the wall


def listing(*features, welds_m=WELDS_M, quiet=QUIET):
    """Each feature is a name, distance and depth, and optionally length and width."""
    rows = [(f"W{n}", "girth weld", at) for n, at in enumerate(welds_m)]
    rows += [(name, "corrosion", *(*sizes, 30, 30)[:4], 180) for name, *sizes in (*quiet, *features)]
    columns = ["id", "type", "distance [m]", "depth [%]", "length [mm]", "width [mm]", "orientation [deg]"]
    return pd.DataFrame([(*row, *[None] * (7 - len(row))) for row in rows], columns=columns).sort_values(
        "distance [m]"
    )


@pytest.fixture
def compare(tmp_path):
    def run(earlier, later, **options):
        earlier.to_csv(tmp_path / "earlier.csv", index=False)
        return assess(later, previous=tmp_path / "earlier.csv", **DATES | options)

    return run


def feature(result, name):
    return result.features.set_index("feature_id").loc[name]


def fate(result, name):
    return result["matches"].set_index("previous_feature_id").loc[name]


@pytest.mark.parametrize("options", [{"method": "modb31g"}, {"depth_tolerance": "15%"}])
def test_a_fast_pit_grows_as_fast_as_if_it_had_not_been_reported(compare, options):
    result = compare(
        listing(("seen", AT_M, 10)), listing(("seen", AT_M, 45), ("unseen", AT_M + 11, 45)), **options
    )
    seen, unseen = feature(result, "seen"), feature(result, "unseen")
    assert seen.growth_rate_mm_yr >= unseen.growth_rate_mm_yr - 1e-6 >= 35 * PER_POINT
    assert set(result.features.query("status == 'scheduled'").feature_id) == {"seen", "unseen"}


def test_the_measured_basis_gives_plain_rates(compare):
    earlier = listing(("up", AT_M, 20), ("down", AT_M + 2, 30))
    later = listing(("up", AT_M, 32), ("down", AT_M + 2, 25), ("new", AT_M + 4, 18))
    result = compare(earlier, later, growth_basis="measured")
    rates = [feature(result, name).growth_rate_mm_yr for name in ("up", "down", "new")]
    assert rates == approx([12 * PER_POINT, 0.01, 8 * PER_POINT], rel=0.001)


def test_a_box_grows_from_the_deepest_pit_that_it_covers(compare):
    earlier = listing(("deep", AT_M, 55, 25, 25), ("shallow", AT_M + 0.03, 15, 25, 25))
    result = compare(earlier, listing(("box", AT_M, 24, 70, 60)))
    box = feature(result, "box")
    assert {fate(result, name).relation for name in ("deep", "shallow")} == {"merged"}
    assert (box.previous_feature_id, box.status) == ("deep", "review") and "runs_disagree" in flags(box)


@pytest.mark.parametrize(("before", "now"), [(55, 35), (38, 10)])
def test_a_fall_within_tolerance_or_from_a_shallow_depth_is_no_conflict(compare, before, now):
    assert feature(compare(listing(("A", AT_M, before)), listing(("A", AT_M, now))), "A").status == "ok"


def test_a_deep_pit_placed_half_a_metre_off_is_a_doubtful_match(compare):
    match = fate(compare(listing(("A", AT_M, 50)), listing(("A", AT_M + 0.5, 52))), "A")
    assert match.feature_id == "A" and match.confidence < 0.5


def test_a_deep_pit_that_vanished_needs_review(compare):
    result = compare(listing(("deep", AT_M, 75), ("slight", AT_M + 2, 20)), listing(), fail_on="review")
    assert fate(result, "deep").match == fate(result, "slight").match == "not_seen_again"
    assert result.gate_failed and len(result.review) == 1


def test_a_like_for_like_cut_out_with_a_tie_in_beside_an_old_weld(compare):
    tie_ins = WELDS_M[30] - 1.6, WELDS_M[30] + 8, WELDS_M[32] - 0.55
    welds = np.sort(np.append(np.delete(WELDS_M, [30, 31]), tie_ins))
    earlier = listing(("cut", AT_M, 55), ("kept", WELDS_M[32] + 1, 40))
    result = compare(earlier, listing(("kept", WELDS_M[32] + 1, 42), welds_m=welds))
    aligned = result["weld_alignment"].query("match == 'aligned'")
    assert len(aligned) == len(WELDS_M) - 2 and aligned.offset_m.abs().max() < 1e-6
    assert fate(result, "kept").measured_rate_mm_yr == approx(2 * PER_POINT, rel=0.001)
    assert fate(result, "cut").match == "not_compared" and result.summary["verdict"] == "fit"


def test_missed_welds_are_no_cut_out_where_a_pit_is_seen_again(compare):
    earlier = listing(("gone", AT_M, 55), ("seen", AT_M + 2, 20), welds_m=np.delete(WELDS_M, [30, 31]))
    assert fate(compare(earlier, listing(("seen", AT_M + 2, 20))), "gone").match == "not_seen_again"


@pytest.mark.parametrize("offset_m", [2, 15])
def test_a_short_line_whose_odometer_slipped_in_two_joints(compare, offset_m):
    lengths = np.array([18.3, 18.1, 9.4, 18.2, 18.2, 18.3, 18.0, 6.1, 18.4, 12.5])
    slipped = lengths - 0.8 * np.isin(np.arange(10), [3, 4])
    earlier, later = (
        listing(("A", welds[4] + offset_m, depth), welds_m=welds, quiet=[])
        for welds, depth in ((np.append(0, np.cumsum(slipped)), 25), (np.append(0, np.cumsum(lengths)), 55))
    )
    result = compare(earlier, later)
    assert result.summary["comparison"]["welds_aligned"] == 11 and fate(result, "A").feature_id == "A"
    assert feature(result, "A").growth_rate_mm_yr >= 30 * PER_POINT


@pytest.mark.parametrize("seed", range(4))
def test_a_fifth_of_the_joints_may_slip_by_up_to_six_per_cent(seed):
    rng = np.random.default_rng(seed)
    lengths = np.where(
        rng.random(500) < 0.05, rng.uniform(1, 9, 500), rng.normal(12 + 6 * (seed % 2), 0.25, 500)
    )
    slipped = np.cumsum(lengths * (1 + (rng.random(500) < 0.2) * rng.uniform(-0.06, 0.06, 500)))
    old, new = (np.flatnonzero(rng.random(500) > 0.01) for _ in range(2))
    alignment = align_welds(slipped[old] + rng.normal(0, 0.02, len(old)), np.cumsum(lengths)[new], Notes())
    assert list(old[alignment.old]) == list(new[alignment.new]) == list(np.intersect1d(old, new))


@pytest.mark.parametrize("joints", [25, 50])
def test_allowing_for_slip_does_not_align_different_lines(joints):
    rng = np.random.default_rng(joints)
    for _ in range(20):
        with pytest.raises(InputError, match="not the same line"):
            align_welds(*np.cumsum(rng.normal(12, 0.25, (2, joints)), axis=1), Notes())


def with_earlier_depths(later, **earlier):
    before = {name: depth for name, _, depth in QUIET} | earlier
    return later.assign(**{"previous depth [%]": later["id"].map(before)})


@pytest.mark.parametrize("basis", ["estimated", "measured"])
def test_a_column_of_earlier_depths_gives_the_rates_of_the_earlier_run(compare, basis):
    later = listing(("fast", AT_M, 50), ("new", AT_M + 2, 30), ("fell", AT_M + 4, 20))
    by_runs = compare(listing(("fast", AT_M, 20), ("fell", AT_M + 4, 60)), later, growth_basis=basis)
    by_column = assess(with_earlier_depths(later, fast=20, fell=60), growth_basis=basis, **DATES)
    assert list(by_column.features.growth_rate_mm_yr) == approx(
        list(by_runs.features.growth_rate_mm_yr), rel=0.01
    )
    assert list(by_column.features["flags"]) == list(by_runs.features["flags"])
    assert feature(by_column, "fast").status == "scheduled"


def test_a_column_of_earlier_depths_asks_for_its_date():
    result = assess(with_earlier_depths(listing()))
    assert result.features.growth_rate_mm_yr.isna().all()
    assert any("--previous-date" in warning for warning in result.summary["warnings"])
