"""What an earlier release stored still opens.

The files in `stored` are never regenerated; add a folder instead.
"""

import shutil

import pytest

from tests.support import ROOT, rows_of


@pytest.fixture(
    autouse=True, params=sorted((ROOT / "tests" / "stored").iterdir()), ids=lambda path: path.name
)
def stored(request, tmp_path):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)


def test_settings_open_and_results_serve_as_a_baseline(cli):
    gate = ("run", "lines/synthetic.csv", "--fail-on", "review", "--format", "csv", "--json")
    assert cli(*gate).code == 1
    ran = cli(*gate, "--baseline", "results/synthetic")
    assert ran.code == 0 and ran.json["settings"]["safety_class"]["value"] == "normal to high"


def test_a_batch_takes_over_its_state_and_results(cli):
    assert cli("batch", "lines", "--out", "results", "--force", "--settle", "0")[::2] == (0, "")
    assert [(row["change"], row["message"]) for row in rows_of("results/fleet.csv")] == [("unchanged", "")]
