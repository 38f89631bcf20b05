"""The zone systems: 6° and 3° Gauss-Krüger, and UTM."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .crs.rotated import RotatedGrid
from .ellipsoid import Ellipsoid
from .errors import GaussKruegerError
from .grid import GaussKrueger
from .numerics.arrays import as_floats, wrap_longitude
from .translation import tr

#: A zone number in an easting counts millions of metres.
ZONE_STEP = 1_000_000
FALSE_EASTING = 500_000

#: Where UTM departs from 6° strips, around Norway and Svalbard: zone, west, east, south, north.
UTM_EXCEPTIONS = (
    (32, 3, 12, 56, 64),
    (31, 0, 9, 72, 84),
    (33, 9, 21, 72, 84),
    (35, 21, 33, 72, 84),
    (37, 33, 42, 72, 84),
)


@dataclass(frozen=True)
class ZoneSystem:
    """Strips `width` degrees wide, numbered eastwards from the one on `first_meridian`.

    >>> GK3.zone(13.7, 51.0), GK6.zone(-0.1, 51.5), UTM.zone(5.3, 60.4), UTM.zone(180, 0)
    (5, 60, 32, 1)
    """

    name: str
    width: int
    first_meridian: int
    is_utm: bool = False

    @property
    def count(self) -> int:
        """The number of the last zone."""
        return 360 // self.width

    def zone(self, lon: ArrayLike, lat: ArrayLike = 0) -> Any:
        """Return the zone number; 0 for no position. A boundary belongs to the zone east of it."""
        lon, lat = np.broadcast_arrays(wrap_longitude(as_floats(lon)), as_floats(lat))
        known = np.isfinite(lon) & (np.abs(lat) <= 90)
        # Counting half degrees is exact, so that a hair west of a boundary stays west of it.
        halves = np.floor(np.where(known, lon, 0) * 2).astype(int)
        number = (halves - 2 * self.first_meridian + self.width) // (
            2 * self.width
        ) % self.count + 1
        for zone, west, east, south, north in UTM_EXCEPTIONS if self.is_utm else ():
            inside = (west <= lon) & (lon < east) & (south <= lat) & ((lat < north) | (lat == 84))
            number = np.where(inside & (lat <= north), zone, number)
        number = np.where(known, number, 0)
        return number if number.shape else int(number)

    def central_meridian(self, zone: int) -> float:
        """Return the central meridian of a zone, from -180° (exclusive) to 180°."""
        if zone not in range(1, self.count + 1):
            raise GaussKruegerError(
                tr(
                    "There is no zone {zone!r} in {system}. Give a zone from 1 to {last}.",
                    zone=zone,
                    system=self.name,
                    last=self.count,
                )
            )
        return float(180 - (180 - self.first_meridian - (zone - 1) * self.width) % 360)

    def grid(
        self, ellipsoid: Ellipsoid, zone: int, numbered: bool = False, south: bool = False
    ) -> GaussKrueger:
        """Return a zone's grid, `numbered` in the easting or not. `south` matters only to UTM."""
        return GaussKrueger(
            ellipsoid,
            self.central_meridian(zone),
            0.9996 if self.is_utm else 1,
            FALSE_EASTING + (zone * ZONE_STEP if numbered else 0),
            10_000_000 if self.is_utm and south else 0,
        )

    def label(self, zone: int, south: bool = False) -> str:
        """Name a zone, such as "UTM zone 33N"."""
        hemisphere = "S" if south else "N"
        return f"{self.name} zone {zone}{hemisphere if self.is_utm else ''}"


GK6 = ZoneSystem("6° Gauss-Krüger", 6, 3)
#: The zone on Greenwich is number 120.
GK3 = ZoneSystem("3° Gauss-Krüger", 3, 3)
UTM = ZoneSystem("UTM", 6, -177, is_utm=True)
#: Saved models hold positions in this list: append, never reorder.
ZONE_SYSTEMS = (GK6, GK3, UTM)


def split_easting(easting: ArrayLike) -> tuple[Any, Any]:
    """Return the zone number in an easting, 0 if there is none, and the easting without it.

    >>> split_easting(5410720.5)
    (5, 410720.5)
    """
    metres = as_floats(easting)
    with np.errstate(invalid="ignore"):
        zone = np.floor(metres / ZONE_STEP)
    zone = np.where((zone >= 1) & (zone <= GK3.count), zone, 0).astype(int)
    rest = metres - zone * ZONE_STEP
    return (zone, rest) if zone.shape else (int(zone), float(rest))


def zones_of(grid: GaussKrueger) -> list[tuple[ZoneSystem, int]]:
    """Return the zones that a grid could be. Without a zone number, 3° and 6° look alike."""
    if isinstance(grid, RotatedGrid):
        return []
    number, rest = split_easting(grid.false_easting)
    found = []
    for system in ZONE_SYSTEMS:
        zone = system.zone(grid.central_meridian)
        apart = (system.central_meridian(zone) - grid.central_meridian + 180) % 360 - 180
        if (
            abs(apart) < 1e-9
            and abs(rest - FALSE_EASTING) < 0.01
            and number in (0, zone)
            and (grid.scale == 0.9996 or not system.is_utm)
            and (grid.scale == 1 or system.is_utm)
            and grid.latitude_of_origin == 0
        ):
            found.append((system, zone))
    return found
