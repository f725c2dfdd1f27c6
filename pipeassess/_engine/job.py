"""One listing from file to results. `run`, `batch` and the Python API all come through here."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from pipeassess._engine.inputs import read_inputs
from pipeassess.assess.assessment import assess
from pipeassess.assess.criteria.registry import select
from pipeassess.assess.decision.gate import gate_cases, gate_warnings
from pipeassess.model.errors import InputError
from pipeassess.model.results import Assessment, Case
from pipeassess.model.settings.fields import Settings
from pipeassess.readers.side.earlier_results import read_results
from pipeassess.writers.results import check_formats, write_results

STAGES = ("Reading", "Assessing", "Writing")


@dataclass(frozen=True)
class Finished:
    assessment: Assessment
    cases: list[Case]
    kept_copies: list[Path]

    @property
    def gate_warnings(self) -> list[str]:
        return gate_warnings(self.assessment.summary, self.assessment.settings.fail_on)

    @property
    def moved_decisions(self) -> list[str]:
        """A result that served as the decisions file has been replaced, and the next run would miss them."""
        given = self.assessment.settings.decisions
        return [
            f"Your decisions were in {given.name}, which new results have replaced. "
            f"Move {copy} out of that folder, and give it as --decisions from now on."
            for copy in self.kept_copies
            if given and copy.with_stem(copy.stem.rpartition(".")[0]).resolve() == given.resolve()
        ]

    @property
    def gate_failed(self) -> bool:
        return bool(self.assessment.settings.fail_on) and any(case.fails for case in self.cases)


def check_before_reading(settings: Settings) -> None:
    select(settings.method)
    check_formats(settings)
    if settings.baseline and not settings.fail_on:
        raise InputError("--baseline needs --fail-on STATUS, to say which findings count.")
    if settings.template and not settings.template.is_dir():
        raise InputError(f"--template: {settings.template} is not a folder.")


def run_listing(
    source: Any,
    settings: Settings,
    settings_file: Path | None,
    out: Path | None,
    *,
    fingerprint: str | None = None,
    on_stage: Callable[[str], None] = lambda stage: None,
) -> Finished:
    """With no `out`, no results are written."""
    check_before_reading(settings)
    # Read first: the baseline may be the very folder that is about to be replaced.
    baseline = read_results(settings.baseline) if settings.baseline else None
    on_stage("Reading")
    inputs = read_inputs(source, settings, settings_file)
    # Arrow would otherwise keep the memory of the file's text while numpy asks for more.
    pa.default_memory_pool().release_unused()
    on_stage("Assessing")
    assessment = assess(inputs, settings, settings.format if out else ())
    del inputs
    on_stage("Writing")
    kept = write_results(assessment, out, fingerprint) if out else []
    gated = settings.fail_on or settings.junit
    return Finished(
        assessment,
        gate_cases((assessment.summary, assessment.tables), settings.fail_on, baseline) if gated else [],
        kept,
    )
