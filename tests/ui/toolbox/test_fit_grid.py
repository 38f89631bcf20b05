import shutil
from pathlib import Path

import numpy as np
import pyproj
import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
)
from support import Run, box, crs, geometries, layer, parts, table, vertices

CASES = table("control_points.csv")


def points(lon, lat, on, **columns):
    return layer([f"Point({x:.12f} {y:.12f})" for x, y in zip(lon, lat)], on, **columns)


def control(lon, lat, easting, northing, on, **columns):
    numbers = {"e": np.round(easting, 3).tolist(), "n": np.round(northing, 3).tolist()}
    return points(lon, lat, on, **numbers, **columns)


def fit(source, **parameters):
    return Run("fitgrid", INPUT=source, EASTING_FIELD="e", NORTHING_FIELD="n", **parameters)


def case(name, check=False):
    rows = [row for row in CASES if row["case"] == name and (row["role"] == "check") == check]
    columns = [[float(row[key]) for row in rows] for key in ("lon", "lat", "easting", "northing")]
    return *np.array(columns), rows[0]["crs"]


def around(lon, lat, size=0.1):
    random = np.random.default_rng(1)
    return lon + random.uniform(-size, size, 7), lat + random.uniform(-size, size, 7)


def projected(on, grid, lon, lat):
    return np.array(pyproj.Transformer.from_crs(on, grid, always_xy=True).transform(lon, lat))


def coordinates(run):
    return np.vstack([vertices(each) for each in run.geometries]).T


@pytest.mark.parametrize(
    ("name", "code", "warning"),
    [
        ("registry", "EPSG:3011", ""),
        ("swapped", "EPSG:28407", "The coordinates are swapped"),
        ("no_prefix", "EPSG:4548", ""),
        ("feet", "EPSG:2223", ""),
    ],
)
def test_a_grid_of_the_registry_is_named(name, code, warning):
    run = fit(control(*case(name)))
    assert (run.results["CRS"], run.log.warnings.partition(":")[0]) == (code, warning)
    assert run.results["RMS"] < 0.001
    assert max(abs(row["gk_res_e"]) + abs(row["gk_res_n"]) for row in run.rows) < 0.002


@pytest.mark.parametrize(
    ("on", "code", "lon", "lat", "slip", "advice"),
    [
        ("EPSG:4314", "EPSG:31467", 9.4, 48.7, lambda e, n: (e - 3e6, n), "Add 3,000,000 m"),
        ("EPSG:4314", "EPSG:31468", 11.5, 48.1, lambda e, n: (n, e - 4e6), "swapped"),
        ("EPSG:4326", "EPSG:32719", -70.6, -33.4, lambda e, n: (e + 19e6, n), "Take 19,000,000"),
        ("EPSG:4277", "EPSG:27700", -1.5, 53, lambda e, n: (e / 0.3048, n / 0.3048), "by 0.3048 "),
        ("EPSG:4148", "EPSG:2053", 28.2, -26.1, lambda e, n: (e, n), ""),
        ("EPSG:4258", "EPSG:25832", 12.5, 50, lambda e, n: (e, n), ""),
        ("EPSG:4258", "EPSG:2178", 21, 52.2, lambda e, n: (e, n), ""),
        ("EPSG:4326", "EPSG:32760", 179.99, -17, lambda e, n: (e, n), ""),
        ("EPSG:4326", "EPSG:2100", 23.7, 38, lambda e, n: (e, n), ""),
    ],
)
def test_other_places_and_slips(on, code, lon, lat, slip, advice):
    lon, lat = around(lon, lat)
    run = fit(control(lon, lat, *slip(*projected(on, code, lon, lat)), on))
    assert run.results["CRS"] == code
    assert advice in run.log.warnings
    assert bool(advice) == bool(run.log.warnings)


def test_a_grid_that_only_comes_near_is_not_named():
    lon, lat = around(9.4, 48.7)
    easting, northing = projected("EPSG:4258", "EPSG:25832", lon, lat)
    run = fit(control(lon, lat, easting + 0.03, northing, "EPSG:4258"))
    assert run.results["CRS"].startswith("PROJCRS")
    assert "(EPSG:25832) misses by only 0.030 m" in run.log.infos


