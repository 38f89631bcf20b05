"""The datum step, which QGIS does, and the route between two of its CRSs."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsDatumTransform

from ....core.crs.mistakes import in_area
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array, Pair, wrap_longitude
from ....core.numerics.boxes import Box, lattice
from .extents import area_of
from .pipelines import between_datums, chosen_pipeline
from .proj import make_transform, pipeline_transform, transformed
from .systems import Crs, definition_of, frame_of, geographic_crs, name_of


def route_between(source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> Route:
    """Return the route, with the datum operation that `context` chooses."""
    frames = frame_of(source), frame_of(target)
    if definition_of(source).datum == definition_of(target).datum:
        return Route(*frames)
    return Route(*frames, DatumStep(source, target, context))


class Operation:
    """One of PROJ's operations between two CRSs, without their projections.

    So PROJ's transverse Mercator is never part of it, and it is as good far from a zone as inside.
    """

    def __init__(self, pipeline: str, pair: tuple[Crs, Crs], details: Any = None) -> None:
        self.pipeline, self.name, self.area = pipeline, pipeline, None
        self.accuracy = details.accuracy if details and details.accuracy >= 0 else np.inf
        if details:
            steps = [step for step in details.name.split(" + ") if "axis order" not in step]
            self.name, self.area = " + ".join(steps) or "none needed", area_of(details.bounds)
        if 0 < self.accuracy < np.inf:
            self.name += f", accurate to {self.accuracy:g} m"
        self.is_ballpark = "ballpark" in self.name.lower()
        self.steps = between_datums(pipeline, *pair)

    @cached_property
    def transform(self) -> Any:
        """It takes and gives degrees from Greenwich."""
        return pipeline_transform(self.steps)

    def gives_the_same_as(self, other: Operation) -> bool:
        """Compare the two in the other's area. One operation has many spellings."""
        points = lattice((other.area or Box(-90, -60, 90, 60)).grown(-0.3), 3)
        results = np.array([operation(*points, False) for operation in (self, other)])
        agree = np.allclose(results[0], results[1], rtol=0, atol=1e-11, equal_nan=True)
        return bool(agree and np.isfinite(results).any())

    def __call__(self, lon: Array, lat: Array, back: bool) -> Pair:
        if self.steps.count("+step") == 2:  # only into radians and out of them
            return lon.copy(), lat.copy()
        return transformed(self.transform, lon, lat, back)


class DatumStep:
    """Longitude and latitude from the datum of one CRS to that of another.

    It does as QGIS does: one operation for all points, the project's or else the first available.
    Where the latter fails, as beyond a grid file's edge, the best other one takes over.
    """

    def __init__(self, source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> None:
        bases = [geographic_crs(definition_of(crs).datum) for crs in (source, target)]
        pairs = (source, target), (bases[0], bases[1])
        chosen = [(pair, text) for pair in pairs if (text := chosen_pipeline(*pair, context))]
        if chosen:
            pair, pipeline = chosen[0]
            own = Operation(pipeline, pair)
            named = next(filter(own.gives_the_same_as, _available(pair)), own)
            own.name, own.is_ballpark = named.name, named.is_ballpark
            self._operations = [own]
        else:
            for pair in pairs:
                if default := _default(pair):
                    break
            self._operations = [*default, *_available(pair)]
        if not (self._operations and self._operations[0].transform.isValid()):
            raise GaussKruegerError(
                f"QGIS has no working datum operation from {name_of(source)} to "
                f"{name_of(target)}. Choose one under Project Properties, Transformations, and "
                "install the grid file it needs; or choose a CRS on the same planet."
            )
        first = self._operations[0].pipeline
        #: The whole way between the two CRSs, if one pipeline does for every point.
        self.pipeline = first if pair is pairs[0] and (chosen or "grids" not in first) else ""

    def forward(self, lon: Array, lat: Array) -> Pair:
        """Go to the target's datum."""
        return self._run(lon, lat, False)[0]

    def inverse(self, lon: Array, lat: Array) -> Pair:
        """Go to the source's datum."""
        return self._run(lon, lat, True)[0]

    def traced(self, lon: Array, lat: Array) -> tuple[Pair, list[Operation]]:
        """Like `forward`, but also return the operations that were used."""
        return self._run(lon, lat, False)

    def _run(self, lon: Array, lat: Array, back: bool) -> tuple[Pair, list[Operation]]:
        # Every spelling of a longitude must come out with the same bits.
        if not (np.abs(lon) < 180).all():
            lon = wrap_longitude(lon)
            lon[lon == -180] = 180
        first, *others = self._operations
        new_lon, new_lat = first(lon, lat, back)
        failed = np.isnan(new_lon)
        used = [first] * (not failed.all())
        rest = np.flatnonzero(failed & np.isfinite(lon + lat)) if failed.any() else ()
        if len(rest):
            in_own_area = [(op, op.area) for op in sorted(others, key=lambda op: op.accuracy)]
            anywhere = [(op, None) for op in others if "grids" not in op.pipeline][:1]
            for operation, area in in_own_area + anywhere:
                at = rest[in_area(area, lon[rest], lat[rest], 1e-9, 1e-9)]
                if at.size and (operation.steps != first.steps):
                    new_lon[at], new_lat[at] = operation(lon[at], lat[at], back)
                    used += [operation] * bool(np.isfinite(new_lon[at]).any())
                    rest = rest[np.isnan(new_lon[rest])]
        return (new_lon, new_lat), used


def _default(pair: tuple[Crs, Crs]) -> list[Operation]:
    """Return the operation that QGIS takes by itself, if it can be had without its projections."""
    transform = make_transform(*pair)
    with suppress(GaussKruegerError):
        if (
            transform.isValid()
            and (found := transform.instantiatedCoordinateOperationDetails()).proj
        ):
            return [Operation(found.proj, pair, found)]
    return []


def _available(pair: tuple[Crs, Crs]) -> list[Operation]:
    operations = []
    for details in QgsDatumTransform.operations(*pair):
        with suppress(GaussKruegerError):
            operations += [Operation(details.proj, pair, details)] if details.isAvailable else []
    return operations
