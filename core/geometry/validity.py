"""Finds the polygons that a transformation could have made invalid. GEOS checks only those."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from .transform import Transformed

#: Edges shorter than this many metres bend by less than 0.2 mm.
_STIFF = 100.0


def may_turn_invalid(transformed: Transformed) -> Array:
    """Tell which polygons have several rings, or an edge that bends."""
    image = transformed.image
    if not image.ring.any():
        return np.zeros(len(image), bool)
    bends = image.reduce(np.maximum, transformed.squared_metres) > _STIFF**2
    return image.marked(image.owner[image.ring > 0]) & (bends | (np.diff(image.path_offsets) > 1))
