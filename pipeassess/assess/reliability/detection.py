"""What the tool did not find: detection probability, and the features it probably missed."""

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.flags import Kind
from pipeassess.model.settings.fields import DIMENSION_CLASSES, Settings

_SHALLOWEST = 0.01
_LONG_CLASSES = ("general", "pitting", "axial-grooving", "axial-slotting")


def dimension_class(defects: Defects) -> Ints:
    """The Pipeline Operators Forum class, as an index into DIMENSION_CLASSES."""
    length, width, size = defects.length_mm, defects.width_mm, np.maximum(10, defects.wall_mm)
    # With a little slack, so that a size on an edge keeps its class in any unit.
    longer, wider = length + 1e-6, width + 1e-6
    tests = [
        (longer >= 3 * size) & (wider >= 3 * size),
        (longer < size) & (wider < size),
        wider < size,
        longer < size,
        longer >= 2 * width,
        wider >= 2 * length,
    ]
    return np.select(tests, range(len(tests)), len(tests))


def detection_probability(defects: Defects, settings: Settings) -> Floats:
    ratio, detection = np.maximum(defects.ratio, _SHALLOWEST), settings.detection
    if detection.curve:
        depths, shares = zip((0.0, 0.0), *detection.curve, strict=True)
        return np.interp(ratio, depths, shares)
    threshold: Floats | float = settings.detection_threshold
    if detection.thresholds:
        by_class = [
            detection.thresholds.get(name, settings.detection_threshold) for name in DIMENSION_CLASSES
        ]
        threshold = np.take(by_class, dimension_class(defects))
    return -np.expm1(ratio / threshold * np.log1p(-settings.pod))


def hidden_depth(settings: Settings) -> float:
    """The depth, as a share of the wall, of a long defect that the tool could miss."""
    if settings.detection.curve:
        depths, shares = zip((0.0, 0.0), *settings.detection.curve, strict=True)
        reached = int(np.searchsorted(shares, min(settings.pod, shares[-1])))
        return float(
            np.interp(settings.pod, shares[reached - 1 : reached + 1], depths[reached - 1 : reached + 1])
        )
    return max(
        settings.detection.thresholds.get(name, settings.detection_threshold) for name in _LONG_CLASSES
    )


def hidden_defects(features: Features, settings: Settings) -> Defects:
    """The defect that could hide in each joint."""
    pipe = features.joint_pipe
    corrosion_lengths = features.defects.length_mm[features.counted & (features.kind == Kind.CORROSION)]
    reported = float(np.percentile(corrosion_lengths, 95)) if len(corrosion_lengths) else 0.0
    length = np.maximum(reported, 2 * pipe.shell_mm)
    return pipe.but(ratio=hidden_depth(settings), std=0.0, length_mm=length, width_mm=length)


def expected_missed(joint: Ints, missed: Floats, exposure_m: Floats) -> Floats:
    """Each joint's own sum, shrunk towards the line's rate (gamma-Poisson), with the total kept."""
    total, placed = missed.sum(), joint >= 0
    if not total:
        return np.zeros(len(exposure_m))
    own = np.bincount(joint[placed], missed[placed], len(exposure_m))
    counts = np.bincount(joint[placed], minlength=len(exposure_m))
    density = counts.sum() / exposure_m.sum()
    # The more the counts scatter beyond chance, the less the line says about one joint.
    excess = (((counts - density * exposure_m) ** 2).sum() - counts.sum()) / (exposure_m**2).sum()
    prior_m = float(np.clip(density / max(excess, 1e-12), 1, 1000))
    shrunk = exposure_m * (own + prior_m * total / exposure_m.sum()) / (exposure_m + prior_m)
    return shrunk * total / shrunk.sum()
