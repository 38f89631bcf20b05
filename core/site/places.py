"""The middle of a site, and the meridians that a grid for it may have."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..errors import GaussKruegerError
from ..numerics.arrays import Array, as_floats
from ..translation import tr

#: A central meridian is looked for within this arc of the site: about 3,000 km.
_FURTHEST = math.radians(27)


def middle_of(lon: Array, lat: Array) -> tuple[float, float]:
    """Return the longitude and latitude of the middle, also across the date line or a pole."""
    across = np.mean(np.cos(np.radians(lat)) * np.exp(1j * np.radians(lon)))
    up = np.mean(np.sin(np.radians(lat)))
    return math.degrees(np.angle(across)), math.degrees(math.atan2(up, abs(across)))


def meridian_range(lat: float) -> float:
    """Return how many degrees of longitude a central meridian may lie from a site."""
    sine = math.sin(_FURTHEST) / max(math.cos(math.radians(lat)), 1e-9)
    return math.degrees(math.asin(min(sine, 1.0)))


def wrapped(lon: float) -> float:
    """Return a longitude from -180° (exclusive) to 180°, without the round-off of wrapping."""
    return round(180 - (180 - lon) % 360, 12)


def columns_of(*values: ArrayLike) -> list[Array]:
    """Return flat arrays of one length. A single number stands for all places."""
    arrays = [as_floats(each) for each in values]
    try:
        return [each.ravel() for each in np.broadcast_arrays(*arrays)]
    except ValueError:
        shapes = ", ".join(str(each.shape) for each in arrays)
        raise GaussKruegerError(
            tr("The arrays have the shapes {shapes}. Give one value a place.", shapes=shapes)
        ) from None
