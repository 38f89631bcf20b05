"""The edge of a map, with which polygons that were cut at the tear are closed again."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..crs.frames import DegreeFrame, Frame
from ..crs.route import Route
from ..ellipsoid import WGS84
from ..numerics.arrays import Array, Pair
from .bisection import Checkpoint
from .densify import PathImage, densify_lines

_SECTIONS = 12


class _Untorn(Frame):
    """A frame whose lips can be densified like any other line."""

    def __init__(self, frame: Frame) -> None:
        self.metres, self._frame = frame.metres, frame

    def to_degrees(self, x: Array, y: Array) -> Pair:
        return self._frame.to_degrees(x, y)

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        return self._frame.from_degrees(lon, lat)


class Outline:
    """The lips of a frame's tear, in sections that are densified when they are first needed."""

    def __init__(self, frame: Frame, tolerance: float, checkpoint: Checkpoint) -> None:
        self._checkpoint = checkpoint
        self._route, self._tolerance = Route(DegreeFrame(WGS84), _Untorn(frame)), tolerance
        self._reach = 2 * tolerance / frame.metres
        sections: list[Pair] = []
        for line in frame.tear.outline() if frame.tear else ():
            corners = np.column_stack(line)
            for start, end in zip(corners, corners[1:]):
                stops = np.linspace(start, end, _SECTIONS + 1)
                sections += zip(stops, stops[1:])
        self._sections: Array = np.array(sections).reshape(-1, 2, 2)
        images = np.column_stack(frame.from_degrees(*self._sections.reshape(-1, 2).T))
        # Rounding leaves the two lips nanometres apart where they meet.
        same = np.abs(images[:, None] - images).max(axis=2) * frame.metres < 1e-5
        images[same.any(axis=1)] = images[same.argmax(axis=1)[same.any(axis=1)]]
        self._ends = images.reshape(-1, 2, 2)
        self._lips: dict[int, Array] = {}

    @property
    def middles(self) -> Pair:
        """The longitude and latitude of each section's middle."""
        lon, lat = self._sections.mean(axis=1).T
        return lon, lat

    def around(self, rings: Sequence[PathImage], inside: Array) -> list[Array]:
        """Return lines that enclose a polygon's image: its rings' pieces, and the lips it needs.

        `inside` tells which `middles` lie in the polygon. Edges along the tear are left to the
        outline, which has them on both lips.
        """
        lines, stations, needed = [], [np.empty((0, 2))], inside.copy()
        bulge = np.ptp(self._ends, axis=1).max(axis=1, keepdims=True) / 8 + self._reach
        low, high = self._ends.min(axis=1) - bulge, self._ends.max(axis=1) + bulge
        for ring in rings:
            for piece, on_tear in zip(ring.pieces, ring.on_tear):
                flat, along = piece[:, :2], np.flatnonzero(on_tear[:-1] & on_tear[1:])
                lines += [part for part in np.split(flat, along + 1) if len(part) > 1]
                between = np.append(on_tear[1:], True) & np.append(True, on_tear[:-1])
                stations.append(flat[on_tear & ~between])
            whole = np.concatenate(ring.pieces)[:, :2]
            needed |= ((low <= whole.max(axis=0)) & (high >= whole.min(axis=0))).all(axis=1)
        # A lip that runs off to infinity, as on Mercator's map, bounds nothing there.
        chosen = np.flatnonzero(needed & np.isfinite(bulge[:, 0])).tolist()
        self._densify([at for at in chosen if at not in self._lips])
        stops = np.unique(np.concatenate(stations), axis=0)
        for at in chosen:
            near = stops[((stops >= low[at]) & (stops <= high[at])).all(axis=1)]
            lines.append(self._through(self._lips[at], near))
        return lines

    def _densify(self, sections: list[int]) -> None:
        paths = [self._sections[at] for at in sections]
        for at, image in zip(
            sections, densify_lines(self._route, paths, self._tolerance, self._checkpoint)
        ):
            inner = image.pieces[0][:0] if image.lost else image.pieces[0][1:-1]
            self._lips[at] = np.vstack((self._ends[at, 0], inner, self._ends[at, 1]))

    def _through(self, line: Array, stations: Array) -> Array:
        """Return a line with those `stations` that lie on it among its vertices."""
        z = line[:, 0] + 1j * line[:, 1]
        steps = np.diff(z)
        places, taken = list(np.arange(len(z), dtype=float)), list(line)
        for station in stations:
            apart = complex(*station) - z[:-1]
            share = (apart * steps.conj()).real / (np.abs(steps) ** 2 + 1e-300)
            distance = np.abs(apart - share.clip(0, 1) * steps)
            nearest = int(distance.argmin())
            is_abreast = -1e-6 < nearest + share[nearest] < len(steps) + 1e-6
            if distance[nearest] <= self._reach and is_abreast:
                places.append(nearest + share[nearest].clip(1e-9, 1 - 1e-9))
                taken.append(station)
        return np.array(taken)[np.argsort(places, kind="stable")]
