from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from pipeassess import InputError
from tests import plain
from tests.support import REFERENCE, assess, flags, pits, workbook


def profile_file(save, positions, depths, header="depth_mm"):
    return save(
        f"feature_id,position_mm,{header}\n"
        + "".join(f"2,{x},{d}\n" for x, d in zip(positions, depths, strict=True)),
        "profiles.csv",
    )


def test_api_579_level_2_agrees_with_fitness_for_service_jl(cli):
    found = cli(
        "calc",
        "--od",
        "3.5in",
        "--wall",
        "0.3in",
        "--grade",
        "B",
        "--method",
        "api579",
        "--json",
        "--profile",
        REFERENCE / "api579_part5_profile.csv",
    )
    steps = {step["symbol"]: step["value"] for step in found.json["working"][0]["steps"]}
    assert steps["RSF"] == approx(0.7355, abs=0.00005)


def test_a_flat_profile_equals_the_rectangular_defect(save):
    listing, methods = pits((0, 200, 0, 40)), "dnv,dnv-b,dnv-jip,api579,rstreng"
    flat = assess(
        listing,
        method=methods,
        profiles=profile_file(save, range(0, 201, 20), [7.62] * 11, "remaining_wall_mm"),
    ).features
    box = assess(listing, method=methods).features
    for name in ("dnv", "dnv_b", "dnv_jip", "api579"):
        assert flat[f"{name}_safe_mpa"][0] == approx(box[f"{name}_safe_mpa"][0])
    assert flat.rstreng_burst_mpa[0] == approx(plain.modified_b31g(200, 0.4))
    assert box.rstreng_burst_mpa[0] == approx(plain.modified_b31g(200, 0.34)) and "no_profile" in flags(
        box.iloc[0]
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_search_equals_brute_force(save, seed):
    rng = np.random.default_rng(seed)
    positions, depths = np.cumsum(rng.uniform(5, 60, 25)), rng.uniform(0, 9, 25) * rng.integers(0, 2, 25)

    def burst(first, last):
        length = positions[last] - positions[first]
        area = sum(
            (depths[k] + depths[k + 1]) / 2 * (positions[k + 1] - positions[k]) for k in range(first, last)
        )
        return plain.modified_b31g(length, area / length / 12.7), positions[first], length

    feature = assess(
        pits((0, 800, 0, 72)), method="rstreng", profiles=profile_file(save, positions, depths)
    ).features.iloc[0]
    expected = min(burst(first, last) for first, last in combinations(range(25), 2))
    assert (
        feature.burst_pressure_mpa,
        feature.rstreng_critical_start_mm,
        feature.rstreng_critical_length_mm,
    ) == approx(expected)


def test_a_grid_is_reduced_to_its_deepest_readings(save, tmp_path):
    wide = workbook(
        tmp_path / "grid.xlsx",
        Grid=[
            ["feature_id", "position_mm", "depth_1_mm", "depth_2_mm"],
            [2, 0, 1, 2],
            [2, 100, 5, None],
            [2, 200, 0, 1],
        ],
    )
    long = save(
        "feature_id,x [mm],y [mm],depth [mm]\n2,0,0,1\n2,100,0,5\n2,200,0,0\n2,0,9,2\n2,200,9,1\n", "long.csv"
    )
    bursts = [
        assess(pits((0, 200, 0, 40)), method="rstreng", profiles=path).features.burst_pressure_mpa[0]
        for path in (wide, long)
    ]
    assert bursts == approx([plain.modified_b31g(200, 3.25 / 12.7)] * 2)


def test_a_profile_deeper_than_the_limit_is_immediate(save):
    result = assess(
        pits((0, 200, 0, 40)), method="rstreng", profiles=profile_file(save, [0, 10, 20], [0, 11, 0])
    )
    assert result.features.status[0] == "immediate" and "deeper than listed" in result.summary["warnings"][0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("9,0,1\n9,5,1", "not in the listing"),
        ("2,0,1", "two positions"),
        ("2,0,1\n2,5,40", "deeper than the wall"),
        ("2,0,1\n2,5,x", "row 3"),
    ],
)
def test_bad_profiles(save, rows, message):
    with pytest.raises(InputError, match=message):
        assess(pits((0, 200, 0, 40)), profiles=save(f"feature_id,position_mm,depth_mm\n{rows}\n"))


@pytest.mark.parametrize("interaction", ["dnv", "6t", "bs7910"])
@pytest.mark.parametrize("margin_mm", [0, 300])
def test_a_shallow_tail_does_not_hide_a_deep_end_from_its_neighbour(save, interaction, margin_mm):
    positions, depths = [0, 700, 700.01, 800], [2, 2, 60, 60]
    if margin_mm:
        positions, depths = [-margin_mm, -0.01, *positions, 800.01, 900], [0, 0, *depths, 0, 0]
    options = {"interaction": interaction, "depth_std": "8%", "growth_rate": "0.1mm/yr", "maop": "4MPa"}
    profiled = assess(
        pits((0, 800, 0, 60), (805, 100, 0, 60)),
        profiles=profile_file(save, positions, depths, "depth_pct"),
        **options,
    ).features
    deep_parts = assess(pits((700, 100, 0, 60), (805, 100, 0, 60)), **options).features
    # The two deep parts, and the 5 mm between them, are one defect of 205 mm.
    assert profiled.safe_pressure_mpa.max() < 1.001 * plain.dnv_safe(205, 0.6 * 200 / 205, 0.08 * 200 / 205)
    assert 0 < deep_parts.years_to_limit.min() < 100
    if interaction != "6t":
        assert profiled.years_to_limit.max() < deep_parts.years_to_limit.min() + 0.02


def test_a_profile_still_earns_credit_beside_a_neighbour_at_its_shallow_end(save):
    listing = pits((0, 800, 0, 60), (805, 50, 0, 20))
    profiles = profile_file(save, [0, 100, 101, 800], [60, 60, 2, 2], "depth_pct")
    safe = assess(listing, profiles=profiles, depth_std="8%").features.safe_pressure_mpa
    assert safe.min() > 0.9 * plain.dnv_safe(100, 0.6, 0.08) > plain.dnv_safe(800, 0.6, 0.08)


@pytest.mark.parametrize("length", [106, 170, 400])
def test_stretching_a_profile_does_not_clear_a_peak_that_dnv_cannot_rate(save, length):
    profile = profile_file(save, np.linspace(0, length, 8), [44, 28, 32, 29, 75, 37, 37, 45], "depth_pct")
    found = assess(pits((0, length, 0, 75)), profiles=profile, depth_std="8%", maop="8MPa").features
    assert found.safe_pressure_mpa[0] == plain.dnv_safe(1, 0.75, 0.08) == 0
