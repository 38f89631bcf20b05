"""Moves the vertices of a batch, and finds the geometries for which that is not enough."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..crs.frames import DegreeFrame, GridFrame
from ..crs.route import Route
from ..crs.tears import SNAP
from ..numerics.arrays import Array, Pair
from .arcs import arcs_stray
from .batch import Batch
from .runs import Join
from .trace import long_edges, squared_steps

#: Edges shorter than this many metres bend by less than 0.2 mm.
_STIFF = 100.0


class Survey:
    """The images `u`, `v` of a batch's vertices, which lie at `lon`, `lat`.

    Methods that return an array give one truth value for each geometry.
    """

    def __init__(self, route: Route, batch: Batch) -> None:
        self.route, self.batch = route, batch
        self.lon, self.lat = route.locate(batch.x, batch.y)
        self.u, self.v = route.target.from_degrees(self.lon, self.lat)

    def failures(self) -> dict[int, str]:
        """Return the reason for each geometry that has a vertex with no image."""
        if np.isfinite(self.u.sum() + self.v.sum()):
            return {}
        bad = np.flatnonzero(~np.isfinite(self.u + self.v))
        owners, first = np.unique(self.batch.owners_of(bad), return_index=True)
        reasons = why_not(self.route, self.batch.x[bad[first]], self.batch.y[bad[first]])
        return dict(zip(owners.tolist(), reasons))

    def needs_tracing(self, tolerance: float) -> Array:
        """Tell which geometries may need more vertices or a cut."""
        batch = self.batch
        if not batch.join.any():
            return np.zeros(batch.size, bool)
        with np.errstate(all="ignore"):
            doubtful = long_edges(
                self.route, tolerance, squared_steps(batch.x, batch.y), self._steps
            )
        result = self._owners_of_edges(doubtful) | self.meets_tear() | self._may_hold_tear()
        arcs = np.flatnonzero(batch.join == Join.ARCS)
        if arcs.size:
            at = np.concatenate(
                [np.arange(batch.offsets[i], batch.offsets[i + 1] - 2, 2) for i in arcs]
            )
            z = batch.x + 1j * batch.y
            strays = arcs_stray(self.route, tolerance, z[at], z[at + 1], z[at + 2])
            result[batch.owners_of(at[strays])] = True
        return result

    def meets_tear(self, touching: bool = True) -> Array:
        """Tell which geometries have an edge from near the tear to across it, or onto it."""
        tear = self.route.target.tear
        meets = np.zeros(max(len(self.lon) - 1, 0), bool)
        if tear and meets.size:
            near = tear.near(self.lon, self.lat) if touching else np.arange(len(self.lon))
            if not near.size:
                return np.zeros(self.batch.size, bool)
            offset = np.full(len(self.lon), np.nan)
            offset[near] = tear.offset(self.lon[near], self.lat[near])
            offset[near[np.abs(offset[near]) < SNAP]] = 0
            near = near[near < len(meets)]
            product = offset[near] * offset[near + 1]
            near = near[product <= 0 if touching else product < 0]
            torn = [tear.is_torn(self.lon[at], self.lat[at]) for at in (near, near + 1)]
            meets[near[torn[0] | torn[1]]] = True
        return self._owners_of_edges(meets)

    def may_turn_invalid(self) -> Array:
        """Tell which polygons could have crossed themselves. A check by GEOS is much slower."""
        batch = self.batch
        result = np.zeros(batch.size, bool)
        if not batch.is_ring.any():
            return result
        starts, ends = batch.offsets[:-1], batch.offsets[1:] - 1

        def runs_with(marked: Array) -> Array:
            edges = np.append(marked, False)
            edges[ends] = False
            return np.logical_or.reduceat(edges, starts)

        with np.errstate(all="ignore"):
            bends = runs_with(self._steps > (_STIFF / self.route.target.metres) ** 2)
            if bends.any():
                # A ring that turns one way about some point cannot cross itself.
                u, v = self._from_middles(self.u), self._from_middles(self.v)
                left = u[:-1] * v[1:] > np.multiply(v[:-1], u[1:], out=v[:-1])
                bends &= runs_with(left) & runs_with(~left)
        several = batch.runs_per_geometry[batch.owner] > 1
        result[batch.owner[batch.is_ring & (bends | several)]] = True
        return result

    @cached_property
    def _steps(self) -> Array:
        return squared_steps(self.u, self.v)

    def _from_middles(self, values: Array) -> Array:
        """Count one coordinate of each vertex from a point amid its run."""
        starts, counts = self.batch.offsets[:-1], np.diff(self.batch.offsets)
        middles = values[starts + counts * np.arange(8)[:, None] // 8].mean(axis=0)
        # Repeating bytes is twice as fast as np.repeat.
        repeated = b"".join(map(bytes.__mul__, middles.view("V8").tolist(), counts.tolist()))
        return np.asarray(values - np.frombuffer(repeated))

    def _owners_of_edges(self, marked: Array) -> Array:
        batch = self.batch
        marked[batch.offsets[1:-1] - 1] = False  # from the end of a run to the start of the next
        runs = np.searchsorted(batch.offsets, np.flatnonzero(marked), "right") - 1
        result = np.zeros(batch.size, bool)
        result[batch.owner[runs[batch.join[runs] != Join.NONE]]] = True
        return result

    def _may_hold_tear(self) -> Array:
        """Find the rings around the whole tear. With short edges only, they have many."""
        batch = self.batch
        result = np.zeros(batch.size, bool)
        if not (batch.is_ring & (np.diff(batch.offsets) > 400)).any():
            return result
        starts = batch.offsets[:-1]
        x, y = tear_anchors(self.route)
        holds = np.tile(batch.is_ring, (len(x), 1))
        for values, at in ((batch.y, y[:, None]), (batch.x, x[:, None])):
            if holds.any():
                holds &= np.minimum.reduceat(values, starts) <= at
            if holds.any():
                holds &= np.maximum.reduceat(values, starts) >= at
        result[batch.owner[holds.any(axis=0)]] = True
        return result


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


def why_not(route: Route, x: Array, y: Array) -> list[str]:
    """Say, for source coordinates with no image, which step failed."""
    if not len(x):
        return []
    unread = "lies outside the map of the layer's CRS"
    if isinstance(route.source, DegreeFrame):
        unread = "is no longitude and latitude: it looks like metres in a CRS of degrees"
    unplaced = "has no place in the target CRS"
    if isinstance(route.target, GridFrame) and route.target.grid.method != "auto":
        unplaced = f"is beyond the reach of the method {route.target.grid.method}"
    if isinstance(route.source, GridFrame) and route.source.grid.method != "auto":
        unread += f" or the reach of the method {route.source.grid.method}"
    with np.errstate(all="ignore"):
        steps = (x + y, sum(route.source.to_degrees(x, y)), sum(route.locate(x, y)))
    causes = np.select(
        [~np.isfinite(step) for step in steps],
        ["is not finite", unread, "is outside the area of the datum operation"],
        unplaced,
    )
    return [f"A vertex {cause} ({a:.12g}, {b:.12g})" for cause, a, b in zip(causes, x, y)]
