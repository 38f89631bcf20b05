import sqlite3
from contextlib import closing

import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject
from support import Run, layer

from gauss_krueger.core import GaussKruegerError
from gauss_krueger.ui.adapters.crs.registry import grids_around, read_rows, usual_utm
from gauss_krueger.ui.toolbox.inputs.grid import keys_in_use


def fitted(points, on="EPSG:4326", **parameters):
    return Run("reproject", INPUT=layer([f"Point({point})" for point in points], on), **parameters)


@pytest.mark.parametrize(
    ("points", "parameters", "code"),
    [
        (["35.9995 55"], {"GRID": 5, "DATUM": "EPSG:4284"}, "EPSG:28407"),
        (["10.4995 50"], {"GRID": 6, "DATUM": "EPSG:4314"}, "EPSG:31468"),
        (["27 47"], {"GRID": 7}, "EPSG:32635"),
        (["33 47"], {"GRID": 7}, "EPSG:32636"),
        (["50.5 26"], {"GRID": 7, "DATUM": "EPSG:4204"}, "EPSG:20439"),  # not Bahrain's
        (["179.93 -17", "-179.96 -17"], {"GRID": 7}, "EPSG:32760"),
        (["179.96 -17", "-179.93 -17"], {"GRID": 7}, "EPSG:32701"),
    ],
)
def test_the_zone_is_the_usual_one_on_its_own_datum(points, parameters, code):
    run = fitted(points, **parameters)
    assert run.output.crs().authid() == code
    assert not run.log.warnings


@pytest.mark.parametrize("how", ["limit", "selection", "subset", "filter"])
def test_the_zone_fits_only_the_features_that_are_used(how):
    project, data = QgsProject(), layer(["Point(9 50)", "Point(45 50)"])
    project.addMapLayer(data)
    data.selectByIds([1])
    given = QgsProcessingFeatureSourceDefinition(data.id(), how == "selection")
    if how == "limit":
        given.featureLimit = 1
    elif how == "filter" and hasattr(given, "filterExpression"):  # since QGIS 3.32
        given.filterExpression = "name = 'f0'"
    elif how != "selection":
        data.setSubsetString("name = 'f0'")
    run = Run("reproject", project, INPUT=given, GRID=7)
    assert run.output.crs().authid() == "EPSG:32632"
    assert not run.log.warnings


@pytest.mark.parametrize(
    ("point", "on", "usual"),
    [("5411000 5656000", "EPSG:31469", "EPSG:25833"), ("75 55", "EPSG:4284", "EPSG:32643")],
)
def test_utm_on_an_old_datum_stays_but_names_the_usual_one(point, on, usual):
    run = fitted([point], on, GRID=7)
    assert not run.output.crs().authid()
    assert usual in run.log.warnings


@pytest.mark.parametrize(
    ("point", "on", "more"),
    [
        ("9 50", "EPSG:4230", {}),  # registered
        ("116 40", "EPSG:4490", {}),  # a modern datum
        ("13.7 51", "EPSG:4314", {"DATUM": "EPSG:4314"}),  # asked for
    ],
)
def test_a_real_or_requested_utm_has_no_warning(point, on, more):
    assert not fitted([point], on, GRID=7, **more).log.warnings


@pytest.mark.parametrize(
    ("lon", "lat", "code"),
    [(4.9, 52.4, 25831), (-90.5, 40, 26915), (-47, -15, 31983), (145, -37, 7855), (37, 0, 32637)],
)
def test_the_utm_in_use(lon, lat, code):
    assert usual_utm(lon, lat).authid() == f"EPSG:{code}"


def test_the_grids_around_a_place():
    dresden = [grid.code for grid in grids_around(13.7, 51)]
    assert dresden.index("EPSG:3399") < dresden.index("EPSG:32633")
    assert "EPSG:32632" not in dresden
    assert "EPSG:32632" in [grid.code for grid in grids_around(13.7, 51, margin=2)]
    assert "EPSG:3460" in [grid.code for grid in grids_around(-179.5, -17)]  # across 180°


@pytest.mark.parametrize("name", ["a#b", "what?", "100%41", "ü ä"])
def test_the_list_of_crss_may_lie_at_any_path(tmp_path, name):
    (tmp_path / name).mkdir()
    path = f"/{tmp_path}/{name}/srs.db"  # two slashes, as a share has
    with pytest.raises(GaussKruegerError, match="missing"):
        read_rows(path, "SELECT 1")
    with closing(sqlite3.connect(path)) as database:
        database.executescript("CREATE TABLE t (code); INSERT INTO t VALUES ('4326')")
    assert read_rows(path, "SELECT code FROM t") == [("4326",)]


def test_what_the_dialog_hides_is_what_a_script_is_warned_of():
    given = {"TARGET_CRS": "EPSG:32632", "CENTRAL_MERIDIAN": 9, "SCALE": 0.9, "DATUM": "EPSG:4258"}
    used = [{"TARGET_CRS"}, set(given) - {"TARGET_CRS"}, {"CENTRAL_MERIDIAN", "DATUM"}, {"DATUM"}]
    for choice, expected in zip((0, 1, 2, 7), used):
        assert keys_in_use(choice, True, True) & set(given) == expected
        warnings = fitted(["9 50"], GRID=choice, **given).log.warnings
        assert {key for key in given if key in warnings} == set(given) - expected


@pytest.mark.parametrize(
    ("point", "datum", "code"), [((39, 55), 4284, "EPSG:28407"), ((117, 40), 4214, "EPSG:21420")]
)
def test_zone_fields_take_the_datum_operation_of_their_zone(point, datum, code):
    data = layer(["Point({} {})".format(*point)])
    run = Run("zonefields", INPUT=data, DATUM=f"EPSG:{datum}")
    expected = Run("native:reprojectlayer", INPUT=data, TARGET_CRS=code).geometry.asPoint()
    (row,) = run.rows
    assert (row["gk_crs"], run.log.warnings) == (code, "")
    assert (row["gk_east"], row["gk_north"]) == pytest.approx(tuple(expected), abs=1e-6)
