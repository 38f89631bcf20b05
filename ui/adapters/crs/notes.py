"""What the user should know about a route, or about a CRS that they typed."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsCoordinateTransformContext

from ....core.crs.mistakes import in_area
from ....core.crs.route import Route
from ....core.ellipsoid import WGS84
from ....core.errors import GaussKruegerError
from ....core.methods.accuracy import ground_distance
from ....core.numerics.arrays import Array
from ....core.translation import tr
from .datum_step import route_between
from .extents import area_of
from .gdal_crs import to_wgs84
from .shift import DatumStep
from .systems import Crs, definition_of, name_of, wgs84

_SAMPLE = 512
#: Degrees by which data may overrun an operation's area without a word.
_MARGIN = 0.5
#: Metres within which the usual shifts for one datum agree.
_SAME_SHIFT = 5.0


def notes_on(route: Route, x: Array, y: Array) -> tuple[list[str], list[str]]:
    """Return the log lines and the warnings for these source coordinates, of which it samples."""
    infos, warnings = list(route.infos), list(route.warnings)
    if not isinstance(route.shift, DatumStep):
        return infos, warnings
    sample = slice(None, None, max(len(x) // _SAMPLE, 1))
    lon, lat = route.source.to_degrees(x[sample], y[sample])
    first = route.shift.operation
    used = route.shift.traced(lon, lat)[1] or [first]
    infos[:0] = [tr("Datum operation: {name}", name=operation.name) for operation in used]
    outside = ~in_area(first.area, lon, lat, _MARGIN, _MARGIN) & np.isfinite(lon)
    if used == [first] and outside.any():
        infos.append(
            tr(
                "Some or all of the data lies outside the area that this operation is meant for. "
                "Project Properties, Transformations may offer a better one."
            )
        )
    if any(operation.is_ballpark for operation in used):
        warnings.append(
            tr(
                "Only a ballpark datum operation is known for some or all of the data, so "
                "positions may be hundreds of metres off. Choose a CRS with a known datum, or "
                "an operation under Project Properties, Transformations."
            )
        )
    return infos, warnings


def warnings_on_typed(crs: Crs, text: str, context: QgsCoordinateTransformContext) -> list[str]:
    """Warn if QGIS took a PROJ string for a registered CRS, and so dropped its +towgs84."""
    area = area_of(crs.bounds())
    if "+towgs84=" not in text or "[" in text or area is None or definition_of(crs).datum.binding:
        return []
    try:
        route = route_between(crs, wgs84(), context)
        middle = np.array([area.west + area.width / 2]), np.array([area.south + area.height / 2])
        x, y = route.source.from_degrees(*middle)
        lon, lat = to_wgs84(text[text.index("+") :], float(x[0]), float(y[0]))
    except GaussKruegerError:  # the run reports that, if it needs this route
        return []
    metres = ground_distance(WGS84, route.locate(x, y), (np.array([lon]), np.array([lat])))[0]
    if not metres > _SAME_SHIFT:
        return []
    warning = tr(
        "QGIS takes the PROJ string for {name} and drops its +towgs84, which makes a difference "
        "of {metres:.0f} m. To use that shift, set it under Project Properties, Transformations.",
        name=name_of(crs),
        metres=metres,
    )
    return [warning]
