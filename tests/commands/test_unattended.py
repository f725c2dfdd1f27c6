"""Odd files, folders and surroundings that an unattended job meets. All listings are synthetic."""

import errno
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pipeassess
from pipeassess import InputError
from pipeassess.batch.plan import Request, make_plan
from pipeassess.model.folders import portable_name
from pipeassess.model.quantities.units import SI
from pipeassess.writers.common import folder
from pipeassess.writers.common.templates import render
from pipeassess.writers.page.tables import table_view
from tests.commands.test_nightly import SOUND
from tests.support import COMMAND, LISTING, PIPE_TOML, rows_of

RUN = ("run", "lines/a.csv", "--format", "csv", "--quiet")
BATCH = ("batch", "lines", "--out", "out", "--format", "csv", "--settle", "0", "--quiet")
DECISIONS = "feature_id,decision,reason,by,date\n3,dig,near a road,the engineer,2024-01-01\n"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's file names, modes and limits")
pytestmark = pytest.mark.usefixtures("in_process", "line")


@pytest.fixture
def line(save, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    save(SOUND, "lines/a.csv")
    save(PIPE_TOML, "lines/pipeline.toml")


def junit(tag):
    return ElementTree.parse("junit.xml").findall(f".//{tag}")


def copies(path):
    return sorted(copy.name for copy in Path(path).glob("*.edited-*"))


def copy_visible(source, target):
    shutil.copytree(source, target, ignore=shutil.ignore_patterns(".*"))


def command(*arguments, **keywords):
    """The real process, as cron starts it."""
    env = {
        key: value for key, value in os.environ.items() if not key.startswith(("XDG", "MPL", "PIPEASSESS"))
    }
    keywords = {"stdout": subprocess.PIPE, "env": env | keywords.pop("env", {})} | keywords
    return subprocess.run([*COMMAND, *arguments], stderr=subprocess.PIPE, text=True, **keywords)


@pytest.mark.parametrize("start", [RUN, BATCH])
def test_a_listing_without_findings_has_one_passing_case(cli, start):
    assert cli(*start, "--junit", "junit.xml", "--fail-on", "repair").code == 0
    assert [[child.tag for child in case] for case in junit("testcase")] == [["system-out"]]


@pytest.mark.parametrize("start", [RUN, BATCH])
@pytest.mark.parametrize("fault", ["--pipeline bad.toml", "--od wide", "--no-such-option"])
def test_a_command_that_cannot_start_replaces_the_passing_report(cli, save, start, fault):
    save("od = 610mm", "bad.toml")
    assert cli(*start, "--junit", "junit.xml").code == 0
    assert cli(*start, "--junit=junit.xml", *fault.split()).code == 2
    assert len(junit("testcase")) == 1 and fault.split()[-1] in junit("error")[0].text


def test_a_report_named_in_broken_settings_is_replaced(cli, save):
    save(PIPE_TOML + 'junit = "../junit.xml"\n', "lines/pipeline.toml")
    assert cli(*RUN).code == 0 and not junit("error")
    save('od = 610mm\njunit = "../junit.xml"\n', "lines/pipeline.toml")
    assert cli(*RUN).code == 2 and "not valid TOML" in junit("error")[0].text


def test_a_blocked_fleet_a_stop_and_the_api_replace_the_passing_report(cli, save, monkeypatch):
    save("mine", "out/fleet.csv")
    assert cli(*BATCH, "--junit", "junit.xml").code == 2 and "fleet.csv" in junit("error")[0].text
    with pytest.raises(InputError):
        pipeassess.run("missing.csv", junit="junit.xml")
    assert "missing.csv" in junit("error")[0].text
    monkeypatch.setattr("pipeassess._engine.job.assess", lambda *inputs: sys.exit(143))
    assert cli(*RUN, "--junit", "junit.xml").code == 143 and "stopped" in junit("error")[0].text


@pytest.mark.parametrize("start", [RUN, BATCH])
def test_a_gate_that_cannot_be_met_says_so(cli, start):
    ran = cli(*start, "--junit", "junit.xml", "--fail-on", "scheduled")
    assert ran.code == 0 and "scheduled" in ran.err and "scheduled" in junit("skipped")[0].text


def test_in_results_copied_without_hidden_files_only_the_edited_one_is_kept(cli, save):
    cli(*RUN, "--out", "first")
    copy_visible("first", "second")
    save("my notes", "second/dig_list.csv")
    save(LISTING, "lines/a.csv")
    cli(*RUN, "--out", "second")
    assert copies("second") == ["dig_list.edited-1.csv"]
    assert Path("second/dig_list.edited-1.csv").read_text() == "my notes"


def test_a_fleet_copied_without_hidden_files_is_still_known(cli):
    cli(*BATCH, "--out", "first")
    copy_visible("first", "out")
    assert cli(*BATCH) == (0, "", "") and not copies("out")
    Path("out/.pipeassess.json").unlink()
    Path("out/fleet.csv").write_text("my notes")
    assert cli(*BATCH).code == 0 and copies("out") == ["fleet.edited-1.csv"]


def test_a_blocked_retry_piles_up_no_copies(cli, save, monkeypatch):
    cli(*RUN, "--out", "out")
    replace = Path.replace

    def blocked(path, target):
        if path == Path("out/dig_list.csv"):
            raise PermissionError(errno.EACCES, "open in Excel")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", blocked)
        for note in ("one", "two"):
            save(note, "out/dig_list.csv")
            assert cli(*RUN, "--out", "out").code == 2 and not copies("out")
    save("two", "out/dig_list.edited-1.csv")  # as a killed run would leave it
    assert cli(*RUN, "--out", "out").code == 0 and copies("out") == ["dig_list.edited-1.csv"]


def test_what_is_never_taken_for_a_listing(cli, save):
    for name in ("$RECYCLE.BIN/S-1-5/$R1.csv", "System Volume Information/x.txt", "north/@eaDir/a.csv"):
        save(LISTING, f"lines/{name}")
    cli(
        "run",
        save(LISTING),
        "--pipeline",
        "lines/pipeline.toml",
        "--format",
        "csv,xlsx",
        "--out",
        "lines/done",
    )
    shutil.copy("lines/done/report.xlsx", "lines/signed.xlsx")
    shutil.copy("lines/done/review.csv", "lines/signed.csv")
    shutil.copy("lines/done/dig_list.csv", "lines/done/dig_list.edited-1.csv")
    copied = ("features.csv", "joints.csv", "dig_list.csv")
    for name in copied:
        shutil.copy(f"lines/done/{name}", "lines")
    save(DECISIONS, "lines/record.csv")
    save(SOUND.replace("comment", "decision"), "lines/annotated.csv")
    ran = cli(*BATCH, "--json")
    assert ran.code == 0 and {row["listing"] for row in ran.json["lines"]} == {"a.csv", "annotated.csv"}
    assert ran.json["passed_over"] == dict.fromkeys(
        ("record.csv", "signed.csv", "signed.xlsx"), "decisions"
    ) | dict.fromkeys(copied, "results")


@pytest.mark.parametrize("role", ["decisions", "rules"])
def test_rule_and_decision_files_count_as_content(cli, save, role):
    def task():
        return make_plan(Request.of(Path("lines"), Path("out"), {role: "lines/own.txt"}, False, 0)).tasks

    save("one", "lines/own.txt")
    (before,) = task()
    assert task()[0].fingerprint == before.fingerprint and before.name == "a.csv"
    save("two", "lines/own.txt")
    assert task()[0].fingerprint != before.fingerprint


@on_linux
def test_any_file_name_is_assessed_into_a_folder_that_windows_accepts(cli, save):
    for name in (os.fsdecode(b"S\xfcd.csv"), "aux.csv", "km 3: east?.csv", "km 3_ east_.csv", "end./x.csv"):
        save(SOUND, f"lines/{name}")
    assert cli(*BATCH, "--pipeline", "lines/pipeline.toml", "--junit", "junit.xml") == (0, "", "")
    folders = {row["results"] for row in rows_of("out/fleet.csv")}
    assert folders == {"a", "S%FCd", "aux_", "km 3_ east_-csv", "km 3_ east_-csv_", "end_/x"}
    assert len(junit("testsuite")) == 6
    assert cli("run", os.fsdecode(b"lines/S\xfcd.csv"), "--format", "xlsx,parquet", "--quiet") == (0, "", "")


@on_linux
def test_a_folder_named_by_an_earlier_release_is_kept_and_serves_as_a_baseline(cli, save, monkeypatch):
    save(LISTING, "lines/km 3: east.csv")
    with monkeypatch.context() as patch:
        patch.setattr("pipeassess.batch.naming.portable_name", str)
        cli(*BATCH)
    assert cli(*BATCH, "--json").json["lines"][0]["results"] == "km 3: east"
    assert cli(*BATCH, "--out", "next", "--baseline", "out", "--fail-on", "repair").code == 0


@given(st.text('aCONnul1 .:<>"|?*\\\t', min_size=1, max_size=6))
def test_portable_names_follow_the_rules_of_windows(name):
    """Microsoft, "Naming Files, Paths, and Namespaces"."""
    safe = portable_name(name)
    assert not set(safe) & set('<>:"/\\|?*\t') and safe[-1] not in ". "
    assert safe.split(".")[0].rstrip().upper() not in ("CON", "NUL") and portable_name(safe) == safe


def test_control_characters_reach_no_page():
    text = "J\x1b[31m\x07\u202e1"
    page = render(
        "fleet.html.j2",
        None,
        title=text,
        headline=text,
        lines=table_view([], (), 0, SI),
        links={},
        passed_over={text: text},
    )
    assert "J [31m  1" in page.decode() and not set(page.decode()) & set("\x1b\x07\u202e") and b"\n" in page


@on_linux
def test_another_user_can_take_the_lock_or_is_told_which_file(cli, monkeypatch):
    cli(*RUN, "--out", "out")
    assert all(lock.stat().st_mode & 0o666 == 0o666 for lock in Path("out").glob("*.lock"))

    def denied(lock, timeout):
        raise PermissionError(errno.EACCES, "denied")

    Path("out/.pipeassess.lock").touch()
    monkeypatch.setattr(folder.FileLock, "acquire", denied)
    assert "lock file out/.pipeassess.lock" in cli(*RUN, "--out", "out").err


@on_linux
def test_a_closed_pipe_leaves_the_exit_code_to_the_gate():
    reading, writing = os.pipe()
    os.close(reading)
    ran = command(*RUN[:-1], stdout=writing)
    os.close(writing)
    assert (ran.returncode, ran.stderr) == (0, "")


@on_linux
def test_an_unwritable_home_is_not_worth_a_mail(save):
    ran = command(*RUN, "--format", "html", env={"HOME": str(save("", "a-file") / "home")})
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "", "")


@on_linux
def test_a_workbook_that_cannot_be_written_gives_one_line():
    import resource

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048))

    ran = command(*RUN, "--format", "xlsx", preexec_fn=no_room)
    assert ran.returncode == 2 and ran.stderr.startswith("Error: ") and ran.stderr.count("\n") == 1


def test_a_full_temporary_folder_is_named(monkeypatch):
    full = tempfile.gettempdir()
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=0 if path == full else 1e9))
    with pytest.raises(InputError, match="set TMPDIR"):
        folder.replace_results(Path("out"), {"report.xlsx": lambda path: 1 / 0})


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_without_workers_is_given_up(cli, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("pipeassess.batch.workers.WORKER_WAIT_S", 0.3)
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        ran = cli(*BATCH, "--scheduler", cluster.scheduler_address)
    assert ran.code == 2 and "no workers" in ran.err and cli(*BATCH).code == 0
