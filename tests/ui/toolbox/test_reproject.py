import threading

import numpy as np
import pytest
from osgeo import ogr, osr
from qgis.core import (
    QgsDatumTransform,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)
from support import Log, Run, box, crs, geometries, layer, rows, table, tmerc, vertices

from gauss_krueger.core import BESSEL1841, GaussKrueger
from gauss_krueger.ui.adapters.crs.systems import definition_of


def reproject(source, target=None, **more):
    return Run("reproject", INPUT=source, TARGET_CRS=target and crs(target), **more)


def native(source, target, **more):
    return Run("native:reprojectlayer", INPUT=source, TARGET_CRS=crs(target), **more)


@pytest.mark.parametrize("row", table("grids.csv"), ids=lambda row: row["why"])
def test_reference_grids_both_ways(row):
    lon, lat, x, y = (float(row[key]) for key in ("lon", "lat", "x", "y"))
    there = reproject(layer([f"Point({lon} {lat})"], row["base"]), row["crs"])
    assert vertices(there.geometry)[0] == pytest.approx((x, y), abs=6e-5)
    assert there.output.crs().authid() == row["crs"]
    assert not there.log.warnings
    back = vertices(reproject(there.output, row["base"]).geometry)[0]
    assert (back[0] % 360, back[1]) == pytest.approx((lon % 360, lat), abs=1e-12)


@pytest.mark.parametrize(
    ("source", "point", "target"),
    [
        ("EPSG:4326", "13.7 51", "EPSG:31469"),
        ("EPSG:31468", "4621139 5656446", "EPSG:31469"),
        ("EPSG:31469", "5410720 5655798", "EPSG:25833"),
        ("EPSG:3857", "1528000 6627000", "EPSG:32633"),
        ("EPSG:32633", "410000 5654000", "EPSG:3035"),
        ("EPSG:4326", "13.5 47.5", "EPSG:31252"),
        ("EPSG:4807", "1.5 52", "EPSG:32631"),
        ("EPSG:32631", "450000 5200000", "EPSG:27572"),
        ("EPSG:4293", "15 -22", "EPSG:29333"),
        ("EPSG:4326", "125.5 38", "EPSG:5169"),
        ("EPSG:31252", "10000 260000", "EPSG:31255"),
        ("EPSG:31252", "10000 260000", "EPSG:4312"),
        ("EPSG:4312", "13.5 47.5", "EPSG:31252"),
        ("EPSG:4805", "31.5 47.5", "EPSG:31255"),
        ("EPSG:4326", "-2 53", "EPSG:7405"),
    ]
    + [
        ("EPSG:4326", "10 50", f"+proj=tmerc +lon_0=9 {rest}")
        for rest in (
            "+R=6371000 +units=km",
            "+ellps=bessel +towgs84=598,73,418,.2,0,-2.4,6",
            "+pm=paris +x_0=100 +units=ft +ellps=clrk80 +towgs84=-168,-60,320",
            "+axis=neu +datum=WGS84",
            "+axis=swu +datum=WGS84",
            "+axis=wsu +datum=WGS84",
        )
    ],
)
def test_agrees_with_qgis_inside_a_zone(source, point, target):
    data = layer([f"Point({point})"], source)
    apart = vertices(reproject(data, target).geometry) - vertices(native(data, target).geometry)
    assert np.abs(apart).max() * definition_of(crs(target)).metres < 1e-5


