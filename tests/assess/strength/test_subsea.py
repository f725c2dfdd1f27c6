"""Collapse and propagation of a subsea line. The listings are synthetic."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pipeassess._engine.inputs import read_inputs
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.placing import place_features
from pipeassess.assess.strength.geometry import find_geometry
from pipeassess.assess.subsea import dnv_st_f101 as dnv
from pipeassess.assess.subsea.check import check_subsea
from pipeassess.assess.subsea.netto_collapse import share_of_intact
from pipeassess.model.errors import InputError
from pipeassess.model.flags import has_flag
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import SI
from pipeassess.readers.side.settings_file import load_settings
from tests.support import PIPE, REFERENCE, assess, flags, rows_of

LINE = """distance [m],type,depth [%],length [mm],width [mm],clock
0,girth weld,,,,
2,corrosion,40,400,80,06:00
12,girth weld,,,,
14,corrosion,10,40,30,06:00
24,girth weld,,,,
26,dent,5,300,300,12:00
36,valve,,,,
"""


def numbers(name):
    return [{key: float(value) for key, value in row.items()} for row in rows_of(REFERENCE / name)]


def plain_collapse(od, wall, strength, ovality):
    """The standard's cubic, by a general root finder."""
    elastic, plastic = 2 * 207_000 * (wall / od) ** 3 / 0.91, 2 * strength * wall / od
    linear = plastic**2 + elastic * plastic * ovality * od / wall
    return sorted(np.roots([1, -elastic, -linear, elastic * plastic**2]).real)[1]


@pytest.fixture
def check(save):
    def run(**options):
        settings = load_settings(None, {k: v for k, v in (PIPE | options).items() if v is not None})[0]
        listing, notes = read_inputs(save(LINE), settings, None).listing, Notes()
        features = place_features(listing, settings, set(), SI, Notes())
        return check_subsea(features, find_geometry(features, None, settings), settings, notes), notes

    return run


def test_the_published_example_of_pdover2t(check):
    published = {
        row["quantity"]: float(row["pdover2t_in_unit"])
        for row in rows_of(REFERENCE / "collapse_dnv_example.csv")
    }
    pipe = {"od": "660mm", "smys": "462.5MPa", "ovality": "0.5%", "fabrication": "uoe", "water_depth": "410m"}
    thin, thick = check(**pipe, wall="19.7mm")[0], check(**pipe, wall="20.7mm")[0]
    assert thin.external_pressure_mpa[0] == approx(published["external pressure"], abs=5e-5)
    assert thin.collapse_mpa[0] == approx(published["collapse"], abs=5e-5)
    assert thin.collapse_usage[0] == approx(published["collapse usage"], abs=5e-4)
    assert thick.propagation_usage[0] == approx(published["propagation usage"], abs=5e-4)


@pytest.mark.parametrize("row", numbers("collapse_corroded.csv"))
def test_computed_values_for_corroded_pipe(row):
    ratio, thinness = row["depth_pct"] / 100, row["wall_mm"] / row["od_mm"]
    defect = Defects(row["od_mm"], row["wall_mm"], 448, 531, ratio=ratio, length_mm=row["length_mm"])
    assert share_of_intact(defect.but(width_mm=row["width_mm"])) == approx(row["netto_ratio"], rel=1e-5)
    assert dnv.collapse(thinness * (1 - ratio), 448, 0.005) == approx(row["thinned_ring_mpa"], rel=1e-5)


@given(st.floats(5, 400), st.floats(200, 700), st.floats(0.005, 0.3))
def test_the_closed_form_solves_the_cubic(slenderness, strength, ovality):
    assert dnv.collapse(1 / slenderness, strength, ovality) == approx(
        plain_collapse(slenderness, 1, strength, ovality), rel=1e-7
    )


def test_a_line_on_land_is_not_checked(check):
    assert check() == (None, Notes())


