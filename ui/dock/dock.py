"""The dock: it follows the cursor while it is visible, and does nothing while it is not."""

from __future__ import annotations

import html
import math
from contextlib import suppress
from typing import Any

import numpy as np
from qgis.core import QgsPointXY, QgsProject
from qgis.gui import QgsCollapsibleGroupBox, QgsDockWidget, QgsMapCanvas
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...core.errors import GaussKruegerError
from ...core.translation import tr
from ..adapters.crs.datum_step import route_between
from ..adapters.crs.systems import Crs
from .marker import ClickWatcher, Marker
from .options import GridOptions, ReadingOptions
from .reading import Reader, Reading
from .readout import Readout, plain_label
from .state import Pin, Preferences
from .typed import typed_place

_FREEZE_KEYS = "Ctrl+Alt+K"


class ScaleDock(QgsDockWidget):
    """Scale and convergence under the cursor of a canvas, or at a point that is kept."""

    def __init__(self, canvas: QgsMapCanvas, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Scale and convergence"))
        self.setObjectName("GaussKruegerDock")
        self._canvas, self._is_listening = canvas, False
        self._clicks, self._marker = ClickWatcher(canvas, self), Marker(canvas)
        self._preferences = Preferences.load()
        #: The position that is read, and its CRS.
        self._position: tuple[float, float] | None = None
        self._source = Crs()
        #: The reader, or the reason why there is none; None until it is needed.
        self._reader: Reader | str | None = None
        #: What is shown; None for dashes.
        self.reading: Reading | None = None
        self._make_widgets()
        self._lay_out()
        self._connect()

    def listen(self, wanted: bool) -> None:
        """Start or stop following the canvas and the project."""
        if wanted == self._is_listening:
            return
        self._is_listening, project = wanted, QgsProject.instance()
        for signal, slot in (
            (self._canvas.xyCoordinates, self._on_move),
            (self._canvas.destinationCrsChanged, self._refresh),
            (project.transformContextChanged, self._refresh),
            (project.layersAdded, self._refresh),
            (project.layersRemoved, self._refresh),
            (project.readProject, self._on_project),
            (project.cleared, self._on_project),
        ):
            if wanted:
                signal.connect(slot)
            else:
                signal.disconnect(slot)
        self._clicks.watch(wanted)
        if wanted:
            self._refresh()
        else:
            self._reader = None  # lets go of the rasters' files
            self._marker.remove()

    def _make_widgets(self) -> None:
        self.grid, self.options = GridOptions(), ReadingOptions(self._preferences)
        self.readout, self.grid_name, self.note = Readout(), plain_label(True), plain_label(True)
        # Room for two lines keeps the controls below from jumping as the cursor moves.
        self.note.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.entry = QLineEdit()
        self.entry.setPlaceholderText(tr("Lat, lon or easting, northing"))
        self.entry.setToolTip(
            tr(
                "Type a position on the grid's datum, and press Enter. Such as 51°02′N 13°44′E, "
                "5410720 5655798 or 33U 410720 5655798."
            )
        )
        self.freeze, self.copy = QPushButton(tr("Freeze")), QPushButton(tr("Copy"))
        self.freeze.setCheckable(True)
        self.freeze.setShortcut(QKeySequence(_FREEZE_KEYS))
        self.freeze.setToolTip(
            tr(
                "Keep the reading, or follow the cursor again ({keys}). A click on the map also "
                "keeps it.",
                keys=_FREEZE_KEYS,
            )
        )

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self.freeze)
        buttons.addWidget(self.copy)
        settings = QgsCollapsibleGroupBox(tr("Heights, units and sheets"))
        settings.setObjectName("GaussKruegerOptions")
        QVBoxLayout(settings).addWidget(self.options)
        settings.setCollapsed(True)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setSpacing(4)
        for widget in (self.grid, self.grid_name, self.readout, self.note, self.entry):
            column.addWidget(widget)
        column.addLayout(buttons)
        column.addWidget(settings)
        column.addStretch()
        scroll = QScrollArea()
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(page)
        self.setWidget(scroll)

    def _connect(self) -> None:
        self.visibilityChanged.connect(self.listen)
        self._clicks.clicked.connect(self._on_click)
        self.grid.changed.connect(self._on_pin)
        self.options.pinned.connect(self._on_pin)
        self.options.changed.connect(self._on_preferences)
        self.entry.returnPressed.connect(self._on_entry)
        self.freeze.toggled.connect(self._on_freeze)
        self.copy.clicked.connect(self._on_copy)

    def _map_crs(self) -> Crs:
        return self._canvas.mapSettings().destinationCrs()

    def _on_move(self, point: QgsPointXY) -> None:
        if not self.freeze.isChecked():
            self._position = point.x(), point.y()
            self._show()

    def _on_click(self, point: QgsPointXY) -> None:
        self._keep(self._map_crs(), point.x(), point.y())

    def _on_entry(self) -> None:
        try:
            self._keep(*typed_place(self.entry.text(), self._current_reader().choice))
        except GaussKruegerError as error:
            self._position = None
            self.freeze.setChecked(True)  # so that the reason stays in view
            self._marker.remove()
            self._display(None, str(error))

    def _keep(self, crs: Crs, x: float, y: float) -> None:
        if crs != self._source:
            self._source, self._reader = crs, None
        self._position = x, y
        self.freeze.setChecked(True)
        self._show()
        self._place_marker()

    def _on_project(self, *_: Any) -> None:
        self.freeze.setChecked(False)
        self._position = None
        self._refresh()

    def _on_pin(self) -> None:
        self.options.with_heights(self.grid.pin()).save(QgsProject.instance())
        self._refresh()

    def _on_preferences(self) -> None:
        self._preferences = self.options.preferences()
        self._preferences.save()
        self._show()

    def _on_freeze(self, frozen: bool) -> None:
        self.freeze.setText(tr("Unfreeze") if frozen else tr("Freeze"))
        self.freeze.setShortcut(QKeySequence(_FREEZE_KEYS))  # a new text clears it
        if frozen:
            self._place_marker()
        else:
            self._refresh()

    def _on_copy(self) -> None:
        if self.reading:
            heading = tr("Grid: {name}", name=" ".join(self.reading.projection.name.split()))
            remarks = "".join(f"{line}\n" for line in self.reading.details + self.reading.notes)
            QApplication.clipboard().setText(f"{heading}\n{self.readout.as_text()}{remarks}")

    def _refresh(self, *_: Any) -> None:
        """Take up the project's choices again. A frozen position keeps the CRS it was read in."""
        if not self.freeze.isChecked() and self._map_crs() != self._source:
            self._source, self._position = self._map_crs(), None
        pin, self._reader = Pin.load(QgsProject.instance()), None
        self.grid.show_pin(pin)
        self.options.show_pin(pin)
        self._show()
        self._place_marker()

    def _place_marker(self) -> None:
        self._marker.remove()
        if self._position is None or not (self._is_listening and self.freeze.isChecked()):
            return
        x, y = self._position
        with suppress(GaussKruegerError):  # the map has no place for the point
            if self._source != self._map_crs():
                context = QgsProject.instance().transformContext()
                route = route_between(self._source, self._map_crs(), context)
                (x,), (y,) = route.move(np.array([x]), np.array([y]))
            if math.isfinite(x + y):
                self._marker.show_at(x, y)

    def _current_reader(self) -> Reader:
        if self._reader is None:
            project = QgsProject.instance()
            try:
                self._reader = Reader(self._source, self._map_crs(), Pin.load(project), project)
                self.grid_name.setText(self._reader.choice.heading())
            except GaussKruegerError as error:
                self._reader = str(error)
                self.grid_name.clear()
        if isinstance(self._reader, str):
            raise GaussKruegerError(self._reader)
        return self._reader

    def _show(self) -> None:
        try:
            reader = self._current_reader()
            if self._position is None:
                self._display(None, tr("Point at the map, click to keep a place, or type one."))
                return
            reading = reader.at(*self._position, self._preferences)
        except GaussKruegerError as error:
            self._display(None, str(error))
            return
        self.grid_name.setText(reader.choice.heading(reading.projection.datum))
        self._display(reading, "\n".join(reading.notes))

    def _display(self, reading: Reading | None, note: str) -> None:
        self.reading = reading
        self.readout.display(reading, self._preferences)
        self.note.setText(note)
        details = reading.details if reading else []
        self.grid_name.setToolTip("".join(f"<p>{html.escape(line)}</p>" for line in details))
        self.copy.setEnabled(reading is not None)
