"""Hemisphere letters and words in many languages.

A word names one hemisphere. A letter may not: O is east in German and west in Spanish, and S is
north in Czech. So letters are read by a *compass*, one language's north, south, east and west.
"""

from __future__ import annotations

import re
from collections.abc import Collection

ENGLISH = "NSEW"
COMPASSES = (
    ENGLISH,
    "NSOW",  # German
    "NZOW",  # Dutch
    "NSOV",  # Swedish
    "NSEO",  # French, Italian, Spanish
    "NSLO",  # Portuguese
    "NSEV",  # Danish, Norwegian, Romanian
    "SJVZ",  # Czech, Slovak, Slovene
    "SJIZ",  # Croatian, Serbian
    "KGDB",  # Turkish
    "ÉDKW",  # Hungarian, whose west is the word Ny
    "PEIL",  # Finnish
)
#: In capitals, without full stops or spaces.
_SPELLED = {
    "N": "NORTH NORD NORTE NOORD NORR NB NBR NÖRDLBR NÖRDLICH SŠ PN LU KUZEY "
    "NÖRDLICHE UTARA СЕВЕР СЕВЕРНАЯ ÉSZ PŁN SZERPN Β С СШ CШ ПН ПНШ 北 北纬 北緯 북위",
    "S": "SOUTH SÜD SUED SUD SUR SUL ZUID SYD SØR ZB SBR SÜDLBR SÜDLICH JŠ PD LS GÜNEY "
    "SÜDLICHE SELATAN ЮГ ЮЖНАЯ DSZ PŁD SZERPD Ν Ю ЮШ ПД ПДШ 南 南纬 南緯 남위",
    "E": "EAST OST OOST ÖST ØST EST ESTE LESTE Ö Ø OL ÖL ØL ÖSTLL ÖSTLICH VD BT DOĞU "
    "ÖSTLICHE TIMUR ВОСТОК ВОСТОЧНАЯ KH WSCH DŁWSCH Α Е В ВД BД СХ СХД 东 東 东经 東経 東經 동경",
    "W": "WEST OUEST OESTE OVEST VEST VÄST WL WESTLL WESTLICH ZD NY BB BATI "
    "WESTLICHE BARAT ЗАПАД ЗАПАДНАЯ NYH WGR ZACH DŁZACH Δ З ЗД ЗХ ЗХД 西 西经 西経 西經 서경",
}
_WORDS = {word: letter for letter, words in _SPELLED.items() for word in words.split()}
_QUADRANT = re.compile(r"([NS])\W{0,3}([EWO])|([EWO])\W{0,3}([NS])")
_LETTERS = set("".join(COMPASSES))


def hemisphere_word(text: str) -> str:
    """Return the text as it is listed here, if some language names a hemisphere by it."""
    word = text.upper().replace(".", "").replace(" ", "")
    return word if word in _WORDS or word in _LETTERS else ""


def quadrant(text: str) -> tuple[str, str]:
    """Return the letters of the latitude and the longitude, if a text has both.

    >>> quadrant("SW"), quadrant("e/n"), quadrant("S")
    (('S', 'W'), ('N', 'E'), ('', ''))
    """
    found = _QUADRANT.fullmatch(text.upper())
    return (found[1] or found[4], found[2] or found[3]) if found else ("", "")


def hemisphere(word: str, compass: str = ENGLISH) -> str:
    """Return N, S, E or W for a `hemisphere_word`; nothing if the compass does not have it.

    >>> hemisphere("O", "NSOW"), hemisphere("O", "NSEO"), hemisphere("ВД"), hemisphere("O")
    ('E', 'W', 'E', '')
    """
    if len(word) == 1 and word in compass:
        return ENGLISH[compass.index(word)]
    return _WORDS.get(word, "")


def compasses_for(first: Collection[str], second: Collection[str]) -> list[str]:
    """Return a compass for each way to read two sets of words as a latitude's and a longitude's.

    >>> compasses_for({"N"}, {"O"}), compasses_for({"N"}, {"O", "W"}), compasses_for({"S"}, {"E"})
    (['NSOW', 'NSEO'], ['NSOW'], ['NSEW'])
    """
    found: dict[tuple[str, ...], str] = {}
    for compass in COMPASSES:
        one, other = ({hemisphere(word, compass) for word in words} for words in (first, second))
        if any(a <= {"N", "S"} and b <= {"E", "W"} for a, b in ((one, other), (other, one))):
            if compass == ENGLISH:
                return [ENGLISH]
            meanings = tuple(hemisphere(word, compass) for word in sorted({*first, *second}))
            found.setdefault(meanings, compass)
    return list(found.values())
