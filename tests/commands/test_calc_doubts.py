"""What keeps one measured defect from being `ok`."""

import pytest
from pytest import approx

from tests import plain
from tests.assess.strength.test_subsea import plain_collapse
from tests.commands.test_commands import check_working
from tests.support import PIPE_OPTIONS


@pytest.fixture
def calc(cli):
    return lambda options: cli("calc", *PIPE_OPTIONS, "--method", "modb31g", "--json", *options.split()).json


@pytest.mark.parametrize(
    ("options", "status", "flags"),
    [
        ("--depth 60%", "ok", None),
        ("--depth 75%", "review", "tolerance_past_limit"),
        ("--depth 75% --depth-tolerance 2%", "ok", None),
        ("--depth 75% --add-tolerance", "immediate", None),
        ("--depth 69% --width 1500mm", "review", "wide_groove"),
        ("--depth 69% --width 1900mm --axial-stress 200MPa", "immediate", "wide_groove"),
        ("--depth 40% --water-depth 50m", "ok", None),
        ("--depth 40% --water-depth 150m", "review", "collapse_screen"),
        ("--depth 40% --water-depth 150m --min-internal-pressure 1MPa", "ok", None),
    ],
)
def test_each_doubt_reaches_the_status(calc, options, status, flags):
    found = calc(f"--length 20mm {options}")
    assert (found["status"], found.get("flags")) == (status, flags)


def test_collapse_is_that_of_a_thinned_ring(calc):
    found, ring = (
        calc("--depth 40% --length 20mm --external-pressure 8MPa"),
        plain_collapse(610, 7.62, 0.816 * 448, 0.015),
    )
    assert found["collapse_mpa"] == approx(ring) and found["warnings"][0].startswith("Even intact")
    assert found["minimum_internal_pressure_mpa"] == approx(8 - ring / (1.15 * 1.14))


def test_the_tolerance_is_added_to_every_reading_of_a_profile(calc, save):
    path = save("position_mm,depth_pct\n0,30\n200,30\n", "profile.csv")
    found = calc(f"--profile {path} --method rstreng --add-tolerance")
    assert [one["burst_pressure_mpa"] for one in found["methods"]] == approx(
        [plain.modified_b31g(200, 0.85 * 0.4), plain.modified_b31g(200, 0.4)]
    )
    assert check_working(found) > 10


def test_pipe_that_collapses_even_intact_needs_repair_as_in_a_run(calc):
    intact = plain_collapse(610, 12.7, 0.85 * 0.96 * 448, 0.015) / (1.15 * 1.14)
    statuses = [
        calc(f"--depth 10% --length 20mm --external-pressure {share * intact:.3f}MPa")["status"]
        for share in (0.99, 1.01)
    ]
    assert statuses == ["review", "repair"]
