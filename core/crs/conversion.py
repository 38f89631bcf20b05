"""Reads the method and the parameters of a projection from PROJJSON."""

from __future__ import annotations

from typing import NamedTuple

from ..errors import GaussKruegerError
from ..translation import tr
from .projjson import Document, angle, code_of, measure, plain


class _Parameter(NamedTuple):
    """What PROJ takes for one parameter of transverse Mercator: EPSG's codes, and names."""

    title: str
    codes: tuple[int, ...]
    aliases: tuple[str, ...]
    #: What PROJ takes if a CRS leaves it out.
    default: float = 0.0

    def matches(self, given: Document) -> bool:
        if (code := code_of(given)).startswith("EPSG:"):
            return code in (f"EPSG:{number}" for number in self.codes)
        return plain(given["name"]) in map(plain, (self.title, *self.aliases))


_LATITUDE = _Parameter(
    "Latitude of natural origin",
    (8801, 8811, 8821),
    (
        "latitude_of_origin",
        "latitude_of_center",
        "Latitude of false origin",
        "Latitude of projection centre",
    ),
)
_LONGITUDE = _Parameter(
    "Longitude of natural origin",
    (8802, 8812, 8822, 8833),
    (
        "central_meridian",
        "longitude_of_center",
        "Longitude of origin",
        "Longitude of false origin",
        "Longitude of projection centre",
    ),
)
_SCALE = _Parameter(
    "Scale factor at natural origin",
    (8805, 8815, 8819),
    ("scale_factor", "Scale factor on initial line", "Scale factor at projection centre"),
    default=1.0,
)
_EASTING = _Parameter(
    "False easting", (8806, 8816, 8826), ("Easting at false origin", "Easting at projection centre")
)
_NORTHING = _Parameter(
    "False northing",
    (8807, 8817, 8827),
    ("Northing at false origin", "Northing at projection centre"),
)
_PARAMETERS = (_LONGITUDE, _SCALE, _EASTING, _NORTHING, _LATITUDE)

_SOUTH_ORIENTATED = ("EPSG:9808", "transversemercatorsouthorientated")
_TRANSVERSE_MERCATOR = (
    *("EPSG:9807", "transversemercator", "gausskruger"),
    *("EPSG:1111", "transversemercator3d"),
    *_SOUTH_ORIENTATED,
)
_HOTINE = ("EPSG:9815", "hotineobliquemercatorvariantb")
_AZIMUTH = _Parameter("Azimuth of initial line", (8813,), ("Azimuth at projection centre",))
_SKEW = _Parameter("Angle from Rectified to Skew Grid", (8814,), ())


class GridParameters(NamedTuple):
    """In degrees and metres. The meridian counts from the CRS's own prime meridian."""

    central_meridian: float
    scale: float
    false_easting: float
    false_northing: float
    latitude_of_origin: float
    warnings: tuple[str, ...]


def _method_is(conversion: Document, known: tuple[str, ...]) -> bool:
    method = conversion["method"]
    return code_of(method) in known or plain(method["name"]) in known


def is_transverse_mercator(conversion: Document) -> bool:
    """Tell whether a conversion is transverse Mercator, by its method's code or name."""
    return _method_is(conversion, _TRANSVERSE_MERCATOR)


def oblique_rotation(conversion: Document) -> float | None:
    """Return the rotation of an oblique Mercator along a meridian, and None for anything else."""
    given = conversion.get("parameters", ())
    azimuth, skew = (next(filter(each.matches, given), None) for each in (_AZIMUTH, _SKEW))
    if _method_is(conversion, _HOTINE) and azimuth and skew and angle(azimuth) == 0:
        return -angle(skew)
    return None


def is_south_orientated(conversion: Document) -> bool:
    """Tell whether the method itself counts to the west and south."""
    return _method_is(conversion, _SOUTH_ORIENTATED)


def origin_longitude(conversion: Document) -> float:
    """Return the longitude on which any projection is centred; 0 if it has none."""
    found = filter(_LONGITUDE.matches, conversion.get("parameters", ()))
    return next(map(angle, found), 0.0)


def grid_parameters(conversion: Document, crs_name: str) -> GridParameters:
    """Read those of transverse Mercator, with a warning for any that is missing or unknown."""
    given = conversion.get("parameters", [])
    if oblique_rotation(conversion) is not None:
        given = [each for each in given if not (_AZIMUTH.matches(each) or _SKEW.matches(each))]
    values, missing = [], []
    for parameter in _PARAMETERS:
        found = next(filter(parameter.matches, given), None)
        if found is None:
            values.append(parameter.default)
            missing.append(parameter)
        else:
            values.append(angle(found) if parameter in (_LONGITUDE, _LATITUDE) else measure(found))
    unknown = [
        each["name"] for each in given if not any(known.matches(each) for known in _PARAMETERS)
    ]
    if missing and unknown:  # one is probably the other, misspelt
        raise GaussKruegerError(
            tr(
                "The CRS “{name}” has the unknown parameter “{unknown}”, and lacks “{missing}”. "
                "Correct its definition.",
                name=crs_name,
                unknown=unknown[0],
                missing=missing[0].title,
            )
        )
    warnings = [
        tr(
            "The CRS “{name}” lacks the parameter “{missing}”. It is taken as {value:g}, as in "
            "QGIS. Check the definition.",
            name=crs_name,
            missing=parameter.title,
            value=parameter.default,
        )
        for parameter in missing
    ]
    warnings += [
        tr(
            "The CRS “{name}” has the parameter “{unknown}”, which transverse Mercator has not. "
            "It is ignored, as in QGIS. Check the definition.",
            name=crs_name,
            unknown=name,
        )
        for name in unknown
    ]
    meridian, scale, easting, northing, latitude = values
    return GridParameters(meridian, scale, easting, northing, latitude, tuple(warnings))
