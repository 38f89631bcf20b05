"""The dock on a real canvas, with real mouse events."""

import pytest
from qgis.core import QgsProject, QgsRasterLayer, QgsRectangle, QgsSettings
from qgis.gui import QgsMapCanvas, QgsMapToolPan, QgsMapToolZoom
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication
from support import crs, raster, table, tmerc

from gauss_krueger.core import WGS84, GaussKrueger
from gauss_krueger.ui.dock.dock import ScaleDock
from gauss_krueger.ui.dock.readout import DASH
from gauss_krueger.ui.dock.state import MODES, SCOPE


@pytest.fixture
def canvas():
    widget = QgsMapCanvas()
    widget.resize(400, 400)
    widget.show()
    yield widget
    widget.close()


@pytest.fixture
def dock(canvas):
    QgsSettings().remove(SCOPE)
    widget = ScaleDock(canvas)
    widget.show()
    yield widget
    widget.close()


def hover(canvas, on, x, y):
    """Move the mouse onto a map position."""
    canvas.setDestinationCrs(crs(on))
    canvas.setExtent(QgsRectangle(x - 1, y - 1, x + 1, y + 1))
    under = canvas.getCoordinateTransform().toMapCoordinates(150, 150)
    middle = canvas.center()
    middle.set(middle.x() + x - under.x(), middle.y() + y - under.y())
    canvas.setCenter(middle)
    none = Qt.MouseButton.NoButton
    event = QMouseEvent(
        QEvent.Type.MouseMove, QPointF(150, 150), none, none, Qt.KeyboardModifier.NoModifier
    )
    QApplication.sendEvent(canvas.viewport(), event)


def shown(dock):
    return {key: label.text() for key, label in dock.readout.values.items()}


def pin(dock, mode, grid=None):
    dock.grid.mode.setCurrentIndex(MODES.index(mode))
    if grid:
        dock.grid.crs.setCrs(crs(grid))


def enter(dock, text):
    dock.entry.setText(text)
    QTest.keyClick(dock.entry, Qt.Key.Key_Return)


@pytest.mark.parametrize("row", table("grids.csv"), ids=lambda row: row["why"])
def test_reference_values_on_the_projects_grid_and_on_a_pinned_one(canvas, dock, row):
    expected = [float(row[key]) for key in ("x", "y", "scale", "convergence")]
    for on, x, y in (("crs", "x", "y"), ("base", "lon", "lat")):
        hover(canvas, row[on], float(row[x]), float(row[y]))
        reading = dock.reading
        assert [reading.easting, reading.northing] == pytest.approx(expected[:2], abs=1e-4)
        assert [reading.scale, reading.convergence] == pytest.approx(expected[2:], abs=1e-9)
        pin(dock, "crs", row["crs"])


@pytest.mark.parametrize("tool", [QgsMapToolPan, lambda canvas: QgsMapToolZoom(canvas, False)])
def test_shows_everything_with_any_map_tool(canvas, dock, tool):
    canvas.setMapTool(active := tool(canvas))
    hover(canvas, "EPSG:31469", 5410720.7284, 5655798.1707)
    assert canvas.mapTool() is active
    assert list(shown(dock).values())[:8] == [
        "51°01′53.9688″N",
        "13°43′37.6680″E",
        "5410720.728 m",
        "5655798.171 m",
        "5 (3°)",
        "15°E",
        "1.000097856",
        "+97.86",
    ]
    assert "west of true north" in dock.readout.sense.text()
    for unit, text in enumerate(("−0.989713°", "−0°59′22.97″", "−1.099681 gon", "−17.595 mil")):
        dock.options.unit.setCurrentIndex(unit)
        assert shown(dock)["convergence"] == text


def test_falls_back_to_utm_and_says_so(canvas, dock):
    hover(canvas, "EPSG:4326", 17, -20)
    assert (shown(dock)["zone"], shown(dock)["northing"]) == ("33S (UTM)", "7787269.285 m")
    assert "UTM zone under the cursor" in dock.grid_name.text()


def test_automatic_zones_and_polar_grids(canvas, dock):
    hover(canvas, "EPSG:4490", 118.2, 39)
    pin(dock, "gk3")
    assert shown(dock)["easting"] == "39603953.283 m"
    pin(dock, "gk6")
    assert shown(dock)["easting"] == "20603953.283 m"
    pin(dock, "north")
    hover(canvas, "EPSG:4490", 0, 89)
    assert shown(dock)["northing"].startswith("-111693.8")


