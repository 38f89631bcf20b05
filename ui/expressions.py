"""Expression functions. They share only routes, which render threads may use at once."""

from __future__ import annotations

import html
import math
from functools import lru_cache
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsExpression,
    QgsExpressionFunction,
    QgsGeometry,
)

from ..core import latitudes
from ..core.crs.route import Route
from ..core.errors import GaussKruegerError, finite
from ..core.grid import GaussKrueger
from ..core.heights import elevation_factor
from .adapters.compat import is_null
from .adapters.crs.datum_step import route_between
from .adapters.crs.systems import Crs, definition_of, parse_crs, wkt_of
from .adapters.vector.places import representative

GROUP = "Gauss-Krüger"
_ARGUMENTS = {
    "geometry": "a point; any other geometry is taken at a point on it",
    "grid": "optional: a transverse Mercator CRS, such as 'EPSG:31468'. Default: the geometry's",
    "crs": "optional: the CRS of the geometry. Default: the layer's, or with no layer the grid",
    "height": "metres above the ellipsoid",
    "bearing": "degrees clockwise from north",
    "latitude": "geodetic latitude in degrees",
    "value": "what the forward function returns",
    "datum": "optional: any CRS on the ellipsoid. Default: the layer's, or with no layer WGS 84",
}
_OPTIONAL = ("grid", "crs", "datum")
_Operations = tuple[tuple[str, str, str], ...]


class _Function(QgsExpressionFunction):
    """`evaluate` takes the expression context, then the arguments."""

    def __init__(
        self, name: str, arguments: str, about: str, example: str, evaluate: Callable[..., float]
    ) -> None:
        names = arguments.split()
        parameters = [QgsExpressionFunction.Parameter(n, n in _OPTIONAL, "") for n in names]
        self.signature = f"{name}({', '.join(names)})"
        self.example = f"{name}({example})"
        explained = "".join(f"<li><b>{n}</b>: {html.escape(_ARGUMENTS[n])}</li>" for n in names)
        text = (
            f"<h3>{self.signature}</h3><p>{html.escape(about)} NULL gives NULL.</p>"
            f"<ul>{explained}</ul><h4>Example</h4><pre>{html.escape(self.example)}</pre>"
        )
        super().__init__(name, parameters, GROUP, text)
        self._evaluate = evaluate

    def func(self, values: list[Any], context: Any, parent: QgsExpression, node: Any) -> Any:
        if any(map(is_null, values)):
            return None
        try:
            result = float(self._evaluate(context, *values))
        except GaussKruegerError as error:
            parent.setEvalErrorString(str(error))
            return None
        return result if math.isfinite(result) else None

    def usesGeometry(self, node: Any) -> bool:
        return False

    def referencedColumns(self, node: Any) -> set[str]:
        return set()


def _text(crs: Any) -> str:
    return wkt_of(crs) if isinstance(crs, Crs) else str(crs)


def _layer_crs(context: Any) -> str:
    for name in ("layer_crs", "_layer_crs") if context else ():
        crs = context.variable(name)
        if not is_null(crs) and (text := _text(crs)):
            return text
    return ""


def _operations(context: Any) -> _Operations:
    chosen = context.variable("_project_transform_context") if context else None
    if not isinstance(chosen, QgsCoordinateTransformContext):
        return ()
    return tuple((*ends, pipeline) for ends, pipeline in chosen.coordinateOperations().items())


@lru_cache(maxsize=256)
def _way_to(grid: str, source: str, operations: _Operations) -> tuple[GaussKrueger, Route]:
    context, target = QgsCoordinateTransformContext(), parse_crs(grid)
    for first, second, pipeline in operations:
        context.addCoordinateOperation(Crs(first), Crs(second), pipeline)
    return definition_of(target).grid_frame().grid, route_between(
        parse_crs(source), target, context
    )