@pytest.mark.parametrize(
    "wkt",
    [
        "PointZM(15 50 3 4)",
        "MultiPointZ((15 50 1),(15.001 50 2))",
        "LineStringM(15 50 1,15.001 50.001 2)",
        "MultiLineStringZM((15 50 1 2,15.001 50 3 4),(16 50 5 6,16 50.001 7 8))",
        "PolygonZ((15 50 1,15.001 50 2,15 50.001 3,15 50 1))",
        f"MultiPolygon(({box(15, 50, 15.01, 50.01)},{box(15.001, 50.001, 15.002, 50.002)}))",
        "CircularStringZ(15 50 1,15.00001 50.00001 2,15.00002 50 3)",
        "CompoundCurve((15 50,15.001 50),CircularString(15.001 50,15.00101 50.00001,15.00102 50))",
        "CurvePolygon(CircularString(15 50,15.00001 50,15 50))",
        "MultiSurface(CurvePolygon(CircularString(15 50,15.00001 50,15 50)))",
        "GeometryCollection(Point(15 50),LineString(15 50,15.001 50))",
        "TriangleZ((15 50 1,16 50 2,15 51 3,15 50 1))",
        "LineString EMPTY",
    ],
)
def test_every_geometry_type_keeps_its_structure_and_ordinates(wkt):
    data = layer([wkt, None, wkt], value=[1.5, 2.5, 3.5])
    run, peer = reproject(data, "EPSG:32633"), native(data, "EPSG:32633")
    assert run.output.wkbType() == data.wkbType()
    assert run.rows == rows(data)
    assert [g.asWkt(4) for g in run.geometries] == [g.asWkt(4) for g in peer.geometries]


def test_esris_scale_of_minus_one_is_the_south_orientated_grid():
    data = layer(["Point(15.5 -30)"], "EPSG:4222")
    expected = vertices(native(data, "EPSG:22275").geometry)
    assert vertices(reproject(data, "ESRI:102470").geometry) == pytest.approx(expected, abs=1e-5)


def test_an_empty_point_stays_one():
    run = reproject(layer(["Point EMPTY", "Point(15 50)"]), "EPSG:32633")
    assert [g.asWkt(0) for g in run.geometries] == ["Point EMPTY", "Point (500000 5538631)"]


def test_an_empty_member_stays_one():
    run = reproject(layer(["GeometryCollection(Point(15 50),Point EMPTY)"]), "EPSG:32633")
    assert run.geometry.asWkt(0) == "GeometryCollection (Point (500000 5538631),Point EMPTY)"


def test_order_survives_many_batches():
    data = layer([f"Point({15 + n * 1e-4} 50)" for n in range(9000)])
    run = reproject(data, "EPSG:32633")
    assert run.rows == rows(data)
    assert (np.diff([g.asPoint().x() for g in run.geometries]) > 0).all()


def test_order_survives_large_features_moved_in_threads():
    line = ",".join(f"{{x}} {50 + n * 1e-4}" for n in range(5000))
    data = layer([f"LineString({line.format(x=15 + n / 100)})" for n in range(130)])
    run, peer = reproject(data, "EPSG:31469"), native(data, "EPSG:31469")
    assert run.rows == rows(data)
    for ours, theirs in zip(run.geometries, peer.geometries):
        assert ours.vertexAt(4999).distance(theirs.vertexAt(4999)) < 1e-5


def test_cancel_stops_the_threads_too():
    line = ",".join(f"15 {50 + n * 1e-4}" for n in range(5000))
    log, before = Log(), set(threading.enumerate())
    log.progressChanged.connect(lambda percent: percent > 50 and log.cancel())
    run = reproject(layer([f"LineString({line})"] * 400), "EPSG:32633", log=log)
    assert 0 < run.output.featureCount() < 300
    assert set(threading.enumerate()) <= before


def test_what_cannot_be_projected_goes_unchanged_to_the_second_output():
    data = layer(["Point(15 50)", "Point(15 95)", "Point(410000 5650000)"])
    run = reproject(data, "EPSG:32633", REJECTS="TEMPORARY_OUTPUT")
    assert [row["name"] for row in run.rows] == ["f0"]
    assert [g.asWkt() for g in geometries(run["REJECTS"])] == [
        g.asWkt() for g in geometries(data)[1:]
    ]
    assert run["REJECTS"].crs() == data.crs()
    assert "no longitude and latitude" in rows(run["REJECTS"])[0]["gk_reason"]
    assert "2 feature(s) could not be projected (ids 2, 3)" in run.log.warnings


def test_a_point_that_proj_cannot_place_does_not_take_its_batch_along():
    data = layer(["Point(0 0)", "Point(0 15000000)", "Point(1000 0)"], tmerc())
    run = reproject(data, "+proj=ortho +datum=WGS84")
    assert [row["name"] for row in run.rows] == ["f0", "f2"]
    assert vertices(run.geometries[1])[0] == pytest.approx((1000, 0), abs=1e-3)


