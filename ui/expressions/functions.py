"""The functions themselves."""

from __future__ import annotations

from typing import Any

from ...core import latitudes
from ...core.errors import GaussKruegerError, finite
from ...core.heights import ground_factor
from ...core.maps.series import SERIES
from ...core.translation import tr
from ..adapters.crs.systems import Crs, definition_of, wgs84
from .function import Function
from .positions import crs_given, layer_crs, position


def _on_grid(context: Any, geometry: Any, grid: Any, crs: Any) -> tuple[Any, float, float]:
    """Return the grid, and the longitude and latitude on it."""
    source = crs_given(crs) or layer_crs(context) or crs_given(grid)
    if source is None:
        raise GaussKruegerError(
            tr("There is no layer CRS to go by. Name the grid, as 'EPSG:31468'.")
        )
    target = crs_given(grid) or source
    return definition_of(target).grid_frame().grid, *position(context, geometry, source, target)


def _scale(context: Any, *place: Any) -> float:
    grid, lon, lat = _on_grid(context, *place)
    return grid.factors(lon, lat)[0]


def _convergence(context: Any, *place: Any) -> float:
    grid, lon, lat = _on_grid(context, *place)
    return grid.factors(lon, lat)[1]


def _combined_factor(context: Any, height: Any, *place: Any) -> float:
    grid, lon, lat = _on_grid(context, *place)
    metres = finite(tr("height"), height)
    return grid.factors(lon, lat)[0] * ground_factor(grid.ellipsoid, lat, metres)


def _grid_bearing(context: Any, bearing: Any, *place: Any) -> float:
    return _within_a_turn(finite(tr("bearing"), bearing) - _convergence(context, *place))


def _true_bearing(context: Any, bearing: Any, *place: Any) -> float:
    return _within_a_turn(finite(tr("bearing"), bearing) + _convergence(context, *place))


def _within_a_turn(degrees: float) -> float:
    return degrees % 360 % 360  # the first rounds a hair below 0 up to 360


def _sheet(context: Any, geometry: Any, name: Any, scale: Any, crs: Any) -> str | None:
    wanted = str(name).strip().lower()
    series = next((s for at, s in enumerate(SERIES) if wanted in (s.key, str(at))), None)
    if series is None:
        raise GaussKruegerError(
            tr("There is no series “{name}”. Give 'soviet', 'chinese' or 'german'.", name=name)
        )
    datum = Crs(series.crs)
    lon, lat = position(context, geometry, crs_given(crs) or layer_crs(context) or datum, datum)
    sheet = series.sheet_at(lon, lat, finite(tr("map scale"), scale))
    return sheet.name if sheet else None


def _of_latitude(name: str, about: str, example: float) -> Function:
    def evaluate(context: Any, value: Any, datum: Any) -> float:
        crs = crs_given(datum) or layer_crs(context) or wgs84()
        ellipsoid = definition_of(crs).datum.ellipsoid
        return float(getattr(latitudes, name)(ellipsoid, finite(tr("argument"), value)))

    first = "value" if name.startswith("latitude_from") else "latitude"
    return Function(f"gk_{name}", f"{first} datum", about, f"{example}, 'EPSG:4326'", evaluate)


_PLACE = "make_point(13.7, 51), 'EPSG:31469', 'EPSG:4314'"
#: Append new ones. An upgrade from 1.0.0, which unregisters its own, then refills the same places.
FUNCTIONS = (
    Function(
        "gk_scale",
        "geometry grid crs",
        tr("The point scale: grid distance over distance on the ellipsoid."),
        _PLACE,
        _scale,
    ),
    Function(
        "gk_convergence",
        "geometry grid crs",
        tr("The bearing of grid north in degrees, clockwise from true north."),
        _PLACE,
        _convergence,
    ),
    Function(
        "gk_combined_factor",
        "height geometry grid crs",
        tr("Grid distance over level ground distance at a height."),
        f"250, {_PLACE}",
        _combined_factor,
    ),
    Function(
        "gk_grid_bearing",
        "bearing geometry grid crs",
        tr("The grid bearing of a true bearing, from 0 to 360, with no arc-to-chord correction."),
        f"90, {_PLACE}",
        _grid_bearing,
    ),
    Function(
        "gk_true_bearing",
        "bearing geometry grid crs",
        tr("The true bearing of a grid bearing, from 0 to 360, with no arc-to-chord correction."),
        f"90, {_PLACE}",
        _true_bearing,
    ),
    _of_latitude("meridian_distance", tr("The metres along the meridian from the equator."), 51),
    _of_latitude("conformal_latitude", tr("The conformal latitude in degrees."), 51),
    _of_latitude("rectifying_latitude", tr("The rectifying latitude in degrees."), 51),
    _of_latitude("isometric_latitude", tr("The isometric latitude."), 51),
    _of_latitude(
        "latitude_from_meridian_distance", tr("The latitude at a meridian distance."), 5650000
    ),
    _of_latitude("latitude_from_conformal", tr("The latitude of a conformal latitude."), 51),
    _of_latitude("latitude_from_rectifying", tr("The latitude of a rectifying latitude."), 51),
    _of_latitude("latitude_from_isometric", tr("The latitude of an isometric latitude."), 1),
    Function(
        "gk_sheet",
        "geometry series scale crs",
        tr("The name of the map sheet that holds a point; NULL outside the series."),
        "make_point(37.62, 55.75), 'soviet', 100000, 'EPSG:4326'",
        _sheet,
    ),
)
