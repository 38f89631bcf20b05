"""The one way in which every algorithm lets the user choose a grid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsProcessingParameterCrs

from ....core.crs.datum import Datum
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.numerics.boxes import Box
from ....core.translation import tr, translatable
from ....core.zones import GK3, GK6, UTM
from ...adapters.crs.notes import warnings_on_typed
from ...adapters.crs.registry import grid_crs, polar_crs
from ...adapters.crs.systems import Crs, definition_of, grid_frame_of, name_of, wgs84
from ..algorithm import Algorithm
from ..job import Job
from .fitted_zone import fitted_zone

_KINDS = {
    "crs": translatable("The CRS above"),
    "typed": translatable("Typed central meridian, scale and origin"),
    "north": translatable("North polar"),
    "south": translatable("South polar"),
    "mirrored": translatable("South polar, mirrored"),
    "gk6": translatable("The 6° zone that fits the data"),
    "gk3": translatable("The 3° zone that fits the data"),
    "utm": translatable("The UTM zone that fits the data"),
}
_SYSTEMS = {"gk6": GK6, "gk3": GK3, "utm": UTM, "crs": UTM}
#: Labels and defaults, in the order of `GaussKrueger`'s arguments.
_TYPED = {
    "SCALE": (translatable("Scale on the central meridian"), 1.0),
    "FALSE_EASTING": (translatable("False easting (metres)"), 0.0),
    "FALSE_NORTHING": (translatable("False northing (metres)"), 0.0),
    "LATITUDE_OF_ORIGIN": (translatable("Latitude of origin (degrees)"), 0.0),
}
_STAND_INS = ("CENTRAL_MERIDIAN", *_TYPED, "DATUM")
#: The parameters whose use depends on GRID. An algorithm has one of the first two.
GRID_KEYS = ("GRID_CRS", "TARGET_CRS", *_STAND_INS)


def keys_in_use(choice: int, has_crs: bool = False, has_meridian: bool = False) -> set[str]:
    """Return the keys of `GRID_KEYS` that count when GRID is at this position of its list.

    The first position depends on whether a CRS, or else a central meridian, is filled in.
    """
    kind, crs_keys = list(_KINDS)[choice], {"GRID_CRS", "TARGET_CRS"}
    if kind == "crs" and has_crs:
        return crs_keys
    if kind == "crs":
        return crs_keys.union(_STAND_INS if has_meridian else ("CENTRAL_MERIDIAN", "DATUM"))
    if kind == "typed":
        return set(_STAND_INS)
    return {"DATUM"} if kind in _SYSTEMS else {"CENTRAL_MERIDIAN", "DATUM"}


def _applies(key: str, crs_key: str, given: Mapping[str, Any]) -> bool:
    has_crs, has_meridian = given[crs_key] is not None, given["CENTRAL_MERIDIAN"] is not None
    return key in keys_in_use(given["GRID"] or 0, has_crs, has_meridian)


def _add_choice(algorithm: Algorithm, key: str, label: str, explanation: str) -> None:
    """Add the CRS parameter `key`, and the parameters that can stand in for it."""
    algorithm.add(QgsProcessingParameterCrs(key, label, optional=True), explanation)
    algorithm.add_choice(
        "GRID",
        tr("Grid"),
        list(_KINDS.values()),
        tr(
            "A grid for which you have no CRS. The polar grids have their origin at the pole. A "
            "fitted Gauss-Krüger zone has its number in the easting."
        ),
    )
    algorithm.add_number(
        "CENTRAL_MERIDIAN",
        tr("Central meridian (degrees)"),
        None,
        tr(
            "East of Greenwich, for a typed or polar grid. With no CRS it alone makes a typed grid."
        ),
    )
    for name, (text, default) in _TYPED.items():
        algorithm.add_number(name, tr(text), default, tr("For a typed grid."), advanced=True)
    add_datum(
        algorithm, tr("For a typed, polar or fitted grid. Empty: that of the data, or WGS 84.")
    )
    for each in (key, *_STAND_INS):
        algorithm.only_if([each], partial(_applies, each, key))


def add_datum(algorithm: Algorithm, explanation: str) -> None:
    """Add DATUM: any CRS, of which only the datum counts."""
    parameter = QgsProcessingParameterCrs("DATUM", tr("Datum (any CRS on it)"), optional=True)
    algorithm.add(parameter, explanation, advanced=True)


def chosen_datum(job: Job, fallback: Crs | None = None) -> Datum:
    """Return the datum that `add_datum` asked for."""
    return definition_of(job.crs("DATUM") or fallback or wgs84()).datum


def _chosen_crs(job: Job, key: str, data: tuple[Crs, Box] | None, defaults: Sequence[Crs]) -> Crs:
    """Return the chosen CRS, for `data` that lies in a box of some CRS.

    With no choice at all it is the first of `defaults` that is a grid, or else a UTM zone.
    """
    kind, crs = job.choice("GRID", list(_KINDS)), job.crs(key)
    meridian = job.optional_number("CENTRAL_MERIDIAN")
    _warn_of_unused(job, key, kind)
    if kind == "crs" and crs is None and meridian is not None:
        kind = "typed"
    if kind == "crs" and crs is None and not job.is_given("DATUM"):
        crs = next((default for default in defaults if grid_frame_of(default)), None)
    if kind == "crs" and crs is None and data is None:
        kind, meridian = "typed", 0.0  # there is nothing to fit a zone to
    if kind != "crs" or crs is None:
        crs = _new_crs(job, kind, meridian, data)
    job.info(f"{job.label(key)}: {name_of(crs)}")
    warnings = list(definition_of(crs).warnings)
    for each in (key, "DATUM"):
        if isinstance(text := job.plain(each), str) and (given := job.crs(each)):
            warnings += warnings_on_typed(given, text, job.transforms)
    for warning in warnings:
        job.warn(warning)
    return crs


def _warn_of_unused(job: Job, key: str, kind: str) -> None:
    given = [each for each in (key, "CENTRAL_MERIDIAN") if job.is_given(each)]
    given += [each for each, (_, default) in _TYPED.items() if job.number(each) != default]
    if job.is_given("DATUM"):
        given.append("DATUM")
    used = keys_in_use(list(_KINDS).index(kind), key in given, "CENTRAL_MERIDIAN" in given)
    if unused := [each for each in given if each not in used]:
        job.warn(
            tr(
                "Not used, because Grid is “{choice}”: {keys}.",
                choice=tr(_KINDS[kind]),
                keys=", ".join(unused),
            )
        )


def _new_crs(job: Job, kind: str, meridian: float | None, data: tuple[Crs, Box] | None) -> Crs:
    """Return a fitted, polar or typed grid, with the coordinate epoch of its datum's CRS."""
    on = job.crs("DATUM") or (data[0] if data else wgs84())
    datum = definition_of(on).datum
    if kind in _SYSTEMS:
        crs = fitted_zone(job, datum, _SYSTEMS[kind], data)
    elif kind != "typed":
        crs = polar_crs(datum, kind != "north", meridian or 0, kind == "mirrored")
    elif meridian is None:
        raise GaussKruegerError(tr("A typed grid needs a central meridian. Type one in."))
    else:
        scale, easting, northing, origin = map(job.number, _TYPED)
        grid = GaussKrueger(datum.ellipsoid, meridian, scale, easting, northing, origin)
        crs = grid_crs(datum, grid, f"Gauss-Krueger CM {meridian:g}")
    crs.setCoordinateEpoch(on.coordinateEpoch())
    return crs


