import numpy as np
import pytest
from qgis.core import (
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)
from support import Run, crs, geometries, parts, rows, tmerc, vertices

from gauss_krueger.core import BESSEL1841, WGS84, GaussKrueger, PolarGaussKrueger

EARTH = "-180,180,-90,90 [EPSG:4326]"
EXTRAS = dict.fromkeys(("LABELS", "FRAME"), "TEMPORARY_OUTPUT")


def graticule(extent, grid=None, **more):
    return Run("graticule", GRID_CRS=crs(grid or tmerc()), EXTENT=extent, **more)


def values(run, kind, field="degrees"):
    return [row[field] for row in run.rows if row["kind"] == kind]


def assert_on_their_lines(run, grid):
    for row, line in zip(run.rows, run.geometries):
        lon, lat = grid.inverse(*vertices(line).T)
        if row["kind"] == "meridian":
            apart = ((lon - row["degrees"] + 180) % 360 - 180) * np.cos(np.radians(lat))
        else:
            apart = lat - row["degrees"]
        assert np.abs(apart).max() < 1e-5, row  # a clipped end lies on a chord


@pytest.mark.parametrize("meridian", [0, -45, 177.5])
def test_whole_earth_has_each_line_once_and_true_to_the_inverse(meridian):
    run = graticule(EARTH, tmerc(meridian), LON_STEP=15, LAT_STEP=15, TOLERANCE=50)
    assert values(run, "meridian") == list(range(-165, 181, 15))
    assert values(run, "parallel") == list(range(-75, 76, 15))
    grid = GaussKrueger(WGS84, meridian)
    assert_on_their_lines(run, grid)
    for row, line in zip(run.rows, run.geometries):
        along = np.linspace(-1, 1, 120)
        if row["kind"] == "meridian":
            is_torn = abs((row["degrees"] - meridian + 180) % 360 - 180) > grid.branch_longitude
            assert len(parts(line)) == 1 + is_torn
            true = grid.forward(row["degrees"], 90 * along)
        else:
            true = grid.forward(180 * along, row["degrees"])
        points = [QgsGeometry.fromPointXY(QgsPointXY(*p)) for p in zip(*true)]
        assert max(map(line.distance, points)) <= 50


@pytest.mark.parametrize("tolerance", [1, 7, 30, 100])
def test_uses_about_twice_the_vertices_needed_at_most(tolerance):
    run = Run("polargraticule", LIMIT_LATITUDE=80, LAT_STEP=2, TOLERANCE=tolerance)
    for row, line in zip(run.rows, run.geometries):
        if row["kind"] == "parallel":
            radius = np.hypot(*vertices(line)[0])
            assert len(vertices(line)) <= 2.2 * np.pi / np.arccos(1 - tolerance / radius)


def test_arc_seconds_do_not_drift():
    run = graticule("14.9,15.1,50,50.001 [EPSG:4326]", "EPSG:32633", LON_STEP=0.000278, LAT_STEP=1)
    assert values(run, "meridian") == [n / 3600 for n in range(53640, 54361)]
    assert values(run, "meridian", "label")[358:362] == [
        "14°59′58″E",
        "14°59′59″E",
        "15°E",
        "15°00′01″E",
    ]


def test_default_steps_are_round_and_major_lines_marked():
    run = graticule("13.02,13.93,50.6,51.4 [EPSG:4326]", "EPSG:32633")
    assert values(run, "parallel", "label")[:4] == ["50°40′N", "50°45′N", "50°50′N", "50°55′N"]
    assert values(run, "parallel", "major")[:4] == [0, 1, 0, 0]
    assert 4 <= len(values(run, "meridian")) <= 13


@pytest.mark.parametrize("extent", ["170,190,-20,-10", "170,-170,-20,-10", "-190,-170,-20,-10"])
def test_extent_across_180(extent):
    run = graticule(f"{extent} [EPSG:4326]", "EPSG:32760", LON_STEP=5, LAT_STEP=5, LABEL_FORMAT=1)
    assert values(run, "meridian", "label") == ["170°E", "175°E", "180°", "175°W", "170°W"]
    assert all(len(parts(line)) == 1 for line in run.geometries)


@pytest.mark.parametrize(
    ("extent", "grid"),
    [
        ("-900000,700000,-500000,800000 [EPSG:3995]", GaussKrueger(WGS84)),
        ("1000000,2500000,6000000,8000000 [EPSG:3857]", GaussKrueger(WGS84)),
        ("-3e7,3e7,-3e7,3e7", GaussKrueger(WGS84)),
        ("15000000,21000000,-2000000,2000000", GaussKrueger(WGS84)),
        ("-17000000,17000000,-8600000,8600000 [ESRI:54030]", GaussKrueger(WGS84)),
    ],
)
def test_projected_extents_clip_lines_and_are_filled_by_the_cells(extent, grid):
    project = QgsProject()
    project.setCrs(tmerc())
    run = graticule(extent, project=project, CELLS="TEMPORARY_OUTPUT", **EXTRAS)
    assert_on_their_lines(run, grid)
    assert len(run.rows) >= 6
    (frame,) = geometries(run["FRAME"])
    assert all(frame.buffer(5, 1).contains(line) for line in run.geometries[::5])
    cells = geometries(run["CELLS"])
    assert all(cell.isGeosValid() for cell in cells)
    assert sum(cell.area() for cell in cells) == pytest.approx(frame.area(), rel=1e-5)


