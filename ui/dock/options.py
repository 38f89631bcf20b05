"""The dock's controls for the grid, the heights, the units and the sheets."""

from __future__ import annotations

from dataclasses import replace

from qgis.core import QgsMapLayerProxyModel, QgsProject
from qgis.gui import QgsDoubleSpinBox, QgsMapLayerComboBox, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QVBoxLayout, QWidget

from ...core.heights import HIGHEST, LOWEST
from ...core.maps.series import SERIES
from ...core.translation import tr
from .state import HEIGHT_UNITS, MODES, UNITS, Pin, Preferences

#: The tolerance box's value for no tolerance of the user's own.
_AS_DESIGNED = -1


def _narrow(box: QComboBox, items: list[str]) -> QComboBox:
    box.addItems(items)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(6)
    return box


def _number(low: float, high: float, decimals: int, suffix: str, tip: str) -> QgsDoubleSpinBox:
    box = QgsDoubleSpinBox()
    box.setShowClearButton(False)
    box.setDecimals(decimals)
    box.setRange(low, high)
    box.setSuffix(suffix)
    box.setToolTip(tip)
    return box


def _raster_box() -> QgsMapLayerComboBox:
    box: QgsMapLayerComboBox = _narrow(QgsMapLayerComboBox(), [])
    box.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
    box.setAllowEmptyLayer(True, tr("Typed"))
    box.setLayer(None)
    return box


