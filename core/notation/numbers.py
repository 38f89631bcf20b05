"""Decimal numbers, with the marks and signs of any office."""

from __future__ import annotations

import math
import re
import unicodedata

from ..errors import GaussKruegerError

_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑", "-"))
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
#: Thousands set off by spaces, by apostrophes, or by the mark that is not the decimal one.
_GROUPED = {
    mark: re.compile(rf"[+-]?\d{{1,3}}(?:([ '’{other}])\d{{3}})(?:\1\d{{3}})*(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


def plain_text(text: str) -> str:
    """Return `text` with ordinary digits, spaces and minus signs."""
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).strip()


def parse_number(text: str, decimal: str = ".") -> float:
    """Read a finite number whose `decimal` mark is a point or a comma.

    >>> parse_number("5 655 798,17", ",")
    5655798.17
    """
    if decimal == "." and _PLAIN.fullmatch(text):
        digits = text
    else:
        digits = plain_text(text)
        grouped = _GROUPED[decimal].fullmatch(digits)
        # A lone point or comma is too easily the decimal mark of another office.
        if grouped and (grouped[1] not in ".," or digits.count(".") + digits.count(",") > 1):
            digits = digits.replace(grouped[1], "")
        digits = "" if decimal == "," and "." in digits else digits.replace(decimal, ".")
        if not _PLAIN.fullmatch(digits):
            raise GaussKruegerError(
                f"“{text[:40]}” is not a number. Write it like 1234{decimal}56."
            )
    if not math.isfinite(number := float(digits)):
        raise GaussKruegerError(f"“{text[:40]}” is too large. Correct the number.")
    return number


def fixed(value: float, decimals: int) -> str:
    """Write a number with so many decimals, and never as minus zero."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}"
