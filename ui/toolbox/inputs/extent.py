"""The EXTENT parameter, in any CRS and across the date line."""

from __future__ import annotations

import math
import re
from functools import partial

from qgis.core import QgsProcessingParameterExtent

from ....core.crs.frames import DegreeFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.numerics.boxes import Box, lattice
from ....core.translation import tr
from ...adapters.crs.extents import box_of
from ...adapters.crs.regions import area_of_use
from ...adapters.crs.systems import Crs, definition_of, parse_crs, wgs84
from ...adapters.vector.map_area import EARTH, MapArea, Transformers, area_of_extent
from ...adapters.vector.transformer import Transformer
from ..algorithm import Algorithm
from ..job import Job
from .grid import add_grid, chosen_grid

_TYPED = re.compile(r"([^,]+),([^,]+),([^,]+),([^,\[]+)(?:\[(.*)\])?\s*", re.DOTALL)


def add_grid_and_extent(algorithm: Algorithm) -> None:
    """Add GRID_CRS with its stand-ins, and EXTENT."""
    add_grid(algorithm, "the extent")
    algorithm.add(
        QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
        tr(
            "In any CRS. In degrees it is bounded by meridians and parallels of the grid's datum, "
            "and crosses 180° as 170 to 190 or 170 to -170. Empty: the area that the grid is meant "
            "for."
        ),
    )


def given_extent(job: Job) -> tuple[Crs, Box] | None:
    """Return the extent with its CRS, which is invalid if it has none."""
    if not job.is_given("EXTENT"):
        return None
    given = job.parameters["EXTENT"]
    box, own = box_of(job.get("Extent", "EXTENT")), job.get("ExtentCrs", "EXTENT")
    typed = _TYPED.fullmatch(given) if isinstance(given, str) else None
    if typed and typed[5]:
        own = parse_crs(typed[5])
    if not (math.isfinite(sum(box)) and box.width > 0 and box.height > 0):
        raise GaussKruegerError(
            tr("The extent is empty. Give one with a width and a height: west, east, south, north.")
        )
    if not own.isValid() and max(map(abs, box)) <= 360:
        job.info(tr("The extent has no CRS, and is taken as degrees."))
        own = wgs84()
    frame = definition_of(own).frame if own.isValid() else None
    if typed and isinstance(frame, DegreeFrame) and _is_descending(typed[1], typed[2]):
        box = box._replace(west=box.east, east=box.west + 360 / frame.degrees)
    return own, box


def chosen_grid_and_extent(job: Job) -> tuple[Crs, tuple[Crs, Box]]:
    """Return the grid, and the extent with its CRS."""
    extent = given_extent(job)
    if extent and extent[0].isValid():
        return chosen_grid(job, extent), extent
    crs = chosen_grid(job, None)
    return crs, (crs, extent[1]) if extent else (wgs84(), area_of_use(crs) or _around(crs))


def chosen_map_area(job: Job, tolerance: float) -> tuple[Crs, MapArea]:
    """Return the grid, and the extent as an area on it."""
    crs, extent = chosen_grid_and_extent(job)
    return crs, map_area(job, crs, extent, tolerance)


def map_area(job: Job, crs: Crs, extent: tuple[Crs, Box], tolerance: float) -> MapArea:
    """Return an extent as an area on a map in any CRS."""

    def route_to_map() -> Route:
        route = job.route(extent[0], crs)
        job.log_datum_step(route, *lattice(extent[1], 3))
        return route

    return area_of_extent(crs, extent, route_to_map, transformers(job, tolerance))


def transformers(job: Job, tolerance: float) -> Transformers:
    """Return a maker of transformers that stop when the run is canceled."""
    return partial(Transformer, tolerance=tolerance, is_canceled=job.feedback.isCanceled)


def _is_descending(first: str, second: str) -> bool:
    try:
        return float(first) > float(second)
    except ValueError:  # a layer with commas in its name
        return False


def _around(crs: Crs) -> Box:
    grid = definition_of(crs).grid_frame().grid
    if abs(grid.latitude_of_origin) == 90:
        return (
            EARTH._replace(south=60) if grid.latitude_of_origin > 0 else EARTH._replace(north=-60)
        )
    return Box(grid.central_meridian - 30, -80, grid.central_meridian + 30, 80)
