"""Netto's (2009, 2010) collapse of a pipe with a narrow defect. It is from memory, so it decides nothing."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects


def share_of_intact(defects: Defects) -> Any:
    around = np.minimum(defects.width_mm / (np.pi * defects.od_mm), 1)
    along = np.minimum(defects.length_mm / (10 * defects.od_mm), 1)
    left = np.maximum(1 - defects.ratio * (1 - (around * along) ** 0.4), 1e-12)
    return ((1 - defects.ratio) / left) ** 2.675
