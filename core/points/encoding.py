"""Finds the encoding of a text file."""

from __future__ import annotations

import codecs
import re
from typing import BinaryIO, Callable

from ..errors import GaussKruegerError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 1 << 16
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SYMBOLS = "°º´’‘“”„«»–—…€²³±µ§·×½№\xa0"
_TOKENS = re.compile(rf"[{_SYMBOLS}]|[^\W\d_º²³µ½]+|[^\x00-\x7f]")


def find_encoding(file: BinaryIO) -> str:
    """Return Python's name for the encoding. The file is read until text beyond ASCII shows up."""
    chunk = file.read(_CHUNK)
    for mark, name in _MARKS:
        if chunk.startswith(mark):
            return name
    for name, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if chunk[high::2].count(0) > len(chunk) / 5 > 20 * chunk[low::2].count(0):
            return name
    if len(_CONTROLS.findall(chunk)) > len(chunk) / 200 + 1:
        raise GaussKruegerError(
            "The file is binary, not a point list. Save it as CSV, text or xlsx."
        )
    sample: list[bytes] = []
    while chunk and len(sample) < 200:
        if not chunk.isascii():
            lines = (chunk + file.readline(_CHUNK)).splitlines()
            sample += [line for line in lines if not line.isascii()][:200]
        chunk = file.read(_CHUNK)
    data = b"\n".join(sample)
    text = data.decode("utf-8", "replace")
    # Other encodings are almost never valid UTF-8, so a few bad bytes do not disqualify it.
    if 4 * text.count("\ufffd") <= sum(not letter.isascii() for letter in text):
        return "utf-8"
    return max(_JUDGES, key=lambda name: _score(data.decode(name, "replace"), _JUDGES[name]))


def _score(text: str, judge: Callable[[str], float]) -> float:
    """Return how much the words beyond ASCII look like words, from 0 to 1."""
    total = weight = 0.0
    for token in _TOKENS.findall(text):
        if count := sum(not letter.isascii() for letter in token):
            weight += count
            total += count * (0.9 if token in _SYMBOLS else judge(token))
    return total / (weight or 1)


def _has_ordinary_case(word: str) -> bool:
    return word.islower() or word.istitle() or word.replace("ß", "").isupper()


def _western(word: str) -> float:
    if not (word.isalpha() and _has_ordinary_case(word)) or re.search(r"[^a-zA-Z]{3}", word):
        return 0
    return 1 if re.search("[a-zA-Z]", word) else 0.6 * (word in "àÀØøéÉå") + 0.1


def _cyrillic(word: str) -> float:
    if not (re.fullmatch("[а-яёА-ЯЁіїєІЇЄ]+", word) and _has_ordinary_case(word)):
        return 0
    if re.search("[аеёиоуыэюяії]", word.lower()) and not re.match("[ъьы]", word.lower()):
        return 1 if len(word) > 2 else 0.65
    return 0.5


def _chinese(word: str) -> float:
    """GB 2312 keeps its punctuation and its commonest characters in the first rows."""
    codes = [letter.encode("gb18030") for letter in word if not letter.isascii()]
    common = [
        len(c) == 2 and c[1] > 0xA0 and (0xB0 <= c[0] <= 0xD7 or 0xA1 <= c[0] <= 0xA3)
        for c in codes
    ]
    return 0.95 * sum(common) / len(codes)


_JUDGES = {"cp1252": _western, "cp1251": _cyrillic, "gb18030": _chinese}
