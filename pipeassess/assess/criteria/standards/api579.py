"""API 579: the 2000 recommended practice as Kiefner wrote it, and Part 5 of the standard."""

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, folias_burst, remaining_strength
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings

# Powers 0 to 10 of the shell parameter.
_FOLIAS = (
    1.0010, -0.014195, 0.29090, -0.096420, 0.020890, -0.0030540,
    2.9570e-4, -1.8462e-5, 7.1553e-7, -1.5631e-8, 1.4656e-10,
)  # fmt: skip
_FOLIAS_TEXT = " + ".join(f"{term:.5g}*lam^{power}" for power, term in enumerate(_FOLIAS)).replace(
    "+ -", "- "
)


def edition_2000(defects: Defects, settings: Settings, note: Note) -> Pressures:
    return folias_burst(defects, note("S", "Y/0.9", defects.smys_mpa / 0.9, "mpa"), 0.8, note)


def part_5(defects: Defects, settings: Settings, note: Note) -> Pressures:
    """The remaining strength factor of a local thin area: Level 1, or Level 2 on a profile."""
    wall, od = defects.wall_mm, defects.od_mm
    shell = np.minimum(1.285 * defects.length_mm / np.sqrt((od - 2 * wall) * wall), 20)
    note("lam", "min(1.285*L/sqrt((D - 2*t)*t), 20)", shell)
    bulging = note("Mt", _FOLIAS_TEXT.replace("*lam^0", ""), np.polyval(_FOLIAS[::-1], shell))
    factor = note("RSF", "(1 - r)/(1 - r/Mt)", remaining_strength(defects.ratio, bulging))
    at_yield = defects.smys_mpa * 2 * wall / od
    burst = note("P_burst", "Y/0.9*2*t/D*RSF", at_yield / 0.9 * factor, "mpa")
    safe = defects.design_factor * at_yield * np.minimum(1, factor / 0.9)
    return burst, note("P_safe", "F*Y*2*t/D*min(1, RSF/0.9)", safe, "mpa")


RP579 = Criterion(
    name="rp579",
    source="API RP 579 (2000), as written by Kiefner and Zelenak (2002)",
    equation="Y/0.9 2t/D K(r, sqrt(1 + 0.8z)); safe = F burst",
    evidence="A",
    pressures=edition_2000,
    needs=("smys",),
)
API579 = Criterion(
    name="api579",
    source="API 579-1/ASME FFS-1 Part 5, Levels 1 and 2",
    equation="Y/0.9 2t/D RSF, RSF = K(r, Mt); safe = F Y 2t/D min(1, RSF/0.9)",
    evidence="B",
    pressures=part_5,
    needs=("smys",),
    limits="at least 1.3 mm of wall must remain; no check of circumferential extent",
    takes_profile=True,
    least_wall_mm=1.3,
)
