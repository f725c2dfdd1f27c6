"""Small helpers for words: matching them, counting them and showing them safely."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

# Terminal escape codes, direction overrides and everything XML forbids.
CONTROL_CHARACTERS = "[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]"
_LOOKALIKES = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    **dict.fromkeys((0xA0, 0x202F, 0x2009, 0x3000), ord(" ")),
    0x2212: ord("-"),
    0x2019: ord("'"),
}


def plain_forms(text: str) -> str:
    """Full-width characters, odd spaces and the minus sign, as ASCII."""
    return text.translate(_LOOKALIKES)


def words(text: str) -> str:
    """Lower-case words joined by single spaces, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def squash(text: str) -> str:
    """Letters and digits only, so that case, spacing and punctuation do not matter."""
    return words(text).replace(" ", "")


def printable(text: object) -> str:
    return re.sub(CONTROL_CHARACTERS, " ", str(text).encode(errors="replace").decode())


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(items: Iterable[object], limit: int = 5) -> str:
    shown = [str(item) for item in islice(items, limit + 1)]
    return ", ".join(shown[:limit]) + (", ..." if len(shown) > limit else "")
