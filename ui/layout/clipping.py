"""Keeps a map within its neatline.

QGIS takes the vertices of a clipping shape into each layer's CRS, and draws only the features that
meet the result. In longitude and latitude, a shape round a pole or across 180° comes out wrong, and
features go missing. With no shape at all, it may draw features from the far side of the Earth as
streaks across the sheet. So if a layer may have such features, the shape is slit along 180°, as
those layers are. Otherwise, and where a shape still fails, a white mask covers what lies outside:
unlike a slit, that stays right when the map is moved.
"""

from __future__ import annotations

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsLayoutItem,
    QgsLayoutItemMap,
    QgsMapClippingRegion,
    QgsMapLayer,
    QgsPointXY,
    QgsRasterLayer,
    QgsRectangle,
)

from ...core.maps.neatline import Neatline, bounds
from ...core.numerics.arrays import Array
from ...core.numerics.boxes import lattice
from ...core.translation import tr
from ..adapters.crs.systems import Crs, definition_of, geographic_crs, wgs84
from .marks import as_complex, as_points
from .page import add_area, add_group, add_outline, polygon_of

#: Half the slit's width in millimetres: too fine to see, but coarser than a project rounds nodes.
_SLIT = 0.005
#: A mask keeps the map's labels away in so many strips.
_STRIPS = 24
#: The grid is torn along the equator, and within so many degrees of it PROJ may be far out.
_TROPICAL = 15


def clip_to_neatline(item: QgsLayoutItemMap, neatline: Neatline, centre: complex) -> None:
    """Clip the map, and draw the neatline."""
    own = geographic_crs(definition_of(item.crs()).datum)
    systems = {
        crs.toWkt(): crs for crs in (wgs84(), own, *(x.crs() for x in item.layersToRender()))
    }
    shape = _shape(item, neatline, [crs for crs in systems.values() if crs.isGeographic()])
    if shape is not None and all(_holds_in(crs, item, neatline, shape) for crs in systems.values()):
        _clip(item, shape + centre)
    else:
        _mask(item, neatline.ring() + centre)
    add_outline(item.layout(), neatline.ring() + centre, 0.2).setId(tr("Neatline"))


def _shape(item: QgsLayoutItemMap, neatline: Neatline, datums: list[Crs]) -> Array | None:
    """Return the outline to clip to, or None if a mask is better."""
    # The margin is for other datums, whose 180° is elsewhere.
    if (180.1 - neatline.box.west) % 360 >= neatline.box.width + 0.2:
        return neatline.ring()
    area = polygon_of(neatline.ring())
    try:
        if not any(map(_may_streak, item.layersToRender())):
            return None
        for crs in datums:
            area = area.difference(polygon_of(_slit(crs, item, neatline)))
    except QgsCsException:
        return None
    rings = [as_complex(ring) for part in area.asGeometryCollection() for ring in part.asPolygon()]
    return _linked(rings, neatline) if rings else None


def _may_streak(layer: QgsMapLayer) -> bool:
    if isinstance(layer, QgsRasterLayer) or not layer.crs().isValid() or layer.extent().isNull():
        return False
    to_degrees = QgsCoordinateTransform(layer.crs(), wgs84(), layer.transformContext())
    extent = to_degrees.transformBoundingBox(layer.extent())
    return bool(extent.yMinimum() < _TROPICAL and extent.yMaximum() > -_TROPICAL)


def _linked(rings: list[Array], neatline: Neatline) -> Array:
    """Return closed rings as one outline, with links of no width.

    In degrees a link goes round the Earth. So it lies just outside the frame, where it crosses no
    ring. It takes the south side unless that is nearer the tear: GEOS reads an outline's direction
    at its northernmost vertex, and if it misreads that, labels go missing.
    """
    if len(rings) == 1:
        return rings[0][:-1]
    parallels = [edge for edge in neatline.edges if edge.kind == "parallel"]
    edge = max(parallels, key=lambda edge: min(abs(edge.degrees), _TROPICAL))
    lon = np.array([edge.along[0] + (180.1 - edge.along[0]) % 360 - 0.1])
    foot, beyond = edge.at(lon)[0], edge.offset(0.5).at(lon)[0]
    loops = []
    for ring in rings:
        start = int(np.abs(ring - foot).argmin())
        link = ring[start] + beyond - foot
        loops.append([link, *ring[start:-1], *ring[: start + 1], link])
    return np.array([point for loop in loops for point in (*loop, loops[0][0])])


