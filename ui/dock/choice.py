"""Which grid the dock reads: the map's, a pinned one, or the zone under the cursor."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from qgis.core import QgsCoordinateTransformContext

from ...core.crs.datum import Datum
from ...core.crs.route import Route
from ...core.errors import GaussKruegerError
from ...core.translation import tr
from ...core.zones import GK3, GK6, UTM, ZoneSystem
from ..adapters.crs.datum_step import route_between
from ..adapters.crs.notes import notes_on
from ..adapters.crs.registry import polar_crs, usual_utm, zone_crs
from ..adapters.crs.systems import Crs, definition_of, degree_frame, geographic_crs, wgs84
from .projection import Projection, is_projected
from .state import Pin

_SYSTEMS = {"project": UTM, "utm": UTM, "gk6": GK6, "gk3": GK3}


class GridChoice:
    """Either one `fixed` projection, or the zones of a `system`."""

    def __init__(self, map_crs: Crs, pin: Pin, context: QgsCoordinateTransformContext) -> None:
        self.map_crs, self._context = map_crs, context
        self.fixed = _fixed(map_crs, pin)
        self.system = _SYSTEMS.get(pin.mode, UTM)
        self.datum = self.fixed.datum if self.fixed else definition_of(map_crs, tr("The map")).datum
        self._routes: dict[Datum, Route | None] = {}
        self._is_fallback = pin.mode == "project" and not self.fixed

    def heading(self, datum: Datum | None = None) -> str:
        """Name the grid; zones with the `datum` that they are on."""
        name = (datum or self.datum).name
        if self.fixed:
            return self.fixed.name
        if self._is_fallback:
            return tr(
                "The map is in degrees, so this is the UTM zone under the cursor, on {datum}.",
                datum=name,
            )
        return tr("Zones on {datum}", datum=name)

    def datum_at(self, lon: float, lat: float) -> Datum:
        """Return the datum of the grid for a position on `datum`.

        A UTM zone that the registry does not have on the map's datum would be hundreds of metres
        from the one that people use, so it is read on theirs.
        """
        if self.fixed or not self.system.is_utm or self.datum.code == "EPSG:4326":
            return self.datum
        if self.projection_at(self.datum, lon, lat)[0].crs.authid().startswith("EPSG:"):
            return self.datum
        position = degree_frame(self.datum).from_degrees(np.array([lon]), np.array([lat]))
        for datum in _usual_datums(math.floor(lon), math.floor(lat)):
            route = self._route_to(datum)
            if route and not notes_on(route, *position)[1]:  # no warning, as of a ballpark shift
                return datum
        return self.datum

    def projection_at(self, datum: Datum, lon: float, lat: float) -> tuple[Projection, str]:
        """Return the projection for a position on `datum`, and what to call its zone."""
        if self.fixed:
            labels = [_label(system, zone, "") for system, zone in self.fixed.zones]
            return self.fixed, ", ".join(labels)
        zone, south = self.system.zone(lon, lat), self.system.is_utm and lat < 0
        label = _label(self.system, zone, "S" if south else "N")
        return zone_projection(datum, self.system, zone, south), label

    def _route_to(self, datum: Datum) -> Route | None:
        if datum not in self._routes:
            ends = geographic_crs(self.datum), geographic_crs(datum)
            try:
                self._routes[datum] = route_between(*ends, self._context)
            except GaussKruegerError:  # such as on another planet
                self._routes[datum] = None
        return self._routes[datum]


@lru_cache(maxsize=1024)
def _usual_datums(west: int, south: int) -> tuple[Datum, Datum]:
    """Return the datum of the UTM in use in a square degree, and WGS 84 as the next best."""
    usual = usual_utm(west + 0.5, min(south + 0.5, 90))
    return definition_of(usual).datum, definition_of(wgs84()).datum


@lru_cache(maxsize=512)
def zone_projection(datum: Datum, system: ZoneSystem, zone: int, south: bool) -> Projection:
    """Return a zone that serves any latitude. A Gauss-Krüger one has its number in the easting."""
    return Projection(zone_crs(datum, system, zone, not system.is_utm, south), is_bounded=False)


def _fixed(map_crs: Crs, pin: Pin) -> Projection | None:
    if pin.mode == "crs":
        if not pin.crs.isValid():
            raise GaussKruegerError(tr("Choose the CRS to pin, above."))
        return Projection(pin.crs)
    if pin.mode in ("north", "south", "mirrored"):
        datum = definition_of(map_crs, tr("The map")).datum
        return Projection(
            polar_crs(datum, pin.mode != "north", pin.meridian, pin.mode == "mirrored")
        )
    return Projection(map_crs) if pin.mode == "project" and is_projected(map_crs) else None


def _label(system: ZoneSystem, zone: int, hemisphere: str) -> str:
    return f"{zone}{hemisphere} (UTM)" if system.is_utm else f"{zone} ({system.width}°)"
