"""Writes the synthetic sample line: report.xlsx, an earlier and a later run of it, digs and a profile.

Run from the project's root: python sample_data/make_samples.py
"""

import csv
import datetime as dt
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

FOLDER = Path(__file__).parent
RUN_DATE, EARLIER_DATE, LATER_DATE = dt.date(2024, 5, 14), dt.date(2018, 6, 5), dt.date(2026, 9, 8)
JOINT_COUNT, HEAVY_JOINTS, SLEEVED_JOINT = 800, range(380, 420), 250
HEADERS = [
    "log dist. [m]", "to u/s w. [m]", "J. no.", "J. len [m]", "t [mm]", "feature id", "event",
    "o'clock", "depth [%]", "length [mm]", "width [mm]", "internal", "comment",
    "latitude", "longitude", "seam position",
]  # fmt: skip
EARLIER_HEADERS = [
    "Odometer (ft)", "Joint Number", "Wall Thickness (in)", "Anomaly ID", "Feature Type",
    "Orientation (deg)", "Peak Depth (%)", "Length (in)", "Width (in)", "ID/OD",
]  # fmt: skip


@dataclass
class Pit:
    """As it truly is. Depths are per cent of the wall."""

    at_m: float
    angle: float
    depth: float
    growth: float
    length: float
    width: float
    internal: bool
    event: str = "metal loss-corrosion"


def wall_of(joint: int) -> float:
    return 15.9 if joint in HEAVY_JOINTS else 12.7


def true_line(rng: np.random.Generator) -> tuple[Any, list[Pit]]:
    lengths = np.where(
        rng.random(JOINT_COUNT) < 0.06, rng.uniform(3, 10, JOINT_COUNT), rng.normal(12.0, 0.3, JOINT_COUNT)
    )
    welds = np.round(np.append(0, np.cumsum(lengths)), 3)

    def pit(at_m: float, angle: float, scale: float, growth: float, internal: bool) -> Pit:
        length = rng.lognormal(3.4, 0.5)
        return Pit(
            at_m,
            angle % 360,
            min(9 + rng.gamma(1.8, scale), 55),
            growth * rng.gamma(4, 0.25),
            length,
            length * rng.lognormal(0, 0.3),
            internal,
        )

    pits = [
        pit(rng.uniform(1, welds[-1] - 1), rng.normal(180, 70), 4, 2.5, rng.random() < 0.2)
        for _ in range(1100)
    ]
    for joint in rng.choice(JOINT_COUNT - 1, 45, replace=False):
        centre, angle, scale = welds[joint] + rng.uniform(1, 3), rng.normal(180, 40), rng.uniform(3, 8)
        pits += [
            pit(centre + rng.normal(0, 0.4), rng.normal(angle, 18), scale, scale, False)
            for _ in range(rng.integers(8, 35))
        ]
    for _ in range(30):
        pits.append(
            Pit(
                rng.uniform(1, welds[-1] - 1),
                rng.uniform(0, 360),
                rng.uniform(12, 22),
                0,
                25,
                30,
                True,
                "metal loss-milling feature",
            )
        )
    pits += [
        Pit(welds[123] + 4.2, 172, 64, 30, 62, 48, False),  # a deep pit
        Pit(welds[540] + 6.0, 188, 52, 14, 420, 90, False),  # a long groove
        Pit(welds[SLEEVED_JOINT] + 2.4, 200, 70, 0, 180, 70, False),
    ]
    return welds, sorted(pits, key=lambda one: one.at_m)


def place(at_m: float) -> tuple[float, float]:
    """Latitude and longitude on a made-up route that bends gently, in steps of a metre."""
    heading = np.radians(65 + 30 * np.sin(np.arange(int(at_m)) / 1500))
    north_m, east_m = np.cos(heading).sum(), np.sin(heading).sum()
    return round(float(51 + north_m / 111_250), 6), round(float(-108 + east_m / 70_170), 6)


