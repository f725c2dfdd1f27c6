"""Shell-92."""

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, folias_burst
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings


def pressures(defects: Defects, settings: Settings, note: Note) -> Pressures:
    return folias_burst(defects, note("S", "0.9*U", 0.9 * defects.smts_mpa, "mpa"), 0.805, note)


SHELL92 = Criterion(
    name="shell92",
    source="Shell-92 (Ritchie and Last)",
    equation="1.8tU/D K(r, sqrt(1 + 0.805z)); safe = F burst",
    evidence="B",
    pressures=pressures,
    needs=("smts",),
    depth_limit=0.85,
)
