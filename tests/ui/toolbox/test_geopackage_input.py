"""A GeoPackage's geometries are read in bulk. The result is the one that QGIS's reading gives."""

import sqlite3
import struct

import pytest
from osgeo import ogr, osr
from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from support import Run, box, from_wkt, geometries, rows

from gauss_krueger.ui.adapters.vector.geopackage import table_of
from gauss_krueger.ui.toolbox.inputs import features

LINES = [f"LINESTRING(15 {40 + n},16 {41 + n})" for n in range(11)]


@pytest.fixture(autouse=True)
def _short_batches(monkeypatch):
    monkeypatch.setattr(features, "BATCH_FEATURES", 3)


def package(path, wkts, kind=None, ids=None):
    shapes = [ogr.CreateGeometryFromWkt(wkt) if wkt else None for wkt in wkts]
    file, crs = ogr.GetDriverByName("GPKG").CreateDataSource(str(path)), osr.SpatialReference()
    crs.ImportFromEPSG(4326)
    kind = kind or shapes[0].GetGeometryType()
    table = file.CreateLayer("data", crs, kind, ["SPATIAL_INDEX=NO"])
    table.CreateField(ogr.FieldDefn("name"))
    for number, shape in enumerate(shapes):
        feature = ogr.Feature(table.GetLayerDefn())
        feature.SetFID(ids[number] if ids else number + 1)
        feature["name"] = f"f{99 - number}"
        feature.SetGeometry(shape)
        table.CreateFeature(feature)
    return str(path)


def change(path, statement, *values):
    with sqlite3.connect(path) as database:
        database.execute(statement, values)
    database.close()


def outcome(source, project=None):
    choices = {"TARGET_CRS": "EPSG:32633", "REJECTS": "TEMPORARY_OUTPUT"}
    run = Run("reproject", project, INPUT=source, **choices)
    return [
        (row["name"], shape.asWkt())
        for key in ("OUTPUT", "REJECTS")
        for row, shape in zip(rows(run[key]), geometries(run[key]))
    ]


def assert_as_through_qgis(layer, count):
    found = outcome(layer)
    assert sorted(found) == sorted(outcome(layer.materialize(QgsFeatureRequest())))
    assert len(found) == count


def test_a_plain_table_is_read_in_bulk_to_its_end(tmp_path):
    layer = QgsVectorLayer(package(tmp_path / "in.gpkg", [*LINES, None]))
    batches = list(table_of(layer, 12).batches(5, 1_000_000))
    assert [ids for ids, _ in batches] == [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10], [11, 12]]
    expected = [bytes(each.asWkb()) for each in geometries(layer)]
    assert [data for _, batch in batches for data in batch.wkbs] == expected


@pytest.mark.parametrize(
    "wkts",
    [
        [*LINES[:7], None, "LINESTRING EMPTY", *LINES[7:]],
        [*LINES[:7], "LINESTRING(15 50,15 95)", *LINES[7:]],
        [*["POINT Z(15 50 7)"] * 4, None, "POINT Z EMPTY", "POINT Z(16 51 8)"],
        ["MULTIPOINT ZM((15 50 1 2),(16 51 3 4))"] * 4,
        [f"MULTIPOLYGON(({box(10, 40, 20, 50)},{box(12, 42, 13, 43)}),({box(0, 0, 1, 1)}))"] * 4,
        ["COMPOUNDCURVE(CIRCULARSTRING(15 50,15.1 50.1,15.2 50),(15.2 50,16 50))"] * 4,
        [*["MULTILINESTRING((15 50,16 51))"] * 7, *LINES],
    ],
    ids=["null", "rejected", "points", "measures", "holes", "arcs", "single among multi"],
)
def test_every_kind_of_geometry(wkts, tmp_path):
    assert_as_through_qgis(QgsVectorLayer(package(tmp_path / "in.gpkg", wkts)), len(wkts))


def test_gaps_among_the_ids(tmp_path):
    path = package(tmp_path / "in.gpkg", LINES, ids=[2, 3, 4, 9, 10, 50, 51, 52, 53, 700, 701])
    assert_as_through_qgis(QgsVectorLayer(path), 11)


def test_an_index_that_gives_the_attributes_another_order(tmp_path):
    change(path := package(tmp_path / "in.gpkg", LINES), "CREATE INDEX by_name ON data (name)")
    assert_as_through_qgis(QgsVectorLayer(path), 11)


@pytest.mark.parametrize(
    "wkb",
    [
        struct.pack(">BII4d", 0, 2, 2, 15, 50, 16, 51),
        struct.pack("<BII4d", 1, 2, 3, 15, 50, 16, 51),
    ],
    ids=["big-endian", "cut short"],
)
def test_unusual_bytes(wkb, tmp_path):
    path = package(tmp_path / "in.gpkg", LINES)
    change(
        path, "UPDATE data SET geom = ? WHERE fid = 8", b"GP\0\1" + struct.pack("<i", 4326) + wkb
    )
    assert_as_through_qgis(QgsVectorLayer(path), 11)


def test_unsaved_edits_and_filters_count(tmp_path):
    layer = QgsVectorLayer(package(tmp_path / "in.gpkg", LINES))
    layer.startEditing()
    layer.changeGeometry(5, from_wkt("LineString(10 10,11 11)"))
    assert_as_through_qgis(layer, 11)
    layer.rollBack()
    layer.setSubsetString("fid > 4")
    assert_as_through_qgis(layer, 7)


@pytest.mark.parametrize("selected", [range(1, 12), [1, 2, 3, 4, 9]])
def test_a_selection(selected, tmp_path):
    project = QgsProject()
    layer = project.addMapLayer(QgsVectorLayer(package(tmp_path / "in.gpkg", LINES)))
    layer.selectByIds(list(selected))
    found = outcome(QgsProcessingFeatureSourceDefinition(layer.id(), True), project)
    whole = outcome(layer.materialize(QgsFeatureRequest()))
    assert sorted(found) == sorted(whole[number - 1] for number in selected)
