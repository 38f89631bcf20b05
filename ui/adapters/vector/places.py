"""One position for each feature, and more where a mean over it is wanted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ....core.geometry.batch import Batch
from ....core.geometry.wkb import Shape
from ....core.numerics.arrays import Array, Pair
from ....core.numerics.boxes import lattice
from ..crs.extents import box_of
from .overlay import holds
from .shapes import from_shape, to_shape, to_wkb

_SAMPLES_ALONG, _SAMPLES_ACROSS = 64, 12
_LINES_AND_POLYGONS = (
    QgsWkbTypes.GeometryType.LineGeometry,
    QgsWkbTypes.GeometryType.PolygonGeometry,
)


def representative(geometry: QgsGeometry) -> QgsGeometry:
    """Return the point itself, the middle of a line, or the centroid if it lies on the feature."""
    if geometry.isEmpty() or QgsWkbTypes.flatType(geometry.wkbType()) == QgsWkbTypes.Type.Point:
        return geometry
    if geometry.type() not in _LINES_AND_POLYGONS:
        # QGIS 3.44 puts the middle of points at 0, 0 if one of them is empty.
        geometry = from_shape(_without_empty_members(to_shape(geometry)))
    if geometry.type() == QgsWkbTypes.GeometryType.LineGeometry:
        point = geometry.interpolate(geometry.length() / 2)
    elif not (point := geometry.centroid()).intersects(geometry):
        point = geometry.pointOnSurface()
    return QgsGeometry(geometry.vertexAt(0)) if point.isEmpty() else point


def _without_empty_members(shape: Shape) -> Shape:
    parts = [_without_empty_members(part) for part in shape.parts if any(part.leaves())]
    return replace(shape, parts=parts)


def coordinates(points: Sequence[QgsGeometry]) -> Pair:
    """Return the x and y of points, with NaN for empty ones."""
    batch = Batch(list(map(to_wkb, points)))
    x, y = np.full((2, len(points)), np.nan)
    x[batch.owner], y[batch.owner] = batch.x, batch.y
    return x, y


def spread(geometry: QgsGeometry, paths: Sequence[Array]) -> Pair:
    """Return points spread evenly over a polygon, or along the `paths` of a line."""
    if geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry:
        box = box_of(geometry.boundingBox()).grown(-0.5 / _SAMPLES_ACROSS)
        x, y = lattice(box, _SAMPLES_ACROSS)
        inside = holds(geometry, x, y)
        return (x[inside], y[inside]) if inside.any() else coordinates([representative(geometry)])
    steps = np.concatenate([np.append(0, np.hypot(*np.diff(p[:, :2], axis=0).T)) for p in paths])
    along, points = np.cumsum(steps), np.concatenate(paths)
    stations = (np.arange(_SAMPLES_ALONG) + 0.5) / _SAMPLES_ALONG * along[-1]
    return np.interp(stations, along, points[:, 0]), np.interp(stations, along, points[:, 1])
