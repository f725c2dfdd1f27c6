"""Annual probabilities of burst and leak for arrays of defects."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtr

from pipeassess.assess.criteria.base import unrecorded
from pipeassess.assess.criteria.defects import Defects, compact, rows_of
from pipeassess.assess.criteria.standards.dnv_rp_f101 import part_b
from pipeassess.assess.reliability.integral import LEAK_DEPTH, Conditional
from pipeassess.assess.reliability.lattice import Lattice
from pipeassess.assess.reliability.models import LimitState
from pipeassess.model.arrays import Floats, Mask, factorize
from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import Settings

TARGET_BY_CLASS = (1e-3, 1e-4, 1e-5, 1e-6)


def leak_probability(defects: Defects) -> Floats:
    return ndtr((defects.ratio - LEAK_DEPTH) / np.maximum(defects.std, 1e-12))


def either(first: Any, second: Any) -> Any:
    return first + second - first * second


def hazard(probability: Any) -> Any:
    """-log(1 - p), which adds up over independent events without losing small ones."""
    return -np.log1p(-np.minimum(probability, 1 - 1e-16))


def from_hazard(total: Any) -> Any:
    return -np.expm1(-total)


@lru_cache(maxsize=4)
def _lattice(model: LimitState, key: tuple[float, ...]) -> Lattice:
    return Lattice(Conditional(model, key[:-2], *key[-2:]))


class Reliability:
    def __init__(self, model: LimitState, settings: Settings) -> None:
        self.model, self.settings = model, settings
        self._lattices: dict[tuple[float, ...], Lattice] = {}
        # Features that have been grown to a later date are not those that the test saw.
        self.hydrotest_mpa = None if settings.as_of else settings.hydrotest_mpa
        # What the product's weight adds to the pressure, beyond what the sea outside takes back.
        self.head_mpa = max(settings.product_head_mpa - settings.external_pressure_mpa, 0.0) * (
            settings.dnv_edition == "2019"
        )
        self.held_mpa = max(settings.operating_pressure_mpa or 0.0, self.hydrotest_mpa or 0.0)

    def target(self, defects: Defects) -> Any:
        return self.settings.target_pof or np.take(TARGET_BY_CLASS, defects.safety_class)

    def margin(self, defects: Defects) -> Any:
        """log(intact capacity / MAOP), less what axial compression takes; NaN where a strength is unknown."""
        nominal = self.model.nominal(defects) + 0 * sum(self.model.family(defects))
        if np.any(defects.loaded):
            steel = defects.but(smts_mpa=np.fmax(defects.smts_mpa, defects.smys_mpa))
            loaded, free = (
                part_b(one, self.settings, unrecorded)[0]
                for one in (steel, steel.but(axial_mpa=0.0, bending_mpa=0.0))
            )
            nominal = nominal * np.maximum(loaded / np.maximum(free, 1e-9), 1e-9)
        return np.log(nominal / (defects.maop_mpa + self.head_mpa))

    def families(self, defects: Defects, known: Mask, tested: bool = False) -> Iterator[tuple[Lattice, Any]]:
        """The known rows, in sets that share their random factors, each with its lattice."""
        settings = self.settings
        if settings.relief_mpa and np.any(defects.maop_mpa > settings.relief_mpa * (1 + 1e-9)):
            raise InputError("relief_pressure is below the MAOP; check both units.")
        limits = (
            np.round(p / defects.maop_mpa, 3) if p else 0.0
            for p in (tested and self.hydrotest_mpa, settings.relief_mpa)
        )
        keys = [compact(np.asarray(key)) for key in (*self.model.family(defects), *limits)]
        rows = np.flatnonzero(known)
        example, family = factorize(
            np.zeros(len(rows), np.int8), *(key[rows] for key in keys if np.ndim(key))
        )
        for number, row in enumerate(rows[example]):
            key = tuple(float(rows_of(part, row)) for part in keys)
            if key not in self._lattices:
                self._lattices[key] = _lattice(self.model, key)
            whole = len(example) == 1 and len(rows) == len(known)
            yield self._lattices[key], slice(None) if whole else rows[family == number]

    def burst(self, defects: Defects, tested: bool = True) -> Floats:
        """NaN where a size or strength is unknown, or the integral does not converge.

        A hydrotest counts if `tested`.
        """
        count, margin = len(defects.ratio), self.margin(defects)
        slenderness = np.broadcast_to(defects.length_mm / defects.shell_mm, count)
        probability = np.full(count, np.nan)
        for lattice, rows in self.families(defects, ~np.isnan(margin + slenderness + defects.ratio), tested):
            beta = lattice.beta(
                rows_of(margin, rows), slenderness[rows], defects.ratio[rows], rows_of(defects.std, rows)
            )
            probability[rows] = ndtr(-beta)
        return probability
