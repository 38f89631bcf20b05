"""What the user should know about a route."""

from __future__ import annotations

from ....core.crs.route import Route
from ....core.numerics.arrays import Array
from ....core.translation import tr
from .shift import DatumStep

_SAMPLE = 512


def notes_on(route: Route, x: Array, y: Array) -> tuple[list[str], list[str]]:
    """Return the log lines and the warnings for these source coordinates, of which it samples."""
    infos, warnings = list(route.infos), list(route.warnings)
    if isinstance(route.shift, DatumStep):
        sample = slice(None, None, max(len(x) // _SAMPLE, 1))
        used = route.shift.traced(*route.source.to_degrees(x[sample], y[sample]))[1]
        used = used or [route.shift.operation]
        infos += [tr("Datum operation: {name}", name=operation.name) for operation in used]
        if any(operation.is_ballpark for operation in used):
            warnings.append(
                tr(
                    "Only a ballpark datum operation is known for some or all of the data, so "
                    "positions may be hundreds of metres off. Choose a CRS with a known datum, or "
                    "an operation under Project Properties, Transformations."
                )
            )
    return infos, warnings
