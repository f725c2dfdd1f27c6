"""Statuses, digs, joints and non-detection."""

import math

import numpy as np
import pytest
from pytest import approx

from tests import plain
from tests.support import HEADER, assess, flags, pits


def line(*features, joints=5):
    welds = [f"{12 * number},girth weld,{number + 1}" for number in range(joints)]
    return "\n".join(
        [
            HEADER,
            *welds,
            *(f"{at},metal loss,,,6:00,{depth},{length},30,," for at, depth, length in features),
            "20,AGM,,,,,,,,M1",
            "",
        ]
    )


def test_statuses_and_erf():
    features = assess(
        pits((0, 30, 0, 20), (9000, 400, 0, 45), (18000, 900, 0, 65), (27000, 10, 0, 86))
    ).features
    assert list(features.status) == ["ok", "repair", "immediate", "immediate"]
    assert features.erf[1] == approx(10 / features.safe_pressure_mpa[1]) and math.isnan(features.erf[3])


def test_features_in_one_joint_or_within_3_m_share_a_dig(save):
    result = assess(
        save(line((1, 45, 400), (10.5, 50, 400), (13.5, 45, 400), (30, 90, 20), (40, 48, 400), (50, 15, 20))),
        depth_std=0.08,
    )
    digs = result.dig_list
    assert digs[["rank", "status", "joint", "start_m", "features"]].to_numpy().tolist() == [
        [1, "immediate", "3", 30, 1],
        [2, "repair", "1", 1, 3],
        [3, "repair", "4", 40, 1],
    ]
    assert (
        list(digs.weld_offset_m) == [6, 1, 4]
        and list(digs.marker_offset_m) == [10, -19, 20]
        and digs.marker[0] == "AGM M1"
    )
    assert list(digs.last_joint) == ["3", "2", "4"]
    hidden = plain.dnv_safe(400, 0.1, 0)
    assert list(digs.line_safe_pressure_after_mpa) == approx(
        [plain.dnv_safe(400, 0.5, 0.08), plain.dnv_safe(400, 0.48, 0.08), hidden]
    )
    assert result.summary["line_safe_pressure_mpa"] == 0 and result.summary["verdict"] == "not_fit"


def test_a_deep_feature_with_no_length_is_not_lost_among_review_items():
    result = assess(pits((0, None, 0, 20), (9000, None, 0, 92)))
    assert list(result.features.status) == ["review", "immediate"]
    assert (
        list(result.review.depth_pct) == [92, 20]
        and "row 3 is past the depth limit" in result.summary["warnings"][0]
    )


def test_no_joint_is_flawless_and_missed_features_add_up(save):
    result = assess(save(line((1, 10, 20), (2, 12, 20), (30, 20, 20))))
    joints, missed = result.joints, [0.1**ratio / (1 - 0.1**ratio) for ratio in (1, 1.2, 2)]
    assert list(result.features.missed_like_this) == approx(missed) and result.features.pod[0] == approx(0.9)
    assert joints.expected_missed.sum() == approx(sum(missed)) and (joints.expected_missed > 0).all()
    assert joints.expected_missed[0] > joints.expected_missed[1]
    assert list(joints.undetected_safe_mpa) == approx([plain.dnv_safe(2 * math.sqrt(610 * 12.7), 0.1, 0)] * 5)
    assert list(joints.allowed_pressure_mpa) == [10] * 5 and set(joints.governed_by) == {"undetected"}


def test_a_feature_lowers_every_joint_that_it_reaches(save):
    joints = assess(save(line((11.9, 45, 400)))).joints
    assert (
        list(joints.status) == ["repair", "repair", "ok", "ok", "ok"]
        and joints.safe_pressure_mpa[1] == joints.safe_pressure_mpa[0]
    )


def test_a_line_with_no_anomalies_is_rated_by_what_could_hide(save):
    result = assess(save(line()), growth_rate="0.2mm/yr")
    assert result.summary["verdict"] == "fit" and len(result.features) == len(result.dig_list) == 0
    assert assess(save(line()), maop="17MPa").summary["verdict"] == "not_fit"


def test_metal_loss_on_a_weld_is_flagged_for_the_b31g_family(save):
    path = save(line((11.99, 20, 30), (15, 20, 30)))
    assert ["on_weld" in text for text in assess(path, method="b31g").features["flags"]] == [True, False]
    assert "grade_above_x80" in flags(assess(path, smys="600MPa", smts="700MPa").features.iloc[0])


@pytest.mark.parametrize(
    ("detection", "pods"),
    [
        ({"curve": [["10%", "50%"], ["30%", "100%"]]}, [0.75, 0.75]),
        ({"thresholds": {"pinhole": "40%"}}, [1 - 0.1**0.5, 0.99]),
    ],
)
def test_detection_by_curve_or_dimension_class(detection, pods):
    assert list(
        assess(pits((0, 8, 0, 20, 8), (9000, 50, 0, 20, 50)), detection=detection).features.pod
    ) == approx(pods)


def test_a_population_thinned_by_the_pod_curve_is_recovered():
    rng = np.random.default_rng(2)
    depths = 1 + rng.exponential(8, 20_000)
    found = depths[rng.random(len(depths)) < 1 - 0.1 ** (depths / 10)]
    result = assess(pits(*((1000 * number, 20, 0, depth) for number, depth in enumerate(found))))
    assert result.joints.expected_missed.sum() == approx(len(depths) - len(found), rel=0.05)


def test_sizing_is_named_when_it_is_the_cause():
    result = assess(pits((0, 200, 0, 30)), depth_tolerance="20%")
    assert result.features.status[0] == "repair" and result.summary["sizing"] == {
        "basis": "±20 % of the wall at 80 % confidence (option)",
        "digs_with_allowance": 1,
        "digs_at_reported_depth": 0,
        "digs_by_vendor": None,
    }
