"""Finds the encoding of a text file."""

from __future__ import annotations

import codecs
import re
from typing import BinaryIO, Callable

from ..errors import GaussKruegerError
from ..translation import tr
from .table import Pulse
from .titles import meanings_of, words_of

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
#: The letters beyond ASCII of each language that a Latin code page serves.
_ALPHABETS = {
    "cp1252": "äöüßé àâçéèêëîïôùûüœ áéíñóúüª àáâãçéêíóôõúª àèéìòù åäöéšž æøåéü áéíóúýþæðö äöüõšž",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "çğıöşüâ",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
#: These are known only by the titles that they spell.
_RARE_PAGES = ("cp866", "koi8-r", "cp1253", "cp949", "cp950", "cp850")
_TOKENS = re.compile(rf"[{_SYMBOLS}]|[^\W\d_º²³µ½]+|[^\x00-\x7f]")


def find_encoding(file: BinaryIO, pulse: Pulse) -> str:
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
            tr("The file is binary, not a point list. Save it as CSV, text or xlsx.")
        )
    sample: list[bytes] = []
    while chunk and len(sample) < 200:
        pulse()
        if not chunk.isascii():
            lines = (chunk + file.readline(_CHUNK)).splitlines()
            sample += [line for line in lines if not line.isascii()][:200]
        chunk = file.read(_CHUNK)
    data = b"\n".join(sample)
    text = data.decode("utf-8", "replace")
    # Other encodings are almost never valid UTF-8, so a few bad bytes do not disqualify it.
    if 4 * text.count("\ufffd") <= sum(not letter.isascii() for letter in text):
        return "utf-8"
    return _code_page(data[:_CHUNK])


def _code_page(data: bytes) -> str:
    """Take the page that spells the most known titles, or else the most likely words."""
    texts = {name: data.decode(name, "replace") for name in (*_JUDGES, *_ALPHABETS, *_RARE_PAGES)}
    titles = {name: _known_titles(text[:2000]) for name, text in texts.items()}
    pages = [name for name in texts if titles[name] == max(titles.values())]
    latin = [name for name in pages if name in _ALPHABETS]
    judges = {name: _JUDGES[name] for name in pages if name in _JUDGES}
    if latin:
        judges = {max(latin, key=lambda name: _one_language(texts[name], name)): _latin, **judges}
    return max(judges, key=lambda name: _score(texts[name], judges[name]), default=pages[0])


def _known_titles(text: str) -> int:
    words = {word for word in re.findall(r"[^\W\d_]{2,}", text) if not word.isascii()}
    parts = []
    for split in map(words_of, words):
        # A wrong page may cut a Latin word into pieces, of which one happens to be a title.
        is_latin = all(part.isascii() for part in split)
        parts += [part for part in split if is_latin or not part.isascii()]
    return sum(
        len(part) > (2 if part.isascii() else 1) and bool(meanings_of(part)) for part in parts
    )


def _one_language(text: str, page: str) -> int:
    """Count the characters beyond ASCII that the best of a page's languages accounts for."""
    symbols = len(re.findall(rf"[{_SYMBOLS}](?![^\W\d_])|[’‘“„«´\xa0]|°(?=[A-Z])|µ(?=m)", text))
    lower = text.replace("İ", "ı").lower()
    return symbols + max(sum(map(lower.count, letters)) for letters in _ALPHABETS[page].split())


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


def _latin(word: str) -> float:
    if not (word.isalpha() and _has_ordinary_case(word)) or re.search(r"[^a-zA-Z]{4}", word):
        return 0
    if re.search("[a-zA-Z]", word):
        return 0.5 if re.search(r"[^a-zA-Z]{3}", word) else 1
    return 0.7 if word in "àÀØøÖéÉå" else 0.1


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


def _japanese(word: str) -> float:
    """Shift JIS keeps its kana and its commonest kanji in the first rows."""
    codes = [letter.encode("cp932", "replace") for letter in word if not letter.isascii()]
    return 0.9 * sum(len(code) == 2 and 0x81 <= code[0] <= 0x98 for code in codes) / len(codes)


_JUDGES = {"cp1251": _cyrillic, "gb18030": _chinese, "cp932": _japanese}
