"""The American Bureau of Shipping's equations of 2000 and 2001."""

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, folias_burst, with_design_factor
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings


def edition_2000(defects: Defects, settings: Settings, note: Note) -> Pressures:
    return folias_burst(
        defects, note("S", "(Y + U)/2", (defects.smys_mpa + defects.smts_mpa) / 2, "mpa"), 0.8, note
    )


def edition_2001(defects: Defects, settings: Settings, note: Note) -> Pressures:
    burst = 2 * defects.smys_mpa * defects.wall_mm * (1 - defects.ratio) / (defects.od_mm - defects.wall_mm)
    return with_design_factor(defects, note("P_burst", "2*Y*t*(1 - r)/(D - t)", burst, "mpa"), note)


ABS2000 = Criterion(
    name="abs2000",
    source="ABS (2000), as written by Kiefner and Zelenak (2002)",
    equation="(Y + U)/2 2t/D K(r, sqrt(1 + 0.8z)); safe = F burst",
    evidence="A",
    pressures=edition_2000,
    needs=("smys", "smts"),
)
ABS2001 = Criterion(
    name="abs2001",
    source="ABS (2001), as quoted by the POP joint industry project",
    equation="2Y(t - d)/(D - t); safe = F burst",
    evidence="B",
    pressures=edition_2001,
    needs=("smys",),
    limits="ignores length",
    research=True,
)
