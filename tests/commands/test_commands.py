"""The commands as a user meets them."""

import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import pipeassess
from pipeassess.cli.options import GROUPS
from pipeassess.model.settings.fields import KEYS
from tests.support import (
    COMMAND,
    HEADER,
    LISTING,
    PIPE,
    PIPE_OPTIONS,
    PSI,
    REFERENCE,
    ROOT,
    SAMPLES,
    cells,
    rows_of,
    workbook,
)


def test_the_main_job_needs_no_other_option(tmp_path):
    arguments = ["run", SAMPLES / "report.xlsx", "--method", "dnv", "--safety-class", "high"]
    done = subprocess.run([*COMMAND, *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert (
        all(text in done.stdout for text in ("NOT FIT FOR MAOP", "Hold at", "repair", "Assumed"))
        and done.stdout.count("\n") < 30
    )
    written = {path.name for path in (tmp_path / "report-assessment").glob("[!.]*")}
    assert written == {
        "dig_list.csv",
        "review.csv",
        "joints.csv",
        "features.csv",
        "data_quality.csv",
        "summary.json",
        "report.html",
        "report.xlsx",
    }


def test_one_error_names_all_missing_pipe_data(save, tmp_path):
    done = subprocess.run([*COMMAND, "run", save(LISTING)], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "") and "Traceback" not in done.stderr
    assert (
        all(option in done.stderr for option in ("--od", "--grade", "--maop")) and "--wall" not in done.stderr
    )
    assert not (tmp_path / "listing-assessment").exists()


def test_help_loads_nothing_heavy():
    code = (
        "import sys, pipeassess.cli.main; print({'numpy', 'pyarrow', "
        "'pydantic', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    "command", ["run", "batch", "inspect", "init", "calc", "explain", "methods", "validate", "forecast"]
)
def test_every_command_has_help(cli, command):
    assert f"Usage: pipeassess {command}" in cli(command, "--help").out


def test_version_and_completion(cli):
    assert cli("--version").out == f"pipeassess {pipeassess.__version__}\n"
    asking = {
        "_PIPEASSESS_COMPLETE": "complete_bash",
        "COMP_WORDS": "pipeassess run --safe",
        "COMP_CWORD": "2",
    }
    assert subprocess.check_output(COMMAND, env=os.environ | asking, text=True).strip() == "--safety-class"


def test_every_option_is_a_setting_and_every_setting_is_documented():
    assert {name for group in GROUPS.values() for name in group} - set(KEYS) == {"pipeline", "column"}
    page = (ROOT / "docs" / "settings.md").read_text("utf-8")
    assert [key for key in KEYS if f"`{key}`" not in page and f"[{key}]" not in page] == []


def test_escape_codes_and_markup_stay_text_in_the_terminal(cli, save):
    path = save(f"id,{HEADER}\n[red]\x1b[2Jx,1,metal loss,,,,90,30\n2,5,[/b]\x1b[31m,,,,9,30\n")
    for shown in (
        cli("run", path, *PIPE_OPTIONS, "--format", "csv"),
        cli("inspect", path),
        cli("explain", path, "row:2", *PIPE_OPTIONS),
    ):
        assert shown.code == 0 and "\x1b" not in shown.out and "[/b]" in shown.out


def test_inspect_explains_a_file_that_run_refuses(cli, save):
    path = save("Title\ndistance [m],type,depth,length [mm],speed\n1,corrosion,20,30,2\n2,gizmo,,,2\n")
    found = cli("inspect", path, "--json").json
    sheet = found["sheets"][0]
    assert not found["ready"] and "--depth-unit" in found["problems"][0]
    assert (sheet["header_row"], sheet["ignored_columns"]) == (2, ["speed"])
    assert [tuple(entry.values()) for entry in sheet["row_types"]] == [
        ("corrosion", 1, "corrosion"),
        ("gizmo", 1, "unrecognised"),
    ]
    assert "Missing od, wall, maop, strength" in cli("inspect", path, "--depth-unit", "percent").text
    assert "Ready" in cli("inspect", path, "--depth-unit", "percent", *PIPE_OPTIONS).out


def test_init_fills_in_what_it_finds_and_never_overwrites(cli, tmp_path):
    path = workbook(tmp_path / "run.xlsx", Tally=[["OD", "24 in"], ["Grade", "X60"], *cells(LISTING)])
    assert "Fill in: maop" in cli("init", path).err
    settings = Path("pipeline.toml")
    text = settings.read_text("utf-8")
    assert 'od = "609.6 mm"' in text and 'grade = "X60"' in text
    assert cli("init", path).code == 2 and settings.read_text("utf-8") == text
    settings.write_text(text.replace("# maop", "maop"), "utf-8")
    assert cli("run", path, "--json", "--format", "csv").json["pipe"]["maop_mpa"]["max"] == 7


def check_working(record):
    """Evaluates each printed formula from the values above it."""
    checked = 0
    for working in record["working"]:
        known = {"sqrt": math.sqrt, "exp": math.exp, "pi": math.pi} | {
            step["symbol"]: step["value"] for step in record["inputs"]
        }
        for step in working["steps"]:
            if step["formula"]:
                assert eval(step["formula"].replace("^", "**"), known) == approx(step["value"], abs=1e-7), (
                    working["title"],
                    step,
                )
                checked += 1
            known[step["symbol"]] = step["value"]
    return checked


@pytest.mark.parametrize(
    "options",
    [
        "--depth 40% --length 200mm",
        "--depth 70% --length 900mm --safety-class low --flow-stress mean --od 400mm",
        "--depth 3mm --length 8in --axial-stress -90MPa --bending-stress 60MPa "
        "--width 300mm --dnv-edition 2019 --temperature 90C",
        "--depth 30% --length 50mm --axial-stress 200MPa --tool ut --safety-class high --flow-stress 1.1smys",
        f"--profile {REFERENCE / 'api579_part5_profile.csv'} --wall 0.3in",
    ],
)
def test_the_working_can_be_followed_by_hand(cli, options):
    record = cli("calc", *PIPE_OPTIONS, "--method", "all", "--json", *options.split()).json
    assert check_working(record) > 90
    for working, method in zip(record["working"], record["methods"], strict=True):
        assert working["steps"][-1]["value"] == approx(method["safe_pressure_mpa"])


def test_calc_gives_the_acceptable_sizes_of_b31g_appendix_a_example_2(cli):
    options = [
        "--od",
        "20in",
        "--wall",
        "0.25in",
        "--smys",
        "35ksi",
        "--design-factor",
        "0.5",
        "--maop",
        "400psi",
        "--method",
        "b31g",
    ]
    found = cli("calc", *options, "--depth", "0.18in", "--length", "10in", "--json").json
    limits = found["methods"][0]
    # The standard's program steps the depth by 0.001 in, and the length by 0.001 in after rounding pressure
    # to 1 psi.
    assert limits["greatest_depth_pct"] / 100 * 0.25 == approx(0.079, abs=0.001)
    assert limits["greatest_length_mm"] / 25.4 == approx(2.018, abs=0.02)
    assert found["safe_pressure_mpa"] / PSI == approx(284, abs=1) and found["status"] == "repair"
    assert "any" in cli("calc", *options, "--depth", "0.02in", "--length", "1in").out


def test_calc_never_passes_a_dent(cli):
    found = cli(
        "calc", *PIPE_OPTIONS, "--depth", "10%", "--length", "20mm", "--dent-depth", "12.7mm", "--json"
    ).json
    assert found["status"] == "review" and found["indicative_burst_mpa"] == approx(
        2 * 12.7 * 531 / 610 * 0.9 / 1.2
    )


def test_explain_shows_the_run_and_agrees_with_the_assessment(cli, save):
    path = save(
        f"{HEADER}\n1,metal loss,,12.7,3:00,40,200,50\n"
        "1.3,metal loss,,14,3:00,30,150,50\n9,dent,,,3:00,1,99,99\n"
    )
    record, feature = (
        cli("explain", path, "3", *PIPE_OPTIONS, "--json").json,
        pipeassess.run(path, **PIPE).features.iloc[1],
    )
    assert check_working(record) > 20 and record["working"][-1]["steps"][-1]["value"] == approx(
        feature.safe_pressure_mpa
    )
    assert [(n["feature_id"], n["in_governing_run"]) for n in record["neighbours"]] == [
        ("2", True),
        ("3", True),
    ]
    assert sum(record["risk_shares"].values()) == approx(1) and record["beta"] > 3
    assert "Interacting neighbours" in cli("explain", path, "3", *PIPE_OPTIONS).out
    assert "cannot judge" in cli("explain", path, "4", *PIPE_OPTIONS).text
    assert "No feature has the ID" in cli("explain", path, "77", *PIPE_OPTIONS).err


def test_methods_lists_every_criterion(cli):
    methods = cli("methods", "--json").json["methods"]
    assert len(methods) == 18 and all(method["source"] in cli("methods").text for method in methods[:2])


def test_validate_agrees_with_the_published_predictions(cli):
    tests = [
        row
        for row in rows_of(ROOT / "pipeassess" / "readers" / "side" / "kiefner_2002.csv")
        if row["defect"] == "machined"
    ]
    ratios = [float(test["burst_psi"]) / float(test["modb31g_psi"]) for test in tests]
    found = next(
        row
        for row in cli("validate", "--json").json["results"]
        if (row["method"], row["defect"]) == ("modb31g", "machined")
    )
    assert (found["tests"], found["mean"], found["worst"]) == approx(
        (35, sum(ratios) / 35, min(ratios)), abs=0.002
    )
    assert found["over_predicted_share"] == sum(ratio < 1 for ratio in ratios) / 35


def test_validate_takes_own_tests_and_draws_them(cli, save):
    path = save(
        "od_mm,wall_mm,yield_mpa,tensile_mpa,depth_pct,length_mm,burst_bar\n610,10,400,500,50,100,100\n"
    )
    found = cli("validate", path, "--method", "abs2001", "--json", "--plot", "unity.png").json["results"][0]
    assert found["mean"] == approx(10 / (2 * 400 * 5 / 600)) and Path("unity.png").read_bytes().startswith(
        b"\x89PNG"
    )
    assert "row 2" in cli("validate", save(path.read_text().replace(",50,", ",x,"))).err


def test_help_lists_the_everyday_options_first(cli):
    options = re.findall(r"^  (--[a-z-]+)", cli("run", "--help").out, re.MULTILINE)
    assert options[:4] == ["--od", "--wall", "--grade", "--maop"] and {"--rules", "--decisions"} <= set(
        options[:12]
    )
