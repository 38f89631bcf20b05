"""Runs QGIS's coordinate transforms on arrays."""

from __future__ import annotations

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
)

from ....core.geometry.wkb import COUNT, HEADER, Kind, Shape
from ....core.numerics.arrays import Array, Pair
from ..vector.shapes import from_wkb


def make_transform(
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext | None = None,
) -> QgsCoordinateTransform:
    """Return a transform that fails where its operation does, rather than take a rougher one."""
    transform = QgsCoordinateTransform(source, target, context or QgsCoordinateTransformContext())
    transform.setAllowFallbackTransforms(False)
    return transform


def pipeline_transform(pipeline: str) -> QgsCoordinateTransform:
    """Return a transform for a pipeline that PROJ `can_run`. Its two CRSs only hold the place."""
    ends = [QgsCoordinateReferenceSystem(code) for code in ("EPSG:4326", "EPSG:4258")]
    context = QgsCoordinateTransformContext()
    context.addCoordinateOperation(*ends, pipeline, False)
    return make_transform(ends[0], ends[1], context)


def pipeline_of(transform: QgsCoordinateTransform) -> str:
    """Return what a transform runs. One that PROJ cannot do may be valid, yet has nothing."""
    return (
        str(transform.instantiatedCoordinateOperationDetails().proj) if transform.isValid() else ""
    )


def transformed(transform: QgsCoordinateTransform, x: Array, y: Array, back: bool = False) -> Pair:
    """Return the transformed coordinates, with NaN for each point that fails."""
    result = np.full((len(x), 2), np.nan)
    known = np.flatnonzero(np.isfinite(x + y))
    if known.size and transform.isValid():
        transform = QgsCoordinateTransform(transform)  # it keeps its last error, so not shared
        points = np.column_stack((x[known], y[known]))
        line = from_wkb(Shape(Kind.LINE, points=points).wkb())
        direction = Qgis.TransformDirection.Reverse if back else Qgis.TransformDirection.Forward
        failed = False
        try:
            line.transform(transform, direction)
        except QgsCsException:
            failed = True  # the line still holds PROJ's results, infinite where there is none
        moved = np.frombuffer(bytes(line.asWkb()), offset=HEADER.size + COUNT.size).reshape(-1, 2)
        if not (failed and np.array_equal(moved, points)):
            result[known] = moved
            result[~np.isfinite(result[:, 0] + result[:, 1])] = np.nan
    return result[:, 0].copy(), result[:, 1].copy()
