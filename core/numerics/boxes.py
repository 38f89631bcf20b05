"""Boxes, in a plane or in longitude and latitude."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Array, Pair


class Box(NamedTuple):
    """In degrees, `east` exceeds 180 for a box across the date line."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, x: Array, y: Array) -> Box:
        """Return the smallest box around points of a plane."""
        return cls(float(x.min()), float(y.min()), float(x.max()), float(y.max()))

    @property
    def width(self) -> float:
        """East less west."""
        return self.east - self.west

    @property
    def height(self) -> float:
        """North less south."""
        return self.north - self.south

    def ring(self) -> Array:
        """Return the corners, anticlockwise, with the first again at the end."""
        w, s, e, n = self
        return np.array([(w, s), (e, s), (e, n), (w, n), (w, s)], float)

    def grown(self, share: float) -> Box:
        """Return the box with a share of its size added on every side."""
        dx, dy = self.width * share, self.height * share
        return Box(self.west - dx, self.south - dy, self.east + dx, self.north + dy)


def lattice(box: Box, count: int) -> Pair:
    """Return `count` × `count` points that cover a box, its edges included."""
    x, y = np.meshgrid(
        np.linspace(box.west, box.east, count), np.linspace(box.south, box.north, count)
    )
    return x.ravel(), y.ravel()


def degree_box(lon: Array, lat: Array) -> Box:
    """Return the narrowest box of degrees around positions, across the date line if need be."""
    turn = np.sort((lon + 180) % 360 - 180)
    gaps = np.diff(turn, prepend=turn[-1] - 360)
    widest = int(gaps.argmax())
    west = float(turn[widest])
    return Box(west, float(lat.min()), west + 360 - float(gaps[widest]), float(lat.max()))
