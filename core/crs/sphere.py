"""Coordinates on an auxiliary sphere, and the CRS that keeps them apart from ordinary ones."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..ellipsoid import Ellipsoid
from ..latitudes import conformal_latitude, latitude_from_conformal
from ..numerics.arrays import Array, Pair
from ..spheres import LapaineSphere
from .datum import quoted
from .frames import DegreeFrame
from .tears import EquatorTear

_NAME = re.compile(r"(Lapaine|Conformal) sphere of ([^,\"]+), CM (-?[\d.e-]+), not longitude")


class SphereLabel(NamedTuple):
    """Which sphere, of the datum with which code or name, on which central meridian."""

    is_lapaine: bool
    datum: str
    central_meridian: float

    @classmethod
    def read(cls, wkt: str) -> SphereLabel | None:
        """Return what `wkt` says, if `wkt()` wrote it."""
        found = _NAME.search(wkt)
        return cls(found[1] == "Lapaine", found[2], float(found[3])) if found else None

    def wkt(self) -> str:
        """Define a local CRS. A geographic one would get a silent ballpark shift to any datum."""
        name = quoted(
            f"{'Lapaine' if self.is_lapaine else 'Conformal'} sphere of "
            f"{re.sub('[^ -!#-+.-~]', '', self.datum)}, CM {self.central_meridian!r}, "
            "not longitude and latitude"
        )
        return f'LOCAL_CS[{name},UNIT["unknown",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'


class ConformalFrame(DegreeFrame):
    """Longitude and conformal latitude."""

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        super().__init__(ellipsoid)
        self._ellipsoid = ellipsoid

    def to_degrees(self, x: Array, y: Array) -> Pair:
        lon, lat = super().to_degrees(x, y)
        return lon, latitude_from_conformal(self._ellipsoid, lat)

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        return super().from_degrees(lon, conformal_latitude(self._ellipsoid, lat))


class LapaineFrame(DegreeFrame):
    """Degrees on Lapaine's sphere, as a source. As a target it would have two tears."""

    def __init__(self, mapping: LapaineSphere) -> None:
        super().__init__(mapping.sphere)
        self._mapping = mapping
        self.tear = EquatorTear(mapping.central_meridian, mapping.grid.branch_longitude)

    def to_degrees(self, x: Array, y: Array) -> Pair:
        return self._mapping.inverse(*super().to_degrees(x, y))

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        return self._mapping.forward(lon, lat)
