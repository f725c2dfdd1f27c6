"""The working of `calc` and `explain`, with the numbers filled in."""

import re
from typing import Any

from rich.console import Console

from pipeassess.model.flags import FLAGS
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import SUMMARY_VERSION, Explanation, Step
from pipeassess.writers.common.columns import cell_text, heading
from pipeassess.writers.terminal.console import data_table, labelled, notes_table, open_console, plain
from pipeassess.writers.terminal.rule_text import rule_lines, rule_record

_RESULT_FACTS = (
    "type",
    "source_row",
    "joint",
    "distance_m",
    "clock",
    "surface",
    "depth_pct",
    "reported_depth_pct",
    "dent_depth_pct_od",
    "dent_strain_pct",
    "crack_depth_pct",
    "length_mm",
    "maop_mpa",
    "burst_pressure_mpa",
    "safe_pressure_mpa",
    "erf",
    "fpr",
    "governing_method",
    "vendor_listed_burst_mpa",
    "vendor_area_burst_mpa",
    "indicative_burst_mpa",
    "indicative_gouge_burst_mpa",
    "collapse_mpa",
    "collapse_usage",
    "indicative_collapse_mpa",
    "minimum_internal_pressure_mpa",
    "pof_burst",
    "beta",
    "pof_leak",
    "pof_in_year",
    "target_pof",
    "maop_at_target_mpa",
    "growth_rate_mm_yr",
    "years_to_limit",
    "due_date",
    "rule",
    "respond_by",
    "dig_rank",
    "comment",
    "status",
)
_LIMIT_COLUMNS = {
    "method": "",
    "burst_pressure_mpa": "burst_mpa",
    "safe_pressure_mpa": "safe_mpa",
    "critical_start_mm": "",
    "critical_length_mm": "",
    "greatest_depth_pct": "",
    "greatest_length_mm": "",
}


def _shown(step: Step, units: UnitSystem) -> tuple[str, str]:
    if step.unit in ("n", "nmm"):
        length, is_moment = units.length, step.unit == "nmm"
        size = units.pressure.size * length.size ** (3 if is_moment else 2)
        label = (" N" if length.label == "mm" else " lbf") + f" {length.label}" * is_moment
        return f"{step.value / size:.6g}", label
    unit = {"mm": units.length, "mpa": units.pressure}.get(step.unit)
    return (f"{step.value / unit.size:.6g}", f" {unit.label}") if unit else (f"{step.value:.5g}", "")


def step_lines(steps: list[Step], inputs: list[Step], units: UnitSystem) -> list[tuple[str, str]]:
    known = {step.symbol: _shown(step, units)[0] for step in inputs}
    lines = []
    for step in steps:
        number, unit = _shown(step, units)
        filled = re.sub(r"\b[A-Za-z_]\w*", lambda name: known.get(name[0], name[0]), step.formula)
        parts = dict.fromkeys(filter(None, [step.formula, filled if filled != number else "", number + unit]))
        lines.append((step.symbol, "= " + " = ".join(parts) + (f"   ({step.remark})" if step.remark else "")))
        known[step.symbol] = f"({number})" if step.value < 0 else number
    return lines


def print_section(console: Console, title: str, content: Any, remark: str = "") -> None:
    console.print()
    console.print(plain(title, "bold underline"), plain(remark, "dim"))
    console.print(content)


def print_workings(console: Console, explanation: Explanation) -> None:
    units = explanation.units
    console.print(plain(explanation.title, "bold"))
    if explanation.inputs:
        print_section(console, "Inputs", labelled(step_lines(explanation.inputs, [], units)))
    for working in explanation.workings:
        print_section(
            console,
            working.title,
            labelled(step_lines(working.steps, explanation.inputs, units)),
            f"[{working.source}]",
        )


def print_explanation(explanation: Explanation) -> None:
    console, units, facts = open_console(), explanation.units, explanation.facts
    print_workings(console, explanation)
    if explanation.neighbours:
        table = data_table(explanation.neighbours, dict.fromkeys(explanation.neighbours[0], ""), units)
        print_section(
            console,
            "Interacting neighbours",
            table,
            f"[{len(explanation.neighbours)} of a group of {facts['group_size']:,}]",
        )
    if explanation.risk_shares:
        print_section(
            console,
            "Share of the risk of burst",
            labelled((name, f"{share:.0%}") for name, share in explanation.risk_shares.items()),
        )
    if explanation.rules:
        print_section(console, "Response rules", labelled(rule_lines(explanation.rules)))
    if rows := facts.get("by_pressure"):
        print_section(
            console, "Probability at other MAOPs", data_table(rows, dict.fromkeys(rows[0], ""), units)
        )
    if explanation.limits:
        rows = [
            row | {"greatest_length_mm": "any"} if row.get("any_length") else row
            for row in explanation.limits
        ]
        remark = (
            "[greatest acceptable depth for this length, and length for this depth]"
            if "maop_mpa" in facts
            else ""
        )
        print_section(console, "By method", data_table(rows, _LIMIT_COLUMNS, units), remark)
    result = [
        (heading(name, units), cell_text(name, facts[name], units))
        for name in _RESULT_FACTS
        if facts.get(name) is not None
    ]
    result += [("Flag", f"{flag}: {FLAGS[flag]}") for flag in (facts.get("flags") or "").split(";") if flag]
    print_section(console, "Result", labelled(result))
    console.print()
    console.print(notes_table(explanation.warnings, explanation.assumptions))


def explanation_record(explanation: Explanation) -> dict[str, Any]:
    """For --json; always SI."""
    return {
        "schema_version": SUMMARY_VERSION,
        **explanation.facts,
        "methods": explanation.limits,
        "inputs": [step._asdict() for step in explanation.inputs],
        "working": [
            working._asdict() | {"steps": [step._asdict() for step in working.steps]}
            for working in explanation.workings
        ],
        "neighbours": explanation.neighbours,
        "risk_shares": explanation.risk_shares,
        "rules": rule_record(explanation.rules),
        "assumptions": explanation.assumptions,
        "warnings": explanation.warnings,
    }
