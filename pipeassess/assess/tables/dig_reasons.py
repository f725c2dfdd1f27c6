"""Why each dig is needed, in words."""

from collections.abc import Callable
from math import isnan
from types import SimpleNamespace

from pipeassess.assess.decision.status import IMMEDIATE_MARGIN, pressure_status
from pipeassess.assess.features.sizes import sizes_of
from pipeassess.assess.line import Line
from pipeassess.assess.tables.review import doubt_text
from pipeassess.model.flags import Kind, Status, bits
from pipeassess.model.settings.fields import Settings


def dig_reasons(line: Line) -> list[str]:
    features, strength, decision, rows = line.features, line.strength, line.decision, line.decision.digs.worst
    maop, show = features.maop_mpa, line.units.pressure.show
    by_pressure = pressure_status(
        strength.burst[rows], strength.safe[rows], strength.too_deep[rows], maop[rows]
    )
    facts = sizes_of(features, rows) | {
        "status": decision.status[rows],
        "by_pressure": by_pressure,
        "kind": features.kind[rows],
        "flags": features.flags[rows],
        "doubts": decision.doubts[rows],
        "burst": strength.burst[rows],
        "safe": strength.safe[rows],
        "maop": maop[rows],
        "crack_burst": line.found.damage.crack_burst_mpa[rows],
        "method": strength.method[rows],
        "no_pressure": strength.too_deep[rows],
        "deep_alone": line.methods.too_deep(features.defects.take(rows)),
        "life": decision.deadlines.life[rows],
        "untrusted": decision.deadlines.untrusted[rows],
    }
    names = [criterion.name for criterion in line.methods.governing]
    responses, reasons = line.found.responses, []
    by_rule = responses.reason.take(rows).to_pylist() if responses else [None] * len(rows)
    for rule, *values in zip(by_rule, *(column.tolist() for column in facts.values()), strict=True):
        one = SimpleNamespace(**dict(zip(facts, values, strict=True)))
        findings = [_finding(one, names[one.method], show, line.settings), rule]
        findings += ["ordered by the engineer"] * bool(one.flags & bits("dig_ordered"))
        findings += ["passes without the sizing allowance"] * bool(one.flags & bits("sizing_governs"))
        if doubts := one.doubts & ~bits("not_metal_loss"):
            findings.append(f"for review: {doubt_text(doubts)}")
        reasons.append(f"{_subject(one)}: {'; '.join(filter(None, findings))}")
    return reasons


def _subject(one: SimpleNamespace) -> str:
    if one.kind == Kind.DENT:
        return (
            "dent"
            if isnan(one.dent_depth_pct_od)
            else f"dent of {one.dent_depth_pct_od:.1f} % of the diameter"
        )
    if one.kind > Kind.DENT:
        name = "crack" if one.kind == Kind.CRACK else "anomaly"
        return name if isnan(one.crack_depth_pct) else f"{name} {one.crack_depth_pct:.0f} % deep"
    depth = "metal loss" if isnan(one.depth_pct) else f"{one.depth_pct:.0f} % deep"
    if one.flags & bits("both_surfaces"):
        return f"{depth}, with loss on the other surface"
    return depth + ", with its neighbours" * bool(one.flags & bits("interacting") and not one.deep_alone)


def _finding(one: SimpleNamespace, method: str, show: Callable[[float], str], settings: Settings) -> str:
    if one.flags & bits("beyond_depth_limit"):
        return f"beyond the depth limit of {method}" + ", with its tolerance" * settings.add_tolerance
    if one.no_pressure:
        return "the axial stress across its width is above the tensile strength"
    if one.by_pressure == Status.IMMEDIATE:
        return f"burst pressure {show(one.burst)} is at most {IMMEDIATE_MARGIN} x MAOP"
    if one.crack_burst <= IMMEDIATE_MARGIN * one.maop:
        return f"as a crack, its indicative failure pressure is only {show(one.crack_burst)}"
    if one.by_pressure == Status.REPAIR:
        return f"safe pressure {show(one.safe)} is below the MAOP of {show(one.maop)}"
    if one.life <= settings.horizon:
        return (
            f"reaches a limit in {one.life:.1f} years"
            + " or sooner, so it has no date until reviewed" * one.untrusted
        )
    return ""
