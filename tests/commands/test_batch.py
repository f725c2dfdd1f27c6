import json
import multiprocessing
import random
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest
from filelock import FileLock

from tests.support import COMMAND, LISTING, PIPE_TOML, rows_of

QUICK = ("--format", "csv", "--settle", "0")


@pytest.fixture
def fleet(save):
    for name in ("north/a.csv", "north/b.csv", "south/c.csv"):
        save(LISTING, f"lines/{name}")
    save(PIPE_TOML, "lines/north/pipeline.toml")
    return save(PIPE_TOML, "lines/south/pipeline.toml").parent.parent


@pytest.fixture
def many(save):
    for number in range(16):
        save(LISTING.replace("23.5", str(20 + number)), f"lines/line{number}.csv")
    return save(PIPE_TOML, "lines/pipeline.toml").parent


@pytest.fixture
def batch(cli):
    return lambda *options, out="out": cli("batch", "lines", "--out", out, *QUICK, *options)


def written_at(folder="out"):
    return {path.parent.name: path.stat().st_mtime_ns for path in Path(folder).rglob("summary.json")}


def results(folder):
    """Everything but the fleet's own account of this batch."""
    files = (
        path
        for path in Path(folder).rglob("*")
        if path.is_file() and (path.parent != Path(folder) or path.name == "batch-state.json")
    )
    return {path.relative_to(folder): path.read_bytes() for path in files}


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_only_changed_content_is_redone(fleet, batch, save):
    assert batch("--json").json["counts"]["assessed"] == 3
    before = written_at()
    save(LISTING, "lines/north/a.csv")
    assert batch("--quiet") == (0, "", "") and written_at() == before
    save(PIPE_TOML.replace("10MPa", "12MPa"), "lines/south/pipeline.toml")
    assert batch("--dry-run", "--json").json["actions"] == {
        "north/a.csv": "unchanged",
        "north/b.csv": "unchanged",
        "south/c.csv": "assess",
    }
    batch()
    assert [name for name, stamp in written_at().items() if stamp != before[name]] == ["c"]
    for option in (["--force"], ["--method", "b31g"]):
        assert set(batch("--dry-run", "--json", *option).json["actions"].values()) == {"assess"}
    Path("out/north/b/joints.csv").unlink()
    assert batch("--json").json["counts"] == {"assessed": 1, "unchanged": 2, "failed": 0, "passed_over": 0}


def test_side_files_and_the_product_version_count_as_content(fleet, batch, save, monkeypatch):
    save(PIPE_TOML + 'digs = "measured.csv"\n', "lines/north/a.toml")
    save("feature_id,depth_pct\n3,25\n", "lines/north/measured.csv")
    assert batch("--json").json["passed_over"] == {"north/measured.csv": "digs"}
    save("feature_id,depth_pct\n3,26\n", "lines/north/measured.csv")
    assert list(batch("--dry-run", "--json").json["actions"].values()).count("assess") == 1
    monkeypatch.setattr("pipeassess.batch.fingerprint.__version__", "99")
    assert list(batch("--dry-run", "--json").json["actions"].values()).count("assess") == 3


def test_what_is_passed_over_and_folders_never_shared(fleet, batch, cli, save):
    save("lock", "lines/north/~$a.xlsx")
    save("feature_id,position_mm,depth_mm\n3,0,1\n3,9,2\n", "lines/north/old profiles.csv")
    save(LISTING, "lines/north/a.txt")
    cli("run", "lines/south/c.csv", "--out", "lines/south/c-assessment", "--format", "csv")
    for _ in range(2):
        found = batch("--json", out="lines/results")
        assert found.code == 0 and sorted(line["results"] for line in found.json["lines"]) == [
            "north/a-csv",
            "north/a-txt",
            "north/b",
            "south/c",
        ]


def test_a_file_still_being_copied_waits(fleet, batch):
    done = threading.Event()

    def copy():
        while not done.wait(0.02):
            with (fleet / "north/a.csv").open("a") as file:
                file.write("2000,weld\n")

    with ThreadPoolExecutor() as threads:
        threads.submit(copy)
        found = batch("--json", "--settle", "1")
        done.set()
    assert found.code == 0 and found.json["passed_over"] == {"north/a.csv": "still being copied"}
    assert found.json["lines"][0]["verdict"] == "waiting" and not Path("out/north/a").exists()


