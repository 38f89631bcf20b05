"""Heights in their own unit, raised ellipsoids and geoid rasters."""

import sqlite3

import numpy as np
import pyproj
import pytest
from osgeo import gdal, ogr, osr
from qgis.core import (
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)
from support import Run, crs, layer, raster

from gauss_krueger.core import Ellipsoid
from gauss_krueger.core.heights import raised_from

US_FOOT = 1200 / 3937


def height(source, **more):
    return Run("factors", INPUT=source, **more).rows[0]["gk_height"]


def point_file(path, code, x, y, z):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(code)
    file = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    table = file.CreateLayer("points", reference, ogr.wkbPoint25D)
    feature = ogr.Feature(table.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT Z ({x} {y} {z})"))
    table.CreateFeature(feature)
    return str(path)


def dem(path, value=1000.0, unit="", on="EPSG:4326"):
    raster(path, on, (14, 1, 0, 51, 0, -1), [[[value] * 2] * 2])
    file = gdal.Open(str(path), gdal.GA_Update)
    file.GetRasterBand(1).SetUnitType(unit)
    return str(path)


@pytest.mark.parametrize(
    ("code", "place", "metres", "word"),
    [
        ("EPSG:26918+6360", (500000, 4500000), 1000 * US_FOOT, "US survey feet"),
        ("EPSG:26918+8228", (500000, 4500000), 304.8, "international feet"),
        ("EPSG:2236+5703", (656166, 1000000), 1000, "metres"),
        ("EPSG:8727", (656166, 1000000), 1000 * US_FOOT, "US survey feet"),
        ("EPSG:2236", (656166, 1000000), 1000 * US_FOOT, "US survey feet"),
        ("EPSG:4269+6360", (-75, 40), 1000 * US_FOOT, "US survey feet"),
        ("EPSG:32618+5715", (500000, 4500000), -1000, "depths"),
    ],
)
def test_z_is_in_the_unit_of_the_vertical_crs(code, place, metres, word, tmp_path):
    run = Run("factors", INPUT=point_file(tmp_path / "in.gpkg", code, *place, 1000))
    assert run.rows[0]["gk_height"] == pytest.approx(metres, abs=1e-6)
    assert word in run.log.infos
    assert not run.log.warnings


@pytest.mark.parametrize(
    ("code", "target", "warning", "info"),
    [
        ("EPSG:26918+6360", "EPSG:32618", "as it is, in US survey feet", ""),
        ("EPSG:26918+5703", "EPSG:2260", "as it is, in metres", ""),
        ("EPSG:32618+5715", "EPSG:4326", "the other way up", ""),
        ("EPSG:26918", "EPSG:2260", "", "as it is, in metres"),
        ("EPSG:26918+6360", "EPSG:2260", "", ""),
        ("EPSG:26918+5703", "EPSG:4269", "", ""),
    ],
)
def test_the_log_says_if_an_output_gives_z_another_meaning(code, target, warning, info, tmp_path):
    source = point_file(tmp_path / "in.gpkg", code, 500000, 4500000, 1000)
    run = Run("reproject", INPUT=source, TARGET_CRS=target)
    assert run.geometry.constGet().z() == 1000
    for words, log in ((warning, run.log.warnings), (info, run.log.infos)):
        assert words in log if words else "Z is left" not in log


def test_a_memory_layer_keeps_the_vertical_crs_of_its_uri():
    made = QgsVectorLayer(f"PointZ?crs=wkt:{pyproj.CRS('EPSG:26918+6360').to_wkt()}", "z", "memory")
    made.dataProvider().addFeatures(list(layer(["PointZ(500000 4500000 1000)"]).getFeatures()))
    assert height(made) == pytest.approx(1000 * US_FOOT, abs=1e-6)


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("ft", 304.8), ("US survey foot", 1000 * US_FOOT), ("cm", 10), ("Meters", 1000), ("", 1000)],
)
def test_a_raster_is_in_the_unit_of_its_band(unit, metres, tmp_path):
    found = height(layer(["Point(15 50)"]), HEIGHT_RASTER=dem(tmp_path / "dem.tif", unit=unit))
    assert found == pytest.approx(metres, abs=1e-6)


