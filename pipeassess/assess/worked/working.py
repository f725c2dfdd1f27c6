"""The working for one defect, recorded from the functions that assess it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.strength.patch_and_pit import LEVELS, as_one_defect, effective_wall
from pipeassess.assess.strength.profiles import Critical, Procedure
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import MethodWorking, Step


def recorder(steps: list[Step]) -> Note:
    def record(symbol: str, formula: str, value: Any, unit: str = "", remark: str = "") -> Any:
        steps.append(Step(symbol, formula, float(value), unit, remark))
        return value

    return record


def input_steps(defect: Defects, origins: Mapping[str, list[str]], sizing: str) -> list[Step]:
    def given(symbol: str, value: Any, unit: str, what: str, key: str = "") -> Step:
        source = f" ({', '.join(origins[key])})" if origins.get(key) else ""
        return Step(symbol, "", float(value), unit, what + source)

    steps = [
        given("D", defect.od_mm, "mm", "outside diameter", "od"),
        given("t", defect.wall_mm, "mm", "wall", "wall"),
        given("Y", defect.smys_mpa, "mpa", "SMYS", "smys"),
        given("U", defect.smts_mpa, "mpa", "SMTS", "smts"),
        given("MAOP", defect.maop_mpa, "mpa", "operating limit", "maop"),
        given("F", defect.design_factor, "", "design factor", "design_factor"),
        given("L", defect.length_mm, "mm", "length"),
        given("w", defect.width_mm, "mm", "width"),
        given("r", defect.ratio, "", "depth / wall"),
        given("s", defect.std, "", f"deviation of r, from {sizing}"),
    ]
    if defect.loaded:
        steps.append(
            given("sigma_a", defect.axial_mpa, "mpa", "axial stress, tension positive", "axial_stress")
        )
        steps.append(given("sigma_b", defect.bending_mpa, "mpa", "bending stress"))
    return [step for step in steps if not np.isnan(step.value)]


def size_steps(defect: Defects, what: str, depth: str = "mean") -> list[Step]:
    return [
        Step("L", "", float(defect.length_mm), "mm", f"length of the {what}"),
        Step("r", "", float(defect.ratio), "", f"its {depth} depth / wall"),
    ]


def working(
    methods: Methods,
    criterion: Criterion,
    defect: Defects,
    title: str,
    lead: list[Step],
    peak: float | None = None,
) -> MethodWorking:
    steps = list(lead)
    methods.one(criterion, defect, recorder(steps))
    deepest = defect.ratio + methods.allowance(criterion, defect) if peak is None else peak
    if criterion.too_deep(deepest, defect.wall_mm):
        steps.append(Step("P_safe", "", 0.0, "mpa", f"deeper than {criterion.name} allows"))
    role = "" if criterion in methods.governing else "; a research model, which does not govern"
    return MethodWorking(f"{criterion.name}: {title}", criterion.source + role, steps)


def profile_working(
    methods: Methods,
    criterion: Criterion,
    defect: Defects,
    critical: Critical,
    index: int,
    peak: float,
    units: UnitSystem,
) -> MethodWorking:
    allowance = float(methods.allowance(criterion, defect))
    peak = min(peak + allowance, 1)
    start, length = float(critical.start_mm[index]), float(critical.length_mm[index])
    span = f"{units.length.show(start)} to {units.length.show(start + length)}"
    part = defect.but(ratio=critical.mean_ratio[index], length_mm=length, is_mean_depth=True)
    if critical.procedure[index] == Procedure.PATCH_AND_PIT:
        part, lead = _pit_steps(defect, critical, index, peak)
        title = f"patch and pit, whose critical pits run from {span}"
    elif critical.procedure[index] == Procedure.BOX:
        lead = size_steps(part, "profile", "greatest")
        title = "the profile's greatest depth over its whole length, since patch and pit gives even less"
    else:
        lead, title = size_steps(part, "sub-length"), f"the profile's critical sub-length, {span}"
    if allowance:
        lead.insert(0, Step("tol", "", allowance, "", "depth tolerance / wall, added to every reading"))
    shown = working(methods, criterion, part, title, lead, peak)
    if critical.safe[index] < shown.steps[-1].value * (1 - 1e-9):
        part = defect
        shown = working(
            methods, criterion, part, "the listed box, of which the profile covers too little", []
        )
    burst = float(critical.burst[index])
    if not np.isclose(burst, methods.one(criterion, part)[0], rtol=1e-9):
        remark = "the profile's burst pressure, which another part of it sets"
        shown.steps.insert(-1, Step("P_lowest", "", burst, "mpa", remark))
    return shown


def _pit_steps(defect: Defects, critical: Critical, index: int, peak: float) -> tuple[Defects, list[Step]]:
    assert critical.pits is not None
    pits, steps = critical.pits, list[Step]()
    note = recorder(steps)
    level = pits.level[index]
    note("h", "", level / LEVELS * peak, "", f"depth level {level:.0f} of {LEVELS} / wall")
    whole = note(
        "Lp", "", critical.whole_length_mm[index], "mm", "length of the patch, which is the whole profile"
    )
    patch = note("rp", "", pits.patch_ratio[index], "", "its mean depth / wall, counted down to h")
    wall = effective_wall(defect, patch, whole, note)
    length = note(
        "L", "", pits.length_mm[index], "mm", "length of the run of pits deeper than h, gaps included"
    )
    share = note("f", "", pits.pit_share[index], "", "the share of L that is pits")
    depth = note("ri", "", pits.pit_ratio[index], "", "their mean depth from the original surface / wall")
    return as_one_defect(defect, wall, length, share, depth, note), steps