@pytest.mark.parametrize(
    ("source", "point", "target", "message"),
    [
        ("", "15 50", "EPSG:32633", "has no CRS"),
        ("EPSG:4326", "410000 5650000", "EPSG:32633", "look like metres"),
        ("EPSG:4326", "15 50", "EPSG:3035", "Lambert Azimuthal Equal Area.*Choose a Gauss"),
        ("EPSG:4326", "15 50", "EPSG:32600", "family of zones"),
        ("EPSG:4326", "15 50", "EPSG:0815", "is not a CRS"),
    ],
)
def test_bad_crs_is_explained(source, point, target, message):
    with pytest.raises(QgsProcessingException, match=message):
        Run("reproject", INPUT=layer([f"Point({point})"], source), TARGET_CRS=target)


def test_typed_grid_gives_lantmateriets_example(tmp_path):
    path = str(tmp_path / "typed.gpkg")
    run = reproject(
        layer(["Point(24 66)"], "EPSG:4619"),
        CENTRAL_MERIDIAN=13 + 35 / 60 + 7.692 / 3600,
        SCALE=1.00000254,
        FALSE_EASTING=84182.879,
        FALSE_NORTHING=-6226307.864,
        OUTPUT=path,
    )
    assert vertices(run.geometry)[0] == pytest.approx((555304.016555, 1135809.413803), abs=1e-5)
    file = ogr.Open(path)
    read = file.GetLayer().GetSpatialRef()
    assert read.GetProjParm(osr.SRS_PP_SCALE_FACTOR) == pytest.approx(1.00000254, abs=1e-14)
    assert "SWEREF" in read.GetAttrValue("DATUM")


@pytest.mark.parametrize(("grid", "sign", "lat"), [(2, 1, 80), (3, 1, -80), (4, -1, -80)])
def test_polar_grids_have_a_crs_that_qgis_draws_other_layers_in(grid, sign, lat, tmp_path):
    data = layer([f"Point(30 {lat})"])
    run = reproject(data, GRID=grid, OUTPUT=str(tmp_path / "polar.gpkg"))
    ours = vertices(run.geometry)[0]
    assert ours == pytest.approx(vertices(native(data, run.output.crs()).geometry)[0], abs=1e-5)
    assert np.sign(ours[1]) == -np.sign(lat) * sign
    back = reproject(run.output, "EPSG:4326")
    assert vertices(back.geometry)[0] == pytest.approx((30, lat), abs=1e-11)


def test_a_format_that_loses_the_mirrored_axis_is_warned_of(tmp_path):
    run = reproject(layer(["Point(30 -80)"]), GRID=4, OUTPUT=str(tmp_path / "polar.shp"))
    assert "GeoPackage" in run.log.warnings


@pytest.mark.parametrize(
    ("source", "points", "grid", "code"),
    [
        ("EPSG:4284", ["38 55", "40 56"], 5, "EPSG:28407"),
        ("EPSG:4314", ["13.7 51"], 6, "EPSG:31469"),
        ("EPSG:4490", ["118.2 39"], 6, "EPSG:4527"),
        ("EPSG:4326", ["17 -20"], 7, "EPSG:32733"),
        ("EPSG:4258", ["9 50"], 0, "EPSG:25832"),
        ("EPSG:4326", ["178 -17", "179 -18", "-179.9 -16"], 7, "EPSG:32760"),
    ],
)
def test_the_zone_that_fits(source, points, grid, code):
    data = layer([f"Point({point})" for point in points], source)
    assert reproject(data, GRID=grid).output.crs().authid() == code


