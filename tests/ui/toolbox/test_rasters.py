import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateTransform,
    QgsDatumTransform,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
)
from support import Run, crs, pixels, raster, table, tmerc

from gauss_krueger.ui.adapters.crs.systems import definition_of


def own_degrees(path, west, south, east, north, size):
    """A raster whose values are its own longitude and latitude."""
    lon, lat = np.meshgrid(
        np.arange(west + size / 2, east, size), np.arange(north - size / 2, south, -size)
    )
    return raster(path / "in.tif", "EPSG:4326", (west, size, 0, north, 0, -size), [lon, lat])


def warp(path, source, **parameters):
    return Run("reprojectraster", INPUT=source, OUTPUT=str(path / "out.tif"), **parameters)


@pytest.mark.parametrize(
    ("bounds", "size", "choice"),
    [
        ((-50, 10, 50, 70), 0.25, {"CENTRAL_MERIDIAN": 0}),
        ((-180, 60, 180, 90), 0.25, {"GRID": 2}),
        ((0, -90, 360, -60), 0.25, {"GRID": 3, "CENTRAL_MERIDIAN": 70}),
        ((-180, -90, 180, -60), 0.5, {"GRID": 4}),
        ((170, -25, 195, -10), 0.05, {"TARGET_CRS": "EPSG:32760"}),
    ],
)
def test_every_pixel_shows_its_own_position_and_none_is_missing(tmp_path, bounds, size, choice):
    run = warp(tmp_path, own_degrees(tmp_path, *bounds, size), **choice)
    (lon, lat), x, y = pixels(run.results["OUTPUT"])
    frame = definition_of(QgsRasterLayer(run.results["OUTPUT"]).crs()).grid_frame()
    true_lon, true_lat = frame.to_degrees(x, y)
    west, south, east, north = bounds
    inside = ((true_lon - west) % 360 < east - west) & (true_lat > south) & (true_lat < north)
    assert (np.isfinite(lon) == inside).all()
    assert np.nanmax(np.abs((lon - true_lon + 180) % 360 - 180)) <= size * 0.5001
    assert np.nanmax(np.abs(lat - true_lat)) <= size * 0.5001
    edge = frame.from_degrees(*np.meshgrid(np.linspace(west, east, 99), [south, north]))
    for ours, true in zip((x, y), edge):
        assert (ours.min(), ours.max()) == pytest.approx(
            (true.min(), true.max()), abs=x[0, 1] - x[0, 0]
        )
    assert not run.log.warnings


@pytest.mark.parametrize(
    ("source", "corner", "width"),
    [("EPSG:32660", (6e5, 52e5), 8), (tmerc(0, "+lat_0=90 +datum=WGS84"), (-2e5, 3e5), 360)],
)
def test_back_to_degrees_across_180_and_around_a_pole(tmp_path, source, corner, width):
    x, y = np.meshgrid(
        corner[0] + 2500 + 5000 * np.arange(100), corner[1] - 2500 - 5000 * np.arange(100)
    )
    path = raster(tmp_path / "in.tif", source, (corner[0], 5000, 0, corner[1], 0, -5000), [x, y])
    (easting, northing), lon, lat = pixels(
        warp(tmp_path, path, TARGET_CRS="EPSG:4326").results["OUTPUT"]
    )
    true = definition_of(crs(source)).grid_frame().from_degrees(lon, lat)
    inside = (np.abs(true[0] - x.mean()) < 25e4) & (np.abs(true[1] - y.mean()) < 25e4)
    assert (np.isfinite(easting) == inside).all()
    assert np.nanmax(np.abs(np.array([easting, northing]) - true)) <= 2501
    assert np.ptp(lon) == pytest.approx(width, abs=1.5)


def test_type_nodata_and_colour_table_are_kept(tmp_path):
    palette = gdal.ColorTable()
    palette.SetColorEntry(7, (10, 20, 30, 255))
    values = np.tile(np.array([0, 7, 9], np.uint8), (30, 10))
    path = raster(tmp_path / "in.tif", "EPSG:4326", (0, 1, 0, 70, 0, -1), [values], 9, palette)
    file = gdal.Open(warp(tmp_path, path, CENTRAL_MERIDIAN=0, RESAMPLING=1).results["OUTPUT"])
    band = file.GetRasterBand(1)
    assert (band.DataType, band.GetNoDataValue()) == (gdal.GDT_Byte, 9)
    assert band.GetColorTable().GetColorEntry(7) == (10, 20, 30, 255)
    assert set(np.unique(band.ReadAsArray())) == {0, 7, 9}