class GridOptions(QWidget):
    """Chooses the grid. Only the controls that the choice needs are shown."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        names = [
            tr("Project's grid"),
            tr("Pinned CRS"),
            tr("UTM zone under the cursor"),
            tr("6° zone under the cursor"),
            tr("3° zone under the cursor"),
            tr("North polar"),
            tr("South polar"),
            tr("South polar, mirrored"),
        ]
        self.mode, self.crs = _narrow(QComboBox(), names), QgsProjectionSelectionWidget()
        self.mode.setToolTip(tr("The grid to read. The project keeps this choice."))
        self.meridian = _number(-180, 180, 4, "°", tr("Degrees east of Greenwich"))
        self.meridian.setPrefix(tr("Central meridian") + " ")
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

    def pin(self) -> Pin:
        """Return the choice."""
        return Pin(MODES[self.mode.currentIndex()], self.crs.crs(), self.meridian.value())

    def _on_change(self, *_: object) -> None:
        mode = MODES[self.mode.currentIndex()]
        self.crs.setVisible(mode == "crs")
        self.meridian.setVisible(mode in ("north", "south", "mirrored"))
        self.changed.emit()


class ReadingOptions(QWidget):
    """Chooses the heights, the tolerance, the unit and the sheets. Only what applies is shown."""

    #: For the user's preferences, and for the choices that the project keeps.
    changed, pinned = pyqtSignal(), pyqtSignal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(2)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._add_heights()
        self._add_display()
        self._show_preferences(preferences)
        for box in (self.typed_height, self.separation, self.tolerance):
            box.valueChanged.connect(self.changed)
        self.unit.currentIndexChanged.connect(self.changed)
        self.series.currentIndexChanged.connect(self._on_series)
        self.sheet_scale.currentIndexChanged.connect(self.changed)
        # A layer box also changes by itself as layers come and go, so only a choice counts.
        for box in (self.raster, self.geoid, self.height_unit):
            box.activated.connect(self.pinned)

    def show_pin(self, pin: Pin) -> None:
        """Show the project's rasters, or that a value is typed if its raster is gone."""
        raster, geoid = map(QgsProject.instance().mapLayer, (pin.raster, pin.geoid))
        self.raster.setLayer(raster)
        self.geoid.setLayer(geoid)
        self.height_unit.setCurrentIndex(HEIGHT_UNITS.index(pin.height_unit))
        self._show_row(self.typed_height, raster is None)
        self._show_row(self.height_unit, raster is not None)
        self._show_row(self.separation, geoid is None)

    def with_heights(self, pin: Pin) -> Pin:
        """Return a choice of grid with the choice of heights added."""
        raster, geoid = self.raster.currentLayer(), self.geoid.currentLayer()
        return replace(
            pin,
            raster="" if raster is None else raster.id(),
            geoid="" if geoid is None else geoid.id(),
            height_unit=HEIGHT_UNITS[self.height_unit.currentIndex()],
        )

    def preferences(self) -> Preferences:
        """Return the choices."""
        return Preferences(
            UNITS[self.unit.currentIndex()],
            None if self.tolerance.value() == _AS_DESIGNED else self.tolerance.value(),
            self.typed_height.value(),
            self.separation.value(),
            self.series.currentData(),
            self.sheet_scale.currentData() or Preferences.sheet_scale,
        )

    def _add_heights(self) -> None:
        self.raster, self.geoid = _raster_box(), _raster_box()
        self.geoid.setToolTip(tr("A raster of geoid heights, such as a GTX or GeoTIFF file"))
        tip = tr("Above the ellipsoid, unless a geoid is given")
        self.typed_height = _number(LOWEST, HIGHEST, 1, " m", tip)
        tip = tr("The geoid's height above the ellipsoid. Give it if heights are above sea level.")
        self.separation = _number(-200, 200, 2, " m", tip)
        units = [tr("Their own"), tr("Metres"), tr("International feet"), tr("US survey feet")]
        self.height_unit = _narrow(QComboBox(), units)
        self._form.addRow(tr("Height from"), self.raster)
        self._form.addRow(tr("Height"), self.typed_height)
        self._form.addRow(tr("Unit of the heights"), self.height_unit)
        self._form.addRow(tr("Geoid from"), self.geoid)
        self._form.addRow(tr("Geoid separation"), self.separation)

    def _add_display(self) -> None:
        tip = tr(
            "A scale further from 1 is marked with ⚠. “As designed” allows what the grid has "
            "within its area of use."
        )
        self.tolerance = _number(_AS_DESIGNED, 1e5, 0, " ppm", tip)
        self.tolerance.setClearValue(_AS_DESIGNED, tr("As designed"))
        self.tolerance.setShowClearButton(True)
        self.unit = _narrow(QComboBox(), [tr("Degrees"), tr("DMS"), tr("Gon"), tr("Mil (6400)")])
        self.series, self.sheet_scale = _narrow(QComboBox(), []), _narrow(QComboBox(), [])
        self.series.addItem(tr("Not shown"), "")
        for series in SERIES:
            self.series.addItem(tr(series.title), series.key)
        self._form.addRow(tr("Scale tolerance"), self.tolerance)
        self._form.addRow(tr("Convergence in"), self.unit)
        self._form.addRow(tr("Map sheets"), self.series)
        self._form.addRow(tr("Sheet scale"), self.sheet_scale)

    def _show_preferences(self, preferences: Preferences) -> None:
        tolerance = preferences.tolerance
        self.tolerance.setValue(_AS_DESIGNED if tolerance is None else tolerance)
        self.typed_height.setValue(preferences.height)
        self.separation.setValue(preferences.separation)
        self.unit.setCurrentIndex(UNITS.index(preferences.unit))
        self.series.setCurrentIndex(self.series.findData(preferences.series))
        self._list_scales(preferences.sheet_scale)

    def _on_series(self) -> None:
        self._list_scales(self.sheet_scale.currentData())
        self.changed.emit()

    def _list_scales(self, wanted: int | None) -> None:
        scales = next((s.scales for s in SERIES if s.key == self.series.currentData()), ())
        self.sheet_scale.blockSignals(True)
        self.sheet_scale.clear()
        for scale in scales:
            self.sheet_scale.addItem(f"1:{scale:,}".replace(",", " "), scale)
        chosen = wanted if wanted in scales else Preferences.sheet_scale
        self.sheet_scale.setCurrentIndex(self.sheet_scale.findData(chosen))
        self.sheet_scale.blockSignals(False)
        self._show_row(self.sheet_scale, bool(scales))

    def _show_row(self, field: QWidget, is_shown: bool) -> None:
        field.setVisible(is_shown)
        self._form.labelForField(field).setVisible(is_shown)
