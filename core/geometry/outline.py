"""The edge of a map, with which polygons that were cut at the tear are closed again."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Pair
from ..crs.frames import DegreeFrame, Frame
from ..crs.route import Route
from ..ellipsoid import WGS84
from .trace import Traced, trace


class _Untorn(Frame):
    """A frame whose lips can be traced like any other line."""

    def __init__(self, frame: Frame) -> None:
        self.metres, self._frame = frame.metres, frame

    def to_degrees(self, x: Array, y: Array) -> Pair:
        return self._frame.to_degrees(x, y)

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        return self._frame.from_degrees(lon, lat)


class Outline:
    """The lips of a frame's tear, traced once to a tolerance."""

    def __init__(self, frame: Frame, tolerance: float) -> None:
        self._reach = 2 * tolerance / frame.metres
        paths = [np.column_stack(line) for line in frame.tear.outline()] if frame.tear else []
        self._lines = []
        for path in paths:
            self._lines += _drawable(Route(DegreeFrame(WGS84), _Untorn(frame)), path, tolerance)
        # Rounding leaves the two lips nanometres apart where they meet.
        ends = [line[at] for line in self._lines for at in (0, -1)]
        for end in ends:
            end[:] = next(e for e in ends if np.abs(e - end).max() * frame.metres < 1e-5)

    def through(self, stations: Array) -> list[Array]:
        """Return the lines, each with those `stations` that lie on it among its vertices."""
        lines = []
        for line in self._lines:
            z = line[:, 0] + 1j * line[:, 1]
            steps = np.diff(z)
            places, taken = list(np.arange(len(z), dtype=float)), list(line)
            for station in stations:
                apart = complex(*station) - z[:-1]
                share = (apart * steps.conj()).real / (np.abs(steps) ** 2 + 1e-300)
                share = share.clip(1e-9, 1 - 1e-9)
                distance = np.abs(apart - share * steps)
                nearest = int(distance.argmin())
                if distance[nearest] <= self._reach + 2e-9 * abs(steps[nearest]):
                    places.append(nearest + share[nearest])
                    taken.append(station)
            lines.append(np.array(taken)[np.argsort(places, kind="stable")])
        return lines


def _drawable(route: Route, path: Array, tolerance: float) -> list[Array]:
    """Trace a line, stopping short of the points that the map puts at infinity."""
    (whole,) = trace(route, [path], tolerance)
    if not whole.lost:
        return whole.pieces
    margin = np.diff(path, axis=0) * 1e-4
    parts = np.stack((path[:-1] + margin, path[1:] - margin), axis=1)
    return [
        p for part in trace(route, list(parts), tolerance) if not part.lost for p in part.pieces
    ]


def boundary_lines(rings: Sequence[Traced], outline: Outline) -> list[Array]:
    """Return lines that enclose a polygon's image: its rings' pieces and the map's outline.

    Edges along the tear are left to the outline, which has them on both lips.
    """
    lines, stations = [], [np.empty((0, 2))]
    for ring in rings:
        for piece, on_tear in zip(ring.pieces, ring.on_tear):
            along = np.flatnonzero(on_tear[:-1] & on_tear[1:])
            parts = [part for part in np.split(piece[:, :2], along + 1) if len(part) > 1]
            lines += parts
            loose = on_tear & ~(np.append(on_tear[1:], True) & np.append(True, on_tear[:-1]))
            stations.append(piece[loose, :2])
    return lines + outline.through(np.unique(np.concatenate(stations), axis=0))
