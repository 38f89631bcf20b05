"""Geodetic datums, and the definitions of new systems on them."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..ellipsoid import Ellipsoid
from ..grid import GaussKrueger
from .wkt import quoted

_DEGREE = 'ANGLEUNIT["degree",0.0174532925199433]'
_METRE = 'LENGTHUNIT["metre",1]'


@dataclass(frozen=True)
class Datum:
    """The geographic system under a CRS.

    Two with one `identity`, the datum's own name, need no step between them. `text` is the WKT
    of the datum and prime meridian. `binding` is that of a shift to WGS 84 that came with the
    CRS, if one did. `code` is such as "EPSG:4314", or empty.
    """

    name: str = field(compare=False)
    ellipsoid: Ellipsoid
    prime_meridian: float
    identity: str
    text: str = field(compare=False)
    binding: str = ""
    code: str = field(default="", compare=False)

    def geographic_wkt(self) -> str:
        """Define longitude and latitude in degrees on this datum."""
        return self._bound(
            f"GEOGCRS[{quoted(self.name)},{self.text},CS[ellipsoidal,2],"
            f'AXIS["longitude",east],AXIS["latitude",north],{_DEGREE}]'
        )

    def grid_wkt(self, name: str, grid: GaussKrueger, mirrored: bool = False) -> str:
        """Define a grid in metres on this datum. In a `mirrored` one the second axis is south."""
        meridian = grid.central_meridian - self.prime_meridian
        meridian -= 360 * round(meridian / 360)
        parameters = ",".join(
            f'PARAMETER["{label}",{value!r},{unit},ID["EPSG",{code}]]'
            for label, value, unit, code in (
                ("Latitude of natural origin", grid.latitude_of_origin, _DEGREE, 8801),
                ("Longitude of natural origin", meridian, _DEGREE, 8802),
                ("Scale factor at natural origin", grid.scale, 'SCALEUNIT["unity",1]', 8805),
                ("False easting", grid.false_easting, _METRE, 8806),
                ("False northing", grid.false_northing, _METRE, 8807),
            )
        )
        authority, _, number = self.code.partition(":")
        identifier = f",ID[{quoted(authority)},{quoted(number)}]" if self.code else ""
        second = '"southing",south' if mirrored else '"northing (N)",north'
        return self._bound(
            f"PROJCRS[{quoted(f'{self.name} / {name}')},"
            f"BASEGEOGCRS[{quoted(self.name)},{self.text}{identifier}],"
            f'CONVERSION[{quoted(name)},METHOD["Transverse Mercator",ID["EPSG",9807]],'
            f'{parameters}],CS[Cartesian,2],AXIS["easting (E)",east],AXIS[{second}],{_METRE}]'
        )

    def _bound(self, wkt: str) -> str:
        return f"BOUNDCRS[SOURCECRS[{wkt}],{self.binding}]" if self.binding else wkt
