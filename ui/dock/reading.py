"""Works out what the dock shows for a position. There are no widgets here."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from qgis.core import QgsProject

from ...core.crs.datum import Datum
from ...core.crs.distortion import Distortion
from ...core.crs.frames import DegreeFrame, Frame, GridFrame
from ...core.crs.route import Route
from ...core.errors import GaussKruegerError
from ...core.maps.series import SERIES
from ...core.numerics.arrays import Pair
from ...core.translation import tr
from ..adapters.crs.datum_step import route_between
from ..adapters.crs.notes import notes_on
from ..adapters.crs.systems import Crs, definition_of, geographic_crs
from .choice import GridChoice
from .heights import HeightReader
from .projection import Projection
from .state import Pin, Preferences

_UTM_SOUTH, _UTM_NORTH = -80, 84


@dataclass
class Reading:
    """A position on a grid. Longitude and latitude are on its datum, from Greenwich."""

    lon: float
    lat: float
    easting: float
    northing: float
    projection: Projection
    distortion: Distortion
    #: Such as "33N (UTM)"; empty for a grid that is no zone.
    zone: str
    #: Metres above the ellipsoid; NaN where they are not known.
    height: float = math.nan
    sheet: str = ""
    is_beyond_tolerance: bool = False
    #: What the user must know, and how the position was got.
    notes: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)

    @property
    def scale(self) -> float:
        """The point scale; that along the meridian if the projection is not conformal."""
        return self.distortion.meridian

    @property
    def convergence(self) -> float:
        """Degrees from true north clockwise to grid north."""
        return self.distortion.convergence


class Reader:
    """Reads positions given in `source` on the grid that `pin` and the map's CRS choose."""

    def __init__(self, source: Crs, map_crs: Crs, pin: Pin, project: QgsProject) -> None:
        self._source, self._pin, self._project = source, pin, project
        own = map_crs if map_crs.isValid() else source
        self.choice = GridChoice(own, pin, project.transformContext())
        self._routes: dict[Datum | Projection | str, Route] = {}
        self._heights: dict[Datum, HeightReader] = {}

    def at(self, x: float, y: float, preferences: Preferences) -> Reading:
        """Return the reading, or raise the reason why there is none."""
        lon, lat = _located(self._route_to(self.choice.datum), x, y)
        datum = self.choice.datum_at(lon, lat)
        if datum != self.choice.datum:
            lon, lat = _located(self._route_to(datum), x, y)
        projection, zone = self.choice.projection_at(datum, lon, lat)
        route = self._route_to(datum)
        if route.shift and not self.choice.fixed:
            route = self._route_to_zone(projection)
            lon, lat = _located(route, x, y)
        on_grid = x, y
        if projection.crs != self._source:
            u, v = projection.frame.from_degrees(np.array([lon]), np.array([lat]))
            on_grid = float(u[0]), float(v[0])
        distortion = projection.distortion(lon, lat)
        if math.isnan(sum(on_grid) + distortion.meridian):
            raise GaussKruegerError(tr("The grid has no place or no finite scale for this point."))
        reading = Reading(lon, lat, *projection.in_order(*on_grid), projection, distortion, zone)
        _check_design(reading, preferences.tolerance)
        reading.details, warnings = notes_on(route, np.array([x]), np.array([y]))
        reading.notes += [f"⚠ {warning}" for warning in warnings]
        self._add_height(reading, preferences)
        self._add_sheet(reading, (x, y), preferences)
        return reading

    def _route_to(self, datum: Datum) -> Route:
        if datum not in self._routes:
            target = self.choice.fixed.crs if self.choice.fixed else geographic_crs(datum)
            self._routes[datum] = self._route(target)
        return self._routes[datum]

    def _route_to_zone(self, zone: Projection) -> Route:
        """QGIS and the project may have another datum operation for a zone than for its datum."""
        if zone not in self._routes:
            self._routes[zone] = self._route(zone.crs)
        return self._routes[zone]

    def _route(self, target: Crs) -> Route:
        definition_of(self._source, tr("The map"))
        return route_between(self._source, target, self._project.transformContext())

    def _add_height(self, reading: Reading, preferences: Preferences) -> None:
        datum = reading.projection.datum
        if datum not in self._heights:
            self._heights[datum] = HeightReader(self._project, self._pin, geographic_crs(datum))
        try:
            reading.height = self._heights[datum].at(reading.lon, reading.lat, preferences)
        except GaussKruegerError as error:
            reading.notes.append(str(error))

    def _add_sheet(self, reading: Reading, place: tuple[float, float], wanted: Preferences) -> None:
        series = next((each for each in SERIES if each.key == wanted.series), None)
        if series is None:
            return
        try:
            if series.key not in self._routes:
                self._routes[series.key] = self._route(Crs(series.crs))
        except GaussKruegerError as error:
            reading.notes.append(str(error))
            return
        lon, lat = self._routes[series.key].locate(np.array(place[:1]), np.array(place[1:]))
        if sheet := series.sheet_at(float(lon[0]), float(lat[0]), wanted.sheet_scale):
            reading.sheet = sheet.name


def _located(route: Route, x: float, y: float) -> tuple[float, float]:
    """Return longitude and latitude on the datum at the route's end."""
    lon, lat = route.source.to_degrees(np.array([x]), np.array([y]))
    if math.isnan(lon[0]) or not _is_on_map(route.source, (x, y), (lon, lat)):
        raise GaussKruegerError(tr("Off the map: no point of the Earth lies here."))
    if route.shift:
        lon, lat = route.shift.forward(lon, lat)
    if math.isnan(lon[0]):
        raise GaussKruegerError(tr("Outside the area of the datum operation."))
    return math.remainder(lon[0], 360), float(lat[0])


def _is_on_map(frame: Frame, place: tuple[float, float], degrees: Pair) -> bool:
    x, y = place
    if isinstance(frame, DegreeFrame):
        return abs(x) <= 400
    if isinstance(frame, GridFrame):
        return True
    u, v = frame.from_degrees(*degrees)  # PROJ also inverts points off its map
    return math.hypot(u[0] - x, v[0] - y) * frame.metres < 1000


def _check_design(reading: Reading, tolerance: float | None) -> None:
    """Note where the scale is beyond the user's tolerance, or the grid beyond its purpose."""
    projection, limit = reading.projection, tolerance
    if limit is None:
        limit = projection.designed_ppm(reading.lon, reading.lat)
    reading.is_beyond_tolerance = reading.distortion.ppm > limit + 1e-6
    if reading.is_beyond_tolerance and tolerance is None:
        reading.notes.append(
            tr("⚠ Outside the grid's area, where it keeps within ±{limit:.0f} ppm.", limit=limit)
        )
    elif reading.is_beyond_tolerance:
        reading.notes.append(tr("⚠ Scale is beyond ±{limit:g} ppm.", limit=limit))
    if projection.is_utm and not _UTM_SOUTH <= reading.lat <= _UTM_NORTH:
        reading.notes.append(tr("⚠ UTM ends at 84°N and 80°S. Choose a polar grid."))
