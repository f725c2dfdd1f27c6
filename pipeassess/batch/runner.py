"""A whole batch, under its lock."""

from collections.abc import Callable

from pipeassess.batch.fleet import Fleet, rank_fleet
from pipeassess.batch.plan import COPYING, Request, make_plan
from pipeassess.batch.state import is_damaged, state_record
from pipeassess.batch.tasks import Outcome, perform
from pipeassess.batch.workers import run_locally, run_on_cluster
from pipeassess.model.folders import STATE
from pipeassess.model.results import Case
from pipeassess.writers.common.folder import locked, replace_results
from pipeassess.writers.data.formats import json_text
from pipeassess.writers.data.junit import suite_of, warning_cases, write_junit
from pipeassess.writers.page.fleet import fleet_writers


def _suites(outcomes: list[Outcome]) -> dict[str, list[Case]]:
    suites = {}
    for one in sorted(outcomes, key=lambda one: one.name):
        if one.state == "failed":
            suites[one.name] = [Case.of_error(one.message)]
        elif one.state != "passed_over":
            suites[one.name] = suite_of(one.cases, one.warnings)
        elif one.message == COPYING:
            suites[one.name] = warning_cases([f"Not assessed: {COPYING}."])
    return suites


def _write_fleet(fleet: Fleet, request: Request) -> None:
    writers = fleet_writers(
        fleet.rows, fleet.headline, fleet.passed_over, fleet.units, request.settings.template
    )
    writers[STATE] = lambda path: path.write_text(json_text(state_record(fleet.rows)))
    replace_results(request.out, writers)


def run_batch(
    request: Request, jobs: int | None, scheduler: str | None, show: Callable[[str, int, int], None]
) -> Fleet:
    settings = request.settings
    with locked(
        request.out,
        ".pipeassess-batch.lock",
        0,
        f"Another batch is already running on {request.out}, so this one did nothing.",
    ):
        plan = make_plan(request)
        outcomes = [Outcome(name, "failed", message) for name, message in plan.failed.items()]
        outcomes += [Outcome(name, "passed_over", reason) for name, reason in plan.passed_over.items()]
        outcomes += [perform(task) for task in plan.tasks if task.up_to_date]
        if work := [task for task in plan.tasks if not task.up_to_date]:
            show("Assessing", 0, len(work))
            for done, outcome in enumerate(
                run_on_cluster(work, scheduler) if scheduler else run_locally(work, jobs), 1
            ):
                outcomes.append(outcome)
                show(outcome.name, done, len(work))
        fleet = rank_fleet(plan, outcomes, settings.units_or("si"))
        if is_damaged(request.out):
            fleet.attention.append(
                f"{STATE} could not be read, so this batch cannot tell what got worse. Read fleet.html."
            )
        if settings.junit:
            write_junit(settings.junit, _suites(outcomes))
        # The state is written last, so that a batch which fails leaves its news for the next one to tell.
        _write_fleet(fleet, request)
    return fleet
