"""Where pixels land. The input's two bands hold each pixel's own coordinates."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProject, QgsRasterLayer
from support import Run, crs, layer, pixels, raster, tmerc, vertices

from gauss_krueger.core import WGS84, GaussKrueger

NEAR, BILINEAR, CUBIC, AVERAGE = range(4)
WORLD = (-180, 0.5, 0, 90, 0, -0.5), 720, 360


def own_coordinates(folder, on, geotransform, columns, rows):
    column, row = np.meshgrid(np.arange(columns) + 0.5, np.arange(rows) + 0.5)
    bands = np.tensordot(np.reshape(geotransform, (2, 3)), [0 * row + 1, column, row], 1)
    return raster(folder / "in.tif", on, geotransform, bands)


def warp(source, resampling=BILINEAR, **parameters):
    return Run("reprojectraster", INPUT=source, RESAMPLING=resampling, **parameters)


def as_vectors(x, y, on, target, project=None):
    """Return where “Reproject layer” puts points, and its log."""
    points = layer([f"MultiPoint({','.join(f'({a!r} {b!r})' for a, b in zip(x, y))})"], on)
    run = Run("reproject", project, INPUT=points, TARGET_CRS=target)
    return vertices(run.geometry).T, run.log


def interior(valid, margin=3):
    """Leave out the rim, where a kernel is cut short."""
    for _ in range(margin):
        around = np.pad(valid, 1)
        valid = valid & around[2:, 1:-1] & around[:-2, 1:-1] & around[1:-1, 2:] & around[1:-1, :-2]
    return valid


def misses(run, on, target, project=None, count=3000):
    """Return how many pixels away from itself the vectors put each of a sample of pixels."""
    (x, y), u, v = pixels(run.results["OUTPUT"])
    chosen = np.random.default_rng(1).choice(np.flatnonzero(interior(np.isfinite(x))), count)
    (true_u, true_v), log = as_vectors(
        x.flat[chosen].tolist(), y.flat[chosen].tolist(), on, target, project
    )
    assert operations(run.log) == operations(log)
    return np.hypot(true_u - u.flat[chosen], true_v - v.flat[chosen]) / (u[0, 1] - u[0, 0])


def operations(log):
    return {line for line in log.infos.splitlines() if line.startswith("Datum operation")}


def project_with(source, target, pipeline):
    project = QgsProject()
    context = project.transformContext()
    context.addCoordinateOperation(crs(source), crs(target), pipeline)
    project.setTransformContext(context)
    return project


@pytest.mark.parametrize(
    ("on", "geotransform", "size", "target"),
    [
        ("EPSG:31469", (5640000, 10, 0, 5700000, 0, -10), (400, 300), "EPSG:25833"),
        ("EPSG:31468", (4500000, 50, 0, 5700000, 0, -50), (1300, 1100), "EPSG:25832"),
        ("EPSG:31468", (4500000, 0.01, 0, 5700000, 0, -0.01), (200, 200), "EPSG:25832"),
        ("EPSG:28407", (7400000, 8, 6, 6200000, 6, -8), (300, 200), "EPSG:32637"),
        ("EPSG:32633", (400000, 30, 0, 5600000, 0, 30), (200, 200), "EPSG:3857"),
        ("EPSG:3035", (4300000, 900, 0, 3300000, 0, -900), (200, 200), "EPSG:32632"),
        ("EPSG:3857", (19900000, 2000, 0, -1900000, 0, -2000), (200, 200), "EPSG:32760"),
        ("EPSG:4807", (0, 0.002, 0, 54, 0, -0.002), (200, 200), "EPSG:25831"),
        ("EPSG:2053", (50000, 20, 0, 2900000, 0, -20), (200, 200), "EPSG:32735"),
    ],
)
def test_pixels_land_where_vectors_do(tmp_path, on, geotransform, size, target):
    run = warp(own_coordinates(tmp_path, on, geotransform, *size), TARGET_CRS=target)
    assert misses(run, on, target).max() < 0.04
    (x, _), *_ = pixels(run.results["OUTPUT"])
    assert np.isfinite(x).sum() == pytest.approx(size[0] * size[1], rel=0.1)
    assert not run.log.warnings


@pytest.mark.parametrize("corner", [(5544500, 5700000), (5540500, 6131500)])
def test_across_the_edge_and_the_corner_of_a_datum_grid(tmp_path, corner):
    """The two operations are metres apart. Debian's PROJ has the grid, BETA2007."""
    geotransform = (corner[0], 10, 0, corner[1], 0, -10)
    run = warp(
        own_coordinates(tmp_path, "EPSG:31469", geotransform, 400, 300), TARGET_CRS="EPSG:25833"
    )
    apart = misses(run, "EPSG:31469", "EPSG:25833", count=20_000)
    assert np.mean(apart > 0.04) < 0.002
    assert apart.max() < 0.2  # half of the widest gap between their images, 4 m
    (x, _), *_ = pixels(run.results["OUTPUT"])
    assert np.isfinite(x).sum() == pytest.approx(400 * 300, rel=0.005)


