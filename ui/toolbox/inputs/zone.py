"""The parameters that choose a zone system, and the putting of positions into its zones."""

from __future__ import annotations

import numpy as np

from ....core.crs.datum import Datum
from ....core.crs.route import Route
from ....core.numerics.arrays import Array
from ....core.translation import tr, translatable
from ....core.zones import ZONE_SYSTEMS, ZoneSystem
from ...adapters.crs.registry import zone_crs
from ...adapters.crs.systems import Crs, geographic_crs
from ..algorithm import Algorithm
from ..job import Job

NUMBERING = (
    translatable("As is usual for the grid"),
    translatable("With the zone number"),
    translatable("Without the zone number"),
)
SYSTEM_NAMES = tuple(system.name for system in ZONE_SYSTEMS)


def add_system(algorithm: Algorithm) -> None:
    """Add SYSTEM."""
    algorithm.add_choice(
        "SYSTEM",
        tr("Zone system"),
        SYSTEM_NAMES,
        tr(
            "Gauss-Krüger zones count east from Greenwich. UTM counts from 180°, and has its "
            "exceptions around Norway and Svalbard."
        ),
    )


def add_numbering(algorithm: Algorithm) -> None:
    """Add ZONE_NUMBER."""
    algorithm.add_choice(
        "ZONE_NUMBER",
        tr("Eastings"),
        NUMBERING,
        tr("The zone number stands in front as millions of metres: 5410720 for 410720 in zone 5."),
    )


def chosen_numbering(job: Job, usual: bool) -> bool:
    """Tell whether eastings are to carry the zone number."""
    return job.choice("ZONE_NUMBER", (usual, True, False))


class Zoning:
    """Puts each position of a `source` CRS into its zone on `datum`, or all into a `forced` one."""

    def __init__(
        self, job: Job, source: Crs, datum: Datum, system: ZoneSystem, forced: int | None
    ) -> None:
        self._job, self._source, self._datum = job, source, datum
        self._system, self._forced = system, forced
        self.numbered = chosen_numbering(job, not system.is_utm)
        self._to_degrees = job.route(source, geographic_crs(datum))
        self._routes: dict[tuple[int, bool], Route] = {}

    def crs(self, zone: int, south: bool) -> Crs:
        """Return the CRS of a zone."""
        self._job.stop_if_canceled()  # finding its code takes a while
        return zone_crs(self._datum, self._system, zone, self.numbered, south)

    def place(self, x: Array, y: Array) -> tuple[Array, Array, Array, Array]:
        """Return zone (0 for none), whether it is a southern one, easting and northing."""
        lon, lat = self._to_degrees.locate(x, y)
        zones = self._system.zone(lon, lat)
        if self._forced is not None:
            zones = np.where(zones > 0, self._forced, 0)
        south = (lat < 0) & self._system.is_utm
        easting, northing = np.full((2, len(lon)), np.nan)
        for zone, is_south in sorted(set(zip(zones.tolist(), south.tolist()))):
            if zone:
                own, route = (zones == zone) & (south == is_south), self._route(zone, is_south)
                self._job.log_datum_step(route, x[own], y[own])
                position = route.locate(x[own], y[own]) if route.shift else (lon[own], lat[own])
                grid = self._system.grid(self._datum.ellipsoid, zone, self.numbered, is_south)
                easting[own], northing[own] = grid.forward(*position)
        return zones, south, easting, northing

    def _route(self, zone: int, south: bool) -> Route:
        """QGIS and the project may have another datum operation for a zone than for its datum."""
        if not self._to_degrees.shift:
            return self._to_degrees
        if (zone, south) not in self._routes:
            self._routes[zone, south] = self._job.route(self._source, self.crs(zone, south))
        return self._routes[zone, south]
