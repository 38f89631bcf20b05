"""QGIS geometries to and from the core's shapes."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from qgis.core import QgsAbstractGeometry, QgsGeometry, QgsWkbTypes

from ....core.geometry import wkb
from ....core.geometry.codec import decode
from ....core.geometry.columns import Geometries
from ....core.geometry.wkb import Kind, Shape
from ....core.numerics.arrays import Array


def from_wkb(data: bytes) -> QgsGeometry:
    """Return the geometry; a null one for no data."""
    geometry = QgsGeometry()
    if data:
        geometry.fromWkb(data)
    return geometry


def to_wkb(geometry: QgsGeometry) -> bytes:
    """Return the well-known binary; nothing for a null geometry."""
    return geometry.asWkb().data()


def to_columns(geometries: Iterable[QgsGeometry]) -> Geometries:
    """Return geometries as a batch of the core."""
    return decode([to_wkb(geometry) for geometry in geometries])


def to_shape(geometry: QgsGeometry) -> Shape:
    """Return the shape of a geometry that is not null."""
    return wkb.read(to_wkb(geometry))


def from_shape(shape: Shape) -> QgsGeometry:
    """Return the geometry of a shape."""
    return from_wkb(shape.wkb())


def straightened(geometry: QgsGeometry, tolerance: float) -> QgsGeometry:
    """Replace arcs by edges that stay within a tolerance, in the geometry's own units."""
    if not QgsWkbTypes.isCurvedType(geometry.wkbType()):
        return geometry
    by_distance = QgsAbstractGeometry.SegmentationToleranceType.MaximumDifference
    return QgsGeometry(geometry.constGet().segmentize(tolerance, by_distance))


def point_geometries(points: Array) -> list[QgsGeometry]:
    """Return a point for each row of x, y and perhaps z."""
    code = 1000 * (points.shape[1] - 2)
    table = np.empty(
        len(points), [("header", f"V{wkb.HEADER.size}"), ("at", "<f8", points.shape[1])]
    )
    table["header"], table["at"] = wkb.HEADER.pack(1, Kind.POINT + code), points
    start = wkb.HEADER.pack(1, Kind.MULTI_POINT + code) + wkb.COUNT.pack(len(points))
    return list(from_wkb(start + table.tobytes()).asGeometryCollection())


def multi_line(lines: Iterable[Array]) -> QgsGeometry:
    """Return flat lines as one geometry."""
    return from_shape(Shape(Kind.MULTI_LINE, parts=[Shape(Kind.LINE, points=p) for p in lines]))


def polygon(ring: Array) -> QgsGeometry:
    """Return the flat polygon inside a closed ring."""
    return from_shape(Shape(Kind.POLYGON, parts=[Shape(Kind.LINE, points=ring)]))


def members(shape: Shape, kind: Kind) -> list[Shape]:
    """Return the lines or polygons of an overlay's result, without what collapsed."""
    if shape.kind == kind:
        return [shape] if shape.parts or len(shape.points) else []
    if shape.kind == Kind.POLYGON:
        return []
    return [member for part in shape.parts for member in members(part, kind)]
