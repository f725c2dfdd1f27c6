"""The pipe at each place, from options, sections, columns and the title block in that order."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeassess.assess.defects import WEAKER, Defects, compact, rows_of
from pipeassess.assess.plausibility import refuse_implausible, refuse_missing
from pipeassess.model.arrays import Floats, Ints, Mask, factorize, last_marked, or_else, pick
from pipeassess.model.grades import GRADES, grade_near
from pipeassess.model.inputs import PIPE_COLUMNS, Stated
from pipeassess.model.notes import Notes
from pipeassess.model.setting_types import SAFETY_CLASSES
from pipeassess.model.settings import OPTION, PipeProperties, Settings, key_of
from pipeassess.model.text import first_few
from pipeassess.model.units import UnitSystem

_WEAKER = WEAKER | {"axial_stress_mpa": np.fmin, "bending_stress_mpa": np.fmax, "bending_moment_nmm": np.fmax}
_DEFAULTS = {
    "design_factor": 0.72,
    "safety_class": 1,
    "axial_stress_mpa": 0,
    "bending_stress_mpa": 0,
    "bending_moment_nmm": 0,
}
_FIELDS = (*PIPE_COLUMNS, *_DEFAULTS)
COLUMN = "listing column"


@dataclass(frozen=True)
class Places:
    """Stretches of pipe, and what the listing says of them."""

    start_m: Floats
    end_m: Floats
    source_row: Ints | None = None
    columns: Mapping[str, Floats] = field(default_factory=dict)
    stated: Mapping[str, Stated] = field(default_factory=dict)


@dataclass(frozen=True)
class ResolvedPipe:
    pipe: Defects
    carried: Mask
    origins: dict[str, list[str]]


def _own_value(properties: PipeProperties, name: str) -> float:
    value = getattr(properties, name)
    if value is None and properties.grade and name in ("smys_mpa", "smts_mpa"):
        return GRADES[properties.grade][name == "smts_mpa"]
    if value is None:
        return np.nan
    if name == "safety_class":
        return SAFETY_CLASSES.index(value)
    return abs(value) if name.startswith("bending") else value


def _line_wide(settings: Settings, from_options: bool) -> PipeProperties:
    names = [n for n in PipeProperties.model_fields if (settings.origin(key_of(n)) == OPTION) == from_options]
    return PipeProperties.model_construct(**{name: getattr(settings, name) for name in names})


def _title(stated: Mapping[str, Stated]) -> PipeProperties:
    return PipeProperties.model_construct(
        **{n: stated[key_of(n)].value for n in PipeProperties.model_fields if key_of(n) in stated}
    )


def _by_section(settings: Settings, name: str, places: Places) -> tuple[Any, Any]:
    """The weakest value of the sections that touch each place, and whether they hold both its ends."""
    sections = sorted(
        (s.start_m, s.end_m, v) for s in settings.sections if not np.isnan(v := _own_value(s, name))
    )
    if not sections:
        return np.nan, False
    start, end, value = map(np.array, zip(*sections, strict=True))
    first = np.searchsorted(end, places.start_m + 1e-6, "right")
    last = np.searchsorted(start, np.maximum(places.end_m - 1e-6, places.start_m + 1e-6), "right") - 1
    found = np.full(len(first), np.nan)
    rows, offset = np.flatnonzero(first <= last), 0
    while len(rows):
        found[rows] = _WEAKER[name](found[rows], value[first[rows] + offset])
        offset += 1
        rows = rows[first[rows] + offset <= last[rows]]
    whole = (pick(start, np.where(first <= last, first, -1)) <= places.start_m + 1e-6) & (
        end[last] >= places.end_m - 1e-6
    )
    return found, whole


class _Resolver:
    def __init__(self, places: Places, settings: Settings, units: UnitSystem, notes: Notes) -> None:
        self.places, self.settings, self.units, self.notes = places, settings, units, notes
        self.file = next(
            (origin for _, origin in settings.given.values() if origin != OPTION), "pipeline.toml"
        )
        self.line_wide = {OPTION: _line_wide(settings, True), self.file: _line_wide(settings, False)}
        self.title = _title(places.stated)
        self.origins: dict[str, list[str]] = {}
        self.carried = np.zeros(len(places.start_m), bool)

    def _sources(self, name: str) -> list[tuple[str, Any, Any]]:
        """Each source's name, values, and where they replace weaker sources; strongest first."""
        option, file = ((origin, _own_value(given, name), True) for origin, given in self.line_wide.items())
        sections = (f"{self.file} sections", *_by_section(self.settings, name, self.places))
        column = (COLUMN, compact(self.places.columns.get(name, np.nan)), True)
        stated = self.places.stated.get(key_of(name)) or self.places.stated.get("grade")
        title = (stated.where if stated else "", _own_value(self.title, name), True)
        return (
            [sections, column, option, file, title]
            if name == "wall_mm"
            else [option, sections, file, column, title]
        )

    def resolve(self, name: str) -> Any:
        values: Any = np.nan
        settled: Any = np.False_
        used = self.origins.setdefault(key_of(name), [])
        for origin, offered, whole in self._sources(name):
            known = ~np.isnan(offered)
            if not np.any(known):
                continue
            self._report_override(name, origin, values, offered, settled & known)
            if np.any(known & ~settled):
                used.append(origin)
                values = np.where(settled, values, _WEAKER[name](values, offered))
                settled = settled | (known & whole)
        if name in _DEFAULTS and not np.all(settled):
            used.append("default")
            values = np.where(settled, values, _WEAKER[name](values, _DEFAULTS[name]))
        return compact(np.asarray(values, float))[()]

    def _report_override(self, name: str, origin: str, values: Any, offered: Any, overridden: Any) -> None:
        winners = self.origins[key_of(name)]
        differs = overridden & (np.abs(values - offered) > 0.005 * np.abs(offered))
        # A line-wide value is meant to give way to sections, to options and to a wall column.
        gives_way = origin in self.line_wide or (origin != COLUMN and winners[-1:] == [COLUMN])
        if gives_way or not np.any(differs):
            return
        unit = self.units.for_column(name)[1]
        lost = np.unique(np.broadcast_to(offered, np.shape(differs))[differs])
        shown = first_few(
            SAFETY_CLASSES[int(v)] if name == "safety_class" else unit.show(v) if unit else f"{v:g}"
            for v in lost
        )
        self.notes.warn(f"{key_of(name)} from the {winners[0]} overrides the {origin} ({shown}).")

    def carry(self, name: str, values: Any, wall: Any) -> Any:
        """Gaps in a listing's column take the weakest value that fits."""
        listed, gaps = self.places.columns.get(name), np.isnan(values)
        if listed is None or not np.any(gaps) or np.isnan(listed).all():
            return values
        if name == "wall_mm":
            order = np.argsort(self.places.start_m, kind="stable")
            either_side = np.full((2, len(order)), np.nan)
            for side, rows in zip(either_side, (order, order[::-1]), strict=True):
                side[rows] = pick(listed[rows], last_marked(~np.isnan(listed[rows])))
            fill = np.fmin(*either_side)
        else:
            example, same_wall = factorize(np.broadcast_to(wall, len(listed)))
            weakest = np.full(len(example), np.nan)
            WEAKER[name].at(weakest, same_wall, listed)
            fill = or_else(weakest, WEAKER[name].reduce(listed))[same_wall]
        self.carried |= gaps
        basis = (
            "the thinner of the walls on either side"
            if name == "wall_mm"
            else "the weakest value listed for their wall"
        )
        self.notes.assume(
            f"Features and joints with no {key_of(name)} listed ({np.sum(gaps):,}) take {basis}."
        )
        return compact(or_else(values, fill))

    def tensile(self, smys: Any, smts: Any) -> Any:
        """SMTS from the grade that SMYS implies, where none is given or the one given is another steel's."""
        size = len(self.carried)
        foreign: Any = False
        pairs: list[list[Any]] = [
            [_own_value(p, name) for name in ("smys_mpa", "smts_mpa")]
            for p in (*self.line_wide.values(), self.title)
        ]
        pairs.append([self.places.columns.get(name, np.nan) for name in ("smys_mpa", "smts_mpa")])
        for its_smys, its_smts in pairs:
            foreign = foreign | ((its_smts == smts) & (np.abs(smys / its_smys - 1) > 0.01))
        foreign = foreign & (OPTION not in self.origins["smts"])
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
                f"grade {name}, {self.units.pressure.show(GRADES[name][1])}" for name in names
            )
            self.notes.assume(f"SMTS is that of the grade which SMYS matches: {strengths}.")
            self.origins["smts"].append("grade implied by smys")
        return compact(np.where(taken, implied, smts))


