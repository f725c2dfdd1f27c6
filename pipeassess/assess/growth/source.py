"""Where a run's growth comes from: a previous run, the listing's own earlier depths, or the settings."""

from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.deepening import Growth, assumed_growth
from pipeassess.model.inputs import PreviousRun
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings


def find_growth(
    features: Features, previous: PreviousRun | None, settings: Settings, units: UnitSystem, notes: Notes
) -> tuple[Growth | None, Comparison | None]:
    inspected = features.listing.date(settings.inspection_date)
    if not previous and not _uses_listed_depths(features, settings, notes):
        return assumed_growth(features, settings, inspected, notes), None
    # Imported here because its part of scipy takes a noticeable time to load.
    from pipeassess.assess.growth.comparison.compare import compare, compare_with_column

    comparison = (
        compare(features, previous, settings, inspected, units, notes)
        if previous
        else compare_with_column(features, settings, inspected, notes)
    )
    return comparison.growth, comparison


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
