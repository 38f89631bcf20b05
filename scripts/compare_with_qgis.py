"""Compares our routes with QGIS's own transforms on every transverse Mercator CRS.

Each CRS of EPSG, ESRI and IGNF is taken by its code, and rewritten in four ways. Nine points of
its area go onto it from its own datum and from WGS 84, and back. Any distance above 0.01 mm is a
difference. Any warning, refusal or fallback to PROJ is a false alarm.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

os.environ["PROJ_NETWORK"] = "OFF"

from qgis_app import finish

# isort: split
from osgeo import gdal, osr
from qgis.core import QgsCoordinateTransformContext

from gauss_krueger.core.errors import GaussKruegerError
from gauss_krueger.core.methods.accuracy import ground_distance
from gauss_krueger.core.numerics.arrays import Pair
from gauss_krueger.core.numerics.boxes import Box, lattice
from gauss_krueger.ui.adapters.crs.datum_step import route_between
from gauss_krueger.ui.adapters.crs.proj import make_transform, transformed
from gauss_krueger.ui.adapters.crs.regions import area_of_use
from gauss_krueger.ui.adapters.crs.systems import (
    Crs,
    definition_of,
    frame_of,
    geographic_crs,
    parse_crs,
    wgs84,
    wkt_of,
)

LIMIT = 1e-5
AUTHORITIES = ("EPSG", "ESRI", "IGNF")
FORMS = ("code", "WKT1", "ESRI WKT", "WKT2 without ids", "PROJ string")
AGREES, NO_PEER, NO_TEXT = "agrees", "QGIS cannot transform it", "GDAL cannot write it"
_IDENTIFIER = re.compile(r',ID\["[^"]*",[^\[\]]*\]')
#: QGIS often makes the very same CRS of several forms, which is then measured once.
_measured: dict[tuple[str, ...], list[float]] = {}


def codes(authority: str) -> list[str]:
    """Return an authority's transverse Mercator CRSs, deprecated ones too."""
    return [
        f"{authority}:{entry.code}"
        for entry in osr.GetCRSInfoListFromDatabase(authority)
        if (entry.projection_method or "").startswith("Transverse Mercator")
        and "Zoned" not in entry.projection_method
    ]


def rewritten(code: str, form: str) -> str:
    """Return a CRS in one of the `FORMS`; nothing if it has no such form."""
    reference = osr.SpatialReference()
    reference.SetFromUserInput(code)
    try:
        if form == "PROJ string":
            return str(reference.ExportToProj4())
        if form == "WKT2 without ids":
            return _IDENTIFIER.sub("", reference.ExportToWkt(["FORMAT=WKT2_2019"]))
        if form != "code":
            return str(
                reference.ExportToWkt([f"FORMAT={'WKT1' if form == 'WKT1' else 'WKT1_ESRI'}"])
            )
    except RuntimeError:
        return ""
    return code


def places_on(code: str) -> Pair:
    """Return nine positions in a grid's area of use, or else along its central meridian."""
    meridian, area = definition_of(Crs(code)).central_meridian, area_of_use(Crs(code))
    if (
        area is None
        or abs((area.west + area.width / 2 - meridian + 180) % 360 - 180) + area.width / 2 > 30
    ):
        area = (area or Box(0, -60, 0, 60))._replace(west=meridian - 3, east=meridian + 3)
    return lattice(area.grown(-0.13), 3)


def distances(source: Crs, target: Crs, x: Any, y: Any) -> tuple[list[float], Pair]:
    """Return how far our points are from those that QGIS can transform, and QGIS's."""
    theirs = transformed(make_transform(source, target), x, y)
    known = np.isfinite(theirs[0])
    route = route_between(source, target, QgsCoordinateTransformContext())
    if route.warnings:
        raise GaussKruegerError(route.warnings[0])
    apart = ground_distance(
        definition_of(target).datum.ellipsoid,
        route.target.to_degrees(*route.move(x[known], y[known])),
        route.target.to_degrees(theirs[0][known], theirs[1][known]),
    )
    return np.nan_to_num(apart, nan=np.inf).tolist(), theirs


def there_and_back(crs: Crs, code: str) -> list[float]:
    """Return the distances onto a CRS and back, in the area of the one with this `code`."""
    key = code, crs.authid(), wkt_of(crs), crs.toProj()
    if key not in _measured:
        definition_of(crs).grid_frame()
        apart = []
        for start in (geographic_crs(definition_of(crs).datum), wgs84()):
            there, on_grid = distances(start, crs, *frame_of(start).from_degrees(*places_on(code)))
            apart += there + distances(crs, start, *on_grid)[0]
        _measured[key] = apart
    return _measured[key]


def compare(code: str, form: str) -> tuple[str, float]:
    """Return the verdict on one form of one CRS, and the largest distance in metres."""
    if not (text := rewritten(code, form)):
        return NO_TEXT, 0
    if not (Crs.fromProj(text) if text.startswith("+") else Crs(text)).isValid():
        return NO_PEER, 0
    try:
        apart = there_and_back(parse_crs(text), code)
    except GaussKruegerError as error:
        return f"false alarm: {error}", 0
    if not apart:
        return NO_PEER, 0
    return (AGREES if max(apart) <= LIMIT else f"differs by {max(apart):.6f} m"), max(apart)


def chosen_cases(options: argparse.Namespace) -> list[tuple[str, str]]:
    """Return codes and forms in a seeded order, so that any part of a run is a fair sample."""
    every = sorted(code for authority in options.authority for code in codes(authority))
    random.Random(options.seed).shuffle(every)  # nosec B311
    number, count = map(int, options.shard.split("/"))
    every = (options.codes or every)[: options.sample][number - 1 :: count]
    return [(code, form) for code in every for form in options.forms]


def main() -> int:
    """Print each difference and false alarm, and the totals."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*", help="only these, such as EPSG:31468")
    parser.add_argument("--authority", nargs="+", default=AUTHORITIES)
    parser.add_argument("--forms", nargs="+", default=FORMS, choices=FORMS)
    parser.add_argument("--sample", type=int, help="only so many CRSs")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shard", default="1/1", help="such as 2/4: the second of four parts")
    parser.add_argument("--resume", type=Path, help="a file that keeps the results between runs")
    options = parser.parse_args()
    osr.UseExceptions()
    gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    results = {}
    if options.resume and options.resume.exists():
        rows = map(json.loads, options.resume.read_text("utf-8").splitlines())
        results = {(code, form): (verdict, metres) for code, form, verdict, metres in rows}
    cases, totals = chosen_cases(options), Counter[str]()
    with open(options.resume or os.devnull, "a", encoding="utf-8") as kept:
        for case in cases:
            if case not in results:
                results[case] = compare(*case)
                print(json.dumps([*case, *results[case]]), file=kept, flush=True)
            verdict = results[case][0]
            if verdict not in (AGREES, NO_PEER, NO_TEXT):
                print(f"{case[0]} as {case[1]}: {verdict}", flush=True)
                verdict = "wrong"
            totals[verdict] += 1
    worst = max(cases, key=lambda case: results[case][1])
    forms = len(options.forms)
    print(f"{len(cases) // forms} CRSs in {forms} forms: {dict(totals)}")
    print(f"The largest distance is {results[worst][1] * 1e9:.0f} nm, on {worst[0]} as {worst[1]}.")
    return int(totals["wrong"] > 0)


if __name__ == "__main__":
    finish(main())
