"""Single defects against published numbers, and against hand calculations where none are published."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pipeassess.assess.criteria.base import unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.criteria.registry import CRITERIA
from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import Settings
from tests import plain
from tests.support import PIPE_OPTIONS, PSI, REFERENCE, ROOT, assess, flags, pits, rows_of

KIEFNER = rows_of(ROOT / "pipeassess" / "readers" / "side" / "kiefner_2002.csv")
DEFECT = Defects(610.0, 12.7, 448.0, 531.0, 10.0, ratio=0.4, std=0.08, length_mm=200.0, width_mm=100.0)
Z, P0 = 200**2 / (610 * 12.7), 2 * 12.7 * 531 / (610 - 12.7)


def pressures(name, defect=DEFECT, **settings):
    return tuple(map(float, CRITERIA[name].pressures(defect, Settings.model_validate(settings), unrecorded)))


def kept(loss, folias):
    return (1 - loss) / (1 - loss / folias)


@pytest.mark.parametrize(
    "name", ["b31g", "modb31g", "rp579", "dnv-b", "ram1", "ram2", "ram3", "abs2000", "pcorrc"]
)
def test_kiefner_and_zelenak_table_1(name):
    column = name.replace("-", "_") + "_psi"
    published = [test for test in KIEFNER if test[column]]
    assert len(KIEFNER) == 124 and len(published) >= 121
    for test in published:
        od, wall, depth, length = (
            float(test[f"{key}_in"]) * 25.4 for key in ("od", "wall", "depth", "length")
        )
        defect = Defects(
            od,
            wall,
            float(test["yield_psi"]) * PSI,
            float(test["tensile_psi"]) * PSI,
            ratio=depth / wall,
            length_mm=length,
        )
        assert pressures(name, defect)[0] / PSI == approx(float(test[column]), abs=1.5), test["index"]


@pytest.mark.parametrize(
    "example", rows_of(REFERENCE / "b31g_1991_appendix_a.csv"), ids=lambda row: row["case"]
)
def test_b31g_1991_appendix_a(example):
    number = {key: float(value) for key, value in example.items() if key != "case"}
    defect = Defects(
        number["od_in"] * 25.4,
        number["wt_in"] * 25.4,
        number["smys_psi"] * PSI,
        np.nan,
        design_factor=number["design_factor"],
        ratio=number["depth_in"] / number["wt_in"],
        length_mm=number["length_in"] * 25.4,
    )
    # The standard caps at design pressure, and rounds that pressure to 1 psi before using it.
    assert min(pressures("b31g", defect)[1] / PSI, number["ref_design_psi"]) == approx(
        number["ref_safe_psi"], abs=1.1
    )


@pytest.mark.parametrize(
    "example", rows_of(REFERENCE / "dnv_part_a_examples.csv"), ids=lambda row: row["case"]
)
def test_dnv_rp_f101_2019_examples(example):
    number = {key: float(value) for key, value in example.items() if key != "case"}
    defect = Defects(
        number["od_mm"],
        number["wt_mm"],
        np.nan,
        number["fu_mpa"] / 0.96,
        axial_mpa=number["sigma_l_mpa"],
        ratio=number["d_over_t"],
        std=number["std_dt"],
        length_mm=number["length_mm"],
        width_mm=number["width_mm"],
    )
    tool = "ut" if number["gamma_m"] == 0.88 else "mfl"
    safe = pressures("dnv", defect, dnv_edition="2019", tool=tool, incidental_ratio=1)[1]
    # Example 2's own factors give 18.53; its printed 18.55 follows if the factored depth is rounded to 0.34.
    assert safe == approx(number["ref_p_mpa"], abs=0.025)


def test_dnv_check_value():
    assert pressures("dnv", Defects(812.8, 19.1, np.nan, 530.9, ratio=0.25, std=0.08, length_mm=200))[
        1
    ] == approx(15.94, abs=0.005)


@pytest.mark.parametrize(
    ("edition", "tool", "safety_class", "gamma_m", "gamma_d"),
    [
        ("2004", "mfl", "low", 0.79, 1.195), ("2004", "ut", "low", 0.82, 1.195),
        ("2004", "mfl", "medium", 0.74, 1.22596), ("2004", "ut", "normal", 0.77, 1.22596),
        ("2004", "mfl", "high", 0.70, 1.24324), ("2004", "ut", "high", 0.72, 1.24324),
        ("2019", "mfl", "low", 0.90, 1.195), ("2019", "ut", "low", 0.94, 1.195),
        ("2019", "mfl", "normal", 0.85, 1.22596), ("2019", "ut", "normal", 0.88, 1.22596),
        ("2019", "mfl", "high", 0.80, 1.24324), ("2019", "ut", "high", 0.82, 1.24324),
        ("2019", "mfl", "very-high", 0.76, 1.31612), ("2019", "ut", "very-high", 0.77, 1.31612),
    ],
)  # fmt: skip
def test_dnv_factors_worked_by_hand_at_a_deviation_of_6_percent(
    edition, tool, safety_class, gamma_m, gamma_d
):
    result = assess(
        pits((0, 200, 0, 40)), dnv_edition=edition, tool=tool, safety_class=safety_class, depth_std=0.06
    )
    expected = gamma_m * P0 * kept(gamma_d * (0.4 + 0.54488 * 0.06), math.sqrt(1 + 0.31 * Z))
    assert result.features.dnv_safe_mpa[0] == approx(
        expected * (0.96 / 1.1 if edition == "2019" else 1), rel=1e-5
    )


@pytest.mark.parametrize(
    ("options", "std"),
    [
        ({}, 0.07803),
        ({"depth_tolerance": "10%", "confidence": "90%"}, 0.060796),
        ({"depth_tolerance": "1mm"}, 0.086891),
    ],
)
def test_tolerance_becomes_a_deviation(options, std):
    assert assess(pits((0, 200, 0, 40)), **options).features.dnv_safe_mpa[0] == approx(
        plain.dnv_safe(200, 0.4, std), rel=1e-4
    )


def test_beyond_the_calibration_the_factors_are_held_and_flagged():
    feature = assess(pits((0, 200, 0, 20)), depth_std=0.2).features.iloc[0]
    assert feature.dnv_safe_mpa == approx(plain.dnv_safe(200, 0.2, 0.2))
    assert "sizing_beyond_calibration" in flags(feature)


@pytest.mark.parametrize(("temperature", "derating"), [("40C", 0), ("80C", 18), ("150C", 50), ("176F", 18)])
def test_2019_derating_and_local_pressures(temperature, derating):
    safe = pressures(
        "dnv", dnv_edition=2019, temperature=temperature, external_pressure="1MPa", product_head="0.3MPa"
    )[1]
    assert safe == approx(
        (plain.dnv_safe(200, 0.4, 0.08, smts=0.96 * (531 - derating)) * 0.85 / 0.74 + 0.7) / 1.1
    )


def test_the_2004_edition_has_no_very_high_class():
    with pytest.raises(InputError, match="--dnv-edition 2019"):
        assess(pits((0, 200, 0, 40)), safety_class="very-high")


def test_unpublished_criteria_by_hand():
    assert pressures("shell92")[0] == approx(1.8 * 12.7 * 531 / 610 * kept(0.4, math.sqrt(1 + 0.805 * Z)))
    assert pressures("abs2001")[0] == approx(2 * 448 * 7.62 / 597.3)
    assert pressures("netto-fe")[0] == approx(
        1.1 * 448 * 25.4 / 610 * (1 - 1.12 * 0.4**1.15 * (200 / 610) ** 0.3)
    )
    assert pressures("netto-fe", DEFECT.but(od_mm=400))[0] == approx(
        1.1 * 448 * 25.4 / 400 * (1 - 0.886 * 0.4 * 0.5**0.3)
    )
    assert pressures("bs7910")[1] == approx(0.9 * 0.72 * P0 * kept(0.4, math.sqrt(1 + 0.31 * Z)))
    assert pressures("modb31g", flow_stress="mean")[0] == approx(
        plain.modified_b31g(200, 0.34, smys=489.5 - 68.94757)
    )


def test_joint_industry_equations_by_hand():
    x, q = math.sqrt(Z), 448 / 531
    short = 1 - 0.1 * (1 - x / 10) * (1 - Z / 100) * 0.4**0.14
    capacity = P0 * kept(0.4, 1 + 0.09 * x**1.8 * 0.6**0.14) * (1.25 - 0.7 * q + 0.7 * q * q) * short
    loss = 1.24 * (0.4 + 0.5 * 0.07)  # 0.07 takes the row of 0.08
    allowed = 0.85 * P0 * kept(loss, 1 + 0.12 * x**1.6 * (1 - loss) ** 0.2) * (0.8 + 0.4 * q)
    assert pressures("dnv-jip", DEFECT.but(std=0.07)) == approx((capacity, allowed))

    v = -100 / (1 - 0.4 * 100 / (math.pi * 610)) / 531
    assert pressures("dnv-jip", DEFECT.but(std=0.07, axial_mpa=-100))[1] == approx(
        allowed * (v + math.sqrt(4 - 3 * v * v)) / 2.3
    )


def test_joint_industry_yield_and_circumferential_limits():
    shallow = DEFECT.but(ratio=0.02, std=0.0, safety_class=0, axial_mpa=-300)
    hoop = (-300 + math.sqrt(4 * (448 / 0.92) ** 2 - 3 * 300**2)) / 2
    assert pressures("dnv-jip", shallow)[1] == approx(2 * 12.7 * hoop / 597.3)
    assert pressures("dnv-jip", DEFECT.but(width_mm=2000, axial_mpa=330))[1] == 0


def test_api_579_level_1_agrees_with_fitness_for_service_jl():
    burst, safe = pressures("api579", Defects(88.9, 7.62, 241.0, np.nan, ratio=2 / 3, length_mm=152.4))
    at_yield = 241 * 2 * 7.62 / 88.9
    assert burst / (at_yield / 0.9) == approx(0.390, abs=0.0005)
    assert safe == approx(0.72 * burst)


def test_depth_limits_zero_the_safe_pressure_and_keep_the_burst():
    features = assess(
        pits((0, 20, 0, 80), (9000, 20, 0, 81), (18000, 20, 0, 86)), method="modb31g,dnv-b", maop="1MPa"
    ).features
    assert list(features.modb31g_safe_mpa > 0) == [True, False, False]
    assert list(features.dnv_b_safe_mpa > 0) == [True, True, False]
    assert (features.modb31g_burst_mpa > 10).all() and list(features.status) == [
        "review",  # at the limit, so its tolerance takes it past
        "immediate",
        "immediate",
    ]
    assert (
        assess(pits((0, 20, 0, 75)), method="api579", wall="5mm", maop="1MPa").features.safe_pressure_mpa[0]
        == 0
    )


def test_research_models_govern_only_alone():
    both, alone = (
        assess(pits((0, 30, 0, 50)), method="abs2001,b31g"),
        assess(pits((0, 30, 0, 50)), method="abs2001"),
    )
    assert (
        both.features.abs2001_safe_mpa[0]
        < both.features.safe_pressure_mpa[0]
        == both.features.b31g_safe_mpa[0]
    )
    assert alone.features.governing_method[0] == "abs2001" and "research" in alone.summary["warnings"][0]


def test_loads_by_section_and_methods_that_ignore_them():
    section = {"start": "5m", "end": "15m", "bending_moment": "700kNm"}
    result = assess(pits((0, 200, 0, 40), (9000, 200, 0, 40)), sections=[section], method="dnv,b31g")
    stress = 700e6 / (math.pi * (610**4 - 584.6**4) / (32 * 610))
    direct = assess(pits((0, 200, 0, 40)), axial_stress=f"{-stress}MPa").features.dnv_safe_mpa[0]
    assert (
        result.features.dnv_safe_mpa[1] == approx(direct) and direct < 0.95 * result.features.dnv_safe_mpa[0]
    )
    assert ["load_ignored" in text for text in result.features["flags"]] == [False, True]


@given(
    st.sampled_from(list(CRITERIA)),
    st.floats(1, 5000),
    st.floats(0, 0.25),
    st.integers(0, 2),
    st.sampled_from([0.0, -150.0]),
)
def test_a_deeper_defect_is_never_safer(name, length, std, safety_class, stress):
    defects = DEFECT.but(
        ratio=np.linspace(0, 1, 101), length_mm=length, std=std, safety_class=safety_class, axial_mpa=stress
    )
    for values in Methods(Settings()).one(CRITERIA[name], defects):
        assert np.isfinite(values).all() and (values >= 0).all() and (np.diff(values) <= 1e-9).all()


@pytest.mark.parametrize("od_mm", [24 * 25.4, 610.0])
def test_netto_takes_24_inches_and_610_mm_as_the_same_large_pipe(od_mm):
    defect = Defects(od_mm, 6.35, 358.5, np.nan, ratio=0.8, length_mm=609.6)
    assert pressures("netto-fe", defect)[0] == approx(1.10, abs=0.005)


def test_the_2019_burst_pressure_is_an_internal_pressure_like_the_safe_one():
    burst = pressures("dnv", dnv_edition=2019, external_pressure="10MPa", product_head="1MPa")[0]
    assert burst == approx(0.96 * P0 * kept(0.4, math.sqrt(1 + 0.31 * Z)) + 9)


@pytest.mark.parametrize("name", CRITERIA)
@pytest.mark.parametrize(
    "options",
    [{}, {"external_pressure": "30MPa"}, {"product_head": "5MPa"}, {"product_head": "-5MPa", "tool": "ut"}],
)
def test_a_safe_pressure_never_exceeds_the_burst_pressure(name, options):
    random, count = np.random.default_rng(1), 5000
    defects = DEFECT.but(
        smys_mpa=random.uniform(240, 520, count),
        design_factor=1.0,
        safety_class=random.integers(0, 3, count),
        axial_mpa=random.choice([0, 0, -100, -300, 200], count),
        ratio=random.uniform(0, 1, count),
        std=random.choice([0, 0.02, 0.08], count),
        length_mm=10 ** random.uniform(0, 4, count),
        width_mm=random.uniform(10, 2000, count),
    )
    settings = Settings.model_validate({"dnv_edition": 2019, "incidental_ratio": 1} | options)
    burst, safe = Methods(settings).one(CRITERIA[name], defects)
    assert (safe <= burst * (1 + 1e-12)).all()


@pytest.mark.parametrize(("od", "wall", "length"), [(20, 0.25, 10), (30, 0.375, 15)])
def test_b31g_takes_inch_sizes_with_z_of_exactly_20_as_short(od, wall, length):
    defect = Defects(od * 25.4, wall * 25.4, 448.0, np.nan, ratio=0.6, length_mm=length * 25.4)
    assert pressures("b31g", defect)[0] == approx(1.1 * 448 * 2 * wall / od * kept(0.4, math.sqrt(17)))


@pytest.mark.parametrize(("dent_mm", "left", "untested"), [(12.2, 0.68, False), (61, 0, True)])
def test_both_dent_and_gouge_forms_by_hand(cli, dent_mm, left, untested):
    size = ["--depth", "20%", "--length", "100mm", "--dent-depth", f"{dent_mm}mm"]
    found, undented = cli("calc", *PIPE_OPTIONS, *size, "--json").json, 2 * 12.7 * 531 / 610 * 0.8
    assert found["indicative_burst_mpa"] == approx(undented / (1 + 0.2 * (dent_mm / 12.7) ** 3))
    assert found["indicative_gouge_burst_mpa"] == approx(undented * left)
    assert any("tested only" in text for text in found["warnings"]) == untested
