"""Every benchmark: python -m benchmarks [NAME ...]. Exits 1 if a target is missed."""

import compileall
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import DATA, Command, Cost, once, side_by_side

PYTHON, PIPEASSESS = sys.executable, Path(sys.executable).with_name("pipeassess")
GROWING = ("--format", "csv", "--growth-rate", "0.2mm/yr")


class Figure(NamedTuple):
    work: str
    measured: str
    value: float
    limit: float
    unit: str = "x"
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.limit if self.at_least else self.value <= self.limit


def ratio(work: str, ours: float, theirs: float, limit: float, unit: str = "s") -> Figure:
    return Figure(work, f"{ours:.3g} {unit} against {theirs:.3g} {unit}", ours / theirs, limit)


def paired(work: str, ours: Cost, theirs: Cost, limit: float) -> Figure:
    return Figure(work, f"{ours.seconds:.3g} s against {theirs.seconds:.3g} s", ours.over(theirs), limit)


def run(name: str, out: Path, *options: str | Path) -> Command:
    return [PIPEASSESS, "run", DATA / name, "--out", out / Path(name).stem, *options]


def million(out: Path) -> Iterator[Figure]:
    script: Command = [PYTHON, "-m", "benchmarks.pandas_script", DATA / "1m_rows.csv", out / "pandas.csv"]
    plain = [run(name, out, "--format", "csv") for name in ("1m_rows.csv", "100k_rows.csv")]
    large, small, growing, theirs = side_by_side(*plain, run("1m_rows.csv", out, *GROWING), script)
    yield paired("1,000,000-row CSV, beside the pandas script", large, theirs, 0.25)
    yield Figure("its peak memory", "", large.gigabytes, 1.5, "GB")
    yield paired("the same with a growth rate, beside without", growing, large, 2)
    yield paired("ten times the rows: time", large, small, 12)
    yield ratio("ten times the rows: memory", large.gigabytes, small.gigabytes, 10, "GB")


def report(out: Path) -> Iterator[Figure]:
    full, plain = side_by_side(
        run("20k_features.csv", out), run("20k_features.csv", out / "csv", "--format", "csv")
    )
    yield paired("20,000 features with the default reports, beside CSV alone", full, plain, 3)
    cost = once(run("1m_features.csv", out))
    yield Figure(
        "1,000,000 features with probabilities and reports: memory",
        f"in {cost.seconds:.3g} s",
        cost.gigabytes,
        1.5,
        "GB",
    )
    yield Figure("its report.html", "", (out / "1m_features" / "report.html").stat().st_size / 1e6, 5, "MB")


def workbook(out: Path) -> Iterator[Figure]:
    read: Command = [
        PYTHON,
        "-c",
        "import sys, pandas; pandas.read_excel(sys.argv[1], engine='openpyxl')",
        DATA / "100k_rows.xlsx",
    ]
    plain, full, theirs = side_by_side(
        run("100k_rows.xlsx", out, "--format", "csv"), run("100k_rows.xlsx", out), read
    )
    yield paired("100,000-row workbook to CSV, beside pandas.read_excel", plain, theirs, 0.3)
    yield paired("the same with the default reports", full, theirs, 0.7)


def channel(out: Path) -> Iterator[Figure]:
    plain = [run(name, out, "--format", "csv") for name in ("channel.csv", "scattered.csv")]
    unbroken, scattered, growing = side_by_side(*plain, run("channel.csv", out, *GROWING))
    yield paired("a 100,000-pit channel, beside scattered pits", unbroken, scattered, 5)
    yield paired("the channel with a growth rate, beside without", growing, unbroken, 4)


def comparison(out: Path) -> Iterator[Figure]:
    dates = ("--inspection-date", "2024-01-01", "--previous-date", "2018-01-01")
    pairs = [
        run(f"{size}_later.csv", out, "--format", "csv", "--previous", DATA / f"{size}_earlier.csv", *dates)
        for size in ("200k", "50k")
    ]
    pair, small_pair, single = side_by_side(*pairs, run("200k_later.csv", out, "--format", "csv"))
    yield paired("two 200,000-feature runs compared, beside one alone", pair, single, 3)
    yield paired("that pair, beside one a quarter the size", pair, small_pair, 4.4)


def batch(out: Path) -> Iterator[Figure]:
    together = once([PIPEASSESS, "batch", DATA / "fleet", "--out", out / "batch"]).seconds
    apart = sum(once(run(f"fleet/{path.name}", out)).seconds for path in (DATA / "fleet").iterdir())
    yield ratio("a batch of 200 small listings, beside 200 runs", together, apart, 0.2)


def start_up(out: Path) -> Iterator[Figure]:
    ours, theirs = side_by_side(
        [PIPEASSESS, "--help"], [PYTHON, "-c", "import typer, rich.console"], repeats=15
    )
    yield paired("--help, beside importing typer and rich", ours, theirs, 2.5)


def kernels(out: Path) -> Iterator[Figure]:
    found = json.loads(subprocess.check_output([PYTHON, "-m", "benchmarks.kernels"]))
    for key, work, limit in (
        ("b31g", "Modified B31G per feature, beside pipeline-integrity", 500),
        ("pof", "burst probability per feature, beside OpenTURNS FORM", 100),
    ):
        ours, theirs = found[f"{key}_ours"], found[f"{key}_theirs"]
        yield Figure(
            work,
            f"{ours * 1e9:,.0f} ns against {theirs * 1e9:,.0f} ns",
            theirs / ours,
            limit,
            "x faster",
            True,
        )
    yield Figure("10,000 profiles of 100 points", "", found["profiles"], 10, "s")
    yield Figure("the same by patch and pit", "", found["patch_and_pit"], 30, "s")


def main() -> None:
    every: list[Callable[[Path], Iterator[Figure]]] = [
        million,
        report,
        workbook,
        channel,
        comparison,
        start_up,
        kernels,
        batch,
    ]
    names = {benchmark.__name__: benchmark for benchmark in every}
    if unknown := set(sys.argv[1:]) - names.keys():
        raise SystemExit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(names)}.")
    subprocess.run([PYTHON, "-m", "benchmarks.make_data"], check=True)
    # As an installed package is, and as the libraries that it is compared with are.
    compileall.compile_dir(Path(__file__).parent.parent / "pipeassess", quiet=1)
    print("| Work | Measured | Result | Target |\n|---|---|---|---|")
    missed = False
    for name in sys.argv[1:] or names:
        with tempfile.TemporaryDirectory() as out:
            for one in names[name](Path(out)):
                target = (
                    f"{'at least' if one.at_least else 'at most'} "
                    f"{one.limit:g}{'' if one.met else ' (MISSED)'}"
                )
                print(
                    f"| {one.work} | {one.measured} | {one.value:,.{0 if one.value > 99 else 2}f} "
                    f"{one.unit} | {target} |",
                    flush=True,
                )
                missed |= not one.met
    sys.exit(missed)


if __name__ == "__main__":
    main()
