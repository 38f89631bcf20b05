"""The dock: it follows the cursor while it is visible, and does nothing while it is not."""

from __future__ import annotations

import math
from typing import Any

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
from ...core.notation.position import parse_position
from ..adapters.crs.systems import Crs
from .options import GridOptions, ReadingOptions
from .reading import Reader, Reading
from .readout import Readout, plain_label
from .state import Pin, Preferences

_FREEZE_KEYS = "Ctrl+Alt+K"


class ScaleDock(QgsDockWidget):
    """Scale and convergence under the cursor of a canvas."""

    def __init__(self, canvas: QgsMapCanvas, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Scale and convergence"))
        self.setObjectName("GaussKruegerDock")
        self._canvas, self._is_listening = canvas, False
        self._preferences, self._pin = Preferences.load(), Pin()
        self._source = Crs()
        self._position: tuple[float, float] | None = None
        self._reader: Reader | str | None = None
        #: What is shown; None for dashes.
        self.reading: Reading | None = None
        self._build()
        self.visibilityChanged.connect(self.listen)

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
            (signal.connect if wanted else signal.disconnect)(slot)
        if wanted:
            self._refresh()
        else:
            self._reader = None  # lets go of the raster's file

    def _build(self) -> None:
        self.grid, self.options = GridOptions(), ReadingOptions(self._preferences)
        self.readout, self.grid_name, self.note = Readout(), plain_label(True), plain_label(True)
        self.entry = QLineEdit()
        self.entry.setPlaceholderText(self.tr("Lat, lon or easting, northing"))
        self.entry.setToolTip(self.tr("Type a position on the grid's datum, and press Enter"))
        self.freeze, self.copy = QPushButton(self.tr("Freeze")), QPushButton(self.tr("Copy"))
        self.freeze.setCheckable(True)
        self.freeze.setShortcut(QKeySequence(_FREEZE_KEYS))
        self.freeze.setToolTip(self.tr("Keep the reading ({})").format(_FREEZE_KEYS))
        buttons = QHBoxLayout()
        buttons.addWidget(self.freeze)
        buttons.addWidget(self.copy)
        settings = QgsCollapsibleGroupBox(self.tr("Height and units"))
        settings.setObjectName("GaussKruegerOptions")
        QVBoxLayout(settings).addWidget(self.options)
        page = QWidget()
        column = QVBoxLayout(page)
        for widget in (self.grid, self.grid_name, self.readout, self.note, self.entry):
            column.addWidget(widget)
        column.addLayout(buttons)
        column.addWidget(settings)
        column.addStretch()
        # Room for two lines keeps the controls below from jumping as the cursor moves.
        self.note.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        scroll = QScrollArea()
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(page)
        self.setWidget(scroll)
        self.grid.changed.connect(self._on_pin)
        self.options.raster.activated.connect(self._on_pin)
        self.options.changed.connect(self._on_preferences)
        self.entry.returnPressed.connect(self._on_entry)
        self.freeze.toggled.connect(self._on_freeze)
        self.copy.clicked.connect(self._on_copy)

    def _on_move(self, point: QgsPointXY) -> None:
        if not self.freeze.isChecked():
            self._position = point.x(), point.y()
            self._show()

    def _on_project(self, *_: Any) -> None:
        self.freeze.setChecked(False)
        self._position = None
        self._refresh()

    def _on_pin(self, *_: Any) -> None:
        layer = self.options.raster.currentLayer()
        self.grid.pin("" if layer is None else layer.id()).save(QgsProject.instance())
        self._refresh()

    def _on_preferences(self) -> None:
        self._preferences = self.options.preferences()
        self._preferences.save()
        self._show()

    def _on_freeze(self, frozen: bool) -> None:
        self.freeze.setText(self.tr("Frozen") if frozen else self.tr("Freeze"))
        self.freeze.setShortcut(QKeySequence(_FREEZE_KEYS))  # a new text clears it
        if not frozen:
            self._refresh()

    def _on_entry(self) -> None:
        self.freeze.setChecked(True)
        try:
            self._source, x, y = self._current_reader().typed(*parse_position(self.entry.text()))
        except GaussKruegerError as error:
            self._position = None
            self._display(None, str(error))
            return
        self._position = x, y
        self._refresh()

    def _on_copy(self) -> None:
        heading = self.tr("Grid: {}").format(" ".join(self.grid_name.text().split()))
        QApplication.clipboard().setText(f"{heading}\n{self.readout.as_text()}")

    def _refresh(self, *_: Any) -> None:
        """Take up the project's choices again. A frozen position keeps the CRS it was read in."""
        crs = self._canvas.mapSettings().destinationCrs()
        if not self.freeze.isChecked() and crs != self._source:
            self._source, self._position = crs, None
        self._pin, self._reader = Pin.load(QgsProject.instance()), None
        self.grid.show_pin(self._pin)
        self.options.show_raster(self._pin.raster)
        self._show()

    def _current_reader(self) -> Reader:
        if self._reader is None:
            project, crs = QgsProject.instance(), self._canvas.mapSettings().destinationCrs()
            raster, name = project.mapLayer(self._pin.raster), ""
            try:
                self._reader = Reader(
                    self._source, crs, self._pin, raster, project.transformContext()
                )
                name = self._reader.grid_name or self.tr("Zones on {}").format(
                    self._reader.datum.name
                )
                if self._reader.is_fallback:
                    name = self.tr(
                        "The project's CRS is not transverse Mercator, so this is the UTM zone "
                        "under the cursor, on {}."
                    ).format(self._reader.datum.name)
            except GaussKruegerError as error:
                self._reader = str(error)
            self.grid_name.setText(name)
        if isinstance(self._reader, str):
            raise GaussKruegerError(self._reader)
        return self._reader

    def _show(self) -> None:
        try:
            reader = self._current_reader()
            if self._position is None:
                self._display(None, self.tr("Move the cursor over the map, or type a position."))
            else:
                self._display(reader.at(*self._position), "")
        except GaussKruegerError as error:
            self._display(None, str(error))

    def _display(self, reading: Reading | None, why: str) -> None:
        self.reading = reading
        self.readout.display(reading, self._preferences)
        notes = [why] * bool(why)
        if self.readout.is_beyond_tolerance:
            notes.append(
                self.tr("⚠ Scale is beyond ±{} ppm.").format(f"{self._preferences.tolerance:g}")
            )
        if reading and reading.is_ballpark:
            notes.append(self.tr("⚠ Only a ballpark datum shift is known here."))
        if reading and reading.raster_height is not None and math.isnan(reading.raster_height):
            notes.append(self.tr("The raster has no height here."))
        self.note.setText("\n".join(notes))
        self.copy.setEnabled(reading is not None)
