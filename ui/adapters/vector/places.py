"""One position for each feature."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ....core.geometry import planar
from ....core.geometry.columns import Geometries
from ....core.geometry.wkb import Shape
from ....core.numerics.arrays import Array
from .shapes import from_shape, from_wkb, to_shape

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


def representative_points(geometries: Geometries) -> Array:
    """Return the rows x, y and z of `representative` for a decoded batch; NaN for empty ones."""
    with np.errstate(all="ignore"):
        points = planar.representative_points(geometries)
    for at in np.flatnonzero(np.isnan(points[0]) & (geometries.vertex_counts > 0)):
        point = representative(from_wkb(geometries.wkbs[at])).vertexAt(0)
        points[:, at] = point.x(), point.y(), point.z()
    return points