def test_imagery_that_uses_every_value_gets_a_mask(tmp_path):
    values = np.tile(np.array([0, 255], np.uint8), (3, 30, 15))
    path = raster(tmp_path / "in.tif", "EPSG:4326", (0, 1, 0, 70, 0, -1), values)
    file = gdal.Open(warp(tmp_path, path, CENTRAL_MERIDIAN=0).results["OUTPUT"])
    mask = file.GetRasterBand(1).GetMaskBand().ReadAsArray()
    assert (file.RasterCount, mask[0, -1]) == (3, 0)
    assert set(np.unique(file.ReadAsArray()[:, mask > 0])) == {0, 255}


def test_the_projects_datum_operation_applies(tmp_path):
    ends, project = (crs("EPSG:4326"), crs("EPSG:31467")), QgsProject()
    context = project.transformContext()
    pipeline = next(op.proj for op in QgsDatumTransform.operations(*ends) if "helmert" in op.proj)
    context.addCoordinateOperation(*ends, pipeline.replace("+x=5", "+x=9").replace("+x=6", "+x=9"))
    project.setTransformContext(context)
    path = own_degrees(tmp_path, 9, 50, 9.01, 50.01, 1e-4)
    (lon, lat), x, y = pixels(
        warp(tmp_path, path, TARGET_CRS=ends[1], project=project).results["OUTPUT"]
    )
    at = x.shape[0] // 2, x.shape[1] // 2
    true = QgsCoordinateTransform(ends[1], ends[0], context).transform(x[at], y[at])
    assert (lon[at], lat[at]) == pytest.approx((true.x(), true.y()), abs=0.51e-4)


@pytest.mark.parametrize("name", ["reprojectraster", "distortionmap"])
def test_too_many_pixels_are_refused(tmp_path, name):
    path = own_degrees(tmp_path, 10, 40, 20, 50, 1)
    with pytest.raises(QgsProcessingException, match="limit is 1,000,000,000"):
        Run(name, INPUT=path, EXTENT="10,20,40,50 [EPSG:4326]", PIXEL_SIZE=0.5)


@pytest.mark.parametrize("row", table("grids.csv"), ids=lambda row: row["why"])
def test_distortion_map_has_the_reference_values(row):
    x, y = float(row["x"]), float(row["y"])
    run = Run(
        "distortionmap", EXTENT=f"{x - 1},{x + 1},{y - 1},{y + 1} [{row['crs']}]", PIXEL_SIZE=1
    )
    (ppm, convergence), *_ = pixels(run.results["OUTPUT"])
    assert ppm == pytest.approx((float(row["scale"]) - 1) * 1e6, abs=0.02)
    assert convergence == pytest.approx(float(row["convergence"]), abs=5e-5)


def test_distortion_map_is_blank_off_the_map_and_loads_with_white_at_zero(tmp_path):
    path = str(tmp_path / "map.tif")
    output = QgsProcessingOutputLayerDefinition(path, QgsProject.instance())
    extent = "-180,180,-90,90 [EPSG:4326]"
    run = Run("distortionmap", CENTRAL_MERIDIAN=0, EXTENT=extent, PIXEL_SIZE=2e5, OUTPUT=output)
    assert np.isnan(pixels(path)[0][:, 0, 0]).all()
    layer = run.loaded()
    assert layer.renderer().shader().shade(0.0)[1:4] == (247, 247, 247)


@pytest.mark.parametrize("west", [15.5, 18])
def test_a_distortion_far_from_zero_uses_the_colours_from_pale_to_dark(west, tmp_path):
    path = str(tmp_path / "map.tif")
    output = QgsProcessingOutputLayerDefinition(path, QgsProject.instance())
    extent = f"{west},{west + 0.1},50,50.1 [EPSG:4326]"
    run = Run("distortionmap", GRID_CRS="EPSG:32633", EXTENT=extent, OUTPUT=output)
    ppm, shade = pixels(path)[0][0].ravel(), run.loaded().renderer().shader().shade
    pale, dark = (sum(shade(float(ppm[at]))[1:4]) for at in np.argsort(abs(ppm))[[0, -1]])
    assert pale > dark + 200
