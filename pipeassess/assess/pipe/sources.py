"""Which source gives each pipe property: options, sections, the file, columns or the title block."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import WEAKER, compact
from pipeassess.model.arrays import Floats, Ints, pick
from pipeassess.model.inputs import PIPE_COLUMNS, Stated
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import GRADES
from pipeassess.model.quantities.units import SI, UnitSystem
from pipeassess.model.settings.fields import DEFAULT_DESIGN_FACTOR, OPTION, PipeProperties, Settings, key_of
from pipeassess.model.settings.setting_types import SAFETY_CLASSES, SEAMS
from pipeassess.model.text import first_few

_WEAKER = WEAKER | {"axial_stress_mpa": np.fmin, "bending_stress_mpa": np.fmax, "bending_moment_nmm": np.fmax}
# What surrounds the pipe, and what only some checks need.
_WEAKER |= dict.fromkeys(("hca", "class_location", "crossing", "seam", "water_depth_m"), np.fmax)
_WEAKER |= dict.fromkeys(("charpy_j", "uprated"), np.fmin)
_DEFAULTS = {
    "design_factor": DEFAULT_DESIGN_FACTOR,
    "safety_class": 1,
    "axial_stress_mpa": 0,
    "bending_stress_mpa": 0,
    "bending_moment_nmm": 0,
}
FIELDS = (*PIPE_COLUMNS, *_DEFAULTS)
_COLUMN = "listing column"


@dataclass(frozen=True)
class Places:
    """Stretches of pipe, and what the listing says of them."""

    start_m: Floats
    end_m: Floats
    source_row: Ints | None = None
    columns: Mapping[str, Floats] = field(default_factory=dict)
    stated: Mapping[str, Stated] = field(default_factory=dict)


def property_text(name: str, value: float, units: UnitSystem) -> str:
    if name == "safety_class":
        return SAFETY_CLASSES[int(value)]
    unit = units.for_column(name)[1]
    return unit.show(value) if unit else f"{value:g}"


def _own_value(properties: PipeProperties, name: str) -> float:
    value = getattr(properties, name)
    if value is None and properties.grade and name in ("smys_mpa", "smts_mpa"):
        return GRADES[properties.grade][name == "smts_mpa"]
    if value is None:
        return np.nan
    if name == "safety_class":
        return SAFETY_CLASSES.index(value)
    if name == "seam":
        return SEAMS.index(value)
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


class Sources:
    def __init__(self, places: Places, settings: Settings, units: UnitSystem, notes: Notes) -> None:
        self.places, self.settings, self.units, self.notes = places, settings, units, notes
        self.file = next(
            (origin for _, origin in settings.given.values() if origin != OPTION), "pipeline.toml"
        )
        self.line_wide = {OPTION: _line_wide(settings, True), self.file: _line_wide(settings, False)}
        self.title = _title(places.stated)
        self.origins: dict[str, list[str]] = {}

    def _ranked(self, name: str) -> list[tuple[str, Any, Any]]:
        """Each source's name, values, and where they replace weaker sources; strongest first."""
        option, file = ((origin, _own_value(given, name), True) for origin, given in self.line_wide.items())
        sections = (f"{self.file} sections", *_by_section(self.settings, name, self.places))
        column = (_COLUMN, compact(self.places.columns.get(name, np.nan)), True)
        stated = self.places.stated.get(key_of(name)) or self.places.stated.get("grade")
        title = (stated.where if stated else "", _own_value(self.title, name), True)
        return (
            [sections, column, option, file, title]
            if name == "wall_mm"
            else [option, sections, file, column, title]
        )

    def resolve(self, name: str, default: float | None = None) -> Any:
        default = _DEFAULTS.get(name, default)
        values: Any = np.nan
        settled: Any = np.False_
        used = self.origins.setdefault(key_of(name), [])
        for origin, offered, whole in self._ranked(name):
            known = ~np.isnan(offered)
            if not np.any(known):
                continue
            self._report_override(name, origin, values, offered, settled & known)
            if np.any(known & ~settled):
                used.append(origin)
                values = np.where(settled, values, _WEAKER[name](values, offered))
                settled = settled | (known & whole)
        if default is not None and not np.all(settled):
            used.append("default")
            values = np.where(settled, values, _WEAKER[name](values, default))
        return compact(np.asarray(values, float))[()]

    def _report_override(self, name: str, origin: str, values: Any, offered: Any, overridden: Any) -> None:
        winners = self.origins[key_of(name)]
        differs = overridden & (np.abs(values - offered) > 0.005 * np.abs(offered))
        if name == "wall_mm" and origin in self.line_wide and winners[-1:] == [_COLUMN] and np.any(differs):
            self.notes.assume(
                f"The listing's wall column is used; wall from the {origin} only fills its gaps."
            )
        # A line-wide value is meant to give way to sections, to options and to a wall column.
        gives_way = origin in self.line_wide or (origin != _COLUMN and winners[-1:] == [_COLUMN])
        if gives_way or not np.any(differs):
            return
        lost = np.unique(np.broadcast_to(offered, np.shape(differs))[differs])
        shown = first_few(property_text(name, v, self.units) for v in lost)
        self.notes.warn(f"{key_of(name)} from the {winners[0]} overrides the {origin} ({shown}).")

    def strength_pairs(self) -> list[list[Any]]:
        """The SMYS and SMTS that each source gives together."""
        names = ("smys_mpa", "smts_mpa")
        pairs: list[list[Any]] = [
            [_own_value(one, name) for name in names] for one in (*self.line_wide.values(), self.title)
        ]
        return [*pairs, [self.places.columns.get(name, np.nan) for name in names]]


def setting_along(
    name: str, start_m: Floats, end_m: Floats, settings: Settings, default: float = np.nan
) -> Any:
    """A pipe key such as `hca` for each stretch, at its worst. A seam is an index into SEAMS."""
    return Sources(Places(start_m, end_m), settings, SI, Notes()).resolve(name, default)
