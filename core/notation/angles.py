"""Angles in degrees, minutes and seconds: reading any spelling, and writing the usual ones."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from ..errors import GaussKruegerError
from ..translation import tr, translatable
from .compass import ENGLISH, hemisphere, hemisphere_word
from .numbers import plain_text

_MARKS = str.maketrans(
    {
        **dict.fromkeys("º˚∘度도", "°"),
        **dict.fromkeys("′’‘´`ʹ分분", "'"),
        **dict.fromkeys("″”“ʺ秒초", '"'),
    }
)
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_DECIMAL = re.compile(rf"{_NUMBER}(?:E[+-]\d\d?)?", re.ASCII)
_SEXAGESIMAL = re.compile(
    rf"""{_NUMBER}(?:\ ?[°D]|(?:\ ?[°D:-]\ ?|\ ){_NUMBER}
    (?:\ ?['M]|(?:\ ?['M:-]\ ?|\ ){_NUMBER}(?:\ ?")?)?)""",
    re.VERBOSE | re.ASCII,
)
_PACKED = re.compile(r"(\d{1,3})(?:\.(\d*))?", re.ASCII)
_PLAIN = re.compile(r"-?\d{1,3}\.\d{1,20}", re.ASCII)
_WORD = r"(?:[^\W\d_]+(?:\. ?[^\W\d_]+)*(?:\.(?!\d))?)?"
_SIGNED = re.compile(rf"({_WORD}) ?([+-]?) ?(.*?) ?({_WORD})")
_LONGEST = 64
_SPELLING = translatable(
    "“{text}” is not an angle. Write it like 50.8551, 50°51′18.4″N or 50 51 18.4."
)


class Angle(NamedTuple):
    """An angle's `degrees`, and the `hemisphere` that it came with, if any."""

    degrees: float
    hemisphere: str


def plain_angle(text: str) -> str:
    """Return `text` with ordinary digits and spaces, and the marks °, ' and "."""
    return " ".join(plain_text(text.translate(_MARKS)).split()).replace("''", '"')


def written_angle(text: str, packed: bool = False) -> Angle:
    """Return the number and the `hemisphere_word` as they stand, whatever that word means.

    >>> written_angle("4°30′ O")
    Angle(degrees=4.5, hemisphere='O')
    """
    if not packed and _PLAIN.fullmatch(text):
        return Angle(float(text), "")
    shown = text[:40]
    clean = plain_angle(text).upper().replace("DEG", "°").replace(",", ".")
    if re.search(r"\dD.*\dM.*\dS ?[NSEW]?$", clean[:_LONGEST]):  # 50d51m18s: that s is not south
        clean = re.sub(r"(?<=\d)S", '"', clean, count=1)
    if len(clean) > _LONGEST:
        raise GaussKruegerError(tr(_SPELLING, text=shown))
    clean = re.sub(r"(?<=\d)D(?= ?[NSEW]?$)", "°", clean)
    clean = re.sub(r"(?<=\d)M(?= ?[NSEW]?$)", "'", clean)
    match = _SIGNED.fullmatch(clean)
    if match is None or not all(hemisphere_word(word) for word in match.group(1, 4) if word):
        raise GaussKruegerError(tr(_SPELLING, text=shown))
    before, sign, body, after = match.groups()
    if (before and after) or (sign == "-" and before + after):
        raise GaussKruegerError(
            tr(
                "“{text}” is not an angle. Give a minus sign or one hemisphere letter, not both.",
                text=shown,
            )
        )
    degrees = _degrees(_packed_parts(body, shown) if packed else _parts(body, shown), shown)
    return Angle(-degrees if sign == "-" else degrees, hemisphere_word(before + after))


def _parts(body: str, shown: str) -> list[str]:
    if _DECIMAL.fullmatch(body):
        return [body]
    body = re.sub(r'"(\.\d+)$', r'\1"', body)  # astronomers write 18″.4
    if spelled := _SEXAGESIMAL.fullmatch(body):
        return [part for part in spelled.groups() if part]
    raise GaussKruegerError(tr(_SPELLING, text=shown))


def _packed_parts(body: str, shown: str) -> list[str]:
    if not (digits := _PACKED.fullmatch(body)):
        raise GaussKruegerError(
            tr(
                "“{text}” is not an angle. Write packed degrees like 50.511839, for 50°51′18.39″.",
                text=shown,
            )
        )
    rest = (digits[2] or "").ljust(4, "0")
    return [digits[1], rest[:2], f"{rest[2:4]}.{rest[4:]}"]


def _degrees(parts: list[str], shown: str) -> float:
    values = [float(part) for part in parts]
    if any("." in part for part in parts[:-1]):
        raise GaussKruegerError(
            tr("“{text}” is not an angle. Only its last part may have decimals.", text=shown)
        )
    if any(value >= 60 for value in values[1:]):
        raise GaussKruegerError(
            tr("“{text}” is not an angle. Minutes and seconds must be below 60.", text=shown)
        )
    return sum(value / 60**place for place, value in enumerate(values))


def read_angle(text: str, packed: bool = False, compass: str = ENGLISH) -> Angle:
    """Return signed degrees, and N, S, E or W if the text names a hemisphere."""
    degrees, word = written_angle(text, packed)
    if not word:
        return Angle(degrees, "")
    if not (letter := hemisphere(word, compass)):
        raise GaussKruegerError(
            tr(
                "“{text}” is not an angle. The hemisphere {letter} depends on the language: write "
                "N, S, E or W, for north, south, east or west.",
                text=text[:40],
                letter=word,
            )
        )
    return Angle(-degrees if letter in "SW" else degrees, letter)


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
    if decimals > 0:
        texts[-1] += f".{fraction:0{decimals}d}"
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
    if letters:
        return body + letters[1 if negative else 0]
    return f"-{body}" if negative else body


def format_packed(degrees: float, decimals: int) -> str:
    """Write DD.MMSS, followed by so many decimals of a second."""
    negative, (whole, minutes, seconds) = _split(degrees, decimals)
    return f"{'-' if negative else ''}{whole}.{minutes}{seconds.replace('.', '')}"


def map_label(degrees: Fraction, letters: str, decimal: bool = False) -> str:
    """Label a meridian or parallel as briefly as is exact: 60°N, 59°30′N or 59.5°N."""
    letters = letters if degrees % 180 else ""
    divisor = degrees.denominator
    parts = 1 if decimal else next((n for n in (1, 2) if 60 ** (n - 1) % divisor == 0), 3)
    decimals = next((n for n in range(6) if 60 ** (parts - 1) * 10**n % divisor == 0), 6)
    return format_angle(float(degrees if letters else abs(degrees)), decimals, letters, parts)
