"""Times Reproject raster beside gdal.Warp, and measures its memory. It takes about a minute.

Usage: python3 scripts/benchmark_rasters.py [speed] [memory]

Each time is the best of three runs, taken in turns with the rival's. The memory is read from
/proc, so that part needs Linux.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis_app import finish, run

# isort: split
from osgeo import gdal, gdal_array, osr

SIDE = 4000
SOURCE, TARGET = 31468, "EPSG:25832"
METHODS = "near", "bilinear", "cubic", "average"


def make_raster(path: Path, side: int, is_image: bool = True) -> str:
    """Write noise in pixels of 1 m: an RGB image, or heights with NoData in one corner."""
    bands, dtype = (3, np.uint8) if is_image else (1, np.float32)
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(dtype)
    file = gdal.GetDriverByName("GTiff").Create(str(path), side, side, bands, kind)
    file.SetGeoTransform((4_470_000, 1, 0, 5_700_000, 0, -1))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(SOURCE)
    file.SetSpatialRef(crs)
    if not is_image:
        file.GetRasterBand(1).SetNoDataValue(-9999)
    random = np.random.default_rng(1)
    for row in range(0, side, 500):
        values = random.integers(0, 256, (bands, min(500, side - row), side), np.uint8)
        values = values.astype(dtype)
        if not is_image:
            values[:, :, : max(side // 2 - row, 0)] = -9999
        file.WriteRaster(0, row, side, values.shape[1], values.tobytes())
        file.FlushCache()
    return str(path)


def reproject(source: str, output: str, method: str) -> None:
    """Run our algorithm, with its defaults."""
    choices = {"TARGET_CRS": TARGET, "RESAMPLING": METHODS.index(method)}
    run("gausskrueger:reprojectraster", INPUT=source, OUTPUT=output, **choices)


def timed(work: Callable[[], Any], output: str) -> tuple[float, float]:
    """Return the seconds on the clock and on the processor, for writing a new file."""
    Path(output).unlink(missing_ok=True)
    start = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - start[0], time.process_time() - start[1]


def race(title: str, source: str, method: str, folder: Path) -> None:
    """Print both times for one raster. gdal.Warp is given our extent and pixel size."""
    ours, theirs = str(folder / "ours.tif"), str(folder / "theirs.tif")
    times = []
    for _ in range(3):
        own = timed(lambda: reproject(source, ours, method), ours)
        layout = gdal.Info(ours, format="json")
        corners = layout["cornerCoordinates"]
        options = gdal.WarpOptions(
            dstSRS=TARGET,
            resampleAlg=method,
            outputBounds=corners["lowerLeft"] + corners["upperRight"],
            width=layout["size"][0],
            height=layout["size"][1],
        )
        times.append(own + timed(lambda o=options: gdal.Warp(theirs, source, options=o), theirs))
    clock, processor, other_clock, other_processor = np.min(times, axis=0)
    print(
        f"| {title}, {method} | {clock:.2f} s | {other_clock / clock:.1f}× "
        f"| {other_processor / processor:.1f}× |"
    )


def speed(folder: Path) -> None:
    """Inside a zone, with a datum step."""
    print(f"\n| GDAL {gdal.__version__} | Time | Beside gdal.Warp | By processor time |")
    print("|---" * 4 + "|")
    image = make_raster(folder / "image.tif", SIDE)
    for method in METHODS[:3]:
        race("RGB image", image, method, folder)
    heights = make_raster(folder / "heights.tif", SIDE, is_image=False)
    race("Heights with NoData", heights, "bilinear", folder)


def memory(folder: Path) -> None:
    """The peak of a new process, at one and at ten times the pixels."""
    print("\n| RGB pixels | Peak memory | Of that, QGIS before the run |\n|---|---|---|")
    for side in (SIDE, round(SIDE * 10**0.5)):
        command = [sys.executable, __file__, "peak", make_raster(folder / "image.tif", side)]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        print(f"| {side:,} × {side:,} | {printed.strip()} |")


def peak(source: str) -> None:
    """Print this process's peak memory before and after one run."""

    def megabytes() -> int:
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) >> 10

    before = megabytes()
    reproject(source, f"{source}.out.tif", "bilinear")
    print(f"{megabytes()} MB | {before} MB")


def rasters(folder: Path) -> None:
    """Rasters beside gdal.Warp, and their memory."""
    speed(folder)
    memory(folder)


if __name__ == "__main__":
    if sys.argv[1:2] == ["peak"]:
        peak(sys.argv[2])
    else:
        with tempfile.TemporaryDirectory() as temporary:
            for part in (speed, memory):
                if part.__name__ in sys.argv or len(sys.argv) == 1:
                    part(Path(temporary))
    finish()
