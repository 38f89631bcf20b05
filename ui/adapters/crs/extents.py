"""Where on the ellipsoid a rectangle of some CRS lies."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsRectangle

from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array, Pair
from ....core.numerics.boxes import Box, degree_box, lattice
from ....core.translation import tr, translatable

OFF_THE_MAP = translatable("The extent lies off the map. Check it and its CRS.")


def box_of(rectangle: QgsRectangle) -> Box:
    """Return the corners of a QGIS rectangle."""
    return Box(
        rectangle.xMinimum(), rectangle.yMinimum(), rectangle.xMaximum(), rectangle.yMaximum()
    )


def area_of(bounds: QgsRectangle) -> Box | None:
    """Return an area of use, which may cross the date line; nothing if it is not known."""
    box = box_of(bounds)
    if not box.height > 0:
        return None
    return box if box.width > 0 else box._replace(east=box.east + 360)


def positions_in(route: Route, box: Box, count: int = 33) -> Pair:
    """Return longitudes and latitudes spread over the part of a source box that is on the map."""
    if not np.isfinite(box).all() or box.west > box.east:
        return np.empty(0), np.empty(0)
    lon, lat = route.locate(*lattice(box, count))
    known: Array = np.isfinite(lon + lat)
    return lon[known], lat[known]


def degrees_around(route: Route, box: Box, count: int) -> Box:
    """Return the box of degrees around the `positions_in` an extent, if there are any."""
    lon, lat = positions_in(route, box, count)
    if not lon.size:
        raise GaussKruegerError(tr(OFF_THE_MAP))
    return degree_box(lon, lat)
