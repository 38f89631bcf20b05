"""What the title of a column means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from .vocabulary import AXES, OTHERS, PHRASES

#: The axes that go together, the one for the easting first. X and Y may be either way round.
PAIRS = (("longitude", "latitude"), ("easting", "northing"), ("r", "h"), ("x", "y"))

_ASIAN = "\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_ASIAN}]+|[^\W\d_{_ASIAN}]+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
#: The d of d'est is no difference.
_ELISION = re.compile(r"\b[dl]['’](?=\w)")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "ı": "i", "æ": "ae", "ð": "d", "đ": "d"})
#: These capitals look like Latin ones. The small ζ is a height anomaly.
_GREEK_AXIS, _LATIN_AXES = re.compile(r"\b[ΧΥΖΗΕΝ]\b"), str.maketrans("ΧΥΖΗΕΝ", "XYZHEN")
#: Height datums that are known by their year. They count like any other, such as NHN.
_DATUM = re.compile(r"\b(RH ?(70|2000)|NN ?(1954|2000)|NAVD ?88|NGVD ?29|IGN ?69|LN ?02|LHN ?95)\b")
#: Words that only name an axis when they stand alone: el punto, Höhe alt, n° de borne.
_ONLY_ALONE = {"el", "alt", "o", "cote", "nap", "long"}


def folded(text: str) -> str:
    """Return text without case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
    return unicodedata.normalize("NFC", bare).translate(_PLAIN_LETTERS)


def _index() -> dict[str, set[str]]:
    meanings: dict[str, set[str]] = {}
    for meaning, words in {**AXES, **OTHERS}.items():
        for word in folded(words).split():
            meanings.setdefault(word, set()).add(meaning)
    return meanings


_MEANINGS = _index()
_STEMS = [word[:-1] for word in _MEANINGS if word.endswith("*")]
_ENDINGS = [word[1:] for word in _MEANINGS if word.startswith("*")]
_ASIAN_WORDS = sorted((w for w in _MEANINGS if re.match(f"[{_ASIAN}]", w)), key=len, reverse=True)
_PHRASE = re.compile(rf"\b({'|'.join(folded(PHRASES).split()).replace('_', '[ _]')})\b")
_ASIAN_WORD = re.compile(f"({'|'.join(_ASIAN_WORDS)})")


class Title(NamedTuple):
    """The `meanings` of a title's words, which are keys of `AXES` and `OTHERS`.

    `qualifiers` are the words that are neither an axis nor a filler, such as "old" in "E old".
    """

    text: str
    meanings: frozenset[str]
    qualifiers: frozenset[str]

    def names(self, axis: str) -> bool:
        """Tell whether the column is this axis itself, and not one about it."""
        return axis in self.meanings and "about" not in self.meanings


def words_of(text: str) -> list[str]:
    """Split a title into folded words.

    >>> words_of("AntennaHeight (m)"), words_of("X坐标")
    (['antenna', 'height', 'm'], ['x', '坐标'])
    """
    text = _GREEK_AXIS.sub(lambda found: found[0].translate(_LATIN_AXES), text[:200])
    text = _DATUM.sub("NHN", text).replace("±", " σ ")
    plain = _ELISION.sub(" ", folded(_CAMEL.sub(" ", text)))
    words = _WORD.findall(_PHRASE.sub(lambda found: re.sub(r"[\W_]", "", found[0]), plain))
    return [part for word in words for part in _ASIAN_WORD.split(word) if part]


def meanings_of(word: str) -> set[str]:
    """Return all that a folded word may mean."""
    if word in _MEANINGS:
        return _MEANINGS[word]
    entries = [f"{stem}*" for stem in _STEMS if word.startswith(stem)]
    entries += [f"*{ending}" for ending in _ENDINGS if word.endswith(ending)]
    return {meaning for entry in entries for meaning in _MEANINGS[entry]}


@lru_cache(maxsize=4096)
def read_title(text: str) -> Title:
    """Look up the words of a title.

    >>> read_title("Höhe [m]").names("height"), read_title("Genauigkeit Höhe").names("height")
    (True, False)
    """
    found = {word: meanings_of(word) for word in words_of(text)}
    for word in sorted(_ONLY_ALONE.intersection(found)):
        if any(found[other] & {*AXES, "name"} for other in found if other != word):
            found[word] = found[word] - {*AXES}
    meanings = set[str]().union(*found.values())
    qualifiers = {word for word in found if found[word].isdisjoint({*AXES, "filler"})}
    qualifiers.update(word for word in found if "height" in found[word] and word not in _MEANINGS)
    qualifiers.update(re.findall(r"\d+", text[:200]))
    return Title(text, frozenset(meanings), frozenset(qualifiers))


def field_names(wanted: Iterable[str]) -> list[str]:
    """Make names that any layer takes: not empty, not repeated, and not GeoPackage's own."""
    names: list[str] = []
    taken = {"fid", "geom"}
    for number, name in enumerate(wanted, 1):
        base = free = " ".join(name.replace('"', "″").split())[:60] or f"field_{number}"
        copy = 1
        while free.casefold() in taken:
            copy += 1
            free = f"{base}_{copy}"
        taken.add(free.casefold())
        names.append(free)
    return names