def test_features_are_thinned_rings_and_dents_add_to_the_ovality(check):
    found, notes = check(water_depth="200m")
    strength = 0.85 * 0.96 * 448
    expected = [
        plain_collapse(610, 12.7 * left, strength, 0.015 + dent)
        for left, dent in ((0.6, 0), (0.9, 0), (1, 0.05))
    ]
    assert found.feature_collapse_mpa == approx(expected)
    assert list(has_flag(found.flags, "collapse_screen")) == [True, True, True]
    assert not found.collapses.any() and found.propagates.all()
    assert expected[0] < found.netto_collapse_mpa[0] < found.collapse_mpa[0]
    assert np.isnan(found.netto_collapse_mpa[2])
    assert "ovality 1.5 %; UOE pipe; an empty line" in notes.assumptions[0]
    assert not check(water_depth="50m")[0].flags.any()


@pytest.mark.parametrize("unit", ["mpa", "psi", "bar"])
def test_the_advised_pressure_is_the_least_that_passes(check, unit):
    found, notes = check(external_pressure="100bar", maop="12MPa", pressure_unit=unit)
    least = 10 - plain_collapse(610, 12.7 * 0.6, 0.85 * 0.96 * 448, 0.015) / (1.15 * 1.14)
    assert found.collapses.all() and found.minimum_internal_pressure_mpa == approx(least)
    advised = notes.warnings[0].split("at least ")[1].split(" inside")[0].replace(",", "")
    for inside, fails in ((advised, False), (f"{least - 0.01:.2f}MPa", True)):
        again = check(external_pressure="100bar", maop="12MPa", min_internal_pressure=inside)[0]
        assert again.flags.any() == fails and not again.collapses.any()


def test_depth_by_section_leaves_the_shore_unchecked(check):
    sections = [
        {"start": "13m", "end": "24m", "water_depth": "100m"},
        {"start": "24m", "end": "40m", "water_depth": "400m"},
    ]
    found, notes = check(sections=sections)
    assert list(found.collapses) == [False, False, True] and np.isnan(found.collapse_mpa[0])
    assert found.collapse_usage[2] == approx(4 * found.collapse_usage[1])
    assert np.isnan(found.feature_collapse_mpa[0]) and "1 joint had no collapse check" in notes.assumptions[1]
    assert "No joint is checked" in " ".join(check(sections=sections, water_depth="10m")[1].warnings)


@pytest.mark.parametrize(
    "worse",
    [
        {"ovality": "3%"},
        {"fabrication": "uoe"},
        {"temperature": "120C"},
        {"safety_class": "high"},
        {"wall": "12mm"},
        {"external_pressure": "2MPa"},
    ],
)
def test_a_worse_line_is_used_more(check, worse):
    base = {"water_depth": "150m", "fabrication": "erw"}
    assert check(**base | worse)[0].collapse_usage[0] > check(**base)[0].collapse_usage[0]


@pytest.mark.parametrize(
    ("wrong", "message"), [({"smys": None}, "--smys"), ({"min_internal_pressure": "11MPa"}, "above the MAOP")]
)
def test_bad_input_names_its_cause(check, wrong, message):
    with pytest.raises(InputError, match=message):
        check(water_depth="100m", **wrong)


@pytest.mark.parametrize(
    ("options", "verdict", "first"),
    [
        ({"external_pressure": "100bar"}, "not_fit", "review"),
        ({"water_depth": "150m"}, "needs_review", "review"),
        ({"water_depth": "150m", "min_internal_pressure": "9.1bar"}, "fit", "ok"),
    ],
)
def test_collapse_reaches_the_verdict(save, options, verdict, first):
    result = assess(
        save(LINE.replace("26,dent,5,300,300,12:00\n", "")), maop="70bar", dnv_edition=2019, **options
    )
    assert (result.summary["verdict"], result.features.status[0]) == (verdict, first)
    assert result.summary["minimum_internal_pressure_mpa"] > 0
    # The joints' propagation pressure is 0.80 MPa, which only the line kept at pressure stays within.
    assert ("propagation" in flags(result.joints.iloc[0])) == (verdict != "fit")
    assert (result.features.safe_pressure_mpa < result.features.burst_pressure_mpa).all()


def test_probabilities_take_no_credit_for_external_pressure(save):
    options = {"dnv_edition": 2019, "reliability_model": "lognormal"}
    dry, wet = (
        assess(save(LINE), **options, external_pressure=outside).features for outside in ("0bar", "50bar")
    )
    assert wet.pof_burst[0] == approx(dry.pof_burst[0])
    assert wet.burst_pressure_mpa[0] == approx(dry.burst_pressure_mpa[0] + 5)