def test_the_projects_operation_between_the_datums_applies(tmp_path):
    pipeline = (
        "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad +step +proj=push +v_3 "
        "+step +proj=cart +ellps=krass +step +proj=helmert +x=28 +y=-130 +z=-95 "
        "+step +inv +proj=cart +ellps=WGS84 +step +proj=pop +v_3 "
        "+step +proj=unitconvert +xy_in=rad +xy_out=deg"
    )
    project = project_with("EPSG:4284", "EPSG:4326", pipeline)
    path = own_coordinates(tmp_path, "EPSG:28407", (7400000, 2, 0, 6200000, 0, -2), 100, 100)
    run = warp(path, TARGET_CRS="EPSG:32637", project=project)
    assert misses(run, "EPSG:28407", "EPSG:32637", project).max() < 0.01


@pytest.mark.parametrize("resampling", [NEAR, BILINEAR, CUBIC, AVERAGE])
def test_the_world_on_one_meridian_is_whole_and_cleanly_torn(tmp_path, resampling):
    path = own_coordinates(tmp_path, "EPSG:4326", *WORLD)
    run = warp(path, resampling, CENTRAL_MERIDIAN=0, PIXEL_SIZE=200_000)
    (lon, lat), x, y = pixels(run.results["OUTPUT"])
    true_lon, true_lat = GaussKrueger(WGS84).inverse(x, y)
    assert (np.isfinite(lon) == np.isfinite(true_lon)).all()
    assert np.nanmax(np.abs(lat - true_lat)) < 0.5
    assert np.nanmax(np.abs(lon - true_lon)[(np.abs(lat) < 80) & (np.abs(lon) < 170)]) < 0.26
    assert not run.log.warnings


def test_a_large_output_is_within_an_eighth_of_a_pixel_up_to_the_pole_and_the_tear(tmp_path):
    path = own_coordinates(tmp_path, "EPSG:4326", (-180, 1, 0, 90, 0, -1), 360, 90)
    run = warp(path, CENTRAL_MERIDIAN=20, PIXEL_SIZE=35_000)
    (lon, lat), x, y = pixels(run.results["OUTPUT"])
    grid = GaussKrueger(WGS84, 20)
    assert (np.isfinite(lon) == (grid.inverse(x, y)[1] > 0)).all()
    inner = (np.abs(lon) < 176) & (np.abs(lat - 45) < 41)
    true_x, true_y = grid.forward(lon[inner], lat[inner])
    assert np.hypot(true_x - x[inner], true_y - y[inner]).max() < 35_000 / 8


@pytest.mark.parametrize(("there", "back"), [(200_000, 1), (150_000, 0.4), (430_000, 0.5)])
@pytest.mark.parametrize("resampling", [NEAR, BILINEAR, AVERAGE])
def test_the_world_comes_back_whole(tmp_path, there, back, resampling):
    path = own_coordinates(tmp_path, "EPSG:4326", *WORLD)
    first = warp(path, NEAR, CENTRAL_MERIDIAN=0, PIXEL_SIZE=there)
    run = warp(first.results["OUTPUT"], resampling, TARGET_CRS="EPSG:4326", PIXEL_SIZE=back)
    (_, lat), x, y = pixels(run.results["OUTPUT"])
    assert x.shape == (180 / back, 360 / back)
    assert np.abs(lat - y).max() < 0.25 + 1.5 * there / 111_000
    assert not run.log.warnings


