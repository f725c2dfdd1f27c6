"""What the rules may ask of each feature, and where the answer is missing."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pipeassess.assess.damage.cracks import crack_pressure_mpa
from pipeassess.assess.damage.screen import Damage
from pipeassess.assess.decision.rules.rating import Rating
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.mentions import mentions
from pipeassess.assess.features.welds import girth_weld_located, seam_located
from pipeassess.assess.pipe.sources import setting_along
from pipeassess.model.arrays import Floats, Mask
from pipeassess.model.flags import Kind
from pipeassess.model.responses.rules import KINDS
from pipeassess.model.settings.fields import Settings
from pipeassess.model.settings.setting_types import SEAMS

_SECTION_KEYS = ("hca", "class_location", "uprated", "crossing", "seam")
_JUST_OVER = 1e-6


class Answer(NamedTuple):
    """NaN that is not `missing` means that the question does not apply to the feature."""

    values: Any
    missing: Any = np.False_
    whole_mm: Any = 1.0  # what a share is a share of


@dataclass(frozen=True)
class Facts:
    """`facts[name]` answers one of the model's FACTS, working it out when first asked."""

    features: Features
    damage: Damage
    rating: Rating
    life: Floats
    probability: Floats
    settings: Settings
    _answers: dict[str, Answer] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Answer:
        if name not in self._answers:
            self._answers[name] = (
                self._setting(name) if name in _SECTION_KEYS else getattr(self, f"_{name}")()
            )
        return self._answers[name]

    @cached_property
    def burst_mpa(self) -> Floats:
        return np.fmin(self.rating.burst_mpa, self.damage.crack_burst_mpa)

    @cached_property
    def seam_groove(self) -> Mask:
        """Metal loss that may be attacking the seam itself, which fails as a crack does."""
        features, on_seam = self.features, self.features.rated & self["on_seam"].values
        narrow = (features.defects.width_mm < self._class_size_mm) | self["width"].missing
        return on_seam & (narrow | mentions(features, on_seam, "selective"))

    @cached_property
    def _class_size_mm(self) -> Any:
        """The size by which the Pipeline Operators Forum tells slots, pits and general corrosion apart."""
        return np.maximum(10, self.features.defects.wall_mm)

    def _setting(self, name: str) -> Answer:
        boxes = self.features.boxes
        values = setting_along(name, boxes.start_mm / 1000, boxes.end_mm / 1000, self.settings)
        if any(getattr(section, name) is not None for section in self.settings.sections):
            values = np.where(self.features.placed, values, np.nan)  # it could lie in any section
        return Answer(values - (name == "class_location"), np.isnan(values))

    def _kind(self) -> Answer:
        """One bit for each of KINDS, since a feature may be of several."""
        kind, damage = self.features.kind, self.damage
        masks = {
            "metal-loss": self.features.metal_loss,
            "corrosion": kind == Kind.CORROSION,
            "manufacturing": kind == Kind.MANUFACTURING,
            "dent": damage.dent,
            "crack": damage.crack,
            "gouge": damage.gouge,
            "other": kind == Kind.OTHER,
        }
        return Answer(sum(masks[name].astype(np.uint8) << bit for bit, name in enumerate(KINDS)))

    def _size(self, values: Floats, applies: Any, whole_mm: Any = 1.0) -> Answer:
        """A size listed as "more than" a limit is past that limit."""
        values = np.where(values >= 0, values, np.nan) + _JUST_OVER * self["beyond_sizing"].values
        return Answer(values, applies & np.isnan(values), whole_mm)

    def _wall_depth(self, with_tolerance: bool) -> Answer:
        features, damage, deepest = self.features, self.damage, self.rating.deepest
        ratio = np.fmax(deepest.ratio, damage.crack_ratio) + (deepest.tolerance if with_tolerance else 0)
        return self._size(ratio, features.metal_loss | damage.crack | damage.gouge, deepest.wall_mm)

    def _depth(self) -> Answer:
        return self._wall_depth(self.settings.add_tolerance)

    def _depth_with_tolerance(self) -> Answer:
        return self._wall_depth(True)

    def _length(self) -> Answer:
        return self._size(self.features.defects.length_mm, True)

    def _width(self) -> Answer:
        defects = self.features.defects
        missing = self.features.has("width_assumed") | ~(defects.width_mm > 0)
        return Answer(defects.width_mm / (np.pi * defects.od_mm), missing, np.pi * defects.od_mm)

    def _beyond_sizing(self) -> Answer:
        return Answer(self.features.has("size_lower_bound"))

    def _general(self) -> Answer:
        least_mm, length, width = 3 * self._class_size_mm - _JUST_OVER, self["length"], self["width"]
        long_enough = self.features.metal_loss & ((length.values >= least_mm) | length.missing)
        general = long_enough & ((self.features.defects.width_mm >= least_mm) | width.missing)
        return Answer(general, general & (length.missing | width.missing))

    def _fpr(self) -> Answer:
        ratio = self.burst_mpa / self.features.maop_mpa
        return Answer(ratio, (self.features.metal_loss | self.damage.crack) & np.isnan(ratio))

    def _seam_fpr(self) -> Answer:
        features, rows, ratio = self.features, np.flatnonzero(self.seam_groove), self["fpr"].values.copy()
        as_crack = crack_pressure_mpa(features, rows, self["depth"].values[rows], self.settings)
        ratio[rows] = np.fmin(ratio[rows], as_crack / features.maop_mpa[rows])
        return self["fpr"]._replace(values=ratio)

    def _erf(self) -> Answer:
        safe_ratio = self["fpr"].values * self.features.defects.design_factor
        return self["fpr"]._replace(values=1 / np.maximum(safe_ratio, 1e-9))

    def _dent_depth(self) -> Answer:
        od_mm = self.features.defects.od_mm
        return self._size(self.features.dent_mm / od_mm, self.damage.dent, od_mm)

    def _dent_strain(self) -> Answer:
        return self._size(self.damage.dent_strain_pct / 100, self.features.kind == Kind.DENT)

    def _stress_riser(self) -> Answer:
        return Answer(self.damage.stress_riser)

    def _top(self) -> Answer:
        """Any part from 8 to 4 o'clock. What lies in a listed dent is where that dent is."""
        boxes, dent = self.features.boxes, self.damage.dents
        reaches = 180 - np.abs(boxes.centre_deg - 180) - boxes.half_deg <= 120 + _JUST_OVER
        missing = np.isnan(self.features.listing.column("angle_deg"))
        top, inside = reaches & ~missing, self.damage.inside_dents
        on_top, unclocked = top[dent], missing[dent]
        top[inside] = missing[inside] = False
        top[inside[on_top]] = missing[inside[unclocked]] = True
        return Answer(top, missing & ~top)

    def _on_girth_weld(self) -> Answer:
        found = self.features.has("on_girth_weld") | self.damage.on_unnamed_weld
        return Answer(found, ~found & ~girth_weld_located(self.features))

    def _on_seam(self) -> Answer:
        found = self.features.has("on_seam") | self.damage.on_unnamed_weld
        has_seam = self["seam"].values != SEAMS.index("seamless")
        return Answer(found, ~found & has_seam & ~seam_located(self.features))

    def _probability(self) -> Answer:
        return Answer(self.probability, self.features.metal_loss & np.isnan(self.probability))

    def _life(self) -> Answer:
        return Answer(self.life, self.features.metal_loss & np.isnan(self.life))

    def _diameter(self) -> Answer:
        return Answer(self.features.defects.od_mm)

    def _hoop_stress(self) -> Answer:
        pipe = self.features.defects
        share = pipe.maop_mpa * pipe.od_mm / (2 * pipe.wall_mm * pipe.smys_mpa)
        return Answer(share, np.isnan(share))
