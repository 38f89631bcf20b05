"""The rows of values."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFormLayout, QLabel, QSizePolicy, QWidget

from ...core.heights import elevation_factor
from ...core.notation.angles import format_angle
from ...core.notation.numbers import fixed
from .diagram import NorthDiagram
from .reading import Reading
from .state import Preferences

DASH = "–"
_PER_TURN = {"degrees": (360, 6, "°"), "gon": (400, 6, " gon"), "mil": (6400, 3, " mil")}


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
    """`values` has a label for each row."""

    def __init__(self) -> None:
        super().__init__()
        self._captions = {
            "latitude": self.tr("Latitude"),
            "longitude": self.tr("Longitude"),
            "easting": self.tr("Easting"),
            "northing": self.tr("Northing"),
            "zone": self.tr("Zone"),
            "meridian": self.tr("Central meridian"),
            "scale": self.tr("Point scale"),
            "ppm": self.tr("ppm = mm/km"),
            "height": self.tr("Ellipsoidal height"),
            "elevation": self.tr("Elevation factor"),
            "combined": self.tr("Combined factor"),
            "convergence": self.tr("Convergence"),
        }
        self.values = {key: plain_label() for key in self._captions}
        self.diagram, self.sense = NorthDiagram(), plain_label(wrapped=True)
        self.sense.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(2)
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for key, caption in self._captions.items():
            form.addRow(caption, self.values[key])
        form.addRow(self.diagram)
        form.addRow(self.sense)
        widest = self.fontMetrics().horizontalAdvance("000°00′00.0000″W ")
        for label in self.values.values():  # so that a narrow panel stacks all rows alike
            label.setMinimumWidth(widest)
        self.is_beyond_tolerance = False
        self.display(None, Preferences())

    def display(self, reading: Reading | None, preferences: Preferences) -> None:
        """Show a reading, or a dash in every row."""
        beyond = reading is not None and abs(reading.scale - 1) * 1e6 > preferences.tolerance + 1e-6
        texts = {} if reading is None else self._texts(reading, preferences)
        if beyond:
            texts["ppm"] += " ⚠"
        for key, label in self.values.items():
            label.setText(texts.get(key) or DASH)
        if beyond != self.is_beyond_tolerance:
            self.is_beyond_tolerance = beyond
            font = self.font()
            font.setBold(beyond)
            for key in ("scale", "ppm"):
                self.values[key].setFont(font)
        self.diagram.show_convergence(None if reading is None else reading.convergence)
        self.sense.setText("" if reading is None else self._sense(reading.convergence))

    def as_text(self) -> str:
        """Return the rows as two columns, for a spreadsheet or a report."""
        return "".join(
            f"{caption}\t{self.values[key].text().replace('−', '-').removesuffix(' ⚠')}\n"
            for key, caption in self._captions.items()
        )

    def _sense(self, convergence: float) -> str:
        if abs(convergence) < 1e-9:
            return self.tr("Grid north is true north")
        if convergence > 0:
            return self.tr("Grid north is east of true north")
        return self.tr("Grid north is west of true north")

    def _texts(self, reading: Reading, preferences: Preferences) -> dict[str, str]:
        frame = reading.frame
        unit = "m" if frame.metres == 1 else "ft" if 0.3047 < frame.metres < 0.3049 else ""
        stored = (reading.easting, reading.northing)[:: -1 if frame.is_swapped else 1]
        meridian = math.remainder(frame.grid.central_meridian, 360)
        texts = {
            "latitude": format_angle(reading.lat, 4, "NS"),
            "longitude": format_angle(reading.lon, 4, "EW"),
            "easting": f"{fixed(stored[0], 3)} {unit}{' W' * ('w' in frame.axes)}",
            "northing": f"{fixed(stored[1], 3)} {unit}{' S' * ('s' in frame.axes)}",
            "zone": reading.zone,
            "meridian": f"{abs(meridian):.9g}°{'EW'[meridian < 0] * bool(meridian % 180)}",
            "scale": fixed(reading.scale, 9),
            "ppm": _signed(fixed((reading.scale - 1) * 1e6, 2)),
        }
        if preferences.unit == "dms":
            texts["convergence"] = _signed(format_angle(reading.convergence, 2))
        else:
            turn, decimals, mark = _PER_TURN[preferences.unit]
            texts["convergence"] = _signed(fixed(reading.convergence * turn / 360, decimals)) + mark
        height = preferences.height if reading.raster_height is None else reading.raster_height
        height += preferences.separation
        factor = elevation_factor(frame.grid.ellipsoid, reading.lat, height)
        if not math.isnan(factor):
            texts["height"] = f"{fixed(height, 1)} m"
            texts["elevation"], texts["combined"] = (
                fixed(factor, 9),
                fixed(factor * reading.scale, 9),
            )
        return texts


def _signed(text: str) -> str:
    return text.replace("-", "−") if text.startswith("-") else f"+{text}"
