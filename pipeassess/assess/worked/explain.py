"""One feature of a run, so that a checker can follow it by hand."""

from typing import Any

import numpy as np
import pyarrow.compute as pc

from pipeassess.assess.criteria.defects import WEAKER
from pipeassess.assess.decision.rules.working import rule_working
from pipeassess.assess.line import Line
from pipeassess.assess.reliability.ahead.by_pressure import feature_by_pressure
from pipeassess.assess.reliability.design_point import risk_shares
from pipeassess.assess.reliability.integral import beta_of
from pipeassess.assess.tables.features import feature_table
from pipeassess.assess.tables.summary.basis import run_defaults
from pipeassess.assess.worked.working import input_steps, profile_working, working
from pipeassess.model.arrays import table_of, to_numpy
from pipeassess.model.errors import InputError
from pipeassess.model.results import Explanation, MethodWorking, Step
from pipeassess.model.text import first_few

_MOST_NEIGHBOURS = 30
_SYMBOLS = dict(zip(WEAKER, ("D", "t", "Y", "U", "MAOP", "F", "class", "sigma_a", "sigma_b"), strict=True))
_NEIGHBOUR_COLUMNS = ["feature_id", "distance_m", "clock", "surface", "depth_pct", "length_mm", "width_mm"]


def _find_row(line: Line, wanted: str) -> int:
    listed = line.features.listing.anomalies
    rows = np.flatnonzero(to_numpy(pc.equal(listed["feature_id"], wanted)))
    if not len(rows) and wanted.startswith("row:") and wanted[4:].isdecimal():
        rows = np.flatnonzero(to_numpy(listed["source_row"]) == int(wanted[4:]))
    if len(rows) > 1:
        choices = first_few(f"row:{number}" for number in listed["source_row"].take(rows).to_pylist())
        raise InputError(f"Several features have the ID '{wanted}'. Choose one as {choices}.")
    if not len(rows):
        examples = first_few(listed["feature_id"][:4].to_pylist(), 3) or "it has none"
        raise InputError(
            f"No feature has the ID '{wanted}'. Use a feature_id of features.csv ({examples}), or row:NUMBER."
        )
    return int(rows[0])


def explain(line: Line, feature_id: str) -> Explanation:
    row, features, strength = _find_row(line, feature_id), line.features, line.strength
    table = feature_table(line)
    facts: dict[str, Any] = table.slice(row, 1).to_pylist()[0] | {
        "type": features.listing.anomalies["type"][row].as_py()
    }
    result = Explanation(f"Feature {facts['feature_id']} of {features.listing.name}", line.units, facts)
    line.notes.assume_defaults(run_defaults(line))
    result.assumptions, result.warnings = line.notes.assumptions, line.notes.warnings
    if line.found.responses:
        result.rules = rule_working(line.found.responses, row, line.units)
    if not features.sized[row]:
        return result
    defect = line.features.assessed.take(row)
    result.inputs = input_steps(
        defect,
        features.origins,
        "the field measurement" if "field_depth" in facts["flags"] else features.sizing_basis,
    )
    for criterion in line.methods.selected:
        if (
            line.geometry.profiled
            and criterion.name in strength.critical
            and row in line.geometry.profiled.rows
        ):
            index = int(np.argmax(line.geometry.profiled.rows == row))
            peak = float(line.geometry.profiled.traces.peak[index])
            result.workings.append(
                profile_working(
                    line.methods,
                    criterion,
                    defect,
                    strength.critical[criterion.name],
                    index,
                    peak,
                    line.units,
                )
            )
        else:
            result.workings.append(working(line.methods, criterion, defect, "the feature alone", []))
    in_combination = np.zeros(len(features), bool)
    if row in strength.in_combination:
        result.workings += _combination_workings(line, row)
        pieces = line.geometry.combinations.pieces
        bounds = np.append(pieces.first_member, len(pieces.member))
        in_combination[
            pieces.member[bounds[strength.worst.first[row]] : bounds[strength.worst.last[row] + 1]]
        ] = True
    if line.geometry.group[row] >= 0:
        others = np.flatnonzero(line.geometry.group == line.geometry.group[row])
        facts["group_size"] = len(others)
        apart = np.abs(features.boxes.start_mm[others] - features.boxes.start_mm[row])
        shown = others[np.lexsort((apart, ~in_combination[others]))[:_MOST_NEIGHBOURS]]
        shown = shown[np.argsort(features.boxes.start_mm[shown], kind="stable")]
        rows = table.select(_NEIGHBOUR_COLUMNS).take(shown).to_pylist()
        result.neighbours = [
            entry | {"in_governing_run": bool(held)}
            for entry, held in zip(rows, in_combination[shown], strict=True)
        ]
    if facts["pof_burst"] is not None:
        probabilities, result.risk_shares = _probabilities(line, row)
        facts |= probabilities
    return result


