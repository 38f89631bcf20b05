"""QGIS's CRSs as the core's definitions and frames, and new grids as QGIS's CRSs."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs

from ....core.crs.datum import Datum
from ....core.crs.definition import Definition, read_definition
from ....core.crs.frames import DegreeFrame, Frame, GridFrame
from ....core.crs.tears import MeridianTear
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array, Pair
from .proj import make_transform, transformed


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
    return f"PROJ:{short}" if "+datum=" in short else wkt_of(crs)


def parse_crs(text: str) -> Crs:
    """Read a code, a PROJ string or WKT."""
    crs = Crs.fromProj(text) if text.lstrip().startswith("+") else Crs(text)
    if not crs.isValid():
        raise GaussKruegerError(
            f"“{text[:80]}” is not a CRS. Give a code such as EPSG:31468, a PROJ string or WKT."
        )
    return crs


def definition_of(crs: Crs, owner: str = "The layer") -> Definition:
    """Read a CRS. `owner` names what lacks one, if it is not valid."""
    if not crs.isValid():
        raise GaussKruegerError(
            f"{owner} has no CRS. Assign the one its coordinates are in, then try again."
        )
    return read_definition(wkt_of(crs))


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


def geographic_crs(datum: Datum) -> Crs:
    """Return longitude and latitude on a datum."""
    if datum.code and not datum.binding and (crs := Crs(datum.code)).isValid():
        return crs
    return Crs.fromWkt(datum.geographic_wkt())


def degree_frame(datum: Datum) -> DegreeFrame:
    """Return the frame of `geographic_crs`, which may count in grads or from Paris."""
    frame = definition_of(geographic_crs(datum)).frame
    if not isinstance(frame, DegreeFrame):
        raise GaussKruegerError(f"“{datum.name}” has no longitude and latitude. Choose another.")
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
        self._transform = make_transform(geographic_crs(definition.datum), crs)
        if not self._transform.isValid():
            raise GaussKruegerError(
                f"PROJ cannot work out the projection {definition.projection} of "
                f"“{definition.name}”. Choose another CRS."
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
