"""Remaining life, the forecast, and lines with no pig run."""

import datetime as dt
import math

import numpy as np
import pytest
from pytest import approx

from tests import plain
from tests.plain import Box
from tests.support import HEADER, PIPE_OPTIONS, assess, flags, pits, rows_of


def colony(seed):
    rng = np.random.default_rng(seed)
    return [
        Box(rng.uniform(0, 2500), rng.uniform(10, 120), rng.uniform(0, 360), rng.uniform(8, 35))
        for _ in range(14)
    ]


def first_failing_years(boxes, grown):
    years = [None] * len(boxes)
    for year in range(101):
        safe = plain.with_interaction([grown(box, year) for box in boxes])
        years = [
            year if known is None and pressure < 10 else known
            for known, pressure in zip(years, safe, strict=True)
        ]
    return years


@pytest.mark.parametrize("seed", range(4))
def test_life_equals_a_year_by_year_search(seed):
    def grown(box, year):
        return box._replace(
            depth=min(box.depth + 100 * 0.3 * year / 12.7, 100), std=math.hypot(0.08, year * 0.05 / 12.7)
        )

    life = assess(
        pits(*(box[:4] for box in colony(seed))),
        depth_std=0.08,
        growth_rate="0.3mm/yr",
        growth_std="0.05mm/yr",
    ).features.years_to_limit
    assert [math.floor(years) + 1 if years else 0 for years in life] == first_failing_years(
        colony(seed), grown
    )


@pytest.mark.parametrize(("soil", "exponent"), [(None, 1), ("clay", 0.788), ("clay-loam", 0.633)])
def test_life_from_age(soil, exponent):
    options = {
        "installed": "2000-01-01",
        "inspection_date": "2020-01-01",
        "soil": soil,
        "growth_std": "0mm/yr",
        "depth_std": 0.08,
    }
    feature = assess(pits((0, 150, 0, 30)), **options).features.iloc[0]
    assert feature.growth_rate_mm_yr == approx(exponent * 3.81 / 20)
    assert plain.dnv_safe(150, 0.3 * (1 + feature.years_to_limit / 20) ** exponent, 0.08) == approx(
        10, abs=0.01
    )


@pytest.mark.parametrize("method", ["dnv", "b31g", "dnv-jip"])
def test_life_never_lengthens_with_a_faster_rate(method):
    lives = [
        assess(
            pits(*(box[:4] for box in colony(9))), method=method, growth_rate=f"{rate}mm/yr"
        ).features.years_to_limit
        for rate in (0, 0.05, 0.2, 0.21, 3)
    ]
    assert (np.diff(lives, axis=0) <= 0).all() and (lives[-1] < lives[0]).any()


def test_no_rate_is_ever_assumed(cli, save):
    found = cli("run", save(f"{HEADER}\n1,metal loss,,,,30,50\n"), *PIPE_OPTIONS, "--format", "csv")
    feature = rows_of("listing-assessment/features.csv")[0]
    assert (
        "No life was computed" in found.text
        and feature["years_to_limit"] == ""
        and "no_growth_data" in flags(feature)
    )


def test_scheduled_digs_due_dates_and_the_forecast(save):
    rows = "1,metal loss,,,,60,20\n50,metal loss,,,,30,20\n99,metal loss-manufacturing anomaly,,,,70,20\n"
    result = assess(
        save(f"{HEADER}\n{rows}"),
        method="modb31g",
        growth_rate="0.4mm/yr",
        inspection_date="2020-01-01",
        target_pof=0.5,
    )
    lives = [0.2 * 12.7 / 0.4, 0.5 * 12.7 / 0.4, 100]
    assert list(result.features.years_to_limit) == approx(lives, abs=0.005)
    assert (
        list(result.features.status) == ["scheduled", "ok", "ok"]
        and result.features.growth_rate_mm_yr[2] == 0
    )
    assert abs(result.dig_list.due_date[0] - dt.date(2026, 5, 8)).days <= 2
    forecast = result["forecast"]
    assert list(forecast.digs_due) == [0] * 7 + [1] + [0] * 3
    assert list(forecast.safe_pressure_mpa == 0) == [False] * 7 + [True] * 4
    assert (forecast.safe_pressure_with_repairs_mpa >= 10).all() and forecast.pof.is_monotonic_increasing
    assert forecast.pof_with_repairs[10] < forecast.pof[10]
    again = result.summary["growth"]["reinspection"]
    assert (
        again["years"] == approx(lives[1] / 2, abs=0.005) and "half the life of feature 3" in again["set_by"]
    )


def test_beas_inhibitor_example(cli):
    options = ["--growth-rate", "0.00394in/yr", "--inhibitor", "3", "--age", "22", "--protection-life", "10"]
    assert cli("forecast", *PIPE_OPTIONS, *options, "--json").json["years"][0]["depth_mm"] / 25.4 == approx(
        0.142, abs=0.0005
    )


def test_an_unpigged_line_by_soil_or_corrosivity(cli):
    years = cli("forecast", *PIPE_OPTIONS, "--age", "30", "--soil", "clay", "--json").json["years"]
    assert [year["depth_mm"] for year in years] == approx(
        [0.0092 * 25.4 * age**0.788 for age in range(30, 41)]
    )
    assert (
        years[-1]["pof"] > years[0]["pof"] and years[-1]["safe_pressure_mpa"] < years[0]["safe_pressure_mpa"]
    )
    shown = cli(
        "forecast",
        *PIPE_OPTIONS,
        "--age",
        "10",
        "--corrosivity",
        "moderate",
        "--inhibitor",
        "high",
        "--length",
        "100mm",
        "--out",
        "out",
    )
    first = rows_of("out/forecast.csv")[0]
    assert (first["depth_mm"], first["depth_std_mm"]) == ("2", "0.6") and "inhibitor factor 2" in shown.text
    assert float(first["safe_pressure_mpa"]) == approx(plain.dnv_safe(100, 2 / 12.7, 0.6 / 12.7), abs=1e-4)
    assert "No rate is ever assumed" in cli("forecast", *PIPE_OPTIONS, "--age", "10").err


def test_a_small_sample_takes_its_upper_bounds(cli, save):
    first = cli(
        "forecast", *PIPE_OPTIONS, "--age", "20", "--depths", save("depth_mm\n1\n2\n3\n4\n5\n"), "--json"
    ).json["years"][0]
    # From printed tables, for four degrees of freedom: t = 2.132 and chi-square = 0.711.
    assert first["depth_mm"] == approx(3 + 2.132 * math.sqrt(2.5 / 5), abs=0.001)
    assert first["depth_std_mm"] == approx(math.sqrt(10 / 0.711), abs=0.002)
