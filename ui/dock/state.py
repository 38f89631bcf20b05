"""What the dock remembers: preferences in the user's profile, and the grid in the project.

The keys and their values are a stored format. Add to them, and never change one.
"""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field

from qgis.core import QgsProject, QgsSettings

from ..adapters.crs.systems import Crs, text_of

SCOPE = "gauss_krueger"
MODES = ("project", "crs", "utm", "gk6", "gk3", "north", "south", "mirrored")
UNITS = ("degrees", "dms", "gon", "mil")


@dataclass
class Preferences:
    """Heights are metres. `tolerance` is in parts per million."""

    unit: str = "degrees"
    tolerance: float = 100.0
    height: float = 0.0
    separation: float = 0.0

    @classmethod
    def load(cls) -> Preferences:
        """Return the stored preferences, with the default for any that cannot be read."""
        settings, loaded = QgsSettings(), cls()
        unit = settings.value(f"{SCOPE}/unit")
        loaded.unit = unit if unit in UNITS else loaded.unit
        for name in ("tolerance", "height", "separation"):
            setattr(loaded, name, _number(settings.value(f"{SCOPE}/{name}"), getattr(loaded, name)))
        return loaded

    def save(self) -> None:
        """Store the preferences."""
        for name, value in asdict(self).items():
            QgsSettings().setValue(f"{SCOPE}/{name}", value)


@dataclass
class Pin:
    """The choice of grid, with the `crs` or polar `meridian` it needs, and a raster's layer id."""

    mode: str = "project"
    crs: Crs = field(default_factory=Crs)
    meridian: float = 0.0
    raster: str = ""

    @classmethod
    def load(cls, project: QgsProject) -> Pin:
        """Return the project's choice."""
        mode, crs, meridian, raster = (
            project.readEntry(SCOPE, key)[0] for key in ("mode", "crs", "meridian", "raster")
        )
        return cls(mode if mode in MODES else MODES[0], Crs(crs), _number(meridian, 0.0), raster)

    def save(self, project: QgsProject) -> None:
        """Store the choice in the project."""
        crs = text_of(self.crs) if self.crs.isValid() else ""
        entries = {
            "mode": self.mode,
            "crs": crs,
            "meridian": repr(self.meridian),
            "raster": self.raster,
        }
        for key, value in entries.items():
            project.writeEntry(SCOPE, key, value)


def _number(stored: object, default: float) -> float:
    try:
        number = float(str(stored))
    except ValueError:
        return default
    return number if math.isfinite(number) else default
