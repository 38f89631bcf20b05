"""QGIS's CRSs as the core's definitions and frames, and new grids as QGIS's CRSs."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import lru_cache

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform

from ....core.crs.datum import Datum
from ....core.crs.definition import Definition, read_definition
from ....core.crs.frames import DegreeFrame, Frame, GridFrame
from ....core.crs.tears import MeridianTear
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array, Pair
from ....core.translation import tr
from .agreement import TOLERANCE
from .gdal_crs import projjson_of, without_heights, write_wkt
from .grid_check import checked_grid
from .proj import make_transform, pipeline_of, transformed

#: By all that tells two CRSs apart. It is emptied when it has this many.
_definitions: dict[tuple[str, str, str], Definition] = {}
_KEPT = 1024


def wgs84() -> Crs:
    """Return longitude and latitude on WGS 84."""
    return Crs("EPSG:4326")


def wkt_of(crs: Crs) -> str:
    """Return the full definition."""
    return str(crs.toWkt(Crs.WktVariant.WKT_PREFERRED))


def text_of(crs: Crs) -> str:
    """Return the shortest text from which `parse_crs` gives the CRS back on any computer."""
    code = crs.authid()
    if code and not code.startswith("USER:"):
        return str(code)
    short = crs.toProj().replace(" +type=crs", "")
    if "+datum=" in short and not is_mirrored(crs):  # PROJ strings lose such axes
        return f"PROJ:{short}"
    return wkt_of(crs)


def parse_crs(text: str) -> Crs:
    """Read a code, a PROJ string or WKT."""
    crs = Crs.fromProj(text) if text.lstrip().startswith("+") else Crs(text)
    if not crs.isValid():
        raise GaussKruegerError(
            tr(
                "“{text}” is not a CRS. Give a code such as EPSG:31468, a PROJ string or WKT.",
                text=text[:80],
            )
        )
    return as_typed(crs, text)


def as_typed(crs: Crs, text: str) -> Crs:
    """Return the CRS that QGIS made of a text, unless it took a registered one that differs.

    In looking for a code, QGIS overlooks axes and options such as +R_A.
    """
    text = re.sub(r"^\s*(?i:proj4?:|wkt:)?\s*", "", text)
    if not (crs.authid() and re.match(r"\+|\w+\s*\[", text)):
        return crs
    try:
        typed = declared_definition(text, text if text[0] == "+" else "")
        if typed.derived_axes or _places_alike(typed, declared_definition(wkt_of(crs))):
            return crs
    except GaussKruegerError:  # the caller finds that out, if it needs a map of the ellipsoid
        return crs
    again = Crs.fromWkt(write_wkt(projjson_of(text)))  # in WKT 2 it overlooks less
    if again.isValid() and _places_alike(typed, declared_definition(wkt_of(again))):
        return again
    problem = tr(
        "QGIS takes “{text}” for {name}, whose coordinates differ. Choose that CRS if it is the "
        "one you mean. Otherwise write the definition without such an option or identifier.",
        text=text[:200],
        name=name_of(crs),
    )
    raise GaussKruegerError(f"{typed.obstacle} {problem}".strip())


def _places_alike(first: Definition, second: Definition) -> bool:
    """Tell whether two CRSs give points the same coordinates, as far as the core can tell."""
    if first.frame is None or second.frame is None:
        return first.frame is second.frame
    lon, lat = first.central_meridian + np.array([-1.0, 2.0]), np.array([-30.0, 50.0])
    apart = np.subtract(first.frame.from_degrees(lon, lat), second.frame.from_degrees(lon, lat))
    return bool(np.abs(apart).max() * first.frame.metres <= TOLERANCE)


@lru_cache(maxsize=_KEPT)
def declared_definition(text: str, proj_string: str = "") -> Definition:
    """Read WKT or a PROJ string as it stands, with no check against QGIS."""
    return read_definition(projjson_of(text), write_wkt, proj_string)


def definition_of(crs: Crs, owner: str = "") -> Definition:
    """Read a CRS. `owner` names what lacks one, if it is not valid; by default, the layer.

    A grid's frame agrees with QGIS: one that would not is left to PROJ.
    """
    if not crs.isValid():
        raise GaussKruegerError(
            tr(
                "{owner} has no CRS. Assign the one its coordinates are in, then try again.",
                owner=owner or tr("The layer"),
            )
        )
    code, wkt = crs.authid(), wkt_of(crs)
    proj_string = crs.toProj() if not code or code.startswith("USER:") else ""
    key = code, wkt, proj_string
    if (definition := _definitions.get(key)) is None:
        definition = declared_definition(wkt, proj_string)
        if definition.base_grid and not definition.obstacle:
            base = definition_of(geographic_crs(definition.datum))
            definition = checked_grid(definition, base, _projection_of(crs, definition))
        if len(_definitions) >= _KEPT:
            _definitions.clear()
        _definitions[key] = definition
    return definition


def _projection_of(crs: Crs, definition: Definition) -> QgsCoordinateTransform:
    """Return QGIS's transform onto a CRS from longitude and latitude on its own datum."""
    flat = flat_crs(crs) if definition.has_heights else crs
    return make_transform(geographic_crs(definition.datum), flat)


