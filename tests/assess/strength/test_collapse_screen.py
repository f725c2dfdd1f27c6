"""The collapse screen through the whole product. The listings are synthetic."""

import pytest
from pytest import approx

from tests.assess.strength.test_subsea import plain_collapse
from tests.support import feature, flags, line_of

SEA = {"od": "323.9mm", "walls": [12.7] * 6, "water_depth": "250m", "inspection_date": "2024-01-01"}


def ring_mpa(loss):
    return plain_collapse(323.9, 12.7 * (1 - loss), 0.85 * 0.96 * 448.16, 0.015)


def test_loss_on_both_surfaces_thins_the_ring_by_its_sum(judge):
    result = judge(feature("A", 5, 30, 30), feature("B", 5, 30, 30, surface="int"), **SEA)
    assert list(result.features.collapse_mpa) == approx([ring_mpa(0.6)] * 2, rel=1e-4)
    assert "collapse_screen" in flags(result.features.iloc[0])


def test_an_added_tolerance_thins_the_ring(judge, cli):
    options = {"method": "modb31g", "add_tolerance": True, "depth_tolerance": "10%"}
    result = judge(feature("A", 5, 45, 30), **SEA | options)
    assert result.features.collapse_mpa[0] == approx(ring_mpa(0.55), rel=1e-4)
    command = "calc --od 323.9mm --wall 12.7mm --grade X65 --maop 7MPa --depth 45% --length 30mm --json"
    alone = cli(*command.split(), "--water-depth", "250m", "--method", "modb31g", "--add-tolerance")
    assert alone.json["collapse_mpa"] == approx(ring_mpa(0.55), rel=1e-4)


def test_a_feature_lies_as_deep_as_its_joint(judge):
    sections = [{"start": "0m", "end": "3m", "water_depth": "250m"}]
    result = judge(feature("A", 8, 55, 30), **SEA | {"water_depth": None, "sections": sections})
    assert result.features.status[0] == "review"


@pytest.mark.parametrize(
    ("repair", "depth", "status"),
    [("composite wrap", 60, "review"), ("composite wrap", 20, "repaired"), ("type B sleeve", 60, "repaired")],
)
def test_a_wrap_does_not_stop_a_collapse(judge, repair, depth, status):
    ends = f"R1,4,{repair} start", f"R2,6,{repair} end"
    assert judge(feature("A", 5, depth, 300), *ends, **SEA).features.status[0] == status


@pytest.mark.parametrize(
    ("later", "verdict"),
    [
        ({}, "fit"),
        ({"water_depth": "240m"}, "fit"),
        ({"water_depth": "400m"}, "needs_review"),
        ({"growth_rate": "0.1mm/yr", "as_of": "2028-01-01"}, "needs_review"),
    ],
)
def test_an_accepted_screen_reopens_under_more_load_or_less_wall(judge, save, later, verdict):
    pit = feature("A", 5, 52, 30)
    review = judge(pit, **SEA).review.assign(decision="accept", by="engineer", date="2024-02-01")
    assert review.collapse_usage[0] == approx(1.027 * 9.80665 * 0.25 * 1.15 * 1.14 / ring_mpa(0.52), rel=1e-3)
    result = judge(pit, decisions=save(review.to_csv(index=False), "record.csv"), **SEA | later)
    assert result.summary["verdict"] == verdict
    assert result.summary["decisions"] == {"applied" if verdict == "fit" else "lapsed": 1}


def test_a_baseline_does_not_excuse_deeper_water(cli, save):
    def run(depth, *options):
        pipe = [
            "--od",
            "323.9mm",
            "--grade",
            "X65",
            "--maop",
            "7MPa",
            "--format",
            "csv",
            "--fail-on",
            "review",
        ]
        listing = save(line_of(feature("A", 5, 52, 30), walls=[12.7] * 6))
        return cli("run", listing, *pipe, "--format", "csv", "--water-depth", depth, *options).code

    assert run("250m", "--out", "known") == 1
    assert [run(depth, "--baseline", "known") for depth in ("250m", "300m")] == [0, 1]


