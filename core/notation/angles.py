"""Angles in degrees, minutes and seconds: reading any spelling, and writing the usual ones."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from ..errors import GaussKruegerError
from .numbers import plain_text

_MARKS = str.maketrans(
    {
        **dict.fromkeys("º˚∘度", "°"),
        **dict.fromkeys("′’‘´`ʹ分", "'"),
        **dict.fromkeys("″”“ʺ秒", '"'),
    }
)
_WORDS = {"北纬": "N", "南纬": "S", "东经": "E", "西经": "W", "DEG": "°"}
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_DECIMAL = re.compile(rf"{_NUMBER}(?:E[+-]\d\d?)?", re.ASCII)
_SEXAGESIMAL = re.compile(
    rf"""{_NUMBER}(?:\ ?[°D]|(?:\ ?[°D:-]\ ?|\ ){_NUMBER}
    (?:\ ?['M]|(?:\ ?['M:-]\ ?|\ ){_NUMBER}(?:\ ?")?)?)""",
    re.VERBOSE | re.ASCII,
)
_PACKED = re.compile(r"(\d{1,3})(?:\.(\d*))?", re.ASCII)
_SIGNED = re.compile(r"([NSEW]?) ?([+-]?) ?(.*?) ?([NSEW]?)")
_LONGEST = 64


class Angle(NamedTuple):
    """Signed `degrees`, and the `hemisphere` letter they came with, if any."""

    degrees: float
    hemisphere: str


def read_angle(text: str, packed: bool = False) -> Angle:
    """Like `parse_angle`, but also return the hemisphere letter."""

    def refusal(remedy: str) -> GaussKruegerError:
        return GaussKruegerError(f"“{text[:40]}” is not an angle. {remedy}")

    spelling = "Write it like 50.8551, 50°51′18.4″N or 50 51 18.4."
    clean = " ".join(plain_text(text.translate(_MARKS)).upper().split())
    for word, letter in {**_WORDS, "''": '"', ",": "."}.items():
        clean = clean.replace(word, letter)
    if re.search(r"\dD.*\dM.*\dS ?[NSEW]?$", clean[:_LONGEST]):  # 50d51m18s: that s is not south
        clean = re.sub(r"(?<=\d)S", '"', clean, count=1)
    match = _SIGNED.fullmatch(clean) if len(clean) <= _LONGEST else None
    if match is None:
        raise refusal(spelling)
    before, sign, body, after = match.groups()
    if (before and after) or (sign == "-" and before + after):
        raise refusal("Give a minus sign or one hemisphere letter, not both.")
    if packed:
        if not (digits := _PACKED.fullmatch(body)):
            raise refusal("Write packed degrees like 50.511839, for 50°51′18.39″.")
        rest = (digits[2] or "").ljust(4, "0")
        parts = [digits[1], rest[:2], f"{rest[2:4]}.{rest[4:]}"]
    elif _DECIMAL.fullmatch(body):
        parts = [body]
    elif spelled := _SEXAGESIMAL.fullmatch(body):
        parts = [part for part in spelled.groups() if part]
    else:
        raise refusal(spelling)
    values = [float(part) for part in parts]
    if any("." in part for part in parts[:-1]):
        raise refusal("Only its last part may have decimals.")
    if any(value >= 60 for value in values[1:]):
        raise refusal("Minutes and seconds must be below 60.")
    degrees = sum(value / 60**place for place, value in enumerate(values))
    negative = sign == "-" or before + after in ("S", "W")
    return Angle(-degrees if negative else degrees, before + after)


def parse_angle(text: str, packed: bool = False) -> float:
    """Return the degrees of an angle in any common spelling, or in `packed` DD.MMSS.

    >>> parse_angle("7°15′W"), parse_angle("10.3", packed=True)
    (-7.25, 10.5)
    """
    return read_angle(text, packed).degrees


def _split(degrees: float | Fraction, decimals: int, parts: int = 3) -> tuple[bool, list[str]]:
    """Round first and split afterwards, so that no part is ever 60."""
    ticks = round(abs(Fraction(degrees)) * 60 ** (parts - 1) * 10**decimals)
    whole, fraction = divmod(ticks, 10**decimals)
    texts: list[str] = []
    for _ in range(parts - 1):
        whole, part = divmod(whole, 60)
        texts.insert(0, f"{part:02d}")
    texts.insert(0, str(whole))
    texts[-1] += f".{fraction:0{decimals}d}" * (decimals > 0)
    return degrees < 0 < ticks, texts


def format_angle(
    degrees: float, decimals: int = 0, letters: str = "", parts: int = 3, marks: str = "°′″"
) -> str:
    """Write degrees in 1 to 3 `parts`, with a sign or one of two `letters` such as "NS".

    >>> format_angle(59.99999, letters="NS"), format_angle(-0.5, 1)
    ('60°00′00″N', '-0°30′00.0″')
    """
    negative, texts = _split(degrees, decimals, parts)
    body = "".join(text + mark for text, mark in zip(texts, marks))
    return body + letters[negative] if letters else "-" * negative + body


def format_packed(degrees: float, decimals: int) -> str:
    """Write DD.MMSS, followed by so many decimals of a second."""
    negative, (whole, minutes, seconds) = _split(degrees, decimals)
    return f"{'-' * negative}{whole}.{minutes}{seconds.replace('.', '')}"


def map_label(degrees: Fraction, letters: str, decimal: bool = False) -> str:
    """Label a meridian or parallel as briefly as is exact: 60°N, 59°30′N or 59.5°N."""
    letters = letters if degrees % 180 else ""
    divisor = degrees.denominator
    parts = 1 if decimal else next((n for n in (1, 2) if 60 ** (n - 1) % divisor == 0), 3)
    decimals = next((n for n in range(6) if 60 ** (parts - 1) * 10**n % divisor == 0), 6)
    return format_angle(float(degrees if letters else abs(degrees)), decimals, letters, parts)
