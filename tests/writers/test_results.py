"""The result files, how they are replaced, and the Python API."""

import errno
import itertools
import json
import shutil
from pathlib import Path

import jsonschema
import pyarrow.parquet
import pytest
from pytest import approx

import pipeassess
from pipeassess import InputError
from pipeassess.model.flags import FLAGS
from pipeassess.writers import results
from pipeassess.writers.common import folder
from tests.support import LISTING, PIPE_OPTIONS, PSI, ROOT, SAMPLES, assess, rows_of

FEATURE_COLUMNS = (
    "feature_id source_row kind joint distance_m clock surface depth_pct "
    "length_mm width_mm wall_mm maop_mpa dnv_b_burst_mpa "
    "dnv_b_safe_mpa group_id burst_pressure_mpa safe_pressure_mpa erf "
    "governing_method pod missed_like_this pof_burst pof_leak "
    "growth_rate_mm_yr years_to_limit previous_feature_id previous_source_row status flags vendor_erf comment"
)
JOINT_COLUMNS = (
    "joint start_m length_m wall_mm features max_depth_pct detected_safe_mpa "
    "undetected_safe_mpa safe_pressure_mpa "
    "allowed_pressure_mpa governed_by expected_missed pof_detected pof_undetected pof"
)


def snapshot(path):
    return {file.name: file.read_bytes() for file in Path(path).iterdir() if file.is_file()}


def test_the_promised_columns_and_public_names(save):
    result = assess(save(LISTING), method="dnv-b")
    assert " ".join(result.features.columns).startswith(FEATURE_COLUMNS) and " ".join(
        result.joints.columns
    ).startswith(JOINT_COLUMNS)
    assert sorted(pipeassess.__all__) == ["InputError", "Results", "__version__", "run"]
    assert result.arrow("dig_list").num_rows == 2 and "forecast" not in result


def test_every_flag_and_column_is_documented():
    page = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("flags.md", "results.md"))
    assert [name for name in [*FLAGS, *JOINT_COLUMNS.split()] if f"`{name}`" not in page] == []


def test_csv_takes_the_units_and_parquet_stays_si(cli, save):
    summary = cli(
        "run",
        save(LISTING),
        *PIPE_OPTIONS,
        "--units",
        "us",
        "--format",
        "csv,parquet",
        "--out",
        "out",
        "--json",
    ).out
    text, stored = (
        rows_of("out/features.csv")[0],
        pyarrow.parquet.read_table("out/features.parquet").to_pylist()[0],
    )
    assert float(text["distance_ft"]) == approx(1.25 / 0.3048, abs=1e-4) and text["wall_in"] == "0.5"
    assert float(text["safe_pressure_psi"]) * PSI == approx(stored["safe_pressure_mpa"], abs=1e-4)
    assert summary == Path("out/summary.json").read_text()
    cli("run", save(LISTING), *PIPE_OPTIONS, "--pressure-unit", "bar", "--format", "csv", "--out", "out")
    assert rows_of("out/features.csv")[0]["maop_bar"] == "100" and not Path("out/features.parquet").exists()


def test_the_same_input_gives_the_same_bytes(save, tmp_path):
    for name in "ab":
        assess(save(LISTING), out=tmp_path / name)
    assert snapshot(tmp_path / "a") == snapshot(tmp_path / "b")


def test_the_summary_fits_its_schema(save):
    schema = json.loads((ROOT / "docs" / "summary.schema.json").read_text())
    full = pipeassess.run(
        SAMPLES / "report.xlsx", previous=SAMPLES / "report_2018.xlsx", digs=SAMPLES / "digs.csv", horizon=1
    )
    for summary in (full.summary, assess(save(LISTING)).summary):
        jsonschema.validate(json.loads(json.dumps(summary, allow_nan=False)), schema)
        assert set(summary) <= set(schema["properties"])
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(full.summary | {"verdict": "fine"}, schema)


def test_files_of_others_are_never_touched(save, tmp_path):
    out = tmp_path / "out"
    mine = [save("mine", f"out/{name}") for name in ("notes.txt", "forecast.csv")]
    assess(save(LISTING), out=out, format="csv")
    with pytest.raises(InputError, match=r"forecast\.csv was not written by pipeassess"):
        assess(save(LISTING), out=out, format="csv", growth_rate="1mm/yr")
    save("annotated", "out/dig_list.csv")
    assess(save(LISTING), out=out, format="parquet")
    assert [path.read_text() for path in [*mine, out / "dig_list.edited-1.csv"]] == [
        "mine",
        "mine",
        "annotated",
    ]


def test_results_copied_without_hidden_files_are_still_known(save, tmp_path):
    assess(save(LISTING), out=tmp_path / "out", format="csv")
    shutil.copytree(tmp_path / "out", tmp_path / "copy", ignore=shutil.ignore_patterns(".*"))
    assess(save(LISTING), out=tmp_path / "copy", format="csv")
    assert snapshot(tmp_path / "copy") == snapshot(tmp_path / "out")


def test_a_full_disk_leaves_the_earlier_results(save, tmp_path, monkeypatch):
    assess(save(LISTING), out=tmp_path / "out", format="csv")
    before = snapshot(tmp_path / "out")

    def full(path, table):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(results, "write_parquet", full)
    with pytest.raises(InputError, match="No space left"):
        assess(save(LISTING), out=tmp_path / "out", maop="5MPa", format="csv,parquet")
    assert snapshot(tmp_path / "out") == before and not any(
        path.is_dir() for path in (tmp_path / "out").iterdir()
    )


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("step", range(8))
def test_a_swap_stopped_at_any_step_is_undone(tmp_path, monkeypatch, step, killed):
    def writers(text):
        return {name: lambda path: path.write_text(text) for name in ("a.csv", "b.csv", "summary.json")}

    folder.replace_results(tmp_path, writers("old"))
    before, moves, replace = snapshot(tmp_path), itertools.count(), Path.replace

    def failing(path, target):
        # A killed process cannot tidy up either.
        if (move := next(moves)) == step or (killed and move > step):
            raise PermissionError(errno.EACCES, "in use")
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(InputError):
        patch.setattr(Path, "replace", failing)
        folder.replace_results(tmp_path, writers("new"))
    if killed:
        assert snapshot(tmp_path) == before or not (tmp_path / "summary.json").exists()
        with pytest.raises(ZeroDivisionError):
            folder.replace_results(tmp_path, {"summary.json": lambda path: 1 / 0})
    assert snapshot(tmp_path) == before
