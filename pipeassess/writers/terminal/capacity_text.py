"""What `capacity` prints."""

from dataclasses import replace
from typing import Any

from pipeassess.model.quantities.units import FACTORS, PRESSURE_UNITS, SI, Unit, UnitSystem
from pipeassess.model.results import Explanation
from pipeassess.writers.terminal.console import data_table, notes_table, open_console
from pipeassess.writers.terminal.working_text import explanation_record, print_section, print_workings

_FACTOR_COLUMNS = {
    "phase": "", "load": "", "beta": "", "bias_ratio": "B", "total_std": "S", "allowable_factor": "allowable",
    "demand_bias": "Bd", "demand_std": "Sd", "load_factor": "on_load", "capacity_std": "Sr",
    "resistance_factor": "on_resistance",
}  # fmt: skip
_FACTOR_FORMULAS = (
    "[allowable = 1/(B exp(beta S)); load = Bd exp(0.7 beta Sd); resistance = exp(-0.7 beta Sr)]"
)


def _capacity_rows(capacities: dict[str, Any], units: UnitSystem) -> list[dict[str, str]]:
    force, moment = Unit("kn", "kN", 1.0, 0, 3), Unit("knm", "kNm", 1.0, 1, 3)
    if units.length != SI.length:
        force = replace(force, label="kip", size=FACTORS["force"]["kip"] / 1e3)
        moment = replace(moment, label="kip-ft", size=FACTORS["moment"]["kip-ft"] / 1e6)
    shown = {
        "tension_kn": force,
        "bending_knm": moment,
        "collapse_mpa": units.pressure,
        "propagation_mpa": units.pressure,
    }
    return [
        {"load": key.partition("_")[0]}
        | {source: unit.show(found[key]) for source, found in capacities.items()}
        for key, unit in shown.items()
    ]


def print_capacity(found: Explanation) -> None:
    console, units, facts = open_console(), found.units, found.facts
    # Only MPa with mm, and psi with inches, multiply out to a force.
    coherent = replace(units, pressure=PRESSURE_UNITS["mpa" if units.length == SI.length else "psi"])
    print_workings(console, replace(found, units=coherent))
    print_section(console, "Factors", data_table(facts["factors"], _FACTOR_COLUMNS, units), _FACTOR_FORMULAS)
    rows = _capacity_rows(facts["capacities"], units)
    print_section(
        console, "Capacities", data_table(rows, dict.fromkeys(rows[0], ""), units), "[with no safety factor]"
    )
    if usage := facts["usage"]:
        table = data_table(usage, dict.fromkeys(usage[0], ""), units)
        remark = "[above 1 fails; laying and service are Bea's usage over the allowable factor]"
        print_section(console, "Usage", table, remark)
    console.print()
    console.print(notes_table(found.warnings, found.assumptions))


def capacity_record(found: Explanation) -> dict[str, Any]:
    """For --json; always SI."""
    of_defects = ("methods", "neighbours", "risk_shares", "rules")
    return {key: value for key, value in explanation_record(found).items() if key not in of_defects}
