"""The vendor's pressures expose a wrong reading, and nothing that vendors usually do raises an alarm."""

import re

import numpy as np
import pandas as pd
import pytest

import pipeassess
from pipeassess._engine.inputs import read_inputs
from pipeassess.assess.evidence.vendor.hints import implied_pipe_data
from pipeassess.model.quantities.units import SI
from pipeassess.readers.side.settings_file import load_settings
from tests.assess.vendor_lines import HEADERS, SMYS, TRUE_PIPE, WALL, checked, part, vendor_line
from tests.support import REAL, needs_real_listings

each_figure = pytest.mark.parametrize("figure", HEADERS)
USUAL = {
    "original B31G": {"method": "b31g"},
    "DNV": {"method": "dnv"},
    "flow stress of 1.1 SMYS": {"method": "1.1smys"},
    "mean flow stress": {"method": "mean"},
    "effective area": {"method": "area"},
    "design factor": {"factor": 0.5},
    "design factor in part": {"factor": part(0.5, 0.72)},
    "tolerance added": {"added": 0.1},
    "odd tolerance added": {"added": 0.12},
    "capped": {"cap": True},
    "coarse rounding": {"digits": 1},
    "evaluation pressure": {"at": 8.9},
    "all at once": {"method": "b31g", "cap": True, "added": 0.1, "at": 6.1, "factor": 0.6, "digits": 2},
}


def scaled(listing, header, factor):
    return listing.assign(**{header: listing[header] * factor})


@each_figure
@pytest.mark.parametrize("practice", USUAL)
def test_usual_practices_raise_no_alarm(figure, practice):
    assert checked(vendor_line(figure, **USUAL[practice]))[0].outcome != "failed"


@each_figure
def test_a_right_reading_passes_in_silence(figure):
    check, warnings = checked(vendor_line(figure))
    assert check.outcome == "passed" and "120 features fit modb31g" in check.detail and not warnings


def test_without_figures_the_check_is_not_possible():
    assert checked(vendor_line())[0].outcome == "not_possible"


@pytest.mark.parametrize("maop", [7, 10.5])
def test_figures_that_are_capped_at_the_maop_raise_no_alarm(maop):
    safe, erf = vendor_line("safe"), vendor_line("erf", at=maop)
    safe[HEADERS["safe"]] = safe[HEADERS["safe"]].clip(upper=maop)
    for listing in (safe, erf.assign(ERF=erf.ERF.clip(lower=1))):
        check, warnings = checked(listing, maop=f"{maop}MPa")
        assert check.outcome != "failed" and not warnings


def test_a_wrong_pressure_unit_is_not_blamed_on_the_pipe():
    assert "about 10 times ours" in checked(scaled(vendor_line("burst"), HEADERS["burst"], 10))[0].detail


def test_an_erf_over_the_burst_pressure_passes():
    assert "MAOP over burst pressure" in checked(vendor_line("erf", factor=1))[0].detail


@each_figure
def test_overriding_what_the_listing_states_raises_no_alarm(figure):
    listing = vendor_line(figure).assign(**{"SMYS [MPa]": SMYS, "MAOP [MPa]": 7.0})
    assert checked(listing, grade="X65", maop="5MPa")[0].outcome == "passed"


def test_a_lower_grade_than_the_vendors_is_the_users_choice():
    check, warnings = checked(vendor_line("burst"), grade="X42")
    assert check.outcome == "passed" and "grade X52" in warnings[0]


@each_figure
@pytest.mark.parametrize(
    ("wrong", "remedy"),
    [
        ({"wall": "12.7mm"}, "--wall 9.5mm"),
        ({"wall": "11.4mm"}, "--wall 9.5mm"),
        ({"od": "16in"}, "--od 508mm"),
    ],
)
def test_a_wrong_pipe_is_named_with_the_option_that_settles_it(figure, wrong, remedy):
    check = checked(vendor_line(figure), **wrong)[0]
    assert check.outcome == "failed" and remedy in check.remedy


@pytest.mark.parametrize("grade", ["X56", "X65"])
def test_too_high_a_grade_fails(grade):
    assert checked(vendor_line("burst"), grade=grade)[0].remedy == "Give --grade X52."


def test_an_erf_that_contradicts_the_listings_own_maop_fails():
    listing = vendor_line("erf").assign(**{"MAOP [MPa]": 7.0})
    assert checked(listing, grade="X70")[0].remedy == "Give --grade X52."


@each_figure
def test_a_stretch_of_weaker_steel_is_found(figure):
    assert 'grade = "X42"' in checked(vendor_line(figure, smys=part(289.6, SMYS)))[0].remedy