def add_grid(algorithm: Algorithm, data: str) -> None:
    """Add GRID_CRS with its stand-ins. The default is taken from "the layer" or "the extent"."""
    explanation = tr(
        "A transverse Mercator CRS. With nothing chosen: that of the layer or the project if it is "
        "one, or else the UTM zone that fits the layer."
    )
    if data == "the extent":
        explanation = tr(
            "A transverse Mercator CRS. With nothing chosen: that of the extent or the project if "
            "it is one, or else the UTM zone that fits the extent."
        )
    _add_choice(algorithm, "GRID_CRS", tr("Grid CRS"), explanation)


def chosen_grid(job: Job, data: tuple[Crs, Box] | None) -> Crs:
    """Return GRID_CRS or its stand-in, which must be transverse Mercator."""
    crs = _chosen_crs(job, "GRID_CRS", data, [*(data or ())[:1], job.project_crs])
    definition_of(crs).grid_frame()
    return crs


def add_target(algorithm: Algorithm) -> None:
    """Add TARGET_CRS with its stand-ins."""
    _add_choice(
        algorithm,
        "TARGET_CRS",
        tr("Target CRS"),
        tr(
            "A grid, or any CRS if the input is on a grid. With nothing chosen: the project's CRS "
            "if that is another grid, or else the UTM zone that fits."
        ),
    )


def chosen_target(job: Job, source: Crs, box: Box) -> tuple[Crs, Route]:
    """Return the target and the route to it, of which one end must be a grid."""
    definition_of(source)
    defaults = [] if job.project_crs == source else [job.project_crs]
    target = _chosen_crs(job, "TARGET_CRS", (source, box), defaults)
    if not (definition_of(source).base_grid or definition_of(target).base_grid):
        remedy = tr(
            "Nor is the input's CRS a grid. Choose a Gauss-Krüger, UTM or other transverse "
            "Mercator CRS, type in a central meridian, or use QGIS's own reprojection."
        )
        raise GaussKruegerError(f"{definition_of(target).not_a_grid()} {remedy}")
    return target, job.route(source, target)
