"""The shapes that are assessed: boxes, their combinations, and measured profiles."""

from dataclasses import dataclass

from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.combinations import Combinations
from pipeassess.assess.strength.interaction import find_interaction
from pipeassess.assess.strength.profiles import Traces
from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class Profiled:
    rows: Ints
    traces: Traces


@dataclass(frozen=True)
class Geometry:
    rated: Mask
    group: Ints  # -1 for a feature with no neighbour
    combinations: Combinations
    profiled: Profiled | None


def find_geometry(features: Features, profiled: Profiled | None, settings: Settings) -> Geometry:
    group, pieces = find_interaction(
        settings.interaction,
        features.assessed,
        features.boxes,
        features.surface,
        features.counted & features.placed,
    )
    return Geometry(features.rated, group, Combinations(pieces), profiled)
