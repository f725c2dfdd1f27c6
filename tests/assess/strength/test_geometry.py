"""Shapes that a single box does not tell. Expected values are from tests/plain.py or worked in the test."""

from statistics import NormalDist

import pytest
from pytest import approx

from tests import plain
from tests.support import feature, flags

X65 = {"wall": 9.5, "smys": 448.16}


@pytest.fixture
def profile(save):
    return lambda *points: save(
        "feature_id,position_mm,depth_pct\n" + "".join(f"A,{x},{d}\n" for x, d in points), "p.csv"
    )


@pytest.mark.parametrize(("walls", "at"), [((12.7, 7.1, 7.1), 11.98), ((7.1, 12.7, 12.7), 11.98)])
def test_a_feature_across_a_weld_takes_the_thinner_wall(judge, walls, at):
    row = judge(feature("A", at, 40, 400), walls=walls, depth_std=0.08, smts="531MPa").features.iloc[0]
    assert (row.wall_mm, row.status) == (7.1, "repair")
    assert row.safe_pressure_mpa == approx(plain.dnv_safe(400, 0.4, 0.08, wall=7.1))


@pytest.mark.parametrize("rule", ["dnv", "bs7910", "6t", "1inx6t", "none"])
@pytest.mark.parametrize("method", ["modb31g", "dnv"])
def test_loss_on_both_surfaces_adds_under_every_rule(judge, rule, method):
    pair = feature("E", 5, 50, 60), feature("I", 5, 48, 60, surface="int")
    features = judge(*pair, method=method, interaction=rule, depth_std=0.078).features
    assert list(features.status) == ["immediate"] * 2
    assert list(features.pof_leak) == approx([NormalDist().cdf(0.08 / (0.078 * 2**0.5))] * 2)


def test_loss_on_both_surfaces_lowers_the_pressure_only_where_it_overlaps(judge):
    def burst(clock):
        pair = feature("E", 5, 30, 100), feature("I", 5, 25, 100, surface="int", clock=clock)
        return judge(*pair, method="modb31g", interaction="6t").features.burst_pressure_mpa[0]

    assert burst("06:00") == approx(plain.modified_b31g(100, 0.85 * 0.55, **X65), rel=1e-4)
    assert burst("06:25") == approx(plain.modified_b31g(100, 0.85 * 0.30, **X65), rel=1e-4)


def test_bs_7910_leaves_out_flaws_under_a_fifth_of_the_wall(judge):
    def safe(depth):
        rows = feature("A", 5, 40, 100), feature("B", 5.11, depth, 290)
        return judge(*rows, interaction="bs7910", method="modb31g").features.burst_pressure_mpa[0]

    assert safe(19) == approx(plain.modified_b31g(100, 0.34, **X65), rel=1e-4)
    assert safe(20) == approx(plain.modified_b31g(400, 0.85 * (40 + 58) / 400, **X65), rel=1e-4)


def test_a_cluster_with_a_few_listed_pits_still_interacts(judge):
    clusters = [feature(f"C{n}", 5 + 0.16 * n, 40, 150, 150, "cluster") for n in range(3)]
    pits = [
        feature(f"p{n}{k}", 5 + 0.16 * n + at, 40, 15, 15)
        for n in range(3)
        for k, at in enumerate((0, 0.135))
    ]
    alone, with_pits = (
        judge(*rows).summary["line_safe_pressure_mpa"] for rows in (clusters, clusters + pits)
    )
    assert with_pits == approx(alone) and alone < 7


def test_a_short_profile_cannot_clear_a_long_call(judge, profile):
    result = judge(feature("A", 5, 90, 600), profiles=profile((0, 0), (20, 20), (40, 0)))
    assert result.features.status[0] == "immediate" and "partial_profile" in flags(result.features.iloc[0])
    assert any("shorter than listed" in text for text in result.summary["warnings"])


def test_a_shallow_profile_leaves_a_deep_call_in_doubt(judge, profile):
    assert (
        judge(feature("A", 5, 90, 40), profiles=profile((0, 0), (20, 20), (40, 0))).features.status[0]
        == "review"
    )


