"""A whole batch, under its lock."""

from collections.abc import Callable

from pipeassess.batch.fleet import Fleet, rank_fleet
from pipeassess.batch.plan import Request, make_plan
from pipeassess.batch.state import STATE, state_record
from pipeassess.batch.tasks import Outcome, perform
from pipeassess.batch.workers import run_locally, run_on_cluster
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import Case
from pipeassess.writers.common.folder import locked, replace_results
from pipeassess.writers.data.formats import json_text
from pipeassess.writers.data.junit import check_junit_path, write_junit
from pipeassess.writers.page.fleet import fleet_writers


def run_batch(
    request: Request, jobs: int | None, scheduler: str | None, show: Callable[[str, int, int], None]
) -> Fleet:
    settings = request.settings
    if settings.junit:
        check_junit_path(settings.junit)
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
        fleet = rank_fleet(plan, outcomes, UnitSystem.named(settings.units or "si", settings.pressure_unit))
        writers = fleet_writers(fleet.rows, fleet.headline, fleet.passed_over, fleet.units, settings.template)
        # The state arrives with the fleet files, so no change is ever recorded without being reported.
        writers[STATE] = lambda path: path.write_text(json_text(state_record(fleet.rows)))
        replace_results(request.out, writers)
    if settings.junit:
        reported = sorted((one for one in outcomes if one.state != "passed_over"), key=lambda one: one.name)
        write_junit(
            settings.junit,
            {
                one.name: [Case.of_error(one.message)] if one.state == "failed" else one.cases
                for one in reported
            },
        )
    return fleet
