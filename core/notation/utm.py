"""UTM zones as they are written beside coordinates: 33, 33U, 33 N, 19 south."""

from __future__ import annotations

import re
from typing import NamedTuple

from .compass import hemisphere, hemisphere_word

#: The latitude bands, each 8° high from 80°S.
_BANDS = "CDEFGHJKLMNPQRSTUVWX"
#: The northings of band S, from 32°N to 40°N.
_BAND_S = 3_530_000, 4_440_000
_ZONE = re.compile(r"(?:UTM|ZONE|[ :])*(\d{1,3})(?:[.,]0+)? ?([^\W\d_]*)")


class Zone(NamedTuple):
    """A zone's `number`, and the `letter` of its band or hemisphere, if it has one."""

    number: int
    letter: str

    def is_south(self, northing: float) -> bool | None:
        """Tell the hemisphere; None if there is no letter, or if S may be the northern band."""
        if self.letter == "S":
            return None if _BAND_S[0] < northing < _BAND_S[1] else True
        return self.letter < "N" if self.letter else None

    def holds(self, latitude: float) -> bool:
        """Tell whether a latitude goes with the letter, give or take a degree."""
        if self.letter in ("", "N", "S"):
            return True
        south = 8 * _BANDS.index(self.letter) - 80
        return south - 1 <= latitude <= south + (13 if self.letter == "X" else 9)


def read_zone(text: str) -> Zone | None:
    """Return the zone, if the text is one.

    >>> read_zone("33U"), read_zone("UTM 19 south"), read_zone("B7")
    (Zone(number=33, letter='U'), Zone(number=19, letter='S'), None)
    """
    if not (found := _ZONE.fullmatch(text.strip().upper())) or not 1 <= int(found[1]) <= 120:
        return None
    letter = found[2]
    if len(letter) > 1 or not letter.isascii():
        letter = hemisphere(hemisphere_word(letter))
        if letter not in ("N", "S"):
            return None
    return Zone(int(found[1]), letter) if letter in _BANDS else None
