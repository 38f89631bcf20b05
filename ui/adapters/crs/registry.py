"""Finds the EPSG code of a grid, or else defines the grid as a new CRS."""

from __future__ import annotations

import os
import re
import sqlite3
from collections import defaultdict
from contextlib import closing
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from osgeo import osr
from qgis.core import QgsApplication

from ....core.crs.datum import Datum
from ....core.crs.frames import GridFrame
from ....core.crs.mistakes import in_area
from ....core.crs.projjson import proj_options
from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.numerics.boxes import Box
from ....core.translation import tr
from ....core.zones import GK3, UTM, ZoneSystem
from .extents import area_of
from .systems import Crs, declared_definition, definition_of, wgs84, wkt_of

_METHODS = ("Transverse Mercator", "Transverse Mercator (South Orientated)")
_USUAL_NAME = re.compile(r"/ (UTM zone|(3-degree )?Gauss-Kruger) ")
#: The datums on which UTM is used in their regions: ETRS89, NAD83, SIRGAS 2000 and GDA2020.
_REGIONAL_DATUMS = ("EPSG:4258", "EPSG:4269", "EPSG:4674", "EPSG:7844")
_Key = tuple[float, ...]


class RegisteredGrid(NamedTuple):
    """A transverse Mercator CRS of the registry, with its area of use in degrees."""

    code: str
    name: str
    area: Box


@cache
def _current_grids(authority: str) -> list[RegisteredGrid]:
    grids = []
    for entry in osr.GetCRSInfoListFromDatabase(authority):
        if entry.projection_method in _METHODS and entry.bbox_valid and not entry.deprecated:
            west, east = entry.west_lon_degree, entry.east_lon_degree
            if east < west:
                east += 360
            area = Box(west, entry.south_lat_degree, east, entry.north_lat_degree)
            grids.append(RegisteredGrid(f"{authority}:{entry.code}", entry.name, area))
    return grids


def grids_around(
    lon: float, lat: float, margin: float = 0, authorities: tuple[str, ...] = ("EPSG",)
) -> list[RegisteredGrid]:
    """List the current grids whose area of use is within `margin` degrees of a place.

    Those with the smallest area come first.
    """
    found = []
    for authority in authorities:
        for grid in _current_grids(authority):
            west, south, east, north = grid.area
            abreast = south - margin <= lat <= north + margin
            if abreast and (lon - west + margin) % 360 <= east - west + 2 * margin:
                found.append(grid)
    return sorted(found, key=lambda grid: grid.area.width * grid.area.height)


def read_rows(path: str, query: str) -> list[tuple[str, ...]]:
    """Query an SQLite file by its plain path, since one on a Windows share makes no valid URI."""
    if not os.path.isfile(path):  # SQLite would create it
        raise GaussKruegerError(
            tr("QGIS's list of CRSs is missing: {path}. Repair the installation.", path=path)
        )
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA query_only = ON")
        return database.execute(query).fetchall()


def _key(meridian: float, scale: float, easting: float, northing: float) -> _Key:
    return round(meridian % 360, 7), scale, round(easting, 3), round(northing, 3)


@cache
def _registered() -> dict[_Key, list[tuple[str, str]]]:
    """Index the codes and names of EPSG's current grids by their parameters."""
    index = defaultdict(list)
    rows = read_rows(
        QgsApplication.srsDatabaseFilePath(),
        "SELECT auth_id, description, parameters FROM tbl_srs WHERE auth_name = 'EPSG' AND "
        "NOT deprecated AND projection_acronym IN ('tmerc', 'utm') ORDER BY 0 + auth_id",
    )
    # QGIS 3.22 lists CRSs with heights too, under the name of their horizontal part.
    projected = {grid.code for grid in _current_grids("EPSG")}
    for code, name, parameters in rows:
        if f"EPSG:{code}" not in projected:
            continue
        given = proj_options(parameters)
        if "zone" in given:
            meridian = UTM.central_meridian(int(given["zone"]))
            key = _key(meridian, 0.9996, 5e5, 1e7 * ("south" in given))
        else:
            key = _key(*(float(given.get(word, 0)) for word in ("lon_0", "k", "x_0", "y_0")))
        index[key].append((f"EPSG:{code}", name))
    return index


@lru_cache(maxsize=1024)
def _code_of(datum: Datum, grid: GaussKrueger, narrow: bool) -> str:
    def rank(entry: tuple[str, str]) -> tuple[int, ...]:
        name = entry[1]
        is_local = not _USUAL_NAME.search(name)  # such as Moldova's "WGS 84 / TMzn35N"
        # A name that ends in "(E-N)" or "(N-E)" is a twin with the other order of axes.
        wrong_width, is_twin = ("3-degree" in name) != narrow, name.endswith(")")
        return not name.startswith(datum.name), is_local, wrong_width, is_twin, len(name)

    key = _key(grid.central_meridian, grid.scale, grid.false_easting, grid.false_northing)
    for code, _ in sorted(_registered().get(key, []), key=rank):
        found = declared_definition(wkt_of(crs)) if (crs := Crs(code)).isValid() else None
        if (
            found
            and found.datum == datum
            and not found.has_heights
            and isinstance(frame := found.frame, GridFrame)
            and (frame.metres, frame.axes) == (1, "en")
            and replace(frame.grid, central_meridian=grid.central_meridian) == grid
        ):
            return code
    return ""


def grid_crs(
    datum: Datum, grid: GaussKrueger, name: str, mirrored: bool = False, narrow: bool = False
) -> Crs:
    """Return the CRS of a grid. Of two codes for it, `narrow` picks the one of a 3° zone."""
    code = "" if mirrored or datum.binding else _code_of(datum, grid, narrow)
    return Crs(code) if code else Crs.fromWkt(datum.grid_wkt(name, grid, mirrored))


def zone_crs(
    datum: Datum, system: ZoneSystem, zone: int, numbered: bool = False, south: bool = False
) -> Crs:
    """Return the CRS of a zone."""
    grid = system.grid(datum.ellipsoid, zone, numbered, south)
    name = system.label(zone, south).replace("°", "-degree").replace("ü", "ue")
    return grid_crs(datum, grid, name + (", numbered" if numbered else ""), narrow=system == GK3)


def usual_utm(lon: float, lat: float) -> Crs:
    """Return the UTM zone in use at a place: on its continent's datum, or else on WGS 84."""
    zone, south = UTM.zone(lon, lat), lat < 0
    around = {grid.code for grid in grids_around(lon, lat)}
    for code in _REGIONAL_DATUMS:
        base = Crs(code)
        if in_area(area_of(base.bounds()), np.array(lon), np.array(lat), 0, 0):
            crs = zone_crs(definition_of(base).datum, UTM, zone, south=south)
            if crs.authid() in around:
                return crs
    return zone_crs(definition_of(wgs84()).datum, UTM, zone, south=south)


def polar_crs(datum: Datum, south: bool, meridian: float = 0, mirrored: bool = False) -> Crs:
    """Return the CRS of a nonzonal polar grid: transverse Mercator with its origin at the pole."""
    grid = GaussKrueger(datum.ellipsoid, meridian, latitude_of_origin=-90 if south else 90)
    name = f"{'South' if south else 'North'} polar Gauss-Krueger CM {meridian:g}"
    return grid_crs(datum, grid, name + (", mirrored" if mirrored else ""), mirrored)
