"""An indicative failure pressure for axial cracks, by the original Ln-Sec (NG-18) equation."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.standards.asme_b31g import folias_factor
from pipeassess.assess.features.feature import Features
from pipeassess.assess.pipe.sources import setting_along
from pipeassess.model.arrays import Floats, Ints, or_else
from pipeassess.model.quantities.units import JOULES_PER_FOOT_POUND, MM_PER_INCH, MPA_PER_KSI
from pipeassess.model.settings.fields import Settings

# What 49 CFR 192.712(e)(2)(i)(C) allows where the toughness is unknown.
BODY_CHARPY_J, WELD_CHARPY_J = 13 * JOULES_PER_FOOT_POUND, 4 * JOULES_PER_FOOT_POUND
_CHARPY_AREA_MM2 = 0.124 * MM_PER_INCH**2
_MODULUS_MPA = 30_000 * MPA_PER_KSI
_DEEPEST = 0.99


def ln_sec_mpa(cracks: Defects, charpy_j: Any) -> Any:
    """For a semi-elliptical crack. The modified equation is not valid at the default toughnesses."""
    flow, ratio = cracks.smys_mpa + 10 * MPA_PER_KSI, np.minimum(cracks.ratio, _DEEPEST)
    length = np.pi / 4 * cracks.length_mm
    bulging = folias_factor((length / cracks.shell_mm) ** 2)
    toughness = 1000 * charpy_j / _CHARPY_AREA_MM2 * np.pi * _MODULUS_MPA / (4 * length * flow**2)
    stress = flow * (1 - ratio) / (1 - ratio / bulging) * 2 / np.pi * np.arccos(np.exp(-toughness))
    return 2 * cracks.wall_mm / cracks.od_mm * stress


def given_charpy_j(features: Features, rows: Ints, settings: Settings) -> Floats:
    """NaN where the settings give none."""
    boxes = features.boxes.take(rows)
    found = setting_along("charpy_j", boxes.start_mm / 1000, boxes.end_mm / 1000, settings)
    return np.broadcast_to(found, len(rows))


def default_charpy_j(features: Features, rows: Ints) -> Floats:
    on_weld = features.has("on_weld", "on_seam", "on_girth_weld")[rows]
    return np.where(on_weld, WELD_CHARPY_J, BODY_CHARPY_J)


def crack_pressure_mpa(features: Features, rows: Ints, ratio: Floats, settings: Settings) -> Floats:
    """These features taken as cracks of the given depths; NaN where a size is unusable."""
    cracks = features.defects.take(rows)
    cracks = cracks.but(
        ratio=np.where(ratio >= 0, ratio, np.nan),
        length_mm=np.where(cracks.length_mm > 0, cracks.length_mm, np.nan),
    )
    charpy_j = or_else(given_charpy_j(features, rows, settings), default_charpy_j(features, rows))
    return ln_sec_mpa(cracks, charpy_j)
