"""Simulated pairs of runs, whose truth is known, and digs."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks import synthetic
from pipeassess import InputError
from pipeassess.assess.growth.comparison.welds.alignment import align_welds
from pipeassess.model.notes import Notes
from tests import plain
from tests.support import assess, flags, pits

DATES = {"inspection_date": "2024-01-01", "previous_date": "2018-01-01"}


@pytest.fixture
def compare(tmp_path):
    def run(earlier, later, **options):
        previous = synthetic.write(synthetic.listing(earlier, first_joint=7005), tmp_path / "earlier.csv")
        return assess(
            synthetic.listing(later), previous=previous, horizon=1, depth_std=0.04, **DATES | options
        )

    return run


def precision_and_recall(result, earlier):
    matched = result["matches"].query("match == 'matched'")
    right = (matched.feature_id == matched.previous_feature_id).sum()
    return right / len(matched), right / len(earlier.identity)


def without_stretch(run, start_m, end_m, new_length_m=0.0):
    """The line with one stretch cut out and another length put in."""
    shift = new_length_m - (end_m - start_m)
    kept, welds = (
        run.only((run.at_m < start_m) | (run.at_m > end_m)),
        (run.welds_m <= start_m) | (run.welds_m >= end_m),
    )
    moved = {
        name: np.where(values >= end_m, values + shift, values)
        for name, values in (("at_m", kept.at_m), ("welds_m", run.welds_m[welds]))
    }
    return replace(kept, **moved, walls_mm=run.walls_mm[welds])


@pytest.mark.parametrize("seed", range(3))
def test_simulated_pairs(compare, seed):
    earlier, later = synthetic.earlier_and_later(4000, seed)
    result = compare(earlier, later)
    summary, matched = (
        result.summary["comparison"],
        result.features[result.features.previous_feature_id.notna()],
    )
    assert min(precision_and_recall(result, earlier)) >= 0.98
    assert summary["welds_aligned"] == len(earlier.welds_m) and summary["clock_offset_deg"] == approx(
        15, abs=0.5
    )
    rates = result["matches"].query("match == 'matched'")
    assert rates.best_rate_mm_yr.mean() == approx((0.06 * matched.wall_mm / 6).mean(), rel=0.1)
    assert (rates.growth_rate_mm_yr >= rates.best_rate_mm_yr).all()
    new = result.features[result.features["flags"].str.contains("new_feature")]
    assert len(new) == approx(400, rel=0.15)
    # Deep ones may be sized too deep, as any pit may.
    assert (new.growth_rate_mm_yr >= (new.depth_pct - 10 - 4) / 100 * new.wall_mm / 6).all()


@pytest.mark.parametrize("seed", range(3))
def test_standard_joints_with_a_few_pups_do_not_slip(seed):
    rng = np.random.default_rng(seed)
    welds = np.cumsum(np.where(rng.random(400) < 0.05, rng.uniform(2, 9, 400), 12.2))
    old, new = (np.flatnonzero(rng.random(400) > 0.01) for _ in range(2))
    alignment = align_welds(welds[old], welds[new] * 1.003 + 30 + rng.normal(0, 0.02, len(new)), Notes())
    assert list(old[alignment.old]) == list(new[alignment.new]) == list(np.intersect1d(old, new))


def test_a_cut_out_and_a_run_over_part_of_the_line(compare):
    earlier, later = synthetic.earlier_and_later(3000, 5)
    later = without_stretch(later, later.welds_m[150], later.welds_m[153], 17.0)
    earlier = without_stretch(earlier, -1.0, earlier.welds_m[60] - 0.01)
    result = compare(earlier, later)
    precision, recall = precision_and_recall(result, earlier)
    assert precision >= 0.98 and recall >= 0.95
    assert result.summary["comparison"]["welds_aligned"] >= len(earlier.welds_m) - 3
    uncovered = result.features.query("distance_m < 600")
    assert uncovered["flags"].str.contains("not_compared").all() and (uncovered.growth_rate_mm_yr > 0).all()


@pytest.mark.parametrize("seed", range(3))
def test_different_lines_are_refused(compare, seed):
    with pytest.raises(InputError, match=r"not the same line.*welds over"):
        compare(synthetic.line(3000, seed + 10), synthetic.line(3000, seed + 20))


def test_noise_alone_neither_condemns_nor_gives_endless_life(compare):
    result = compare(*synthetic.earlier_and_later(3000, 6, growth_pct=0))
    matched = result["matches"].query("match == 'matched'")
    assert result["matches"].measured_rate_mm_yr.lt(0).mean() > 0.3
    assert matched.growth_rate_mm_yr.min() > 0 and matched.best_rate_mm_yr.quantile(0.95) < 0.03
    assert len(result.summary["comparison"]["significant_joints"]) <= 1


def test_a_lone_fast_pit_is_not_averaged_away(compare):
    earlier, later = synthetic.earlier_and_later(1500, 7, growth_pct=0, in_colonies=0)
    fast = earlier.identity[np.argmin(earlier.depth)]
    later.depth[fast] = 70
    feature = compare(earlier, later).features.set_index("feature_id").loc[str(fast + 1)]
    assert feature.growth_rate_mm_yr > 0.45 * feature.wall_mm / 6 and "significant_growth" in flags(feature)


def test_a_depth_bias_is_removed_only_when_asked(compare):
    earlier, later = synthetic.earlier_and_later(1500, 8, growth_pct=0)
    later = replace(later, depth=later.depth + 5)
    kept, removed = (
        compare(earlier, later, remove_depth_bias=asked).summary["comparison"] for asked in (False, True)
    )
    assert kept["depth_bias_removed_pct"] == 0 and kept["mean_rate_mm_yr"] > 0.1
    assert removed["depth_bias_removed_pct"] == approx(5, abs=0.5) and abs(removed["mean_rate_mm_yr"]) < 0.015


def test_old_pits_that_became_one_cluster(compare):
    run = synthetic.line(600, 9, in_colonies=0, per_joint=2)
    at, sizes = run.welds_m[20] + 1, {"angle": 180, "width_mm": 30, "length_mm": 30, "internal": False}
    earlier, later = run.only(np.arange(600)), run.only(np.arange(2, 600))
    for name, values in (sizes | {"at_m": [at, at + 0.15, at + 0.3], "depth": [20, 35, 15]}).items():
        getattr(earlier, name)[:3] = values
    for name, value in (sizes | {"at_m": at, "depth": 45, "length_mm": 340}).items():
        getattr(later, name)[0] = value
    result = compare(earlier, later)
    cluster = result["matches"].query("feature_id == '3'")
    assert sorted(cluster.previous_feature_id) == ["1", "2", "3"] and set(cluster.relation) == {"merged"}
    assert result.features.set_index("feature_id").previous_feature_id["3"] == "2"


def test_the_previous_run_takes_the_settings_of_its_own_folder(save, tmp_path):
    for year, run in zip((2016, 2024), synthetic.earlier_and_later(300, 1), strict=True):
        synthetic.write(synthetic.listing(run), tmp_path / str(year) / "run.csv")
        save(f"inspection_date = {year}-01-01", f"{year}/pipeline.toml")
    result = assess(tmp_path / "2024" / "run.csv", previous=tmp_path / "2016" / "run.csv", horizon=1)
    assert result.summary["comparison"]["years"] == 8


def test_both_dates_are_needed(compare):
    with pytest.raises(InputError, match="--previous-date"):
        compare(*synthetic.earlier_and_later(300, 1), previous_date=None)


def dug(save, errors, **options):
    listing = pits(*((9000 * number, 100, 0, 30) for number in range(len(errors) + 1)))
    rows = "".join(f"{number + 2},{30 - error}\n" for number, error in enumerate(errors))
    return assess(listing, digs=save(f"feature_id,field depth [%]\n{rows}", "digs.csv"), **options)


def test_dug_features_take_their_field_depth(save):
    result = dug(save, [2, -4, 5, 1])
    check = result.summary["tool_check"]
    assert list(result.features.depth_pct) == approx([28, 34, 25, 29, 30]) and "field_depth" in flags(
        result.features.iloc[0]
    )
    assert (check["bias_pct"], check["scatter_pct"], check["specification"]) == (
        approx(1),
        approx(14**0.5),
        "not rejected",
    )
    with pytest.raises(InputError, match="at least 10 digs"):
        dug(save, [2, -4, 5, 1], calibrate=True)


def test_a_poor_tool_is_rejected_and_can_be_calibrated(save):
    errors = [-15] * 6 + [-5] * 6
    summary = dug(save, errors).summary
    # Agresti-Coull for 6 of 12 at z = 1.645: 0.5 + 1.645 sqrt(0.25 / 14.706).
    assert (
        summary["tool_check"]["share_upper"] == approx(0.7145, abs=0.0005)
        and "REJECTED" in summary["warnings"][0]
    )
    undug = dug(save, errors, calibrate=True).features.iloc[-1]
    assert undug.depth_pct == approx(40)
    assert undug.safe_pressure_mpa == approx(
        plain.dnv_safe(100, 0.4, np.std(errors, ddof=1) / 100 * (13 / 12) ** 0.5)
    )
