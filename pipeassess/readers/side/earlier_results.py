"""Results that pipeassess wrote, read back for the CI gate."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pipeassess.model.errors import InputError
from pipeassess.model.folders import SUMMARY, read_json, refuse_newer
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import GATE_COLUMNS, SUMMARY_VERSION

_NUMBERS = dict.fromkeys(("distance_m", "distance_ft", "depth_pct", "erf"), pa.float64())
_NUMBERS |= dict.fromkeys(("dig_rank", "rank", "source_row"), pa.int64())


def read_results(folder: Path) -> tuple[dict[str, Any], dict[str, pa.Table]]:
    summary = read_json(folder / SUMMARY)
    if "product_version" not in summary:
        raise InputError(f"{folder} holds no finished pipeassess results (no {SUMMARY}).")
    refuse_newer(folder / SUMMARY, summary.get("schema_version"), SUMMARY_VERSION)
    try:
        return summary, {name: _read_table(folder / name, columns) for name, columns in GATE_COLUMNS.items()}
    except (OSError, KeyError, pa.ArrowException):
        raise InputError(f"The results in {folder} need their CSV or Parquet files, unaltered.") from None


def _read_table(stem: Path, names: tuple[str, ...]) -> pa.Table:
    if stem.with_suffix(".parquet").exists():
        import pyarrow.parquet as parquet

        return parquet.read_table(stem.with_suffix(".parquet"), columns=list(names))
    with stem.with_suffix(".csv").open(encoding="utf-8-sig", errors="replace") as file:
        header = file.readline().strip().split(",")
    stored = [name if name in header else name.removesuffix("_m") + "_ft" for name in names]
    types = {name: _NUMBERS.get(name, pa.string()) for name in stored}
    table = pyarrow.csv.read_csv(
        stem.with_suffix(".csv"),
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            include_columns=stored, column_types=types, strings_can_be_null=True, null_values=[""]
        ),
    )
    foot = UnitSystem.named("us").distance.size
    return pa.table(
        {
            name: pc.multiply(table[own], foot) if own != name else table[own]
            for name, own in zip(names, stored, strict=True)
        }
    )