def grid_frame_of(crs: Crs) -> GridFrame | None:
    """Return the frame of a transverse Mercator CRS, and None for anything else."""
    try:
        return definition_of(crs).grid_frame()
    except GaussKruegerError:
        return None


def is_mirrored(crs: Crs) -> bool:
    """Tell whether a grid has axes that shapefiles and GeoTIFF's keys cannot record."""
    frame = grid_frame_of(crs)
    return frame is not None and frame.axes not in ("en", "ws")


def name_of(crs: Crs) -> str:
    """Name a CRS for a message."""
    name, code = definition_of(crs).name, crs.authid()
    if name == "unknown":
        return str(crs.toProj().replace(" +type=crs", "").replace(" +no_defs", "")) or name
    return f"{name} ({code})" if code else name


def flat_crs(crs: Crs) -> Crs:
    """Return the horizontal part of a CRS that has heights."""
    return Crs.fromWkt(without_heights(wkt_of(crs)))


def geographic_crs(datum: Datum) -> Crs:
    """Return longitude and latitude on a datum."""
    if datum.code and not datum.binding and (crs := Crs(datum.code)).isValid():
        with suppress(GaussKruegerError):  # WKT that was edited may keep a code that is wrong
            own = definition_of(crs)
            same_meridian = abs(own.datum.prime_meridian - datum.prime_meridian) < 1e-9
            if (
                isinstance(own.frame, DegreeFrame)
                and same_meridian
                and _same_shape(own.datum, datum)
            ):
                return crs
    return Crs.fromWkt(datum.geographic_wkt())


def _same_shape(first: Datum, second: Datum) -> bool:
    one, other = first.ellipsoid, second.ellipsoid
    return math.hypot(one.a - other.a, one.b - other.b) < TOLERANCE


def degree_frame(datum: Datum) -> DegreeFrame:
    """Return the frame of `geographic_crs`, which may count in grads or from Paris."""
    frame = definition_of(geographic_crs(datum)).frame
    if not isinstance(frame, DegreeFrame):
        raise GaussKruegerError(
            tr("“{name}” has no longitude and latitude. Choose another.", name=datum.name)
        )
    return frame


def frame_of(crs: Crs) -> Frame:
    """Return the core's frame for a grid or for degrees, and PROJ's for other projections."""
    return definition_of(crs).frame or ProjFrame(crs)


class ProjFrame(Frame):
    """A projection as the installed PROJ works it out."""

    def __init__(self, crs: Crs) -> None:
        definition = definition_of(crs)
        self.metres = definition.metres
        self._base = degree_frame(definition.datum)
        self._transform = _projection_of(crs, definition)
        if not pipeline_of(self._transform):
            raise GaussKruegerError(
                tr(
                    "PROJ cannot work out the projection {projection} of “{name}”. Choose "
                    "another CRS.",
                    projection=definition.projection,
                    name=definition.name,
                )
            )
        # Cylinders and cones are cut opposite their central meridian; azimuthal maps are not.
        tear = MeridianTear(definition.central_meridian, inset=1e-9)
        lat = np.array([-60.0, 0, 60])
        west, east = (
            self.from_degrees(*tear.lip(lat, lat, np.full(3, side), lat)) for side in (-1, 1)
        )
        if (np.hypot(east[0] - west[0], east[1] - west[1]) * self.metres > 1000).sum() > 1:
            self.tear = tear

    def to_degrees(self, x: Array, y: Array) -> Pair:
        return self._base.to_degrees(*transformed(self._transform, x, y, back=True))

    def from_degrees(self, lon: Array, lat: Array) -> Pair:
        return transformed(self._transform, *self._base.from_degrees(lon, lat))
