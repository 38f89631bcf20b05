"""Puts polygons together again, with GEOS, after a tear or a seam has opened their rings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qgis.core import QgsGeometry, QgsPoint

from ....core.crs.route import Route
from ....core.geometry.bisection import Checkpoint
from ....core.geometry.ordinates import restore_ordinates
from ....core.geometry.transform import source_points
from ....core.geometry.wkb import Kind, Shape
from ....core.numerics.arrays import Array
from .shapes import from_shape, members, multi_line, to_shape


def holds(area: QgsGeometry, x: Array, y: Array) -> Array:
    """Tell which points lie in an area or on its boundary."""
    engine = QgsGeometry.createGeometryEngine(area.constGet())
    engine.prepareGeometry()
    pairs = zip(x.ravel().tolist(), y.ravel().tolist())
    inside = [a + b == a + b and engine.intersects(QgsPoint(a, b)) for a, b in pairs]
    return np.array(inside, bool).reshape(x.shape)


def enclosed(
    lines: Sequence[Array], source: QgsGeometry, route: Route, width: float, checkpoint: Checkpoint
) -> QgsGeometry:
    """Return the faces between `lines` that are the image of `source`, as one area.

    A face belongs if a point in it maps back into the source. That says nothing about a face
    thinner than `width`, to which the lines are true: it is kept unless it borders a kept one,
    as a thin hole or a sliver of the outside would.
    """
    noded = QgsGeometry.unaryUnion([multi_line(lines)])
    faces = QgsGeometry.polygonize([noded]).asGeometryCollection()
    faces = [face for face in faces if not face.isEmpty()]
    if not faces:
        return QgsGeometry()
    points = [face.pointOnSurface().asPoint() for face in faces]
    u, v = np.array([(point.x(), point.y()) for point in points]).T
    inside = holds(source, *source_points(route, *route.target.to_degrees(u, v))).max(axis=0)
    kept = QgsGeometry.unaryUnion([face for face, keep in zip(faces, inside) if keep])
    thin = []
    for face, keep in zip(faces, inside):
        checkpoint()
        if not keep and face.area() < width * face.length() and _stands_alone(face, kept, width):
            thin.append(face)
    return QgsGeometry.unaryUnion([kept, *thin]) if thin else kept


def _stands_alone(face: QgsGeometry, kept: QgsGeometry, width: float) -> bool:
    if kept.isEmpty() or not face.intersects(kept):
        return True
    return bool(face.length() > 10 * width and face.intersection(kept).length() == 0)


def polygons_like(area: QgsGeometry, like: Shape, known: Sequence[Array]) -> list[Shape]:
    """Return the polygons of an overlay's result, with the Z and M of the `known` vertices."""
    polygons = [] if area.isEmpty() else members(to_shape(flattened(area)), Kind.POLYGON)
    restore_ordinates(Shape(Kind.MULTI_POLYGON, parts=polygons), like, known)
    return polygons


def dissolved(polygons: list[Shape]) -> list[Shape]:
    """Merge parts that have come to share an edge, as both halves of Fiji do."""
    union = QgsGeometry.unaryUnion([flattened(from_shape(part)) for part in polygons])
    known = [ring.points for part in polygons for ring in part.parts]
    return polygons_like(union, polygons[0], known) or polygons


def flattened(geometry: QgsGeometry) -> QgsGeometry:
    """Return a copy without Z and M."""
    copy = QgsGeometry(geometry)
    copy.get().dropZValue()
    copy.get().dropMValue()
    return copy
