"""Results that pipeassess wrote, read back for the CI gate."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pipeassess.model.errors import InputError
from pipeassess.model.folders import SUMMARY, read_json, refuse_newer
from pipeassess.model.quantities.units import PRESSURE_UNITS, UnitSystem
from pipeassess.model.results import GATE_COLUMNS, LATER_GATE_COLUMNS, SUMMARY_VERSION

_TEXTS = (
    "feature_id",
    "previous_feature_id",
    "worst_feature_id",
    "kind",
    "status",
    "flags",
    "clock",
    "joint",
    "type",
    "reason",
    "comment",
)
_TYPES = dict.fromkeys(_TEXTS, pa.string()) | dict.fromkeys(("dig_rank", "rank", "source_row"), pa.int64())
_TYPES |= dict.fromkeys(("due_date", "respond_by"), pa.date32())
_SYSTEMS = [UnitSystem.named(name, pressure) for name in ("si", "us") for pressure in PRESSURE_UNITS]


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
    """In SI units, without the columns that an earlier release did not write."""
    if stem.with_suffix(".parquet").exists():
        import pyarrow.parquet as parquet

        stored = _stored_as(names, parquet.read_schema(stem.with_suffix(".parquet")).names)
        return parquet.read_table(stem.with_suffix(".parquet"), columns=list(stored))
    with stem.with_suffix(".csv").open(encoding="utf-8-sig", errors="replace") as file:
        stored = _stored_as(names, file.readline().strip().split(","))
    types = {header: _TYPES.get(name, pa.float64()) for name, (header, _) in stored.items()}
    table = pyarrow.csv.read_csv(
        stem.with_suffix(".csv"),
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            include_columns=list(types), column_types=types, strings_can_be_null=True, null_values=[""]
        ),
    )
    return pa.table(
        {
            name: table[header] if size == 1 else pc.multiply(table[header], size)
            for name, (header, size) in stored.items()
        }
    )


def _stored_as(names: tuple[str, ...], headers: list[str]) -> dict[str, tuple[str, float]]:
    """Each column's header, and the size of its unit."""
    found = {}
    for name in names:
        forms = (system.for_column(name) for system in _SYSTEMS)
        spellings = {
            f"{stem}_{unit.suffix}" if unit else name: unit.size if unit else 1.0 for stem, unit in forms
        }
        if present := spellings.keys() & set(headers):
            header = min(present)
            found[name] = header, spellings[header]
        elif name not in LATER_GATE_COLUMNS:
            raise KeyError(name)
    return found
