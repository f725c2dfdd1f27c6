"""What one run, a dig or a later listing says against another must not pass in silence."""

import math

import pytest
from pytest import approx

import pipeassess
from tests.support import THIN_PIPE, feature, flags, line_of

QUIET = [feature(f"Q{n}", 1 + 2.3 * n, 15 + n % 5, 30, clock="03:00") for n in range(24)]
DATES = {"previous_date": "2021-06-01", "inspection_date": "2026-06-01", "method": "modb31g"}
DENT = feature("D", 18, "", 300, 200, "dent", dent=1)


@pytest.fixture
def compared(judge, save):
    def run(before, now, **options):
        return judge(*QUIET, *now, previous=save(line_of(*QUIET, *before), "old.csv"), **DATES, **options)

    return run


@pytest.mark.parametrize(
    "old",
    [
        feature("X", 18, 75),
        feature("X", 18, 102, 40),
        feature("X", 18, 30, 200, kind="crack"),
        feature("X", 18, "", 300, 200, "dent", dent=7),
    ],
)
def test_anything_serious_that_vanishes_is_a_review_item(compared, old):
    assert list(compared([old], []).review.feature_id) == ["previous X"]
    assert "previous X" not in list(compared([old], [old]).review.feature_id)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (feature("X", 18, 20, 30), feature("X", 18, 60, 30, kind="manufacturing metal loss")),
        (feature("X", 18, 55, 30), feature("X", 18, 55, 30, surface="int")),
        (feature("X", 18, 75, 30), feature("X", 18.5, 50, 30)),
    ],
)
def test_runs_that_disagree_are_not_fit(compared, old, new):
    assert compared([old], [new]).summary["verdict"] == "needs_review"


def test_an_upper_bound_on_the_old_depth_hides_no_growth(compared):
    bounded, shallow = (
        compared([feature("X", 18, depth, 30)], [feature("X", 18, 50, 30)]).features.growth_rate_mm_yr.max()
        for depth in ("<40", 15)
    )
    assert bounded >= shallow


def test_a_dig_that_finds_the_tool_far_too_shallow_sets_the_rate(compared, save):
    digs = save("feature_id,field_depth_pct\nX,60\n", "digs.csv")
    features = compared([feature("X", 18, 20, 30)], [feature("X", 18, 22, 30)], digs=digs).features
    assert features.growth_rate_mm_yr.max() == approx(0.4 * 9.5 / 5, rel=0.001)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (DENT, DENT.replace("dent", "dent with gouge")),
        (DENT, DENT + "with crack"),
        (DENT, DENT + "leak suspected"),
        tuple(feature("D", 18, 30, 50, comment=text) for text in ("possible dent", "dent; leak suspected")),
        (feature("D", 18, 10, 50, kind="lamination"), feature("D", 18, 90, 50, kind="lamination")),
        (feature("D", 18, 10, 50, kind="lamination"), feature("D", 18, 10, 50, kind="buckle")),
        (feature("D", 18, 10, 20, kind="crack"), feature("D", 18, "", 20, kind="crack")),
    ],
)
def test_an_anomaly_that_changes_loses_its_acceptance_and_its_excuse(
    judge, compared, save, tmp_path, before, after
):
    judge(*QUIET, before, out=tmp_path / "base", format="csv", method="modb31g")
    gate = {"baseline": tmp_path / "base", "fail_on": "review", "method": "modb31g"}
    assert [judge(*QUIET, row, **gate).gate_failed for row in (before, after)] == [False, True]
    review = judge(*QUIET, before).review.assign(decision="accept", by="QA", date="2021-07-01")
    filled = save(review.to_csv(index=False), "filled.csv")
    assert [judge(*QUIET, row, decisions=filled).summary["verdict"] == "fit" for row in (before, after)] == [
        True,
        False,
    ]
    typed = save("feature_id,decision,reason,by,date\nD,accept,seen,QA,2021-07-01\n", "typed.csv")
    assert [compared([before], [row], decisions=typed).review.empty for row in (before, after)] == [
        True,
        False,
    ]


def test_a_known_dent_is_excused_across_runs_by_its_match(judge, save, tmp_path):
    old = save(line_of(*QUIET, DENT), "old.csv")
    judge(*QUIET, DENT, out=tmp_path / "base", format="csv", method="modb31g")
    moved = judge(
        *QUIET,
        DENT.replace("D,18,", "E,18.12,"),
        previous=old,
        baseline=tmp_path / "base",
        fail_on="review",
        **DATES,
    )
    assert not moved.gate_failed


def test_a_dig_ordered_after_a_repair_reopens_it(judge, save):
    path = save(
        "feature_id,decision,reason,by,date\nF,repaired,sleeve,QA,2024-02-01\nF,dig,it weeps,QA,2024-06-01\n",
        "d.csv",
    )
    assert judge(feature("F", 5, 55, 400), decisions=path).features.status[0] == "repair"


def test_a_profile_far_shallower_than_the_listing_clears_nothing(judge, save):
    profile = save("feature_id,position_mm,depth_pct\nA,0,0\nA,20,20\nA,40,0\nA,600,0\n", "p.csv")
    row = judge(feature("A", 5, 70, 600), profiles=profile).features.iloc[0]
    assert row.status == "review" and "profile_disagrees" in flags(row)


