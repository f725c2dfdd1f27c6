"""One number as people type it, with either decimal mark and any thousands separator."""

import math
import re

from pipeassess.model.text import plain_forms

_NUMBER_THEN_REST = re.compile(
    r"([-+]?[.,]?\d(?:[\d.,]|[ '](?=\d{3}(?!\d)))*)([eE][-+]?\d{1,3})?\s*(.*)", re.ASCII
)


class AmbiguousNumberError(ValueError):
    """Text such as 1,234, which is either about one or about a thousand."""


def split_number(text: str, decimal: str | None = None) -> tuple[float, str] | None:
    """The leading number and the text after it, or None. `decimal` settles 1,234 and 1.234."""
    match = _NUMBER_THEN_REST.fullmatch(plain_forms(text).strip())
    if not match:
        return None
    digits, exponent, rest = match.groups()
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", digits) and not exponent:
        if decimal is None and "," in digits:
            raise AmbiguousNumberError(text)
        marks = decimal or "."
    else:
        marks = ".,"
    for mark in marks:
        separators = " '" + ("," if mark == "." else ".")
        if re.fullmatch(
            rf"[-+]?(\d*|[1-9]\d{{0,2}}([{separators}])\d{{3}}(\2\d{{3}})*)([{mark}]\d*)?", digits
        ):
            value = float(re.sub(f"[{separators}]", "", digits).replace(",", ".") + (exponent or ""))
            return (value, rest) if math.isfinite(value) else None
    return None
