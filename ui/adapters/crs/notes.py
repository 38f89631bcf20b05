"""What the user should know about a route."""

from __future__ import annotations

import numpy as np

from ....core.crs.mistakes import in_area
from ....core.crs.route import Route
from ....core.numerics.arrays import Array
from ....core.translation import tr
from .shift import DatumStep

_SAMPLE = 512
#: Degrees by which data may overrun an operation's area without a word.
_MARGIN = 0.5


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
