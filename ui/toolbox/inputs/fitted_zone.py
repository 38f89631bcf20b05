"""The zone that fits the data."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from qgis.core import QgsProcessingFeatureSourceDefinition

from ....core.crs.datum import Datum
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Pair
from ....core.numerics.boxes import Box, degree_box
from ....core.translation import tr
from ....core.zones import ZoneSystem
from ...adapters.crs.extents import positions_in
from ...adapters.crs.registry import usual_utm, zone_crs
from ...adapters.crs.systems import Crs, frame_of, geographic_crs, name_of
from ...adapters.vector.shapes import to_columns
from ..job import Job
from .features import batches

#: An extent wider than this many metres may be that of data on both sides of the date line.
_WORLD_WIDE = 3e7
#: Today's datums are within this many metres of one another, and so is UTM on them.
_SAME_UTM = 5.0


def fitted_zone(job: Job, datum: Datum, system: ZoneSystem, data: tuple[Crs, Box] | None) -> Crs:
    """Return the zone on `datum` around the middle of data that lies in a box of some CRS."""
    lon, lat = _positions(job, datum, *data) if data else (np.empty(0), np.empty(0))
    if not lon.size:
        raise GaussKruegerError(
            tr("There are no positions to fit a zone to. Choose a CRS or type a central meridian.")
        )
    box = degree_box(lon, lat)
    middle = box.west + box.width / 2, (box.south + box.north) / 2
    if box.width > 2 * system.width:
        job.warn(
            tr(
                "The data spans {degrees:.0f}° of longitude, much more than one zone. Positions "
                "stay exact, but scale grows away from the central meridian.",
                degrees=box.width,
            )
        )
    crs = zone_crs(datum, system, system.zone(*middle), not system.is_utm, middle[1] < 0)
    if system.is_utm and not job.is_given("DATUM") and not crs.authid().startswith("EPSG:"):
        with suppress(GaussKruegerError):  # another planet has no usual UTM
            _compare_with_usual_utm(job, crs, *middle)
    return crs


def _positions(job: Job, datum: Datum, crs: Crs, box: Box) -> Pair:
    """Return longitudes and latitudes on `datum` that span the data."""
    route, source = job.route(crs, geographic_crs(datum)), job.opened_source
    if source is None or source.sourceCrs() != crs:
        return positions_in(route, box)
    if _is_cut_short(job.parameters.get("INPUT")):
        box = _extent_of_features(job, source)
    if box.width * route.source.metres > _WORLD_WIDE:
        return _outermost_vertices(job, source, route)
    return positions_in(route, box)


def _is_cut_short(given: Any) -> bool:
    """Tell whether an input has a feature limit or a filter, which QGIS's extent ignores."""
    return isinstance(given, QgsProcessingFeatureSourceDefinition) and bool(
        given.featureLimit >= 0 or getattr(given, "filterExpression", "")
    )


def _vertices(job: Job, source: Any) -> Iterator[Pair]:
    for features in batches(job, source, progress=False):
        columns = to_columns(feature.geometry() for feature in features)
        known = np.isfinite(columns.x + columns.y)
        if known.any():
            yield columns.x[known], columns.y[known]


def _extent_of_features(job: Job, source: Any) -> Box:
    corners = np.array([Box.around(x, y) for x, y in _vertices(job, source)]).reshape(-1, 2)
    return Box.around(*corners.T) if len(corners) else Box(np.nan, np.nan, np.nan, np.nan)


def _outermost_vertices(job: Job, source: Any, route: Route) -> Pair:
    """Return the vertices that are outermost in their degree of longitude, or in latitude."""
    lon, lat = np.empty(0), np.empty(0)
    for x, y in _vertices(job, source):
        new_lon, new_lat = route.locate(x, y)
        known = np.isfinite(new_lon + new_lat)
        lon, lat = np.append(lon, new_lon[known]), np.append(lat, new_lat[known])
        if lon.size:
            order = np.argsort(lon)
            steps = np.flatnonzero(np.diff(np.floor(lon[order])))
            kept = [*order[[0, -1]], *order[steps], *order[steps + 1], lat.argmin(), lat.argmax()]
            lon, lat = lon[kept], lat[kept]
    return lon, lat


def _compare_with_usual_utm(job: Job, crs: Crs, lon: float, lat: float) -> None:
    """Warn if UTM on the data's own datum is not what anyone there means by UTM."""
    usual = usual_utm(lon, lat)
    own = frame_of(crs).from_degrees(np.array([lon]), np.array([lat]))
    other = job.route(crs, usual).move(*own)
    metres = float(np.hypot(other[0] - own[0], other[1] - own[1])[0])
    if metres > _SAME_UTM:
        job.warn(
            tr(
                "{name} is on the data's own datum, and is no registered CRS. Its coordinates are "
                "{metres:.0f} m from those of the usual {usual}. If you mean that one, choose it "
                "as the CRS or as the datum.",
                name=name_of(crs),
                metres=metres,
                usual=name_of(usual),
            )
        )
