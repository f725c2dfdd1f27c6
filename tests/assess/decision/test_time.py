"""Dates, digs and the next inspection. Expected values are worked in each test."""

import datetime as dt

import pytest
from pytest import approx

from pipeassess import InputError
from tests import plain
from tests.support import THIN_OPTIONS, feature, flags, line_of, rows_of

OLD_RUN = {"inspection_date": "2018-03-01", "growth_rate": "0.4mm/yr"}
DATED = {"inspection_date": "2026-06-01", "method": "modb31g", "growth_rate": "0.2mm/yr"}


def test_a_verdict_names_its_date_and_the_terminal_warns_of_passed_ones(cli, save):
    command = [
        "run",
        save(line_of(feature("A", 5, 40, 200))),
        *THIN_OPTIONS,
        "--format",
        "csv",
        "--fail-on",
        "repair",
    ]
    command += ["--inspection-date", "2018-03-01", "--growth-rate", "0.4mm/yr"]
    then = cli(*command)
    assert then.code == 0 and "FIT FOR MAOP as of 2018-03-01" in then.text and "Already passed" in then.text
    due = rows_of("listing-assessment/dig_list.csv")[0]["due_date"]
    now = cli(*command, "--as-of", "2026-12-01", "--json")
    row = rows_of("listing-assessment/features.csv")[0]
    assert (now.code, now.json["as_of"], now.json["next_deadline"]) == (1, "2026-12-01", due)
    assert (
        float(row["depth_pct"]) == approx(40 + 100 * 0.4 * 8.753 / 9.5, abs=0.01)
        and row["reported_depth_pct"] == "40"
    )


@pytest.mark.parametrize(
    "growth", [{"growth_rate": "0.1mm/yr", "growth_std": "0.05mm/yr"}, {"installed": "1990", "soil": "clay"}]
)
def test_judging_later_agrees_with_the_forecast_and_moves_no_date(judge, growth):
    rows, options = (
        (feature("A", 5, 25, 150), feature("B", 5.2, 20, 100)),
        {"inspection_date": "2016-01-01"} | growth,
    )
    first, later = judge(*rows, **options), judge(*rows, as_of="2020-01-01", **options)
    assert list(later.features.due_date) == list(first.features.due_date)
    assert list(later.features.years_to_limit) == approx(list(first.features.years_to_limit - 4))
    assert list(later["forecast"].safe_pressure_mpa[:7]) == approx(
        list(first["forecast"].safe_pressure_mpa[4:])
    )


def test_a_later_date_cannot_be_vouched_for_without_growth(judge):
    summary = judge(feature("A", 5, 20, 30), inspection_date="2018-03-01", as_of="today").summary
    assert (summary["verdict"], summary["as_of"]) == ("needs_review", "2018-03-01")
    assert (
        judge(feature("A", 5, 20, 30), growth_rate="0.1mm/yr", as_of="today").summary["verdict"]
        == "needs_review"
    )
    with pytest.raises(InputError, match="before the run"):
        judge(as_of="2017-01-01", **OLD_RUN)


def test_growth_in_length_shortens_life_alone_and_with_a_new_neighbour(judge):
    options = {"method": "modb31g", "growth_rate": "0mm/yr", "length_growth_rate": "20mm/yr"}
    life = judge(feature("A", 5, 55, 150), **options).features.years_to_limit[0]
    assert 0.72 * plain.modified_b31g(150 + 20 * life, 0.85 * 0.55, wall=9.5, smys=448.16) == approx(
        7, abs=0.005
    )
    pair = feature("A", 5, 60, 150), feature("B", 5.25, 60, 150)
    # The gap of 100 mm closes to six walls in (100 - 57)/20 years, and the joined box then fails.
    assert 2 <= judge(*pair, interaction="6t", **options).features.years_to_limit[0] <= 2.15


