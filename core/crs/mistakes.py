"""Recognises grid coordinates that do not go with their CRS."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..grid import GaussKrueger
from ..numerics.arrays import Array
from ..numerics.boxes import Box
from ..translation import tr
from ..zones import FALSE_EASTING, ZONE_STEP, ZoneSystem, split_easting, zones_of
from .rotated import meridian_offset


def in_area(area: Box | None, lon: Array, lat: Array, wider: float = 6, taller: float = 3) -> Array:
    """Tell which positions lie in an area or so many degrees around: zones are often overrun."""
    west, south, east, north = area or Box(-180, -90, 180, 90)
    with np.errstate(invalid="ignore"):
        across = (lon - west + wider) % 360 <= east - west + 2 * wider
    return np.asarray(across & (lat > south - taller) & (lat < north + taller))


@dataclass(frozen=True)
class Region:
    """Where coordinates of a grid are to be expected: about its `area` of use, if it has one."""

    grid: GaussKrueger
    area: Box | None = None

    def holds(self, easting: Array, northing: Array) -> Array:
        """Tell which coordinates, in metres, are plausible."""
        lon, lat = self.grid.inverse(easting, northing)
        meridian = self.grid.central_meridian
        plausible = in_area(self.area, lon, lat)
        if self.area is None and abs(self.grid.latitude_of_origin) < 90:
            plausible = in_area(Box(meridian, -90, meridian, 90), lon, lat, wider=90)
            plausible &= np.abs(meridian_offset(self.grid, easting, northing)) < FALSE_EASTING
        own = split_easting(self.grid.false_easting)[0]
        if own and zones_of(self.grid):
            plausible &= split_easting(easting)[0] == own
        return plausible

    def holds_in_own_zone(self, easting: Array, northing: Array) -> Array:
        """Like `holds`, after taking the eastings into this grid's zone number."""
        number, rest = split_easting(easting)
        own = split_easting(self.grid.false_easting)[0]
        last = max((system.count for system, _ in zones_of(self.grid)), default=0)
        return np.asarray(
            (number <= last)
            & (rest > 0)
            & (last > 0)
            & self.holds(rest + own * ZONE_STEP, northing)
        )


@dataclass(frozen=True)
class Mistake:
    """What looks wrong, and the zone (system, number, numbered) that would fit instead."""

    text: str
    zone: tuple[ZoneSystem, int, bool] | None = None


def diagnose(region: Region, easting: Array, northing: Array) -> Mistake | None:
    """Explain coordinates in metres that all lie outside a grid's region, if a slip does."""
    if not len(easting) or region.holds(easting, northing).any():
        return None
    swapped = tr("The coordinates look swapped: the northing stands where the easting belongs.")
    renumbered = _renumbered(region, easting, northing)
    if region.holds(northing, easting).all():
        return Mistake(swapped)
    if renumbered is None and (both := _renumbered(region, northing, easting)):
        return replace(both, text=f"{swapped} {both.text}")
    return renumbered


def _renumbered(region: Region, easting: Array, northing: Array) -> Mistake | None:
    if not region.holds_in_own_zone(easting, northing).all():
        return None
    numbers = np.unique(split_easting(easting)[0]).tolist()
    own, zones = split_easting(region.grid.false_easting)[0], zones_of(region.grid)
    if len(numbers) > 1:
        # Wide data on an unnumbered grid also has eastings of several millions.
        listed = ", ".join(map(str, numbers))
        mixed = tr("The eastings carry several zone numbers ({numbers}).", numbers=listed)
        return Mistake(mixed) if numbers[0] and len(numbers) < 6 else None
    (number,) = numbers
    if not number:
        text = tr("The eastings have no zone number, but the CRS expects {own} in front.", own=own)
        return Mistake(text, (*zones[0], False))
    system = min(zones, key=lambda zone: abs(zone[1] - number))[0]
    text = tr("The eastings carry the zone number {found}, but the CRS expects none.", found=number)
    if own:
        text = tr(
            "The eastings carry the zone number {found}, but the CRS expects {own}.",
            found=number,
            own=own,
        )
    return Mistake(text, (system, number, True)) if number <= system.count else None
