"""Times the plugin beside PROJ and QGIS. Usage: python3 scripts/benchmark.py [PART...]

The parts are core, layers, graticule, dock and scaling. Each time is the best of several runs,
taken in turns with its rival's.
"""

from __future__ import annotations

import os
import platform
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pyproj
from qgis_app import finish, run

# isort: split
from osgeo import ogr, osr
from qgis.core import Qgis, QgsPointXY, QgsVectorLayer
from qgis.gui import QgsMapCanvas

from gauss_krueger.core import WGS84, GaussKrueger
from gauss_krueger.ui.adapters.crs.systems import Crs
from gauss_krueger.ui.adapters.vector.shapes import point_geometries, polygon, to_columns, to_wkb
from gauss_krueger.ui.dock.dock import ScaleDock

GRID, PROJ = GaussKrueger(WGS84), pyproj.Proj("+proj=tmerc +datum=WGS84")
RANDOM = np.random.default_rng(1)
MILLION = 1_000_000


def best(*works: Callable[[], Any], rounds: int = 7) -> list[float]:
    """Return the shortest time of each."""
    times = np.empty((rounds, len(works)))
    for row in times:
        for at, work in enumerate(works):
            start = time.perf_counter()
            work()
            row[at] = time.perf_counter() - start
    return list(times.min(axis=0))


def race(title: str, ours: Callable[[], Any], rival: Callable[[], Any], goal: float = 0) -> None:
    """Print how many times as fast as the rival we are, and how many when held to one core."""
    own, other, alone = best(ours, rival, partial(on_one_core, ours))
    print(
        f"{title:<46}{own * 1e3:7.0f} ms {other * 1e3:7.0f} ms {other / own:6.2f}×, "
        f"on one core {other / alone:5.2f}×" + f" (goal {goal:g}×)" * bool(goal)
    )


def on_one_core(work: Callable[[], Any]) -> None:
    """Work with no second core to be had, on Linux."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    work()
    os.sched_setaffinity(0, cores)


def core(folder: Path) -> None:
    """A million points, beside pyproj."""
    share = 1 if has_avx512() else 0.5
    lon, lat = RANDOM.uniform(-30, 30, MILLION), RANDOM.uniform(-90, 90, MILLION)
    x, y = GRID.forward(lon, lat)
    race("Forward", lambda: GRID.forward(lon, lat), lambda: PROJ(lon, lat), 5 * share)
    race("Inverse", lambda: GRID.inverse(x, y), lambda: PROJ(x, y, inverse=True), 4 * share)
    race("Factors", lambda: GRID.factors(lon, lat), lambda: PROJ.get_factors(lon, lat), 12 * share)
    earth = (
        RANDOM.uniform(-180, 180, MILLION),
        np.degrees(np.arcsin(RANDOM.uniform(-1, 1, MILLION))),
    )
    race("Forward, whole ellipsoid", lambda: GRID.forward(*earth), lambda: PROJ(*earth), 0.5)


def sample(path: Path, count: int, vertices: int, bent: bool = False) -> str:
    """Write points, or ragged polygons about 10 km across, in UTM zone 33 on WGS 84.

    A polygon is star-shaped, unless it is `bent` into a crescent.
    """
    centres = RANDOM.uniform((12, 45), (18, 55), (count, 2))
    file, crs = ogr.GetDriverByName("GPKG").CreateDataSource(str(path)), osr.SpatialReference()
    crs.ImportFromEPSG(4326)
    layer = file.CreateLayer("sample", crs, ogr.wkbPoint if vertices == 1 else ogr.wkbPolygon)
    layer.CreateField(ogr.FieldDefn("name", ogr.OFTString))
    angle = np.linspace(0, 2 * np.pi, vertices)
    layer.StartTransaction()
    for number, (centre, geometry) in enumerate(zip(centres, point_geometries(centres))):
        if vertices > 1:
            ring = np.column_stack((np.cos(angle), np.sin(angle)))
            ring *= RANDOM.uniform(0.045, 0.05, (vertices, 1))
            ring[:, 1] += 40 * bent * ring[:, 0] ** 2
            ring[-1] = ring[0]
            geometry = polygon(centre + ring)
        feature = ogr.Feature(layer.GetLayerDefn())
        feature["name"] = f"feature {number}"
        feature.SetGeometry(ogr.CreateGeometryFromWkb(to_wkb(geometry)))
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return str(path)


def layers(folder: Path) -> None:
    """GeoPackage to memory, beside native:reprojectlayer."""
    for title, shape, target, goal in (
        ("3,000 polygons of 1,000 vertices", (3000, 1000), "EPSG:32633", 2),
        ("200,000 points", (200_000, 1), "EPSG:32633", 0.67),
        ("The polygons, with a datum step", (3000, 1000), "EPSG:31469", 1),
        ("300 polygons that GEOS must check", (300, 1000, True), "EPSG:32633", 0),
    ):
        layer = QgsVectorLayer(sample(folder / f"{title}.gpkg", *shape))
        ours, native = (
            partial(run, name, INPUT=layer, TARGET_CRS=target)
            for name in ("gausskrueger:reproject", "native:reprojectlayer")
        )
        race(title, ours, native, goal)
    race("The same, with a tolerance of 0", partial(ours, TOLERANCE=0), native)


def graticule(folder: Path) -> None:
    """The whole Earth at 1° and 100 m, beside the core's forward on the same vertices."""
    choices = {"EXTENT": "-180,180,-90,90 [EPSG:4326]", "LON_STEP": 1, "LAT_STEP": 1}
    draw = partial(run, "gausskrueger:graticule", CENTRAL_MERIDIAN=0, TOLERANCE=100, **choices)
    batch = to_columns(feature.geometry() for feature in draw()["OUTPUT"].getFeatures())
    lon, lat = GRID.inverse(batch.x, batch.y)
    own, bare = best(draw, lambda: GRID.forward(lon, lat))
    title = f"Graticule of {len(lon):,} vertices"
    print(
        f"{title:<46}{own * 1e3:7.0f} ms {bare * 1e3:7.0f} ms {own / bare:6.2f}× as long (goal 10×)"
    )


