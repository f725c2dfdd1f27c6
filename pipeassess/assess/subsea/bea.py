"""Capacities of intact pipe, and their factors, after Bea, Xu et al. (OMAE 2002-28195 and 2002-28196)."""

from math import exp, hypot
from typing import NamedTuple

import numpy as np

from pipeassess.assess.criteria.base import Note
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.subsea.dnv_st_f101 import elastic_collapse

FITTED_SLENDERNESS, DEEPEST_M = (20, 80), 100.0
# The median of (Dmax - Dmin)/(Dmax + Dmin), which is half of DNV's ovality.
SEAMLESS_OUT_OF_ROUND, WELDED_OUT_OF_ROUND = 0.001, 0.01
_SEPARATION = 0.7  # splits the total deviation between load and resistance


class Calibration(NamedTuple):
    """Biases are median actual over nominal values, and deviations those of logarithms."""

    beta: float
    bias_ratio: float  # of demand to capacity
    total_std: float
    demand_bias: float
    demand_std: float
    capacity_std: float

    def at_beta(self, beta: float) -> "Calibration":
        """For service, with no credit for the bias of computed lay stresses."""
        total = hypot(self.demand_std, self.capacity_std)
        return self._replace(beta=beta, bias_ratio=self.demand_bias, total_std=total)

    @property
    def allowable_factor(self) -> float:
        return 1 / (self.bias_ratio * exp(self.beta * self.total_std))

    @property
    def load_factor(self) -> float:
        return self.demand_bias * exp(_SEPARATION * self.beta * self.demand_std)

    @property
    def resistance_factor(self) -> float:
        return exp(-_SEPARATION * self.beta * self.capacity_std)


LAYING = {
    "tension": Calibration(2.32, 0.85, 0.15, 1.0, 0.10, 0.08),
    "bending": Calibration(2.32, 0.85, 0.15, 1.0, 0.10, 0.11),
    "collapse": Calibration(2.32, 0.98, 0.12, 0.98, 0.02, 0.12),
    "propagation": Calibration(2.0, 0.98, 0.12, 0.98, 0.02, 0.12),
    "combined": Calibration(2.32, 0.83, 0.18, 1.0, 0.11, 0.12),
}


class Capacities(NamedTuple):
    tension_n: float
    bending_nmm: float
    collapse_mpa: float
    propagation_mpa: float


def steel_area(pipe: Defects) -> float:
    return np.pi * (pipe.od_mm - pipe.wall_mm) * pipe.wall_mm


def _timoshenko(plastic: float, elastic: float, ovalised: float) -> float:
    """The papers' text also puts K in the last term, by which ovality would add strength."""
    both = plastic + ovalised * elastic
    return (both - np.sqrt(max(both**2 - 4 * plastic * elastic, 0))) / 2


def capacities(pipe: Defects, out_of_round: float, note: Note) -> Capacities:
    """Where the text and its Table 1 differ, the lower reading is taken."""
    wall, mean_od, thinness = pipe.wall_mm, pipe.od_mm - pipe.wall_mm, pipe.wall_mm / pipe.od_mm
    tension = note("Tu", "1.1*Y*pi*(D - t)*t", 1.1 * pipe.smys_mpa * steel_area(pipe), "n", "tension")
    bending = 1.1 * pipe.smys_mpa * mean_od**2 * wall * (1 - 0.001 * mean_od / wall)
    note("Mu", "1.1*Y*(D - t)^2*t*(1 - 0.001*(D - t)/t)", bending, "nmm", "bending")
    elastic = elastic_collapse(thinness, note)
    plastic = note("P0", "2*Y*t/D", 2 * pipe.smys_mpa * thinness, "mpa")
    ovalised = note("K", "1 + 3*f*D/t", 1 + 3 * out_of_round / thinness)
    collapse = _timoshenko(plastic, elastic, ovalised)
    note("Pc", "(P0 + K*p_el - sqrt((P0 + K*p_el)^2 - 4*P0*p_el))/2", collapse, "mpa", "collapse")
    propagation = note("Pp", "39*Y*(t/D)^2.5", 39 * pipe.smys_mpa * thinness**2.5, "mpa", "propagation")
    return Capacities(tension, bending, collapse, propagation)


def welded_collapse(pipe: Defects, out_of_round: float, note: Note) -> float:
    """The form for welded pipe. It can pass the yield pressure, so it is only shown."""
    thinness = pipe.wall_mm / pipe.od_mm
    plastic = note("Pw0", "5.1*U*t/D", 5.1 * pipe.smts_mpa * thinness, "mpa")
    collapse = _timoshenko(plastic, elastic_collapse(thinness), 1 + 3 * out_of_round / thinness)
    formula = "(Pw0 + K*p_el - sqrt((Pw0 + K*p_el)^2 - 4*Pw0*p_el))/2"
    return note("Pw", formula, collapse, "mpa", "the welded form, which is not used")


def usages(
    capacity: Capacities, tension_n: float, moment_nmm: float, net_mpa: float, note: Note
) -> dict[str, float]:
    """Load over capacity, with no factor, for each check whose loads are all present."""
    t, m, p = (
        abs(tension_n) / capacity.tension_n,
        moment_nmm / capacity.bending_nmm,
        net_mpa / capacity.collapse_mpa,
    )
    checks = (
        ("tension", "uT", "abs(T)/Tu", t, t),
        ("bending", "uM", "M/Mu", m, m),
        ("collapse", "uP", "P/Pc", p, p),
        ("propagation", "uPp", "P/Pp", net_mpa / capacity.propagation_mpa, p),
        ("tension and bending", "uTM", "sqrt(uT^2 + uM^2)", hypot(t, m), t and m),
        ("tension and pressure", "uTP", "uT + uP", t + p, t and p),
        ("bending and pressure", "uMP", "sqrt(uM^2 + uP^2)", hypot(m, p), m and p),
        ("all three", "uTMP", "sqrt(uT^2 + uM^2 + uP^2)", hypot(t, m, p), t and m and p),
    )
    return {
        name: note(symbol, formula, value, "", name)
        for name, symbol, formula, value, loaded in checks
        if loaded
    }
