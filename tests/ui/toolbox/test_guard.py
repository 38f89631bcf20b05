"""No output touches an input, and a run that does not finish leaves what was there."""

import json
import os
import resource
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)
from support import Log, Run, crs, geometries, layer, raster, rows

ZONE = "EPSG:32633"


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def points(count=3):
    return layer([f"Point({15 + n * 1e-5} 50)" for n in range(count)])


def saved(name, source=None):
    Run("native:savefeatures", INPUT=source or points(), OUTPUT=os.path.abspath(name))
    return name


def reproject(source, output, **more):
    return Run("reproject", INPUT=source, OUTPUT=output, **{"TARGET_CRS": ZONE, **more})


def folder():
    """The bytes of every file. SQLite's own files come and go with its readers."""
    found = (p for p in Path().rglob("*") if not p.name.endswith(("-wal", "-shm")))
    return {str(path): path.is_file() and path.read_bytes() for path in found}


def table(path, name):
    return f"ogr:dbname='{os.path.abspath(path)}' table=\"{name}\" (geom)"


def tables(path):
    file = ogr.Open(path)
    return {each.GetName(): each.GetFeatureCount() for each in file}


@contextmanager
def refused(words):
    before = folder()
    with pytest.raises(QgsProcessingException, match=words):
        yield
    assert folder() == before


@contextmanager
def room_for(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    "output",
    [
        "roads",
        "./sub/../roads.gpkg",
        "link.gpkg",
        "link",
        "hard.gpkg",
        "here/roads.gpkg",
        "roads.gpkg|layername=roads",
        "ogr:dbname='roads.gpkg' table=\"ROADS\" (geom)",
        "ogr:roads.gpkg",
        "roads.gpkg|layerid=0",
        QgsProcessingOutputLayerDefinition("roads"),
        QgsProperty.fromExpression("'ro' || 'ads'"),
    ],
    ids=str,
)
@pytest.mark.parametrize("key", ["OUTPUT", "REJECTS"])
def test_no_spelling_of_a_path_overwrites_the_input(output, key):
    saved("roads.gpkg")
    os.mkdir("sub")
    os.symlink("roads.gpkg", "link.gpkg")
    os.symlink(".", "here")
    os.link("roads.gpkg", "hard.gpkg")
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        Run("reproject", INPUT="roads.gpkg", TARGET_CRS=ZONE, **{key: output})
    assert tables("roads.gpkg") == {"roads": 3}
    assert not list(Path().glob(".gauss*"))


def test_no_spelling_of_an_input_hides_it():
    path = os.path.abspath(saved("roads.gpkg"))
    own = QgsVectorLayer(path, "Main roads")
    QgsProject.instance().addMapLayer(own)
    Path("view.vrt").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="roads"><SrcDataSource>{path}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    limited = QgsProcessingFeatureSourceDefinition(own.id(), featureLimit=1)
    spellings = f"{path}|layerid=0", f"{path}|subset=name = 'f1'", f"ogr://{path}"
    for source in (own, own.id(), "Main roads", limited, *spellings, "view.vrt"):
        with pytest.raises(QgsProcessingException, match="would overwrite an input"):
            reproject(source, path, project=QgsProject.instance())


def test_what_a_virtual_layer_selects_from_is_an_input():
    path = os.path.abspath(saved("roads.gpkg"))
    own = QgsProject.instance().addMapLayer(QgsVectorLayer(path, "a"))
    for source in (f"layer=ogr:{path}:a&", f"layer_ref={own.id()}:a&", ""):
        virtual = QgsVectorLayer(f"?{source}query=select * from a", "view", "virtual")
        with pytest.raises(QgsProcessingException, match="would overwrite an input"):
            reproject(virtual, path)


def test_a_layer_of_a_folder_is_an_input_and_its_neighbours_are_not():
    saved("roads.shp")
    saved("rivers.shp")
    roads = QgsVectorLayer(f"{os.getcwd()}|layername=roads")
    with refused("would overwrite an input"):
        reproject(roads, "roads.shp")
    assert reproject(roads, "rivers.shp").output.crs().authid() == ZONE


def test_side_cars_are_part_of_the_input():
    saved("roads.shp")
    with refused("would overwrite an input"):
        reproject("roads.shp", "roads.dbf")
    with refused("would overwrite an input"):
        Run("exportpoints", INPUT="roads.shp", OUTPUT="roads.prj")
    Path("list.dat").write_text("1,410720,5655798")
    with refused("would overwrite an input"):  # a MapInfo table has a .dat
        Run("importpoints", INPUT="list.dat", SOURCE_CRS=ZONE, OUTPUT="list.tab")


