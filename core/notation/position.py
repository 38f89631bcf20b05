"""A position typed on one line."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from ..errors import GaussKruegerError
from .angles import read_angle
from .numbers import parse_number


class Position(NamedTuple):
    """Longitude and latitude if `is_angular`, or else easting and northing."""

    x: float
    y: float
    is_angular: bool


def parse_position(text: str) -> Position:
    """Read "latitude, longitude" or "easting, northing". Hemisphere letters may turn the order.

    >>> parse_position("13°30′E 51°N"), parse_position("5410720,5; 5655798").x
    (Position(x=13.5, y=51.0, is_angular=True), 5410720.5)
    """
    first, second = _halves(text.strip()[:200])
    for mark in ".,":
        with suppress(GaussKruegerError):
            x, y = parse_number(first, mark), parse_number(second, mark)
            if max(abs(x), abs(y)) > 360:
                return Position(x, y, False)
    lat, lon = read_angle(first), read_angle(second)
    if lat.hemisphere in ("E", "W") or lon.hemisphere in ("N", "S"):
        lat, lon = lon, lat
    if (
        lat.hemisphere not in "NS"
        or lon.hemisphere not in "EW"
        or abs(lat.degrees) > 90
        or abs(lon.degrees) > 360
    ):
        raise GaussKruegerError("Give a latitude within ±90°, then a longitude within ±360°.")
    return Position(lon.degrees, lat.degrees, True)


def _halves(text: str) -> list[str]:
    after_letter = r"(?<=[NSEWnsew])\s*(?=[-+\d])" if text[-1:].isalpha() else r"\s+(?=[NSEWnsew])"
    for separator in (r"[;\t/]", r",\s", after_letter, r"\s+", ",", r"\s+(?=[-−+]?\d+\s?[°º])"):
        parts = [part.strip() for part in re.split(separator, text)]
        if len(parts) == 2 and all(parts):
            return parts
    words = text.split()
    if len(words) in (4, 6):
        return [" ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])]
    raise GaussKruegerError("Give two coordinates, such as 51.03, 13.73 or 5410720; 5655798.")
