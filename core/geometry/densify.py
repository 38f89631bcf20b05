"""Adds vertices to edges until they follow their true images, and breaks them at the tear.

An edge gains vertices at halves, quarters and so on. Those have the same bits from either end, so
neighbours that share an edge get the same vertices along it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..crs.route import Route
from ..errors import GaussKruegerError, finite
from ..numerics.arrays import Array, Pair, ranges
from ..translation import tr
from .bisection import (
    MAX_VERTICES,
    Bisection,
    Checkpoint,
    NewVertices,
    check_gain,
    distance_to_chord,
)
from .codec import decode
from .columns import Geometries, interpolated
from .transform import Transformed, radius_of
from .wkb import Kind, Shape

MIN_TOLERANCE = 1e-6
#: Up to this share of the ellipsoid's radius, an edge's image is all but a parabola.
SHORT = 1 / 64
#: About how many vertices are worked on at once, those to be added included.
_CHUNK = 360_000


def checked_tolerance(value: float, allow_zero: bool = True) -> float:
    """Return a tolerance in metres, or refuse it."""
    tolerance = finite(tr("tolerance"), value)
    if tolerance < MIN_TOLERANCE and not (allow_zero and tolerance == 0):
        text = tr("The tolerance is {value:g} m. Give at least {least:f} m.")
        if allow_zero:
            text = tr(
                "The tolerance is {value:g} m. Give at least {least:f} m, or 0 to move "
                "vertices only."
            )
        raise GaussKruegerError(text.format(value=tolerance, least=MIN_TOLERANCE))
    return tolerance


class PathImage(NamedTuple):
    """The `pieces` of a line or ring between its cuts: x, y and any Z and M, a vertex a row.

    `on_tear` marks the vertices of each piece that lie on a lip. A path that leaves the map of
    either CRS is `lost`.
    """

    pieces: list[Array]
    on_tear: list[Array]
    lost: bool


class Densified(NamedTuple):
    """An `image` with its new vertices, and the indices of those that need further care."""

    image: Geometries
    #: Vertices on a lip, vertices just before a cut, and those whose edge leaves the map.
    on_tear: Array
    before_cut: Array
    lost: Array

    def is_unfinished(self) -> Array:
        """Tell which geometries have any such vertex."""
        vertices = np.concatenate((self.on_tear, self.before_cut, self.lost))
        return self.image.marked(self.image.owners_of(vertices))

    def paths_of(self, position: int) -> list[PathImage]:
        """Return the paths of one geometry."""
        image, paths = self.image, []
        for path in range(*image.path_offsets[position : position + 2]):
            start, end = span = image.offsets[path : path + 2]
            on_lip, cuts, lost = (at[slice(*at.searchsorted(span))] - start for at in self[1:])
            on_tear = np.zeros(end - start, bool)
            on_tear[on_lip] = True
            pieces = np.split(image.vertices_of(path), cuts + 1)
            paths.append(PathImage(pieces, np.split(on_tear, cuts + 1), bool(lost.size)))
        return paths


def densify(transformed: Transformed, tolerance: float, checkpoint: Checkpoint) -> Densified:
    """Return the image, its straight edges true to `tolerance` metres. Z and M are interpolated."""
    is_doubtful = doubtful_edges(transformed, tolerance)
    edges, none = np.flatnonzero(is_doubtful & transformed.source.is_edge), np.empty(0, np.intp)
    if not edges.size:
        return Densified(transformed.image, none, none, none)
    with np.errstate(all="ignore"):
        parts, middles = _parts_needed(transformed, edges, tolerance)
        at = np.flatnonzero(parts > 1)
        if parts.sum() > MAX_VERTICES:
            owners = transformed.source.owners_of(edges[at])
            check_gain(np.bincount(owners, parts[at] - 1), tolerance)
        new = _divide_evenly(transformed, edges[at], parts[at], middles[:, at])
        if parts.all():
            return _with_vertices(transformed.image, new, none, none)
        bisection = Bisection(transformed, tolerance, checkpoint)
        image, more, on_tear, lost = bisection.run(edges[parts == 0])
    order = np.argsort(np.concatenate((new.edge, more.edge)), kind="stable")
    new = NewVertices(*(np.concatenate(pair)[order] for pair in zip(new, more)))
    return _with_vertices(image, new, on_tear, lost)


def densify_lines(
    route: Route, lines: Sequence[Array], tolerance: float, checkpoint: Checkpoint = lambda: None
) -> Iterator[PathImage]:
    """Yield the image of each line, which has a row of x, y and any Z and M for each vertex."""
    shapes = (Shape(Kind.LINE, line.shape[1] > 2, line.shape[1] > 3, line) for line in lines)
    for _, chunk in chunks_to_densify(decode([shape.wkb() for shape in shapes]), route, tolerance):
        densified = densify(Transformed(route, chunk), tolerance, checkpoint)
        for position in range(len(chunk)):
            yield from densified.paths_of(position)


def chunks_to_densify(
    source: Geometries, route: Route, tolerance: float
) -> Iterator[tuple[slice, Geometries]]:
    """Split a batch by the vertices that it is likely to gain, so that memory stays flat."""
    spacing = 2 * math.sqrt(tolerance * radius_of(route)) if tolerance else math.inf
    return source.chunks(_CHUNK, spacing / route.source.metres)


def doubtful_edges(transformed: Transformed, tolerance: float) -> Array:
    """Tell which edges meet the tear, or could stray too far from their images.

    An edge of length L strays by L²/8ρ, and its image bends with a radius ρ above an eighth of
    the ellipsoid's, so those shorter than √(tolerance × radius) are safe.
    """
    radius = radius_of(transformed.route)
    result = transformed.squared_metres >= min(tolerance * radius, (radius / 200) ** 2)
    result[transformed.edges_at_tear()] = True
    return result


def _parts_needed(transformed: Transformed, edges: Array, tolerance: float) -> Pair:
    """Return into how many equal parts to divide each edge, and the image of its middle.

    Halving a parabola quarters its distance from the chord, so one sample of a short edge tells.
    Any other edge gets 0 parts, and must be bisected.
    """
    route, image, radius = transformed.route, transformed.image, radius_of(transformed.route)
    squared, (near, offset) = transformed.squared_metres[edges], transformed.near_tear
    lon, lat = route.locate(*_along(transformed.source, edges, 0.5))
    middle = route.target.from_degrees(lon, lat)
    a, b = ((image.x[at], image.y[at]) for at in (edges, edges + 1))
    distance = distance_to_chord(route.target, middle, lat, a, b)
    shift = (a[0] + b[0] - 2 * middle[0]) ** 2 + (a[1] + b[1] - 2 * middle[1]) ** 2
    is_parabola = shift * (route.target.metres * radius / 2) ** 2 < squared**2
    is_parabola &= squared < (radius * SHORT) ** 2
    is_close = (np.radians(offset) * radius) ** 2 < 4 * transformed.squared_metres[near]
    is_parabola &= ~np.isin(edges, near[is_close])
    # The cubic term is below this. The margin of 7.5 % is the one that bisection leaves.
    cubic = squared * np.sqrt(squared) / radius**2 / 2
    halvings = np.ceil(np.log2(np.maximum(1.075 * (distance + cubic) / tolerance, 1)) / 2)
    is_parabola &= (halvings == 0) | (cubic < distance)
    return np.where(is_parabola, np.exp2(halvings), 0).astype(np.intp), np.array(middle)


def _along(source: Geometries, edges: Array, share: Array | float) -> Pair:
    x, y = (v[edges] * (1 - share) + v[edges + 1] * share for v in (source.x, source.y))
    return x, y


def _divide_evenly(
    transformed: Transformed, edges: Array, parts: Array, middles: Array
) -> NewVertices:
    gain = parts - 1
    edge, share = np.repeat(edges, gain), ranges(np.ones_like(gain), gain) / np.repeat(parts, gain)
    x, y = np.repeat(middles, gain, axis=1)
    at = np.flatnonzero(share != 0.5)
    x[at], y[at] = transformed.route.move(*_along(transformed.source, edge[at], share[at]))
    return NewVertices(edge, share, x, y, *np.zeros((2, len(edge)), bool))


def _with_vertices(image: Geometries, new: NewVertices, on_tear: Array, lost: Array) -> Densified:
    """Insert vertices. `on_tear` and `lost` are indices of the old ones."""
    places = new.edge + np.arange(1, len(new.edge) + 1)
    is_old = np.ones(len(image.x) + len(places), bool)
    is_old[places] = False
    old = np.flatnonzero(is_old)
    new_zm = interpolated(image.zm[:, new.edge], image.zm[:, new.edge + 1], new.share)
    table = np.empty((2 + len(new_zm), len(is_old)))
    for row, had, gained in zip(table, (image.x, image.y, *image.zm), (new.x, new.y, *new_zm)):
        row[old], row[places] = had, gained
    offsets = np.append(old[image.offsets[:-1]], len(is_old))
    return Densified(
        replace(image, x=table[0], y=table[1], zm=table[2:], offsets=offsets),
        np.union1d(old[on_tear], places[new.on_tear]),
        places[new.before_cut],
        np.union1d(old[lost], places[~np.isfinite(new.x + new.y)]),
    )
