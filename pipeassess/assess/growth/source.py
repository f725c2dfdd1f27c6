"""Where a run's growth comes from: a previous run, or the settings."""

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
    if not previous:
        return assumed_growth(features, settings, inspected, notes), None
    # Imported here because its part of scipy takes a noticeable time to load.
    from pipeassess.assess.growth.comparison.compare import compare

    comparison = compare(features, previous, settings, inspected, units, notes)
    return comparison.growth, comparison
