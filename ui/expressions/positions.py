"""Where a function's geometry lies, by the same route that the algorithms take."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsCoordinateTransformContext, QgsGeometry, QgsMessageLog

from ...core.crs.route import Route
from ...core.errors import GaussKruegerError
from ...core.translation import tr
from ..adapters.compat import is_null
from ..adapters.crs.datum_step import route_between
from ..adapters.crs.systems import Crs, parse_crs, wkt_of
from ..adapters.vector.places import representative

_MOST_ROUTES = 256
#: Render threads share these, each with the choice of datum operations that it was made for.
_routes: dict[tuple[str, str], tuple[QgsCoordinateTransformContext, Route]] = {}


def crs_given(value: Any) -> Crs | None:
    """Return a CRS argument, which is text or a CRS; nothing if it was left out."""
    if isinstance(value, Crs):
        return value if value.isValid() else None
    return None if is_null(value) or value == "" else _parsed(str(value))


def layer_crs(context: Any) -> Crs | None:
    """Return the CRS of the layer that the expression is evaluated on, if there is one."""
    for name in ("_layer_crs", "layer_crs") if context else ():
        if (crs := crs_given(context.variable(name))) is not None:
            return crs
    return None


def position(context: Any, geometry: Any, source: Crs, target: Crs) -> tuple[float, float]:
    """Return longitude and latitude on the target's datum; NaN for an empty geometry."""
    if not isinstance(geometry, QgsGeometry):
        raise GaussKruegerError(
            tr("The position is not a geometry. Give $geometry or make_point().")
        )
    route = _route(context, source, target)
    if geometry.isEmpty():
        return math.nan, math.nan
    point = representative(geometry).vertexAt(0)
    lon, lat = route.locate(np.array([point.x()]), np.array([point.y()]))
    return float(lon[0]), float(lat[0])


def _route(context: Any, source: Crs, target: Crs) -> Route:
    operations = context.variable("_project_transform_context") if context else None
    if not isinstance(operations, QgsCoordinateTransformContext):
        operations = QgsCoordinateTransformContext()
    key = _key(source), _key(target)
    known = _routes.get(key)
    if known is None or known[0] != operations:
        if len(_routes) > _MOST_ROUTES:
            _routes.clear()
        known = _routes[key] = operations, route_between(source, target, operations)
        for warning in known[1].warnings:  # an expression has no log of its own
            QgsMessageLog.logMessage(warning, "Gauss-Krüger", Qgis.MessageLevel.Warning)
    return known[1]


def _key(crs: Crs) -> str:
    code = crs.authid()
    text = code if code and not code.startswith("USER:") else wkt_of(crs)
    return f"{text}@{crs.coordinateEpoch()}"


@lru_cache(maxsize=256)
def _parsed(text: str) -> Crs:
    return parse_crs(text)
