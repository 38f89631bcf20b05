"""Geodetic datums, and the definitions of new systems on them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Callable

from ..ellipsoid import Ellipsoid
from ..grid import GaussKrueger
from .projjson import Document, angle, code_of, measure
from .rotated import RotatedGrid

#: Turns PROJJSON into WKT 2 on one line. GDAL does that.
WktWriter = Callable[[Document], str]

_DEGREE = 'ANGLEUNIT["degree",0.0174532925199433]'
_METRE = 'LENGTHUNIT["metre",1]'
_UNITY = 'SCALEUNIT["unity",1]'
_PARIS = 2 + 20 / 60 + 14.025 / 3600


def quoted(text: str) -> str:
    """Return `text` as a string of WKT."""
    return '"' + text.replace('"', '""') + '"'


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
        title, projection = quoted(f"{self.name} / {name}"), self._projection(name, grid)
        second = '"southing",south' if mirrored else '"northing (N)",north'
        axes = f'CS[Cartesian,2],AXIS["easting (E)",east],AXIS[{second}],{_METRE}'
        if isinstance(grid, RotatedGrid):
            base = f"BASEPROJCRS[{quoted(f'{self.name} / {name}, unrotated')},{projection}]"
            return self._bound(f"DERIVEDPROJCRS[{title},{base},{_rotation(grid, mirrored)},{axes}]")
        return self._bound(f"PROJCRS[{title},{projection},{axes}]")

    def _projection(self, name: str, grid: GaussKrueger) -> str:
        meridian = grid.central_meridian - self.prime_meridian
        meridian -= 360 * round(meridian / 360)
        parameters = _parameters(
            ("Latitude of natural origin", grid.latitude_of_origin, _DEGREE, 8801),
            ("Longitude of natural origin", meridian, _DEGREE, 8802),
            ("Scale factor at natural origin", grid.scale, _UNITY, 8805),
            ("False easting", grid.false_easting, _METRE, 8806),
            ("False northing", grid.false_northing, _METRE, 8807),
        )
        authority, _, number = self.code.partition(":")
        identifier = f",ID[{quoted(authority)},{quoted(number)}]" if self.code else ""
        return (
            f"BASEGEOGCRS[{quoted(self.name)},{self.text}{identifier}],"
            f'CONVERSION[{quoted(name)},METHOD["Transverse Mercator",ID["EPSG",9807]],{parameters}]'
        )

    def _bound(self, wkt: str) -> str:
        return f"BOUNDCRS[SOURCECRS[{wkt}],{self.binding}]" if self.binding else wkt


def _parameters(*rows: tuple[str, float, str, int]) -> str:
    return ",".join(
        f'PARAMETER["{label}",{value!r},{unit},ID["EPSG",{code}]]'
        for label, value, unit, code in rows
    )


def _rotation(grid: RotatedGrid, mirrored: bool) -> str:
    """Write the rotation as an affine conversion, the one form that every PROJ can work out."""
    cos, sin = math.cos(math.radians(grid.rotation)), math.sin(math.radians(grid.rotation))
    east, north, sign = grid.false_easting, grid.false_northing, -1 if mirrored else 1
    parameters = _parameters(
        ("A0", east - cos * east + sin * north, _METRE, 8623),
        ("A1", cos, _UNITY, 8624),
        ("A2", -sin, _UNITY, 8625),
        ("B0", sign * (north - sin * east - cos * north), _METRE, 8639),
        ("B1", sign * sin, _UNITY, 8640),
        ("B2", sign * cos, _UNITY, 8641),
    )
    method = 'METHOD["Affine parametric transformation",ID["EPSG",9624]]'
    return f'DERIVINGCONVERSION["Rotation",{method},{parameters}]'


def read_datum(geodetic: Document, bound: Document | None, write_wkt: WktWriter) -> Datum:
    """Read the datum of a geodetic CRS. `bound` is the CRS that ties it to WGS 84, if any."""
    key = "datum" if "datum" in geodetic else "datum_ensemble"
    datum = geodetic[key]
    meridian = angle(datum["prime_meridian"]["longitude"]) if "prime_meridian" in datum else 0.0
    # The WKT of the datum and of the binding is cut out of that of a CRS with nothing else in it.
    axes = [
        {"name": way, "abbreviation": "", "direction": way, "unit": "degree"}
        for way in ("east", "north")
    ]
    bare = {
        "type": "GeographicCRS",
        "name": "x",
        key: datum,
        "coordinate_system": {"subtype": "ellipsoidal", "axis": axes},
    }
    text = write_wkt(bare).removeprefix('GEOGCRS["x",').rpartition(",CS[")[0]
    binding = ""
    if bound:
        ties = {part: bound[part] for part in ("type", "target_crs", "transformation")}
        wkt = write_wkt({**ties, "source_crs": bare})
        binding = wkt[wkt.rindex("TARGETCRS[") : -1]
    return Datum(
        geodetic["name"] if geodetic["name"] != "unknown" else datum["name"],
        _ellipsoid(datum["ellipsoid"]),
        # Paris is 2°20′14.025″ to PROJ, and the registry's grads miss that by 0.25 mm.
        _PARIS if abs(meridian - _PARIS) < 1e-8 else meridian,
        datum["name"].removesuffix(" ensemble"),
        text,
        binding,
        code_of(geodetic),
    )


def _ellipsoid(shape: Document) -> Ellipsoid:
    if "radius" in shape:
        return Ellipsoid(measure(shape["radius"]), 0, shape["name"])
    axis = measure(shape["semi_major_axis"])
    if "semi_minor_axis" in shape:
        flattening = 1 - measure(shape["semi_minor_axis"]) / axis
    else:
        flattening = 1 / shape["inverse_flattening"] if shape["inverse_flattening"] else 0
    if shape["name"].startswith("Bessel Namibia"):
        axis = round(axis, 3)  # as PROJ does, so that layers agree with what QGIS draws
    return Ellipsoid(axis, flattening, shape["name"])
