"""A projected CRS as the dock reads it: its axes, its zone, and what it is designed for."""

from __future__ import annotations

import math
import re
from functools import cached_property

import numpy as np

from ...core.crs.distortion import Distortion, distortion_at
from ...core.crs.frames import GridFrame
from ...core.crs.mistakes import in_area
from ...core.errors import GaussKruegerError
from ...core.numerics.boxes import Box, lattice
from ...core.translation import tr
from ...core.zones import zones_of
from ..adapters.crs.regions import area_of_use
from ..adapters.crs.systems import Crs, definition_of, frame_of, name_of, wkt_of

#: Zones are used this many degrees beyond their edges.
_OVERLAP = 0.5


def is_projected(crs: Crs) -> bool:
    """Tell whether a CRS is a plane. Longitude and latitude about a rotated pole are not."""
    return bool(definition_of(crs, tr("The map")).projection) and not crs.isGeographic()


class Projection:
    """Transverse Mercator is worked out by the core, and any other projection by QGIS.

    One that is not `is_bounded` is as designed wherever it is read.
    """

    def __init__(self, crs: Crs, is_bounded: bool = True) -> None:
        self.crs, self.datum, self._is_bounded = crs, definition_of(crs).datum, is_bounded
        self.name, self.frame = name_of(crs), frame_of(crs)
        if not is_projected(crs):
            raise GaussKruegerError(
                tr(
                    "“{name}” is longitude and latitude, which has no grid. Pin a projected CRS, "
                    "or choose a zone under the cursor.",
                    name=self.name,
                )
            )
        #: The transverse Mercator grid, if it is one.
        self.grid = self.frame.grid if isinstance(self.frame, GridFrame) else None
        #: The directions in which QGIS's x and y grow, out of e, w, n and s.
        self.axes = self.frame.axes if isinstance(self.frame, GridFrame) else _axes_of(crs)
        self.zones = zones_of(self.grid) if self.grid else []
        self.is_utm = any(system.is_utm for system, _ in self.zones)
        if not self.grid and self._area and not self._is_known(self._area):
            raise GaussKruegerError(
                tr(
                    "PROJ cannot work out the projection {projection} of “{name}”. Choose "
                    "another CRS.",
                    projection=definition_of(crs).projection,
                    name=self.name,
                )
            )

    def in_order(self, first: float, second: float) -> tuple[float, float]:
        """Turn x and y into easting and northing, or back. A westing or southing stays one."""
        return (second, first) if self.axes[0] in "ns" else (first, second)

    def distortion(self, lon: float, lat: float) -> Distortion:
        """Return scale and convergence at a position on the CRS's datum."""
        return distortion_at(self.frame, self.datum.ellipsoid, lon, lat, self.axes)

    def designed_ppm(self, lon: float, lat: float) -> float:
        """Return how far the scale may be from 1 here: in the area of use, any amount.

        Outside it, as far as the scale gets inside.
        """
        if self._area is None or in_area(self._area, np.array(lon), np.array(lat), 1e-9, 1e-9):
            return math.inf
        return self._greatest_ppm

    def _is_known(self, area: Box) -> bool:
        return bool(np.isfinite(self.frame.from_degrees(*lattice(area, 9))).any())

    @cached_property
    def _area(self) -> Box | None:
        if not self._is_bounded:
            return None
        area = area_of_use(self.crs)
        if area is None and self.grid and abs(self.grid.latitude_of_origin) < 90:
            area = Box(self.grid.central_meridian - 3, -90, self.grid.central_meridian + 3, 90)
        if area is None:
            return None
        south, north = max(area.south - _OVERLAP, -90), min(area.north + _OVERLAP, 90)
        return Box(area.west - _OVERLAP, south, area.east + _OVERLAP, north)

    @cached_property
    def _greatest_ppm(self) -> float:
        positions = zip(*lattice(self._area, 9)) if self._area else ()
        found = [self.distortion(float(lon), float(lat)).ppm for lon, lat in positions]
        if self.grid:  # the central meridian may fall between the samples
            found.append(abs(self.grid.scale - 1) * 1e6)
        return max((math.ceil(ppm) for ppm in found if math.isfinite(ppm)), default=math.inf)


def _axes_of(crs: Crs) -> str:
    """QGIS puts the easting first where the registry has northing, easting, and keeps the rest."""
    axes = "".join(re.findall(r'AXIS\["[^"]*",(e|w|n|s)', wkt_of(crs))[:2])
    # The axes of a polar map are given as both north or both south, along two meridians.
    return axes if axes in ("es", "wn", "ws", "nw", "se", "sw") else "en"
