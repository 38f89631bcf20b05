"""Compares gausskrueger:reproject with native:reprojectlayer on every transverse Mercator grid.

Usage: python3 scripts/compare_with_qgis.py [--every N] [--authority ESRI]

Nine points of each grid's area of use go onto it from its own datum and from WGS 84, and back.
"""

from __future__ import annotations

import argparse
import sqlite3

import numpy as np
from qgis_app import finish, run

# isort: split
from qgis.core import QgsApplication, QgsFeature, QgsVectorLayer

from gauss_krueger.core.methods.accuracy import ground_distance
from gauss_krueger.core.numerics.boxes import Box, lattice
from gauss_krueger.ui.adapters.crs.regions import area_of_use
from gauss_krueger.ui.adapters.crs.systems import (
    Crs,
    definition_of,
    frame_of,
    geographic_crs,
    wgs84,
)
from gauss_krueger.ui.adapters.vector.shapes import point_geometries

LIMIT = 1e-5


def codes(authority: str) -> list[str]:
    """Return the transverse Mercator CRSs in QGIS's list, deprecated ones too."""
    rows = sqlite3.connect(QgsApplication.srsDatabaseFilePath()).execute(
        "SELECT auth_id FROM tbl_srs WHERE auth_name = ? AND projection_acronym IN "
        "('tmerc', 'utm') ORDER BY 0 + auth_id",
        (authority,),
    )
    return [f"{authority}:{code}" for (code,) in rows]


def points_in(crs: Crs, box: Box) -> QgsVectorLayer:
    """Return a layer of nine points of a box of degrees."""
    layer = QgsVectorLayer("Point", "points", "memory")
    layer.setCrs(crs)
    features = [QgsFeature() for _ in range(9)]
    places = np.column_stack(frame_of(crs).from_degrees(*lattice(box.grown(-0.13), 3)))
    for feature, point in zip(features, point_geometries(places)):
        feature.setGeometry(point)
    layer.dataProvider().addFeatures(features)
    return layer


def apart(layer: QgsVectorLayer, target: Crs) -> tuple[float, QgsVectorLayer]:
    """Return the largest distance in metres between the two algorithms' results, and QGIS's."""
    results = [
        run(name, INPUT=layer, TARGET_CRS=target)["OUTPUT"]
        for name in ("gausskrueger:reproject", "native:reprojectlayer")
    ]
    for author, result in zip(("The plugin", "QGIS"), results):
        if sum(feature.hasGeometry() for feature in result.getFeatures()) < layer.featureCount():
            raise ValueError(f"{author} leaves points without an image")
    frame, ellipsoid = frame_of(target), definition_of(target).datum.ellipsoid
    ours, theirs = (
        frame.to_degrees(*np.array([tuple(f.geometry().asPoint()) for f in r.getFeatures()]).T)
        for r in results
    )
    return float(ground_distance(ellipsoid, ours, theirs).max()), results[1]


def worst_on(crs: Crs) -> float:
    """Return the largest distance on one grid."""
    definition = definition_of(crs)
    meridian, area = definition.central_meridian, area_of_use(crs)
    if (
        area is None
        or abs((area.west + area.width / 2 - meridian + 180) % 360 - 180) + area.width / 2 > 30
    ):
        area = (area or Box(0, -60, 0, 60))._replace(west=meridian - 3, east=meridian + 3)
    distances = []
    for start in (geographic_crs(definition.datum), wgs84()):
        there, on_grid = apart(points_in(start, area), crs)
        distances += [there, apart(on_grid, start)[0]]
    return float(np.max(distances))


def main() -> int:
    """Print the grids that disagree or fail, and the largest distance."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--authority", default="EPSG")
    options = parser.parse_args()
    worst, failed = {}, 0
    for code in codes(options.authority)[:: options.every]:
        try:
            worst[code] = worst_on(Crs(code))
        except Exception as error:
            print(f"{code}: {type(error).__name__}: {error}", flush=True)
            failed += 1
            continue
        if not worst[code] <= LIMIT:
            print(f"{code}: {worst[code]:.6f} m", flush=True)
    agreeing = {code: metres for code, metres in worst.items() if metres <= LIMIT}
    code = max(agreeing, key=agreeing.__getitem__)
    print(f"{len(agreeing)} of {len(worst) + failed} grids agree to {LIMIT * 1000} mm.")
    print(f"The largest distance among them is {agreeing[code] * 1e9:.0f} nm, on {code}.")
    return int(len(agreeing) < len(worst) + failed)


if __name__ == "__main__":
    finish(main())
