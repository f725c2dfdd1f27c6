"""The vendor's own effective-area pressure, which rests on a shape that the listing does not give."""

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, unrecorded, with_design_factor
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.standards.asme_b31g import modified
from pipeassess.model.settings.fields import Settings


def pressures(defects: Defects, settings: Settings, note: Note) -> Pressures:
    """As a multiple of the box's pressure, so that it falls when the feature grows or is measured deeper."""
    box = note("P_box", "", modified(defects, settings, unrecorded)[0], "mpa", "Modified B31G of the box")
    credit = note("C", "", defects.vendor_credit, "", "the vendor's pressure over P_box, at the listed size")
    return with_design_factor(defects, note("P_burst", "C*P_box", credit * box, "mpa"), note)


VENDOR = Criterion(
    name="vendor",
    source="The effective-area burst pressure in the listing",
    equation="the vendor's burst pressure, scaled by modb31g for any change of size; safe = F burst",
    evidence="B",
    pressures=pressures,
    needs=("smys",),
    limits="never part of all; gives modb31g where the vendor gives nothing; cannot be checked here",
)
