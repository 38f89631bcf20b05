"""Checks grid coordinates against the area of use that QGIS knows for their CRS."""

from __future__ import annotations

from ....core.crs.mistakes import Region, diagnose
from ....core.numerics.arrays import Array
from ....core.numerics.boxes import Box
from ....core.translation import tr
from .extents import area_of
from .registry import zone_crs
from .systems import Crs, definition_of, name_of


def area_of_use(crs: Crs) -> Box | None:
    """Return the longitudes and latitudes that a CRS is meant for, if it says."""
    return area_of(crs.bounds())


def region_of(crs: Crs) -> Region:
    """Return where the coordinates of a grid are to be expected."""
    return Region(definition_of(crs).grid_frame().grid, area_of_use(crs))


def mistake_in(crs: Crs, x: Array, y: Array) -> str:
    """Say what looks wrong with coordinates of a grid, and which CRS would fit; or nothing."""
    definition = definition_of(crs)
    mistake = diagnose(region_of(crs), *definition.grid_frame().to_metres(x, y))
    if mistake is None:
        return ""
    if mistake.zone is None:
        return mistake.text
    south = definition.grid_frame().grid.false_northing > 0
    likely = zone_crs(definition.datum, *mistake.zone, south)
    advice = tr("The right CRS is likely {name}.", name=name_of(likely))
    return f"{mistake.text} {advice}"
