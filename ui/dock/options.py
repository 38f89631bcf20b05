"""The dock's controls for the grid, the height and the units."""

from __future__ import annotations

from qgis.core import QgsMapLayerProxyModel, QgsProject
from qgis.gui import QgsMapLayerComboBox, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QVBoxLayout, QWidget

from ...core.heights import HIGHEST, LOWEST
from .state import MODES, UNITS, Pin, Preferences


def _narrow(box: QComboBox, items: list[str]) -> QComboBox:
    box.addItems(items)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(6)
    return box


def _number(low: float, high: float, decimals: int, suffix: str, tip: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setDecimals(decimals)
    box.setRange(low, high)
    box.setSuffix(suffix)
    box.setToolTip(tip)
    return box


class GridOptions(QWidget):
    """Chooses the grid. Only the controls that the choice needs are shown."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        names = [
            self.tr("Project's grid"),
            self.tr("Pinned CRS"),
            self.tr("UTM zone under the cursor"),
            self.tr("6° zone under the cursor"),
            self.tr("3° zone under the cursor"),
            self.tr("North polar"),
            self.tr("South polar"),
            self.tr("South polar, mirrored"),
        ]
        self.mode, self.crs = _narrow(QComboBox(), names), QgsProjectionSelectionWidget()
        self.mode.setToolTip(self.tr("The grid to read. The project keeps this choice."))
        self.meridian = _number(-180, 180, 4, "°", self.tr("Degrees east of Greenwich"))
        self.meridian.setPrefix(self.tr("Central meridian") + " ")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.mode, self.crs, self.meridian):
            layout.addWidget(widget)
        for signal in (
            self.mode.currentIndexChanged,
            self.crs.crsChanged,
            self.meridian.valueChanged,
        ):
            signal.connect(self._on_change)
        self._on_change()

    def show_pin(self, pin: Pin) -> None:
        """Show a stored choice, without announcing a change."""
        self.blockSignals(True)
        self.mode.setCurrentIndex(MODES.index(pin.mode))
        self.crs.setCrs(pin.crs)
        self.meridian.setValue(pin.meridian)
        self.blockSignals(False)

    def pin(self, raster: str) -> Pin:
        """Return the choice."""
        return Pin(MODES[self.mode.currentIndex()], self.crs.crs(), self.meridian.value(), raster)

    def _on_change(self, *_: object) -> None:
        mode = MODES[self.mode.currentIndex()]
        self.crs.setVisible(mode == "crs")
        self.meridian.setVisible(mode in ("north", "south", "mirrored"))
        self.changed.emit()


class ReadingOptions(QWidget):
    """Chooses the height, the unit of convergence and the tolerance of scale."""

    changed = pyqtSignal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.raster = _narrow(QgsMapLayerComboBox(), [])
        self.raster.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.raster.setAllowEmptyLayer(True, self.tr("Typed"))
        self.raster.setLayer(None)
        self.typed_height = _number(
            LOWEST,
            HIGHEST,
            1,
            " m",
            self.tr("Above the ellipsoid, unless a geoid separation is given"),
        )
        self.separation = _number(
            -200,
            200,
            2,
            " m",
            self.tr(
                "The geoid's height above the ellipsoid. Give it if heights are above sea level."
            ),
        )
        self.tolerance = _number(
            0, 1e5, 0, " ppm", self.tr("A scale further from 1 is marked with ⚠")
        )
        units = [self.tr("Degrees"), self.tr("DMS"), self.tr("Gon"), self.tr("Mil (6400)")]
        self.unit = _narrow(QComboBox(), units)
        self.unit.setCurrentIndex(UNITS.index(preferences.unit))
        self.unit.currentIndexChanged.connect(self.changed)
        for box, value in (
            (self.typed_height, preferences.height),
            (self.separation, preferences.separation),
            (self.tolerance, preferences.tolerance),
        ):
            box.setValue(value)
            box.valueChanged.connect(self.changed)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        form.addRow(self.tr("Height from"), self.raster)
        form.addRow(self.tr("Height"), self.typed_height)
        form.addRow(self.tr("Geoid separation"), self.separation)
        form.addRow(self.tr("Scale tolerance"), self.tolerance)
        form.addRow(self.tr("Convergence in"), self.unit)

    def show_raster(self, layer_id: str) -> None:
        """Show the chosen raster, or that the height is typed if it is gone."""
        layer = QgsProject.instance().mapLayer(layer_id)
        self.raster.setLayer(layer)
        self.typed_height.setEnabled(layer is None)

    def preferences(self) -> Preferences:
        """Return the choices."""
        boxes = (self.tolerance, self.typed_height, self.separation)
        return Preferences(UNITS[self.unit.currentIndex()], *(box.value() for box in boxes))