def resolve_pipe(
    places: Places, settings: Settings, needs: set[str], units: UnitSystem, notes: Notes
) -> ResolvedPipe:
    """`needs` names which of od, wall, smys, smts and maop must be known everywhere."""
    resolver = _Resolver(places, settings, units, notes)
    found = {name: resolver.resolve(name) for name in _FIELDS}
    for name in ("wall_mm", "od_mm", "maop_mpa", "smys_mpa"):
        found[name] = resolver.carry(name, found[name], found["wall_mm"])
    implied = resolver.tensile(found["smys_mpa"], found["smts_mpa"])
    found["smts_mpa"] = resolver.carry("smts_mpa", implied, found["wall_mm"])
    refuse_missing(found, needs, places.start_m, units, notes)

    od, wall = found["od_mm"], found["wall_mm"]
    section_modulus = np.pi * (od**4 - (od - 2 * np.minimum(wall, od / 2)) ** 4) / (32 * od)
    pipe = Defects(
        **{name: found[name] for name in (*PIPE_COLUMNS, "design_factor")},
        safety_class=np.asarray(found["safety_class"], np.int8)[()],
        axial_mpa=found["axial_stress_mpa"],
        bending_mpa=compact(found["bending_stress_mpa"] + found["bending_moment_nmm"] / section_modulus),
    )
    refuse_implausible(pipe, places.source_row, units)
    return ResolvedPipe(pipe, resolver.carried, resolver.origins)


def resolve_one_pipe(settings: Settings, needs: set[str], units: UnitSystem, notes: Notes) -> ResolvedPipe:
    """The line-wide pipe, for commands that have no listing."""
    if settings.sections:
        notes.warn("[[sections]] are not used here: there is no distance to place the defect by.")
    nowhere = np.full(1, np.nan)
    return resolve_pipe(Places(nowhere, nowhere), settings, needs, units, notes)