def test_a_known_grid_shows_the_blunder_among_three_points():
    lon, lat, easting, northing, on = (
        each[:3] if n < 4 else each for n, each in enumerate(case("registry"))
    )
    run = fit(control(lon, lat, easting + np.array([0, 90, 0]), northing, on))
    assert (run.results["CRS"], [row["gk_outlier"] for row in run.rows]) == ("EPSG:3011", [0, 1, 0])


@pytest.mark.parametrize("name", ["city", "height", "rotated", "blunder"])
def test_a_fitted_crs_puts_the_check_points_right(name, tmp_path):
    run = fit(control(*case(name)), CRS_FILE=str(tmp_path / "grid.wkt"))
    text, limit = run.results["CRS"], 0.02 if name == "blunder" else 0.003
    lon, lat, *wanted, on = case(name, check=True)
    assert (tmp_path / "grid.wkt").read_text("utf-8") == text
    assert np.hypot(*projected(on, text, lon, lat) - wanted).max() < limit
    for tool, file in (("native:reprojectlayer", "a.gpkg"), ("reproject", "b.shp")):
        moved = Run(tool, INPUT=points(lon, lat, on), TARGET_CRS=text, OUTPUT=str(tmp_path / file))
        assert np.hypot(*coordinates(moved) - wanted).max() < limit
        back = Run("native:reprojectlayer", INPUT=moved.output, TARGET_CRS=on)
        assert coordinates(back) == pytest.approx(np.array([lon, lat]), abs=1e-9)
    flagged = [at for at, row in enumerate(run.rows) if row["gk_outlier"]]
    assert flagged == ([6] if name == "blunder" else [])
    assert bool(run.log.warnings) == bool(flagged)
    assert run.results["RMS"] < limit


@pytest.mark.parametrize(
    ("on", "lon", "lat", "size", "angle", "unit", "form", "start"),
    [
        ("EPSG:4283", 121.5, -30.8, 0.02, 140, 1, 0, "PROJCRS"),
        ("EPSG:4283", 121.5, -30.8, 0.02, 140, 1, 1, "DERIVEDPROJCRS"),
        ("EPSG:4326", 32.5, 0, 0.05, -35, 1, 0, "PROJCRS"),
        ("EPSG:4269", -112.1, 40.5, 0.03, 31, 0.3048, 0, "PROJCRS"),
        ("EPSG:4269", -112.1, 40.5, 0.1, 0, 0.3048, 0, "PROJCRS"),
        ("EPSG:4805", 31, 47, 0.05, 180, 1, 0, "PROJCRS"),
        ("EPSG:4258", 20, 45, 4, 10, 1, 0, "DERIVEDPROJCRS"),
    ],
)
def test_turned_grids_and_feet(on, lon, lat, size, angle, unit, form, start, tmp_path):
    shape = pyproj.CRS(on).ellipsoid
    grid = pyproj.Proj(
        proj="tmerc", lon_0=lon + 0.4, lat_0=lat, a=shape.semi_major_metre, b=shape.semi_minor_metre
    )
    lon, lat = around(lon, lat, size)
    places = np.exp(1j * np.radians(angle)) * ([1, 1j] @ np.array(grid(lon, lat))) / unit + 5000
    source = control(lon, lat, places.real, places.imag, on)
    run = fit(source, ROTATED_AS=form)
    assert (run.results["CRS"].partition("[")[0], run.log.warnings) == (start, "")
    output = str(tmp_path / "moved.gpkg")
    moved = Run("native:reprojectlayer", INPUT=source, TARGET_CRS=run.results["CRS"], OUTPUT=output)
    assert np.abs([1, 1j] @ coordinates(moved) - places).max() * unit < 0.002
    back = Run("native:reprojectlayer", INPUT=moved.output, TARGET_CRS=on)
    assert coordinates(back) == pytest.approx(np.array([lon, lat]), abs=1e-8)


def test_control_points_on_another_grid():
    lon, lat, easting, northing, on = case("city")
    run = fit(control(*projected(on, "EPSG:4549", lon, lat), easting, northing, "EPSG:4549"))
    assert np.hypot(*projected(on, run.results["CRS"], lon, lat) - [easting, northing]).max() < 2e-3


