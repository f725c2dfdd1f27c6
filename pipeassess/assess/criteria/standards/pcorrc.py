"""PCORRC, fitted to finite-element results for tough steel."""

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, with_design_factor
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings


def pressures(defects: Defects, settings: Settings, note: Note) -> Pressures:
    shell = np.sqrt(defects.od_mm * defects.wall_mm * np.maximum(1 - defects.ratio, 1e-12) / 2)
    reach = note("M", "1 - exp(-0.157*L/sqrt(D*t*(1 - r)/2))", 1 - np.exp(-0.157 * defects.length_mm / shell))
    burst = 2 * defects.wall_mm * defects.smts_mpa / defects.od_mm * (1 - defects.ratio * reach)
    return with_design_factor(defects, note("P_burst", "2*t*U/D*(1 - r*M)", burst, "mpa"), note)


PCORRC = Criterion(
    name="pcorrc",
    source="PCORRC (Stephens and Leis), as written by Kiefner and Zelenak (2002)",
    equation="2tU/D (1 - r(1 - exp(-0.157 L/sqrt(D(t - d)/2)))); safe = F burst",
    evidence="A",
    pressures=pressures,
    needs=("smts",),
    limits="moderate to high toughness",
)