def test_a_longer_profile_lengthens_the_box_but_sound_pipe_does_not(judge, profile):
    points = (-500, 0), (0, 0), (20, 55), (880, 55), (900, 0), (1500, 0)
    row = judge(feature("A", 5, 55, 60), method="modb31g", profiles=profile(*points)).features.iloc[0]
    assert (row.length_mm, row.status) == (900, "repair") and row.pof_burst > 1e-6
    assert row.burst_pressure_mpa == approx(plain.modified_b31g(900, 0.85 * 0.55, **X65), rel=1e-4)


@pytest.mark.parametrize("listed", [45, 70])
def test_a_profile_grows_whatever_depth_was_listed(judge, profile, listed):
    points = (0, 0), (10, 30), (20, 45), (30, 30), (40, 0)
    result = judge(
        feature("A", 5, listed, 40), method="rstreng", profiles=profile(*points), growth_rate="0.5mm/yr"
    )
    assert result.features.years_to_limit[0] == approx(0.35 * 9.5 / 0.5, abs=0.01)
    assert list(result["forecast"].safe_pressure_mpa == 0) == [False] * 7 + [True] * 4


def test_a_profile_enters_interaction_between_its_mean_and_its_peak(judge, profile):
    def safe(depth, **options):
        rows = feature("A", 5, depth, 200), feature("B", 5.21, 20, 100)
        return judge(*rows, **options).features.safe_pressure_mpa[1]

    assert safe(60) < safe(60, profiles=profile((0, 0), (100, 60), (200, 0))) < safe(30)


def test_a_groove_round_the_pipe_parts_under_tension(judge):
    # 300 MPa / (1 - 0.575) = 706 MPa, above the tensile strength of 531.
    result = judge(feature("A", 5, 58, 20, 1900), feature("B", 17, 58, 20, 20), axial_stress="300MPa")
    assert list(result.features.status) == ["immediate", "ok"] and "axial stress" in result.dig_list.reason[0]
    assert "load_ignored" in flags(result.features.iloc[1])


@pytest.mark.parametrize("pieces", [1, 10])
def test_the_end_load_alone_can_yield_a_ring_of_metal_loss(judge, pieces):
    # 7 x 323.9 / (4 x 6.4 x 0.24) = 369 MPa, above the yield strength of 359.
    ring = [
        feature(n, 5, 76, 12, 1010 / pieces, clock=f"{n * 72 // 60}:{n * 72 % 60:02}") for n in range(pieces)
    ]
    options = {
        "od": "323.9mm",
        "grade": "X52",
        "method": "modb31g",
        "depth_tolerance": "2%",
        "walls": [6.4] * 3,
    }
    features = judge(*ring, feature("PIT", 17, 76, 12, 12), **options).features
    assert list(features.status) == ["review"] * pieces + ["ok"] and "wide_groove" in flags(features.iloc[0])


def test_compression_that_no_method_takes_is_a_doubt(judge):
    verdicts = [
        judge(feature("A", 5, 20, 20), axial_stress="-100MPa", method=name).summary["verdict"]
        for name in ("modb31g", "dnv")
    ]
    assert verdicts == ["needs_review", "fit"]


UNDER_REPAIR = (
    feature("INT", 5, 78, 40, surface="int"),
    feature("DEEP", 5.5, 95, 40),
    feature("CRACK", 6, 60, 200, kind="crack"),
    feature("EXT", 6.5, 70, 200),
)


@pytest.mark.parametrize(
    ("repair", "status"),
    [
        ("composite wrap", "review"),
        ("sleeve", "review"),
        ("type B sleeve", "repaired"),
        ("clamp", "repaired"),
    ],
)
def test_only_a_leak_tight_repair_mends_what_can_leak(judge, repair, status):
    result = judge(f"S,4,start {repair}", *UNDER_REPAIR, f"E,7,end {repair}")
    assert list(result.features.status) == [status] * 3 + ["repaired"]
    assert result.summary["verdict"] == ("fit" if status == "repaired" else "needs_review")


def test_a_repair_in_the_settings_holds_a_leak(judge):
    assert set(judge(*UNDER_REPAIR, repairs=[{"start": "4m", "end": "7m"}]).features.status) == {"repaired"}
