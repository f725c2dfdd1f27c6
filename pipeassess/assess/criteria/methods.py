"""The selected criteria, and the pressure that the governing ones allow together."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.registry import select
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings

NO_ALLOWANCE = "Pressures are at the reported depth, with no allowance for sizing; --add-tolerance adds one."


def _default_method(settings: Settings) -> Sequence[str]:
    """The US rules name the B31G family, and ask for notice before a method that could be less cautious."""
    if any(isinstance(source, str) for source in settings.rules):
        return ["rstreng" if settings.profiles else "modb31g"]
    return settings.method


class Methods:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.selected = select(settings.method if "method" in settings.given else _default_method(settings))
        self.governing = [criterion for criterion in self.selected if not criterion.research] or self.selected

    def uses(self, name: str) -> bool:
        return any(criterion.name == name for criterion in self.selected)

    def needs(self) -> set[str]:
        """The pipe data that an assessment cannot do without."""
        needed = {"od", "wall", "maop"} | {name for criterion in self.selected for name in criterion.needs}
        mean_flow = self.settings.flow_stress == "mean" and (self.uses("modb31g") or self.uses("rstreng"))
        return needed | {"smts"} if mean_flow else needed

    def check(self, pipe: Defects, notes: Notes) -> None:
        """Refuse a safety class that a selected method lacks, and state the methods' caveats."""
        if np.any(pipe.safety_class == 3):
            if self.uses("dnv") and self.settings.dnv_edition == "2004":
                raise InputError(
                    "The 2004 edition of DNV-RP-F101 has no very-high safety class. Give --dnv-edition 2019."
                )
            if self.uses("dnv-jip"):
                raise InputError("dnv-jip has no very-high safety class. Leave it out of --method.")
        if self.governing[0].research:
            notes.warn(
                "Only research models are selected, so they govern. Do not base a dig decision on them.",
                urgent=True,
            )
        if self.uses("dnv-jip"):
            notes.assume(
                "For dnv-jip, classes low, normal and high mean annual probabilities of 1e-2, 1e-3 and 1e-4; "
                "RP-F101's classes are stricter."
            )
        blind = [criterion.name for criterion in self.governing if not criterion.takes_loads]
        if blind and np.any(pipe.loaded):
            notes.warn(
                f"Axial and bending loads are given, but {', '.join(blind)} cannot take account of them."
            )
        if np.any(self.ignores_tension(pipe)) and not blind:
            notes.warn("Axial tension does not lower DNV's pressures; it is checked only across each width.")
        self._check_pressures_held(pipe, notes)
        unused = [key for key in ("temperature", "product_head") if key in self.settings.given]
        if (
            unused
            and not self.settings.water_depth_m
            and not (self.uses("dnv") and self.settings.dnv_edition == "2019")
        ):
            notes.warn(f"{', '.join(unused)}: only dnv with --dnv-edition 2019 uses this.")
        if not self.settings.add_tolerance and not any(c.takes_sizing for c in self.governing):
            notes.assume(NO_ALLOWANCE)

    def _check_pressures_held(self, pipe: Defects, notes: Notes) -> None:
        operating = self.settings.operating_pressure_mpa
        intact = 2 * pipe.wall_mm * np.fmax(pipe.smts_mpa, 1.2 * pipe.smys_mpa) / pipe.od_mm
        for key, held in (("operating", operating), ("hydrotest", self.settings.hydrotest_mpa)):
            if held and np.any(held > intact):
                raise InputError(
                    f"{key}_pressure is above the burst pressure of the intact pipe. Check its unit."
                )
        if operating and np.any(operating > 1.01 * pipe.maop_mpa):
            notes.warn(
                "operating_pressure is above the MAOP of some or all of the line, and lowers its "
                "probabilities. Give only what every part has held."
            )

    def ignores_tension(self, pipe: Defects) -> Any:
        return (pipe.axial_mpa + pipe.bending_mpa > 0) & (not self.uses("dnv-jip"))

    def allowance(self, criterion: Criterion, defects: Defects) -> Any:
        """What --add-tolerance adds to the depth."""
        return defects.tolerance if self.settings.add_tolerance and not criterion.takes_sizing else 0.0

    def one(self, criterion: Criterion, defects: Defects, note: Note = unrecorded) -> Pressures:
        # A profile takes the allowance point by point, before its mean depth is found.
        if np.any(allowance := self.allowance(criterion, defects)) and not defects.is_mean_depth:
            note("tol", "", allowance, "", "depth tolerance / wall")
            defects = defects.but(
                ratio=note("r", "min(r + tol, 1)", np.minimum(defects.ratio + allowance, 1))
            )
        burst, safe = criterion.pressures(defects, self.settings, note)
        return burst, safe * ~np.asarray(criterion.too_deep(defects.ratio, defects.wall_mm))

    def lowest(self, defects: Defects) -> Pressures:
        bursts, safes = zip(*(self.one(criterion, defects) for criterion in self.governing), strict=True)
        return reduce(np.minimum, bursts), reduce(np.minimum, safes)

    def too_deep(self, defects: Defects) -> Any:
        return reduce(
            np.logical_or,
            (c.too_deep(defects.ratio + self.allowance(c, defects), defects.wall_mm) for c in self.governing),
        )

    def too_deep_with_tolerance(self, defects: Defects) -> Any:
        return self.too_deep(defects.but(ratio=defects.ratio + defects.tolerance, spread=0.0))

    @property
    def modelling_factor(self) -> float:
        """DNV's Part B takes 0.9 of the burst pressure before the design factor."""
        return 0.9 if any(c.name.startswith(("dnv", "bs7910")) for c in self.governing) else 1.0

    @property
    def take_profiles(self) -> bool:
        return all(criterion.takes_profile for criterion in self.governing)


def weakness(burst: Any, safe: Any) -> Any:
    """Orders by safe pressure, and by burst pressure among equals such as zeros."""
    return safe + 1e-9 * burst


def weakest_method(pressures: Sequence[Pressures]) -> Ints:
    return np.argmin([weakness(burst, safe) for burst, safe in pressures], axis=0)


def first_failure(fails: Callable[[Floats], Any], count: int, upper: float, steps: int) -> Floats:
    """By bisection, the greatest value up to `upper` that does not fail; 0 if all do."""
    passing, step = np.zeros(count), upper
    for _ in range(steps):
        step /= 2
        passing += step * ~fails(passing + step)
    return np.where(fails(np.full(count, upper)), passing, upper)
