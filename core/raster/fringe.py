"""The pixels that the edge of a raster's own map runs through.

Such a pixel is empty if its centre is off the map, though a part of it is on. For that part the
nearest valid neighbour stands in, or a map of the world would come back with a slit.
"""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.boxes import Box
from .lookup import Lookup


def is_near_fringe(lookup: Lookup, positions: Array) -> bool:
    """Tell whether any of these columns and rows is within a pixel of the map's edge."""
    if not lookup.overhangs:
        return False
    around = [positions + step[:, None] for step in Box(-1, -1, 1, 1).ring()[:4]]
    return bool(lookup.is_off_the_map(*np.hstack(around)).any())


def move_off_fringe(lookup: Lookup, positions: Array, valid: Array, corner: Array) -> None:
    """Change columns and rows in a window that starts at `corner` and has `valid` planes."""
    if not lookup.overhangs:
        return
    valid, cell = np.pad(valid.any(axis=0), 1), positions.astype(int)
    at = np.flatnonzero(~valid[cell[1] + 1, cell[0] + 1])
    if at.size:
        at = at[lookup.is_off_the_map(*(cell[:, at] + corner[:, None] + 0.5))]
    around = cell[:, None, at] + np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
    nearest = positions[:, None, at].clip(around + 1e-6, around + 1 - 1e-6)
    apart = np.hypot(*(nearest - positions[:, None, at]))
    apart[~valid[around[1] + 1, around[0] + 1]] = np.inf
    found = np.flatnonzero(np.isfinite(apart).any(axis=0))
    positions[:, at[found]] = nearest[:, apart.argmin(axis=0)[found], found]
