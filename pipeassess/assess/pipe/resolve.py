"""The pipe at each place: what its sources give, with the gaps filled only where that is safe."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import WEAKER, Defects, compact, rows_of
from pipeassess.assess.pipe.plausibility import refuse_implausible, refuse_missing
from pipeassess.assess.pipe.sources import FIELDS, Places, Sources
from pipeassess.model.arrays import Floats, Mask, factorize, last_marked, or_else, pick
from pipeassess.model.inputs import PIPE_COLUMNS
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import GRADES, grade_near
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import OPTION, Settings, key_of


@dataclass(frozen=True)
class ResolvedPipe:
    pipe: Defects
    carried: Mask
    origins: dict[str, list[str]]


def section_modulus(od_mm: Any, wall_mm: Any) -> Any:
    return np.pi * (od_mm**4 - (od_mm - 2 * np.minimum(wall_mm, od_mm / 2)) ** 4) / (32 * od_mm)


def _weakest_that_fits(name: str, places: Places, wall: Any) -> tuple[Floats, str]:
    """What fills the gaps in a listing's column, and how to say so."""
    listed = places.columns[name]
    if name == "wall_mm":
        order = np.argsort(places.start_m, kind="stable")
        either_side = np.full((2, len(order)), np.nan)
        for side, rows in zip(either_side, (order, order[::-1]), strict=True):
            side[rows] = pick(listed[rows], last_marked(~np.isnan(listed[rows])))
        return np.fmin(*either_side), "the thinner of the walls on either side"
    example, same_wall = factorize(np.broadcast_to(wall, len(listed)))
    weakest = np.full(len(example), np.nan)
    WEAKER[name].at(weakest, same_wall, listed)
    return or_else(weakest, WEAKER[name].reduce(listed))[same_wall], "the weakest value listed for their wall"


def _tensile_strength(smys: Any, smts: Any, sources: Sources) -> Any:
    """That of the grade which SMYS matches, where none is given or the one given is another steel's."""
    size, notes = len(sources.places.start_m), sources.notes
    foreign: Any = False
    for its_smys, its_smts in [] if OPTION in sources.origins["smts"] else sources.strength_pairs():
        foreign = foreign | ((its_smts == smts) & (np.abs(smys / its_smys - 1) > 0.01))
    wanted = np.broadcast_to((np.isnan(smts) | foreign) & ~np.isnan(smys), size)
    if not wanted.any():
        return smts
    example, codes = factorize(np.broadcast_to(smys, size))
    grades = [grade_near(float(rows_of(smys, row))) for row in example]
    implied = np.array([GRADES[grade][1] if grade else np.nan for grade in grades])[codes]
    taken = wanted & ~np.isnan(implied) & ~((smts <= implied) & (smts > smys))
    if taken.any():
        names = sorted({str(grades[code]) for code in np.flatnonzero(np.bincount(codes[taken]))})
        strengths = ", ".join(
            f"grade {name}, {sources.units.pressure.show(GRADES[name][1])}" for name in names
        )
        notes.assume(f"SMTS is that of the grade which SMYS matches: {strengths}.")
        sources.origins["smts"].append("grade implied by smys")
    if np.any(foreign & ~taken):
        notes.warn(
            "SMYS is overridden but SMTS is not, so they may describe different steels; give smts too."
        )
    return compact(np.where(taken, implied, smts))


def resolve_pipe(
    places: Places, settings: Settings, needs: set[str], units: UnitSystem, notes: Notes
) -> ResolvedPipe:
    """`needs` names which of od, wall, smys, smts and maop must be known everywhere."""
    sources = Sources(places, settings, units, notes)
    found = {name: sources.resolve(name) for name in FIELDS}
    carried = np.zeros(len(places.start_m), bool)
    for name in ("wall_mm", "od_mm", "maop_mpa", "smys_mpa", "smts_mpa"):
        if name == "smts_mpa":
            found[name] = _tensile_strength(found["smys_mpa"], found[name], sources)
        gaps = np.isnan(found[name])
        if np.any(gaps) and not np.isnan(places.columns.get(name, np.nan)).all():
            fill, basis = _weakest_that_fits(name, places, found["wall_mm"])
            found[name] = compact(or_else(found[name], fill))
            carried |= gaps
            notes.assume(
                f"Features and joints with no {key_of(name)} listed ({np.sum(gaps):,}) take {basis}."
            )
    refuse_missing(found, needs, places.start_m, units, notes)

    modulus = section_modulus(found["od_mm"], found["wall_mm"])
    pipe = Defects(
        **{name: found[name] for name in (*PIPE_COLUMNS, "design_factor")},
        safety_class=np.asarray(found["safety_class"], np.int8)[()],
        axial_mpa=found["axial_stress_mpa"],
        bending_mpa=compact(found["bending_stress_mpa"] + found["bending_moment_nmm"] / modulus),
    )
    refuse_implausible(pipe, places.source_row, units)
    return ResolvedPipe(pipe, carried, sources.origins)


def resolve_one_pipe(settings: Settings, needs: set[str], units: UnitSystem, notes: Notes) -> ResolvedPipe:
    """The line-wide pipe, for commands that have no listing."""
    if settings.sections:
        notes.warn("[[sections]] are not used here: there is no distance to place the defect by.")
    nowhere = np.full(1, np.nan)
    return resolve_pipe(Places(nowhere, nowhere), settings, needs, units, notes)
