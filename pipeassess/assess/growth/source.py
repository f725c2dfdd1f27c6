"""Where a run's growth comes from: a previous run, the listing's own earlier depths, or the settings."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.deepening import Growth, assumed_growth
from pipeassess.model.arrays import pick
from pipeassess.model.flags import Kind
from pipeassess.model.inputs import PreviousRun
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings


def find_growth(
    listed: Features,
    measured: Features,
    previous: PreviousRun | None,
    settings: Settings,
    units: UnitSystem,
    notes: Notes,
) -> tuple[Growth | None, Comparison | None]:
    """Runs are compared as `listed`, since field data corrects only one of them."""
    inspected = listed.listing.date(settings.inspection_date)
    if not previous and not _uses_listed_depths(listed, settings, notes):
        return assumed_growth(measured, settings, inspected, notes), None
    # Imported here because its part of scipy takes a noticeable time to load.
    from pipeassess.assess.growth.comparison.compare import compare, compare_with_column

    comparison = (
        compare(listed, previous, settings, inspected, units, notes)
        if previous
        else compare_with_column(listed, settings, inspected, notes)
    )
    return _with_field_growth(comparison.growth, comparison, listed, measured), comparison


def _with_field_growth(
    growth: Growth, comparison: Comparison, listed: Features, measured: Features
) -> Growth:
    """Where field data shows the tool to be far too shallow, the plain rate to that depth is the least."""
    now = measured.defects.ratio
    rows = np.flatnonzero(
        (now - listed.defects.ratio > listed.defects.tolerance) & measured.has("field_depth", "profile")
    )
    rows = rows[listed.kind[rows] == Kind.CORROSION]
    if not len(rows):
        return growth
    before = np.nan_to_num(pick(comparison.previous.defects.ratio, comparison.previous_row[rows]))
    plain = (now[rows] - before) * rows_of(listed.defects.wall_mm, rows) / comparison.summary["years"]

    def raised(one: Growth) -> Growth:
        rate = one.rate.copy()
        rate[rows] = np.maximum(rate[rows], plain)
        return replace(one, rate=rate, best=one.best and raised(one.best))

    return raised(growth)


def _uses_listed_depths(features: Features, settings: Settings, notes: Notes) -> bool:
    listed = bool((features.listing.column("previous_depth_ratio") > 0).any())
    if listed and not settings.previous_date:
        notes.warn(
            "The listing holds an earlier run's depths. To measure growth from them, give --previous-date."
        )
    elif settings.previous_date and not listed:
        notes.warn(
            "previous_date is not used, since the listing holds no earlier depths. Give --previous too."
        )
    elif not listed and settings.growth_basis == "measured":
        notes.warn("growth_basis is not used, since no growth is measured. Give --previous too.")
    return listed and settings.previous_date is not None
