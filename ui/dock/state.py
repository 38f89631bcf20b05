"""What the dock remembers: preferences in the user's profile, and the grid in the project.

The keys and their values are a stored format. Add to them, and never change one.
"""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field

from qgis.core import QgsProject, QgsSettings

from ...core.maps.series import SERIES
from ..adapters.crs.systems import Crs, text_of

SCOPE = "gauss_krueger"
MODES = ("project", "crs", "utm", "gk6", "gk3", "north", "south", "mirrored")
UNITS = ("degrees", "dms", "gon", "mil")
HEIGHT_UNITS = ("own", "metres", "feet", "us_feet")


@dataclass
class Preferences:
    """Heights are metres. `tolerance` is in parts per million; None for what the grid is meant for.

    `series` is the key of a series of map sheets, or empty, and `sheet_scale` one of its scales.
    """

    unit: str = "degrees"
    tolerance: float | None = None
    height: float = 0.0
    separation: float = 0.0
    series: str = ""
    sheet_scale: int = 100_000

    @classmethod
    def load(cls) -> Preferences:
        """Return the stored preferences, with the default for any that cannot be read."""
        settings, loaded = QgsSettings(), cls()
        unit = settings.value(f"{SCOPE}/unit")
        loaded.unit = unit if unit in UNITS else loaded.unit
        tolerance = _number(settings.value(f"{SCOPE}/tolerance"), -1)
        loaded.tolerance = tolerance if tolerance >= 0 else None
        loaded.height = _number(settings.value(f"{SCOPE}/height"), 0.0)
        loaded.separation = _number(settings.value(f"{SCOPE}/separation"), 0.0)
        scale = _number(settings.value(f"{SCOPE}/sheet_scale"), 0)
        for series in SERIES:
            if series.key == settings.value(f"{SCOPE}/series") and scale in series.scales:
                loaded.series, loaded.sheet_scale = series.key, int(scale)
        return loaded

    def save(self) -> None:
        """Store the preferences."""
        for name, value in asdict(self).items():
            if value is None:
                QgsSettings().remove(f"{SCOPE}/{name}")
            else:
                QgsSettings().setValue(f"{SCOPE}/{name}", value)


@dataclass
class Pin:
    """The choice of grid, with the `crs` or polar `meridian` it needs, and that of heights.

    `raster` and `geoid` are layer ids. `height_unit` is that of the raster's values.
    """

    mode: str = "project"
    crs: Crs = field(default_factory=Crs)
    meridian: float = 0.0
    raster: str = ""
    geoid: str = ""
    height_unit: str = "own"

    @classmethod
    def load(cls, project: QgsProject) -> Pin:
        """Return the project's choice."""

        def entry(key: str) -> str:
            return str(project.readEntry(SCOPE, key)[0])

        return cls(
            entry("mode") if entry("mode") in MODES else MODES[0],
            Crs(entry("crs")),
            _number(entry("meridian"), 0.0),
            entry("raster"),
            entry("geoid"),
            entry("height_unit") if entry("height_unit") in HEIGHT_UNITS else HEIGHT_UNITS[0],
        )

    def save(self, project: QgsProject) -> None:
        """Store the choice in the project."""
        crs = text_of(self.crs) if self.crs.isValid() else ""
        entries = {
            "mode": self.mode,
            "crs": crs,
            "meridian": repr(self.meridian),
            "raster": self.raster,
            "geoid": self.geoid,
            "height_unit": self.height_unit,
        }
        for key, value in entries.items():
            project.writeEntry(SCOPE, key, value)


def _number(stored: object, default: float) -> float:
    try:
        number = float(str(stored))
    except ValueError:
        return default
    return number if math.isfinite(number) else default
