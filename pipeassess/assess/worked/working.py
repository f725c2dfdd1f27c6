"""The working for one defect, recorded from the functions that assess it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.strength.profiles import Critical
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import MethodWorking, Step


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


def size_steps(defect: Defects, what: str) -> list[Step]:
    return [
        Step("L", "", float(defect.length_mm), "mm", f"length of the {what}"),
        Step("r", "", float(defect.ratio), "", "its mean depth / wall"),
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

    def record(symbol: str, formula: str, value: Any, unit: str = "", remark: str = "") -> Any:
        steps.append(Step(symbol, formula, float(value), unit, remark))
        return value

    methods.one(criterion, defect, record)
    if criterion.too_deep(defect.ratio if peak is None else peak, defect.wall_mm):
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
    part = defect.but(
        ratio=critical.mean_ratio[index], length_mm=critical.length_mm[index], is_mean_depth=True
    )
    start = float(critical.start_mm[index])
    title = (
        "the profile's critical sub-length, "
        f"{units.length.show(start)} to {units.length.show(start + part.length_mm)}"
    )
    return working(methods, criterion, part, title, size_steps(part, "sub-length"), peak)