@pytest.mark.parametrize(("value", "unit"), [(-9999.0, "m"), (-32768.0, "ft"), (-32767.0, "ft")])
def test_an_undeclared_nodata_value_is_no_height(value, unit, tmp_path):
    source = layer(["Point(15 50)"], h=[value])
    for heights in ({"HEIGHT_FIELD": "h"}, {"HEIGHT_RASTER": dem(tmp_path / "a.tif", value, unit)}):
        run = Run("factors", INPUT=source, **heights)
        assert run.rows[0]["gk_comb"] is None
        assert "no usable height" in run.log.warnings


@pytest.mark.parametrize("name", ["factors", "reducelines"])
def test_a_geoid_without_heights_is_not_ignored_silently(name):
    run = Run(name, INPUT=layer(["LineString(15 50, 15.1 50)"]), GEOID_SEPARATION=48)
    assert "The geoid is not used" in run.log.warnings


def test_an_unknown_unit_is_asked_for(tmp_path):
    path, point = dem(tmp_path / "dem.tif", unit="cubits"), layer(["Point(15 50)"])
    with pytest.raises(QgsProcessingException, match=r"cubits.*Unit of the heights"):
        height(point, HEIGHT_RASTER=path)
    assert height(point, HEIGHT_RASTER=path, HEIGHT_UNIT=2) == pytest.approx(304.8)


def test_a_field_on_a_grid_in_feet_is_not_taken_for_metres_silently():
    point = layer(["Point(656166 1000000)"], "EPSG:2236", h=[1000.0])
    assert "Unit of the heights" in Run("factors", INPUT=point, HEIGHT_FIELD="h").log.warnings
    run = Run("factors", INPUT=point, HEIGHT_FIELD="h", HEIGHT_UNIT=3)
    assert (run.rows[0]["gk_height"], run.log.warnings) == (pytest.approx(1000 * US_FOOT), "")


@pytest.mark.parametrize("count", [3, 400])
@pytest.mark.parametrize("kind", [np.int16, np.float32])
def test_a_raster_gives_what_qgis_samples(count, kind, tmp_path):
    random = np.random.default_rng(1)
    values = random.integers(0, 9, (300, 300)).astype(kind)
    path = raster(tmp_path / "dem.tif", "EPSG:4326", (14, 0.01, 0, 51, 0, -0.01), [values], 0)
    file = gdal.Open(path, gdal.GA_Update)
    file.GetRasterBand(1).SetScale(0.5 if kind is np.int16 else 1)
    del file
    model = QgsRasterLayer(path)
    if kind is np.float32:
        model.dataProvider().setUserNoDataValue(1, [QgsRasterRange(1, 1)])
    QgsProject.instance().addMapLayer(model)
    points = layer([f"Point({x} {y})" for x, y in random.uniform((13.9, 48), (17, 51), (count, 2))])
    ours = Run("factors", INPUT=points, HEIGHT_RASTER=model).rows
    peer = Run("native:rastersampling", INPUT=points, RASTERCOPY=model, COLUMN_PREFIX="h").rows
    assert [row["gk_height"] for row in ours] == [row["h1"] for row in peer]


