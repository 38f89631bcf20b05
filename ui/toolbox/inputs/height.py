"""Where heights come from: a field, a raster or Z, in which unit, and above which surface."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsProcessingParameterField,
    QgsProcessingParameterRasterLayer,
    QgsWkbTypes,
)

from ....core.errors import GaussKruegerError
from ....core.heights import (
    FEET,
    METRES,
    US_FEET,
    HeightUnit,
    check_geoid,
    raised_from,
    without_placeholders,
)
from ....core.numerics.arrays import Array
from ....core.translation import tr, translatable
from ...adapters.crs.systems import Crs, definition_of
from ...adapters.raster.elevation import Elevation
from ...adapters.vertical import z_unit
from ..algorithm import Algorithm
from ..job import Job

_UNITS = {
    translatable("Their own"): None,
    translatable("Metres"): METRES,
    translatable("International feet"): FEET,
    translatable("US survey feet"): US_FEET,
}


def add_heights(algorithm: Algorithm) -> None:
    """Add the parameters that `Heights` reads."""
    algorithm.add(
        QgsProcessingParameterField(
            "HEIGHT_FIELD", tr("Height field"), None, "INPUT", optional=True
        ),
        tr("With no field and no raster, Z is used if the layer has it."),
    )
    algorithm.add(
        QgsProcessingParameterRasterLayer("HEIGHT_RASTER", tr("Elevation raster"), optional=True),
        tr("Heights in its first band."),
    )
    algorithm.add_choice(
        "HEIGHT_UNIT",
        tr("Unit of the heights"),
        list(_UNITS),
        tr(
            "Their own is metres for a field, the band's unit for a raster, and for Z that of the "
            "vertical CRS, or else of the grid. The log names it."
        ),
        advanced=True,
    )
    algorithm.add_number(
        "GEOID_SEPARATION",
        tr("Geoid separation (metres)"),
        0.0,
        tr(
            "The factors need heights above the ellipsoid. For heights above sea level, give the "
            "geoid's height here, and it is added."
        ),
        advanced=True,
    )
    algorithm.add(
        QgsProcessingParameterRasterLayer("GEOID", tr("Geoid raster"), optional=True),
        tr("In place of one separation: a GTX or GeoTIFF of geoid heights."),
        advanced=True,
    )
    algorithm.only_if(["HEIGHT_FIELD"], lambda given: given["HEIGHT_RASTER"] is None)
    algorithm.only_if(["GEOID_SEPARATION"], lambda given: given["GEOID"] is None)


class Heights:
    """Metres above the ellipsoid, at positions on the datum of `crs`; NaN where there is none.

    `origin` is "field", "raster" or "z". With none of them it is empty, and the object is false.
    """

    def __init__(self, job: Job, source: Any, crs: Crs) -> None:
        self._job, self.origin, self._unit = job, "", METRES
        chosen = job.choice("HEIGHT_UNIT", list(_UNITS.values()))
        if job.is_given("HEIGHT_FIELD") and job.is_given("HEIGHT_RASTER"):
            raise GaussKruegerError(tr("There is both a height field and a raster. Choose one."))
        if job.is_given("HEIGHT_FIELD"):
            self.origin, self._field = "field", job.field_index("HEIGHT_FIELD", source)
            self._unit = chosen or _field_unit(job, source)
            job.info(tr("Heights are the field's values, in {unit}.", unit=tr(self._unit.name)))
        elif job.is_given("HEIGHT_RASTER"):
            self.origin = "raster"
            self._raster = Elevation(job.raster("HEIGHT_RASTER"), crs, job.transforms, chosen)
            self._unit = self._raster.unit
            job.info(tr("Heights are the raster's values, in {unit}.", unit=tr(self._unit.name)))
        elif source is not None and QgsWkbTypes.hasZ(source.wkbType()):
            self.origin, self._unit = "z", _z_unit(source, chosen)
            job.info(tr("Heights are the Z values, in {unit}.", unit=tr(self._unit.name)))
        if self._unit.metres < 0:
            job.info(tr("The CRS counts them downwards, as depths."))
        self._separation, self._geoid = job.number("GEOID_SEPARATION"), _geoid(job, crs)
        self._say_what_they_count_from(source, crs)

    def __bool__(self) -> bool:
        return bool(self.origin)

    def warn_of_unused_geoid(self) -> None:
        """Say so if there is a geoid, but no height to add it to."""
        if not self and (self._geoid or self._separation):
            self._job.warn(
                tr("The geoid is not used, since there are no heights. Give a field or a raster.")
            )

    def field_values(self, features: Sequence[QgsFeature]) -> Array:
        """Return the height field as it is stored, for `at`."""
        stored = [_number(feature.attribute(self._field)) for feature in features]
        return without_placeholders(np.array(stored))

    def at(self, lon: Array, lat: Array, stored: Array | None = None) -> Array:
        """Return the heights. `stored` is the field's or Z's value for each position."""
        if self.origin == "raster":
            return self.above_ellipsoid(lon, lat, self._raster.at(lon, lat))
        if stored is None or not self.origin:
            return np.full(len(lon), np.nan)
        return self.above_ellipsoid(lon, lat, stored * self._unit.metres)

    def above_ellipsoid(self, lon: Array, lat: Array, metres: Array | float) -> Array:
        """Add the geoid's height, from its raster or as typed."""
        if self._geoid is None:
            return np.full(len(lon), self._separation) + metres
        separation = self._geoid.at(lon, lat)
        check_geoid(separation)
        if (np.isnan(separation) & np.isfinite(lon + lat)).any():
            self._job.warn(tr("Some of the data lies off the geoid raster, and gets no height."))
        return separation + metres

    def _say_what_they_count_from(self, source: Any, crs: Crs) -> None:
        job, ellipsoid = self._job, definition_of(crs).datum.ellipsoid
        axis = source.height_axis if self.origin == "z" else None
        if axis and axis.is_ellipsoidal and (self._geoid or self._separation):
            job.warn(
                tr(
                    "The layer's CRS says that Z is above the ellipsoid already, yet the geoid is "
                    "added to it. Leave the geoid out, unless Z is above sea level."
                )
            )
        if self and (parent := raised_from(ellipsoid)):
            job.info(
                tr(
                    "The grid's ellipsoid is {parent}, raised by {rise:.1f} m. Heights count from "
                    "{parent} itself.",
                    parent=parent.name,
                    rise=ellipsoid.a - parent.a,
                )
            )


def _z_unit(source: Any, chosen: HeightUnit | None) -> HeightUnit:
    own = z_unit(source.sourceCrs(), source.height_axis)
    return chosen._replace(metres=math.copysign(chosen.metres, own.metres)) if chosen else own


def _field_unit(job: Job, source: Any) -> HeightUnit:
    unit = _z_unit(source, None)
    if abs(unit.metres) != 1:
        job.warn(
            tr(
                "The layer's CRS counts in {unit}, but the height field is read as metres. "
                "Set “Unit of the heights” to say which it is.",
                unit=tr(unit.name),
            )
        )
    return METRES


def _geoid(job: Job, crs: Crs) -> Elevation | None:
    if not job.is_given("GEOID"):
        return None
    if job.number("GEOID_SEPARATION"):
        raise GaussKruegerError(tr("There is both a geoid separation and a raster. Choose one."))
    return Elevation(job.raster("GEOID"), crs, job.transforms, smooth=True)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
