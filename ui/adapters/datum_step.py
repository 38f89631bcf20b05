"""The datum step, which QGIS does, and the route between two of its CRSs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsDatumTransform, QgsPointXY

from ...core.arrays import Array, Pair
from ...core.crs.frames import DegreeFrame
from ...core.crs.route import Route
from ...core.errors import GaussKruegerError
from .crs import Crs, definition_of, degree_frame, frame_of, geographic_crs, name_of
from .proj import make_transform, pipeline_transform, transformed
from .registry import same_datum

#: Steps at either end of a pipeline that only restate the coordinates.
_RESTATING = re.compile(r"\+proj=(unitconvert|axisswap|longlat|latlong|noop)\b")
_ON_THE_GRID = re.compile(r"\+proj=(affine|horner|tinshift|helmert|gridshift)\b")
_MAX_PROBES = 400


def route_between(source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> Route:
    """Return the route, with the datum operation that `context` chooses."""
    frames = frame_of(source), frame_of(target)
    if same_datum(definition_of(source).datum, definition_of(target).datum):
        return Route(*frames)
    return Route(*frames, DatumStep(source, target, context))


def chosen_pipeline(source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> str:
    """Return the whole operation that the project has for two CRSs, if any."""
    pipeline = context.calculateCoordinateOperation(source, target)
    if pipeline and context.mustReverseCoordinateOperation(source, target):
        return _pipeline([_inverted(step) for step in _steps(pipeline)[::-1]])
    return str(pipeline)


class DatumStep:
    """Longitude and latitude from the datum of one CRS to that of another.

    PROJ's transverse Mercator is never part of it, so it is as good far from a zone as inside.
    """

    def __init__(self, source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> None:
        self._pair = source, target
        datums = [definition_of(crs).datum for crs in self._pair]
        self._bases = [geographic_crs(datum) for datum in datums]
        self._probed: set[complex] = set()
        self._chosen = chosen_pipeline(source, target, context)
        if self._chosen:
            self._frames = [DegreeFrame(datum.ellipsoid) for datum in datums]
            self._transform = pipeline_transform(self._between_datums(self._chosen))
        else:
            self._frames = [degree_frame(datum) for datum in datums]
            self._transform = make_transform(*self._bases, context)
        if not self._transform.isValid():
            raise GaussKruegerError(
                f"QGIS has no working datum operation from {name_of(source)} to "
                f"{name_of(target)}. Choose one under Project Properties, Transformations, and "
                "install the grid file it needs; or choose a CRS on the same planet."
            )

    def forward(self, lon: Array, lat: Array) -> Pair:
        """Go to the target's datum."""
        return self._run(self._transform, self._frames, lon, lat)

    def inverse(self, lon: Array, lat: Array) -> Pair:
        """Go to the source's datum."""
        return self._run(self._transform, self._frames[::-1], lon, lat, back=True)

    def operations_at(self, lon: Array, lat: Array) -> Iterator[tuple[str, bool]]:
        """Yield the name of the operation in each new degree cell, and whether it is a ballpark.

        Positions are on the source's datum. PROJ picks by area and does not say what it picked,
        so the candidates are tried until one gives its result.
        """
        cells, first = np.unique(np.floor(lon) + 1j * np.floor(lat), return_index=True)
        for cell, at in zip(cells.tolist(), first.tolist()):
            if cell == cell and cell not in self._probed and len(self._probed) < _MAX_PROBES:
                self._probed.add(cell)
                point = lon[at : at + 1], lat[at : at + 1]
                if np.isfinite(result := self.forward(*point)).all():
                    yield self._identify(point, result)

    def is_ballpark_at(self, lon: Array, lat: Array) -> bool:
        """Tell whether the operation for one position, on the source's datum, is a ballpark."""
        result = self.forward(lon, lat)
        unmoved = (
            abs((result[0][0] - lon[0] + 180) % 360 - 180) + abs(result[1][0] - lat[0]) < 1e-11
        )
        return bool(unmoved) and self._identify((lon, lat), result)[1]

    @staticmethod
    def _run(
        transform: Any, frames: list[DegreeFrame], lon: Array, lat: Array, back: bool = False
    ) -> Pair:
        # Both spellings of the date line must come out with the same bits.
        lon = np.where(lon == -180, 180.0, lon)
        return frames[1].to_degrees(
            *transformed(transform, *frames[0].from_degrees(lon, lat), back)
        )

    def _between_datums(self, pipeline: str) -> str:
        """Cut the projections off both ends of an operation, and wrap the rest in degrees."""
        steps = _steps(pipeline)
        for crs in self._pair:
            projected = bool(definition_of(crs).projection)
            while steps and (_RESTATING.search(steps[0]) or projected):
                step = steps.pop(0)
                if projected and _ON_THE_GRID.search(step):
                    raise GaussKruegerError(
                        "The project's datum operation works on grid coordinates, not on "
                        "longitude and latitude. Choose another under Project Properties, "
                        "Transformations, or use QGIS's own Reproject layer."
                    )
                projected = projected and bool(_RESTATING.search(step))
            steps.reverse()
        to_radians = "+proj=unitconvert +xy_in=deg +xy_out=rad"
        return _pipeline([to_radians, *steps, _inverted(to_radians)])

    @cached_property
    def _candidates(self) -> list[tuple[Any, Any]]:
        ends = self._pair if self._chosen else self._bases
        found = [op for op in QgsDatumTransform.operations(*ends) if op.isAvailable]
        if self._chosen:
            return [(op, pipeline_transform(self._between_datums(op.proj))) for op in found]
        return [(op, pipeline_transform(op.proj)) for op in found]

    def _identify(self, point: Pair, result: Pair) -> tuple[str, bool]:
        def miss(other: Pair) -> float:
            east = (other[0] - result[0] + 180) % 360 - 180
            return float(np.hypot(east, other[1] - result[1])[0])

        place = QgsPointXY(float(point[0][0]), float(point[1][0]))
        nearest_first = sorted(self._candidates, key=lambda c: not c[0].bounds.contains(place))
        for operation, transform in nearest_first:
            if miss(self._run(transform, self._frames, *point)) < 1e-11:
                name = " + ".join(p for p in operation.name.split(" + ") if "axis order" not in p)
                if operation.accuracy > 0:
                    name += f", accurate to {operation.accuracy:g} m"
                return name or "none needed", "ballpark" in name.lower()
        if miss(point) < 1e-11 and not self._chosen:
            return "ballpark geographic offset", True
        return str(self._transform.coordinateOperation() or "QGIS's default"), False


def _inverted(step: str) -> str:
    return step.replace("+inv", "", 1) if step.startswith("+inv") else f"+inv {step}"


def _steps(pipeline: str) -> list[str]:
    return [step.strip() for step in pipeline.split("+step") if "=pipeline" not in step]


def _pipeline(steps: list[str]) -> str:
    return " +step ".join(["+proj=pipeline", *steps])
