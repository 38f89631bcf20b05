"""Reads what a CRS means from its WKT2 text."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

from ..ellipsoid import Ellipsoid
from ..errors import GaussKruegerError
from ..grid import GaussKrueger
from .datum import Datum
from .frames import DegreeFrame, Frame, GridFrame
from .wkt import Node, parse

_TRANSVERSE_MERCATOR = {
    "transverse mercator",
    "transverse mercator 3d",
    "transverse mercator (south orientated)",
    "gauss kruger",
}
_TURNED = str.maketrans("ewns", "wesn")
_PARIS = 2 + 20 / 60 + 14.025 / 3600
_UNITS = ("ANGLEUNIT", "LENGTHUNIT", "SCALEUNIT", "UNIT")
_ORIGIN_LONGITUDES = ("8802", "8812", "8822", "8833")  # EPSG's codes, one a family of projections


@dataclass(frozen=True)
class Definition:
    """A horizontal CRS. `frame` is None for a projection that only PROJ can work out."""

    name: str
    datum: Datum
    #: The name of the projection; empty for longitude and latitude.
    projection: str
    frame: Frame | None
    #: Metres to a unit of a projected CRS.
    metres: float = 1.0
    #: Degrees east of Greenwich.
    central_meridian: float = 0.0

    def grid_frame(self) -> GridFrame:
        """Return the frame of a transverse Mercator CRS, and refuse any other."""
        if isinstance(self.frame, GridFrame):
            return self.frame
        raise GaussKruegerError(
            f"{self.not_a_grid()} Choose a Gauss-Krüger, UTM or other transverse Mercator CRS, "
            "or type in a central meridian instead."
        )

    def not_a_grid(self) -> str:
        """Say what this CRS is instead of transverse Mercator."""
        found = f"uses the projection {self.projection}"
        if not self.projection:
            found = "is geographic (longitude and latitude)"
        return f"The CRS “{self.name}” {found}, not transverse Mercator."


@lru_cache(maxsize=256)
def read_definition(wkt: str) -> Definition:
    """Read a CRS, looking through a binding to WGS 84 and past a vertical part."""
    node, binding = parse(wkt), ""
    while node.keyword in ("BOUNDCRS", "COMPOUNDCRS"):
        if node.keyword == "BOUNDCRS":
            binding = f"{node.get('TARGETCRS').text},{node.get('ABRIDGEDTRANSFORMATION').text}"
            node = node.get("SOURCECRS")
        node = node.children[0]
    name = node.values[0]
    if node.keyword == "PROJCRS":
        return _projected(node, _datum(node.get("BASEGEOGCRS", "BASEGEODCRS"), binding))
    if node.keyword not in ("GEOGCRS", "GEODCRS") or node.get("CS").values[0] != "ellipsoidal":
        raise GaussKruegerError(
            f"The CRS “{name}” is not a map of the ellipsoid: it is geocentric, vertical or "
            "local. Choose a geographic or projected CRS."
        )
    if derived := node.find("DERIVINGCONVERSION"):  # such as a rotated pole
        datum = _datum(node.get("BASEGEOGCRS"), binding)
        method = derived.get("METHOD").values[0]
        return Definition(name, datum, method, None, math.radians(datum.ellipsoid.a))
    datum = _datum(node, binding)
    unit = _in_degrees(_axis_unit(node))
    frame = DegreeFrame(datum.ellipsoid, datum.prime_meridian, unit)
    return Definition(name, datum, "", frame, central_meridian=datum.prime_meridian)


def _datum(node: Node, binding: str) -> Datum:
    datum = node.get("DATUM", "ENSEMBLE")
    shape = datum.get("ELLIPSOID")
    inverse = float(shape.values[2])
    axis = float(shape.values[1]) * _unit(shape)
    if shape.values[0].startswith("Bessel Namibia"):
        axis = round(axis, 3)  # as PROJ does, so that layers agree with what QGIS draws
    ellipsoid = Ellipsoid(axis, 1 / inverse if inverse else 0, shape.values[0])
    meridian, identifier = node.find("PRIMEM"), node.find("ID")
    parts = (node.find("DYNAMIC"), datum, meridian)
    name = node.values[0] if node.values[0] != "unknown" else datum.values[0]
    return Datum(
        name,
        ellipsoid,
        _prime_meridian(meridian) if meridian else 0.0,
        datum.values[0].removesuffix(" ensemble"),
        ",".join(part.text for part in parts if part),
        binding,
        ":".join(identifier.values[:2]) if identifier else "",
    )


def _prime_meridian(node: Node) -> float:
    """Paris is 2°20′14.025″ to PROJ, and the registry's grads miss that by a quarter millimetre."""
    degrees = _angle(node)
    return _PARIS if abs(degrees - _PARIS) < 1e-8 else degrees


def _projected(node: Node, datum: Datum) -> Definition:
    name, conversion = node.values[0], node.get("CONVERSION")
    method = conversion.get("METHOD").values[0]
    if "zoned grid system" in method.lower():
        raise GaussKruegerError(
            f"The CRS “{name}” is a whole family of zones ({method}). Choose one of its zones."
        )
    given = {
        identifier.values[1]: parameter
        for parameter in conversion.all("PARAMETER")
        for identifier in parameter.all("ID")
    }
    meridian = datum.prime_meridian
    meridian += next((_angle(given[code]) for code in _ORIGIN_LONGITUDES if code in given), 0.0)
    metres = _axis_unit(node)
    if method.lower().replace("_", " ") not in _TRANSVERSE_MERCATOR:
        return Definition(name, datum, method, None, metres, meridian)

    def measure(code: str, default: float) -> float:
        return float(given[code].values[1]) * _unit(given[code]) if code in given else default

    scale = measure("8805", 1.0)
    sign = math.copysign(1, scale)  # ESRI turns South African grids about with a scale of -1
    grid = GaussKrueger(
        datum.ellipsoid,
        meridian,
        sign * scale,
        sign * measure("8806", 0.0),
        sign * measure("8807", 0.0),
        _angle(given["8801"]) if "8801" in given else 0.0,
    )
    axes = "".join(axis.values[1][0] for axis in node.all("AXIS"))[:2]
    # QGIS puts the easting first where the registry has northing, easting. It keeps other orders.
    axes = "en" if axes == "ne" else axes
    frame = GridFrame(grid, metres, axes if sign > 0 else axes.translate(_TURNED))
    return Definition(name, datum, method, frame, metres, meridian)


def _unit(node: Node, default: float = 1.0) -> float:
    unit = node.find(*_UNITS)
    return float(unit.values[1]) if unit else default


def _axis_unit(node: Node) -> float:
    return _unit(node.get("AXIS"), _unit(node))


def _in_degrees(radians: float) -> float:
    """Convert a unit. WKT rounds the degree and the grad; this gives their exact sizes back."""
    return float(f"{math.degrees(radians):.13g}")


def _angle(node: Node) -> float:
    return float(node.values[1]) * _in_degrees(_unit(node, math.pi / 180))
