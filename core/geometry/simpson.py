"""Simpson's rule on edges: each piece is the parabola through its two ends and its middle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..numerics.arrays import Array, offsets_of, ranges
from .arcs import arcs_of, half_sweep
from .columns import Geometries, Join, Ring, interpolated

#: The most that a piece of an arc turns, in radians, and the most pieces of an edge.
_TURN, _MOST_PIECES = 0.01, 1 << 17
#: Two chords have a parabola's length or area if their joint lies this much further out than it.
_PUSH = {1: (4 / 3) ** 0.5 - 1, 2: 1 / 3}


def sampled(source: Geometries, longest: float) -> Geometries:
    """Return straight paths whose vertices are by turns the ends and the middles of pieces.

    The last vertex of a path stands twice, and the sections of a ring become one path.
    """
    first, (a, b, c) = arcs_of(source)
    angles = np.zeros(len(source.x))
    angles[first], angles[first + 1] = half_sweep(a, b, c), half_sweep(b, c, a)
    arcs = np.flatnonzero(angles)
    arcs = arcs[np.abs(np.sin(angles[arcs])) > 1e-9]  # three points in a row are no arc
    pieces = np.sqrt(source.squared_lengths) / longest
    pieces[arcs] /= np.sinc(angles[arcs] / np.pi)
    pieces[arcs] = np.maximum(pieces[arcs], 16 + 2 * np.abs(angles[arcs]) / _TURN)
    counts = 2 * np.where(pieces < _MOST_PIECES, pieces + 1, 1).astype(np.intp)
    offsets = offsets_of(counts)
    edge = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(edge)) - offsets[edge]) / counts[edge]
    dx, dy = (source.following(v, closed=False) - v for v in (source.x, source.y))
    x, y = dx[edge] * share, dy[edge] * share
    if arcs.size:
        at = ranges(offsets[arcs], counts[arcs])
        angle, chord = angles[edge[at]], dx[edge[at]] + 1j * dy[edge[at]]
        step = chord * np.sin(share[at] * angle) / np.sin(angle)
        step *= np.exp(1j * (share[at] - 1) * angle)
        x[at], y[at] = step.real, step.imag
    x += source.x[edge]
    y += source.y[edge]
    zm = np.empty((0, len(x)))
    if len(source.zm):
        zm = interpolated(source.z[edge], source.following(source.z, False)[edge], share)[None]
    paths = np.flatnonzero(source.ring != Ring.CONTINUED)
    return replace(
        source,
        x=x,
        y=y,
        zm=zm,
        offsets=np.append(offsets[source.offsets[paths]], len(x)),
        owner=source.owner[paths],
        join=np.minimum(source.join[paths], Join.STRAIGHT),
        ring=source.ring[paths],
        layout=source.layout[:, paths],
    )


def bulges(samples: Geometries, values: Array) -> Array:
    """Return, in one coordinate, how far the middle of each piece is from that of its chord."""
    bulges = values[1::2] - values[::2]
    bulges[:-1] -= (values[2::2] - values[:-2:2]) / 2
    bulges[samples.offsets[1:] // 2 - 1] = 0
    return bulges


def pushed(samples: Geometries, coordinates: Sequence[Array], dimension: int) -> list[Array]:
    """Move the middles outwards, so that the straight path measures the same as the curve."""
    results = [values.copy() for values in coordinates]
    for values in results:
        values[1::2] += _PUSH[dimension] * bulges(samples, values)
    return results


def error_estimate(image: Geometries, dimension: int) -> Array:
    """Return roughly what the rule misses. That matters only where the map bends sharply."""
    x, y = image.x[::2], image.y[::2]
    squared = np.append(np.diff(x) ** 2 + np.diff(y) ** 2, 0)
    turns = 8 * np.sqrt((bulges(image, image.x) ** 2 + bulges(image, image.y) ** 2) / squared)
    terms = squared if dimension == 2 else np.sqrt(squared) * turns
    errors = np.where(turns < 1, 0.01 * terms * turns * turns * turns, 0)  # else a jump
    return np.bincount(image.owner, np.add.reduceat(errors, image.offsets[:-1] // 2), len(image))
