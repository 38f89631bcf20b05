"""Prints the tables of docs/speed.md. Usage: python3 scripts/benchmark.py [PART...]

The parts are core, layers, world, scaling, graticule, dock and rasters. Each time is the best of
several runs on the clock, taken in turns with its rival's. It needs Linux.
"""

from __future__ import annotations

import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pyproj
from qgis_app import countries, finish, run

# isort: split
from benchmark_rasters import rasters
from qgis.core import Qgis, QgsPointXY, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from real_layers import LAYERS, real_layer

from gauss_krueger.core import WGS84, GaussKrueger
from gauss_krueger.ui.adapters.crs.systems import Crs
from gauss_krueger.ui.adapters.vector.shapes import to_columns
from gauss_krueger.ui.dock.dock import ScaleDock

GRID, PROJ = GaussKrueger(WGS84), pyproj.Proj("+proj=tmerc +datum=WGS84")
RANDOM = np.random.default_rng(1)
MILLION, ZONE = 1_000_000, "EPSG:32633"


def best(*works: Callable[[], Any], rounds: int = 7) -> list[float]:
    """Return the shortest time of each. Dropping a result is not counted."""
    times = np.empty((rounds, len(works)))
    for turn in times:
        for at, work in enumerate(works):
            start = time.perf_counter()
            result = work()
            turn[at] = time.perf_counter() - start
            del result
            bytearray(40_000)  # glibc tidies up freed features at the next large allocation
    return list(times.min(axis=0))


def row(*cells: str) -> None:
    """Print a row of a Markdown table."""
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells: str) -> None:
    """Start a Markdown table."""
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def on_one_core(work: Callable[[], Any]) -> None:
    """Work with no second core to be had."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    work()
    os.sched_setaffinity(0, cores)


def core(folder: Path) -> None:
    """A million points, beside pyproj."""
    near = RANDOM.uniform(-30, 30, MILLION), RANDOM.uniform(-90, 90, MILLION)
    earth = 6 * near[0], np.degrees(np.arcsin(near[1] / 90))
    heading("Work", "Time", "Beside pyproj", "On one core")
    for title, ours, rival, points in (
        ("Forward, within 30° of the central meridian", GRID.forward, PROJ, near),
        ("Inverse, the same", GRID.inverse, partial(PROJ, inverse=True), GRID.forward(*near)),
        ("Scale and convergence, the same", GRID.factors, PROJ.get_factors, near),
        ("Forward, on the whole ellipsoid", GRID.forward, PROJ, earth),
    ):
        work = partial(ours, *points)
        own, other, alone = best(work, partial(rival, *points), partial(on_one_core, work))
        row(title, f"{own * 1e3:.0f} ms", f"{other / own:.1f}×", f"{other / alone:.1f}×")


def reprojecting(layer: QgsVectorLayer, folder: Path | None = None) -> list[Callable[[], Any]]:
    """Return our algorithm and QGIS's, writing to memory or to a new GeoPackage in a folder."""

    def reproject(name: str) -> Any:
        output = f"{tempfile.mkdtemp(dir=folder)}/out.gpkg" if folder else "TEMPORARY_OUTPUT"
        return run(name, INPUT=layer, TARGET_CRS=ZONE, OUTPUT=output)

    return [
        partial(reproject, name) for name in ("gausskrueger:reproject", "native:reprojectlayer")
    ]


def measuring(layer: QgsVectorLayer) -> list[Callable[[], Any]]:
    """Return Add scale and convergence, and the field calculator with one value on the grid."""
    function = ("x", "length", "area")[int(layer.geometryType())]
    formula = f"{function}(transform($geometry, 'EPSG:4326', '{ZONE}'))"
    return [
        partial(run, "gausskrueger:factors", INPUT=layer, GRID_CRS=ZONE),
        partial(run, "native:fieldcalculator", INPUT=layer, FIELD_NAME="size", FORMULA=formula),
    ]


def layers(folder: Path) -> None:
    """Five real layers, beside QGIS's own algorithms."""
    opened = [QgsVectorLayer(real_layer(name)) for name in LAYERS]
    heading("Work", *(name.capitalize() for name in LAYERS), "Geometric mean")
    row("Features", *(f"{layer.featureCount():,}" for layer in opened), "")
    for title, rivals, rounds in (
        ("Reproject to a GeoPackage", partial(reprojecting, folder=folder), 5),
        ("Reproject to memory", reprojecting, 7),
        ("Add scale and convergence", measuring, 5),
    ):
        own, other = np.array([best(*rivals(layer), rounds=rounds) for layer in opened]).T
        cells = [f"{ratio:.2f}× ({seconds:.2f} s)" for ratio, seconds in zip(other / own, own)]
        row(title, *cells, f"{np.exp(np.log(other / own).mean()):.2f}×")


def world(folder: Path) -> None:
    """QGIS's world map, which QGIS's own algorithms get wrong far from the zone."""
    nations = countries()
    provinces = QgsVectorLayer(nations.source().replace("=countries", "=states_provinces"))
    heading("World map in UTM zone 33", "Reproject to memory", "Add scale and convergence")
    for title, layer in (("Countries", nations), ("Provinces", provinces)):
        times = best(reprojecting(layer)[0], measuring(layer)[0], rounds=2)
        row(title, *(f"{seconds:.1f} s" for seconds in times))