def test_a_rasters_side_cars_and_sources_are_part_of_the_input(tmp_path):
    """GDAL writes statistics when a layer is freed, so the paths must hold in any folder."""
    dem, mosaic, nested = (str(tmp_path / name) for name in ("dem.asc", "one.vrt", "two.vrt"))
    tile = raster(tmp_path / "a.tif", "EPSG:4326", (14, 1, 0, 51, 0, -1), [np.ones((2, 2))])
    gdal.Translate(dem, tile)
    with refused("would overwrite an input"):  # both have a .prj
        Run("factors", INPUT=points(), HEIGHT_RASTER=dem, OUTPUT="dem.shp")
    gdal.BuildVRT(mosaic, [tile])
    gdal.BuildVRT(nested, [mosaic])
    for source in (mosaic, nested):
        with refused("would overwrite an input"):
            Run("reprojectraster", INPUT=source, TARGET_CRS=ZONE, OUTPUT="a.tif")


def test_an_archive_is_part_of_the_input():
    saved("roads.geojson")
    with zipfile.ZipFile("roads.zip", "w") as archive:
        archive.write("roads.geojson")
    source = QgsVectorLayer(f"/vsizip/{os.path.abspath('roads.zip')}/roads.geojson")
    with refused("would overwrite an input"):
        Run("exportpoints", INPUT=source, OUTPUT="roads.zip")
    before = folder()
    with refused("would overwrite an input"):
        reproject(source, f"/vsizip/{os.path.abspath('roads.zip')}/zone.geojson")
    assert folder() == before


def test_an_output_may_share_the_inputs_stem_or_geopackage():
    assert reproject(saved("roads.shp"), "roads").results["OUTPUT"] == "roads.gpkg"
    run = reproject("roads.gpkg", table("roads.gpkg", "zone"), REJECTS=table("roads.gpkg", "bad"))
    assert tables("roads.gpkg") == {"roads": 3, "zone": 3, "bad": 0}
    assert (run.output.crs().authid(), run.log.warnings) == (ZONE, "")
    again = reproject(points(5), table("roads.gpkg", "zone"))
    assert tables("roads.gpkg") == {"roads": 3, "zone": 5, "bad": 0}
    assert [row["name"] for row in again.rows] == [f"f{n}" for n in range(5)]
    assert len(list(again.output.getFeatures(again.output.extent().buffered(1)))) == 5


def test_two_outputs_in_one_file():
    with refused("same file"):
        reproject(points(), "out", REJECTS="out.gpkg")
    both = reproject(points(), "out.shp", REJECTS="out.dbf")
    assert (len(both.rows), both["REJECTS"].fields().names()) == (3, ["name", "gk_reason"])
    reproject(points(), table("new.gpkg", "good"), REJECTS=table("new.gpkg", "bad"))
    assert tables("new.gpkg") == {"good": 3, "bad": 0}


def test_a_link_is_written_through_and_old_side_cars_go():
    saved("real.gpkg")
    os.symlink("real.gpkg", "link.gpkg")
    reproject(points(5), "link.gpkg")
    assert (os.path.islink("link.gpkg"), tables("real.gpkg")) == (True, {"link": 5})
    Path(saved("old.shp")).with_suffix(".qix").write_text("an index of the old shapes")
    reproject(points(), "old.shp")
    assert not os.path.exists("old.qix")


@pytest.mark.parametrize("output", ["old.gpkg", "old.shp", "new.gpkg", "table"])
def test_a_canceled_run_leaves_what_was_there(output):
    saved("old.gpkg")
    saved("old.shp")
    before, log = folder(), Log()
    log.progressChanged.connect(log.cancel)
    output = table("old.gpkg", "old") if output == "table" else output
    loaded = QgsProcessingOutputLayerDefinition(output, QgsProject.instance())
    run = reproject(points(9000), loaded, log=log)
    assert folder() == before
    assert (run.results, run.context.layersToLoadOnCompletion()) == ({}, {})


def appended_to(path):
    remapping, existing = QgsRemappingSinkDefinition(), QgsVectorLayer(path)
    remapping.setDestinationFields(existing.fields())
    remapping.setDestinationWkbType(existing.wkbType())
    remapping.setFieldMap({"name": QgsProperty.fromField("name")})
    definition = QgsProcessingOutputLayerDefinition(os.path.abspath(path))
    definition.setRemappingDefinition(remapping)
    return definition


def test_appending_happens_only_at_the_end():
    reproject(points(), "all.gpkg")
    log = Log()
    log.progressChanged.connect(log.cancel)
    reproject(points(9000), appended_to("all.gpkg"), log=log)
    reproject(points(), appended_to("all.gpkg"))
    assert tables("all.gpkg") == {"all": 6}