def test_average_is_the_mean_of_a_whole_pixel_at_any_turn(tmp_path):
    """The mean of 10 × 10 values has a tenth of their spread."""
    noise = np.random.default_rng(1).normal(size=(1, 600, 600))
    for a, b in ((1, 0), (0.5**0.5, 0.5**0.5), (0.5**0.5, -(0.5**0.5)), (0, 1)):
        path = raster(tmp_path / "in.tif", "EPSG:32633", (5e5, a, b, 5e6, b, -a), noise)
        run = warp(path, AVERAGE, TARGET_CRS=tmerc(15), PIXEL_SIZE=10)
        (means,), *_ = pixels(run.results["OUTPUT"])
        assert means[interior(np.isfinite(means))].std() == pytest.approx(0.097, abs=0.01)


def scan(folder, points, on="EPSG:31468", driver="GTiff"):
    """A sheet whose bands hold column and row, with control points of (column, row, x, y)."""
    file = gdal.GetDriverByName("MEM").Create("", 250, 200, 2, gdal.GDT_Float64)
    file.WriteArray(np.mgrid[:200, :250][::-1] + 0.5)
    file.SetGCPs([gdal.GCP(x, y, 0, column, row) for column, row, x, y in points], crs(on).toWkt())
    gdal.GetDriverByName(driver).CreateCopy(str(folder / "scan.tif"), file)
    return str(folder / "scan.tif")


@pytest.mark.parametrize("steps", [2, 4])
def test_a_scan_with_control_points_lies_where_gdal_places_it(tmp_path, steps):
    points = [
        (c, r, 4500000 + 5 * c + r + c * r / 4000, 5700000 + c - 5 * r + c * c / 5000)
        for c in np.linspace(10, 240, steps).tolist()
        for r in np.linspace(10, 190, steps).tolist()
    ]
    path = scan(tmp_path, points)
    run = warp(path, TARGET_CRS="EPSG:31467")
    ours, x, y = pixels(run.results["OUTPUT"])
    half = (x[0, 1] - x[0, 0]) / 2
    bounds = x.min() - half, y.min() - half, x.max() + half, y.max() + half
    layout = {"outputBounds": bounds, "xRes": 2 * half, "yRes": 2 * half, "dstNodata": np.nan}
    peer = gdal.Warp(
        "",
        path,
        format="MEM",
        dstSRS="EPSG:31467",
        errorThreshold=0,
        resampleAlg="bilinear",
        warpOptions=["XSCALE=1", "YSCALE=1"],
        **layout,
    ).ReadAsArray()
    assert np.nanmax(np.abs(ours - peer)) < 0.01
    assert np.isfinite(ours[0]).sum() == pytest.approx(250 * 200, rel=0.03)
    assert f"{steps**2} control points" in run.log.infos


def test_the_layers_own_crs_overrides_the_files(tmp_path):
    path = own_coordinates(tmp_path, "EPSG:32633", (4e5, 10, 0, 56e5, 0, -10), 50, 50)
    source = QgsRasterLayer(path)
    source.setCrs(crs("EPSG:32632"))
    assert misses(warp(source, TARGET_CRS="EPSG:32631"), "EPSG:32632", "EPSG:32631").max() < 0.04


def test_open_options_choose_the_world_file(tmp_path):
    path = own_coordinates(tmp_path, "EPSG:32633", (4e5, 10, 0, 56e5, 0, -10), 50, 50)
    (tmp_path / "in.tfw").write_text("10\n0\n0\n-10\n600005\n5599995\n")
    source = QgsRasterLayer(f"{path}|option:GEOREF_SOURCES=WORLDFILE,INTERNAL")
    _, x, _ = pixels(warp(source, TARGET_CRS="EPSG:25833").results["OUTPUT"])
    assert (x.min(), x.max()) == (600005, 600495)


@pytest.mark.parametrize(
    "points", [[], [(0, 0, 45e5, 57e5)], [(n, n, 45e5 + n, 57e5 - n) for n in (0, 50, 100)]]
)
def test_a_raster_that_cannot_be_placed_is_refused(tmp_path, points):
    with pytest.raises(QgsProcessingException, match="control points"):
        warp(scan(tmp_path, points), TARGET_CRS="EPSG:25832")


def test_a_part_that_has_no_place_is_reported(tmp_path):
    path = own_coordinates(tmp_path, "EPSG:32631", (3e5, 2e4, 0, 6e5, 0, -2e4), 20, 20)
    run = warp(path, TARGET_CRS=crs("+proj=ortho +lon_0=-87 +datum=WGS84"), PIXEL_SIZE=1000)
    assert "has no place" in run.log.warnings