def test_a_review_item_stays_one_when_it_is_scheduled(judge):
    rows = feature("CRACK", 5, 40, 100, comment="corrosion with crack"), feature("MORE", 17, ">40", 100)
    result = judge(*rows, inspection_date="2026-06-01", growth_rate="0.15mm/yr")
    assert list(result.features.status) == list(result.review.status) == ["scheduled"] * 2
    assert result.features.due_date.isna().all() and result.dig_list.due_date.isna().all()
    assert all("for review" in reason for reason in result.dig_list.reason)
    assert result.summary["verdict"] == "needs_review"


def test_a_deep_feature_that_vanished_is_a_review_item_until_it_is_closed(judge, save):
    kept = [feature(f"K{n}", 3 + 12 * n, 20, 30) for n in range(4)]
    options = {
        "previous": save(line_of(*kept, feature("GONE", 18, 75, 40)), "old.csv"),
        "previous_date": "2021-06-01",
    }
    options |= {"inspection_date": "2026-06-01", "fail_on": "review"}
    result = judge(*kept, **options)
    item = result.review.iloc[0]
    assert result.gate_failed and (item.feature_id, item.depth_pct, item.joint) == ("previous GONE", 75, "W2")
    assert result.joints.status[1] == "review" and "not_seen_again" in flags(item)
    closed = save("feature_id,decision,reason,by,date\nprevious GONE,accept,cut out,QA,2026-07-01\n", "d.csv")
    assert judge(*kept, decisions=closed, **options).summary["verdict"] == "fit"


def test_a_dig_locates_its_worst_feature_and_shows_its_deepest(judge):
    rows = feature("FIRST", 10, 58, 600), feature("WORST", 13, 60, 600), feature("DEEP", 20, 68, 20)
    dig = judge(*rows, method="modb31g").dig_list.iloc[0]
    assert (dig.joint, dig.worst_feature_id, dig.worst_joint, dig.worst_weld_offset_m) == (
        "W1",
        "WORST",
        "W2",
        1,
    )
    assert (dig.deepest_feature_id, dig.deepest_pct) == ("DEEP", 68)


def test_scheduled_digs_rank_by_due_date(judge):
    digs = judge(feature("WEAK", 14, 34, 900), feature("SOON", 26, 69, 20), **DATED).dig_list
    assert list(digs.worst_feature_id) == ["SOON", "WEAK"] and digs.safe_pressure_mpa.is_monotonic_decreasing
    assert abs(digs.due_date[0] - dt.date(2026, 6, 1) - dt.timedelta(0.11 * 9.5 / 0.2 * 365.25)).days <= 2


def test_a_worse_line_never_gets_a_later_inspection(judge):
    again = [
        judge(feature("A", 5, depth, 30), **DATED).summary["growth"]["reinspection"] for depth in (40, 55, 62)
    ]
    assert again[0]["years"] > again[1]["years"] >= again[2]["years"] and "already" in again[2]["set_by"]


def test_each_interval_has_the_digs_that_it_needs(judge):
    # Lives are (80 - depth) x 0.475 years: 4.75, 9.5 and 19. An interval needs those below twice itself.
    rows = [feature(depth, 5 + 12 * n, depth, 20) for n, depth in enumerate((70, 60, 40))]
    intervals = judge(*rows, **DATED).summary["growth"]["reinspection"]["intervals"]
    assert [one["digs"] for one in intervals] == [0, 0, 1, 1, 2, 2, 2, 2, 2, 3]


def test_a_forecast_takes_one_rate(cli):
    options = [
        "--wall",
        "9.5mm",
        "--age",
        "30",
        "--corrosivity",
        "low",
        "--inhibitor",
        "high",
        "--growth-rate",
        "0.3mm/yr",
    ]
    assert "Give one rate" in cli("forecast", *THIN_OPTIONS, *options).err


def test_the_pressure_meanwhile_is_never_a_methods_zero(cli, save, judge):
    ran = cli("run", save(line_of(feature("A", 5, 88, 20))), *THIN_OPTIONS, "--format", "csv")
    assert "Hold at 5.60 MPa" in ran.text and "80 % of the MAOP" in ran.text and "0.00" not in ran.text
    summary = judge(feature("A", 5, 78, 900), method="modb31g").summary
    burst = plain.modified_b31g(900, 0.85 * 0.78, wall=9.5, smys=448.16)
    assert summary["restricted_pressure_mpa"] == approx(0.72 * burst, rel=1e-4)
    assert judge(feature("A", 5, 88, 20), operating_pressure="50bar").summary[
        "restricted_pressure_mpa"
    ] == approx(4)
    assert judge(feature("A", 5, 20, 20)).summary["restricted_pressure_mpa"] is None