def test_the_crs_is_a_models_next_input():
    *columns, on = case("rotated")
    source, given = control(*columns, on), QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm()
    steps = {
        "gausskrueger:fitgrid": {"EASTING_FIELD": "e", "NORTHING_FIELD": "n"},
        "native:reprojectlayer": {},
    }
    for number, (tool, values) in enumerate(steps.items()):
        step = QgsProcessingModelChildAlgorithm(tool)
        step.setChildId(f"step{number}")
        for key, value in {"INPUT": source, **values}.items():
            step.addParameterSources(key, [given.fromStaticValue(value)])
        if number:
            step.addParameterSources("TARGET_CRS", [given.fromChildOutput("step0", "CRS")])
            step.setModelOutputs({"moved": QgsProcessingModelOutput("moved")})
            step.modelOutput("moved").setChildOutputName("OUTPUT")
        model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    (key,) = [each.name() for each in model.destinationParameterDefinitions()]
    context = QgsProcessingContext()
    results, _ = model.run({key: "TEMPORARY_OUTPUT"}, context, QgsProcessingFeedback(), {}, False)
    moved = geometries(context.getMapLayer(results[key]))
    assert (
        pytest.approx(np.array(columns[2:]), abs=0.002)
        == np.vstack([vertices(each) for each in moved]).T
    )


@pytest.mark.parametrize("form", [0, 1])
def test_a_user_crs_is_saved_only_with_a_name_and_never_overwritten(form):
    registry, name = QgsApplication.coordinateReferenceSystemRegistry(), 'Mine "A" <ü>'
    profile = Path(QgsApplication.qgisUserDatabaseFilePath())
    if not profile.stat().st_size:  # as newer pytest-qgis leaves it
        shutil.copyfile(QgsApplication.qgisMasterDatabaseFilePath(), profile)
    before = {each.id for each in registry.userCrsList()}
    lon, lat, *wanted, on = case("rotated")
    try:
        for given, shift in (("", 5), (name, 0), (name, 0), (name, 5)):
            *degrees, easting, northing, _ = case("rotated")
            source = control(*degrees, easting + shift, northing, on)
            run = fit(source, CRS_NAME=given, ROTATED_AS=form)
            assert "PROJCRS[" in run.results["CRS"]
        added = {each.name: each.id for each in registry.userCrsList() if each.id not in before}
        assert sorted(added) == [name, f"{name} (2)"]
        saved = crs(f"USER:{added[name]}")
        moved = Run("native:reprojectlayer", INPUT=points(lon, lat, on), TARGET_CRS=saved)
        assert np.hypot(*coordinates(moved) - wanted).max() < 0.002
    finally:
        for each in {each.id for each in registry.userCrsList()} - before:
            registry.removeUserCrs(each)


@pytest.mark.parametrize("form", [0, 1])
def test_lines_are_reduced_to_a_mine_grid(form):
    lon, lat, easting, northing, on = case("rotated")
    text = fit(control(lon, lat, easting, northing, on), ROTATED_AS=form).results["CRS"]
    line = layer([f"LineString({lon[0]} {lat[0]}, {lon[2]} {lat[2]})"], on)
    (row,) = Run("reducelines", INPUT=line, GRID_CRS=text).rows
    step = complex(northing[2] - northing[0], easting[2] - easting[0])
    assert row["gk_chord"] == pytest.approx(abs(step), abs=0.002)
    assert row["gk_bearing"] == pytest.approx(np.angle(step, True), abs=3e-5)
    assert abs(row["gk_tt_from"]) < 0.01


@pytest.mark.parametrize(
    ("lon", "lat", "more"),
    [(20, 68, "+gamma=24"), (179, -31, "+gamma=-140 +units=us-ft"), (32, 0.01, "+gamma=90")],
)
def test_an_oblique_grid_is_projs_far_from_the_site_too(lon, lat, more):
    on = f"+proj=omerc +lonc={lon} +lat_0={lat} +alpha=0 +k=1.0002 +x_0=900 +datum=WGS84 {more}"
    lon, lat = around(lon, lat, 20)
    source, peer = points((lon + 180) % 360 - 180, lat, "EPSG:4326"), pyproj.Proj(on)
    moved = Run("reproject", INPUT=source, TARGET_CRS=crs(on))
    assert coordinates(moved) == pytest.approx(np.array(peer(lon, lat)), abs=1e-4)
    rows, wanted = Run("factors", INPUT=moved.output).rows, peer.get_factors(lon, lat)
    assert [row["gk_scale"] for row in rows] == pytest.approx(wanted.meridional_scale, abs=1e-8)
    turns = [row["gk_conv"] for row in rows] - wanted.meridian_convergence
    assert (turns + 180) % 360 - 180 == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("lat", [-30.7, 0, 67])