def test_reads_where_proj_cannot_and_shows_dashes_off_the_map(canvas, dock):
    hover(canvas, tmerc(), *GaussKrueger(WGS84).forward(86, 1))
    assert (dock.reading.lon, dock.reading.lat) == pytest.approx((86, 1), abs=1e-9)
    for on, x, y in (
        (tmerc(), 24e6, 0),
        ("EPSG:4326", 10, 95),
        ("ESRI:54009", 17e6, 8e6),
        ("EPSG:3857", 3e7, 0),
    ):
        hover(canvas, on, x, y)
        assert set(shown(dock).values()) == {DASH}
        assert "Off the map" in dock.note.text()
    hover(canvas, "", 1, 1)
    assert "no CRS" in dock.note.text()


def test_a_change_of_crs_leaves_nothing_stale_but_keeps_a_frozen_place(canvas, dock):
    hover(canvas, "EPSG:32633", 5e5, 55e5)
    canvas.setDestinationCrs(crs("EPSG:32632"))
    assert dock.reading is None
    hover(canvas, "EPSG:32632", 5e5, 55e5)
    QTest.mouseClick(dock.freeze, Qt.MouseButton.LeftButton)
    hover(canvas, "EPSG:32633", 1e5, 1e5)
    assert (shown(dock)["longitude"], shown(dock)["meridian"]) == ("9°00′00.0000″E", "15°E")


def test_scale_beyond_the_tolerance_is_marked_in_words(canvas, dock):
    hover(canvas, "EPSG:32633", 5e5, 55e5)
    dock.options.tolerance.setValue(100)
    assert (shown(dock)["ppm"], "beyond ±100 ppm" in dock.note.text()) == ("−400.00 ⚠", True)
    dock.options.tolerance.setValue(400)
    assert (shown(dock)["ppm"], dock.note.text()) == ("−400.00", "")


def test_typed_and_raster_heights(canvas, dock, tmp_path):
    hover(canvas, "EPSG:32633", 5e5, 55e5)
    dock.options.typed_height.setValue(955)
    dock.options.separation.setValue(45)
    assert shown(dock)["height"] == "1000.0 m"
    assert float(shown(dock)["combined"]) == pytest.approx(0.9996 * 6381.5 / 6382.5, abs=2e-8)
    dem = QgsRasterLayer(
        raster(tmp_path / "dem.tif", "EPSG:4326", (14, 2, 0, 50, 0, -1), [[[200.0]]])
    )
    QgsProject.instance().addMapLayer(dem)
    dock.options.raster.setLayer(dem)
    dock.options.raster.activated.emit(1)
    assert shown(dock)["height"] == "245.0 m"
    hover(canvas, "EPSG:32633", 5e5, 50e5)
    assert (shown(dock)["combined"], "no height here" in dock.note.text()) == (DASH, True)
    QgsProject.instance().removeMapLayer(dem)
    assert shown(dock)["height"] == "1000.0 m"


def test_typing_and_copying(canvas, dock):
    canvas.setDestinationCrs(crs("EPSG:31469"))
    for text in ("51°01′53.9688″N 13°43′37.668″E", "5410720,7284; 5655798,1707"):
        enter(dock, text)
        assert (shown(dock)["easting"], dock.freeze.isChecked()) == ("5410720.728 m", True)
    QTest.mouseClick(dock.copy, Qt.MouseButton.LeftButton)
    assert "Convergence\t-0.989713°" in QApplication.clipboard().text()
    for text, why in (("<b>x", "two coordinates"), ("410720 5655798", "no zone number")):
        enter(dock, text)
        assert (dock.reading, why in dock.note.text()) == (None, True)


def test_the_project_keeps_the_grid_and_the_profile_the_preferences(canvas, dock, tmp_path):
    pin(dock, "crs", tmerc(7.5))
    dock.options.unit.setCurrentIndex(2)
    project = QgsProject.instance()
    assert project.write(str(tmp_path / "p.qgs"))
    project.clear()
    assert dock.grid.mode.currentIndex() == 0
    assert project.read(str(tmp_path / "p.qgs"))
    hover(canvas, "EPSG:4326", 8, 50)
    assert shown(dock)["meridian"] == "7.5°E"
    assert ScaleDock(canvas).options.unit.currentIndex() == 2


def test_nothing_runs_while_hidden(canvas, dock):
    listening = canvas.receivers(canvas.xyCoordinates)
    dock.hide()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    hover(canvas, "EPSG:32633", 5e5, 55e5)
    assert (canvas.receivers(canvas.xyCoordinates), dock.reading) == (listening - 1, None)


def test_fits_a_narrow_panel_and_draws_in_the_themes_colours(canvas, dock):
    hover(canvas, "EPSG:32633", 6e5, 55e5)
    assert (
        dock.widget().widget().minimumSizeHint().width()
        <= 30 * dock.fontMetrics().averageCharWidth()
    )
    dock.setStyleSheet("QWidget { background: black } QLabel { color: white }")
    image = dock.readout.diagram.grab().toImage()
    greys = {image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())}
    assert (min(greys), max(greys) > 100) == (0, True)
