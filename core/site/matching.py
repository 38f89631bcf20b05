"""Tries known grids on control points, with the slips that people make in writing them down."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..crs.frames import GridFrame
from ..numerics.arrays import Array, Pair
from ..zones import ZONE_STEP, ZONE_SYSTEMS
from .adjustment import Solution
from .selection import LARGEST_RATIO, variance_ratio

FOOT, US_SURVEY_FOOT = 0.3048, 1200 / 3937
#: No datum lies further from another, in metres. It spares most grids their datum step.
_LARGEST_SHIFT = 5000
#: The chance of turning down the right grid.
_SIGNIFICANCE = 0.0001
#: An RMS in metres that always fits, and one that fits if the points are too few to object.
_EXACT, _CLOSE = 0.001, 0.05


class Reading(NamedTuple):
    """How to take the numbers: exchange the columns, count in units of `metres`, and put `zone`
    millions in front of the easting, or take them off if it is negative."""

    swapped: bool = False
    metres: float = 1.0
    zone: int = 0

    def in_metres(self, first: Array, second: Array) -> Array:
        """Return easting + i·northing."""
        easting, northing = (second, first) if self.swapped else (first, second)
        return np.asarray((easting + 1j * northing) * self.metres + self.zone * ZONE_STEP)


@dataclass(frozen=True, eq=False)
class KnownGrid:
    """A CRS to try. `locate` takes degrees to its datum, and tells whether that was a guess.

    Of two that fit, the one of lower `rank` is named, even if its numbers need more mending.
    """

    code: str
    name: str
    frame: GridFrame
    locate: Callable[[Array, Array], tuple[Pair, bool]]
    rank: int = 0


@dataclass(frozen=True, eq=False)
class Match:
    """A known grid under one reading, with given less computed coordinates in metres."""

    known: KnownGrid
    reading: Reading
    residuals: Array
    is_ballpark: bool

    @property
    def is_in_other_unit(self) -> bool:
        """Whether the numbers are not in the unit of the CRS."""
        return not math.isclose(self.reading.metres, self.unit, rel_tol=1e-9)

    @property
    def slips(self) -> int:
        """How many things are wrong with the numbers."""
        return sum((self.reading.swapped, self.is_in_other_unit, self.reading.zone != 0))

    @property
    def unit(self) -> float:
        """The metres to a unit of the CRS."""
        return self.known.frame.metres

    def squares(self, kept: Array) -> float:
        """Return the sum of the squared residuals of some points."""
        return float(np.sum(np.abs(self.residuals[kept]) ** 2))

    def rms(self, kept: Array) -> float:
        """Return the root mean square of the lengths of their residuals."""
        return math.sqrt(self.squares(kept) / kept.sum())


def near_matches(known: KnownGrid, degrees: Pair, numbers: Pair) -> list[Match]:
    """Return the readings under which a grid comes within a datum shift of most points."""
    rough = _on_grid(known.frame, degrees)
    readings = [
        reading
        for reading in _readings(known.frame)
        if np.median(np.abs(reading.in_metres(*numbers) - rough)) < _LARGEST_SHIFT
    ]
    if not readings:
        return []
    located, is_ballpark = known.locate(*degrees)
    places = _on_grid(known.frame, located)
    return [Match(known, each, each.in_metres(*numbers) - places, is_ballpark) for each in readings]


def ranked(
    matches: Sequence[Match], kept: Array, full: Solution
) -> tuple[list[Match], list[Match]]:
    """Return the grids that fit the `kept` points, the likeliest first, and then the others.

    Each is there once. Between grids that fit equally well, the order of `matches` decides.
    """
    usable = [match for match in matches if math.isfinite(match.squares(kept))]
    least = min((match.squares(kept) for match in usable), default=0.0)
    # Two grids are told apart once the better one is some 400 times as likely.
    tie = least + max(12 * least / (2 * kept.sum()), kept.sum() * _EXACT**2)
    fitting = [each for each in usable if each.squares(kept) <= tie and _fits(each, kept, full)]
    fitting.sort(key=_doubt)
    others = sorted(usable, key=lambda match: (round(match.rms(kept), 3), *_doubt(match)))
    best: dict[str, Match] = {}
    for match in fitting + others:
        best.setdefault(match.known.code, match)
    count = len({match.known.code for match in fitting})
    return list(best.values())[:count], list(best.values())[count:]


def _doubt(match: Match) -> tuple[bool, int, int]:
    return match.is_ballpark, match.known.rank, match.slips


def _fits(match: Match, kept: Array, full: Solution) -> bool:
    rms = match.rms(kept)
    ratio, chance = variance_ratio(match.squares(kept), 0, full)
    return rms <= _EXACT or (chance > _SIGNIFICANCE and (rms <= _CLOSE or ratio < LARGEST_RATIO))


def _on_grid(frame: GridFrame, degrees: Pair) -> Array:
    x, y = frame.from_degrees(*degrees)
    return np.asarray((x + 1j * y) * frame.metres)


def _readings(frame: GridFrame) -> Iterator[Reading]:
    own, rest = divmod(frame.grid.false_easting, ZONE_STEP)
    zones = set()
    if frame.metres == 1 and rest > 0 and own > 0:
        zones = {int(own)}
    elif frame.metres == 1 and rest > 0 and own == 0:
        zones = {-system.zone(frame.grid.central_meridian) for system in ZONE_SYSTEMS}
    for swapped in (False, True):
        yield Reading(swapped, frame.metres)
        for metres in (1.0, FOOT, US_SURVEY_FOOT):
            if not math.isclose(metres, frame.metres, rel_tol=1e-9):
                yield Reading(swapped, metres)
        for zone in sorted(zones):
            yield Reading(swapped, 1.0, zone)
