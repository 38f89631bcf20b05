"""The layout of an output raster."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import LimitError, positive
from ..numerics.arrays import Array, Pair
from ..numerics.boxes import Box
from ..translation import tr

MAX_PIXELS = 1_000_000_000
#: Rasters are worked out in squares of this many pixels a side.
TILE = 512


@dataclass(frozen=True)
class Pixels:
    """Square pixels of `size`, whose first has its outer corner at `west`, `north`."""

    west: float
    north: float
    size: float
    columns: int
    rows: int
    #: The side of the squares that `tiles` gives: a multiple of `TILE`.
    tile_side: int = TILE

    @classmethod
    def over(cls, box: Box, size: float) -> Pixels:
        """Cover a box with pixels whose edges fall on multiples of their size."""
        size = positive(tr("pixel size"), size)
        count = (box.width / size + 1) * (box.height / size + 1)
        if not count <= MAX_PIXELS:
            raise LimitError(
                tr(
                    "That would be {count:.3g} pixels, and the limit is {limit:,}. "
                    "Give a larger pixel size.",
                    count=count,
                    limit=MAX_PIXELS,
                )
            )
        west, south = (math.floor(edge / size + 1e-6) for edge in box[:2])
        east, north = (math.ceil(edge / size - 1e-6) for edge in box[2:])
        return cls(west * size, north * size, size, max(east - west, 1), max(north - south, 1))

    @property
    def geotransform(self) -> tuple[float, ...]:
        """The six numbers by which GDAL places a raster."""
        return self.west, self.size, 0, self.north, 0, -self.size

    def tiles(self) -> Iterator[tuple[int, int, Pixels]]:
        """Yield the first column, first row and layout of each tile."""
        side = self.tile_side
        for row in range(0, self.rows, side):
            for column in range(0, self.columns, side):
                corner = self.west + column * self.size, self.north - row * self.size
                shape = min(side, self.columns - column), min(side, self.rows - row)
                yield column, row, Pixels(*corner, self.size, *shape)

    def to_map(self, column: Array, row: Array) -> Pair:
        """Return the coordinates of positions in pixels, counted from the outer corner."""
        return self.west + column * self.size, self.north - row * self.size

    def centres(self) -> Pair:
        """Return the coordinates of the pixels' centres, row by row."""
        column, row = np.meshgrid(np.arange(self.columns) + 0.5, np.arange(self.rows) + 0.5)
        return self.to_map(column.ravel(), row.ravel())


def round_size(size: float) -> float:
    """Return a pixel size to two significant digits."""
    return float(f"{size:.2g}")
