"""A position typed into the dock, as coordinates in a CRS."""

from __future__ import annotations

import numpy as np

from ...core.errors import GaussKruegerError
from ...core.notation.position import Position, parse_position
from ...core.translation import tr
from ...core.zones import split_easting
from ..adapters.crs.regions import area_of_use, mistake_in
from ..adapters.crs.systems import Crs, degree_frame, geographic_crs
from .choice import GridChoice, zone_projection


def typed_place(text: str, choice: GridChoice) -> tuple[Crs, float, float]:
    """Return the CRS, which is the grid or the grid's datum, and x and y in it."""
    frame = choice.fixed.frame if choice.fixed else None
    if frame is None and not choice.system.is_utm:
        frame = degree_frame(choice.datum)  # so that UTM coordinates are refused on an old datum
    area = area_of_use(choice.fixed.crs if choice.fixed else choice.map_crs)
    position = parse_position(text, frame, area, choice.datum.ellipsoid)
    if not position.is_angular:
        return _on_grid(position, choice)
    datum = choice.datum_at(position.x, position.y)
    if datum != choice.datum:  # coordinates in a UTM zone are then on that datum's ellipsoid
        position = parse_position(text, frame, area, datum.ellipsoid)
    x, y = degree_frame(datum).from_degrees(np.array([position.x]), np.array([position.y]))
    return geographic_crs(datum), float(x[0]), float(y[0])


def _on_grid(position: Position, choice: GridChoice) -> tuple[Crs, float, float]:
    projection, zone = choice.fixed, split_easting(position.x)[0]
    if projection is None and zone and not choice.system.is_utm:
        projection = zone_projection(choice.datum, choice.system, zone, False)
    if projection is None:
        raise GaussKruegerError(
            tr("The easting names no zone. Pin a grid, or type latitude and longitude.")
        )
    x, y = projection.in_order(position.x, position.y)
    if projection.grid and (mistake := mistake_in(projection.crs, np.array([x]), np.array([y]))):
        raise GaussKruegerError(mistake)
    return projection.crs, x, y
