"""The kept point on the map: the click that picks it, and the marker that shows it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsPointXY
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QApplication


class ClickWatcher(QObject):
    """Tells of left clicks on a canvas. The map tool still gets every event."""

    clicked = pyqtSignal(QgsPointXY)

    def __init__(self, canvas: QgsMapCanvas, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self._pressed: tuple[QPoint, QgsPointXY] | None = None

    def watch(self, wanted: bool) -> None:
        """Start or stop."""
        self._pressed = None
        if wanted:
            self._canvas.viewport().installEventFilter(self)
        else:
            self._canvas.viewport().removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            self._pressed = None
            if event.button() == Qt.MouseButton.LeftButton and not self._is_digitizing():
                # Taken now, because the pan and zoom tools move the map on a click.
                self._pressed = QPoint(event.pos()), self._place(event.pos())
        elif event.type() == QEvent.Type.MouseButtonRelease and self._pressed:
            (pixel, place), self._pressed = self._pressed, None
            if (event.pos() - pixel).manhattanLength() < QApplication.startDragDistance():
                self.clicked.emit(place)
        return False

    def _is_digitizing(self) -> bool:
        tool = self._canvas.mapTool()
        return tool is not None and bool(tool.flags() & QgsMapTool.Flag.EditTool)

    def _place(self, pixel: QPoint) -> QgsPointXY:
        snapped = self._canvas.snappingUtils().snapToMap(pixel)
        if snapped.isValid():
            return QgsPointXY(snapped.point())
        return self._canvas.getCoordinateTransform().toMapCoordinates(pixel)


class Marker:
    """A red cross on white, to be seen on any map."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self._crosses: list[QgsVertexMarker] = []

    def show_at(self, x: float, y: float) -> None:
        """Put it at a position in the canvas's CRS."""
        self.remove()
        for colour, width in (("white", 5), ("#d7191c", 2)):
            cross = QgsVertexMarker(self._canvas)
            cross.setIconType(QgsVertexMarker.IconType.ICON_CROSS)
            cross.setIconSize(self._canvas.fontMetrics().height())
            cross.setColor(QColor(colour))
            cross.setPenWidth(width)
            cross.setCenter(QgsPointXY(x, y))
            self._crosses.append(cross)

    def remove(self) -> None:
        """Take it off the map."""
        if not sip.isdeleted(self._canvas):  # or else its items have gone with it
            for cross in self._crosses:
                self._canvas.scene().removeItem(cross)
        self._crosses = []