def test_a_bad_file_stops_nothing_and_the_fleet_says_what_changed(fleet, batch, save):
    save(LISTING.replace(",88,", ",20,").replace(",60,", ",20,"), "lines/north/b.csv")
    save("not a listing", "lines/south/<bad>.csv")
    found = batch("--quiet", "--junit", "junit.xml")
    assert found.code == 2 and "<bad>.csv failed" in found.err and found.out == ""
    assert [row["verdict"] for row in rows_of("out/fleet.csv")] == [
        "failed",
        "not_fit",
        "not_fit",
        "needs_review",
    ]
    assert ElementTree.parse("junit.xml").getroot().get("errors") == "1" and "&lt;bad&gt;" in Path(
        "out/fleet.html"
    ).read_text("utf-8")
    assert batch().code == 2
    Path("lines/south/<bad>.csv").unlink()
    save(LISTING, "lines/north/b.csv")
    assert "north/b.csv is worse" in batch("--quiet").err
    assert {row["listing"]: row["change"] for row in rows_of("out/fleet.csv")} == {
        "north/a.csv": "unchanged",
        "north/b.csv": "worse",
        "south/c.csv": "unchanged",
        "south/<bad>.csv": "removed",
    }


def test_the_gate_holds_for_unchanged_runs_and_takes_a_baseline(fleet, batch, save):
    assert batch(out="accepted").code == 0 and batch("--fail-on", "repair", out="accepted").code == 1
    assert batch("--fail-on", "repair", "--baseline", "accepted").code == 0
    save(LISTING, "lines/north/new.csv")
    found = batch("--fail-on", "repair", "--baseline", "accepted")
    assert found.code == 1 and found.err.startswith("north/new.csv")


def test_an_overlapping_batch_exits_at_once(fleet, batch):
    Path("out").mkdir()
    with FileLock("out/.pipeassess-batch.lock"):
        found = batch()
    assert found.code == 2 and "already running" in found.err and not written_at()


def test_state_from_a_newer_release_is_refused(fleet, batch, save):
    save(json.dumps({"version": 2}), "out/batch-state.json")
    assert "newer pipeassess" in batch().err


def test_killed_at_random_points_it_ends_the_same(many, batch):
    batch(out="calm")
    rng = random.Random(3)

    def kill_after(finished):
        process = subprocess.Popen(
            [*COMMAND, "batch", "lines", "--out", "out", *QUICK],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        wait_until(
            lambda: len(list(Path("out").glob("*/.pipeassess.lock"))) > finished or process.poll() is not None
        )
        time.sleep(rng.uniform(0, 0.02))
        process.kill()
        process.wait()

    for finished in (0, 3, 6, 9):
        kill_after(finished)
    assert batch().code == 0 and results("out") == results("calm")


def test_a_crashed_worker_is_replaced(many, batch):
    batch(out="calm")

    def crash():
        wait_until(lambda: any(Path("out").glob("*/summary.json")))
        multiprocessing.active_children()[0].kill()

    with ThreadPoolExecutor() as threads:
        crashed = threads.submit(crash)
        assert batch("--jobs", "2").code == 0
        crashed.result()
    assert results("out") == results("calm")


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_gives_the_same_though_a_worker_is_killed(many, batch):
    from distributed import LocalCluster

    batch(out="calm")
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address=None,
    ) as cluster:

        def crash():
            wait_until(lambda: any(Path("out").glob("*/summary.json")))
            subprocess.run(["kill", "-9", str(cluster.workers[0].pid)], check=True)
            return len(list(Path("out").glob("*/summary.json")))

        with ThreadPoolExecutor() as threads:
            crashed = threads.submit(crash)
            assert batch("--scheduler", cluster.scheduler_address).code == 0
            assert crashed.result() < 16
    assert results("out") == results("calm")
