"""The datum step, which QGIS does, and the route between two of its CRSs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsDatumTransform, QgsPointXY

from ...core.arrays import Array, Pair
from ...core.crs.frames import DegreeFrame, Frame, GridFrame
from ...core.crs.route import Route
from ...core.errors import GaussKruegerError
from ...core.maps.bounds import Box, lattice
from .crs import Crs, ProjFrame, definition_of, frame_of, geographic_crs, name_of
from .pipelines import between_datums, chosen_pipeline
from .proj import make_transform, pipeline_transform, transformed

#: Results within this many degrees (5 µm) come from the same operation.
_SAME = 5e-11
#: The sine of the arc from the central meridian: about 3,300 km.
_PROJ_REACH = 0.5
_MAX_PROBES = 400
_CELL_SAMPLES = lattice(Box(0, 0, 1, 1), 11)
_UNKNOWN, _ALIKE, _DIFFERENT = range(3)


def route_between(source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> Route:
    """Return the route, with the datum operation that `context` chooses."""
    frames = frame_of(source), frame_of(target)
    if definition_of(source).datum == definition_of(target).datum:
        return Route(*frames)
    return Route(*frames, DatumStep(source, target, context))


class _Transform:
    """A QGIS transform between two frames, seen from longitude and latitude."""

    def __init__(self, transform: Any, source: Frame, target: Frame) -> None:
        self.transform, self._frames = transform, (source, target)

    def __call__(self, lon: Array, lat: Array, back: bool = False) -> Pair:
        start, end = self._frames[::-1] if back else self._frames
        x, y = start.from_degrees(lon, lat)
        x = np.where(_proj_holds(start, lon, lat) & _proj_holds(end, lon, lat), x, np.nan)
        u, v = transformed(self.transform, x, y, back)
        new_lon, new_lat = end.to_degrees(u, v)
        # PROJ's inverse of some projections is rough. Take out what it loses on a round trip.
        for frame, position in ((start, (lon, lat)), (end, (new_lon, new_lat))):
            if isinstance(frame, ProjFrame):
                east, north = _apart(frame.to_degrees(*frame.from_degrees(*position)), position)
                east[~(np.hypot(east, north) < 1e-5)] = np.nan
                new_lon, new_lat = new_lon - east, new_lat - north
        return new_lon, new_lat


class DatumStep:
    """Longitude and latitude from the datum of one CRS to that of another.

    With no choice in the project, PROJ picks an operation point by point, and picks differently
    for two CRSs than for their bare datums. QGIS uses the first pick, but that only works within
    the reach of PROJ's projections. So the first counts where it differs, and the second elsewhere.
    """

    def __init__(self, source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> None:
        datums = [definition_of(crs).datum for crs in (source, target)]
        bases = geographic_crs(datums[0]), geographic_crs(datums[1])
        self._pairs = [(source, target), bases]
        self._plain = DegreeFrame(datums[0].ellipsoid)
        self._probed: set[complex] = set()
        self._cells = np.zeros((2, 360, 181), np.int8)
        self._by_crs: _Transform | None = None
        chosen = [(text, pair) for pair in self._pairs if (text := chosen_pipeline(*pair, context))]
        if chosen:
            self._by_datum = self._of_pipeline(*chosen[0])
        else:
            self._by_datum = _Transform(make_transform(*bases), *map(frame_of, bases))
            self._by_crs = _Transform(
                make_transform(source, target), frame_of(source), frame_of(target)
            )
        if not self._by_datum.transform.isValid():
            raise GaussKruegerError(
                f"QGIS has no working datum operation from {name_of(source)} to "
                f"{name_of(target)}. Choose one under Project Properties, Transformations, and "
                "install the grid file it needs; or choose a CRS on the same planet."
            )

    def forward(self, lon: Array, lat: Array) -> Pair:
        """Go to the target's datum."""
        return self._run(lon, lat, False)

    def inverse(self, lon: Array, lat: Array) -> Pair:
        """Go to the source's datum."""
        return self._run(lon, lat, True)

    def operations_at(self, lon: Array, lat: Array) -> Iterator[tuple[str, bool]]:
        """Yield the name of the operation in each new degree cell, and whether it is a ballpark."""
        cells, first = np.unique(np.floor(lon) + 1j * np.floor(lat), return_index=True)
        for cell, at in zip(cells.tolist(), first.tolist()):
            if cell == cell and cell not in self._probed and len(self._probed) < _MAX_PROBES:
                self._probed.add(cell)
                if found := self.operation_at(lon[at : at + 1], lat[at : at + 1]):
                    yield found

    def operation_at(self, lon: Array, lat: Array) -> tuple[str, bool] | None:
        """Name the operation for one position on the source's datum, and say if it is a ballpark.

        PROJ does not say what it picked, so the candidates are tried until one gives its result.
        """
        result, place = self.forward(lon, lat), QgsPointXY(float(lon[0]), float(lat[0]))
        if np.isnan(result).any():
            return None
        for operation, transform in sorted(
            self._candidates, key=lambda c: not c[0].bounds.contains(place)
        ):
            if _agree(transform(lon, lat), result)[0]:
                name = " + ".join(p for p in operation.name.split(" + ") if "axis order" not in p)
                if operation.accuracy > 0:
                    name += f", accurate to {operation.accuracy:g} m"
                return name or "none needed", "ballpark" in name.lower()
        if _agree(result, (lon, lat))[0]:
            return "ballpark geographic offset", True
        return "QGIS's default, which it does not name", False

    def _run(self, lon: Array, lat: Array, back: bool) -> Pair:
        # Both spellings of the date line must come out with the same bits.
        lon = np.where(lon == -180, 180.0, lon)
        new_lon, new_lat = self._by_datum(lon, lat, back)
        if self._by_crs and (at := self._doubtful(lon, lat, back)).size:
            other = self._by_crs(lon[at], lat[at], back)
            differs = np.isfinite(other[0]) & ~_agree(other, (new_lon[at], new_lat[at]))
            new_lon[at[differs]], new_lat[at[differs]] = other[0][differs], other[1][differs]
        return new_lon, new_lat

    def _doubtful(self, lon: Array, lat: Array, back: bool) -> Array:
        """Return the points outside the degree cells where both picks are known to be alike."""
        known = np.flatnonzero(np.isfinite(lon + lat))
        table = self._cells[int(back)].reshape(-1)
        cells = np.floor(lon[known]).astype(int) % 360 * 181 + (lat[known] + 90).astype(int)
        new = np.unique(cells[table[cells] == _UNKNOWN])
        if self._by_crs and 0 < len(new) <= 1 + len(known) // 16:
            x = (new // 181 + _CELL_SAMPLES[0][:, None]).ravel()
            y = (new % 181 - 90 + _CELL_SAMPLES[1][:, None]).ravel().clip(max=90)
            other = self._by_crs(x, y, back)
            alike = np.isnan(other[0]) | _agree(other, self._by_datum(x, y, back))
            table[new] = np.where(alike.reshape(-1, len(new)).all(axis=0), _ALIKE, _DIFFERENT)
        return known[table[cells] != _ALIKE]

    def _of_pipeline(self, pipeline: str, pair: tuple[Crs, Crs]) -> _Transform:
        return _Transform(
            pipeline_transform(between_datums(pipeline, *pair)), self._plain, self._plain
        )

    @cached_property
    def _candidates(self) -> list[tuple[Any, _Transform]]:
        found = []
        for pair in self._pairs:
            for operation in QgsDatumTransform.operations(*pair):
                with suppress(GaussKruegerError):
                    found += (
                        [(operation, self._of_pipeline(operation.proj, pair))]
                        if operation.isAvailable
                        else []
                    )
        return found


def _proj_holds(frame: Frame, lon: Array, lat: Array) -> Array | bool:
    """Tell where PROJ's transverse Mercator is good to nanometres. Far out it may give anything."""
    if not isinstance(frame, GridFrame):
        return True
    sine = np.cos(np.radians(lat)) * np.sin(np.radians(lon - frame.grid.central_meridian))
    return np.asarray(np.abs(sine) < _PROJ_REACH)


def _apart(first: Pair, second: Pair) -> Pair:
    east = first[0] - second[0]
    return east - 360 * np.round(east / 360), first[1] - second[1]


def _agree(first: Pair, second: Pair) -> Array:
    east, north = _apart(first, second)
    return np.asarray(np.hypot(east * np.cos(np.radians(first[1])), north) < _SAME)
