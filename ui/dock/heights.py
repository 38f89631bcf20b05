"""The height under the cursor: typed or from a raster, plus the geoid's, typed or from a raster."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsProject, QgsRasterLayer

from ...core.errors import GaussKruegerError
from ...core.heights import FEET, HIGHEST, LOWEST, METRES, US_FEET, HeightUnit, check_geoid
from ...core.translation import tr
from ..adapters.crs.systems import Crs
from ..adapters.raster.elevation import Elevation
from ..adapters.raster.layers import RasterInput
from .state import Pin, Preferences

_UNITS = {"own": None, "metres": METRES, "feet": FEET, "us_feet": US_FEET}


class HeightReader:
    """Reads at positions on the datum of `crs`."""

    def __init__(self, project: QgsProject, pin: Pin, crs: Crs) -> None:
        self._raster = self._geoid = None
        self._fault = ""
        try:
            self._raster = _opened(project, pin.raster, crs, _UNITS[pin.height_unit], False)
            self._geoid = _opened(project, pin.geoid, crs, None, True)
        except GaussKruegerError as error:
            self._fault = str(error)

    def at(self, lon: float, lat: float, typed: Preferences) -> float:
        """Return metres above the ellipsoid, or raise the reason why they are not known."""
        if self._fault:
            raise GaussKruegerError(self._fault)
        position = np.array([lon]), np.array([lat])
        height = float(self._raster.at(*position)[0]) if self._raster else typed.height
        separation = float(self._geoid.at(*position)[0]) if self._geoid else typed.separation
        if not LOWEST <= height <= HIGHEST:
            raise GaussKruegerError(tr("The raster has no height here."))
        if math.isnan(separation):
            raise GaussKruegerError(tr("The geoid raster has no value here."))
        check_geoid(separation)
        return height + separation


def _opened(
    project: QgsProject, layer_id: str, crs: Crs, unit: HeightUnit | None, smooth: bool
) -> Elevation | None:
    layer = project.mapLayer(layer_id)
    if not isinstance(layer, QgsRasterLayer):
        return None
    if not layer.isValid():
        raise GaussKruegerError(
            tr("“{label}” could not be opened. Check its path.", label=layer.name())
        )
    return Elevation(RasterInput(layer), crs, project.transformContext(), unit, smooth)