@pytest.mark.parametrize(
    ("base", "shape", "h"),
    [
        ("EPSG:4490", "+a=6379137 +rf=298.257222101", 1000),
        ("EPSG:4490", "+a=6381637 +b=6360252.314", 3600),
        ("EPSG:4490", "+a=6378037 +rf=298.257222101", -100),
        ("EPSG:4214", "+a=6379745 +rf=298.3", 1450),
    ],
)
def test_a_raised_ellipsoid_does_not_count_height_twice(base, shape, h):
    grid = f"+proj=tmerc +lon_0=105 +x_0=500000 {shape}"
    lon, lat = np.array([105.0995, 105.1005]), np.array([29.9995, 30.0005])
    plane = np.diff(pyproj.Proj(grid)(lon, lat))
    ellipsoid = pyproj.CRS(base).ellipsoid
    to_space = f"+proj=cart +a={ellipsoid.semi_major_metre} +rf={ellipsoid.inverse_flattening}"
    space = np.diff(pyproj.Transformer.from_pipeline(to_space).transform(lon, lat, [h, h]))
    expected = np.linalg.norm(plane) / np.linalg.norm(space)
    point = layer([f"PointZ(105.1 30 {h})"], base)
    on_grid = Run("reproject", INPUT=point, TARGET_CRS=crs(grid)).output
    for source in (point, on_grid):
        (row,) = Run("factors", INPUT=source, GRID_CRS=crs(grid)).rows
        assert (row["gk_comb"], row["gk_height"]) == (pytest.approx(expected, abs=1e-6), h)


def test_no_ellipsoid_of_a_real_datum_counts_as_raised():
    shapes = [pyproj.Geod(ellps=name) for name in pyproj.get_ellps_map()]
    codes = sqlite3.connect(f"{pyproj.datadir.get_data_dir()}/proj.db").execute(
        "SELECT code FROM ellipsoid WHERE auth_name = 'EPSG' AND name NOT LIKE '%Michigan'"
    )
    axes = [(shape.a, shape.b) for shape in shapes] + [
        (shape.semi_major_metre, shape.semi_minor_metre)
        for shape in (pyproj.crs.Ellipsoid.from_epsg(code) for (code,) in codes)
    ]
    assert [a for a, b in axes if raised_from(Ellipsoid(a, 1 - b / a))] == []


def geoid(path, west, driver="GTiff"):
    lon, lat = np.meshgrid(np.arange(west, west + 360, 2.0), np.arange(90, -91, -2.0))
    values = (50 * np.sin(np.radians(3 * lon + 20)) * np.cos(np.radians(lat))).astype(np.float32)
    tiff = raster(f"{path}.tif", "EPSG:4326", (west - 1, 2, 0, 91, 0, -2), [values])
    gdal.Translate(str(path), tiff, format=driver)
    return str(path)


@pytest.mark.parametrize("west", [-180, 0])
def test_a_geoid_is_read_as_proj_reads_it(west, tmp_path):
    path = geoid(tmp_path / "geoid.gtx", west, "GTX")
    places = [(15.3, 50.7), (-0.6, 51.5), (179.4, -17.2), (-179.7, 66), (-70.1, -33.4), (0, 89.5)]
    points = layer([f"PointZ({x} {y} 100)" for x, y in places])
    rows = Run("factors", INPUT=points, GEOID=path, GRID=2).rows
    peer = pyproj.Transformer.from_pipeline(f"+proj=vgridshift +grids={path} +multiplier=1")
    expected = [peer.transform(x, y, 100)[2] for x, y in places]
    assert [row["gk_height"] for row in rows] == pytest.approx(expected, abs=1e-4)


def test_a_point_off_the_geoid_gets_no_factor_and_is_reported(tmp_path):
    points = layer(["PointZ(15 50 100)", "PointZ(17 50 100)"])
    run = Run("factors", INPUT=points, GEOID=dem(tmp_path / "geoid.tif", 45.0))
    assert [row["gk_height"] for row in run.rows] == [pytest.approx(145), None]
    assert (run.rows[1]["gk_comb"], run.rows[1]["gk_scale"] > 0) == (None, True)
    assert "off the geoid" in run.log.warnings
    assert "ids 2" in run.log.warnings


def test_a_terrain_model_is_no_geoid(tmp_path):
    with pytest.raises(QgsProcessingException, match="no geoid has"):
        height(layer(["PointZ(15 50 100)"]), GEOID=dem(tmp_path / "dem.tif"))
