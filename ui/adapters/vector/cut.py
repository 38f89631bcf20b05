"""Finishes the few geometries that meet the tear, have arcs to follow, or have turned invalid."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.geometry.arcs import densify_arcs
from ....core.geometry.bisection import Checkpoint
from ....core.geometry.densify import MIN_TOLERANCE, PathImage, densify_lines
from ....core.geometry.outline import Outline
from ....core.geometry.transform import source_points, tear_anchors
from ....core.geometry.wkb import Kind, Shape
from ....core.numerics.arrays import Array
from ....core.translation import tr
from . import overlay
from .shapes import from_shape, straightened, to_shape

_LINES = (Kind.LINE, Kind.MULTI_LINE)
_POLYGONS = (Kind.POLYGON, Kind.MULTI_POLYGON)
_CURVED_AREAS = (Kind.CURVE_POLYGON, Kind.MULTI_SURFACE)
_CURVES = (Kind.ARCS, Kind.COMPOUND_CURVE, Kind.MULTI_CURVE, *_CURVED_AREAS)
#: A polygon thinner than the tolerance is densified again, this much finer, up to twice.
_FINER = 16


class NoImage(GaussKruegerError):
    """One geometry has no image. The others go on."""


class Cutter:
    """Cuts geometries at the tear and closes them again, one at a time."""

    def __init__(
        self, route: Route, tolerance: float, checkpoint: Checkpoint, retries: int = 2
    ) -> None:
        self._route, self._tolerance, self._retries = route, tolerance, retries
        self._checkpoint, self._overlays = checkpoint, 0

    def finish(self, shape: Shape, paths: list[PathImage]) -> Shape:
        """Return the image of a geometry, given that of its paths, or raise `NoImage`."""
        return self._plain(shape, paths) if shape.kind in _LINES + _POLYGONS else self._any(shape)

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._route.target, self._tolerance, self._checkpoint)

    @cached_property
    def _anchors(self) -> tuple[Array, Array]:
        return tear_anchors(self._route)

    @cached_property
    def _finer(self) -> Cutter:
        tolerance = max(self._tolerance / _FINER, MIN_TOLERANCE)
        return Cutter(self._route, tolerance, self._checkpoint, self._retries - 1)

    def _densify(self, shape: Shape) -> list[PathImage]:
        return list(densify_lines(self._route, _paths(shape), self._tolerance, self._checkpoint))

    def _any(self, shape: Shape) -> Shape:
        if shape.kind == Kind.COLLECTION:
            return replace(shape, parts=[self._any(part) for part in shape.parts])
        if shape.kind in _LINES + _POLYGONS and _paths(shape):
            return self._plain(shape, self._densify(shape))
        if shape.kind in _CURVES and any(shape.leaves()):
            return self._curved(shape)
        for leaf in shape.leaves():
            leaf.points[:, 0], leaf.points[:, 1] = self._route.move(*leaf.points[:, :2].T.copy())
        return shape

    def _plain(self, shape: Shape, paths: list[PathImage]) -> Shape:
        if any(path.lost for path in paths):
            raise NoImage(tr("An edge leaves the map of the layer's CRS or of the target"))
        single = shape.kind in (Kind.LINE, Kind.POLYGON)
        if shape.kind in _LINES:
            parts = [shape.line(piece) for path in paths for piece in _joined(path)]
            return parts[0] if single and len(parts) == 1 else shape.of(Kind.MULTI_LINE, parts)
        rings = iter(paths)
        sources = [part for part in ([shape] if single else shape.parts) if _paths(part)]
        parts = [image for part in sources for image in self._polygon(part, rings)]
        collide = len(sources) > 1 and not _is_valid(shape.of(Kind.MULTI_POLYGON, parts))
        if collide and _is_valid(shape):
            parts = overlay.dissolved(parts)
        return parts[0] if single and len(parts) == 1 else shape.of(Kind.MULTI_POLYGON, parts)

    def _polygon(self, shape: Shape, paths: Iterator[PathImage]) -> list[Shape]:
        self._checkpoint()
        rings = [next(paths) for _ in _paths(shape)]
        pieces = [piece for ring in rings for piece in ring.pieces]
        moved = shape.of(Kind.POLYGON, [shape.line(piece) for piece in pieces])
        is_cut = not all(map(_is_whole, rings)) or self._holds_tear(shape)
        if not is_cut and (_is_valid(moved) or not _is_valid(shape)):
            return [moved]
        self._overlays += 1
        source = overlay.flattened(from_shape(shape))
        lines = [piece[:, :2] for piece in pieces]
        if is_cut:
            inside = overlay.holds(source, *source_points(self._route, *self._outline.middles))
            lines = self._outline.around(rings, inside.max(axis=0))
        width = self._tolerance / self._route.target.metres
        area = overlay.enclosed(lines, source, self._route, width, self._checkpoint)
        parts = overlay.polygons_like(area, shape, pieces)
        if self._retries and (not parts or (len(parts) > 1 and not is_cut)):
            return self._finer._polygon(shape, iter(self._finer._densify(shape)))
        if not parts:
            raise NoImage(tr("The polygon's image has no area"))
        return parts

    def _holds_tear(self, shape: Shape) -> bool:
        """Tell whether the shell is around the tear. Then its image is a hole in the map."""
        shell, (x, y) = _paths(shape)[0][:, :2], self._anchors
        (west, south), (east, north) = shell.min(0), shell.max(0)
        if not ((west <= x) & (x <= east) & (south <= y) & (y <= north)).any():
            return False
        return bool(overlay.holds(from_shape(replace(shape, parts=shape.parts[:1])), x, y).any())

    def _curved(self, shape: Shape) -> Shape:
        """Keep arcs as arcs, unless the geometry has to be cut or rebuilt."""
        step = self._tolerance / self._route.source.metres / 4
        straight = to_shape(straightened(from_shape(shape), step))
        paths, overlays = self._densify(straight), self._overlays
        image = self._plain(straight, paths)
        if overlays != self._overlays or any(len(path.pieces) > 1 for path in paths):
            return _as_curves(image, shape.kind in _CURVED_AREAS)
        for leaf in shape.leaves():
            if leaf.kind == Kind.ARCS or len(leaf.points) < 2:
                leaf.points = densify_arcs(self._route, leaf.points, self._tolerance)
            else:
                leaf.points = np.concatenate(self._densify(leaf)[0].pieces)
        broken = shape.kind in _CURVED_AREAS and not _is_valid(shape) and _is_valid(image)
        return _as_curves(image, True) if broken else shape


def _paths(shape: Shape) -> list[Array]:
    """Return the vertices of each line or ring. A lone vertex counts as an edge of no length."""
    return [p.points if len(p.points) > 1 else p.points[[0, 0]] for p in shape.leaves()]


def _is_whole(ring: PathImage) -> bool:
    first = ring.pieces[0]
    return len(ring.pieces) == 1 and bool((first[0, :2] == first[-1, :2]).all())


def _joined(path: PathImage) -> list[Array]:
    """Return the pieces of a line, without those that the cut left with no length."""
    return [p for p in path.pieces if (p[:, :2] != p[0, :2]).any()] or path.pieces[:1]


def _is_valid(shape: Shape) -> bool:
    return bool(from_shape(shape).isGeosValid())


def _as_curves(shape: Shape, is_area: bool) -> Shape:
    """Give straight lines or polygons the type that a layer of curves takes."""
    if shape.kind == Kind.LINE:
        return shape.of(Kind.COMPOUND_CURVE, [shape])
    if shape.kind == Kind.POLYGON:
        return replace(shape, kind=Kind.CURVE_POLYGON)
    return replace(shape, kind=Kind.MULTI_SURFACE if is_area else Kind.MULTI_CURVE)
