"""Puts labels, lines and areas on a layout's page. Points are complex numbers in millimetres."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsGeometry,
    QgsLayout,
    QgsLayoutItem,
    QgsLayoutItemGroup,
    QgsLayoutItemLabel,
    QgsLayoutItemPolygon,
    QgsLayoutItemPolyline,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLineSymbol,
    QgsPointXY,
)
from qgis.PyQt.QtCore import QPointF, Qt
from qgis.PyQt.QtGui import QColor, QPolygonF

from .text import INK, Type

LEFT, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
CENTRE = Qt.AlignmentFlag.AlignHCenter


def add_item(layout: QgsLayout, item: QgsLayoutItem, corner: complex, size: complex) -> None:
    """Add an item with its top left corner at a point."""
    layout.addLayoutItem(item)
    item.attemptResize(QgsLayoutSize(size.real, size.imag))
    item.attemptMove(QgsLayoutPoint(corner.real, corner.imag))


def add_label(
    layout: QgsLayout, text: str, style: Type, corner: complex, size: complex, align: Any = CENTRE
) -> QgsLayoutItemLabel:
    """Add a label."""
    label = QgsLayoutItemLabel(layout)
    label.setText(text)
    if hasattr(label, "setTextFormat"):  # from QGIS 3.24
        label.setTextFormat(style.text_format())
    else:
        label.setFont(style.font())
        label.setFontColor(QColor(style.colour))
    label.setMargin(0)
    label.setHAlign(align)
    label.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    add_item(layout, label, corner, size)
    return label


def add_line(
    layout: QgsLayout, points: Iterable[complex], width: float, colour: str = INK
) -> QgsLayoutItemPolyline:
    """Add a line."""
    line = QgsLayoutItemPolyline(_nodes(points), layout)
    look = {"color": colour, "width": str(width), "capstyle": "flat", "joinstyle": "bevel"}
    line.setSymbol(QgsLineSymbol.createSimple(look))
    layout.addLayoutItem(line)
    return line


def add_outline(layout: QgsLayout, points: Iterable[complex], width: float) -> QgsLayoutItemPolygon:
    """Add a closed line."""
    look = {"style": "no", "outline_color": INK, "outline_width": str(width), "joinstyle": "miter"}
    return _add_polygon(layout, points, look)


def add_area(layout: QgsLayout, points: Iterable[complex], colour: str) -> QgsLayoutItemPolygon:
    """Add a filled area."""
    return _add_polygon(layout, points, {"color": colour, "outline_style": "no"})


def add_group(layout: QgsLayout, items: Iterable[QgsLayoutItem], name: str) -> None:
    """Group items, so that they are selected, moved and hidden together."""
    group = QgsLayoutItemGroup(layout)
    layout.addLayoutItem(group)
    group.setId(name)
    for item in items:
        group.addItem(item)


def polygon_of(points: Iterable[complex]) -> QgsGeometry:
    """Return the geometry inside an outline."""
    return QgsGeometry.fromPolygonXY([[QgsPointXY(point.real, point.imag) for point in points]])


def _add_polygon(
    layout: QgsLayout, points: Iterable[complex], look: dict[str, str]
) -> QgsLayoutItemPolygon:
    polygon = QgsLayoutItemPolygon(_nodes(points), layout)
    polygon.setSymbol(QgsFillSymbol.createSimple(look))
    layout.addLayoutItem(polygon)
    return polygon


def _nodes(points: Iterable[complex]) -> QPolygonF:
    return QPolygonF([QPointF(float(point.real), float(point.imag)) for point in points])