def test_a_stretch_with_a_lower_design_factor_is_a_warning():
    check, warnings = checked(vendor_line("safe", factor=part(0.6, 0.72)))
    assert check.outcome == "passed" and "between 483.00 m and 711.00 m" in warnings[0]


@each_figure
@pytest.mark.parametrize(
    ("header", "factor", "remedy"),
    [
        ("length [mm]", 1 / 25.4, "length=HEADER [in]"),
        ("length [mm]", part(1 / 25.4, 1, end=80), "length=HEADER [in]"),
        ("length [mm]", 10, "length=HEADER"),
        ("depth [%]", WALL / 100, "depth=HEADER [mm]"),
    ],
)
def test_a_wrong_unit_is_named(figure, header, factor, remedy):
    check = checked(scaled(vendor_line(figure), header, factor))[0]
    assert check.outcome == "failed" and remedy in check.remedy


def test_fractions_read_as_per_cent_are_named():
    listing = scaled(vendor_line("erf"), "depth [%]", 0.01)
    assert checked(listing, depth_unit="percent")[0].remedy == "Give --depth-unit fraction."


@each_figure
def test_a_stretch_of_another_wall_is_found_and_a_section_settles_it(figure):
    listing = vendor_line(figure, wall=part(7.1, WALL, end=44))
    check = checked(listing)[0]
    assert "4 features between 483.00 m and 519.00 m" in check.detail and 'wall = "7.1mm"' in check.remedy
    section = {"start": "480m", "end": "525m", "wall": "7.1mm"}
    assert checked(listing, sections=[section])[0].outcome == "passed"


def test_one_joint_of_a_wall_from_elsewhere_is_found():
    listed = part(7.1, WALL)
    listing = vendor_line("burst", wall=part(7.1, listed, 90, 91))
    check = checked(listing.assign(**{"wall [mm]": listed, "joint number": np.arange(120)}))[0]
    assert "1 feature at 1,083.00 m" in check.detail and "a wall of 7.1 mm" in check.detail


def test_a_wrong_wall_is_found_behind_an_effective_area():
    assert checked(vendor_line("burst", method="area", wall=part(7.1, WALL)))[0].outcome == "failed"


def test_members_that_show_their_clusters_pressure_raise_no_alarm():
    listing = vendor_line("burst")
    listing.loc[50:55, "distance [m]"] = 603 + 0.05 * np.arange(6)
    listing.loc[50:55, HEADERS["burst"]] = 11.2
    assert checked(listing)[0].outcome == "passed"


def test_figures_that_follow_nothing_fail_and_can_be_ignored():
    listing = vendor_line("burst")
    listing[HEADERS["burst"]] = np.random.default_rng(0).uniform(1, 60, 120)
    assert "--ignore vendor_pressures" in checked(listing)[0].remedy


def implied(listing, *missing):
    settings = load_settings(None, {key: value for key, value in TRUE_PIPE.items() if key not in missing})[0]
    return " ".join(implied_pipe_data(read_inputs(listing, settings, None).listing, settings, SI))


@each_figure
def test_missing_pipe_data_is_suggested(figure):
    assert "--od 508mm (" in implied(vendor_line(figure), "od")
    assert "--grade X52 (" in implied(vendor_line(figure), "grade")
    assert implied(vendor_line(figure)) == ""


def test_everything_is_suggested_from_a_safe_pressure_and_an_erf():
    text = implied(vendor_line("safe", "erf"), "od", "grade", "maop")
    assert re.search("--od 508mm --grade X52 .*--maop 7MPa", text)


def test_nothing_is_suggested_where_the_figures_do_not_tell():
    assert implied(vendor_line("erf"), "od", "maop") == implied(vendor_line(), "od") == ""


def test_a_failed_check_keeps_a_sound_looking_line_from_being_fit():
    listing, options = vendor_line("burst", count=30), TRUE_PIPE | {"method": "modb31g", "maop": "2MPa"}
    assert pipeassess.run(listing, **options).summary["verdict"] == "fit"
    options["wall"] = "12.7mm"
    assert pipeassess.run(listing, **options).summary["verdict"] == "needs_review"
    assert pipeassess.run(listing, **options, ignore="vendor_pressures").summary["verdict"] == "fit"


def test_the_error_for_missing_pipe_data_suggests_but_does_not_adopt():
    with pytest.raises(pipeassess.InputError, match=r"(?s)Pipe data is missing.*fit --od 508mm"):
        pipeassess.run(vendor_line("burst"), wall="9.5mm", grade="X52", maop="7MPa")


