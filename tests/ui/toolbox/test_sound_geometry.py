"""Reprojected edges follow their true curves, and valid polygons stay valid."""

import numpy as np
import pytest
from qgis.core import QgsGeometry, QgsPointXY, QgsProcessingException, QgsWkbTypes
from support import Run, box, crs, geometries, layer, parts, tmerc, vertices, world

from gauss_krueger.core import WGS84, GaussKrueger
from gauss_krueger.ui.adapters.crs.systems import definition_of

GRID = GaussKrueger(WGS84)


def reproject(source, target=None, **more):
    return Run("reproject", INPUT=source, TARGET_CRS=crs(target or tmerc()), **more)


def point(x, y):
    return QgsGeometry.fromPointXY(QgsPointXY(float(x), float(y)))


@pytest.mark.parametrize("tolerance", [0.01, 1, 500])
@pytest.mark.parametrize("ends", [(-70, 10, 75, 60), (60, 0.3, 120, 0.4), (50, 0, 130, 0)])
def test_edges_stay_within_the_tolerance(ends, tolerance):
    line = reproject(layer(["LineString({} {},{} {})".format(*ends)]), TOLERANCE=tolerance).geometry
    lon, lat = np.linspace(ends[:2], ends[2:], 301).T
    assert max(line.distance(point(*p)) for p in zip(*GRID.forward(lon, lat))) <= tolerance


def test_z_and_m_are_interpolated_also_at_a_cut():
    run = reproject(layer(["LineStringZM(120 -10 0 100,120 30 40 140)"]))
    assert len(parts(run.geometry)) == 2
    for vertex in run.geometry.vertices():
        lat = GRID.inverse(vertex.x(), vertex.y())[1]
        assert (vertex.z(), vertex.m()) == pytest.approx((lat + 10, lat + 110), abs=1e-7)


def test_a_cut_polygon_keeps_z_and_m():
    ring = "(100 -5 7 1,110 -5 7 1,110 5 7 1,100 5 7 1,100 -5 7 1)"
    run = reproject(layer([f"PolygonZM({ring})"]))
    assert run.output.wkbType() == QgsWkbTypes.Type.MultiPolygonZM
    assert {(p.z(), p.m()) for p in run.geometry.vertices()} == {(7, 1)}


def test_parcels_gain_no_vertices_and_tolerance_zero_adds_none():
    assert len(vertices(reproject(layer([f"Polygon({box(15, 50, 15.01, 50.01)})"])).geometry)) == 5
    run = reproject(layer([f"Polygon({box(100, -10, 140, 10)})"]), TOLERANCE=0)
    assert len(vertices(run.geometry)) == 5
    assert "cross the tear" in run.log.warnings


@pytest.mark.parametrize("lon", [20.3, 85.1, 120.7])
def test_neighbours_get_identical_vertices_along_a_shared_edge(lon):
    edge = [f"{lon} -11.1", f"{lon + 3} 17.3"]
    wkts = [f"Polygon(({edge[0]},{edge[1]},{lon - 9} 5,{edge[0]}))"]
    wkts += [f"Polygon(({edge[1]},{edge[0]},{lon + 9} 5,{edge[1]}))"]
    line = reproject(layer([f"LineString({edge[0]},{edge[1]})"])).geometry
    first, second = reproject(layer(wkts)).geometries
    for area in (first, second):
        assert set(map(tuple, vertices(line))) <= set(map(tuple, vertices(area)))
    assert first.intersection(second).area() == 0


def test_a_layer_that_needs_no_cut_keeps_its_type():
    data = layer([f"Polygon({box(100, 5, 110, 10)})", f"Polygon({box(100, -10, 110, -5)})"])
    assert reproject(data).output.wkbType() == QgsWkbTypes.Type.Polygon


