"""An input's fields reach the output, also where its format would refuse them as they are."""

import json

import pytest
from osgeo import gdal, ogr
from qgis.core import QgsVectorLayerUtils
from support import Run, from_wkt, layer

ALGORITHMS = [
    ("reproject", {"TARGET_CRS": "EPSG:32633"}),
    ("factors", {}),
    ("zonefields", {}),
]


def geojson(folder, *properties):
    point = {"type": "Point", "coordinates": [15, 50]}
    features = [{"type": "Feature", "properties": each, "geometry": point} for each in properties]
    path = folder / "in.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return str(path)


def reproject(source, output):
    return Run("reproject", INPUT=source, TARGET_CRS="EPSG:32633", OUTPUT=str(output))


@pytest.mark.parametrize(("name", "more"), ALGORITHMS)
@pytest.mark.parametrize(
    ("field", "values"),
    [("fid", [7, 7]), ("fid", ["A", "B"]), ("FID", [0.5, 1.5]), ("geom", ["a", "b"])],
)
def test_a_name_that_a_geopackage_needs_gets_a_number(name, more, field, values, tmp_path):
    source = geojson(tmp_path, *({field: value} for value in values))
    run = Run(name, INPUT=source, OUTPUT=str(tmp_path / "out.gpkg"), **more)
    assert [row[f"{field}_2"] for row in run.rows] == values
    assert f"it is now {field}_2" in run.log.infos


def test_an_empty_fid_does_not_take_the_number_of_a_later_one(tmp_path):
    run = reproject(geojson(tmp_path, {"fid": 3}, {"fid": None}, {"fid": 4}), tmp_path / "out.gpkg")
    assert [row["fid_2"] for row in run.rows] == [3, None, 4]


@pytest.mark.parametrize("by_way_of", ["in.gpkg", "in.fgb"])
def test_a_fid_of_distinct_numbers_stays_the_key(by_way_of, tmp_path):
    source = str(tmp_path / by_way_of)
    gdal.VectorTranslate(source, geojson(tmp_path, {"fid": 5}, {"fid": 9}))
    run = reproject(source, tmp_path / "out.gpkg")
    assert sorted(run.rows, key=str) == [{"fid": 5}, {"fid": 9}]


@pytest.mark.parametrize("output", ["out.gpkg", "out.shp", "TEMPORARY_OUTPUT"])
def test_a_feature_that_is_not_saved_yet_is_written(output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = reproject(layer(["Point(15 50)", "Point(16 50)"]), tmp_path / "in.gpkg").output
    source.startEditing()
    source.addFeature(
        QgsVectorLayerUtils.createFeature(source, from_wkt("Point(5e5 55e5)"), {1: "new"})
    )
    run = Run("factors", INPUT=source, OUTPUT=output)
    assert sorted(row["name"] for row in run.rows) == ["f0", "f1", "new"]
    source.rollBack()


def test_a_shapefile_made_from_a_geopackage_keeps_its_key(tmp_path):
    first = reproject(layer(["Point(15 50)", "Point(16 50)"]), tmp_path / "first.gpkg")
    Run("native:savefeatures", INPUT=first.output, OUTPUT=str(tmp_path / "in.shp"))
    run = Run("zonefields", INPUT=str(tmp_path / "in.shp"), OUTPUT=str(tmp_path / "out.gpkg"))
    assert [row["fid"] for row in run.rows] == [1, 2]
    assert "fid_2" not in run.rows[0]


@pytest.mark.parametrize("extension", ["gpkg", "sqlite", "csv"])
def test_names_that_differ_by_case_are_both_kept(extension, tmp_path):
    run = reproject(geojson(tmp_path, {"k": "small", "K": "capital"}), tmp_path / f"o.{extension}")
    row = {name.lower(): value for name, value in run.rows[0].items()}
    assert (row["k"], row["k_2"]) == ("small", "capital")


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "fgb"])
def test_json_objects_reach_a_file(extension, tmp_path):
    tags, output = {"straße": [1, {"a": "b"}]}, tmp_path / f"out.{extension}"
    reproject(geojson(tmp_path, {"tags": tags}, {"tags": None}), output)
    file = ogr.Open(str(output))
    values = [feature["tags"] for feature in file.GetLayer()]
    assert [json.loads(value) for value in values if value] == [tags]
    assert len(values) == 2


def test_json_objects_reach_a_temporary_layer(tmp_path):
    (row,) = reproject(geojson(tmp_path, {"tags": {"a": 1}}), "TEMPORARY_OUTPUT").rows
    assert row["tags"] in ({"a": 1}, '{"a": 1}')
