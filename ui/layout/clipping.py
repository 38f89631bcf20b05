"""Keeps a map within its neatline.

QGIS takes the vertices of a clipping shape into each layer's CRS, and draws only the features that
meet the result. In longitude and latitude, a shape round a pole or across 180° comes out wrong, and
features go missing. With no shape at all, it may draw features from the far side of the Earth as
streaks across a polar cap. So a cap's shape is slit along 180°, as those layers are; and where a
shape still fails, a white mask covers what lies outside.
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
    QgsPointXY,
    QgsRectangle,
)

from ...core.maps.neatline import Neatline, bounds
from ...core.numerics.arrays import Array
from ...core.numerics.boxes import lattice
from ...core.translation import tr
from ..adapters.crs.systems import Crs, wgs84
from .page import add_area, add_group, add_outline, polygon_of

#: Half the slit's width in millimetres: too fine to see, but coarser than a project rounds nodes.
_SLIT = 0.005
#: A mask keeps the map's labels away in so many strips.
_STRIPS = 24


def clip_to_neatline(item: QgsLayoutItemMap, neatline: Neatline, centre: complex) -> None:
    """Clip the map, and draw the neatline."""
    shape = _slit_cap(neatline) if neatline.is_polar_cap else neatline.ring()
    systems = [wgs84(), *(layer.crs() for layer in item.layersToRender())]
    # At 180° itself, rounding decides which side a vertex is on.
    is_at_date_line = not neatline.is_polar_cap and (
        (180.1 - neatline.box.west) % 360 < neatline.box.width + 0.2
    )
    if not is_at_date_line and all(_holds_in(crs, item, neatline, shape) for crs in systems):
        _clip(item, shape + centre)
    else:
        _mask(item, neatline.ring() + centre)
    add_outline(item.layout(), neatline.ring() + centre, 0.2).setId(tr("Neatline"))


def _slit_cap(neatline: Neatline) -> Array:
    """Return a cap's outline with a slit from the rim to just beyond the pole."""
    box = neatline.box
    pole = 90.0 if box.north == 90 else -90.0
    # In degrees the slit's sides bend sharply at the pole, so the vertices crowd towards it.
    shares = np.concatenate([np.linspace(1, 0.05, 20), np.geomspace(0.03, 1e-5, 16), [0]])
    line = neatline.from_degrees(
        np.full(len(shares), 180.0), pole - np.sign(pole) * box.height * shares
    )
    inward = np.gradient(line) / np.abs(np.gradient(line))
    line[-1] += _SLIT * inward[-1]
    rim = neatline.edges[0].points[1:-1]
    side = 1j * _SLIT * inward
    if ((rim[-1] - line[0]) / side[0]).real < 0:
        side = -side
    return np.concatenate([rim, line + side, (line - side)[::-1]])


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