SHAPES = {
    "across the tear": box(100, -10, 140, 10),
    "around the branch point": box(75, -5, 86, 5),
    "with a hole across the tear": f"{box(70, -20, 140, 20)},{box(100, -5, 110, 5)}",
    "with a hole around the branch point": f"{box(60, -20, 140, 20)},{box(80, -5, 85, 5)}",
    "on the north lip": box(70, 0, 130, 10),
    "on the south lip": box(70, -10, 130, 0),
    "whole world": box(-180, -90, 180, 90),
    "whole world from 0 to 360": box(0, -90, 360, 90),
    "whole world with a hole": f"{box(-180, -90, 180, 90)},{box(10, 10, 20, 20)}",
    "north cap": box(-180, 70, 180, 90),
    "southern hemisphere": box(-180, -90, 180, 0),
    "belt": box(-180, 20, 180, 30),
    "tropics": box(-180, -23, 180, 23),
    "around the whole tear": box(60, -10, 300, 10),
    "across 180": box(170, -20, 190, -10),
    "wedge to the pole": box(30, 60, 60, 90),
    "thin, across the tear": "(100 -5,100.000001 -5,104.000001 5,104 5,100 -5)",
}


@pytest.mark.parametrize("meridian", [0, 180, -45.5])
@pytest.mark.parametrize("name", SHAPES)
def test_hard_polygons_hold_exactly_their_own_land_there_and_back(name, meridian):
    data = layer([f"Polygon({SHAPES[name]})"])
    (source,), there = geometries(data), reproject(data, tmerc(meridian), TOLERANCE=20)
    image, back = there.geometry, reproject(there.output, "EPSG:4326", TOLERANCE=20).geometry
    assert image.isGeosValid()
    assert back.isGeosValid()
    assert back.area() == pytest.approx(source.area(), rel=1e-4, abs=2e-3)
    assert np.abs(vertices(back)[:, 0]).max() <= 180
    random = np.random.default_rng(1)
    lon, lat = random.uniform(-180, 180, 150), random.uniform(-89, 89, 150) ** 3 / 89**2
    for a, b, x, y in zip(lon, lat, *GaussKrueger(WGS84, meridian).forward(lon, lat)):
        if abs(b) > 0.01:
            expected = source.contains(point(a, b)) or source.contains(point(a + 360, b))
            assert image.contains(point(x, y)) == back.contains(point(a, b)) == expected


@pytest.mark.parametrize("origin", [90, -90])
@pytest.mark.parametrize("target", ["EPSG:4326", "ESRI:54030"])
@pytest.mark.parametrize("corner", [(-1e6, -1e6), (0, 0), (0, -1e6), (-3e5, -1e-3)])
def test_squares_at_a_pole_are_closed_around_it(origin, target, corner):
    grid = tmerc(20, f"+lat_0={origin} +datum=WGS84")
    data = layer([f"Polygon({box(*corner, 1e6, 1e6)})"], grid)
    run = reproject(data, target, TOLERANCE=10)
    assert run.geometry.isGeosValid()
    back = reproject(run.output, grid, TOLERANCE=10).geometry
    assert back.symDifference(geometries(data)[0]).area() < 1e-4 * back.area()


@pytest.mark.parametrize("seed", range(4))
def test_random_polygons_on_round_coordinates_come_back(seed):
    """Round numbers put vertices and edges right on the tear, the poles and the date line."""
    random, wkts = np.random.default_rng(seed), []
    while len(wkts) < 12:
        corners = random.integers(-3, 4, (3, 2)) * 30 + (30 * random.integers(-6, 7), 0)
        wkt = f"Polygon(({','.join(f'{x} {y}' for x, y in corners[[0, 1, 2, 0]])}))"
        wkts += [wkt] * (QgsGeometry.fromWkt(wkt).area() > 0)
    data = layer(wkts)
    there = reproject(data, tmerc(30 * seed, "+lat_0=90 +datum=WGS84"), TOLERANCE=20)
    back = reproject(there.output, "EPSG:4326", TOLERANCE=20).geometries
    assert all(geometry.isGeosValid() for geometry in there.geometries + back)
    assert [g.area() for g in back] == pytest.approx([g.area() for g in geometries(data)], rel=1e-4)


