"""PROJ's coordinate operations, as steps on longitude and latitude."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsDatumTransform

from ....core.crs.frames import Frame
from ....core.numerics.arrays import Array, Pair
from ....core.numerics.boxes import Box, lattice
from ....core.translation import tr
from .extents import area_of
from .gdal_crs import can_run
from .pipelines import at_epoch, between_datums, joined
from .proj import pipeline_transform, transformed
from .systems import Crs, definition_of


class Details(NamedTuple):
    """What QGIS says of an operation between two CRSs. `accuracy` is in metres."""

    pipeline: str
    name: str
    accuracy: float = math.inf
    area: Box | None = None
    is_ballpark: bool = False


def details_of(found: Any) -> Details:
    """Read QGIS's `TransformDetails`. Heights are not transformed, so their steps do not count."""
    steps = [
        step
        for step in found.name.split(" + ")
        if "axis order" not in step and "ballpark vertical" not in step
    ]
    name = " + ".join(steps) or tr("none needed")
    is_ballpark = "ballpark" in name.lower()
    if found.accuracy > 0:
        name = tr("{name}, accurate to {metres:g} m", name=name, metres=found.accuracy)
    accuracy = found.accuracy if found.accuracy >= 0 else math.inf
    return Details(found.proj, name, accuracy, area_of(found.bounds), is_ballpark)


def default_details(transform: QgsCoordinateTransform) -> Details | None:
    """Describe the operation that a transform runs, if it has one."""
    if transform.isValid() and (found := transform.instantiatedCoordinateOperationDetails()).proj:
        return details_of(found)
    return None


def epoch_between(source: Crs, target: Crs) -> float | None:
    """Return the coordinate epoch that QGIS applies: that of the one end that is dynamic."""
    for own, other in ((source, target), (target, source)):
        if not math.isnan(own.coordinateEpoch()) and own.isDynamic() and not other.isDynamic():
            return float(own.coordinateEpoch())
    return None


class Operation(ABC):
    """Takes and gives degrees from Greenwich, with NaN where it fails. Threads may share it."""

    def __init__(self, details: Details) -> None:
        self.details = details
        self.pipeline, self.name, self.accuracy, self.area, self.is_ballpark = details

    @abstractmethod
    def __call__(self, lon: Array, lat: Array, back: bool) -> Pair:
        """Go to the target's datum, or `back`."""


class DatumOperation(Operation):
    """An operation without its projections, so that it is as good far from a zone as inside."""

    def __init__(self, details: Details, steps: list[str], epoch: float | None) -> None:
        super().__init__(details)
        self.steps, self.epoch = steps, epoch

    @cached_property
    def can_run(self) -> bool:
        """Whether PROJ has all that it needs for it."""
        return not self.steps or can_run(joined(self.steps))

    @cached_property
    def _transform(self) -> QgsCoordinateTransform:
        return pipeline_transform(at_epoch(joined(self.steps), self.epoch))

    def __call__(self, lon: Array, lat: Array, back: bool) -> Pair:
        if not self.steps:
            return lon.copy(), lat.copy()
        if not self.can_run:
            return np.full(len(lon), np.nan), np.full(len(lon), np.nan)
        return transformed(self._transform, lon, lat, back)


class WholeOperation(Operation):
    """QGIS's own transform between two CRSs, entered and left through their frames."""

    def __init__(
        self, details: Details, transform: QgsCoordinateTransform, source: Frame, target: Frame
    ) -> None:
        super().__init__(details)
        self._transform, self._frames = transform, (source, target)

    def __call__(self, lon: Array, lat: Array, back: bool) -> Pair:
        start, end = self._frames[::-1] if back else self._frames
        return end.to_degrees(*transformed(self._transform, *start.from_degrees(lon, lat), back))


def datum_operation(
    details: Details, source: Crs, target: Crs, epoch: float | None
) -> DatumOperation | None:
    """Return the datum part of an operation between two CRSs, if it has one."""
    steps = between_datums(details.pipeline, definition_of(source), definition_of(target))
    return None if steps is None else DatumOperation(details, steps, epoch)


def available_operations(source: Crs, target: Crs, epoch: float | None) -> list[DatumOperation]:
    """Return those that QGIS offers for two CRSs, in its order."""
    operations = []
    for found in QgsDatumTransform.operations(source, target):
        if found.isAvailable and found.proj:
            operations.append(datum_operation(details_of(found), source, target, epoch))
    return [operation for operation in operations if operation]


def described(pipeline: str, source: Crs, target: Crs) -> Details:
    """Find a pipeline among the operations that QGIS offers. Its own text names an unknown one."""
    offered = QgsDatumTransform.operations(source, target)
    found = next((each for each in offered if each.proj == pipeline), None)
    return details_of(found) if found else Details(pipeline, pipeline)


def named_like_its_twin(operation: DatumOperation, source: Crs, target: Crs) -> DatumOperation:
    """Find an operation by what it does. Each version of PROJ spells it in its own way."""
    for other in available_operations(source, target, operation.epoch):
        points = lattice((other.area or Box(-90, -60, 90, 60)).grown(-0.3), 3)
        results = np.array([operation(*points, False), other(*points, False)])
        agree = np.allclose(results[0], results[1], rtol=0, atol=1e-11, equal_nan=True)
        if agree and np.isfinite(results).any():
            details = other.details._replace(pipeline=operation.pipeline)
            return DatumOperation(details, operation.steps, operation.epoch)
    return operation
