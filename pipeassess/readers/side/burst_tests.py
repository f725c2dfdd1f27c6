"""A table of full-scale burst tests."""

from collections.abc import Collection
from importlib.resources import as_file, files
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import or_else
from pipeassess.model.notes import Notes
from pipeassess.readers.columns.cells.depths import read_depths
from pipeassess.readers.side.measurements import best_layout, open_body, require

PACKAGED_TESTS = "Kiefner and Zelenak (2002), Table 1, from the AGA/PRC database"
_COLUMNS = {
    "od": "od_mm",
    "wall": "wall_mm",
    "yield": "smys_mpa",
    "tensile": "smts_mpa",
    "length": "length_mm",
    "burst": "burst_mpa",
}
_WAY_ROUND = {
    "yield": " (--method dnv-b does without it)",
    "tensile": " (--method b31g does without it)",
}


def read_burst_tests(path: Path | None, needed: Collection[str] = ("smys", "smts", "length")) -> pa.Table:
    """A strength that is not `needed` is NaN, and so is a length that is neither needed nor listed."""
    if path is None:
        with as_file(files(__package__).joinpath("kiefner_2002.csv")) as packaged:
            return read_burst_tests(packaged, needed)
    layout = best_layout(path, "burst_tests")
    unused = {f"{strength}_mpa" for strength in ("smys", "smts") if strength not in needed}
    if "length" not in needed and not layout.has("length"):
        unused.add("length_mm")
    wanted = {name: column for name, column in _COLUMNS.items() if column not in unused}
    needs: dict[str, tuple[str, ...]] = {
        f"{name} [unit]" + _WAY_ROUND.get(name, ""): (name,) for name in wanted
    }
    body, used = open_body(layout, needs | {"depth [unit]": ("depth", "depth_absolute")})
    columns = {column: np.full(len(body), np.nan) for column in _COLUMNS.values()}
    for name, column in wanted.items():
        columns[column] = body.quantity(name)
        require(body, name, columns[column] > 0, used, "a number above zero")
    require(
        body, "wall", columns["wall_mm"] <= columns["od_mm"] / 4, used, "at most a quarter of the diameter"
    )
    ratio, depth_mm = read_depths(body, used, None, Notes())
    ratio = or_else(ratio, depth_mm / np.where(used, columns["wall_mm"], np.nan))
    depth_name = "depth" if body.layout.has("depth") else "depth_absolute"
    require(body, depth_name, (ratio >= 0) & (ratio <= 1), used, "a depth within the wall")
    names = {
        "test": pc.coalesce(body.text("test"), pa.array(body.rows).cast(pa.string())),
        "defect": pc.utf8_lower(body.text("defect")).fill_null("unstated"),
    }
    return pa.table(names | columns | {"depth_ratio": ratio}).filter(used)
