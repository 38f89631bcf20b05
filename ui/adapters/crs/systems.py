"""QGIS's CRSs as the core's definitions and frames, and new grids as QGIS's CRSs."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform

from ....core.crs.datum import Datum
from ....core.crs.definition import Definition, read_definition
from ....core.crs.derived import derived_frame
from ....core.crs.frames import DegreeFrame, Frame, GridFrame
from ....core.crs.route import Route
from ....core.crs.tears import MeridianTear
from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.numerics.arrays import Array, Pair
from ....core.translation import tr
from .agreement import TOLERANCE, disagreement
from .gdal_crs import can_run, projjson_of, write_wkt
from .pipelines import after_transverse_mercator
from .proj import make_transform, pipeline_transform, transformed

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
        taken = definition_of(crs)
    except GaussKruegerError:  # the caller finds that out, if it needs a map of the ellipsoid
        return crs
    if typed.base_grid is None or taken.frame is None or typed.derived_axes:
        return crs
    if typed.frame is not None:
        lon, lat = typed.central_meridian + np.array([-1.0, 2.0]), np.array([-30.0, 50.0])
        apart = np.subtract(typed.frame.from_degrees(lon, lat), taken.frame.from_degrees(lon, lat))
        if np.abs(apart).max() * typed.metres <= TOLERANCE:
            return crs
    problem = tr(
        "QGIS takes “{text}” for {name}, whose coordinates differ. Choose that CRS if it is the "
        "one you mean, or else give the definition as WKT 2 without an identifier.",
        text=text[:200],
        name=name_of(crs),
    )
    raise GaussKruegerError(f"{typed.obstacle} {problem}".strip())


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
            definition = _checked(definition, definition.base_grid, crs)
        if len(_definitions) >= _KEPT:
            _definitions.clear()
        _definitions[key] = definition
    return definition


def _checked(definition: Definition, grid: GaussKrueger, crs: Crs) -> Definition:
    """Compare a grid's frame with PROJ's projection, and drop it if they differ."""
    base = geographic_crs(definition.datum)
    transform = make_transform(base, crs)
    frame, name = definition.frame, definition.name
    if frame is None:
        matrix = _deriving_matrix(transform)
        if matrix is None:
            obstacle = tr(
                "The CRS “{name}” is derived from transverse Mercator, but not in a way that "
                "this PROJ works out as an affine conversion.",
                name=name,
            )
            return replace(definition, obstacle=obstacle)
        frame = derived_frame(grid, matrix, definition.metres, definition.derived_axes)
    route = Route(degree_frame(definition.datum), frame)
    apart = disagreement(route, transform, (definition_of(base), definition))
    if apart is not None and apart > TOLERANCE:
        obstacle = tr(
            "QGIS puts points of the CRS “{name}” up to {metres:.4g} m from where the plugin's "
            "reading of its parameters does.",
            name=name,
            metres=apart,
        )
        return replace(definition, frame=None, obstacle=obstacle)
    if not isinstance(frame, GridFrame):
        obstacle = tr(
            "The CRS “{name}” is a sheared or unevenly scaled transverse Mercator, so its scale "
            "depends on the direction.",
            name=name,
        )
        return replace(definition, frame=frame, obstacle=obstacle)
    return replace(definition, frame=frame)


def _deriving_matrix(transform: QgsCoordinateTransform) -> Array | None:
    """Measure the affine map from a grid in metres to the CRS that is derived from it.

    Its parameters would not do: versions of PROJ differ on the axes and units that they apply to.
    """
    if not transform.isValid():
        return None
    pipeline = after_transverse_mercator(transform.instantiatedCoordinateOperationDetails().proj)
    if pipeline is None or not can_run(pipeline):
        return None
    far = 2.0**100  # the shift is lost in rounding, and division by it is exact
    images = transformed(pipeline_transform(pipeline), np.array([far, 0, 0]), np.array([0, far, 0]))
    matrix = np.array(images) / (far, far, 1)
    matrix[:, :2][np.abs(matrix[:, :2]) < 1e-18] = 0
    determinant = matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]
    return matrix if np.isfinite(matrix).all() and determinant else None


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
        with suppress(GaussKruegerError):  # WKT that was edited may keep a code that is wrong
            own = definition_of(crs)
            same_meridian = abs(own.datum.prime_meridian - datum.prime_meridian) < 1e-9
            if isinstance(own.frame, DegreeFrame) and same_meridian and _alike(own.datum, datum):
                return crs
    return Crs.fromWkt(datum.geographic_wkt())


def _alike(first: Datum, second: Datum) -> bool:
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
        self._transform = make_transform(geographic_crs(definition.datum), crs)
        if not self._transform.isValid():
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
