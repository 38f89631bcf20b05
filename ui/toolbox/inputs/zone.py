"""The parameters that choose a zone system, and the putting of positions into its zones."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....core.crs.datum import Datum
from ....core.numerics.arrays import Array
from ....core.translation import tr, translatable
from ....core.zones import ZONE_SYSTEMS, ZoneSystem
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


@dataclass(frozen=True)
class Zoning:
    """Puts each position into its own zone, or all into a `forced` one."""

    datum: Datum
    system: ZoneSystem
    numbered: bool
    forced: int | None = None

    def place(self, lon: Array, lat: Array) -> tuple[Array, Array, Array, Array]:
        """Return zone (0 for none), whether it is a southern one, easting and northing."""
        zones = self.system.zone(lon, lat)
        if self.forced is not None:
            zones = np.where(zones > 0, self.forced, 0)
        south = (lat < 0) & self.system.is_utm
        easting, northing = np.full((2, len(lon)), np.nan)
        for zone, is_south in set(zip(zones.tolist(), south.tolist())):
            if zone:
                own = (zones == zone) & (south == is_south)
                grid = self.system.grid(self.datum.ellipsoid, zone, self.numbered, is_south)
                easting[own], northing[own] = grid.forward(lon[own], lat[own])
        return zones, south, easting, northing
