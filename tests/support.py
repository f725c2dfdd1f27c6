"""Small synthetic listings, and where the data is."""

import csv
import sys
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import Workbook

import pipeassess

ROOT = Path(__file__).parent.parent
SAMPLES, REFERENCE = ROOT / "sample_data", ROOT / "tests" / "reference"
REAL = ROOT.parent / "shared" / "listings"
needs_real_listings = pytest.mark.skipif(
    not REAL.is_dir(), reason="the unlicensed real listings are not here"
)
COMMAND = [sys.executable, "-m", "pipeassess"]
PSI = 0.006894757293168361

PIPE = {"od": "610mm", "wall": "12.7mm", "smys": "448MPa", "smts": "531MPa", "maop": "10MPa"}
PIPE_OPTIONS = [word for key, value in PIPE.items() for word in (f"--{key}", value)]
PIPE_TOML = "".join(f'{key} = "{value}"\n' for key, value in PIPE.items())
HEADER = "log dist. [m],event,J. no.,t [mm],o'clock,depth [%],length [mm],width [mm],internal,comment"
LISTING = f"""{HEADER}
0.0,girth weld,10,12.7,,,,,,
1.25,metal loss-corrosion,,,6:30,23.5,40.5,30,NO,
12.1,girth weld,20,12.7,,,,,,
14.5,metal loss-corrosion,,,3:00,60,300,80,YES,größer als 45°
24.3,girth weld,30,15.9,,,,,,
25.75,dent,,,12:00,0.9,200,150,,
1230.5,metal loss-corrosion,,,9:15,88,25,25,NO,
"""


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def pits(*boxes):
    """Each box is start mm, length mm, angle, depth %, and optionally width mm and surface."""
    rows = [(start / 1000, *rest, *(50, "EXT")[len(rest) - 3 :]) for start, *rest in boxes]
    return pd.DataFrame(
        rows,
        columns=["distance [m]", "length [mm]", "orientation [deg]", "depth [%]", "width [mm]", "surface"],
    )


def assess(listing, **options):
    return pipeassess.run(listing, **PIPE | options)


def workbook(path, **sheets):
    """A cell may be a (value, number format) pair."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    cell.number_format = value[1]
    book.save(path)
    return path


def cells(text):
    return list(csv.reader(text.splitlines()))


def flags(row):
    return set(row["flags"].split(";"))


LINE_HEADER = (
    "id,distance [m],type,wall [mm],depth [%],length [mm],width [mm],clock,surface,"
    "depth tolerance [%],dent depth [%],comment"
)
THIN_PIPE = {"od": "610mm", "grade": "X65", "maop": "70bar"}
THIN_OPTIONS = [word for key, value in THIN_PIPE.items() for word in (f"--{key}", value)]


def feature(name, at, depth="", length="", width=40, kind="corrosion", clock="06:00", surface="ext", **more):
    rest = [more.get(key, "") for key in ("tolerance", "dent", "comment")]
    return ",".join(map(str, [name, at, kind, "", depth, length, width, clock, surface, *rest]))


def line_of(*rows, walls=(9.5,) * 6):
    """A synthetic listing with welds about 12 m apart, the first two at exactly 0 and 12 m."""
    starts = [12 * number + (0, 0, 0, 0.7, -1.1, 0.4, 1.3)[number % 7] for number in range(len(walls))]
    welds = [
        f"W{n},{at},girth weld,{wall}" for n, (at, wall) in enumerate(zip(starts, walls, strict=True), 1)
    ]
    return "\n".join([LINE_HEADER, *sorted([*welds, *rows], key=lambda row: float(row.split(",")[1])), ""])
