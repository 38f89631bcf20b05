"""Where a raster lands in another CRS, and how large its pixels are there."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ....core.crs.frames import DegreeFrame, Frame, GridFrame
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array, Pair
from ....core.numerics.boxes import Box, degree_box, lattice
from ....core.raster.lookup import Lookup
from ....core.translation import tr
from ..crs.extents import box_of
from ..vector.shapes import polygon
from ..vector.transformer import Transformer
from .placement import Geotransform


class Footprint:
    """The image of a raster on a route."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup, self._route, self._cells = lookup, lookup.route, lookup.placement.cells

    @cached_property
    def pixel_size(self) -> float:
        """The side of a square as large as the image of the median pixel."""
        column, row = lattice(self._cells.grown(-0.01), 33)
        step = 0.01
        (u, v), (u1, v1), (u2, v2) = (
            self._route.move(*self._placed(column + dx, row + dy))
            for dx, dy in ((0, 0), (step, 0), (0, step))
        )
        areas = np.abs((u1 - u) * (v2 - v) - (u2 - u) * (v1 - v))
        if not np.isfinite(areas).any():
            raise GaussKruegerError(
                tr(
                    "No part of the raster has a place in the target CRS. Check the raster's own "
                    "CRS, and the datum operation."
                )
            )
        return float(np.sqrt(np.nanmedian(areas))) / step

    def samples(self) -> Pair:
        """Return source coordinates from all over the raster, its edges included."""
        return self._placed(*lattice(self._cells.grown(-1e-6), 22))

    def is_cropped(self) -> bool:
        """Tell whether the route fails for some of what the raster shows."""
        x, y = self.samples()
        shown = np.isfinite(self._route.source.to_degrees(x, y)[0])
        return bool((shown & np.isnan(self._route.move(x, y)[0])).any())

    def box(self, size: float) -> Box:
        """Return the extent of the image, good to a fraction of a pixel of `size`."""
        target = self._route.target
        steps = 1 if isinstance(self._lookup.placement, Geotransform) else 64
        outline = polygon(np.column_stack(self._placed(*_along(self._cells.ring().T, steps))))
        tolerance = max(size * target.metres / 100, 1e-3)
        image = Transformer(self._route, tolerance).transform_one(outline)
        box = Box.around(*self._images) if image is None else box_of(image.boundingBox())
        if isinstance(target, DegreeFrame) and target.degrees == 1 and box.width > 359:
            narrow = degree_box(*self._images)
            if narrow.width < 300:  # across the date line, not around a pole
                return box._replace(west=narrow.west, east=narrow.east)
        return box

    @cached_property
    def _images(self) -> Pair:
        """Points that span the image, for a raster whose own outline has none.

        They come from its inside and its edges, and from the edges of both maps where it has them.
        """
        route = self._route
        cells = np.hstack((lattice(self._cells, 257), _along(self._cells.ring().T, 4096)))
        positions = [route.locate(*self._placed(*cells))]
        for frame in (route.source, route.target):
            lon, lat = _map_edge(frame)
            shown = self._lookup.placement.holds(*self._lookup.from_degrees(lon, lat))
            shown &= np.abs(lat) <= _last_latitude(route.target)
            positions.append((lon[shown], lat[shown]))
        u, v = route.target.from_degrees(*np.hstack(positions))
        return u[np.isfinite(u + v)], v[np.isfinite(u + v)]

    def _placed(self, column: Array, row: Array) -> Pair:
        x, y = self._lookup.placement.to_map(column, row)
        if isinstance(self._route.source, DegreeFrame):  # pixels centred on a pole reach past it
            pole = 90 / self._route.source.degrees
            y = y.clip(-pole, pole)
        return x, y


def _along(line: Array | Pair, steps: int) -> Pair:
    """Divide each edge of a line into equal steps."""
    x, y = line
    vertices = np.arange(len(x))
    at = np.linspace(0, vertices[-1], vertices[-1] * steps + 1)
    return np.interp(at, vertices, x), np.interp(at, vertices, y)


def _map_edge(frame: Frame) -> Array:
    """Return longitudes and latitudes along a map's edge, unless that runs off to infinity."""
    if frame.tear is None or (isinstance(frame, GridFrame) and frame.grid.branch_longitude >= 90):
        return np.empty((2, 0))
    return np.hstack([_along(line, 1024) for line in frame.tear.outline()])


def _last_latitude(frame: Frame) -> float:
    """Return 90, or where to end a map whose poles are at infinity, as Mercator's are."""
    lat = np.array([-90.0, -89, 89, 90])
    x, y = frame.from_degrees(np.zeros(4), lat)
    return 90 if (np.hypot(np.diff(x), np.diff(y))[::2] * frame.metres < 1e6).all() else 85
