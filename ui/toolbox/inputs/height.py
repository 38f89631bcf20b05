"""Where the heights of features come from: a field, a raster or Z."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingParameterField,
    QgsProcessingParameterRasterLayer,
    QgsWkbTypes,
)

from ....core.errors import GaussKruegerError
from ....core.geometry.measure import mean_height
from ....core.numerics.arrays import Array
from ...adapters.crs.systems import Crs, definition_of
from ...adapters.raster.elevation import Elevation
from ...adapters.vector.places import spread
from ..algorithm import Algorithm
from ..job import Job


def add_heights(algorithm: Algorithm) -> None:
    """Add the parameters that `Heights` reads."""
    algorithm.add(
        QgsProcessingParameterField("HEIGHT_FIELD", "Height field", None, "INPUT", optional=True),
        "Heights in metres. With no field and no raster, Z is used if the layer has it.",
    )
    algorithm.add(
        QgsProcessingParameterRasterLayer("HEIGHT_RASTER", "Elevation raster", optional=True),
        "Heights in metres in its first band.",
    )
    algorithm.add_number(
        "GEOID_SEPARATION",
        "Geoid separation (metres)",
        0.0,
        "The factors need heights above the ellipsoid. For heights above sea level, give the "
        "geoid's height here, and it is added.",
        advanced=True,
    )


class Heights:
    """Ellipsoidal heights in metres, NaN where there is none. False if there is no source."""

    def __init__(self, job: Job, source: Any, crs: Crs) -> None:
        self._separation, self._frame = (
            job.number("GEOID_SEPARATION"),
            definition_of(crs).grid_frame(),
        )
        self._field, self._raster, self._z_unit = -1, None, 0.0
        if job.is_given("HEIGHT_FIELD") and job.is_given("HEIGHT_RASTER"):
            raise GaussKruegerError("There is both a height field and a raster. Choose one.")
        if job.is_given("HEIGHT_FIELD"):
            self._field = job.field_index("HEIGHT_FIELD", source)
        elif job.is_given("HEIGHT_RASTER"):
            self._raster = Elevation(job.raster("HEIGHT_RASTER"), crs, job.transforms)
        elif QgsWkbTypes.hasZ(source.wkbType()):
            self._z_unit = definition_of(source.sourceCrs()).metres
            job.info(f"Heights are the Z values, in units of {self._z_unit:.7g} m.")

    def __bool__(self) -> bool:
        return self._field >= 0 or self._raster is not None or self._z_unit > 0

    def at_points(
        self, features: Sequence[QgsFeature], points: Sequence[QgsGeometry], lon: Array, lat: Array
    ) -> Array:
        """Return the heights of features at these points of theirs."""
        if self._raster is not None:
            heights = self._raster.at(lon, lat)
        elif self._field >= 0:
            heights = np.array([_number(feature[self._field]) for feature in features])
        else:
            heights = np.array([point.vertexAt(0).z() for point in points]) * self._z_unit
        return heights + self._separation

    def mean(self, image: QgsGeometry, paths: Sequence[Array], at_point: float) -> float:
        """Return the mean height of a feature on the grid, whose lines or rings are `paths`."""
        if self._raster is not None:
            heights = self._raster.at(*self._frame.to_degrees(*spread(image, paths)))
            return float(heights.mean()) + self._separation
        if self._z_unit:
            return mean_height(paths) * self._z_unit + self._separation
        return at_point


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