def dock(folder: Path) -> None:
    """From the canvas's signal to the new texts, without painting."""
    canvas = QgsMapCanvas()
    panel = ScaleDock(canvas)
    panel.show()
    for title, crs, pinned, x, y, step in (
        ("on the project's grid", "EPSG:31469", "", 5410720, 5655798, 10),
        ("from Web Mercator, with a datum step", "EPSG:3857", "EPSG:31469", 1528000, 6627000, 10),
        ("80° from the central meridian", "EPSG:32631", "", 14e6, 2e6, 10),
    ):
        canvas.setDestinationCrs(Crs(crs))
        panel.grid.crs.setCrs(Crs(pinned))
        panel.grid.mode.setCurrentIndex(bool(pinned))
        points = [QgsPointXY(x + n * step, y + n * step) for n in range(200)]
        (seconds,) = best(lambda points=points: list(map(canvas.xyCoordinates.emit, points)))
        assert panel.reading is not None
        print(f"{'Dock ' + title:<46}{seconds * 1e3 / len(points):7.2f} ms (goal 1 ms)")
    panel.close()


def scaling(folder: Path) -> None:
    """File to file at two sizes, each in a process of its own."""
    for count in (1000, 10_000):
        source = sample(folder / f"{count}.gpkg", count, 1000)
        _alone(f"Reproject {count:,} polygons", "reproject", source, "TARGET_CRS")
    for count in (100_000, MILLION):
        rows = np.column_stack(
            (np.arange(count), RANDOM.uniform((4e5, 55e5), (6e5, 56e5), (count, 2)))
        )
        np.savetxt(source := str(folder / f"{count}.csv"), rows, "%d,%.3f,%.3f", header="P,E,N")
        _alone(f"Import {count:,} points", "importpoints", source, "SOURCE_CRS")


def _alone(title: str, *arguments: str) -> None:
    result = subprocess.run(
        [sys.executable, __file__, "--alone", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    print(f"{title:<46}{result.stdout.strip()}")


def _job(name: str, source: str, key: str) -> None:
    parameters = {"INPUT": source, key: "EPSG:32633", "OUTPUT": f"{source}.out.gpkg"}
    (seconds,) = best(partial(run, f"gausskrueger:{name}", **parameters), rounds=1)
    peak = next(
        line for line in Path("/proc/self/status").read_text().splitlines() if "VmHWM" in line
    )
    print(f"{seconds:7.1f} s  {int(peak.split()[1]) // 1024:7} MB at the peak")


def has_avx512() -> bool:
    """Tell whether numpy's fastest functions are in use, on Linux."""
    return "avx512dq" in Path("/proc/cpuinfo").read_text()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--alone"]:
        _job(*sys.argv[2:])
        finish()
    print(
        f"{platform.machine()} with{'out' * (not has_avx512())} AVX-512, QGIS {Qgis.QGIS_VERSION}, "
        f"PROJ {pyproj.proj_version_str}, numpy {np.__version__}"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for part in (core, layers, graticule, dock, scaling):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(scratch))
    finish()
