"""The algorithms' dialogs: what they show, and what they refuse."""

import subprocess
import sys

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
)
from support import ROOT, Log, crs, layer, raster

from gauss_krueger.ui.toolbox.provider import ALGORITHMS

TYPED = {"SCALE", "FALSE_EASTING", "FALSE_NORTHING", "LATITUDE_OF_ORIGIN"}
GRID_KEYS = {"GRID_CRS", "CENTRAL_MERIDIAN", "DATUM", *TYPED}


@pytest.fixture
def opened(monkeypatch, qgis_canvas):
    from processing.gui import ParametersPanel

    monkeypatch.setattr(ParametersPanel, "iface", None)  # that of the tests has no browser
    dialogs = []

    def open_dialog(name):
        algorithm = QgsApplication.processingRegistry().algorithmById(f"gausskrueger:{name}")
        dialogs.append(algorithm.createCustomParametersWidget(None))
        dialogs[-1].show()
        fold(dialogs[-1], False)
        return dialogs[-1]

    qgis_canvas.setDestinationCrs(crs(""))
    yield open_dialog
    for dialog in dialogs:
        dialog.close()
    qgis_canvas.setDestinationCrs(crs(""))
    qgis_canvas.setLayers([])


def fold(dialog, is_folded):
    from gauss_krueger.ui.toolbox.dialog import collapsible_boxes  # once Processing is on the path

    for box in collapsible_boxes(dialog):
        box.setCollapsed(is_folded)


def enter(dialog, key, value):
    panel = dialog.mainWidget()
    panel.wrappers[key].setParameterValue(value, panel.processing_context)


def value(dialog, key):
    return dialog.mainWidget().wrappers[key].parameterValue()


def visible(dialog):
    wrappers = dialog.mainWidget().wrappers
    return {key for key, wrapper in wrappers.items() if wrapper.wrappedWidget().isVisible()}


def refusal(dialog):
    context = dialog.mainWidget().processing_context
    return dialog.algorithm().checkParameterValues(dialog.createProcessingParameters(), context)[1]


@pytest.mark.parametrize(
    ("entered", "expected"),
    [
        ({}, {"GRID_CRS", "CENTRAL_MERIDIAN", "DATUM"}),
        ({"GRID_CRS": "EPSG:31469"}, {"GRID_CRS"}),
        ({"CENTRAL_MERIDIAN": 0}, GRID_KEYS),
        ({"GRID": 1}, GRID_KEYS - {"GRID_CRS"}),
        ({"GRID": 3}, {"CENTRAL_MERIDIAN", "DATUM"}),
        ({"GRID": 7}, {"DATUM"}),
    ],
)
def test_a_choice_of_grid_hides_what_it_ignores(opened, entered, expected):
    dialog = opened("graticule")
    fold(dialog, True)
    for key, given in entered.items():
        enter(dialog, key, given)
    fold(dialog, False)
    assert visible(dialog) & GRID_KEYS == expected
    assert refusal(dialog) == ""


def test_a_hidden_value_is_not_passed_on_and_comes_back(opened):
    dialog = opened("graticule")
    entered = {"GRID": 1, "CENTRAL_MERIDIAN": 9, "SCALE": 0.9996, "DATUM": crs("EPSG:4314")}
    for key, given in entered.items():
        enter(dialog, key, given)
    enter(dialog, "GRID", 0)
    enter(dialog, "GRID_CRS", "EPSG:25832")
    assert [value(dialog, key) for key in entered] == [0, None, 1, None]
    enter(dialog, "GRID", 1)
    assert {key: value(dialog, key) for key in entered} == entered
    assert (value(dialog, "GRID_CRS"), refusal(dialog)) == (None, "")


def test_an_ignored_value_from_the_history_is_shown_and_refused(opened):
    dialog = opened("graticule")
    fold(dialog, True)
    dialog.setParameters({"GRID": 2, "SCALE": 0.9996})
    enter(dialog, "LON_STEP", 10)
    assert "SCALE" in visible(dialog)
    assert "Scale on the central meridian" in refusal(dialog)
    enter(dialog, "SCALE", 1)
    assert refusal(dialog) == ""