def _probabilities(line: Line, row: int) -> tuple[dict[str, Any], dict[str, float]]:
    """Further facts, and each variable's share of the risk."""
    reliability, strength = line.risk.reliability, line.strength
    shapes = [line.geometry.shaped(line.features.assessed).take([row])]
    if row in strength.in_combination:
        shapes.append(strength.combination.take(strength.in_combination == row))
    table, met_mpa = feature_by_pressure(line.outlook.coming, row, shapes)
    facts = {
        "beta": float(beta_of(line.risk.burst[row])),
        "target_pof": float(reliability.target(line.features.assessed.take(row))),
        "pof_in_year": float(line.outlook.coming.threats.detected.exact(reliability, 0, np.array([row]))[0]),
        "maop_at_target_mpa": None if np.isnan(met_mpa) else met_mpa,
        "by_pressure": table_of(table).to_pylist(),
    }
    likeliest = max(reversed(shapes), key=lambda shape: reliability.burst(shape)[0])
    return facts, risk_shares(reliability, likeliest.take(0))


def _combination_workings(line: Line, row: int) -> list[MethodWorking]:
    strength, pieces, defect = (
        line.strength,
        line.geometry.combinations.pieces,
        line.features.assessed.take(row),
    )
    combination = strength.combination.take(int(np.argmax(strength.in_combination == row)))
    held = slice(strength.worst.first[row], strength.worst.last[row] + 1)
    depths, lengths = (
        pieces.depth(line.geometry.shaped(line.features.assessed).ratio[pieces.member])[held],
        line.geometry.combinations.lengths[held],
    )
    lead = [Step("L", "", float(combination.length_mm), "mm", "length of the combination, gaps included")]
    terms = []
    for number, (depth, length) in enumerate(zip(depths, lengths, strict=True), 1):
        if len(depths) <= _MOST_NEIGHBOURS:
            lead += [
                Step(f"l{number}", "", float(length), "mm", f"piece {number}"),
                Step(f"r{number}", "", float(depth), "", ""),
            ]
            terms.append(f"r{number}*l{number}")
    lead.append(
        Step(
            "r",
            f"({' + '.join(terms)})/L" if terms else "",
            float(combination.ratio),
            "",
            "mean depth / wall",
        )
    )
    lead.append(Step("s", "", float(combination.std), "", "the pieces' deviations, averaged in the same way"))
    if combination.loaded:
        lead.append(Step("w", "", float(combination.width_mm), "mm", "the widest piece"))
    for name, symbol in _SYMBOLS.items():
        if abs(getattr(combination, name) - getattr(defect, name)) > 0:
            unit = name.rpartition("_")[2] if name.endswith(("_mm", "_mpa")) else ""
            lead.append(
                Step(symbol, "", float(getattr(combination, name)), unit, "the weakest in the combination")
            )
    criterion = line.methods.governing[strength.method[row]]
    return [
        working(line.methods, criterion, combination, "the governing combination, with its neighbours", lead)
    ]
