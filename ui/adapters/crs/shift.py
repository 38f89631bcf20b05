"""The datum step of a route."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Callable

import numpy as np

from ....core.crs.mistakes import in_area
from ....core.numerics.arrays import Array, Pair, wrap_longitude
from ....core.numerics.boxes import Box
from .operations import Operation
from .pipelines import needs_files


class DatumStep:
    """Longitude and latitude from the datum of one CRS to that of another.

    It does as QGIS does: one operation for all points. Where that fails, as beyond a grid file's
    edge, the best of the `others` takes over. They are slow to list, and seldom needed.
    """

    def __init__(
        self, operation: Operation, others: Callable[[], Sequence[Operation]] = tuple
    ) -> None:
        self.operation, self._list_others = operation, others

    def forward(self, lon: Array, lat: Array) -> Pair:
        """Go to the target's datum."""
        return self._run(lon, lat, False)[0]

    def inverse(self, lon: Array, lat: Array) -> Pair:
        """Go to the source's datum."""
        return self._run(lon, lat, True)[0]

    def traced(self, lon: Array, lat: Array) -> tuple[Pair, list[Operation]]:
        """Like `forward`, but also return the operations that were used."""
        return self._run(lon, lat, False)

    @cached_property
    def _fallbacks(self) -> list[tuple[Operation, Box | None]]:
        """Each in its own area, the most accurate first; and at last one for anywhere."""
        others = [each for each in self._list_others() if each.pipeline != self.operation.pipeline]
        in_own_area = [(each, each.area) for each in sorted(others, key=lambda each: each.accuracy)]
        anywhere = [(each, None) for each in others if not needs_files(each.pipeline)]
        return [*in_own_area, *anywhere[:1]]

    def _run(self, lon: Array, lat: Array, back: bool) -> tuple[Pair, list[Operation]]:
        # Every spelling of a longitude must come out with the same bits.
        if not (np.abs(lon) < 180).all():
            lon = wrap_longitude(lon)
            lon[lon == -180] = 180
        new_lon, new_lat = self.operation(lon, lat, back)
        failed = np.isnan(new_lon)
        used = [] if failed.all() else [self.operation]
        if not failed.any():
            return (new_lon, new_lat), used
        rest = np.flatnonzero(failed & np.isfinite(lon + lat))
        for operation, area in self._fallbacks if rest.size else ():
            at = rest[in_area(area, lon[rest], lat[rest], 1e-9, 1e-9)]
            if at.size:
                new_lon[at], new_lat[at] = operation(lon[at], lat[at], back)
                if np.isfinite(new_lon[at]).any():
                    used.append(operation)
                rest = rest[np.isnan(new_lon[rest])]
        return (new_lon, new_lat), used
