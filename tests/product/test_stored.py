"""What an earlier release stored still opens.

The files in `stored` are never regenerated; add a folder instead. Release 0.1.0 wrote both of those
there now, from synthetic listings.
"""

import json
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

import pipeassess
from tests.commands.conftest import in_process  # noqa: F401
from tests.support import ROOT, rows_of

STORED = ROOT / "tests" / "stored"
BATCH = ("batch", "lines", "--out", "results", "--settle", "0", "--quiet", "--json")


@pytest.fixture(params=sorted(STORED.iterdir()), ids=lambda path: path.name)
def stored(request, tmp_path):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)


def test_settings_open_and_results_serve_as_a_baseline(cli, stored):
    gate = ("run", "lines/synthetic.csv", "--fail-on", "review", "--format", "csv", "--json")
    assert cli(*gate).code == 1
    ran = cli(*gate, "--baseline", "results/synthetic")
    assert ran.code == 0 and ran.json["settings"]["safety_class"]["value"] == "normal to high"


@pytest.mark.usefixtures("in_process")
def test_a_batch_takes_over_its_state_and_redoes_its_results(cli, stored):
    before = json.loads(Path("results/batch-state.json").read_text())["lines"]
    ran = cli(*BATCH, *["--template", "template"] * Path("template").exists())
    assert ran.code == 0 and ran.json["counts"]["assessed"] == len(before)
    for row in rows_of("results/fleet.csv"):
        assert row["results"] == before[row["listing"]]["results"] and row["change"] != "new"
        assert row["change"] == "unchanged" or "pipeassess itself changed from 0.1.0" in row["message"]
        summary = json.loads(Path("results", row["results"], "summary.json").read_text())
        assert summary["product_version"] == pipeassess.__version__ != "0.1.0"
    assert all("pipeassess itself changed" in message for message in ran.err.splitlines())
    assert not list(Path("results").rglob("*.edited-*"))


def test_an_edit_is_kept_though_the_hidden_files_were_lost(cli, stored):
    Path("results/synthetic/.pipeassess.json").unlink()
    Path("results/synthetic/dig_list.csv").write_text("my notes")
    assert cli("run", "lines/synthetic.csv", "--out", "results/synthetic", "--quiet").code == 0
    assert Path("results/synthetic/dig_list.edited-1.csv").read_text() == "my notes"


def test_a_template_folder_still_brands_the_reports(cli):
    release = STORED / "release-0.1.0"
    options = ("--template", release / "template", "--format", "html,xlsx", "--out", "out")
    assert cli("run", release / "lines" / "synthetic.csv", *options).code == 0
    page = Path("out/report.html").read_text("utf-8")
    assert all(text in page for text in ("Integrity review:", "Checked copy of synthetic.csv", "#5b2a86"))
    assert load_workbook("out/report.xlsx")["Dig list"]["A1"].fill.fgColor.rgb.upper().endswith("5B2A86")
