"""Decimal numbers, with the marks and signs of any office."""

from __future__ import annotations

import math
import re
import unicodedata

from ..errors import GaussKruegerError
from ..translation import tr

#: Text from a web page may bring marks of its direction, which do not show.
_SIGNS = str.maketrans("−–—‐‑", "-----", "\u200b\u200e\u200f\u202a\u202c\ufeff")
_SWAPPED_MARKS = str.maketrans(".,", ",.")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
#: Thousands set off by spaces, by apostrophes, or by the mark that is not the decimal one.
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}([ '’{other}])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?"
        rf"|[+-]?[1-9]\d?(,)(?:\d\d,)+\d{{3}}(?:\.\d*)?"  # India's 56,55,798
    )
    for mark, other in (".,", ",.")
}
_UNITS = {
    **dict.fromkeys(("m", "м", "米", "metres", "meters", "metre", "meter", "mts"), "m"),
    **dict.fromkeys(("ft", "feet", "usft", "ftus", "us ft", "sft", "ift", "'"), "ft"),
}
#: What follows the m of a height.
_ABOVE_SEA = (
    r"ü\.? ?(?:NH?N|M|A)|NH?N|A?OD|AHD|NAP|NGF|TAW|RL|[HZ]|a?\.?m?s\.?l|s\.?[nl]\.?m"
    r"|n\.?p\.?m|n\. ?m|[oö]\.?h"
)
_LENGTH = re.compile(
    rf"(?:([EN](?= )|[ENZH](?= ?[:=]|\d+[.,]\d{{3}}))[ :=]*)?(.*?\d) ?({'|'.join(_UNITS)})?\.? ?"
    rf"(?:([EN]|(?<=m)[OØÖ]|(?<=m )[OØÖ])|(?<!\d)(?<!\d[ .])({_ABOVE_SEA})\.?)?",
    re.IGNORECASE | re.DOTALL,
)
_AXES = str.maketrans("OØÖH", "EEEZ")


def plain_text(text: str) -> str:
    """Return `text` with ordinary digits, spaces and minus signs."""
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).strip()


def parse_number(text: str, decimal: str = ".", grouped: bool = False) -> float:
    """Read a finite number whose `decimal` mark is a point or a comma.

    The other mark, standing alone, is too easily the decimal mark of another office. It sets off
    thousands only if numbers are known to be `grouped`.

    >>> parse_number("5 655 798,17", ","), parse_number("402.213", ",", grouped=True)
    (5655798.17, 402213.0)
    """
    digits = text if decimal == "." else text.translate(_SWAPPED_MARKS)
    if not _PLAIN.fullmatch(digits):
        digits = plain_text(text)
        if groups := _GROUPED[decimal].fullmatch(digits):
            mark = groups[1] or groups[2]
            is_alone = mark in ".," and digits.count(".") + digits.count(",") == 1
            if mark != decimal and (grouped or not is_alone):
                digits = digits.replace(mark, "")
        if decimal == ",":
            digits = digits.translate(_SWAPPED_MARKS)
        if not _PLAIN.fullmatch(digits):
            raise GaussKruegerError(
                tr(
                    "“{text}” is not a number. Write it like {example}.",
                    text=text[:40],
                    example=f"1234{decimal}56",
                )
            )
    if not math.isfinite(number := float(digits)):
        raise GaussKruegerError(tr("“{text}” is too large. Correct the number.", text=text[:40]))
    return number


def split_length(text: str) -> tuple[str, str, str]:
    """Return the number of a length, its unit (m, ft or none) and its axis (E, N, Z or none).

    >>> split_length("410973.842mE"), split_length("N 12.5"), split_length("12E")
    (('410973.842', 'm', 'E'), ('12.5', '', 'N'), ('12E', '', ''))
    """
    if (text[:1].isalpha() or not text[-1:].isdigit()) and len(text) < 40:
        found = _LENGTH.fullmatch(plain_text(text))
        # 12E is the name of a point.
        if found and (found[3] or not text.isalnum() or len(text) > 6):
            unit = _UNITS.get((found[3] or "").lower(), "")
            axis = "Z" if found[5] else (found[1] or found[4] or "").upper().translate(_AXES)
            return found[2], unit, axis
    return text, "", ""


def fixed(value: float, decimals: int) -> str:
    """Write a number with so many decimals, and never as minus zero."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}"
