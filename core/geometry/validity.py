"""Finds the polygons that a transformation could have made invalid. GEOS checks only those.

The true image of a valid polygon is valid. What we write differs from it by the slivers between
the curved images of the edges and their chords. So it is valid too, unless a vertex lies in one.
"""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, offsets_of
from .columns import Geometries, Join
from .densify import SHORT
from .transform import Transformed, radius_of

#: Edges shorter than this many metres bend by less than 0.2 mm. They matter only between rings,
#: which may touch.
_STIFF = 100.0
#: With more vertices than this abreast of each edge, GEOS is faster.
_CROWDED = 12


def may_turn_invalid(transformed: Transformed) -> Array:
    """Tell which polygons need a check."""
    source, image, route = transformed.source, transformed.image, transformed.route
    if not source.ring.any():
        return np.zeros(len(source), bool)
    radius = radius_of(route)
    longest = np.sqrt(source.reduce(np.maximum, transformed.squared_metres))
    has_several = np.diff(source.path_offsets) > 1
    is_doubtful = source.marked(source.owner[source.ring > 0]) & (has_several | (longest > _STIFF))
    result = source.marked(source.owner[source.join == Join.ARCS]) | (longest > SHORT * radius)
    result |= source.wider_than(radius / route.source.metres)  # parts may overlap around the Earth
    if (positions := np.flatnonzero(is_doubtful & ~result)).size:
        # A sliver is at most L²/R wide; see `doubtful_edges`. Twice that covers the tip of a spike.
        squared = transformed.squared_metres
        widths = (squared * (2 / radius) + 1e-5) / route.target.metres
        widths *= source.is_edge & ((squared > _STIFF**2) | source.spread(has_several))
        if len(positions) < len(source):
            widths = widths[source.spread(is_doubtful & ~result)]
        result[positions] = _has_vertex_near_edge(
            source.take(positions), image.take(positions), widths
        )
    return result & is_doubtful


def _has_vertex_near_edge(source: Geometries, image: Geometries, widths: Array) -> Array:
    """Sort the vertices by x, and test each edge that has a width against those abreast of it."""
    # Askew, because many edges run along the axes. The geometries are laid out side by side.
    x, y = 0.8 * image.x + 0.6 * image.y, 0.8 * image.y - 0.6 * image.x
    west, east = image.reduce(np.minimum, x), image.reduce(np.maximum, x)
    x += image.spread(np.cumsum(2 * (east - west)) - east)
    order = np.argsort(x, kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    first, last = np.minimum(rank[:-1], rank[1:]) + 1, np.maximum(rank[:-1], rank[1:])
    dx, dy, widths = np.diff(x), np.diff(y), widths[:-1]
    steep = np.flatnonzero(np.abs(dx) < 2 * widths)  # their slivers reach beyond their ends
    first[steep] = np.searchsorted(x, x[steep] - 3 * widths[steep], sorter=order)
    last[steep] = np.searchsorted(x, x[steep] + 3 * widths[steep], sorter=order)
    counts = np.append((last - first) * (widths > 0), 0)
    result = image.reduce(np.add, counts) > _CROWDED * image.vertex_counts
    if result.any():
        counts[image.spread(result)] = 0
    edge = np.repeat(np.arange(len(x)), counts)
    place = np.arange(len(edge)) + (first - offsets_of(counts)[:-2]).take(edge)
    middle, reach = y[:-1] + dy / 2, np.abs(dy) / 2 + widths
    level = np.flatnonzero(np.abs(y.take(order).take(place) - middle.take(edge)) < reach.take(edge))
    edge, vertex = edge[level], order[place[level]]
    dx, dy, to_x, to_y = dx[edge], dy[edge], x[vertex] - x[edge], y[vertex] - y[edge]
    is_near = np.abs(dx * to_y - dy * to_x) <= widths[edge] * np.sqrt(dx * dx + dy * dy)
    # An edge's own ends do not count. Other vertices there do: the two lips of a tear have met.
    for end in (edge, edge + 1):
        is_near &= (source.x[vertex] != source.x[end]) | (source.y[vertex] != source.y[end])
    return np.asarray(result | image.marked(image.owners_of(edge[is_near])))
