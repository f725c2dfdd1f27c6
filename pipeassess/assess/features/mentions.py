"""The damage that a feature's type or comment names."""

import re

import numpy as np
import pyarrow.compute as pc

from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Ints, Mask, one_chunk, to_numpy

_WORDS = {
    "dent": r"dents?|dented|indentations?|deml",
    "crack": r"crack\w*|crac|scc|linear (indication|anomaly|flaw)s?",
    "gouge": r"goug\w*|gocl|scratch\w*|grooves?",
    "metal_loss": r"metal ?loss|wall loss|ml|melo|deml|corr|corrosion|corroded|pits?|pitting",
    "riser": r"kink\w*|denk|creas(e|ed)|stress (riser|raiser|concentrat\w*)"
    r"|arc (strike|burn)s?|arcs|(mechanical|third party) damage",
    "irregular": r"complex|denc|multi\w*|double|sharp|re ?round\w*|wrinkl\w*|buckl\w*|rippl\w*|laminat\w*"
    r"|bulg\w*|blister\w*|hard spots?|lack of fusion",
    "leak": r"leak\w*|weep\w*|seep\w*|through wall|(illegal|illicit|unauthori[sz]ed) (hot )?tap",
    "weld": r"(on|at|in|across|affecting) (the |a )?weld|weld dent|haz",
    "selective": r"selective|preferential\w*|sswc|ssc",
}
_ANY = rf"(associated (with )?|signs? of |an? )*({'|'.join(_WORDS.values())})"
# What is denied, or only said to be nearby, is not in the feature.
_ELSEWHERE = rf"\b(no|not|non|without|w o|near|close to|next to) {_ANY}( (or|nor) {_ANY})*\b|crack arrest"
_GRAVE = ("crack", "gouge", "riser", "irregular", "selective", "leak")


def mentions(features: Features, among: Mask | Ints, *names: str) -> Mask:
    """By feature: whether it is among those chosen, and its words name any of these."""
    found = np.zeros(len(features), bool)
    rows = np.flatnonzero(among) if among.dtype == bool else among
    for column in ("type", "comment") if len(rows) else ():
        encoded = one_chunk(features.listing.anomalies[column].take(rows)).fill_null("").dictionary_encode()
        # Commas and the like stay, so that "no crack, gouge" still names the gouge.
        texts = pc.replace_substring_regex(pc.utf8_lower(encoded.dictionary), r"[\s_/-]+", " ")
        texts = pc.replace_substring_regex(texts, _ELSEWHERE, " ")
        named = pc.match_substring_regex(texts, rf"\b({'|'.join(_WORDS[name] for name in names)})\b")
        found[rows] |= to_numpy(named)[to_numpy(encoded.indices)]
    return found


def names_new_damage(comment: str | None, earlier: str | None) -> bool:
    """Whether a feature's comment names a kind of damage that its earlier one did not."""
    return comment != earlier and bool(_grave_kinds(comment) - _grave_kinds(earlier))


def _grave_kinds(comment: str | None) -> set[str]:
    text = re.sub(_ELSEWHERE, " ", re.sub(r"[\s_/-]+", " ", (comment or "").lower()))
    return {name for name in _GRAVE if re.search(rf"\b({_WORDS[name]})\b", text)}
