import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pipeassess.assess.features import boxes
from pipeassess.assess.strength import combinations
from tests import plain
from tests.plain import Box
from tests.support import assess, flags, pits

CHECK_PIPE = {"od": "812.8mm", "wall": "19.1mm", "smts": "530.9MPa", "depth_std": 0.08}


def colony(seed, count=30):
    """Around 12 o'clock for even seeds; every third has two walls."""
    rng = np.random.default_rng(seed)
    starts, centre = rng.uniform(0, 2500, count), 0 if seed % 2 == 0 else rng.uniform(0, 360)
    return [
        Box(
            start,
            rng.uniform(10, 160),
            rng.normal(centre, 70) % 360,
            rng.uniform(5, 50),
            rng.uniform(10, 300),
            rng.choice(["EXT", "EXT", "INT"]),
            9.5 if seed % 3 == 0 and 800 < start < 1500 else 12.7,
            rng.choice([0.05, 0.08]),
        )
        for start in starts
    ]


def listing_of(colony):
    frame = pits(*(box[:6] for box in colony))
    return frame.assign(
        **{
            "t [mm]": [box.wall for box in colony],
            "depth tolerance [%]": [box.std * 128.15515655 for box in colony],
        }
    )


@pytest.mark.parametrize(
    ("colony", "alone", "together"),
    [
        ([(1000, 200, 90, 40), (1300, 150, 90, 30)], [13.457, 16.295], [13.457, 13.983]),
        ([(1000, 200, 355, 40), (1300, 150, 5, 30)], [13.457, 16.295], [13.457, 13.983]),
        ([(1000, 200, 90, 40), (1300, 150, 270, 30)], [13.457, 16.295], [13.457, 16.295]),
        ([(1000, 200, 90, 40), (1460, 150, 90, 30)], [13.457, 16.295], [13.457, 16.295]),
        ([(1000, 200, 90, 40), (1150, 150, 100, 30)], [13.457, 16.295], [11.527, 11.527]),
        (
            [(1000, 100, 180, 50), (1120, 100, 180, 50), (1420, 50, 180, 10)],
            [15.121, 15.121, 18.773],
            [12.321, 12.321, 15.680],
        ),
    ],
)
def test_check_values_computed_independently_for_this_project(colony, alone, together):
    features = assess(pits(*colony), **CHECK_PIPE).features
    assert list(features.dnv_safe_mpa) == approx(alone, abs=0.001)
    assert list(features.safe_pressure_mpa) == approx(together, abs=0.001)


@pytest.mark.parametrize("seed", range(24))
def test_equals_brute_force_and_never_raises_a_pressure(seed):
    features = assess(listing_of(colony(seed))).features
    assert list(features.safe_pressure_mpa) == approx(plain.with_interaction(colony(seed)), abs=1e-4)
    assert (features.safe_pressure_mpa <= features.dnv_safe_mpa).all()
    assert (features.burst_pressure_mpa <= features.dnv_burst_mpa).all()


def test_colonies_cut_by_work_blocks_still_equal_brute_force(monkeypatch):
    monkeypatch.setattr(boxes, "_PAIRS_AT_ONCE", 7)
    monkeypatch.setattr(
        combinations, "blocks", lambda count: [slice(low, min(low + 3, count)) for low in range(0, count, 3)]
    )
    assert list(assess(listing_of(colony(6, 50))).features.safe_pressure_mpa) == approx(
        plain.with_interaction(colony(6, 50)), abs=1e-4
    )


@pytest.mark.parametrize("seed", range(4))
def test_deepening_one_feature_makes_none_safer(seed):
    listing = listing_of(colony(seed))
    before = assess(listing).features
    listing.loc[seed, "depth [%]"] += 20
    after = assess(listing).features
    assert (after.safe_pressure_mpa <= before.safe_pressure_mpa + 1e-6).all()
    assert after.dnv_safe_mpa[seed] < before.dnv_safe_mpa[seed]


@pytest.mark.parametrize("seed", range(4))
def test_row_order_and_units_change_nothing(seed):
    listing = listing_of(colony(seed)).assign(id=lambda frame: frame.index)
    imperial = listing.sample(frac=1, random_state=seed)
    for name in ("distance [m]", "length [mm]", "width [mm]", "t [mm]"):
        imperial[name] /= 0.3048 if "[m]" in name else 25.4
    imperial.columns = [name.replace("[m]", "[ft]").replace("[mm]", "[in]") for name in imperial.columns]
    first, second = assess(listing), assess(imperial, units="si")
    tables = [
        r.features.set_index("feature_id").sort_index().drop(columns="source_row") for r in (first, second)
    ]
    pd.testing.assert_frame_equal(*tables, rtol=1e-4, atol=1e-15)
    pd.testing.assert_frame_equal(first.dig_list, second.dig_list, rtol=1e-5)


@pytest.mark.parametrize(
    ("rule", "joined"), [("6t", True), ("3t", False), ("1inx6t", False), ("2inx1t", True), ("none", False)]
)
def test_box_rules_join_at_the_greatest_depth(rule, joined):
    features = assess(pits((0, 100, 90, 40), (150, 100, 90, 20)), method="modb31g", interaction=rule).features
    expected = plain.modified_b31g(250, 0.34) if joined else plain.modified_b31g(100, 0.17)
    assert features.burst_pressure_mpa[1] == approx(expected)


def test_a_feature_with_no_clock_interacts_at_every_angle():
    features = assess(pits((0, 100, 200, 40), (110, 100, None, 40)), depth_std=0.08).features
    assert features.safe_pressure_mpa[0] == approx(plain.dnv_safe(210, 0.4 * 200 / 210, 0.08 * 200 / 210))
    assert "no_clock" in flags(features.iloc[1])


def test_inner_and_outer_loss_that_add_up_past_the_limit_are_immediate():
    features = assess(pits((0, 20, 90, 45, 20, "INT"), (0, 20, 90, 45, 20, "EXT"))).features
    assert list(features.status) == ["immediate"] * 2 and list(features.safe_pressure_mpa) == [0, 0]
