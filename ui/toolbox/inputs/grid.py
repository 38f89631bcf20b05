"""The one way in which every algorithm lets the user choose a grid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import QgsProcessingParameterCrs

from ....core.crs.datum import Datum
from ....core.crs.frames import Frame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.numerics.arrays import Pair
from ....core.numerics.boxes import Box, degree_box
from ....core.zones import GK3, GK6, UTM, ZoneSystem
from ...adapters.crs.extents import positions_in
from ...adapters.crs.registry import grid_crs, polar_crs, zone_crs
from ...adapters.crs.systems import Crs, definition_of, frame_of, grid_frame_of, name_of, wgs84
from ...adapters.vector.shapes import to_columns
from ..algorithm import Algorithm
from ..job import Job
from .features import batches

_KINDS = {
    "crs": "The CRS above",
    "typed": "Typed central meridian, scale and origin",
    "north": "North polar",
    "south": "South polar",
    "mirrored": "South polar, mirrored",
    "gk6": "The 6° zone that fits the data",
    "gk3": "The 3° zone that fits the data",
    "utm": "The UTM zone that fits the data",
}
_SYSTEMS = {"gk6": GK6, "gk3": GK3, "utm": UTM, "crs": UTM}
_TYPED = (
    ("SCALE", "Scale on the central meridian", 1.0),
    ("FALSE_EASTING", "False easting (metres)", 0.0),
    ("FALSE_NORTHING", "False northing (metres)", 0.0),
    ("LATITUDE_OF_ORIGIN", "Latitude of origin (degrees)", 0.0),
)
#: The parameters whose use depends on GRID. An algorithm has one of the first two.
GRID_KEYS = ("GRID_CRS", "TARGET_CRS", "CENTRAL_MERIDIAN", *(key for key, _, _ in _TYPED), "DATUM")


def keys_in_use(choice: int, has_crs: bool = False, has_meridian: bool = False) -> set[str]:
    """Return the keys of `GRID_KEYS` that count when GRID is at this position of its list.

    The first position depends on whether a CRS, or else a central meridian, is filled in.
    """
    kind = list(_KINDS)[choice]
    crs_keys = {"GRID_CRS", "TARGET_CRS"}
    typed_keys = {"CENTRAL_MERIDIAN", "DATUM", *(key for key, _, _ in _TYPED)}
    if kind == "crs" and has_crs:
        return crs_keys
    if kind == "crs":
        return crs_keys | (typed_keys if has_meridian else {"CENTRAL_MERIDIAN", "DATUM"})
    if kind == "typed":
        return typed_keys
    return {"DATUM"} if kind in _SYSTEMS else {"CENTRAL_MERIDIAN", "DATUM"}


def _add_choice(algorithm: Algorithm, key: str, label: str, explanation: str) -> None:
    """Add the CRS parameter `key`, and the parameters that can stand in for it."""
    algorithm.add(QgsProcessingParameterCrs(key, label, optional=True), explanation)
    algorithm.add_choice(
        "GRID",
        "Grid",
        list(_KINDS.values()),
        "A grid for which you have no CRS. The polar grids have their origin at the pole. A "
        "fitted Gauss-Krüger zone has its number in the easting.",
    )
    algorithm.add_number(
        "CENTRAL_MERIDIAN",
        "Central meridian (degrees)",
        None,
        "East of Greenwich, for a typed or polar grid. With no CRS it alone makes a typed grid.",
    )
    for name, text, default in _TYPED:
        algorithm.add_number(name, text, default, "For a typed grid.", advanced=True)
    add_datum(algorithm, "For a typed, polar or fitted grid. Empty: that of the data, or WGS 84.")


def add_datum(algorithm: Algorithm, explanation: str) -> None:
    """Add DATUM: any CRS, of which only the datum counts."""
    parameter = QgsProcessingParameterCrs("DATUM", "Datum (any CRS on it)", optional=True)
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
    typed = [job.number(name) for name, _, _ in _TYPED]
    if kind == "crs" and crs is None and meridian is not None:
        kind = "typed"
    unused = [key] * (kind != "crs" and crs is not None)
    unused += ["CENTRAL_MERIDIAN"] * (kind in _SYSTEMS and meridian is not None)
    unused += [n for (n, _, d), value in zip(_TYPED, typed) if value != d and kind != "typed"]
    if kind == "crs" and crs is None and not job.is_given("DATUM"):
        crs = next((default for default in defaults if grid_frame_of(default)), None)
    if kind == "crs" and crs is None and data is None:
        kind, meridian = "typed", 0.0  # there is nothing to fit a zone to
    if kind != "crs" or crs is None:
        datum = chosen_datum(job, data[0] if data else None)
        if kind in _SYSTEMS:
            crs = _fitted(job, datum, _SYSTEMS[kind], data)
        elif kind != "typed":
            crs = polar_crs(datum, kind != "north", meridian or 0, kind == "mirrored")
        elif meridian is None:
            raise GaussKruegerError("A typed grid needs a central meridian. Type one in.")
        else:
            scale, easting, northing, origin = typed
            grid = GaussKrueger(datum.ellipsoid, meridian, scale, easting, northing, origin)
            crs = grid_crs(datum, grid, f"Gauss-Krueger CM {meridian:g}")
    elif job.is_given("DATUM"):
        unused.append("DATUM")
    if unused:
        job.warn(f"Not used, because Grid is “{_KINDS[kind]}”: {', '.join(unused)}.")
    job.info(f"{job.algorithm.parameterDefinition(key).description()}: {name_of(crs)}")
    return crs


def add_grid(algorithm: Algorithm, data: str) -> None:
    """Add GRID_CRS with its stand-ins. `data` is what the default is taken from."""
    _add_choice(
        algorithm,
        "GRID_CRS",
        "Grid CRS",
        f"A transverse Mercator CRS. With nothing chosen: that of {data} or the project if it is "
        f"one, or else the UTM zone that fits {data}.",
    )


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
        "Target CRS",
        "A grid, or any CRS if the input is on a grid. With nothing chosen: the project's CRS if "
        "that is another grid, or else the UTM zone that fits.",
    )


def chosen_target(job: Job, source: Crs, box: Box) -> tuple[Crs, Route]:
    """Return the target and the route to it, of which one end must be transverse Mercator."""
    definition_of(source)
    defaults = [job.project_crs] * (job.project_crs != source)
    target = _chosen_crs(job, "TARGET_CRS", (source, box), defaults)
    if not (grid_frame_of(source) or grid_frame_of(target)):
        raise GaussKruegerError(
            f"{definition_of(target).not_a_grid()} Nor is the input's CRS a grid. Choose a "
            "Gauss-Krüger, UTM or other transverse Mercator CRS, type in a central meridian, or "
            "use QGIS's own reprojection."
        )
    return target, job.route(source, target)


def _feature_positions(job: Job, source: Any, frame: Frame) -> Pair:
    """Return the positions of a layer's vertices, to the nearest tenth of a degree."""
    found = np.empty(0, complex)
    for features in batches(job, source, progress=False):
        batch = to_columns(feature.geometry() for feature in features)
        lon, lat = frame.to_degrees(batch.x, batch.y)
        found = np.union1d(found, np.round(lon + 1j * lat, 1)[np.isfinite(lon)])
    return found.real, found.imag


def _fitted(job: Job, datum: Datum, system: ZoneSystem, data: tuple[Crs, Box] | None) -> Crs:
    if data is not None:
        frame = frame_of(data[0])
        lon, lat = positions_in(Route(frame, frame), data[1])
        if data[1].width * frame.metres > 3e7 and (source := job.opened_source) is not None:
            lon, lat = _feature_positions(job, source, frame)  # it may lie across the date line
    if data is None or not lon.size:
        raise GaussKruegerError(
            "There are no positions to fit a zone to. Choose a CRS or type a central meridian."
        )
    box = degree_box(lon, lat)
    middle = (box.south + box.north) / 2
    zone = system.zone(box.west + box.width / 2, middle)
    if box.width > 2 * system.width:
        job.warn(
            f"The data spans {box.width:.0f}° of longitude, much more than one zone. Positions "
            "stay exact, but scale grows away from the central meridian."
        )
    return zone_crs(datum, system, zone, not system.is_utm, middle < 0)
