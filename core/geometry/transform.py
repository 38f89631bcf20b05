"""Transforms the vertices of a batch, and tells which have no image or lie at the tear."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..crs.frames import DegreeFrame, GridFrame
from ..crs.route import Route
from ..crs.tears import SNAP
from ..numerics.arrays import Array, Pair
from ..numerics.boxes import Box
from ..translation import tr
from .columns import Geometries, Join

#: No ring narrower than this many radii of the ellipsoid can go around a tear.
_AROUND_TEAR = 1 / 2
#: Along each side of an extent. Around the whole Earth they are less than a degree apart.
_BORDER_SAMPLES = 512


class Transformed:
    """Geometries in the `source` CRS, the `lon` and `lat` of their vertices, and their `image`."""

    def __init__(self, route: Route, source: Geometries) -> None:
        self.route, self.source = route, source
        self.lon, self.lat = route.locate(source.x, source.y)
        self.image = source.with_xy(*route.target.from_degrees(self.lon, self.lat))

    def failures(self) -> dict[int, str]:
        """Return the reason for each geometry that has a vertex with no image."""
        bad = np.flatnonzero(~(np.isfinite(self.image.x) & np.isfinite(self.image.y)))
        owners, first = np.unique(self.source.owners_of(bad), return_index=True)
        reasons = why_not(self.route, self.source.x[bad[first]], self.source.y[bad[first]])
        return dict(zip(owners.tolist(), reasons))

    @cached_property
    def squared_metres(self) -> Array:
        """The squared length of each edge in the source or in the image, whichever is longer."""
        return np.maximum(
            self.source.squared_lengths * self.route.source.metres**2,
            self.image.squared_lengths * self.route.target.metres**2,
        )

    @cached_property
    def near_tear(self) -> Pair:
        """The vertices within a degree of the target's tear, and their offsets from it."""
        tear = self.route.target.tear
        near = tear.near(self.lon, self.lat) if tear else np.empty(0, np.intp)
        return near, self._offsets(near)

    def edges_at_tear(self) -> Array:
        """Return the edges near the tear that cross or touch it."""
        near, offset = self.near_tear
        return self._at_torn_part(near[:-1][(np.diff(near) == 1) & (offset[:-1] * offset[1:] <= 0)])

    def crosses_tear(self) -> Array:
        """Tell which geometries have an edge, however long, that ends across the tear."""
        offset = self._offsets(np.arange(len(self.lon)))
        edges = self._at_torn_part(np.flatnonzero(offset[:-1] * offset[1:] < 0))
        return self.source.marked(self.source.owners_of(edges))

    def may_hold_tear(self) -> Array:
        """Tell which geometries have rings that could go around the whole tear."""
        source, result = self.source, np.zeros(len(self.source), bool)
        least = _AROUND_TEAR * radius_of(self.route) / self.route.source.metres
        if source.ring.any() and source.wider_than(least).any():
            west, south, east, north = source.bounds
            for x, y in zip(*tear_anchors(self.route)):
                result |= (west <= x) & (x <= east) & (south <= y) & (y <= north)
        return result & source.marked(source.owner[source.ring > 0])

    def _offsets(self, at: Array) -> Array:
        tear = self.route.target.tear
        offset = tear.offset(self.lon[at], self.lat[at]) if tear else np.ones(len(at))
        return np.where(np.abs(offset) < SNAP, 0, offset)

    def _at_torn_part(self, edges: Array) -> Array:
        """Keep the edges abreast of the tear, but not the steps between paths or between points."""
        tear, offsets = self.route.target.tear, self.source.offsets
        if tear is None or not edges.size:
            return edges
        path = np.searchsorted(offsets, edges, "right") - 1
        is_joined = (self.source.join[path] != Join.NONE) & (edges + 1 < offsets[path + 1])
        start, end = (tear.is_torn(self.lon[at], self.lat[at]) for at in (edges, edges + 1))
        return np.asarray(edges[is_joined & (start | end)])


def radius_of(route: Route) -> float:
    """Return the radius of the ellipsoid, in metres."""
    grids = [frame.grid for frame in (route.source, route.target) if isinstance(frame, GridFrame)]
    return grids[0].ellipsoid.a if grids else math.degrees(route.source.metres)


def source_points(route: Route, lon: Array, lat: Array) -> Pair:
    """Return every source coordinate for these positions: a row for each turn of longitude."""
    x, y = route.in_source(lon, lat)
    turns = [0.0]
    if isinstance(route.source, DegreeFrame):
        turns += [side * 360 / route.source.degrees for side in (-1, 1)]
    return x + np.array(turns)[:, None], np.tile(y, (len(turns), 1))


def tear_anchors(route: Route) -> Pair:
    """Return the source coordinates of the tear's anchor, as far as there are any."""
    if route.target.tear is None:
        return np.empty(0), np.empty(0)
    x, y = source_points(route, *np.array(route.target.tear.anchor)[:, None])
    known = np.isfinite(x + y)
    return x[known], y[known]


def may_cut(route: Route, box: Box) -> bool:
    """Tell whether something within a box of the source could be cut at the target's tear."""
    if (tear := route.target.tear) is None:
        return False
    if not 0 <= box.width + box.height < np.inf:
        return True
    x, y = tear_anchors(route)
    if ((box.west <= x) & (x <= box.east) & (box.south <= y) & (y <= box.north)).any():
        return True
    border = np.linspace(box.ring()[:-1], box.ring()[1:], _BORDER_SAMPLES).reshape(-1, 2)
    lon, lat = route.locate(*border.T.copy())
    near = tear.near(lon, lat)
    is_close = (np.abs(tear.offset(lon[near], lat[near])) < 1) & tear.is_torn(
        lon[near], lat[near], 1.0
    )
    return bool(is_close.any() or np.isnan(lon + lat).any())


def why_not(route: Route, x: Array, y: Array) -> list[str]:
    """Say, for source coordinates with no image, which step failed. They follow in brackets."""
    if not len(x):
        return []
    unread = tr("A vertex lies outside the map of the layer's CRS")
    if isinstance(route.source, DegreeFrame):
        unread = tr(
            "A vertex is no longitude and latitude: it looks like metres in a CRS of degrees"
        )
    elif isinstance(route.source, GridFrame) and route.source.grid.method != "auto":
        unread = tr(
            "A vertex lies outside the map of the layer's CRS or the reach of the method {method}",
            method=route.source.grid.method,
        )
    unplaced = tr("A vertex has no place in the target CRS")
    if isinstance(route.target, GridFrame) and (method := route.target.grid.method) != "auto":
        unplaced = tr("A vertex is beyond the reach of the method {method}", method=method)
    with np.errstate(all="ignore"):
        steps = (x + y, sum(route.source.to_degrees(x, y)), sum(route.locate(x, y)))
    unshifted = tr("A vertex is outside the area of the datum operation")
    causes = np.select(
        [~np.isfinite(step) for step in steps],
        [tr("A vertex is not finite"), unread, unshifted],
        unplaced,
    )
    return [f"{cause} ({a:.12g}, {b:.12g})" for cause, a, b in zip(causes, x, y)]