def test_polygons_behind_an_oblique_grid_are_cut_and_come_back(lat):
    on = crs(f"+proj=omerc +lonc=20 +lat_0={lat} +alpha=0 +gamma=25 +datum=WGS84")
    rings = [box(130, -3, 140, 4), box(-100, -0.5, -99, 0.5)]
    moved = Run("reproject", INPUT=layer([f"POLYGON({ring})" for ring in rings]), TARGET_CRS=on)
    assert [len(parts(each)) for each in moved.geometries] == [2, 2]
    assert all(each.isGeosValid() for each in moved.geometries)
    back = Run("reproject", INPUT=moved.output, TARGET_CRS=crs("EPSG:4326"))
    assert [each.area() for each in back.geometries] == pytest.approx([70, 1], rel=1e-4)


def test_a_place_where_an_oblique_grid_overlaps_itself_is_reported():
    on = "+proj=omerc +lonc=20 +lat_0=5 +alpha=0 +gamma=25 +datum=WGS84"
    peer = pyproj.Proj(on)
    assert abs(peer(*peer(-160.2, 30), inverse=True)[0] + 160.2) > 1
    run = Run("reproject", INPUT=layer(["POINT(-160.2 30)", "POINT(-162 30)"]), TARGET_CRS=crs(on))
    assert "1 feature(s) could not be projected" in run.log.warnings
    assert vertices(run.geometry)[0] == pytest.approx(peer(-162, 30), abs=1e-4)


def test_a_prj_file(tmp_path):
    lon, lat, *wanted, on = case("rotated")
    fit(control(*case("rotated")), CRS_FILE=str(tmp_path / "mine.prj"))
    text = (tmp_path / "mine.prj").read_text("utf-8")
    assert text.startswith("PROJCS[")
    assert np.hypot(*projected(on, text, lon, lat) - wanted).max() < 0.002


def test_the_report_keeps_names_as_text(tmp_path):
    names = [f"<b>P{n}&" for n in range(16)]
    source = control(*case("blunder"), label=names)
    run = fit(source, NAME_FIELD="label", REPORT=str(tmp_path / "fit.html"))
    page = (tmp_path / "fit.html").read_text("utf-8")
    assert run.results["REPORT"] == str(tmp_path / "fit.html")
    assert "Point &lt;b&gt;P6&amp; is a blunder" in page
    assert "<b>" not in page
    assert "121°28′00″" in page
    assert "How to use the CRS" in page


def test_features_without_numbers_stay_and_are_reported():
    lon, lat, easting, northing, on = case("height")
    texts = ["", "n/a", *map(str, easting[2:])]
    run = fit(points(lon, lat, on, e=texts, n=northing.tolist()))
    assert [row["gk_outlier"] for row in run.rows] == [None, None, 0, 0, 0, 0, 0]
    assert "2 feature(s) are not one point with a number in both fields" in run.log.warnings


@pytest.mark.parametrize(
    ("thousands", "decimal"), [("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ",")]
)
def test_coordinates_in_text_fields(thousands, decimal):
    lon, lat, easting, northing, on = case("registry")
    marks = str.maketrans({",": thousands, ".": decimal})
    e, n = ([f" {v:,.3f}".translate(marks) for v in each] for each in (easting, northing))
    run = fit(points(lon, lat, on, e=e, n=n))
    assert (run.results["CRS"], run.log.warnings) == ("EPSG:3011", "")


def test_close_points_get_a_warning():
    lon, lat = around(10.7, 50, 0.0002)
    noise = np.random.default_rng(0).normal(0, 0.005, (2, 7))
    grid = "+proj=tmerc +lon_0=10.3 +lat_0=50 +ellps=GRS80"
    run = fit(control(lon, lat, *projected("EPSG:4258", grid, lon, lat) + noise, "EPSG:4258"))
    assert "too close together to fix the scale" in run.log.warnings


@pytest.mark.parametrize(
    ("rows", "message"), [([], "Too few"), ([0, 1], "Too few"), ([0, 1, 1, 0], "coincide")]
)
def test_too_few_places_are_refused(rows, message):
    *columns, on = case("city")
    source = control(*(each[[*rows, 2]] for each in columns), on)
    source.dataProvider().deleteFeatures([len(rows) + 1])
    with pytest.raises(QgsProcessingException, match=message):
        fit(source)
