import pytest
from pytest import approx

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.damage.cracks import ln_sec_mpa
from pipeassess.assess.damage.strain import appendix_r_strain, estimated_strain
from tests.assess.rules.lines import CRACK, DENT, PIT, ln_sec_psi, rows, run
from tests.support import PSI, REFERENCE, rows_of

SHALLOW = DENT | {"dent": 0.3, "length": 12.0}


@pytest.mark.parametrize("case", rows_of(REFERENCE / "dent_strain.csv"))
def test_dent_strain(case):
    od, wall, depth, length, width, across, along = (
        25.4 * float(case[f"{name}_in"]) for name in ("od", "wall", "depth", "length", "width", "r1", "r2")
    )
    expected = approx(float(case["strain_2018_pct"]) / 100, rel=1e-5)
    span = 0.8 if "80" in case["radius_rule"] else 1
    assert appendix_r_strain(od, wall, depth, span * length, across, along) == expected
    if case["radius_rule"] == "parabola":
        assert estimated_strain(od, wall, depth, length, width) == expected


@pytest.mark.parametrize("case", rows_of(REFERENCE / "crack_lnsec.csv"))
def test_crack_pressure(case):
    od, wall, depth, length = (25.4 * float(case[f"{name}_in"]) for name in ("od", "wall", "depth", "length"))
    crack = Defects(od, wall, float(case["yield_psi"]) * PSI, None, ratio=depth / wall, length_mm=length)
    found = ln_sec_mpa(crack, float(case["charpy_ftlb"]) * 1.355818)
    assert found / PSI == approx(float(case["lnsec_psi"]), rel=1e-5)


@pytest.mark.parametrize("system", ["us", "si"])
def test_strain_is_given_without_rules_and_clears_nothing(system):
    sizes = {"length": 12.0, "width": 10.0}
    dents = rows(
        run(None, DENT | sizes | {"dent": 0.48}, DENT | sizes | {"dent": 1.4, "width": 8.0}, system=system)
    )
    assert dents[0].dent_strain_pct == approx(3.026562, abs=0.01)
    assert [(row.status, "dent_strain" in row.flags) for row in dents] == [
        ("review", False),
        ("review", True),
    ]


@pytest.mark.parametrize("system", ["us", "si"])
def test_both_sides_of_the_dent_limits(system):
    """By hand, a dent 0.4 in deep and as long as it is wide strains 6 % at 5.40 in, and 4 % at 7.38 in."""
    at_weld = {"at": 0.0}
    dents = [DENT | {"dent": 0.4, "length": size, "width": size} for size in (5.41, 5.39)]
    dents += [DENT | {"dent": 0.4, "length": size, "width": size} | at_weld for size in (7.4, 7.35)]
    dents += [DENT | {"dent": depth, "width": 18.0} for depth in (1.44, 1.441)]
    dents += [DENT | {"dent": depth} | at_weld for depth in (0.48, 0.481)]
    found = rows(run("b31.8s", *dents, system=system))
    assert [row.status for row in found] == ["ok", "review"] * 4
    assert ["dent_strain" in row.flags for row in found] == [False, True] * 4


def test_only_a_sized_plain_dent_is_ok():
    plain = [SHALLOW, SHALLOW | {"comment": "no metal loss or cracking"}, SHALLOW | {"type": "DENP"}]
    others = [
        *(SHALLOW | {size: None} for size in ("dent", "length", "width")),
        *(SHALLOW | {"type": name} for name in ("DENK", "DENC", "DEML", "dent with gouge", "wrinkle")),
        *(
            SHALLOW | {"comment": text}
            for text in ("possible crack", "w/ ML", "no crack, gouged", "multi-apex")
        ),
        SHALLOW | {"depth": 8},
        SHALLOW | {"seam": "12:00"},
        CRACK,
    ]
    found = rows(run("b31.8s", *plain, *others))
    assert [row.status for row in found] == ["ok"] * len(plain) + ["review"] * len(others)
    assert all("plain_dent" in row.flags for row in found[: len(plain)])


@pytest.mark.parametrize("inside", [PIT, CRACK, PIT | {"type": "gouge"}])
@pytest.mark.parametrize(("clock", "paragraph"), [("12:00", "(i)(C)"), ("6:00", "(ii)(B)")])
def test_damage_in_a_dent_gives_both_its_rule(inside, clock, paragraph):
    found = rows(run("49cfr195", [SHALLOW | {"clock": clock}, inside | {"clock": clock, "at": 20.3}]))
    assert [row.rule for row in found] == ["195.452(h)(4)" + paragraph] * 2


def test_metal_loss_said_to_be_in_a_dent_meets_the_dent_rule():
    pits = (PIT | {"clock": "1:00", "comment": text} for text in ("in dent", "no dent", "near dent"))
    assert [row.rule for row in rows(run("49cfr195", *pits))] == ["195.452(h)(4)(i)(C)", None, None]


def test_a_dent_on_an_unnamed_weld_takes_the_weld_rules():
    (row,) = rows(run("49cfr195", DENT | {"dent": 0.6, "clock": "6:00", "comment": "on weld"}))
    assert row.rule == "195.452(h)(4)(iii)(A)" and "dent_strain" in row.flags


def test_a_crack_takes_the_metal_loss_around_it_and_the_toughness_of_its_place():
    body, seam, corroded, _ = rows(
        run("49cfr192", CRACK, CRACK | {"seam": "6:00"}, [CRACK, PIT | {"depth": 21}])
    )
    expected = [ln_sec_psi(30, 2), ln_sec_psi(30, 2, 4), ln_sec_psi(51, 2)]
    assert [800 * row.fpr for row in (body, seam, corroded)] == approx(expected, rel=1e-3)
    assert corroded.rule == "192.933(d)(1)(v)(A)"
    assert 800 * rows(run("49cfr192", CRACK, charpy="1ftlb"))[0].fpr == approx(ln_sec_psi(30, 2, 1), rel=1e-3)


def test_welds_are_found_by_position():
    places = [{"at": 0.08}, {"at": 39.84}, {"at": 39.8}, {"clock": "11:55", "seam": "12:05"}, {"clock": None}]
    found = rows(run(None, *(PIT | place for place in places)))
    assert [sorted(flag for flag in row.flags.split(";") if flag.startswith("on_")) for row in found] == [
        ["on_girth_weld", "on_weld"], ["on_girth_weld", "on_weld"], [], ["on_seam", "on_weld"], [],
    ]  # fmt: skip