def _factors(
    context: Any, geometry: Any, grid: Any, crs: Any, height: Any = 0
) -> tuple[float, float]:
    """Return the combined factor, which at height 0 is the scale, and the convergence."""
    if not isinstance(geometry, QgsGeometry):
        raise GaussKruegerError("The position is not a geometry. Give $geometry or make_point().")
    source = _text(crs) or _layer_crs(context) or _text(grid)
    if not source:
        raise GaussKruegerError("There is no layer CRS to go by. Name the grid, as 'EPSG:31468'.")
    projection, route = _way_to(_text(grid) or source, source, _operations(context))
    if geometry.isEmpty():
        return math.nan, math.nan
    point = representative(geometry).vertexAt(0)
    lon, lat = (each[0] for each in route.locate(np.array([point.x()]), np.array([point.y()])))
    scale, convergence = projection.factors(lon, lat)
    return scale * elevation_factor(
        projection.ellipsoid, lat, finite("height", height)
    ), convergence


def _turned(sign: int) -> Callable[..., float]:
    def turn(context: Any, bearing: Any, *place: Any) -> float:
        return (finite("bearing", bearing) + sign * _factors(context, *place)[1]) % 360 % 360

    return turn


@lru_cache(maxsize=64)
def _ellipsoid(crs: str) -> Any:
    return definition_of(parse_crs(crs)).datum.ellipsoid


def _of_latitude(name: str, about: str, example: float) -> _Function:
    def evaluate(context: Any, value: Any, datum: Any) -> float:
        ellipsoid = _ellipsoid(_text(datum) or _layer_crs(context) or "EPSG:4326")
        return float(getattr(latitudes, name)(ellipsoid, finite("argument", value)))

    first = "value" if name.startswith("latitude_from") else "latitude"
    return _Function(f"gk_{name}", f"{first} datum", about, f"{example}, 'EPSG:4326'", evaluate)


_PLACE = "make_point(13.7, 51), 'EPSG:31469', 'EPSG:4314'"
#: QGIS does not own them, and a render thread may still hold one after the plugin has unloaded.
FUNCTIONS = (
    _Function(
        "gk_scale",
        "geometry grid crs",
        "The point scale: grid distance over distance on the ellipsoid.",
        _PLACE,
        lambda *given: _factors(*given)[0],
    ),
    _Function(
        "gk_convergence",
        "geometry grid crs",
        "The bearing of grid north in degrees, clockwise from true north.",
        _PLACE,
        lambda *given: _factors(*given)[1],
    ),
    _Function(
        "gk_combined_factor",
        "height geometry grid crs",
        "Grid distance over level ground distance at a height.",
        f"250, {_PLACE}",
        lambda context, height, geometry, grid, crs: _factors(context, geometry, grid, crs, height)[
            0
        ],
    ),
    _Function(
        "gk_grid_bearing",
        "bearing geometry grid crs",
        "The grid bearing of a true bearing, from 0 to 360, with no arc-to-chord correction.",
        f"90, {_PLACE}",
        _turned(-1),
    ),
    _Function(
        "gk_true_bearing",
        "bearing geometry grid crs",
        "The true bearing of a grid bearing, from 0 to 360, with no arc-to-chord correction.",
        f"90, {_PLACE}",
        _turned(1),
    ),
    _of_latitude("meridian_distance", "The metres along the meridian from the equator.", 51),
    _of_latitude("conformal_latitude", "The conformal latitude in degrees.", 51),
    _of_latitude("rectifying_latitude", "The rectifying latitude in degrees.", 51),
    _of_latitude("isometric_latitude", "The isometric latitude.", 51),
    _of_latitude(
        "latitude_from_meridian_distance", "The latitude at a meridian distance.", 5650000
    ),
    _of_latitude("latitude_from_conformal", "The latitude of a conformal latitude.", 51),
    _of_latitude("latitude_from_rectifying", "The latitude of a rectifying latitude.", 51),
    _of_latitude("latitude_from_isometric", "The latitude of an isometric latitude.", 1),
)


def register() -> None:
    """Make the functions known to QGIS."""
    for function in FUNCTIONS:
        QgsExpression.registerFunction(function)


def unregister() -> None:
    """Take them away again."""
    for function in FUNCTIONS:
        QgsExpression.unregisterFunction(function.name())