@pytest.mark.parametrize(
    ("source", "point", "words"),
    [
        ("EPSG:4548", "39603953 4319189", ("zone number 39", "EPSG:4527")),
        ("EPSG:4527", "603953 4319189", ("no zone number", "EPSG:4548")),
        ("EPSG:31469", "4621139 5656446", ("zone number 4", "EPSG:31468")),
        ("EPSG:25832", "32500000 5600000", ("zone number 32", "EPSG:4647")),
        ("EPSG:32633", "5654000 410000", ("swapped",)),
    ],
)
def test_coordinates_that_do_not_go_with_the_crs_are_warned_of(source, point, words):
    warnings = reproject(layer([f"Point({point})"], source), "EPSG:4326").log.warnings
    assert all(word in warnings for word in words), warnings


@pytest.mark.parametrize("ends", [("EPSG:4326", "EPSG:31467"), ("EPSG:31467", "EPSG:25832")])
@pytest.mark.parametrize("stored_backwards", [False, True])
def test_the_projects_datum_operation_is_used_and_named(ends, stored_backwards):
    data = native(layer(["Point(9 50)"]), ends[0]).output
    pair = [crs(end) for end in (ends[::-1] if stored_backwards else ends)]
    found = [op for op in QgsDatumTransform.operations(*pair) if "helmert" in op.proj]
    places = set()
    for operation in [op for op in found if op.isAvailable][:2]:
        project = QgsProject()
        context = project.transformContext()
        context.addCoordinateOperation(*pair, operation.proj)
        project.setTransformContext(context)
        run = reproject(data, ends[1], project=project)
        expected = vertices(native(data, ends[1], project=project).geometry)
        assert vertices(run.geometry) == pytest.approx(expected, abs=1e-5)
        assert "DHDN to" in run.log.infos
        places.add(round(expected[0, 0], 3))
    assert len(places) == 2


def test_the_log_names_the_operation_and_warns_only_of_a_ballpark():
    known = reproject(layer(["Point(39 55)"]), "EPSG:28407").log
    assert "Pulkovo 1942 to WGS 84" in known.infos
    assert "ballpark" not in known.warnings
    assert "ballpark" in reproject(layer(["Point(15 50)"]), tmerc(15, "+ellps=bessel")).log.warnings
    assert not reproject(layer(["Point(15 50)"]), tmerc(15)).log.warnings


def test_a_datum_step_does_not_bring_in_projs_errors_far_from_the_zone():
    """Near 86°, 1°N PROJ's series gives a finite point thousands of kilometres off."""
    lon, lat = (
        each.ravel() for each in np.meshgrid(np.arange(84, 90, 0.25), np.arange(0.1, 4, 0.3))
    )
    data = layer([f"Point({x} {y})" for x, y in zip(lon, lat)])
    target = tmerc(0, "+ellps=bessel +towgs84=598,73,418")
    base = native(data, "+proj=longlat +ellps=bessel +towgs84=598,73,418")
    expected = GaussKrueger(BESSEL1841).forward(
        *np.concatenate(list(map(vertices, base.geometries))).T
    )
    ours = np.concatenate(list(map(vertices, reproject(data, target).geometries)))
    assert pytest.approx(np.array(expected), abs=1e-5) == ours.T


def test_an_older_method_reproduces_its_error_and_reports_it():
    data = layer(["Point(832650.961 8543094.338)"], tmerc())  # Deakin's table 1
    assert "up to 942.7" in reproject(data, "EPSG:4326", METHOD=6).log.warnings
    assert not reproject(data, "EPSG:4326", METHOD=4).log.warnings


def test_cancel_stops_after_the_batch_at_hand():
    log = Log()
    log.progressChanged.connect(log.cancel)
    run = reproject(layer(["Point(15 50)"] * 9000), "EPSG:32633", log=log)
    assert 0 < run.output.featureCount() < 9000


def test_an_input_is_never_overwritten(tmp_path):
    path = str(tmp_path / "data.gpkg")
    reproject(layer(["Point(15 50)"]), "EPSG:32633", OUTPUT=path)
    for given in (path, QgsVectorLayer(path)):
        with pytest.raises(QgsProcessingException, match="would overwrite an input"):
            reproject(given, "EPSG:32634", OUTPUT=path)
    kept = QgsVectorLayer(path)
    assert (kept.crs().authid(), kept.wkbType()) == ("EPSG:32633", QgsWkbTypes.Type.Point)
