"""The rows of values."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFormLayout, QLabel, QSizePolicy, QWidget

from ...core.heights import ground_factor
from ...core.notation.angles import format_angle
from ...core.notation.numbers import fixed
from ...core.translation import tr, translatable
from .diagram import NEGLIGIBLE, NorthDiagram
from .reading import Reading
from .state import Preferences

DASH = "–"
_PER_TURN = {"degrees": (360, 6, "°"), "gon": (400, 6, " gon"), "mil": (6400, 3, " mil")}
_CAPTIONS = {
    "latitude": translatable("Latitude"),
    "longitude": translatable("Longitude"),
    "easting": translatable("Easting"),
    "northing": translatable("Northing"),
    "zone": translatable("Zone"),
    "meridian": translatable("Central meridian"),
    "scale": translatable("Point scale"),
    "ppm": translatable("ppm = mm/km"),
    "height": translatable("Ellipsoidal height"),
    "elevation": translatable("Elevation factor"),
    "combined": translatable("Combined factor"),
    "convergence": translatable("Convergence"),
    "parallel_scale": translatable("Scale east–west"),
    "parallel_combined": translatable("Combined east–west"),
    "sheet": translatable("Map sheet"),
}
_ROWS = (
    *("latitude", "longitude", "easting", "northing", "sheet", "zone", "meridian"),
    *("scale", "parallel_scale", "ppm"),
    *("height", "elevation", "combined", "parallel_combined"),
    "convergence",
)
_NOT_CONFORMAL = {
    "scale": translatable("Scale north–south"),
    "ppm": translatable("ppm, all directions"),
    "combined": translatable("Combined north–south"),
}
#: Rows that only some projections have.
_OPTIONAL = {"zone", "meridian", "parallel_scale", "parallel_combined"}
_SCALES = ("scale", "parallel_scale", "ppm")


def plain_label(wrapped: bool = False) -> QLabel:
    """Return a label that never reads its text as HTML, and never widens the dock."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(wrapped)
    policy = label.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    label.setSizePolicy(policy)
    return label


class Readout(QWidget):
    """`values` has a label for each row. Rows that do not apply are hidden."""

    def __init__(self) -> None:
        super().__init__()
        self.captions = {key: QLabel(tr(caption)) for key, caption in _CAPTIONS.items()}
        self.values = {key: plain_label() for key in _CAPTIONS}
        self.diagram, self.sense = NorthDiagram(), plain_label(wrapped=True)
        self.sense.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(0)
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        widest = self.fontMetrics().horizontalAdvance("000°00′00.0000″W ")
        for key in _ROWS:
            label = self.values[key]
            form.addRow(self.captions[key], label)
            label.setMinimumWidth(widest)  # so that a narrow panel stacks all rows alike
            for widget in (self.captions[key], label):
                widget.setContentsMargins(0, 0, 0, 2)  # spacing would stay for a hidden row
        form.addRow(self.diagram)
        form.addRow(self.sense)
        self.is_beyond_tolerance = False
        self._absent = set(_OPTIONAL)
        self.display(None, Preferences())

    def display(self, reading: Reading | None, preferences: Preferences) -> None:
        """Show a reading; or a dash in every row, which keeps the rows where they are."""
        texts = {}
        if reading:
            texts = _position_texts(reading) | _factor_texts(reading)
            texts["convergence"] = _angle_text(reading.convergence, preferences.unit)
            self._absent = {key for key in _OPTIONAL if not texts.get(key)}
            captions = _CAPTIONS if reading.distortion.is_conformal else _NOT_CONFORMAL
            for key in _NOT_CONFORMAL:
                self.captions[key].setText(tr(captions[key]))
        hidden = self._absent if preferences.series else {"sheet", *self._absent}
        for key, label in self.values.items():
            label.setText(texts.get(key) or DASH)
            label.setVisible(key not in hidden)
            self.captions[key].setVisible(key not in hidden)
        self._mark(reading is not None and reading.is_beyond_tolerance)
        self.diagram.show_convergence(reading.convergence if reading else None)
        self.sense.setText(_sense(reading.convergence) if reading else "")

    def as_text(self) -> str:
        """Return the rows as two columns, for a spreadsheet or a report."""
        lines = []
        for key in _ROWS:
            if not self.values[key].isHidden():
                value = self.values[key].text().replace("−", "-").removesuffix(" ⚠")
                lines.append(f"{self.captions[key].text()}\t{value}\n")
        return "".join(lines)

    def _mark(self, is_beyond: bool) -> None:
        if is_beyond:
            self.values["ppm"].setText(f"{self.values['ppm'].text()} ⚠")
        if is_beyond != self.is_beyond_tolerance:
            self.is_beyond_tolerance = is_beyond
            font = self.font()
            font.setBold(is_beyond)
            for key in _SCALES:
                self.values[key].setFont(font)


def _position_texts(reading: Reading) -> dict[str, str]:
    projection = reading.projection
    texts = {
        "latitude": format_angle(reading.lat, 4, "NS"),
        "longitude": format_angle(reading.lon, 4, "EW"),
        "zone": reading.zone,
        "sheet": reading.sheet,
    }
    unit = _unit_text(projection.frame.metres)
    for key, value, turned in (
        ("easting", reading.easting, "w"),
        ("northing", reading.northing, "s"),
    ):
        direction = f" {turned.upper()}" if turned in projection.axes else ""
        texts[key] = f"{fixed(value, 3)}{unit}{direction}"
    if projection.grid:
        meridian = math.remainder(projection.grid.central_meridian, 360)
        side = "" if meridian % 180 == 0 else "W" if meridian < 0 else "E"
        texts["meridian"] = f"{abs(meridian):.9g}°{side}"
    return texts


def _unit_text(metres: float) -> str:
    if metres == 1:
        return " m"
    return " ft" if 0.3047 < metres < 0.3049 else ""


def _factor_texts(reading: Reading) -> dict[str, str]:
    distortion = reading.distortion
    factor = ground_factor(reading.projection.datum.ellipsoid, reading.lat, reading.height)
    texts = {"scale": fixed(distortion.meridian, 9), "ppm": _ppm_text(distortion.meridian, 2)}
    if not math.isnan(factor):
        texts["height"] = f"{fixed(reading.height, 1)} m"
        texts["elevation"] = fixed(factor, 9)
        texts["combined"] = fixed(factor * distortion.meridian, 9)
    if not distortion.is_conformal:
        decimals = 1 if distortion.ppm < 1000 else 0
        texts["ppm"] = "…".join(
            _ppm_text(scale, decimals) for scale in (distortion.least, distortion.greatest)
        )
        texts["parallel_scale"] = fixed(distortion.parallel, 9)
        combined = factor * distortion.parallel
        texts["parallel_combined"] = DASH if math.isnan(combined) else fixed(combined, 9)
    return texts


def _ppm_text(scale: float, decimals: int) -> str:
    return _signed(fixed((scale - 1) * 1e6, decimals))


def _angle_text(degrees: float, unit: str) -> str:
    if unit == "dms":
        return _signed(format_angle(degrees, 2))
    turn, decimals, mark = _PER_TURN[unit]
    return _signed(fixed(degrees * turn / 360, decimals)) + mark


def _sense(convergence: float) -> str:
    if abs(convergence) < NEGLIGIBLE:
        return tr("Grid north is true north")
    if convergence > 0:
        return tr("Grid north is east of true north")
    return tr("Grid north is west of true north")


def _signed(text: str) -> str:
    return text.replace("-", "−") if text.startswith("-") else f"+{text}"
