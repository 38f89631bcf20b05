"""Works out what the dock shows for a position. There are no widgets here."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsRasterLayer
from qgis.PyQt.QtCore import QCoreApplication

from ...core.crs.frames import DegreeFrame, GridFrame
from ...core.crs.route import Route
from ...core.ellipsoid import Ellipsoid
from ...core.errors import GaussKruegerError
from ...core.zones import GK3, GK6, UTM, ZoneSystem, split_easting, zones_of
from ..adapters.crs.datum_step import DatumStep, route_between
from ..adapters.crs.regions import mistake_in
from ..adapters.crs.registry import polar_crs, zone_crs
from ..adapters.crs.systems import (
    Crs,
    ProjFrame,
    definition_of,
    frame_of,
    geographic_crs,
    grid_frame_of,
    name_of,
)
from ..adapters.raster.elevation import Elevation
from ..adapters.raster.layers import RasterInput
from .state import Pin

_SYSTEMS = {"project": UTM, "utm": UTM, "gk6": GK6, "gk3": GK3}


@dataclass(frozen=True)
class Reading:
    """A position on a grid. `zone` is empty for a grid that is no zone."""

    lon: float
    lat: float
    easting: float
    northing: float
    scale: float
    convergence: float
    frame: GridFrame
    zone: str
    #: NaN outside the elevation raster, and None with no raster.
    raster_height: float | None
    is_ballpark: bool


class Reader:
    """Reads positions given in `source` on the grid that `pin` and the `project` CRS choose."""

    def __init__(
        self,
        source: Crs,
        project: Crs,
        pin: Pin,
        raster: QgsRasterLayer | None,
        context: QgsCoordinateTransformContext,
    ) -> None:
        owner = self.tr("The map")
        self.datum = definition_of(project if project.isValid() else source, owner).datum
        self._system: ZoneSystem | None = None
        self._crs: Crs | None = None
        if pin.mode == "crs":
            self._crs = pin.crs
            definition_of(pin.crs, self.tr("The pinned grid"))
        elif pin.mode in ("north", "south", "mirrored"):
            self._crs = polar_crs(
                self.datum, pin.mode != "north", pin.meridian, pin.mode == "mirrored"
            )
        elif pin.mode == "project" and grid_frame_of(project):
            self._crs = project
        else:
            self._system = _SYSTEMS[pin.mode]
        self.is_fallback = pin.mode == "project" and self._crs is None
        self._fixed: tuple[GridFrame, str] | None = None
        if self._crs is not None:
            self.datum, frame = (
                definition_of(self._crs).datum,
                definition_of(self._crs).grid_frame(),
            )
            numbers = [
                f"{zone} ({'UTM' if s.is_utm else f'{s.width}°'})"
                for s, zone in zones_of(frame.grid)
            ]
            self._fixed = frame, ", ".join(numbers)
        self.grid_name = "" if self._crs is None else name_of(self._crs)
        base = geographic_crs(self.datum)
        self._route = Route(frame_of(base), frame_of(base))
        if source.isValid():
            self._route = route_between(source, base if self._crs is None else self._crs, context)
        self._has_source = source.isValid()
        self._elevation = None if raster is None else Elevation(RasterInput(raster), base, context)

    def tr(self, text: str) -> str:
        """Translate, as a Qt object would."""
        return QCoreApplication.translate("Reader", text)

    def at(self, x: float, y: float) -> Reading:
        """Return the reading, or raise the reason why there is none."""
        if not self._has_source:
            definition_of(Crs(), self.tr("The map"))
        source, shift = self._route.source, self._route.shift
        lon, lat = source.to_degrees(np.array([x]), np.array([y]))
        off_map = math.isnan(lon[0]) or (isinstance(source, DegreeFrame) and abs(x) > 400)
        if isinstance(source, ProjFrame) and not off_map:  # PROJ also inverts points off its map
            u, v = source.from_degrees(lon, lat)
            off_map = not math.hypot(u[0] - x, v[0] - y) * source.metres < 1000
        if off_map:
            raise GaussKruegerError(self.tr("Off the map: no point of the Earth lies here."))
        is_ballpark = False
        if isinstance(shift, DatumStep):
            (lon, lat), used = shift.traced(lon, lat)
            is_ballpark = any(operation.is_ballpark for operation in used)
        return self._reading(float(lon[0]), float(lat[0]), is_ballpark)

    def typed(self, x: float, y: float, is_angular: bool) -> tuple[Crs, float, float]:
        """Return a typed position with its CRS, which is the grid or the grid's datum."""
        if is_angular:
            base = geographic_crs(self.datum)
            u, v = frame_of(base).from_degrees(np.array([x]), np.array([y]))
            return base, float(u[0]), float(v[0])
        crs, zone = self._crs, split_easting(x)[0]
        if self._system and not self._system.is_utm and zone:
            crs = zone_crs(self.datum, self._system, zone, numbered=True)
        if crs is None:
            raise GaussKruegerError(
                self.tr("The easting names no zone. Pin a grid, or type latitude and longitude.")
            )
        if mistake := mistake_in(crs, np.array([x]), np.array([y])):
            raise GaussKruegerError(mistake)
        return crs, x, y

    def _reading(self, lon: float, lat: float, is_ballpark: bool) -> Reading:
        if math.isnan(lon):
            raise GaussKruegerError(self.tr("Outside the area of the datum operation."))
        lon = math.remainder(lon, 360)
        system = self._system or UTM
        frame, zone = self._fixed or _zone(
            system, self.datum.ellipsoid, system.zone(lon, lat), lat < 0
        )
        position = np.array([lon]), np.array([lat])
        easting, northing = frame.from_degrees(*position)
        scale, convergence = frame.grid.factors(lon, lat)
        if math.isnan(easting[0] + scale):
            raise GaussKruegerError(self.tr("The grid puts this point at infinity."))
        height = float(self._elevation.at(*position)[0]) if self._elevation else None
        values = float(easting[0]), float(northing[0]), scale, convergence
        return Reading(lon, lat, *values, frame, zone, height, is_ballpark)


@lru_cache(maxsize=256)
def _zone(
    system: ZoneSystem, ellipsoid: Ellipsoid, zone: int, south: bool
) -> tuple[GridFrame, str]:
    frame = GridFrame(system.grid(ellipsoid, zone, not system.is_utm, south))
    return frame, f"{zone}{'NS'[south]} (UTM)" if system.is_utm else f"{zone} ({system.width}°)"
