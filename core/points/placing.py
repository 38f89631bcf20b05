"""Judges the coordinates of a point list by where they fall for its CRS."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from ..crs.frames import DegreeFrame, Frame, GridFrame
from ..crs.mistakes import Region, in_area
from ..errors import GaussKruegerError
from ..numerics.arrays import Array, Pair
from ..numerics.boxes import Box
from ..zones import ZONE_STEP, split_easting, zones_of

#: Zones overlap by half a degree at most. Within that, a point is where it belongs.
_CLOSE = 0.5
ASK_FOR_ORDER = "Set “Coordinate order” to easting first or northing first."


class Placing:
    """`area` is the CRS's area of use. With `mixed`, each easting's own zone number counts.

    `explain` says why grid coordinates do not fit, if it can. `notes` collects warnings.
    """

    def __init__(self, frame: Frame, area: Box | None, mixed: bool = False) -> None:
        self._frame, self._area, self._mixed = frame, area, mixed
        self.explain: Callable[[Array, Array], str] = lambda x, y: ""
        self.angles = isinstance(frame, DegreeFrame)
        self.axis_names = ("longitude", "latitude") if self.angles else ("easting", "northing")
        self.notes: list[str] = []
        self._region = Region(frame.grid, area) if isinstance(frame, GridFrame) else None
        if mixed and not (self._region and zones_of(self._region.grid) and frame.metres == 1):
            raise GaussKruegerError(
                "Mixed zones need a CRS that is itself a 3°, 6° or UTM zone. Choose one of them."
            )

    def share_near(self, x: Array, y: Array) -> float:
        """Return the share of points that are in or around the CRS's area."""
        return _share(self.near(x, y), x, y)

    def near(self, x: Array, y: Array) -> Array:
        """Tell which points are in or around the CRS's area."""
        if self._region and isinstance(self._frame, GridFrame):
            holds = self._region.holds_in_own_zone if self._mixed else self._region.holds
            return holds(*self._frame.to_metres(x, y))
        lon, lat = self._frame.to_degrees(x, y)
        return in_area(self._area, lon, lat) & (np.abs(x) <= 400 if self.angles else True)

    def strays(self, x: Array, y: Array) -> Array:
        """Tell which placed points are far from the CRS's area. Those of mixed zones may be."""
        return np.zeros(len(x), bool) if self._mixed else ~self.near(x, y)

    def is_easting_first(self, first: Array, second: Array) -> bool:
        """Tell the order of two columns from their values, or refuse to."""
        orders = (first, second), (second, first)
        near = [self.share_near(*order) for order in orders]
        close = [_share(self.near(*order) & self._close(*order), *order) for order in orders]
        for shares in (close, near):
            if max(shares) > 0 and min(shares) >= 0.7 * max(shares) and max(shares) >= 0.3:
                raise GaussKruegerError(
                    f"The first point could be {self.axis_names[0]} {first[0]:.12g} and "
                    f"{self.axis_names[1]} {second[0]:.12g}, or the other way round: both are "
                    f"plausible for this CRS. {ASK_FOR_ORDER}"
                )
            if max(shares) >= 0.5 or (shares is near and max(shares) > 2 * min(shares)):
                if min(near) >= 0.5:
                    self.notes.append(
                        "The order of the coordinates was taken from the CRS's area of use. The "
                        f"other order falls not far outside it. If that is meant: {ASK_FOR_ORDER}"
                    )
                return shares[0] > shares[1]
        reasons = [self.explain(*order) for order in orders]
        reason = next((text for text in reasons if text and "swapped" not in text), "")
        raise self._misfit(first, second, reason, f" If it is right: {ASK_FOR_ORDER}")

    def check(self, x: Array, y: Array) -> None:
        """Refuse the first points of a file if a known slip puts them all in the wrong place."""
        known = np.isfinite(x + y)
        if not self.near(x, y).any() and (reason := self.explain(x[known], y[known])):
            raise self._misfit(x[known], y[known], reason)

    def place(self, x: Array, y: Array, checked: bool) -> tuple[Array, Array, dict[int, str]]:
        """Return the coordinates in the CRS itself, and the reason for each that is refused."""
        slips = {}
        if checked and self._region and isinstance(self._frame, GridFrame):
            far = ~self.near(x, y)
            slips = {
                "The coordinates look swapped": far & self.near(y, x),
                "The easting's zone number is not that of the CRS. If that is meant, tick “The "
                "file mixes zones”": far
                & self._region.holds_in_own_zone(*self._frame.to_metres(x, y)),
            }
        if self._mixed:
            x, y = self._rezoned(x, y)
        lon, _ = self._frame.to_degrees(x, y)
        off = np.isnan(lon) | (self.angles & (np.abs(x) > 400))
        slips = {"The position is off the map of the CRS": off, **slips}
        return x, y, {at: text for text, bad in slips.items() for at in bad.nonzero()[0].tolist()}

    def _close(self, x: Array, y: Array) -> Array:
        """Tell which points are in the area, or in the zone's strip near it.

        Registered areas are often a part of where a zone is used: Saxony is not in DHDN's zone 5.
        """
        zones = zones_of(self._region.grid) if self._region else []
        if self._mixed and self._region:
            x = split_easting(x)[1] + split_easting(self._region.grid.false_easting)[0] * ZONE_STEP
        lon, lat = self._frame.to_degrees(x, y)
        close = in_area(self._area, lon, lat, _CLOSE, _CLOSE)
        for system, zone in zones if self._area else ():
            meridian = system.central_meridian(zone)
            strip = Box(meridian - system.width / 2, -90, meridian + system.width / 2, 90)
            close |= in_area(strip, lon, lat, _CLOSE)
        return close

    def _rezoned(self, x: Array, y: Array) -> Pair:
        """Move each point from the zone that its easting names. With no number it stays."""
        if self._region is None:
            return x, y
        grid, (numbers, rest) = self._region.grid, split_easting(x)
        x, y = x.copy(), y.copy()
        for number in np.unique(numbers).tolist():
            system, own = min(zones_of(grid), key=lambda zone: abs(zone[1] - number))
            at = numbers == number
            if number in (0, own):
                x[at] = rest[at] + split_easting(grid.false_easting)[0] * ZONE_STEP
            elif number > system.count:
                x[at] = np.nan
            else:
                zone = system.grid(grid.ellipsoid, number, numbered=True)
                zone = replace(zone, false_northing=grid.false_northing)
                x[at], y[at] = grid.forward(*zone.inverse(x[at], y[at]))
        return x, y

    def _misfit(self, x: Array, y: Array, reason: str, remedy: str = "") -> GaussKruegerError:
        if "several zone numbers" in reason:
            reason += " Tick “The file mixes zones”."
        return GaussKruegerError(
            f"Coordinates such as {x[0]:.12g}, {y[0]:.12g} do not fall where the CRS is used. "
            + (reason or f"Check the CRS.{remedy}")
        )


def _share(marked: Array, x: Array, y: Array) -> float:
    return float(marked.sum() / max(np.isfinite(x + y).sum(), 1))
