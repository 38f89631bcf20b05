"""Gives Z and M back to a geometry that went through a flat overlay."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numerics.arrays import Array
from .wkb import Shape


def restore_ordinates(flat: Shape, like: Shape, known: Sequence[Array]) -> None:
    """Give `flat` the dimensions of `like`, with the values of the `known` vertices.

    New vertices are interpolated along their ring; a ring of new ones takes the mean.
    """
    if not (like.has_z or like.has_m):
        return
    table = np.concatenate(known)
    keys = table[:, 0] + 1j * table[:, 1]
    order = np.argsort(keys)
    keys, values = keys[order], table[order, 2:]

    def visit(shape: Shape) -> None:
        shape.has_z, shape.has_m = like.has_z, like.has_m
        for part in shape.parts:
            visit(part)
        if len(shape.points):
            z = shape.points[:, 0] + 1j * shape.points[:, 1]
            at = np.searchsorted(keys, z).clip(max=len(keys) - 1)
            found = keys[at] == z
            ordinates = values[at] if found.any() else np.tile(values.mean(0), (len(z), 1))
            if found.any():
                along = np.append(0, np.cumsum(np.abs(np.diff(z))))
                for column in ordinates.T:
                    column[~found] = np.interp(
                        along[~found], along[found], column[found], period=along[-1] or None
                    )
            ordinates[-1] = ordinates[0]
            shape.points = np.column_stack((shape.points[:, :2], ordinates))

    visit(flat)
