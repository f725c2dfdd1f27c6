"""One defect or one profile, as measured in the ditch."""

from typing import Any

import numpy as np
from pydantic import Field

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods, weakness
from pipeassess.assess.decision.status import defect_status
from pipeassess.assess.features.sizing import depth_sizing
from pipeassess.assess.pipe.resolve import resolve_one_pipe
from pipeassess.assess.strength.acceptance import greatest_depth, greatest_length
from pipeassess.assess.strength.profiles import Procedure, Traces, effective_area, traces_of
from pipeassess.assess.tables.summary.basis import method_defaults
from pipeassess.assess.worked.doubts import Doubts, find_doubts
from pipeassess.assess.worked.working import input_steps, profile_working, working
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import Profiles
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import HIGHEST_TESTED_SMYS_MPA
from pipeassess.model.results import Explanation
from pipeassess.model.settings import setting_types as t
from pipeassess.model.settings.fields import Frozen, Settings


class Measured(Frozen):
    depth: t.DepthSize | None = None
    length_mm: t.Length | None = Field(None, alias="length")
    width_mm: t.Length | None = Field(None, alias="width")
    dent_mm: t.Length | None = Field(None, alias="dent_depth")


def _size(measured: Measured, profiles: Profiles | None, pipe: Defects) -> tuple[float, float, Traces | None]:
    if profiles:
        if measured.depth or measured.length_mm:
            raise InputError("Give either --profile, or --depth and --length.")
        if len(profiles.feature_ids) > 1:
            raise InputError(
                f"The file holds {len(profiles.feature_ids)} profiles and calc takes one. "
                "Use 'run --profiles' for many."
            )
        traces = traces_of(profiles, pipe.wall_mm)
        return float(traces.peak[0]), float(traces.length_mm[0]), traces
    if measured.depth is None or measured.length_mm is None:
        raise InputError(
            "Give the defect as --depth (40% or 5mm) and --length (200mm), or as --profile FILE."
        )
    ratio = measured.depth.in_mm(pipe.wall_mm) / pipe.wall_mm
    if ratio > 1 + 1e-9:
        raise InputError("--depth is more than the wall. Check both units.")
    return min(float(ratio), 1.0), measured.length_mm, None


def calculate(measured: Measured, profiles: Profiles | None, settings: Settings) -> Explanation:
    notes, methods, units = Notes(), Methods(settings), settings.units_as_typed()
    resolved = resolve_one_pipe(settings, methods.needs() - {"maop"}, units, notes)
    methods.check(resolved.pipe, notes)
    ratio, length, traces = _size(measured, profiles, resolved.pipe)
    sized = settings.add_tolerance or any(criterion.takes_sizing for criterion in methods.selected)
    std, spread, sizing = depth_sizing(settings, resolved.pipe.wall_mm, notes if sized else Notes())
    defect = resolved.pipe.but(
        ratio=np.float64(ratio),
        std=std,
        spread=spread,
        length_mm=length,
        width_mm=measured.width_mm or length,
    )
    if not measured.width_mm and defect.loaded:
        notes.assume("The width is taken as the length.")
    result = Explanation(
        "One profile" if traces else "One defect", units, {}, input_steps(defect, resolved.origins, sizing)
    )
    has_maop = not np.isnan(defect.maop_mpa)
    for criterion in methods.selected:
        limits: dict[str, Any] = {"method": criterion.name, "governs": criterion in methods.governing}
        if traces and criterion.takes_profile:
            allowance = np.atleast_1d(methods.allowance(criterion, defect))
            critical = effective_area(criterion, traces.deepened(allowance), defect, settings)
            burst, safe = critical.burst[0], critical.safe[0]
            limits |= {
                "critical_start_mm": float(critical.start_mm[0]),
                "critical_length_mm": float(critical.length_mm[0]),
                "procedure": Procedure(critical.procedure[0]).name.lower(),
            }
            result.workings.append(profile_working(methods, criterion, defect, critical, 0, ratio, units))
        else:
            burst, safe = methods.one(criterion, defect)
            result.workings.append(
                working(
                    methods,
                    criterion,
                    defect,
                    "the profile's greatest depth over its whole length" if traces else "the defect",
                    [],
                )
            )
        limits |= {"burst_pressure_mpa": float(burst), "safe_pressure_mpa": float(safe)}
        if has_maop:
            longest = greatest_length(methods, criterion, defect)
            limits["greatest_depth_pct"] = float(greatest_depth(methods, criterion, defect)[0]) * 100
            limits |= {
                "greatest_length_mm": longest if np.isfinite(longest) else None,
                "any_length": bool(np.isinf(longest)),
            }
        if criterion.outside_range and criterion.outside_range(defect):
            notes.warn(f"The defect is outside the range of {criterion.name}: {criterion.limits}.")
        result.limits.append(limits)
    doubts = find_doubts(methods, defect, bool(measured.width_mm), measured.dent_mm, notes)
    result.facts = _outcome(
        methods, defect, doubts, [limits for limits in result.limits if limits["governs"]]
    )
    if not has_maop:
        notes.warn("With no --maop there is no status, and no greatest acceptable depth or length.")
    if defect.smys_mpa > HIGHEST_TESTED_SMYS_MPA:
        notes.warn("The steel is stronger than X80, the strongest that the methods were tested on.")
    if methods.uses("rstreng") and not traces:
        notes.warn("With no profile, rstreng gives modb31g.")
    notes.assume_defaults(method_defaults(methods, resolved.origins))
    result.assumptions, result.warnings = notes.assumptions, notes.warnings
    return result


def _outcome(
    methods: Methods, defect: Defects, doubts: Doubts, governing: list[dict[str, Any]]
) -> dict[str, Any]:
    lowest = min(
        governing, key=lambda limits: weakness(limits["burst_pressure_mpa"], limits["safe_pressure_mpa"])
    )
    burst = min(limits["burst_pressure_mpa"] for limits in governing)
    safe = 0.0 if doubts.parts else lowest["safe_pressure_mpa"]
    facts: dict[str, Any] = {
        "depth_pct": float(defect.ratio) * 100,
        "length_mm": defect.length_mm,
        "wall_mm": float(defect.wall_mm),
    }
    facts |= {"burst_pressure_mpa": burst, "safe_pressure_mpa": safe, "governing_method": lowest["method"]}
    facts |= doubts.facts | ({"flags": ";".join(doubts.flags)} if doubts.flags else {})
    past_limit = doubts.parts or methods.too_deep(defect)
    status = defect_status(burst, safe, past_limit, defect.maop_mpa, bool(doubts.flags), doubts.collapses)
    if not np.isnan(defect.maop_mpa):
        facts |= {"maop_mpa": float(defect.maop_mpa), "erf": float(defect.maop_mpa / safe) if safe else None}
    return facts | {"status": None if status is None else status.name.lower()}
