"""Undoes a datum step exactly.

The step's own inverse is only a first guess. It picks the operation by where a point arrives and
not by where it starts, which differs in a strip along the edge of a grid file.
"""

from __future__ import annotations

import numpy as np

from ..crs.route import Shift
from ..numerics.arrays import Array, Pair, wrap_longitude
from ..numerics.boxes import Box, lattice

#: In degrees: a hundredth of a millimetre.
_TOLERANCE = 1e-10
_ROUNDS = 3
#: Nearer to a pole, a step in longitude is no small one, and the guess stands.
_LAST_LATITUDE = 89.9


def unshifted(shift: Shift, lon: Array, lat: Array) -> Pair:
    """Return the positions that the datum step takes to these."""
    goal, start = np.array([lon, lat]), np.array(shift.inverse(lon, lat))
    lost = np.isnan(start[0])
    if lost.any() and not lost.all():
        usual = np.median(wrap_longitude(start - goal)[:, ~lost], axis=1)
        start[:, lost] = goal[:, lost] + usual[:, None]
    at = np.flatnonzero(np.isfinite(start[0]) & (lost | (np.abs(lat) < _LAST_LATITUDE)))
    for _ in range(_ROUNDS):
        if not at.size:
            break
        step = _shortfall(shift, start[:, at], goal[:, at])
        start[:, at] += step
        goes_on = np.hypot(*step) > _TOLERANCE
        at, step = at[goes_on], step[:, goes_on]
    if at.size:
        start[:, at] = _nearest_in_gap(shift, start[:, at], -step, goal[:, at])
    return start[0], start[1]


def _shortfall(shift: Shift, start: Array, goal: Array) -> Array:
    return wrap_longitude(goal - np.array(shift.forward(*start)))


def _nearest_in_gap(shift: Shift, start: Array, swing: Array, goal: Array) -> Array:
    """Where two operations leave a gap between their images, the guess swings across their edge.

    That edge is a meridian or a parallel, so the best start is in the box of the swing.
    """
    shares = np.array(lattice(Box(0, 0, 1, 1), 3))[:, :, None]
    tries = start[:, None] + shares * swing[:, None]
    misses = _shortfall(shift, tries.reshape(2, -1), np.tile(goal, shares.shape[1]))
    apart = np.nan_to_num(np.hypot(*misses), nan=np.inf).reshape(tries.shape[1:])
    return np.asarray(tries[:, apart.argmin(axis=0), np.arange(start.shape[1])])
