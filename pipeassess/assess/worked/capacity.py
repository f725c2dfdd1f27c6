"""What an intact pipe can bear in tension, in bending and under the sea, by two sets of equations."""

from statistics import NormalDist
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from pipeassess.assess.criteria.base import Note
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.pipe.resolve import resolve_one_pipe, section_modulus
from pipeassess.assess.reliability.probability import TARGET_BY_CLASS
from pipeassess.assess.subsea import bea
from pipeassess.assess.subsea import dnv_st_f101 as dnv
from pipeassess.assess.subsea.remarks import remark_on_capacity, state_basis
from pipeassess.assess.worked.working import input_steps, recorder
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes
from pipeassess.model.results import Explanation, MethodWorking, Step
from pipeassess.model.settings.fields import Frozen, Settings
from pipeassess.model.settings.setting_types import quantity


class Pulled(Frozen):
    tension_n: Annotated[float, quantity("force")] | None = Field(None, alias="tension")


class _Loads(NamedTuple):
    tension_n: float
    moment_nmm: float
    net_mpa: float  # outside less inside, never negative


def _loads(pulled: Pulled, pipe: Defects, settings: Settings, note: Note) -> _Loads:
    if pulled.tension_n is not None and settings.axial_stress_mpa is not None:
        raise InputError("Give either --tension or --axial-stress.")
    tension = pulled.tension_n or pipe.axial_mpa * bea.steel_area(pipe)
    outside = max(dnv.sea_pressure(settings.water_depth_m or 0.0), settings.external_pressure_mpa)
    inside = settings.min_internal_pressure_mpa
    note("P_ext", "", outside, "mpa", "the greater of the sea's pressure and external_pressure")
    note("P_min", "", inside, "mpa", "min_internal_pressure")
    return _Loads(
        note("T", "", tension, "n", "effective axial force, tension positive"),
        note("M", "", pipe.bending_mpa * section_modulus(pipe.od_mm, pipe.wall_mm), "nmm", "bending moment"),
        note("P", "", max(outside - inside, 0.0), "mpa", "net external pressure"),
    )


def _reported(capacity: bea.Capacities) -> dict[str, float | None]:
    return {
        "tension_kn": capacity.tension_n / 1e3,
        "bending_knm": capacity.bending_nmm / 1e6,
        "collapse_mpa": capacity.collapse_mpa,
        "propagation_mpa": capacity.propagation_mpa,
    }


def _by_bea(
    pipe: Defects, loads: _Loads, settings: Settings, note: Note
) -> tuple[dict[str, Any], dict[str, float]]:
    welded = dnv.fabrication_of(settings) != "seamless"
    usual = bea.WELDED_OUT_OF_ROUND if welded else bea.SEAMLESS_OUT_OF_ROUND
    if settings.ovality is None:
        out_of_round = note(
            "f", "", usual, "", f"the papers' median for {'welded' if welded else 'seamless'} pipe"
        )
    else:
        out_of_round = note("f", "", settings.ovality / 2, "", "half the ovality")
    capacity = bea.capacities(pipe, out_of_round, note)
    unused = {"welded_form_collapse_mpa": bea.welded_collapse(pipe, out_of_round, note) if welded else None}
    return _reported(capacity) | unused, bea.usages(capacity, *loads, note)