@pytest.mark.parametrize(
    ("algorithm", "extension"),
    [("reproject", each) for each in ("gpkg", "shp", "geojson", "csv", "gml", "fgb", "tab", "xlsx")]
    + [("exportpoints", "csv"), ("exportpoints", "xlsx")],
)
@pytest.mark.parametrize("missing", [0.5, 0.0001])
def test_a_full_disk_is_an_error(algorithm, extension, missing):
    source, output = points(1500), f"out.{extension}"
    Run(algorithm, INPUT=source, TARGET_CRS=ZONE, OUTPUT=output)
    size = max(path.stat().st_size for path in Path().glob("out.*"))
    with refused("."), room_for(int(size * (1 - missing)) - 8):
        Run(algorithm, INPUT=source, TARGET_CRS=ZONE, OUTPUT=output)


def test_an_output_is_loaded_under_its_own_name():
    wanted = QgsProcessingOutputLayerDefinition(os.path.abspath("lines"), QgsProject.instance())
    run = Run("graticule", GRID_CRS=ZONE, OUTPUT=wanted)
    assert list(run.context.layersToLoadOnCompletion()) == [os.path.abspath("lines.gpkg")]
    assert run.loaded().labelsEnabled()


def test_a_missing_folder_is_named():
    with refused("no folder"):
        reproject(points(), "nowhere/out.gpkg")


def test_a_file_that_cannot_be_made_is_named_as_the_user_gave_it():
    with refused(r"layer out\.gpx"):  # which has no polygons
        reproject(layer(["Polygon((15 50,16 50,16 51,15 50))"]), "out.gpx")


SHIFTED = "+proj=tmerc +lon_0=16 +x_0=500000 +ellps=krass +towgs84=24,-123,-94"
TYPED = "+proj=tmerc +lon_0=16 +x_0=500000 +datum=WGS84"


@pytest.mark.parametrize("grid", [SHIFTED, TYPED, ZONE, "EPSG:31469", "EPSG:2053", "EPSG:31252"])
@pytest.mark.parametrize(
    "extension", ["gpkg", "shp", "geojson", "fgb", "gml", "tab", "kml", "geojsonl"]
)
def test_an_output_reopens_in_place_or_the_log_says_how_far_off(grid, extension):
    lon, lat = (29, -26) if grid == "EPSG:2053" else (15, 50)
    run = reproject(layer([f"Point({lon} {lat})"]), f"out.{extension}", TARGET_CRS=crs(grid))
    warnings = [line for line in run.log.warnings.splitlines() if "format" in line]
    back = Run("native:reprojectlayer", INPUT=run.output, TARGET_CRS="EPSG:4326").geometry
    point = back.vertexAt(0)
    metres = 111_250 * np.hypot((point.x() - lon) * np.cos(np.radians(lat)), point.y() - lat)
    if metres < 0.02 and extension != "tab":
        assert warnings == []
    elif 10 < metres < 1000:
        stated = float(warnings[0].split("reopens ")[1].split()[0])
        assert stated == pytest.approx(metres, abs=1.5)
    elif not metres < 0.02:
        assert "GeoPackage" in warnings[0]


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "out.gpkg"])
@pytest.mark.parametrize("extension", ["dxf", "geojson"])
def test_mixed_geometry_goes_through_whole(output, extension):
    shapes = [
        ("Point", [15, 50]),
        ("LineString", [[15, 50], [15.01, 50]]),
        ("Polygon", [[[15, 50], [15.01, 50], [15, 50.01], [15, 50]]]),
    ]
    features = [
        {"type": "Feature", "properties": {}, "geometry": {"type": kind, "coordinates": at}}
        for kind, at in shapes
    ]
    Path("all.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    gdal.VectorTranslate("all.dxf", "all.geojson")
    source = QgsVectorLayer(f"all.{extension}")
    source.setCrs(crs("EPSG:4326"))
    run = reproject(source, output)
    assert [g.type() for g in run.geometries] == [g.type() for g in geometries(source)]
    assert [g.vertexAt(0).x() for g in run.geometries] == pytest.approx([500000] * 3)
    assert len(rows(Run("factors", INPUT=source, OUTPUT=output.replace("out", "more")).output)) == 3


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "out.gpkg"])
def test_an_output_keeps_the_epoch_of_its_crs(output):
    source, dated = points(), crs("EPSG:9000")
    dated.setCoordinateEpoch(2026.5)
    source.setCrs(dated)
    run = Run("zonefields", INPUT=source, OUTPUT=output)
    assert run.output.crs().coordinateEpoch() == 2026.5 or "cannot hold" in run.log.warnings


def test_no_file_stays_open():
    reproject(points(), "out.gpkg")
    Run("distortionmap", GRID_CRS=ZONE, PIXEL_SIZE=1e5, OUTPUT="out.tif")
    opened = [os.path.realpath(each) for each in Path("/proc/self/fd").iterdir()]
    assert [path for path in opened if path.startswith(os.getcwd())] == []
