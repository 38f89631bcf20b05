"""How much of the source goes into one output pixel."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array

#: An output pixel draws on at most this many source pixels each way.
MAX_SPAN = 2048
_RADIUS = {"near": 0.0, "bilinear": 1.0, "cubic": 2.0}


class Kernel(NamedTuple):
    """GDAL's name of a resampling, and how many source pixels a typical output pixel is across.

    `spans` are the source columns, and the rows, that particular output pixels are across.
    """

    method: str
    reduction: float

    @property
    def is_average(self) -> bool:
        """Whether it covers a pixel's area. The others are centred on a point."""
        return self.method == "average"

    def widening(self, spans: Array) -> Array:
        """Return how much wider than usual it must be for no source pixel to be skipped.

        That is the typical reduction, halved as often as the map's scale at this place allows.
        It is no greater beside a pole, where only the columns of a source in degrees crowd.
        """
        if self.method in ("near", "average"):
            return np.ones_like(spans[0])
        halvings = np.round(np.log2(self.reduction / np.sqrt(spans[0] * spans[1]))).clip(0)
        widening = np.minimum(self.reduction / 2**halvings, MAX_SPAN / 4)
        return np.where(widening < 1.05, 1.0, widening)

    def margin(self, spans: Array) -> Array:
        """Return the columns and rows that it needs around a position, and two to spare."""
        if self.is_average:
            return np.asarray(np.ceil(spans / 2) + 2)
        return np.full(2, np.ceil(_RADIUS[self.method] * self.widening(spans)) + 2)
