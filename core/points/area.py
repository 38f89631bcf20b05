"""Tells how well coordinates go with the area of use of their CRS."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..crs.frames import DegreeFrame, Frame, GridFrame
from ..crs.mistakes import Region, in_area
from ..numerics.arrays import Array
from ..numerics.boxes import Box
from ..zones import ZONE_STEP, split_easting, zones_of

#: Zones overlap by half a degree at most. Within that, a point is where it belongs.
_CLOSE = 0.5


class Fit(NamedTuple):
    """The shares of points that are `close` to the area, and that are at least `near` it."""

    close: float
    near: float


class Area:
    """`box` is the area of use, if there is one. With `mixed`, an easting's zone number counts."""

    def __init__(self, frame: Frame, box: Box | None, mixed: bool = False) -> None:
        self.frame, self.box, self.mixed = frame, box, mixed
        self.angles = isinstance(frame, DegreeFrame)
        self._region = Region(frame.grid, box) if isinstance(frame, GridFrame) else None
        self.grid = self._region.grid if self._region else None
        #: The 3°, 6° or UTM zones that the CRS could be.
        self.zones = zones_of(self.grid) if self.grid else []

    def near(self, x: Array, y: Array) -> Array:
        """Tell which points are in or around the area."""
        if self._region and isinstance(self.frame, GridFrame):
            holds = self._region.holds_in_own_zone if self.mixed else self._region.holds
            return holds(*self.frame.to_metres(x, y))
        lon, lat = self.frame.to_degrees(x, y)
        return in_area(self.box, lon, lat) & (np.abs(x) <= 400 if self.angles else True)

    def near_but_for_zone_number(self, x: Array, y: Array) -> Array:
        """Tell which points would be near, if their easting had the CRS's zone number."""
        if self._region and isinstance(self.frame, GridFrame):
            return self._region.holds_in_own_zone(*self.frame.to_metres(x, y))
        return np.zeros(len(x), bool)

    def fit(self, x: Array, y: Array) -> Fit:
        """Judge the points that have both coordinates."""
        count = max(int(np.isfinite(x + y).sum()), 1)
        near = self.near(x, y)
        close = near & self._close(x, y) if near.any() else near
        return Fit(float(close.sum() / count), float(near.sum() / count))

    def _close(self, x: Array, y: Array) -> Array:
        """Tell which points are in the area, or in the zone's strip near it.

        Registered areas are often a part of where a zone is used: Saxony is not in DHDN's zone 5.
        """
        if self.mixed and self.grid:
            x = split_easting(x)[1] + split_easting(self.grid.false_easting)[0] * ZONE_STEP
        lon, lat = self.frame.to_degrees(x, y)
        close = in_area(self.box, lon, lat, _CLOSE, _CLOSE)
        for system, zone in self.zones if self.box else ():
            meridian = system.central_meridian(zone)
            strip = Box(meridian - system.width / 2, -90, meridian + system.width / 2, 90)
            close |= in_area(strip, lon, lat, _CLOSE)
        return close


def plausible(fits: Sequence[Fit]) -> list[int]:
    """Return the positions of the readings that the area leaves: none, one, or the rivals."""
    for shares, is_last in (([fit.close for fit in fits], False), ([f.near for f in fits], True)):
        best = max(shares)
        rivals = [at for at, share in enumerate(shares) if share >= 0.7 * best]
        if best >= 0.3 and len(rivals) > 1:
            return rivals
        if best >= 0.5 or (is_last and best > 2 * min(shares)):
            return [shares.index(best)]
    return []
