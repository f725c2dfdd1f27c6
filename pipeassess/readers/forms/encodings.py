"""Bytes of a text file to UTF-8."""

import codecs
import re

from pipeassess.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1256", "cp932", "gb18030", "cp949"]
# Letters of cp1250 that cp1252 lacks, or shows as a symbol in the middle of a word. m³ is such a symbol.
_CENTRAL_EUROPEAN = re.compile(
    rb"[\x8d\x8f\x9d]|[A-Za-z](?!(?<=m)\xb3)[\xa3\xa5\xaf\xb3\xb9\xbe\xbf][A-Za-z]"
)


def to_utf8(data: bytes, name: str, given: str | None) -> tuple[bytes, str, bool]:
    """The text as UTF-8, the encoding it had, and whether that encoding is a guess."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), given) or _unmarked_utf16(
        data
    )
    if encoding is None and data.isascii():
        return data, "utf-8", False
    try:
        return data.decode(encoding or "utf-8").encode(), encoding or "utf-8", False
    except LookupError:
        raise InputError(f"--encoding: '{given}' is not a known text encoding, such as cp1252.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{name} is not valid {encoding} text: it is damaged or cut short.") from None
    encoding = _code_page(data)
    return data.decode(encoding, "replace").encode(), encoding, True


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0) > len(even) / 4:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 and not odd.count(0) > len(odd) / 4 else None


def _code_page(data: bytes) -> str:
    # Western text has lone accents and symbols, on which statistical detection goes wrong.
    sample = data[:1_000_000]
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1250" if _CENTRAL_EUROPEAN.search(sample) else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
