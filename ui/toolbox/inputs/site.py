"""Reads a layer as a site, with its heights."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ....core.errors import GaussKruegerError, within
from ....core.heights import HIGHEST, LOWEST
from ....core.numerics.arrays import Array
from ....core.site.design import site_grid
from ....core.translation import tr
from ...adapters.crs.systems import definition_of, frame_of
from ...adapters.site.site import Site
from ...adapters.vector.shapes import straightened, to_columns
from ..algorithm import Algorithm
from ..job import Job
from .features import batches
from .height import Heights, add_heights

#: Edges are straight in the layer's CRS. In pieces of so many metres they are so on any grid.
_PIECE = 2000


def add_site_heights(algorithm: Algorithm) -> None:
    """Add the parameters that `SiteHeights` reads."""
    add_heights(algorithm)
    algorithm.add_number(
        "HEIGHT",
        tr("One height for the site (metres)"),
        None,
        tr("In place of a raster, a field or Z."),
    )
    algorithm.only_if(
        ["HEIGHT"], lambda given: given["HEIGHT_FIELD"] is None and given["HEIGHT_RASTER"] is None
    )


class SiteHeights:
    """Like `Heights`, but one typed height may stand for the whole site."""

    def __init__(self, job: Job, source: Any) -> None:
        self._typed = job.optional_number("HEIGHT")
        if self._typed is not None:
            within(tr("height"), self._typed, LOWEST, HIGHEST)
            if job.is_given("HEIGHT_FIELD") or job.is_given("HEIGHT_RASTER"):
                raise GaussKruegerError(
                    tr("There is both one height and a height field or raster. Choose one.")
                )
        self.heights = Heights(job, source if self._typed is None else None, source.sourceCrs())
        if self._typed is None and not self.heights:
            self._typed = 0.0
            job.warn(
                tr(
                    "No height is given, so the site is taken to lie at height 0. Each 100 m "
                    "changes the scale by 16 ppm: give a raster, a field or one height."
                )
            )

    def at(self, lon: Array, lat: Array, stored: Array) -> Array:
        """Return metres above the ellipsoid."""
        if self._typed is None:
            return self.heights.at(lon, lat, stored)
        return self.heights.above_ellipsoid(lon, lat, self._typed)


def read_site(job: Job, source: Any, heights: Heights) -> Site:
    """Return the features in degrees. Those with no position are reported."""
    crs = source.sourceCrs()
    frame, ellipsoid = frame_of(crs), definition_of(crs).datum.ellipsoid
    shapes: list[QgsGeometry] = []
    values: list[float] = []
    for features in batches(job, source, progress=False):
        straight = [straightened(each.geometry(), 0.1 / frame.metres) for each in features]
        batch = to_columns(straight)
        is_placed = np.isfinite(batch.reduce(np.maximum, frame.to_degrees(batch.x, batch.y)[0]))
        for at in np.flatnonzero(~is_placed).tolist():
            job.fault(
                tr("{count} feature(s) have no position, and are left out (ids {ids})."),
                features[at].id(),
            )
        shapes += [shape for shape, placed in zip(straight, is_placed) if placed]
        if heights.origin == "field":
            values += heights.field_values(features)[is_placed].tolist()
    if not shapes:
        raise GaussKruegerError(
            tr("The layer has no feature with a position. Give the site's area or its points.")
        )
    dimension = max(QgsWkbTypes.wkbDimensions(shape.wkbType()) for shape in shapes)
    batch = to_columns(shapes)
    site_grid(ellipsoid, *frame.to_degrees(batch.x, batch.y))  # refuses it before it is densified
    if dimension:
        batch = to_columns(shape.densifyByDistance(_PIECE / frame.metres) for shape in shapes)
    stored = np.full(len(batch.x), np.nan)
    if heights.origin in ("field", "z"):
        stored = batch.z if heights.origin == "z" else batch.spread(np.array(values))
    degrees = batch.with_xy(*frame.to_degrees(batch.x, batch.y))
    return Site(ellipsoid, degrees, dimension, stored, heights.origin != "z")