def _slit(crs: Crs, item: QgsLayoutItemMap, neatline: Neatline) -> Array:
    """Return a fine strip along the 180° of a CRS, right across the sheet or just past its pole."""
    box = neatline.box.grown(0.1)
    start, end = sorted(np.clip([box.south - 0.01, box.north + 0.01], -90, 90), key=abs)
    # In degrees the slit's sides bend sharply at a pole, so the vertices crowd towards it.
    shares = np.concatenate([np.linspace(1, 0.05, 96), np.geomspace(0.03, 1e-5, 16), [0]])
    meridian = QgsGeometry.fromPolylineXY(as_points(180 + 1j * (end + (start - end) * shares)))
    meridian.transform(QgsCoordinateTransform(crs, item.crs(), item.layout().project()))
    stored = as_complex(meridian.asPolyline())
    line = neatline.from_grid(stored.real, stored.imag)
    ahead = _SLIT * np.exp(1j * np.angle(np.gradient(line)))
    line[-1] += ahead[-1]
    return np.concatenate([line + 1j * ahead, (line - 1j * ahead)[::-1]])


def _holds_in(crs: Crs, item: QgsLayoutItemMap, neatline: Neatline, shape: Array) -> bool:
    """Tell whether a shape, taken into a CRS vertex by vertex, still holds what the sheet shows."""
    transform = QgsCoordinateTransform(item.crs(), crs, item.layout().project())
    samples = neatline.from_degrees(*lattice(neatline.box.grown(-0.02), 8))
    x, y = neatline.to_grid(shape)
    area = polygon_of(x + 1j * y)
    points = QgsGeometry.fromMultiPointXY([QgsPointXY(*p) for p in zip(*neatline.to_grid(samples))])
    try:
        area.transform(transform)
        points.transform(transform)
    except QgsCsException:  # QGIS then draws all features
        return True
    engine = QgsGeometry.createGeometryEngine(area.constGet())
    engine.prepareGeometry()
    return all(engine.intersects(point) for point in points.vertices())


def _clip(item: QgsLayoutItemMap, outline: Array) -> None:
    shape = add_area(item.layout(), outline, "0,0,0,0")
    shape.setId(tr("Clipping shape"))
    clipping = item.itemClippingSettings()
    clipping.setSourceItem(shape)
    clipping.setFeatureClippingType(QgsMapClippingRegion.FeatureClippingType.ClipPainterOnly)
    clipping.setForceLabelsInsideClipPath(True)
    clipping.setEnabled(True)


def _mask(item: QgsLayoutItemMap, ring: Array) -> None:
    layout, box = item.layout(), bounds(ring).grown(0.002)
    outer = box.ring() @ np.array([1, 1j])
    # One outline, there and back along a slit, makes an area with a hole.
    start = int(np.abs(ring - outer[0]).argmin())
    hole = np.roll(ring, -start)
    parts: list[QgsLayoutItem] = [add_area(layout, [*outer, *hole, hole[0]], "white")]
    inside, rows = polygon_of(ring), np.linspace(box.south, box.north, _STRIPS + 1)
    for top, bottom in zip(rows, rows[1:]):
        strip = QgsGeometry.fromRect(QgsRectangle(box.west, top, box.east, bottom))
        for outside in strip.difference(inside).asGeometryCollection():
            parts.append(_block_labels(item, outside.boundingBox()))
    add_group(layout, parts, tr("Mask"))


def _block_labels(item: QgsLayoutItemMap, box: QgsRectangle) -> QgsLayoutItem:
    left, top, right, bottom = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
    corners = [
        complex(left, top),
        complex(right, top),
        complex(right, bottom),
        complex(left, bottom),
    ]
    blocker = add_area(item.layout(), corners, "0,0,0,0")
    item.addLabelBlockingItem(blocker)
    return blocker