def test_a_deeper_or_faster_pit_never_puts_off_the_next_inspection(judge):
    def years(depth, rate):
        result = judge(feature("A", 5, depth, 100), growth_rate=f"{rate}mm/yr", **SEA)
        return result.summary["growth"]["reinspection"]["years"]

    slow, fast, deeper = years(44, 0.1), years(44, 0.5), years(50, 0.1)
    load = 1.027 * 9.80665 * 0.25 * 1.15 * 1.14
    assert ring_mpa(0.44 + 0.1 * slow / 12.7) > load > ring_mpa(0.44 + 0.1 * (slow + 1 / 12) / 12.7)
    assert slow > fast > deeper == 0


def test_sections_that_miss_joints_are_not_passed_over(judge):
    def run(*stretches):
        sections = [{"start": start, "end": end, "water_depth": "100m"} for start, end in stretches]
        return judge(feature("A", 5, 20, 30), **SEA | {"water_depth": None, "sections": sections}).summary

    assert run(("5km", "9km"))["verdict"] == "needs_review"
    gap = run(("0m", "11m"), ("37m", "70m"))
    assert gap["verdict"] == "fit" and "No collapse check for 2 joints" in " ".join(gap["warnings"])


def test_subsea_settings_that_do_nothing_or_contradict_are_named(judge):
    pit = feature("A", 5, 20, 30)
    assert "ovality: collapse is checked only" in " ".join(judge(pit, ovality="2%").summary["warnings"])
    with pytest.raises(ValueError, match="above operating_pressure"):
        judge(pit, min_internal_pressure="6MPa", operating_pressure="5MPa", **SEA)


def test_a_least_pressure_above_the_one_to_hold_is_pointed_out(cli, save):
    listing = save(line_of(feature("A", 5, 65, 600), walls=[12.7] * 6))
    pipe = ["--od", "323.9mm", "--grade", "X65", "--maop", "10MPa", "--format", "csv"]
    assert "no pressure passes both" in cli("run", listing, *pipe, "--water-depth", "950m").text
    assert "no pressure passes both" not in cli("run", listing, *pipe, "--water-depth", "500m").text


@pytest.mark.parametrize(("usage", "verdict"), [("", "needs_review"), (0.9, "needs_review"), (2, "fit")])
def test_an_accept_closes_the_screen_only_up_to_its_usage(judge, save, usage, verdict):
    record = f"feature_id,decision,reason,by,date,collapse_usage\nA,accept,FEA,engineer,2024-02-01,{usage}\n"
    options = SEA | {"decisions": save(record, "record.csv"), "growth_rate": "0.3mm/yr", "target_pof": 0.5}
    summary = judge(feature("A", 5, 52, 30), **options).summary
    years, load = summary["growth"]["reinspection"]["years"], 1.027 * 9.80665 * 0.25 * 1.15 * 1.14
    assert summary["verdict"] == verdict
    if verdict == "fit":
        before, after = (load / ring_mpa(0.52 + 0.3 * (years + late) / 12.7) for late in (0, 1 / 12))
        assert before < 2 * 1.05 < after


@pytest.mark.parametrize(
    "rows",
    [
        [feature("D", 5, "", 300, 300, "dent", dent=5)],
        [feature("A", 5, 30, 30), feature("B", 5, 30, 30, surface="int")],
        [feature("B", 5, 30, 30, surface="int")],
    ],
)
def test_a_wrap_changes_no_usage_but_by_stopping_external_growth(judge, rows):
    grows = len(rows) == 1
    options = SEA | {"growth_rate": f"{0.3 * grows}mm/yr", "as_of": "2030-01-01"}
    bare = judge(*rows, **options).features.collapse_usage
    wrapped = judge(*rows, "R1,4,composite wrap start", "R2,6,composite wrap end", **options).features
    assert wrapped["flags"].str.contains("under_repair").all() and (bare > 0).all()
    assert list(wrapped.collapse_usage) == approx(list(bare))


def test_a_usage_in_per_cent_is_refused(judge, save):
    record = "feature_id,decision,reason,by,date,collapse_usage\nA,accept,FEA,engineer,2024-02-01,187%\n"
    with pytest.raises(ValueError, match="line 2: collapse_usage is '187%'"):
        judge(feature("A", 5, 52, 30), decisions=save(record, "record.csv"), **SEA)