def _by_dnv(
    pipe: Defects, loads: _Loads, settings: Settings, note: Note
) -> tuple[dict[str, Any], dict[str, float]]:
    thinness, strength = pipe.wall_mm / pipe.od_mm, dnv.hoop_yield(pipe, settings, note)
    ovality = note("O", "", dnv.ovality_of(settings), "", "ovality, (Dmax - Dmin)/D")
    capacity = bea.Capacities(
        *dnv.plastic_capacities(pipe, settings, note),
        dnv.collapse(thinness, strength, ovality, note),
        dnv.propagation(thinness, strength, note),
    )
    used = {}
    if any(loads):
        demand = dnv.resistance_factor(pipe, note) * loads.net_mpa
        collapse = note("uP", "g*P/p_c", demand / capacity.collapse_mpa, "", "collapse")
        if loads.net_mpa:
            propagation = note("uPp", "g*P/p_pr", demand / capacity.propagation_mpa, "", "propagation")
            used = {"collapse": collapse, "propagation": propagation}
        if loads.tension_n or loads.moment_nmm:
            shares = loads.tension_n / capacity.tension_n, loads.moment_nmm / capacity.bending_nmm
            used["combined"] = dnv.combined_usage(pipe, settings, *shares, collapse, note)
    return _reported(capacity), used


def _usage_rows(
    by_bea: dict[str, float], by_dnv: dict[str, float], phases: dict[str, dict[str, bea.Calibration]]
) -> list[dict[str, Any]]:
    rows = {
        check: {"unfactored": used}
        | {
            phase: used / by_load.get(check, by_load["combined"]).allowable_factor
            for phase, by_load in phases.items()
        }
        for check, used in by_bea.items()
    }
    empty = dict.fromkeys(("unfactored", *phases))
    return [{"check": check, **rows.get(check, empty), "dnv": by_dnv.get(check)} for check in rows | by_dnv]


def _factor_rows(phases: dict[str, dict[str, bea.Calibration]]) -> list[dict[str, Any]]:
    factors = ("allowable_factor", "load_factor", "resistance_factor")
    return [
        {"phase": phase, "load": load, **one._asdict(), **{name: getattr(one, name) for name in factors}}
        for phase, by_load in phases.items()
        for load, one in by_load.items()
    ]


def find_capacity(pulled: Pulled, settings: Settings) -> Explanation:
    notes, units = Notes(), settings.units_as_typed()
    resolved = resolve_one_pipe(settings, {"od", "wall", "smys", "smts"}, units, notes)
    pipe = resolved.pipe
    inputs = [step for step in input_steps(pipe, resolved.origins, "") if step.symbol in ("D", "t", "Y", "U")]
    inputs += [
        Step("E", "", dnv.YOUNG_MPA, "mpa", "Young's modulus"),
        Step("nu", "", dnv.POISSON, "", "Poisson's ratio"),
    ]
    loads = _loads(pulled, pipe, settings, recorder(inputs))
    workings = [
        MethodWorking("Bea et al.", "OMAE 2002-28196, with its misprints corrected", []),
        MethodWorking("DNV-ST-F101", "from other implementations and from memory", []),
    ]
    of_bea, bea_usage = _by_bea(pipe, loads, settings, recorder(workings[0].steps))
    of_dnv, dnv_usage = _by_dnv(pipe, loads, settings, recorder(workings[1].steps))

    target = settings.target_pof or TARGET_BY_CLASS[pipe.safety_class]
    if target >= 0.5:
        raise InputError("target_pof must be below 0.5, or the service factors would leave no margin.")
    beta = -NormalDist().inv_cdf(target)
    phases = {"laying": bea.LAYING, "service": {load: one.at_beta(beta) for load, one in bea.LAYING.items()}}
    facts = {
        "tension_kn": loads.tension_n / 1e3,
        "bending_knm": loads.moment_nmm / 1e6,
        "net_external_pressure_mpa": loads.net_mpa,
        "capacities": {"bea": of_bea, "dnv": of_dnv},
        "usage": _usage_rows(bea_usage, dnv_usage, phases),
        "target_pof": target,
        "factors": _factor_rows(phases),
    }
    state_basis(pipe, settings, notes)
    notes.assume_defaults(["safety class normal"] * ("default" in resolved.origins["safety_class"]))
    remark_on_capacity(facts, pipe, settings, notes)
    return Explanation(
        "Intact pipe", units, facts, inputs, workings, assumptions=notes.assumptions, warnings=notes.warnings
    )
