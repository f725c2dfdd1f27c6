"""Seeded synthetic listings with colonies, welds and wall changes, and pairs of runs with known truth."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

OD_MM, SMYS_MPA, MAOP_MPA = 610.0, 448.0, 8.0
_CLOCKS = pa.array([f"{minute // 60 or 12:02}:{minute % 60:02}" for minute in range(720)])
_COMMENTS = pa.array([None, None, None, None, None, None, "near girth weld", "pitting, sized automatically"])


@dataclass(frozen=True)
class Run:
    """One entry for each feature, except `welds_m` and `walls_mm`. Depths are per cent of the wall."""

    welds_m: Any
    walls_mm: Any
    identity: Any
    at_m: Any
    angle: Any
    depth: Any
    length_mm: Any
    width_mm: Any
    internal: Any

    def only(self, chosen: Any) -> "Run":
        return replace(
            self,
            **{
                name: values[chosen]
                for name, values in vars(self).items()
                if name not in ("welds_m", "walls_mm")
            },
        )


def line(count: int, seed: int = 0, in_colonies: float = 0.5, per_joint: float = 12.0) -> Run:
    rng = np.random.default_rng(seed)
    joints = max(int(count / per_joint), 12)
    lengths = np.where(rng.random(joints) < 0.05, rng.uniform(2, 10, joints), rng.normal(12.0, 0.25, joints))
    welds = np.append(0, np.cumsum(lengths))
    walls = rng.choice([12.7, 12.7, 12.7, 14.3, 15.9], joints // 40 + 2).repeat(40)[: joints + 1]
    colonies = max(count // 30, 1)
    colony, gathered = rng.integers(0, colonies, count), rng.random(count) < in_colonies
    at = np.where(
        gathered,
        rng.uniform(0, welds[-1], colonies)[colony] + rng.normal(0, 0.4, count),
        rng.uniform(0, welds[-1], count),
    )
    angle = np.where(
        gathered, rng.normal(180, 50, colonies)[colony] + rng.normal(0, 20, count), rng.uniform(0, 360, count)
    )
    length = np.maximum(rng.lognormal(3.3, 0.55, count), 5)
    depth, width = (
        np.minimum(10 + rng.gamma(1.4, 6, count), 90),
        np.maximum(length * rng.lognormal(0, 0.35, count), 5),
    )
    return Run(
        welds,
        walls,
        np.arange(count),
        np.clip(at, 0.1, welds[-1] - 0.1),
        angle % 360,
        depth,
        length,
        width,
        rng.random(count) < 0.15,
    )


def channel(count: int) -> Run:
    """Pits end to end at 6 o'clock, so that all are one group."""
    run = line(count, per_joint=200)
    spacing = run.welds_m[-1] / count
    return replace(
        run,
        at_m=np.arange(count) * spacing,
        angle=np.full(count, 180.0),
        length_mm=np.minimum(run.length_mm, 900 * spacing),
    )


def earlier_and_later(count: int, seed: int, growth_pct: float = 6.0, **shape: float) -> tuple[Run, Run]:
    """0.3 % drift, 1 % of welds missed, noise of 20 mm and 5°, a 15° offset, and 10 % new features."""
    rng, truth = np.random.default_rng(seed + 1), line(count, seed, **shape)
    later = replace(
        truth,
        depth=np.clip(truth.depth + growth_pct * rng.gamma(4, 0.25, count) + rng.normal(0, 4, count), 1, 99),
    )
    seen = rng.random(len(truth.welds_m)) > 0.01
    earlier = replace(
        truth,
        welds_m=(truth.welds_m * 1.003 + 5 + rng.normal(0, 0.02, len(seen)))[seen],
        walls_mm=truth.walls_mm[seen],
        at_m=truth.at_m * 1.003 + 5 + rng.normal(0, 0.02, count),
        angle=(truth.angle - 15 + rng.normal(0, 5, count)) % 360,
        depth=np.clip(truth.depth + rng.normal(0, 4, count), 1, 99),
        length_mm=truth.length_mm * rng.lognormal(0, 0.12, count),
        width_mm=truth.width_mm * rng.lognormal(0, 0.12, count),
    )
    return earlier.only(rng.random(count) > 0.1), later


def listing(run: Run, first_joint: int = 10) -> pa.Table:
    """A ROSEN-style table of 25 columns."""
    weld_count = len(run.welds_m)
    distance = np.round(np.concatenate([run.welds_m, run.at_m]), 3)
    order = np.argsort(distance, kind="stable")
    distance, is_weld = distance[order], order < weld_count
    joint = np.maximum(np.cumsum(is_weld) - 1, 0)
    row, wall = np.maximum(order - weld_count, 0), run.walls_mm[joint]
    depth, length, width = (
        np.maximum(np.round(values[row]), 1) for values in (run.depth, run.length_mm, run.width_mm)
    )
    z = np.minimum(length**2 / (OD_MM * wall), 50)
    burst = (
        (SMYS_MPA + 68.95)
        * 2
        * wall
        / OD_MM
        * (1 - 0.0085 * depth)
        / (1 - 0.0085 * depth / np.sqrt(1 + 0.6275 * z - 0.003375 * z * z))
    )

    def of_features(values: Any) -> pa.Array:
        return pa.array(values, mask=is_weld)

    def words(names: Any, codes: Any) -> pa.Array:
        return pa.array(names).take(of_features(codes.astype(int)))

    columns = {
        "log dist. [m]": distance,
        "feature id": of_features(run.identity[row] + 1),
        "event": pa.array(["metal loss-corrosion", "girth weld"]).take(is_weld.astype(int)),
        "J. no.": first_joint + 10 * joint,
        "J. len [m]": pa.array(
            np.round(np.diff(run.welds_m, append=run.welds_m[-1] + 12), 3)[joint], mask=~is_weld
        ),
        "t [mm]": wall,
        "to u/s w. [m]": of_features(np.round(run.welds_m[joint] - distance, 3)),
        "o'clock": words(_CLOCKS, np.round(run.angle[row] * 2) % 720),
        "depth [%]": of_features(depth),
        "length [mm]": of_features(length),
        "width [mm]": of_features(width),
        "internal": words(["NO", "YES"], run.internal[row]),
        "dimension class": words(["PITT", "GENE"], np.minimum(length, width) > 38),
        "remaining wall [mm]": of_features(np.round(wall * (1 - depth / 100), 2)),
        "OD [mm]": np.full(len(row), OD_MM),
        "SMYS [MPa]": np.full(len(row), SMYS_MPA),
        "MAOP [MPa]": np.full(len(row), MAOP_MPA),
        "ERF": of_features(np.round(MAOP_MPA / (0.72 * burst), 3)),
        "Psafe [MPa]": of_features(np.round(0.72 * burst, 2)),
        "Pburst [MPa]": of_features(np.round(burst, 2)),
        "latitude": np.round(40 + distance * 4e-6, 7),
        "longitude": np.round(-100 + distance * 9e-6, 7),
        "elevation [m]": np.round(200 + 80 * np.sin(distance / 3000), 2),
        "tool speed [m/s]": np.round(2 + 0.5 * np.sin(distance / 170), 2),
        "comment": words(_COMMENTS, run.identity[row] % len(_COMMENTS)),
    }
    return pa.table(columns)


def write(table: pa.Table, path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".csv":
        pyarrow.csv.write_csv(table, path)
        return path
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, name in enumerate(table.column_names):
            sheet.write_column(0, number, [name, *table[name].to_pylist()])
    return path