@pytest.mark.parametrize(("surface", "status"), [("", "review"), ("mid", "immediate")])
def test_loss_that_may_lie_under_other_loss_is_not_ok(judge, surface, status):
    rows = feature("A", 5, 50, 60, surface=surface), feature("B", 5, 48, 60, surface="int")
    assert list(judge(*rows, method="modb31g").features.status) == [status] * 2


@pytest.mark.parametrize(
    "row",
    [
        feature("A", 5, 79, 40, tolerance=15),
        feature("A", 5, 70, 40, surface=""),
        feature("A", 5, 50, 40, comment="leaking"),
        feature("A", 5, 60, 20, 1900),
    ],
)
def test_a_wrap_clears_nothing_that_could_leak_or_part(judge, row):
    assert (
        judge(
            "S,4,start composite wrap", row, "E,7,end composite wrap", axial_stress="200MPa"
        ).features.status[0]
        == "review"
    )


@pytest.mark.parametrize("kind", ["dent with metal loss", "gouge", "crack"])
def test_damage_past_the_depth_limit_is_immediate(judge, kind):
    assert (
        judge(feature("A", 5, 88, 30, kind=kind, dent=1 if "dent" in kind else "")).features.status[0]
        == "immediate"
    )


def test_thick_pipe_of_a_lower_grade_does_not_weaken_its_thin_neighbour(save):
    def burst(at):
        rows = ["0,weld,12.7,X52", f"{at},metal loss,,,40,400", "12,weld,9.5,X65", "24,weld,9.5,X65"]
        path = save(
            "\n".join(
                [
                    "distance [m],type,wall [mm],grade,depth [%],length [mm]",
                    *sorted(rows, key=lambda row: float(row.split(",")[0])),
                ]
            )
        )
        return pipeassess.run(path, od="610mm", maop="70bar", method="modb31g").features.burst_pressure_mpa[0]

    assert burst(11.9) == approx(burst(13))


def test_a_dent_rule_that_could_never_be_met_is_refused(judge, save):
    rules = save(
        '[[rules]]\nparagraph = "1"\nwhen = { kind = "dent", depth = "> 2%" }\nresponse = "immediate"\n',
        "r.toml",
    )
    with pytest.raises(ValueError, match=r"line 3.*Use dent_depth"):
        judge(DENT, rules=rules)


def test_a_dent_deeper_than_it_was_sized_is_not_ok(judge):
    dents = [feature("D", 5, "", 500, 500, "dent", dent=depth) for depth in (1.5, ">1.5")]
    statuses = [judge(row, rules="49cfr195", seam="seamless").features.status[0] for row in dents]
    assert statuses == ["ok", "review"]


def test_a_dent_that_is_said_to_leak_is_not_plain(judge):
    comments = "no leak", "leak suspected", "illegal tap"
    dents = [feature("D", 5, "", 500, 500, "dent", dent=1, comment=text) for text in comments]
    statuses = [judge(row, rules="49cfr195", seam="seamless").features.status[0] for row in dents]
    assert statuses == ["ok", "review", "review"]


@pytest.mark.parametrize(
    ("now", "reviewed"),
    [([], ["previous X"]), ([feature("X", 18, 35, 60)], ["X"]), ([feature("X", 18, 25, 1200)], [])],
)
def test_a_shallow_feature_that_failed_may_not_vanish_or_dwindle(compared, now, reviewed):
    # Modified B31G by hand: 0.72 * 517 * 19 / 610 * (1 - 0.323) / (1 - 0.323 / 15.7) = 8.0 MPa.
    old = feature("X", 18, 38, 1500)
    assert list(compared([old], now, maop="85bar").review.feature_id) == reviewed
    assert compared([old], now, maop="70bar").review.empty


@pytest.mark.parametrize(
    ("depth", "ignore", "verdict"), [(70, [], "needs_review"), (70, ["coverage"], "fit"), (15, [], "fit")]
)
def test_a_run_that_stops_short_of_a_serious_feature_is_not_fit(save, depth, ignore, verdict):
    welds = [f"W{n},{12 * n + math.sin(n * n):.3f},girth weld,9.5" for n in range(60)]

    def listing(name, *rows):
        return save(line_of(*QUIET, *rows, walls=()), name)

    previous = listing("old.csv", *welds, feature("X", 650, depth, 30))
    options = THIN_PIPE | DATES | {"previous": previous, "ignore": ignore}
    summary = pipeassess.run(listing("new.csv", *welds[:45]), **options).summary
    assert summary["verdict"] == verdict
    assert any("previous run: X" in text for text in summary["warnings"]) == (verdict != "fit")


@pytest.mark.parametrize(
    ("listed", "length", "dug", "status"), [(70, 400, 15, "review"), (55, 400, 35, "ok"), (55, 20, 15, "ok")]
)
def test_a_dig_far_shallower_than_a_failing_call_clears_nothing(judge, save, listed, length, dug, status):
    digs = save(f"feature_id,field_depth_pct\nA,{dug}\n", "digs.csv")
    assert judge(feature("A", 5, listed, length), digs=digs, method="modb31g").features.status[0] == status
