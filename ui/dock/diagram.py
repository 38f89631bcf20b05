"""The diagram of true north against grid north."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QLabel

from ...core.translation import tr

#: A smaller angle is drawn this wide, in degrees, as in a map's margin.
_LEAST_ANGLE = 14
#: A convergence below this, in degrees, is shown as none.
NEGLIGIBLE = 5e-7


class NorthDiagram(QLabel):
    """Grid north points up. As in any label, the font sets the size and the theme the colour."""

    def __init__(self) -> None:
        super().__init__()
        self.convergence: float | None = None
        self.setFixedHeight(self.fontMetrics().height() * 4)
        self.setToolTip(
            tr(
                "Convergence is positive when grid north is clockwise from true north. "
                "Small angles are drawn wider than they are."
            )
        )

    def show_convergence(self, degrees: float | None) -> None:
        """Show an angle, or nothing."""
        self.convergence = degrees
        self.update()

    def paintEvent(self, event: Any) -> None:
        if self.convergence is None:
            return
        line, gamma = self.fontMetrics().height(), self.convergence
        drawn = math.copysign(max(abs(gamma), _LEAST_ANGLE), gamma)
        drawn = drawn if abs(gamma) >= NEGLIGIBLE else 0
        true_side = -1 if drawn >= 0 else 1
        grid_name, true_name = tr("Grid north"), tr("True north")
        # The foot moves aside to make room for the longer name.
        longer = self._width_of(true_name) - self._width_of(grid_name)
        foot = QPointF((self.width() - true_side * longer) / 2, self.height() - 2)
        if abs(drawn) > 85:
            foot.setY(self.height() / 2)
        length = min(foot.y() - 0.6 * line, self.width() / 3)
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(self._colour(), line / 16))
        radius = 0.62 * length
        circle = QRectF(foot.x() - radius, foot.y() - radius, 2 * radius, 2 * radius)
        painter.drawArc(circle, 90 * 16, round(drawn * 16))
        for bearing, side, style, name in (
            (0, -true_side, Qt.PenStyle.SolidLine, grid_name),
            (-drawn, true_side, Qt.PenStyle.DashLine, true_name),
        ):
            way = QPointF(math.sin(math.radians(bearing)), -math.cos(math.radians(bearing)))
            tip, width = foot + way * length, self._width_of(name)
            self._draw_arrow(painter, foot, tip, way, style)
            left = tip.x() + 0.5 * line if side > 0 else tip.x() - 0.5 * line - width
            baseline = tip.y() + (0.45 if abs(bearing) < 45 else -0.3) * line
            painter.drawText(QPointF(min(max(left, 0), self.width() - width), baseline), name)
        painter.end()

    def _draw_arrow(
        self, painter: QPainter, foot: QPointF, tip: QPointF, way: QPointF, style: Qt.PenStyle
    ) -> None:
        line = self.fontMetrics().height()
        base, across = tip - way * (0.6 * line), QPointF(-way.y(), way.x()) * (0.2 * line)
        painter.setPen(QPen(self._colour(), line / 11, style))
        painter.drawLine(foot, base)
        painter.setPen(QPen(self._colour(), 0))
        painter.setBrush(self._colour())
        painter.drawPolygon(QPolygonF([tip, base + across, base - across]))

    def _width_of(self, text: str) -> int:
        return int(self.fontMetrics().horizontalAdvance(text))

    def _colour(self) -> QColor:
        return self.palette().color(QPalette.ColorRole.WindowText)
