"""The layout of an output raster."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import LimitError, positive
from ..numerics.arrays import Pair
from ..numerics.boxes import Box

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

    @classmethod
    def over(cls, box: Box, size: float) -> Pixels:
        """Cover a box with pixels whose edges fall on multiples of their size."""
        size = positive("pixel size", size)
        count = (box.width / size + 1) * (box.height / size + 1)
        if not count <= MAX_PIXELS:
            raise LimitError(
                f"That would be {count:.3g} pixels, and the limit is {MAX_PIXELS:,}. "
                "Give a larger pixel size."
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
        for row in range(0, self.rows, TILE):
            for column in range(0, self.columns, TILE):
                corner = self.west + column * self.size, self.north - row * self.size
                shape = min(TILE, self.columns - column), min(TILE, self.rows - row)
                yield column, row, Pixels(*corner, self.size, *shape)

    def centres(self, most: int = TILE) -> Pair:
        """Return the centres row by row, or an even choice of at `most` so many each way."""
        columns, rows = (np.linspace(0.5, n - 0.5, min(n, most)) for n in (self.columns, self.rows))
        x, y = np.meshgrid(self.west + columns * self.size, self.north - rows * self.size)
        return x.ravel(), y.ravel()


def round_size(size: float) -> float:
    """Return a pixel size to two significant digits."""
    return float(f"{size:.2g}")
