"""The meridians and parallels between which an extent of any CRS lies."""

from __future__ import annotations

import numpy as np

from ....core.crs.frames import DegreeFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.numerics.boxes import Box, lattice
from ....core.translation import tr
from .extents import degrees_around

_SAMPLES = 129


def greenwich_degrees(frame: DegreeFrame, box: Box) -> Box:
    """Return an extent of a geographic CRS in degrees from Greenwich, as far as it is on Earth."""
    west, south, east, north = (edge * frame.degrees for edge in box)
    width = min(east - west, 360)
    west += frame.prime_meridian
    if abs(west) > 180:
        west = (west + 180) % 360 - 180
    box = Box(west, max(south, -90), west + width, min(north, 90))
    if box.height <= 0:
        raise GaussKruegerError(
            tr(
                "The extent is in a CRS of degrees, but has no latitudes between -90 and 90. "
                "Give it with the CRS that its numbers are in."
            )
        )
    return box


def covering_degrees(route: Route, box: Box) -> Box:
    """Return the box of degrees, on the target's datum, around an extent of the source."""
    if isinstance(route.source, DegreeFrame):
        return _shifted(route, greenwich_degrees(route.source, box))
    degrees = degrees_around(route, box, _SAMPLES)
    x, y = route.in_source(np.zeros(2), np.array([-90.0, 90.0]))
    south_pole, north_pole = (box.west < x) & (x < box.east) & (box.south < y) & (y < box.north)
    if south_pole or north_pole or degrees.width > 350:
        south, north = -90 if south_pole else degrees.south, 90 if north_pole else degrees.north
        return Box(-180, south, 180, north)
    return degrees


def _shifted(route: Route, box: Box) -> Box:
    """Take a box of degrees across a datum step. A pole stays, and so does a whole turn."""
    if route.shift is None:
        return box
    lon, lat = lattice(box, 17)
    new_lon, new_lat = route.shift.forward((lon + 180) % 360 - 180, lat)
    known = np.isfinite(new_lon + new_lat) & (np.abs(lat) < 90)
    if not known.any():
        raise GaussKruegerError(tr("The datum operation does not reach the extent. Check its CRS."))
    moved = Box.around((lon + (new_lon - lon + 180) % 360 - 180)[known], new_lat[known])
    south = -90 if box.south == -90 else moved.south
    north = 90 if box.north == 90 else moved.north
    return Box(moved.west, south, moved.west + min(moved.width, 360), north)