def scaling(folder: Path) -> None:
    """File to file at two sizes, each in a process of its own."""
    heading("File to file", "Time", "Peak memory")
    for name, key, title in (
        ("reproject", "TARGET_CRS", "Reproject"),
        ("factors", "GRID_CRS", "Add scale and convergence to"),
    ):
        for times in (1, 10):
            source = real_layer("tracts", times)
            count = QgsVectorLayer(source).featureCount()
            alone(f"{title} {count:,} tracts", folder, name, INPUT=source, **{key: ZONE})
    for count in (50, 500, 1500):
        lines = (f'"LINESTRING(-10 {n / 300 - 60},40 {n / 300 + 60})",{n}' for n in range(count))
        source = written(folder / "lines.csv", "WKT,name", lines)
        (folder / "lines.prj").write_text(Crs("EPSG:4326").toWkt())
        title = f"Reproject {count:,} lines that gain 30,000 vertices each"
        alone(title, folder, "reproject", INPUT=source, TARGET_CRS=ZONE, TOLERANCE=0.006)
    for count in (100_000, MILLION):
        points = RANDOM.uniform((4e5, 55e5), (6e5, 56e5), (count, 2)).tolist()
        lines = (f"{n},{x:.3f},{y:.3f}" for n, (x, y) in enumerate(points))
        source = written(folder / "points.csv", "Point,Easting,Northing", lines)
        alone(f"Import {count:,} points", folder, "importpoints", INPUT=source, SOURCE_CRS=ZONE)


def written(path: Path, header: str, lines: Iterable[str]) -> str:
    """Write a text file, and return its path."""
    path.write_text("\n".join([header, *lines]))
    return str(path)


def alone(title: str, folder: Path, name: str, **parameters: Any) -> None:
    """Have a new process run an algorithm and print the row."""
    parameters["OUTPUT"] = f"{tempfile.mkdtemp(dir=folder)}/out.gpkg"
    subprocess.run(
        [sys.executable, __file__, "--alone", title, name, json.dumps(parameters)], check=True
    )


def print_time_and_memory(title: str, name: str, parameters: str) -> None:
    """Do what `alone` asks for."""
    (seconds,) = best(partial(run, f"gausskrueger:{name}", **json.loads(parameters)), rounds=1)
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    row(title, f"{seconds:.1f} s", f"{int(peak) // 1024} MB")


def graticule(folder: Path) -> None:
    """The whole Earth at 1° and 100 m, beside the core's forward on the same vertices."""
    choices = {"EXTENT": "-180,180,-90,90 [EPSG:4326]", "LON_STEP": 1, "LAT_STEP": 1}
    draw = partial(run, "gausskrueger:graticule", CENTRAL_MERIDIAN=0, TOLERANCE=100, **choices)
    lines = to_columns(feature.geometry() for feature in draw()["OUTPUT"].getFeatures())
    own, bare = best(draw, partial(GRID.forward, *GRID.inverse(lines.x, lines.y)))
    heading("Graticule", "Vertices", "Time", "The core's forward on them")
    row(
        "Whole Earth, 1°, 100 m", f"{len(lines.x):,}", f"{own * 1e3:.0f} ms", f"{bare * 1e3:.0f} ms"
    )


def dock(folder: Path) -> None:
    """From the canvas's signal to the new texts, without painting."""
    canvas = QgsMapCanvas()
    panel = ScaleDock(canvas)
    panel.show()
    heading("Dock", "One update")
    for title, crs, pinned, x, y, step in (
        ("On the project's grid", "EPSG:31469", "", 5410720, 5655798, 10),
        ("From Web Mercator, with a datum step", "EPSG:3857", "EPSG:31469", 1528000, 6627000, 10),
        ("80° from the central meridian", "EPSG:32631", "", 14e6, 2e6, 10),
    ):
        canvas.setDestinationCrs(Crs(crs))
        panel.grid.crs.setCrs(Crs(pinned))
        panel.grid.mode.setCurrentIndex(bool(pinned))
        points = [QgsPointXY(x + n * step, y + n * step) for n in range(200)]
        (seconds,) = best(lambda points=points: list(map(canvas.xyCoordinates.emit, points)))
        assert panel.reading is not None
        row(title, f"{seconds * 1e3 / len(points):.1f} ms")
    panel.close()


PARTS = {part.__name__: part for part in (core, layers, world, scaling, graticule, dock, rasters)}

if __name__ == "__main__":
    if sys.argv[1:2] == ["--alone"]:
        print_time_and_memory(*sys.argv[2:])
        finish()
    if not set(sys.argv[1:]) <= set(PARTS):
        print(__doc__)
        finish(2)
    processor = Path("/proc/cpuinfo").read_text()
    model = next(iter(re.findall(r"model name\s*: (.*)", processor)), platform.machine())
    print(
        f"{len(os.sched_getaffinity(0))} cores of {model}, "
        f"{'with' if 'avx512dq' in processor else 'without'} AVX-512; QGIS {Qgis.QGIS_VERSION}, "
        f"PROJ {pyproj.proj_version_str}, numpy {np.__version__}"
    )
    for chosen in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[chosen](Path(scratch))
    finish()
