"""Reads control points: positions in a known CRS, with coordinates on an unknown grid."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsProcessingParameterField

from ....core.errors import GaussKruegerError
from ....core.notation.numbers import parse_number
from ....core.numerics.arrays import Array, Pair
from ....core.site.fitting import MIN_POINTS, check_count
from ....core.translation import tr
from ...adapters.compat import is_null
from ...adapters.crs.systems import frame_of
from ...adapters.vector.shapes import to_columns
from ..algorithm import POINTS, Algorithm
from ..job import Job
from .features import batches


class ControlLayer(NamedTuple):
    """All features, and which are `usable`. The other entries are for those alone."""

    features: list[QgsFeature]
    usable: Array
    labels: list[str]
    stored: Pair
    degrees: Pair
    numbers: Pair


def add_control_points(algorithm: Algorithm) -> None:
    """Add INPUT and its fields."""
    algorithm.add_input(tr("Control points in a known CRS: three or more, over the site."), POINTS)
    for key, label, explanation in (
        ("EASTING_FIELD", tr("Easting field"), tr("Each point's easting on the unknown grid.")),
        ("NORTHING_FIELD", tr("Northing field"), tr("Each point's northing on the unknown grid.")),
    ):
        algorithm.add(QgsProcessingParameterField(key, label, None, "INPUT"), explanation)
    algorithm.add(
        QgsProcessingParameterField("NAME_FIELD", tr("Name field"), None, "INPUT", optional=True),
        tr("What the report calls each point. Empty: its feature id."),
    )


def read_control_points(job: Job, source: Any) -> ControlLayer:
    """Read the layer. Features that lack a position or a number are reported."""
    columns = [job.field_index(key, source) for key in ("EASTING_FIELD", "NORTHING_FIELD")]
    if columns[0] == columns[1]:
        raise GaussKruegerError(tr("Easting and northing are the same field. Choose two fields."))
    features: list[QgsFeature] = []
    for batch in batches(job, source, progress=False):
        features += [QgsFeature(feature) for feature in batch]
        check_count(len(features))
    shapes = to_columns(feature.geometry() for feature in features)
    single = np.diff(shapes.vertex_offsets) == 1
    x, y = np.full((2, len(features)), np.nan)
    first = shapes.vertex_offsets[:-1][single]
    x[single], y[single] = shapes.x[first], shapes.y[first]
    lon, lat = frame_of(source.sourceCrs()).to_degrees(x, y)
    east, north = _numbers(job, [[each.attribute(at) for each in features] for at in columns])
    usable = np.isfinite(lon + lat) & np.isfinite(east) & np.isfinite(north)
    for at in np.flatnonzero(~usable).tolist():
        job.fault(
            tr(
                "{count} feature(s) are not one point with a number in both fields, and take no "
                "part in the fit (ids {ids})."
            ),
            features[at].id(),
        )
    if usable.sum() < MIN_POINTS:
        job.report_faults()  # the run is about to be refused, and this may be why
    labels = _labels(job, source, [each for each, use in zip(features, usable) if use])
    pairs = [(a[usable], b[usable]) for a, b in ((x, y), (lon, lat), (east, north))]
    return ControlLayer(features, usable, labels, *pairs)


def _labels(job: Job, source: Any, features: list[QgsFeature]) -> list[str]:
    if not job.is_given("NAME_FIELD"):
        return [str(feature.id()) for feature in features]
    at = job.field_index("NAME_FIELD", source)
    return [str(each.id() if is_null(each[at]) else each[at]) for each in features]


def _numbers(job: Job, columns: list[list[Any]]) -> Array:
    """Read the fields. Texts all have one decimal mark: that with which most are numbers."""
    readings = {
        (mark, grouped): np.array([[_number(v, mark, grouped) for v in each] for each in columns])
        for grouped in (False, True)
        for mark in ".,"
    }
    best = max(readings, key=lambda notation: np.isfinite(readings[notation]).sum())
    if best[0] == ",":
        job.info(tr("The coordinates are read with a decimal comma."))
    return readings[best]


def _number(value: Any, decimal: str, grouped: bool) -> float:
    try:
        return parse_number(value, decimal, grouped) if isinstance(value, str) else float(value)
    except (TypeError, ValueError):
        return math.nan