def test_only_assumptions_that_turn_the_verdict_are_on_the_first_screen(judge):
    assert judge(feature("A", 5, 12, 20)).summary["decisive_assumptions"] == []
    close = judge(feature("A", 5, 40, 200)).summary
    assert close["verdict"] == "fit" and any(
        "--safety-class high" in text for text in close["decisive_assumptions"]
    )
    assert judge(feature("A", 5, 40, 200), safety_class="high").summary["verdict"] == "not_fit"


@pytest.mark.parametrize(
    ("row", "options"),
    [
        (feature("A", 5, 25, 20, 1900), {"axial_stress": "200MPa"}),
        (
            feature("A", 5, 30, 50),
            {"od": "323.9mm", "water_depth": "250m", "walls": [12.7] * 3},
        ),
    ],
)
def test_the_next_inspection_comes_before_a_screen_fails(judge, row, options):
    options |= {"growth_rate": "0.25mm/yr", "inspection_date": "2020-01-01", "target_pof": 0.5}
    again = judge(row, **options).summary["growth"]["reinspection"]
    then, after = (
        judge(row, as_of=f"{2020 + int(again['years']) + late}-01-01", **options).review for late in (0, 1)
    )
    assert "screen" in again["set_by"] and (len(then), len(after)) == (0, 1)


def test_growth_in_length_alone_does_not_vouch_for_a_later_date(judge):
    options = {"inspection_date": "2020-01-01", "as_of": "2020-06-01", "length_growth_rate": "0.1mm/yr"}
    assert judge(feature("A", 5, 20, 20), **options).summary["verdict"] == "needs_review"


def test_the_next_inspection_does_not_recede_as_the_verdict_moves_on(judge):
    rows = feature("A", 5, 30, 200), feature("B", 30, 22, 200)
    options = DATED | {"target_pof": 0.5}
    first = judge(*rows, **options)
    life = first.features["years_to_limit"].min()
    assert 10 < life < 18  # beyond the horizon of the run, and inside that of 2035
    for year in (2027, 2031, 2035):
        later = judge(*rows, as_of=f"{year}-06-01", **options).summary
        assert later["growth"]["reinspection"]["years"] == approx(life / 2, abs=0.01)
    assert "reinspection" in [doubt["name"] for doubt in later["doubts"]]


def test_a_dig_shows_its_lowest_burst_pressure_and_the_joint_of_its_feature(judge, cli):
    result = judge(feature("long", 11, 50, 400), feature("deep", 13, 78, 20))
    dig, burst = result.dig_list.iloc[0], result.features.set_index("feature_id").burst_pressure_mpa
    assert dig.worst_feature_id == "deep" and dig.joint != dig.worst_joint
    assert dig.lowest_burst_mpa == burst["long"] < dig.burst_pressure_mpa
    shown = cli("run", "listing.csv", *THIN_OPTIONS, "--format", "csv").text
    assert f"repair {dig.worst_joint} 11.00 deep 06:00 78.0 {burst['long']:.2f}" in shown


def test_features_that_fail_together_after_the_horizon_are_not_scheduled(judge):
    def safe_mpa(years):
        length = 350 + 10 * years
        return 0.72 * plain.modified_b31g(length, 0.85 * 0.44 * (200 + 20 * years) / length, wall=9.5)

    assert safe_mpa(11) > 8.2 > safe_mpa(12)
    rows = feature("A", 5, 44, 100), feature("B", 5.25, 44, 100)
    options = {"method": "modb31g", "growth_rate": "0mm/yr", "length_growth_rate": "10mm/yr", "maop": "82bar"}
    found = judge(*rows, **options).features
    assert list(found.status) == ["ok", "ok"] and 10 < found.years_to_limit[0] < 12