def test_a_script_with_an_ignored_value_runs_with_a_warning():
    import processing

    log = Log()
    parameters = {"GRID": 2, "SCALE": 0.9996, "OUTPUT": "TEMPORARY_OUTPUT"}
    results = processing.run("gausskrueger:graticule", parameters, feedback=log)
    assert results["OUTPUT"].featureCount() > 0
    assert "Not used" in log.warnings


def test_an_elevation_raster_takes_the_place_of_the_height_field(opened, tmp_path):
    dem = QgsRasterLayer(raster(tmp_path / "a.tif", "EPSG:4326", (0, 1, 0, 1, 0, -1), [[[1.0]]]))
    QgsProject.instance().addMapLayers([layer(["Point(0 0)"], height=[1.0]), dem])
    dialog = opened("factors")
    enter(dialog, "HEIGHT_FIELD", "height")
    enter(dialog, "HEIGHT_RASTER", dem)
    assert ("HEIGHT_FIELD" in visible(dialog), refusal(dialog)) == (False, "")
    enter(dialog, "HEIGHT_RASTER", None)
    assert value(dialog, "HEIGHT_FIELD") == "height"


@pytest.mark.parametrize(
    "code", ["EPSG:31469", "+proj=lcc +lat_1=48 +lat_2=54 +lon_0=9 +ellps=GRS80"]
)
def test_the_extent_starts_at_the_map_view_in_the_dialog_only(opened, qgis_canvas, code):
    QgsProject.instance().setCrs(crs(code))
    qgis_canvas.setDestinationCrs(crs(code))
    qgis_canvas.setExtent(QgsRectangle(5405e3, 5654e3, 5418e3, 5662e3))
    dialog, context = opened("kilometregrid"), QgsProcessingContext()
    context.setProject(QgsProject.instance())
    algorithm, parameters = dialog.algorithm(), dialog.createProcessingParameters()
    extent = algorithm.parameterAsExtent(parameters, "EXTENT", context)
    assert extent.toString(2) == qgis_canvas.extent().toString(2)
    assert algorithm.parameterAsExtentCrs(parameters, "EXTENT", context) == crs(code)
    definition = algorithm.parameterDefinition("EXTENT")
    assert (definition.defaultValue(), definition.defaultValueForGui()) == (None, None)
    dialog.setParameters({"EXTENT": None})
    assert not value(dialog, "EXTENT")


def test_a_view_wider_than_the_earth_is_cut_to_it_and_a_blank_map_gives_none(opened, qgis_canvas):
    qgis_canvas.setDestinationCrs(crs("EPSG:4326"))
    qgis_canvas.setExtent(QgsRectangle(-400, -200, 400, 200))
    assert not value(opened("graticule"), "EXTENT")
    qgis_canvas.setLayers([points := layer(["Point(0 0)"])])
    numbers = value(opened("graticule"), "EXTENT").split(" ")[0].split(",")
    assert (list(map(float, numbers)), points.isValid()) == ([-180, 180, -90, 90], True)


@pytest.mark.parametrize("name", [each.NAME for each in ALGORITHMS])
def test_no_dialog_starts_with_a_value_that_it_ignores(opened, qgis_canvas, name):
    qgis_canvas.setDestinationCrs(crs("EPSG:4326"))
    qgis_canvas.setExtent(QgsRectangle(13, 51, 14, 52))
    dialog = opened(name)
    conditions, wrappers = dialog.algorithm().conditions, dialog.mainWidget().wrappers
    assert conditions.keys() <= wrappers.keys() | {"GRID_CRS", "TARGET_CRS"}
    ignored = conditions.ignored({key: value(dialog, key) for key in wrappers})
    assert visible(dialog) == wrappers.keys() - ignored


def test_headless_qgis_imports_no_widgets_of_ours():
    script = "import sys, qgis_app; print(*sorted(sys.modules), sep='\\n'); qgis_app.finish()"
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT / "scripts", capture_output=True, text=True
    )
    modules = ended.stdout.split()
    assert "gauss_krueger.ui.toolbox.algorithm" in modules
    unwanted = ("processing", "gauss_krueger.ui.dock", "gauss_krueger.ui.desktop")
    assert [name for name in modules if name.startswith(unwanted)] == []
