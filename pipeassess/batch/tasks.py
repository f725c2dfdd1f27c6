"""One listing of a batch, in whichever process runs it."""

from dataclasses import dataclass, field
from typing import Any

from pipeassess._engine.job import run_listing
from pipeassess.assess.decision.gate import Stored, gate_cases, gate_warnings
from pipeassess.batch.discovery import reason_to_pass_over, stamp
from pipeassess.batch.plan import COPYING, Task
from pipeassess.model.errors import InputError
from pipeassess.model.folders import SUMMARY, read_json, readable
from pipeassess.model.results import Case
from pipeassess.readers.side.earlier_results import read_results
from pipeassess.readers.side.settings_file import load_settings


@dataclass
class Outcome:
    """`state` is assessed, unchanged, failed or passed_over."""

    name: str
    state: str
    message: str = ""
    summary: dict[str, Any] = field(default_factory=dict)
    cases: list[Case] = field(default_factory=list)
    gate_failed: bool = False
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.message = readable(self.message)


def perform(task: Task) -> Outcome:
    """Never raises: one bad file must not stop the rest."""
    try:
        return _perform(task)
    except InputError as error:
        reason = COPYING if _has_changed(task) else reason_to_pass_over(task.path)
        return (
            Outcome(task.name, "passed_over", reason) if reason else Outcome(task.name, "failed", str(error))
        )
    except Exception as error:
        return Outcome(
            task.name, "failed", f"pipeassess failed unexpectedly ({type(error).__name__}: {error})."
        )


def _has_changed(task: Task) -> bool:
    return any(stamp(path) != mark for path, mark in task.stamps.items())


def _perform(task: Task) -> Outcome:
    settings, settings_file = load_settings(task.path, task.options)
    baseline: Stored | None = None
    # A line that the baseline lacks is new, and so are all its findings.
    if settings.baseline and (settings.baseline / SUMMARY).exists():
        baseline = read_results(settings.baseline)

    def before_stage(stage: str) -> None:
        if _has_changed(task):
            raise InputError(f"{task.name} changed while it was read.")

    kept, warnings = [], []
    if not task.up_to_date:
        ungated = settings.model_copy(update=dict.fromkeys(("baseline", "fail_on", "junit")))
        finished = run_listing(
            task.path, ungated, settings_file, task.out, fingerprint=task.fingerprint, on_stage=before_stage
        )
        kept, warnings = finished.kept_copies, finished.moved_decisions
    summary = read_json(task.out / SUMMARY)
    cases = (
        gate_cases(read_results(task.out), settings.fail_on, baseline)
        if settings.fail_on or settings.junit
        else []
    )
    message = " ".join(f"An edited result is kept as {copy.name}." for copy in kept)
    gate_failed = bool(settings.fail_on) and any(case.fails for case in cases)
    return Outcome(
        task.name,
        "unchanged" if task.up_to_date else "assessed",
        message,
        summary,
        cases,
        gate_failed,
        warnings + gate_warnings(summary, settings.fail_on),
    )
