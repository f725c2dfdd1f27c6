"""The Python API. Import its names from `pipeassess`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from pipeassess._engine.job import Finished, run_listing
from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.results import TABLE_NAMES
from pipeassess.model.settings.fields import OPTION
from pipeassess.readers.side.settings_file import load_settings
from pipeassess.writers.common.columns import in_units
from pipeassess.writers.data.junit import failing_until_written, suite_of, write_junit

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["InputError", "Results", "run"]


class Results:
    """What `run` returns.

    Tables have the columns of the CSV files, unrounded, and are SI unless `units` is set.
    """

    def __init__(self, finished: Finished) -> None:
        self._finished = finished
        self._frames: dict[str, pd.DataFrame] = {}

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return self._finished.assessment.summary

    @property
    def gate_failed(self) -> bool:
        """Whether `fail_on` was met."""
        return self._finished.gate_failed

    def arrow(self, name: str) -> pa.Table:
        """Any table, by the name of its CSV file."""
        tables, settings = self._finished.assessment.tables, self._finished.assessment.settings
        if name not in tables:
            hint = (
                " It needs growth, a previous run or digs."
                if name in TABLE_NAMES
                else did_you_mean(name, tables)
            )
            raise KeyError(f"These results have no table '{name}'.{hint}")
        return in_units(tables[name], settings.units_or("si"))

    def __getitem__(self, name: str) -> "pd.DataFrame":
        """Any table as a DataFrame."""
        if name not in self._frames:
            self._frames[name] = self.arrow(name).to_pandas()
        return self._frames[name]

    def __contains__(self, name: str) -> bool:
        return name in self._finished.assessment.tables

    @property
    def features(self) -> "pd.DataFrame":
        return self["features"]

    @property
    def dig_list(self) -> "pd.DataFrame":
        return self["dig_list"]

    @property
    def review(self) -> "pd.DataFrame":
        return self["review"]

    @property
    def joints(self) -> "pd.DataFrame":
        return self["joints"]

    def __repr__(self) -> str:
        return (
            f"<Results of {self.summary['listing']['name']}: "
            f"{self.summary['verdict']}, {self.summary['counts']}>"
        )


def run(listing: "str | os.PathLike[str] | pa.Table | pd.DataFrame", **options: Any) -> Results:
    """Assess one listing. The options are those of `pipeassess run`, with `_` for `-`.

    Files are written only where `out` or `junit` is given here. Bad input raises `InputError`.
    """
    source = Path(listing) if isinstance(listing, str | os.PathLike) else listing
    junit = Path(options["junit"]) if isinstance(options.get("junit"), str | os.PathLike) else None
    with failing_until_written(junit, source.name if isinstance(source, Path) else "listing"):
        settings, settings_file = load_settings(source if isinstance(source, Path) else None, options)
        finished = run_listing(
            source, settings, settings_file, settings.out if settings.origin("out") == OPTION else None
        )
    if junit:
        name = finished.assessment.summary["listing"]["name"]
        write_junit(junit, {name: suite_of(finished.cases, finished.gate_warnings)})
    return Results(finished)