@needs_real_listings
@pytest.mark.parametrize("year", ["2015", "2022"])
@pytest.mark.parametrize("without", ["^$", "B31G", "Pburst", "Pburst|Psafe"])
def test_the_real_listings_pass_on_each_kind_of_figure(year, without):
    listing = pd.read_csv(REAL / f"three_runs_24in_{year}.csv", dtype=str)
    listing = listing.drop(columns=listing.filter(regex=without).columns)
    check, warnings = checked(listing, od="24in", wall=None, grade=None, maop=None)
    assert check.outcome == "passed" and not warnings


@each_figure
def test_one_feature_that_only_the_vendor_fails_is_a_review_item(figure):
    def status(erf):
        listing = vendor_line(figure)
        row = listing["depth [%]"].idxmin()
        listing.loc[row, HEADERS[figure]] = {"erf": erf, "safe": 7 / erf, "burst": 7 / erf / 0.72}[figure]
        features = pipeassess.run(listing, method="modb31g", **TRUE_PIPE).features
        assert features["flags"].str.contains("vendor_fails").sum() == (features.status[row] == "review")
        return features.status[row]

    assert (status(1.4), status(0.95)) == ("review", "ok")


@pytest.mark.parametrize("practice", USUAL)
def test_a_more_cautious_vendor_makes_no_review_items(practice):
    listing = vendor_line("erf", **{"at": 10.5} | USUAL[practice])
    features = pipeassess.run(listing, method="dnv-b", **TRUE_PIPE | {"maop": "10.5MPa"}).features
    assert not features["flags"].str.contains("vendor_fails").any()


@pytest.mark.parametrize(("profiled_share", "status"), [(0, "review"), (0.2, "review"), (1, "ok")])
def test_a_failing_erf_beside_sound_burst_pressures_needs_a_whole_profile(save, profiled_share, status):
    listing = vendor_line("burst", "erf").assign(ID=[f"F{number}" for number in range(120)])
    row = listing[listing["length [mm]"] > 80]["depth [%]"].idxmin()
    listing.loc[row, "ERF"] = 1.4
    depth, length = listing.loc[row, ["depth [%]", "length [mm]"]]
    points = "".join(f"F{row},{at},{depth}\n" for at in (0, profiled_share * length))
    options = {"profiles": save("feature_id,position_mm,depth_pct\n" + points)} if profiled_share else {}
    assert pipeassess.run(listing, method="rstreng", **TRUE_PIPE | options).features.status[row] == status


def disputed(listing, **options):
    features = pipeassess.run(listing, method="modb31g", **TRUE_PIPE | options).features
    return list(features.index[features["flags"].str.contains("vendor_fails")])


@pytest.mark.parametrize("others", ["", "1", "<1"])
@pytest.mark.parametrize("failing", ["1.4", "1.4*", ">1"])
def test_a_failing_erf_that_stands_alone_is_a_review_item(failing, others):
    listing = vendor_line("erf").assign(ERF=others)
    row = listing["depth [%]"].idxmin()
    listing.loc[row, "ERF"] = failing
    assert disputed(listing) == [row]


def test_a_vendors_figure_that_cannot_be_read_is_reported():
    listing = vendor_line("erf").astype({"ERF": str})
    listing.loc[5, "ERF"] = "see note"
    quality = pipeassess.run(listing, **TRUE_PIPE)["data_quality"]
    assert list(quality.detail) == ["column 'ERF': see note"]


@pytest.mark.parametrize("method", ["modb31g", "b31g", "dnv"])
def test_a_few_failing_erfs_that_the_sizes_explain_are_not_disputed(method):
    listing = vendor_line("erf", method=method, added=0.1, at=10)
    listing["ERF"] = listing.ERF.where(listing.ERF.nlargest(8).min() <= listing.ERF)
    assert listing.ERF.min() > 1 and disputed(listing, maop="10MPa") == []


@pytest.mark.parametrize(
    ("vendor", "options"),
    [
        ({"wall": 8.0}, {"ignore": "vendor_pressures"}),
        ({"wall": part(7.1, WALL, 100, 120)}, {"ignore": "vendor_pressures"}),
        ({"smys": 448.16}, {}),
    ],
    ids=["all ignored", "stretch ignored", "derated"],
)
def test_a_settled_doubt_about_the_pipe_does_not_clear_a_disputed_feature(vendor, options):
    listing = vendor_line("burst", **vendor)
    assert disputed(listing, **options) == []
    row = listing["depth [%]"][:100].idxmin()
    listing.loc[row, HEADERS["burst"]] = 7.0
    assert disputed(listing, **options) == [row]