def write_report(
    name: str, date: dt.date, welds: Any, pits: list[Pit], rng: np.random.Generator
) -> list[tuple[str, Pit, int]]:
    """Returns each feature's ID, truth and reported depth."""

    def row(at_m: float, event: str, *rest: Any, feature_id: str | None = None) -> list[Any]:
        weld = welds[np.searchsorted(welds, at_m, "right") - 1]
        return [round(at_m, 3), round(float(weld - at_m), 3), None, None, None, feature_id, event, *rest]

    def clock(angle: float) -> dt.time:
        return dt.time(*divmod(int(angle * 2) % 720, 60))

    rows = [
        [
            float(at),
            None,
            10 * (n + 1),
            round(float(welds[n + 1] - at), 3),
            wall_of(n),
            None,
            "girth weld",
            *[None] * 6,
            *place(at),
            clock((-15, 10, -5, 20)[n % 4]),
        ]
        for n, at in enumerate(welds[:-1])
    ]
    reported = []
    for number, pit in enumerate(pits, 1):
        depth = round(pit.depth + (rng.normal(0, 4) if pit.depth < 50 else 0))
        if depth >= 10:
            reported.append((f"F{number:04}", pit, depth))
            sizes = (depth, round(pit.length), round(pit.width), "YES" if pit.internal else "NO")
            rows.append(row(pit.at_m, pit.event, clock(pit.angle), *sizes, feature_id=f"F{number:04}"))
    rows.append(
        row(
            welds[610] + 5.5,
            "dent",
            clock(170),
            1.4,
            260,
            210,
            "n/a",
            "depth is % of diameter",
            feature_id="D0001",
        )
    )
    rows += [
        row(welds[77] + 3.2, "lamination", clock(95), None, 85, 60, "n/a", "mid-wall", feature_id="L0001"),
        row(welds[SLEEVED_JOINT] + 2, "area start sleeve"),
        row(welds[SLEEVED_JOINT] + 3, "area end sleeve"),
        row(1.5, "valve"),
    ]
    rows += [
        row(km * 1000 + 13.7, "above ground marker", *[None] * 5, f"AGM {km:02}", *place(km * 1000 + 13.7))
        for km in range(1, int(welds[-1] / 1000) + 1)
    ]

    book = Workbook()
    sheet: Any = book.active
    sheet.title = "Pipe tally"
    title: list[list[Any]] = [
        [("SYNTHETIC in-line inspection listing: no real pipeline")],
        [],
        ["Pipeline", "Sample line (synthetic)"],
        ["Outside diameter", "610 mm"],
        ["Steel grade", "API 5L X65"],
        ["MAOP", "100 bar"],
        ["Inspection date", date],
        [],
    ]
    for cells in [*title, HEADERS, *sorted(rows, key=itemgetter(0))]:
        sheet.append(cells)
    for cell in sheet[len(title) + 1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = 26 if cell.value in ("event", "comment") else 16
    book.save(FOLDER / name)
    return reported


def write_earlier_run(welds: Any, pits: list[Pit], rng: np.random.Generator) -> None:
    """Another vendor: US units, odometer drift, other joint numbers, a clock offset and missed welds."""

    def feet(at_m: float) -> float:
        return round((at_m * 1.002 + 3.1 + rng.normal(0, 0.01)) / 0.3048, 2)

    rows: list[list[Any]] = [
        [feet(at), n + 1, round(wall_of(n) / 25.4, 3), None, "Weld"]
        for n, at in enumerate(welds[:-1])
        if rng.random() > 0.005
    ]
    for number, pit in enumerate(pits, 1):
        if (depth := round(pit.depth - pit.growth + rng.normal(0, 4))) >= 10:
            kind = "Metal Loss Manufacturing" if "milling" in pit.event else "Metal Loss"
            sizes = [round(size * rng.lognormal(-0.05, 0.12) / 25.4, 2) for size in (pit.length, pit.width)]
            angle = round(pit.angle - 10 + rng.normal(0, 3)) % 360
            rows.append(
                [
                    feet(pit.at_m),
                    None,
                    None,
                    number,
                    kind,
                    angle,
                    depth,
                    *sizes,
                    "ID" if pit.internal else "OD",
                ]
            )
    book = Workbook()
    sheet: Any = book.active
    title: list[list[Any]] = [
        ["SYNTHETIC earlier run of the sample line"],
        ["OD", "610 mm"],
        ["Grade", "X65"],
        ["MOP", "1450 psi"],
        ["Run date", EARLIER_DATE],
        [],
    ]
    for cells in [*title, EARLIER_HEADERS, *sorted(rows, key=itemgetter(0))]:
        sheet.append(cells)
    book.save(FOLDER / "report_2018.xlsx")


def write_later_run(welds: Any, pits: list[Pit], rng: np.random.Generator) -> None:
    """The same vendor, who numbers the features afresh. The two worst were dug and have stopped growing."""
    share = (LATER_DATE - RUN_DATE) / (RUN_DATE - EARLIER_DATE)
    later = [
        replace(pit, depth=pit.depth + share * pit.growth * (pit.length not in (62, 420))) for pit in pits
    ]
    write_report("report_2026.xlsx", LATER_DATE, welds, [Pit(3.0, 180, 16, 0, 25, 25, False), *later], rng)


def write_side_file(name: str, header: list[str], rows: list[list[Any]]) -> None:
    with (FOLDER / name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([["SYNTHETIC measurements"], header, *rows])


def main() -> None:
    rng = np.random.default_rng(25)
    welds, pits = true_line(rng)
    reported = write_report("report.xlsx", RUN_DATE, welds, pits, rng)
    write_earlier_run(welds, pits, rng)
    deep = [(name, pit) for name, pit, depth in reported if depth >= 25 and pit.growth]
    dug = [deep[index] for index in sorted(rng.choice(len(deep), 20, replace=False))]
    write_side_file(
        "digs.csv",
        ["feature_id", "field_depth_pct"],
        [[name, round(pit.depth + rng.normal(0, 1))] for name, pit in dug],
    )
    name, groove, depth = max(reported, key=lambda entry: entry[1].length)
    positions = np.linspace(0, groove.length, 22)
    shape = np.sin(np.pi * positions / groove.length) * rng.uniform(0.5, 1, len(positions))
    readings = np.floor(shape / shape.max() * depth / 100 * 12.7 * 100) / 100
    write_side_file(
        "profiles.csv",
        ["feature_id", "position_mm", "depth_mm"],
        [[name, round(x), float(d)] for x, d in zip(positions, readings, strict=True)],
    )
    write_later_run(welds, pits, rng)


if __name__ == "__main__":
    main()
