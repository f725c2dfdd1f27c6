"""The known phrases in a cell that says what a row is."""

import re
from functools import lru_cache

from pipeassess.model.text import squash, words
from pipeassess.readers.columns.words.vocabulary import WORDS

_TAGS_OF: dict[str, set[str]] = {}
for _tag, _phrases in WORDS["tags"].items():
    for _phrase in _phrases:
        _TAGS_OF.setdefault(squash(_phrase), set()).add(_tag)
_LONGEST_FIRST = sorted(
    (phrase for phrases in WORDS["tags"].values() for phrase in phrases), key=len, reverse=True
)
_PHRASE = re.compile(r"\b(" + "|".join(phrase.replace(" ", " ?") for phrase in _LONGEST_FIRST) + r")s?\b")
_DENIED = re.compile(r"(?i)\b(no|without) (dent|crack|gouge|leak)s?\b")
DAMAGE_TAGS = frozenset({"dent", "crack", "damage"})
ANOMALY_TAGS = DAMAGE_TAGS | {"corrosion", "metal_loss", "cluster", "corrosion_cluster", "manufacturing"}
SURFACE_OF = {squash(word): name for name, entries in WORDS["surfaces"].items() for word in entries}


@lru_cache(1 << 14)
def tags_in(text: str) -> frozenset[str]:
    """The tags of the known phrases in a text, and `unknown` if any word is left over."""
    plain = words(_DENIED.sub(" ", text)).replace("anomalies", "anomaly")
    found = {tag for phrase in _PHRASE.findall(plain) for tag in _TAGS_OF[squash(phrase)]}
    if re.search(r"\b[^\W\d]{2,}\b", _PHRASE.sub("", plain)):
        found.add("unknown")
    return frozenset(found - {"neutral"})
