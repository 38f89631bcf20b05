"""Reads what a CRS means from its PROJJSON."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

from ..errors import GaussKruegerError
from ..grid import GaussKrueger
from ..translation import tr
from .conversion import (
    grid_parameters,
    is_south_orientated,
    is_transverse_mercator,
    oblique_rotation,
    origin_longitude,
)
from .datum import Datum, WktWriter, read_datum
from .frames import DegreeFrame, Frame, GridFrame, is_compass
from .oblique import ObliqueGrid
from .projjson import (
    Document,
    axis_letters,
    axis_unit,
    plain,
    proj_options,
    unit_in_degrees,
    unit_size,
)

_TURNED = str.maketrans("ewns", "wesn")
#: PROJ's options for a sphere in place of the ellipsoid, another series or another latitude.
_OTHER_MAPPINGS = (
    *("R_A", "R_V", "R_C", "R_a", "R_g", "R_h", "R_lat_a", "R_lat_g"),
    *("approx", "algo", "geoc"),
)
_PROJ_REMARK = "PROJ CRS string: "


@dataclass(frozen=True)
class Definition:
    """A horizontal CRS. `frame` is None for one that only PROJ can work out."""

    name: str
    datum: Datum
    #: The name of the projection; empty for longitude and latitude.
    projection: str
    frame: Frame | None
    #: Metres to a unit of a projected CRS.
    metres: float = 1.0
    #: Degrees east of Greenwich.
    central_meridian: float = 0.0
    #: The transverse Mercator that the CRS declares or is derived from, whatever its frame.
    base_grid: GaussKrueger | None = None
    #: For a derived projected CRS, where its axes point; otherwise empty.
    derived_axes: str = ""
    has_heights: bool = False
    #: Why a CRS on a `base_grid` has no `GridFrame`, as a sentence.
    obstacle: str = ""
    warnings: tuple[str, ...] = ()

    def grid_frame(self) -> GridFrame:
        """Return the frame of a transverse Mercator CRS, and refuse any other."""
        if isinstance(self.frame, GridFrame):
            return self.frame
        remedy = tr(
            "Choose a Gauss-Krüger, UTM or other transverse Mercator CRS, or type in a central "
            "meridian instead."
        )
        raise GaussKruegerError(f"{self.not_a_grid()} {remedy}")

    def not_a_grid(self) -> str:
        """Say what this CRS is instead of transverse Mercator."""
        if self.obstacle:
            return self.obstacle
        if not self.projection:
            return tr(
                "The CRS “{name}” is geographic (longitude and latitude), not transverse Mercator.",
                name=self.name,
            )
        return tr(
            "The CRS “{name}” uses the projection {projection}, not transverse Mercator.",
            name=self.name,
            projection=self.projection,
        )


def read_definition(document: Document, write_wkt: WktWriter, proj_string: str = "") -> Definition:
    """Read a CRS, looking through a binding to WGS 84 and past a vertical part.

    `proj_string` is the one that it was made from, which may have options that PROJJSON has not.
    A derived projected CRS comes without a frame, since its meaning depends on PROJ's version.
    """
    crs, binding, has_heights = document, None, False
    while crs["type"] in ("BoundCRS", "CompoundCRS"):
        if crs["type"] == "BoundCRS":
            crs, binding = crs["source_crs"], crs
        else:
            crs, has_heights = crs["components"][0], True
    geodetic = crs
    while "base_crs" in geodetic:
        geodetic = geodetic["base_crs"]
    shape = geodetic.get("coordinate_system", {})
    if shape.get("subtype") not in ("ellipsoidal", "spherical") and "base_crs" not in crs:
        raise _not_a_map(crs)
    if "ellipsoid" not in (geodetic.get("datum") or geodetic.get("datum_ensemble") or {}):
        raise _not_a_map(crs)
    datum = read_datum(geodetic, binding, write_wkt)
    options = proj_options(f"{crs.get('remarks', '').partition(_PROJ_REMARK)[2]} {proj_string}")
    if crs["type"] == "ProjectedCRS":
        definition = _projected(crs, datum, options)
    elif crs["type"] == "DerivedProjectedCRS":
        definition = _derived(crs, _projected(crs["base_crs"], datum, options))
    else:
        definition = _geographic(crs, datum, options)
    has_heights = has_heights or len(crs["coordinate_system"]["axis"]) > 2
    return replace(definition, has_heights=has_heights)


def _not_a_map(crs: Document) -> GaussKruegerError:
    return GaussKruegerError(
        tr(
            "The CRS “{name}” is not a map of the ellipsoid: it is geocentric, vertical or "
            "local. Choose a geographic or projected CRS.",
            name=crs["name"],
        )
    )


def _geographic(crs: Document, datum: Datum, options: dict[str, str]) -> Definition:
    name = crs["name"]
    if "conversion" in crs:  # such as a rotated pole
        if crs["coordinate_system"]["subtype"] == "Cartesian":
            raise _not_a_map(crs)
        method = crs["conversion"]["method"]["name"]
        return Definition(name, datum, method, None, math.radians(datum.ellipsoid.a))
    try:
        centre = float(options.get("lon_wrap", 0))
    except ValueError:  # PROJ also reads minutes and seconds
        centre = math.nan
    unit = unit_in_degrees(axis_unit(crs))
    is_usual = crs["coordinate_system"]["subtype"] == "ellipsoidal" and axis_letters(crs) == "en"
    if not (is_usual and math.isfinite(centre)):
        metres = math.radians(unit) * datum.ellipsoid.a
        return Definition(name, datum, "", None, metres, datum.prime_meridian)
    frame = DegreeFrame(datum.ellipsoid, datum.prime_meridian, unit, centre)
    return Definition(name, datum, "", frame, central_meridian=datum.prime_meridian + centre)


def _projected(crs: Document, datum: Datum, options: dict[str, str]) -> Definition:
    name, conversion = crs["name"], crs["conversion"]
    method, metres = conversion["method"]["name"], unit_size(axis_unit(crs))
    if "zonedgridsystem" in plain(method):
        raise GaussKruegerError(
            tr(
                "The CRS “{name}” is a whole family of zones ({method}). Choose one of its zones.",
                name=name,
                method=method,
            )
        )
    meridian = datum.prime_meridian + origin_longitude(conversion)
    definition = Definition(name, datum, method, None, metres, meridian)
    rotation = oblique_rotation(conversion)
    if rotation is None and not is_transverse_mercator(conversion):
        return definition

    given = grid_parameters(conversion, name)
    if is_south_orientated(conversion) and (given.false_easting or given.false_northing):
        raise GaussKruegerError(
            tr(
                "The CRS “{name}” is south orientated and has a false origin, whose sign PROJ and "
                "EPSG read differently. Define it as transverse Mercator with axes west and south.",
                name=name,
            )
        )
    sign = math.copysign(1, given.scale)  # ESRI turns South African grids about with a scale of -1
    kind = GaussKrueger if rotation is None else partial(ObliqueGrid, rotation=rotation)
    grid = kind(
        datum.ellipsoid,
        meridian,
        sign * given.scale,
        sign * given.false_easting,
        sign * given.false_northing,
        given.latitude_of_origin,
    )
    definition = replace(definition, base_grid=grid, warnings=given.warnings)
    if option := _other_mapping(options):
        obstacle = tr(
            "The CRS “{name}” has the option +{option}, with which it is not the exact transverse "
            "Mercator of its ellipsoid.",
            name=name,
            option=option,
        )
        return replace(definition, obstacle=obstacle)
    axes = axis_letters(crs)
    if axes == "en" and is_south_orientated(conversion):  # WKT 1 may leave the axes out
        axes = "ws"
    if not is_compass(axes):
        obstacle = tr(
            "The axes of the CRS “{name}” do not point east or west and north or south.", name=name
        )
        return replace(definition, obstacle=obstacle)
    frame = GridFrame(grid, metres, axes if sign > 0 else axes.translate(_TURNED))
    return replace(definition, frame=frame)


def _other_mapping(options: dict[str, str]) -> str:
    for key in _OTHER_MAPPINGS:
        if key in options and options[key] != "poder_engsager":  # which is the usual series
            return key
    return ""


def _derived(crs: Document, base: Definition) -> Definition:
    axes = axis_letters(crs)
    return replace(
        base,
        name=crs["name"],
        frame=None,
        metres=unit_size(axis_unit(crs)),
        derived_axes=axes if is_compass(axes) else "en",
    )
