"""A fitted grid as a CRS. Each form is tried in QGIS before it is handed out."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

import numpy as np

from ....core.crs.datum import Datum
from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.numerics.arrays import Array, Pair
from ....core.numerics.boxes import Box, lattice
from ....core.site.fitting import GridFit
from ....core.site.matching import FOOT, US_SURVEY_FOOT
from ....core.translation import tr
from ..crs.gdal_crs import projjson_of, write_wkt
from ..crs.proj import make_transform, transformed
from ..crs.registry import grid_crs
from ..crs.systems import Crs, degree_frame, geographic_crs, wkt_of

_UNIT_NAMES = {FOOT: "foot", US_SURVEY_FOOT: "US survey foot"}
#: How many metres a CRS may stray from the fitted grid, over the points' box.
_TOLERANCE = 0.0005
_HOTINE = (
    (8811, "Latitude of projection centre", "degree"),
    (8812, "Longitude of projection centre", "degree"),
    (8813, "Azimuth of initial line", "degree"),
    (8814, "Angle from Rectified to Skew Grid", "degree"),
    (8815, "Scale factor on initial line", "unity"),
    (8816, "Easting at projection centre", "metre"),
    (8817, "Northing at projection centre", "metre"),
)


class FittedCrs(NamedTuple):
    """A CRS with the metres to its unit. `is_oblique` if it is an oblique Mercator."""

    crs: Crs
    unit: float
    is_oblique: bool = False


def fitted_crs(datum: Datum, fit: GridFit, name: str, degrees: Pair, derived: bool) -> FittedCrs:
    """Return the CRS of a fit to points at these `degrees`.

    A rotated grid becomes an oblique Mercator, which every format can record, unless that is not
    true enough over the site or a `derived` CRS is asked for.
    """
    grid = fit.grid
    around = grid.inverse(*lattice(Box.around(*grid.forward(*degrees)), 5))
    wanted = _complex(grid.forward(*around))
    if not fit.rotation:
        forms = [FittedCrs(_in_unit(grid_crs(datum, grid, name), fit.unit), fit.unit)]
    else:
        forms = [FittedCrs(Crs.fromWkt(datum.grid_wkt(name, grid)), 1.0)]
        if not derived:
            oblique = _oblique_mercator(datum, grid, name, around)
            forms.insert(0, FittedCrs(_in_unit(oblique, fit.unit), fit.unit, True))
    for form in forms:
        if np.abs(_through(form.crs, datum, around) * form.unit - wanted).max() < _TOLERANCE:
            return form
    raise GaussKruegerError(
        tr(
            "A grid on the meridian {meridian:.6f}° fits, but QGIS cannot reproduce it at these "
            "points. Give points that lie nearer to that meridian.",
            meridian=grid.central_meridian,
        )
    )


def _complex(pair: Pair) -> Array:
    return np.asarray(pair[0] + 1j * pair[1])


def _through(crs: Crs, datum: Datum, degrees: Pair) -> Array:
    """Return what QGIS itself makes of positions, with NaN where it fails."""
    transform = make_transform(geographic_crs(datum), crs)
    return _complex(transformed(transform, *degree_frame(datum).from_degrees(*degrees)))


def _in_unit(crs: Crs, metres: float) -> Crs:
    """Return a projected CRS with its axes and its false origin in a kind of foot."""
    if metres == 1 or not crs.isValid():
        return crs
    unit = {"type": "LinearUnit", "name": _UNIT_NAMES[metres], "conversion_factor": metres}
    document = projjson_of(wkt_of(crs))
    projected = document.get("source_crs", document)
    projected.pop("id", None)
    for axis in projected["coordinate_system"]["axis"]:
        axis["unit"] = unit
    for parameter in projected["conversion"]["parameters"]:
        if parameter["unit"] == "metre":
            parameter.update(value=round(parameter["value"] / metres, 6), unit=unit)
    return Crs.fromWkt(write_wkt(document))


def _oblique_mercator(datum: Datum, grid: GaussKrueger, name: str, degrees: Pair) -> Crs:
    """Return Hotine's projection along the grid's meridian, moved to lie on the grid at a site.

    With an azimuth of 0 it is a transverse Mercator by way of a sphere, which has a rotation.
    """
    meridian = round((grid.central_meridian - datum.prime_meridian + 180) % 360 - 180, 12)
    lat = grid.latitude_of_origin or 0.01  # the formulas have no centre on the equator
    template = datum.grid_wkt(name, GaussKrueger(grid.ellipsoid))

    def hotine(factor: complex, origin: complex) -> Crs:
        skew, scale = round(math.degrees(-cmath.phase(factor)), 10), float(f"{abs(factor):.12g}")
        values = lat, meridian, 0, skew, scale, round(origin.real, 4), round(origin.imag, 4)
        document = projjson_of(template)
        conversion = document.get("source_crs", document)["conversion"]
        conversion["method"] = _epsg(9815, "Hotine Oblique Mercator (variant B)")
        conversion["parameters"] = [
            {**_epsg(code, label), "value": value, "unit": unit}
            for (code, label, unit), value in zip(_HOTINE, values)
        ]
        return Crs.fromWkt(write_wkt(document))

    plain = _through(hotine(1, 0j), datum, degrees)
    wanted = _complex(grid.forward(*degrees))
    if not np.isfinite(plain).all():
        return Crs()
    centred = plain - plain.mean()
    factor = complex(np.vdot(centred, wanted - wanted.mean()) / np.vdot(centred, centred))
    return hotine(factor, complex(np.mean(wanted - factor * plain)))


def _epsg(code: int, name: str) -> dict[str, object]:
    return {"name": name, "id": {"authority": "EPSG", "code": code}}
