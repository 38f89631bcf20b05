"""A position typed into the dock, as coordinates in a CRS."""

from __future__ import annotations

import numpy as np

from ...core.errors import GaussKruegerError
from ...core.notation.position import parse_position
from ...core.translation import tr
from ...core.zones import split_easting
from ..adapters.crs.regions import mistake_in
from ..adapters.crs.systems import Crs, degree_frame, geographic_crs
from .choice import GridChoice, zone_projection


def typed_place(text: str, choice: GridChoice) -> tuple[Crs, float, float]:
    """Return the CRS, which is the grid or the grid's datum, and x and y in it."""
    first, second, is_angular = parse_position(text)
    if is_angular:
        datum = choice.datum_at(first, second)
        x, y = degree_frame(datum).from_degrees(np.array([first]), np.array([second]))
        return geographic_crs(datum), float(x[0]), float(y[0])
    projection, zone = choice.fixed, split_easting(first)[0]
    if projection is None and zone and not choice.system.is_utm:
        projection = zone_projection(choice.datum, choice.system, zone, False)
    if projection is None:
        raise GaussKruegerError(
            tr("The easting names no zone. Pin a grid, or type latitude and longitude.")
        )
    first, second = projection.in_order(first, second)
    if projection.grid and (mistake := mistake_in(projection.crs, *np.array([[first], [second]]))):
        raise GaussKruegerError(mistake)
    return projection.crs, first, second