def test_labels_stand_on_the_frame_and_know_their_side():
    run = graticule("400000,600000,5500000,5700000 [EPSG:32633]", "EPSG:32633", **EXTRAS)
    edges = {"left": (0, 4e5), "right": (0, 6e5), "bottom": (1, 55e5), "top": (1, 57e5)}
    assert {row["side"] for row in rows(run["LABELS"])} == set(edges)
    for row, point in zip(rows(run["LABELS"]), geometries(run["LABELS"])):
        axis, place = edges[row["side"]]
        assert (vertices(point)[0, axis], row["rotation"]) == pytest.approx((place, 0))


@pytest.mark.parametrize(("pole", "limit"), [(0, 66.55), (1, 60), (0, 0), (1, 0)])
def test_polar_caps_have_closed_parallels(pole, limit):
    run = Run("polargraticule", POLE=pole, LIMIT_LATITUDE=limit, CENTRAL_MERIDIAN=20, TOLERANCE=20)
    assert_on_their_lines(run, PolarGaussKrueger(WGS84, ("north", "south")[pole], 20))
    assert len(values(run, "meridian")) == 12
    assert min(map(abs, values(run, "parallel"))) == limit
    for row, line in zip(run.rows, run.geometries):
        (part,) = parts(line)
        if row["kind"] == "parallel":
            assert (part[0] == part[-1]).all()
        else:
            assert np.hypot(*part.T).min() < 1e-6


def test_with_no_choices_at_all_it_draws_the_zone_on_greenwich():
    assert "0°" in values(Run("graticule"), "meridian", "label")


def test_thinning_and_the_polar_circle():
    run = Run("polargraticule", LIMIT_LATITUDE=60, LON_STEP=10, THIN=True, POLAR_CIRCLE=True)
    reach = {
        row["degrees"]: np.hypot(*vertices(line).T).min()
        for row, line in zip(run.rows, run.geometries)
        if row["kind"] == "meridian"
    }
    assert reach[90] < 1 < reach[30] < reach[10]
    assert values(run, "polar circle", "label") == ["66°33′N"]


def test_kilometre_grid_is_labelled_as_on_a_sheet():
    run = Run("kilometregrid", EXTENT="5407500,5412500,5654200,5657100 [EPSG:31469]", SPACING=1000)
    assert values(run, "easting", "label") == ["⁵⁴08", "09", "⁵⁴10", "11", "⁵⁴12"]
    assert vertices(run.geometries[0]).tolist() == [[5408000, 5654200], [5408000, 5657100]]
    assert values(run, "northing", "value") == [5655000, 5656000, 5657000]


def test_kilometre_grid_of_the_neighbouring_zone():
    extent = "5395000,5405000,5650000,5660000 [EPSG:31469]"
    run = Run(
        "kilometregrid", GRID_CRS="EPSG:31468", MAP_CRS="EPSG:31469", EXTENT=extent, TOLERANCE=0.01
    )
    assert run.output.crs().authid() == "EPSG:31469"
    assert len(run.rows) >= 20
    own, next_door = GaussKrueger(BESSEL1841, 15, 1, 55e5), GaussKrueger(BESSEL1841, 12, 1, 45e5)
    for row, line in zip(run.rows, run.geometries):
        there = next_door.forward(*own.inverse(*vertices(line).T))[row["kind"] == "northing"]
        assert there == pytest.approx(row["value"], abs=0.01)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("graticule", {"LON_STEP": 0}, "greater than zero"),
        ("graticule", {"LAT_STEP": -1}, "greater than zero"),
        ("graticule", {"LAT_STEP": "1,5"}, "finite number"),
        ("graticule", {"LON_STEP": 1e-12}, "limit is 20,000"),
        ("graticule", {"GRID": "north"}, "Choose from 0 to 7"),
        ("graticule", {"TOLERANCE": 0}, "at least"),
        ("graticule", {"EXTENT": "5,5,1,2 [EPSG:4326]"}, "empty"),
        ("graticule", {"EXTENT": "5e5,6e5,5e6,6e6 [EPSG:4326]"}, "no latitudes"),
        ("graticule", {"GRID_CRS": "EPSG:3857"}, "Mercator, not transverse"),
        ("graticule", {"LON_STEP": 0.1, "LAT_STEP": 0.1, "CELLS": "TEMPORARY_OUTPUT"}, "300,000"),
        ("kilometregrid", {"SPACING": 1}, "limit is 20,000"),
        ("polargraticule", {"LIMIT_LATITUDE": -60}, "no sign"),
        ("polargraticule", {"LAT_STEP": 1e-7}, "limit is 20,000"),
    ],
)
def test_refusals(name, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        Run(name, **{"GRID_CRS": "EPSG:32633", "EXTENT": "0,60,0,80 [EPSG:4326]", **parameters})


def test_loads_styled_and_leaves_the_projects_crs_alone():
    project = QgsProject.instance()
    project.setCrs(crs("EPSG:3857"))
    output = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
    run = Run("polargraticule", project=project, OUTPUT=output)
    loaded = run.loaded()
    assert loaded.labelsEnabled()
    assert loaded.labeling().settings().fieldName == "label"
    assert project.crs().authid() == "EPSG:3857"
