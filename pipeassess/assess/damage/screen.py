"""What can be said of each dent and crack from a listing alone."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.damage.cracks import crack_pressure_mpa, given_charpy_j
from pipeassess.assess.damage.strain import estimated_strain
from pipeassess.assess.features.boxes import overlapping
from pipeassess.assess.features.dents import dent_overlaps
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.mentions import mentions
from pipeassess.assess.pipe.sources import setting_along
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import Kind, flags_where
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings
from pipeassess.model.settings.setting_types import SEAMS

# ASME B31.8 851.4.1: depth / diameter and strain, in the body of the pipe and on a ductile weld.
_BODY_LIMITS, _WELD_LIMITS = (0.06, 0.06), (0.02, 0.04)
_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class Damage:
    """By feature. Metal loss is a dent, a crack or a gouge too if it lies in one or is said to."""

    dent: Mask
    crack: Mask
    gouge: Mask
    stress_riser: Mask  # a dent with metal loss, a crack, a gouge or a kink
    on_unnamed_weld: Mask  # said to be on a weld, which may be of either kind
    dent_strain_pct: Floats
    crack_ratio: Floats  # a crack's depth / wall, with that of the metal loss around it
    crack_burst_mpa: Floats
    plain: Mask
    flags: Ints
    dents: Ints  # with `inside_dents`, pairs of rows: a dent, and a feature that overlaps it
    inside_dents: Ints


def screen_damage(features: Features, settings: Settings, notes: Notes) -> Damage:
    is_dent, worded = features.kind == Kind.DENT, ~features.metal_loss | features.has("comment_names_damage")
    dent = is_dent | features.has("overlaps_dent") | mentions(features, worded, "dent")
    crack = (features.kind == Kind.CRACK) | mentions(features, worded & ~is_dent, "crack")
    gouge = mentions(features, worded, "gouge")

    riser = features.metal_loss | crack | gouge | mentions(features, worded, "crack", "metal_loss", "riser")
    riser |= is_dent & (features.defects.ratio > 0)
    dents, inside = dent_overlaps(features, ~is_dent)
    dent[inside[riser[inside]]] = True
    riser[dents[riser[inside]]] = True

    on_a_weld = features.has("on_weld") | mentions(features, is_dent, "weld")
    on_unnamed_weld = on_a_weld & ~features.has("on_girth_weld", "on_seam")
    strain, past_limit = _dent_strain(features, is_dent, on_unnamed_weld)
    plain = is_dent & ~np.isnan(strain) & ~past_limit & ~riser
    plain &= ~mentions(features, is_dent, "irregular", "leak")
    plain[dents] = False
    plain &= ~features.has("size_lower_bound", "comment_names_damage") & ~_on_brittle_seam(
        features, plain, settings
    )
    crack_ratio, crack_burst = _cracks(features, crack, settings, notes)
    flags = flags_where(
        len(features),
        dent_strain=past_limit,
        crack_like=crack | (is_dent & mentions(features, is_dent, "crack")),
        damaged_dent=is_dent & riser,
    )
    return Damage(
        dent,
        crack,
        gouge,
        dent & riser,
        on_unnamed_weld,
        100 * strain,
        crack_ratio,
        crack_burst,
        plain,
        flags,
        dents,
        inside,
    )


def _dent_strain(features: Features, is_dent: Mask, on_unnamed_weld: Mask) -> tuple[Floats, Mask]:
    """The strain, and whether it or the depth is past its limit."""
    strain, past_limit = np.full(len(features), np.nan), np.zeros(len(features), bool)
    rows = np.flatnonzero(is_dent)
    dents = features.defects.take(rows)
    depth, length, width = (
        np.where(size > 0, size, np.nan) for size in (features.dent_mm[rows], dents.length_mm, dents.width_mm)
    )
    strain[rows] = estimated_strain(dents.od_mm, dents.wall_mm, depth, length, width)
    on_weld = (features.has("on_girth_weld", "on_seam") | on_unnamed_weld)[rows, None]
    deepest, most_strain = np.where(on_weld, _WELD_LIMITS, _BODY_LIMITS).T * _ROUNDING
    past_limit[rows] = (depth / dents.od_mm > deepest) | (strain[rows] > most_strain)
    return strain, past_limit


def _on_brittle_seam(features: Features, chosen: Mask, settings: Settings) -> Mask:
    """No dent is allowed on a brittle weld, and a seam of unknown type may be one."""
    found = chosen & features.has("on_seam")
    if found.any():
        boxes = features.boxes.take(found)
        seam = setting_along("seam", boxes.start_mm / 1000, boxes.end_mm / 1000, settings)
        found[found] = ~np.less_equal(seam, SEAMS.index("hf-erw"))
    return found


def _cracks(features: Features, crack: Mask, settings: Settings, notes: Notes) -> tuple[Floats, Floats]:
    ratio, burst = np.where(crack, features.defects.ratio, np.nan), np.full(len(features), np.nan)
    rows = np.flatnonzero(crack)
    if not len(rows):
        return ratio, burst
    boxes = features.boxes
    cracks = boxes.by_start(crack & ~features.metal_loss & features.placed)
    losses = boxes.by_start(features.metal_loss & features.placed & (features.defects.ratio > 0))
    i, j = overlapping(boxes.take(cracks), boxes.take(losses))
    around = np.zeros(len(features))
    np.maximum.at(around, cracks[i], features.defects.ratio[losses[j]])
    ratio += around
    burst[rows] = crack_pressure_mpa(features, rows, ratio[rows], settings)
    if (np.isnan(given_charpy_j(features, rows, settings)) & ~np.isnan(burst[rows])).any():
        notes.assume(
            "Crack pressures are indicative, and take a toughness of 13 ft·lb (17.6 J), or 4 ft·lb (5.4 J) "
            "at a weld; --charpy gives the pipe's own."
        )
    return ratio, burst
