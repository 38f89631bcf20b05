import pyproj
import pytest
from qgis.core import (
    QgsLayoutItemMap,
    QgsLayoutObject,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
)
from support import Run, crs, table

EDGES = ("west", "south", "east", "north")
DATUMS = ("EPSG:4284", "EPSG:4490", "EPSG:4314")


def names(**parameters):
    return [row["name"] for row in Run("mapsheets", **parameters).rows]


@pytest.mark.parametrize("series", range(3))
def test_published_sheets_by_name_and_by_extent(series):
    published = [row for row in table("sheets.csv") if row["series"] == str(series)]
    run = Run("mapsheets", SERIES=series, NAMES=";".join(row["written"] for row in published))
    assert (run.output.crs().authid(), run.log.warnings) == (DATUMS[series], "")
    assert [row["name"] for row in run.rows] == [row["name"] for row in published]
    for row, outline, known in zip(run.rows, run.geometries, published):
        edges, box = [float(known[edge]) for edge in EDGES], outline.boundingBox()
        assert [row[edge] for edge in EDGES] == pytest.approx(edges, abs=1e-8)
        assert (box.xMinimum(), box.yMaximum()) == (row["west"], row["north"])
        extent = "{west},{east},{south},{north} ".format(**known) + f"[{DATUMS[series]}]"
        assert names(SERIES=series, MAP_SCALE=known["scale"], EXTENT=extent) == [known["name"]]


def test_an_extent_is_taken_to_the_datum_of_the_series():
    lon, _ = pyproj.Transformer.from_crs(4326, 4284, always_xy=True).transform(41.4995, 55.8)
    assert lon > 41.501
    assert names(EXTENT="41.4994,41.4996,55.8,55.8002 [EPSG:4326]") == ["N-37-12"]


def test_across_180_and_round_a_pole():
    million = {"MAP_SCALE": 1_000_000}
    assert names(EXTENT="179,-179,65,66 [EPSG:4284]", **million) == ["Q-59,60", "Q-1,2"]
    cap = names(EXTENT="-300000,300000,-300000,300000 [EPSG:3995]", **million)
    assert (cap[0], len(cap)) == ("Z", 16)
    assert len(names(EXTENT="-180,180,-90,90 [EPSG:4326]", **million)) == 2132


def test_a_rectangle_on_a_map_has_only_the_sheets_that_it_meets():
    # A strip along the grid, far from the central meridian, runs askew to the parallels.
    run = Run("mapsheets", EXTENT="7600000,8400000,6200000,6201000 [EPSG:28407]")
    back = pyproj.Transformer.from_crs(28407, 4284, always_xy=True)
    points = [back.transform(x, y) for x in range(7600000, 8400001, 500) for y in (62e5, 6201e3)]
    holding = {
        row["name"]
        for row in run.rows
        for lon, lat in points
        if row["west"] <= lon < row["east"] and row["south"] <= lat < row["north"]
    }
    assert len(holding) == len(run.rows) > 25


def test_zone_crs_drives_an_atlas():
    project = QgsProject.instance()
    output = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
    index = Run("mapsheets", project=project, NAMES="N-36-12;N-37-1;SH-56-12;Z", OUTPUT=output)
    layer = project.addMapLayer(index.loaded())
    assert (layer.labelsEnabled(), layer.labeling().settings().fieldName) == (True, "name")
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    item = QgsLayoutItemMap(layout)
    layout.addLayoutItem(item)
    item.attemptResize(QgsLayoutSize(100, 100))
    item.setCrs(layer.crs())
    item.zoomToExtent(layer.extent())
    item.setAtlasDriven(True)
    key = QgsLayoutObject.DataDefinedProperty.MapCrs
    item.dataDefinedProperties().setProperty(key, QgsProperty.fromField("gk_crs"))
    atlas = layout.atlas()
    atlas.setCoverageLayer(layer)
    atlas.setEnabled(True)
    assert atlas.beginRender()
    for page, (row, meridian) in enumerate(zip(index.rows[:3], (33, 39, 153))):
        assert atlas.seekTo(page)
        assert f"+lon_0={meridian} " in item.crs().toProj()
        grid = pyproj.Proj(proj="tmerc", ellps="krass", lon_0=meridian, x_0=row["zone"] * 1e6 + 5e5)
        middle = grid((row["west"] + row["east"]) / 2, (row["south"] + row["north"]) / 2)
        assert tuple(item.extent().center()) == pytest.approx(middle, abs=200)
    atlas.endRender()
    assert [row["gk_crs"] for row in index.rows[:2]] == ["EPSG:28406", "EPSG:28407"]
    assert "+lat_0=90" in crs(index.rows[3]["gk_crs"]).toProj()


@pytest.mark.parametrize(
    ("parameters", "code"),
    [
        ({"SERIES": 1, "NAMES": "J50F001001"}, "EPSG:4498"),
        ({"SERIES": 1, "NAMES": "J50G015010"}, "EPSG:4526"),
        ({"SERIES": 1, "NAMES": "J50", "DATUM": "EPSG:4610"}, "EPSG:2334"),
        ({"SERIES": 2, "NAMES": "4855"}, "EPSG:31469"),
    ],
)
def test_zone_crs_is_the_registered_one(parameters, code):
    assert Run("mapsheets", **parameters).rows[0]["gk_crs"] == code


def test_names_come_once_and_the_log_says_how_they_were_read():
    run = Run("mapsheets", NAMES=" p-37-25 ; P-37-26;;M-42-3;", MAP_SCALE=500_000)
    assert [row["name"] for row in run.rows] == ["P-37-25,26", "M-42-В"]
    assert "“M-42-3” is read as M-42-В, at 1:500,000." in run.log.infos


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "Give an extent"),
        ({"NAMES": "N-37-12;N-37-145"}, "“N-37-145” is not a sheet.*1 to 144"),
        ({"NAMES": "J50E001010"}, "Chinese .* has such a sheet"),
        ({"NAMES": "N-37", "DATUM": "EPSG:4807"}, "from Greenwich"),
        ({"EXTENT": "36,37,55,56 [EPSG:4284]", "MAP_SCALE": 250_000}, "no sheets at 1:250,000"),
        ({"EXTENT": "36,37,55,56 [EPSG:4284]", "MAP_SCALE": 0}, "no sheets at 1:0"),
        ({"EXTENT": "36,37,55,56 [EPSG:4326]", "SERIES": 2}, "no sheets of this scale"),
        ({"EXTENT": "0,90,0,80 [EPSG:4284]", "MAP_SCALE": 10_000}, "limit is 100,000"),
        ({"EXTENT": "5e5,6e5,5e6,6e6"}, "no CRS"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        Run("mapsheets", **parameters)
