"""Where a raster lands in another CRS, and how large its pixels are there."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ....core.crs.frames import DegreeFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.geometry.survey import source_points
from ....core.numerics.arrays import Array, Pair
from ....core.numerics.boxes import Box, degree_box, lattice
from ..crs.extents import box_of
from ..vector.shapes import polygon
from ..vector.transformer import Transformer


class Footprint:
    """A raster of `columns` by `rows`, placed by GDAL's `geotransform`, on a route."""

    def __init__(
        self, route: Route, geotransform: Sequence[float], columns: int, rows: int
    ) -> None:
        self._route, self._cells = route, Box(0, 0, columns, rows)
        self._matrix = np.array(geotransform).reshape(2, 3)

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
                "No part of the raster has a place in the target CRS. Check the raster's own CRS."
            )
        return float(np.sqrt(np.nanmedian(areas))) / step

    def box(self, size: float) -> Box:
        """Return the extent of the image, good to a fraction of a pixel of `size`."""
        target = self._route.target
        outline = polygon(np.column_stack(self._placed(*self._cells.ring().T)))
        image = Transformer(self._route, max(size * target.metres / 100, 1e-3)).transform_one(
            outline
        )
        u, v = self._route.move(*self._placed(*lattice(self._cells, 257)))
        u, v = u[np.isfinite(u + v)], v[np.isfinite(u + v)]
        box = Box.around(u, v) if image is None else box_of(image.boundingBox())
        if isinstance(target, DegreeFrame) and target.degrees == 1 and box.width > 359:
            narrow = degree_box(u, v)
            if narrow.width < 300:  # across the date line, not around a pole
                return box._replace(west=narrow.west, east=narrow.east)
        return box

    def covers(self, u: Array, v: Array) -> Array:
        """Tell which target coordinates show a point of the raster."""
        x, y = source_points(self._route, *self._route.target.to_degrees(u, v))
        offsets = np.array([x - self._matrix[0, 0], y - self._matrix[1, 0]])
        column, row = np.tensordot(np.linalg.inv(self._matrix[:, 1:]), offsets, 1)
        inside = (
            (column >= 0) & (column <= self._cells.east) & (row >= 0) & (row <= self._cells.north)
        )
        return np.asarray(inside.any(axis=0))

    def _placed(self, column: Array, row: Array) -> Pair:
        x, y = self._matrix @ np.array([np.ones(len(row)), column, row])
        if isinstance(self._route.source, DegreeFrame):  # pixels centred on a pole reach past it
            pole = 90 / self._route.source.degrees
            y = y.clip(-pole, pole)
        return x, y
