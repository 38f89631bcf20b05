"""The registry's grids around control points, for the core to try."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np
from qgis.core import QgsCoordinateTransformContext

from ....core.crs.mistakes import in_area
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array, Pair
from ....core.site.matching import KnownGrid
from ..crs.datum_step import route_between
from ..crs.registry import RegisteredGrid, grids_around
from ..crs.shift import DatumStep
from ..crs.systems import Crs, definition_of, grid_frame_of

#: Zones are often used beyond their edges: by their own width, and so many degrees at most.
_MARGIN = 3


def known_grids(
    crs: Crs, middle: tuple[float, float], context: QgsCoordinateTransformContext
) -> list[KnownGrid]:
    """List the grids around a place given on the datum of `crs`, the likeliest first."""
    authorities = ("EPSG", "ESRI")
    lon, lat = np.array(middle[0]), np.array(middle[1])

    def is_near(entry: RegisteredGrid, margin: float) -> bool:
        return bool(in_area(entry.area, lon, lat, margin, margin))

    def order(entry: RegisteredGrid) -> tuple[bool, bool, float, int, str]:
        is_twin = entry.name.endswith(("(E-N)", "(N-E)"))  # with the other order of axes
        area = round(entry.area.width * entry.area.height)
        return is_twin, not is_near(entry, 0), area, len(entry.name), entry.code

    datum, grids = definition_of(crs).datum, []
    for entry in sorted(grids_around(*middle, _MARGIN, authorities), key=order):
        if not is_near(entry, max(entry.area.width, 0.3)):
            continue
        other = Crs(entry.code)
        if frame := grid_frame_of(other):
            rank = 2 * (not entry.code.startswith("EPSG")) + (definition_of(other).datum != datum)
            locate = partial(_on_datum, crs, other, context)
            grids.append(KnownGrid(entry.code, entry.name, frame, locate, rank))
    return grids


def _on_datum(
    source: Crs, target: Crs, context: QgsCoordinateTransformContext, lon: Array, lat: Array
) -> tuple[Pair, bool]:
    with suppress(GaussKruegerError):  # QGIS has no way there, so the CRS would be of no use
        shift = route_between(source, target, context).shift
        if not isinstance(shift, DatumStep):
            return (lon, lat), False
        degrees, operations = shift.traced(lon, lat)
        return degrees, any(operation.is_ballpark for operation in operations)
    return (lon * np.nan, lat * np.nan), True
