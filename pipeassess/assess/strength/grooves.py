"""Wide metal loss under axial stress, which the burst equations do not see."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import unrecorded
from pipeassess.assess.criteria.defects import Defects, compact
from pipeassess.assess.criteria.standards.dnv_rp_f101 import section_left
from pipeassess.assess.features.boxes import neighbour_groups
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats, Ints, Mask, or_else, ranges

WIDE_IN_DIAMETERS = 0.5  # narrower metal loss is not followed through the years
_BINS = 72
_RING_GAP_IN_WALLS = 6


def end_load_mpa(defects: Defects) -> Any:
    return defects.maop_mpa * defects.od_mm / (4 * defects.wall_mm)


def parts(defects: Defects) -> Any:
    """Whether the mean stress on the steel that is left passes the tensile strength.

    A given axial stress may already hold the pressure's end load, so only the greater of the two counts.
    """
    stress = np.maximum(defects.axial_mpa, end_load_mpa(defects)) + defects.bending_mpa
    return stress / section_left(defects, unrecorded) > np.fmax(defects.smts_mpa, defects.smys_mpa)


def _stress_over_yield(defects: Defects) -> Any:
    """In sound pipe, with every tension added."""
    stress = np.maximum(defects.axial_mpa, 0) + end_load_mpa(defects) + defects.bending_mpa
    return stress / or_else(defects.smys_mpa, 0.7 * defects.smts_mpa)


def yields(defects: Defects) -> Any:
    """Kastner's local collapse of a part-wall circumferential flaw, at the yield strength."""
    left, half_angle = np.maximum(1 - defects.ratio, 1e-9), defects.width_mm / defects.od_mm
    # The equation rises again towards a full ring, so a flaw is held to the worst of any narrower one.
    angles = (np.minimum(half_angle, most) for most in np.linspace(np.pi / 2, np.pi, 9))
    share = np.min(
        [left * (np.pi - b * (1 - left)) / (left * np.pi + 2 * (1 - left) * np.sin(b)) for b in angles],
        axis=0,
    )
    # A flaw that takes next to nothing is not the cause of a stress above yield.
    return (_stress_over_yield(defects) > share) & (share < 0.9)


def wide_grooves(features: Features, defects: Defects, among: Mask) -> tuple[Ints, Ints]:
    """The features that yield across their width, and those that part. Pits side by side count as one."""
    # No width leaves less than 0.6 of the ligament's strength, so most features need no closer look.
    possible = among & (_stress_over_yield(defects) > 0.6 * (1 - defects.ratio))
    rows = features.boxes.by_start(possible)
    if not len(rows):
        return rows, rows
    alone = defects.take(rows)
    ring = alone.but(width_mm=np.maximum(alone.width_mm, _ring_width_mm(features, rows, alone)))
    parted = parts(alone) & yields(alone)
    return rows[yields(ring)], rows[parted]


def _ring_width_mm(features: Features, rows: Ints, defects: Defects) -> Floats:
    """How far round the pipe each feature and those that nearly touch it reach together."""
    width = np.zeros(len(rows))
    clocked = np.flatnonzero(features.placed[rows] & ~features.has("no_clock")[rows])
    boxes, pipe = features.boxes.take(rows[clocked]), defects.take(clocked)
    gap_mm = _RING_GAP_IN_WALLS * pipe.wall_mm
    group = neighbour_groups(boxes, 0.0, compact(gap_mm / (np.pi * pipe.od_mm) * 360))
    step = 360 / _BINS
    low, high = (np.rint((boxes.centre_deg + sign * boxes.half_deg) / step).astype(int) for sign in (-1, 1))
    owner, sector = ranges(low, high)
    covered = np.bincount(np.unique(group[owner] * _BINS + sector % _BINS) // _BINS, minlength=len(group))
    width[clocked] = (np.bincount(group) > 1)[group] * covered[group] / _BINS * np.pi * pipe.od_mm
    return width