def test_on_a_sphere_only_what_holds_the_point_at_infinity_is_rejected():
    data = layer([f"Polygon({box(west, -1, 92, 1)})" for west in (91, 89)], "ESRI:104047")
    run = reproject(data, tmerc(0, "+R=6371007"))
    assert (len(parts(run.geometry)), run.geometry.isGeosValid()) == (2, True)
    assert "1 feature(s) could not be projected" in run.log.warnings


def test_a_line_is_split_at_180_degrees():
    data = layer(["LineString(700000 5000000,900000 5000000)"], "EPSG:32660")
    west, east = parts(reproject(data, "EPSG:4326").geometry)
    assert (west[-1, 0], east[0, 0]) == (180, -180)
    assert west[-1, 1] == east[0, 1]


def test_halves_that_meet_at_180_degrees_become_one():
    data = layer([f"MultiPolygon(({box(178, -18, 180, -16)}),({box(-180, -18, -179, -16)}))"])
    image = reproject(data, "EPSG:32760").geometry
    assert image.isGeosValid()
    assert len(parts(image)) == 1


def test_a_hole_that_touches_the_shell_does_not_break_it():
    wkt = (
        f"Polygon({box(10, 50, 10.02, 50.02)},(10.01 50.02,10.005 50.01,10.015 50.01,10.01 50.02))"
    )
    for each in (
        wkt,
        wkt.replace("(10.01 50.02", "(10.01 50").replace("10.01 50.02)", "10.01 50)"),
    ):
        run = reproject(layer([each]))
        assert run.geometry.isGeosValid()
        assert run.geometry.wkbType() == QgsWkbTypes.Type.Polygon


def test_large_arcs_stay_arcs_and_follow_their_image():
    image = reproject(layer(["CircularString(10 40,20 50,30 40)"]), TOLERANCE=10).geometry
    assert image.wkbType() == QgsWkbTypes.Type.CircularString
    angle = np.linspace(0, np.pi, 50)
    for x, y in zip(*GRID.forward(20 + 10 * np.cos(angle), 40 + 10 * np.sin(angle))):
        assert image.closestSegmentWithContext(QgsPointXY(x, y))[0] <= 10**2


def test_curves_and_collections_are_cut_too():
    circle = reproject(layer(["CurvePolygon(CircularString(110 0,120 0,110 0))"]), TOLERANCE=100)
    assert circle.output.wkbType() == QgsWkbTypes.Type.MultiSurface
    assert len(parts(circle.geometry)) == 2
    mixed = reproject(layer(["GeometryCollection(Point(0 0),LineString(120 -1,120 1))"])).geometry
    assert mixed.asGeometryCollection()[1].length() < 500_000


@pytest.mark.parametrize(
    "choice",
    [{"CENTRAL_MERIDIAN": m} for m in (0, -45, 100, 180)] + [{"GRID": 2}, {"GRID": 3}],
    ids=str,
)
def test_world_map_is_valid_holds_its_land_and_comes_back(choice):
    countries = world()
    there = Run("reproject", INPUT=countries, **choice)
    back = reproject(there.output, "EPSG:4326")
    assert there.log.warnings.count("beyond what PROJ can transform") == 1
    assert "could not" not in there.log.warnings + back.log.warnings
    assert there.output.featureCount() == back.output.featureCount() == countries.featureCount()
    grid = definition_of(there.output.crs()).grid_frame().grid
    for source, image, returned in zip(geometries(countries), there.geometries, back.geometries):
        assert np.isfinite(image.area())
        if source.isGeosValid():
            land = source.pointOnSurface().asPoint()
            assert image.isGeosValid()
            assert image.contains(point(*grid.forward(land.x(), land.y())))
            assert returned.isGeosValid()
            assert returned.area() == pytest.approx(source.area(), rel=1e-4)


@pytest.mark.parametrize(
    ("tolerance", "message"), [(1e-6, "2,000,000"), (1e-9, "at least"), (-1, "at least")]
)
def test_a_tolerance_past_the_limit_is_refused(tolerance, message):
    with pytest.raises(QgsProcessingException, match=message):
        reproject(layer([f"Polygon({box(-170, -60, 170, 60)})"]), TOLERANCE=tolerance)
