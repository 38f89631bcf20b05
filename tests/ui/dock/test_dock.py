"""The dock on a real canvas, with real mouse events."""

import math

import pyproj
import pytest
from qgis.core import QgsCoordinateTransform, QgsProject, QgsRasterLayer, QgsRectangle, QgsSettings
from qgis.gui import QgsMapCanvas, QgsMapToolPan, QgsMapToolZoom, QgsVertexMarker
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication
from support import crs, raster, table, tmerc

from gauss_krueger.core import WGS84, GaussKrueger
from gauss_krueger.ui.dock.dock import ScaleDock
from gauss_krueger.ui.dock.readout import DASH
from gauss_krueger.ui.dock.state import HEIGHT_UNITS, MODES, SCOPE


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


def point_at(canvas, on, lon, lat):
    """Move the mouse onto a position on the CRS's own datum, given from Greenwich."""
    peer = pyproj.CRS(on)
    meridian = peer.prime_meridian
    lon -= math.degrees(meridian.longitude * meridian.unit_conversion_factor)
    per_degree = math.radians(1) / peer.geodetic_crs.axis_info[0].unit_conversion_factor
    forward = pyproj.Transformer.from_crs(peer.geodetic_crs, peer, always_xy=True)
    hover(canvas, on, *forward.transform(lon * per_degree, lat * per_degree))
    return lon


@pytest.mark.parametrize(
    ("on", "lon", "lat", "is_conformal"),
    [
        ("EPSG:28992", 4.9, 52.37, True),
        ("EPSG:2154", 2.35, 48.86, True),
        ("EPSG:27572", 5.4, 46.1, True),  # grads from Paris
        ("EPSG:2263", -73.9, 40.7, True),  # feet
        ("EPSG:2056", 9.5, 46.8, True),
        ("EPSG:5514", 14.4, 50.1, True),
        ("EPSG:2065", 14.4, 50.1, True),  # southing and westing, from Ferro
        ("EPSG:3031", 166.7, -77.8, True),
        ("EPSG:3413", 100, 89.999, True),
        ("EPSG:32661", -60, 86, True),
        ("EPSG:3395", 179.9999, 40, True),  # at the tear
        ("EPSG:3035", 25, 40, False),
        ("EPSG:5070", -120, 38, False),
        ("EPSG:3068", 13.1, 52.4, False),
    ],
)
def test_reads_the_maps_own_projection_as_proj_does(canvas, dock, on, lon, lat, is_conformal):
    own_lon = point_at(canvas, on, lon, lat)
    peer = pyproj.Proj(on).get_factors(own_lon, lat)
    reading, texts = dock.reading, shown(dock)
    assert (reading.lon, reading.lat) == pytest.approx((lon, lat), abs=1e-6)
    assert float(texts["scale"]) == pytest.approx(peer.meridional_scale, abs=2e-9)
    assert reading.convergence == pytest.approx(peer.meridian_convergence, abs=1e-6)
    assert dock.readout.values["parallel_scale"].isHidden() == is_conformal
    if not is_conformal:
        assert float(texts["parallel_scale"]) == pytest.approx(peer.parallel_scale, abs=2e-9)
        extremes = reading.distortion.least, reading.distortion.greatest
        assert extremes == pytest.approx((peer.tissot_semiminor, peer.tissot_semimajor), abs=1e-7)
    assert (on in dock.grid_name.text(), dock.note.text(), texts["zone"]) == (True, "", DASH)


@pytest.mark.parametrize("lat", [0, 51, -80])
def test_web_mercator_has_its_scales_on_the_ellipsoid(canvas, dock, lat):
    point_at(canvas, "EPSG:3857", 13, lat)
    meridian, prime_vertical = WGS84.radii_of_curvature(lat)
    on_map = WGS84.a / math.cos(math.radians(lat))  # metres of the map to a radian, either way
    assert float(shown(dock)["scale"]) == pytest.approx(on_map / meridian, abs=2e-9)
    assert float(shown(dock)["parallel_scale"]) == pytest.approx(on_map / prime_vertical, abs=2e-9)
    assert (shown(dock)["convergence"], dock.note.text()) == ("+0.000000°", "")


@pytest.mark.parametrize(("on", "scale"), [("EPSG:3031", 0.972769), ("EPSG:3413", 0.969858)])
def test_the_pole_has_the_maps_scale_and_utm_says_that_it_ends(canvas, dock, on, scale):
    hover(canvas, on, 0, 0)
    assert (dock.reading.scale, dock.note.text()) == (pytest.approx(scale, abs=1e-6), "")
    pin(dock, "utm")
    assert "UTM ends at 84°N and 80°S" in dock.note.text()


def test_any_projected_crs_can_be_pinned(canvas, dock):
    hover(canvas, "EPSG:4171", 2.35, 48.86)
    pin(dock, "crs", "EPSG:2154")
    expected = pyproj.Proj("EPSG:2154")(2.35, 48.86)
    assert (dock.reading.easting, dock.reading.northing) == pytest.approx(expected, abs=1e-3)
    pin(dock, "crs", "EPSG:4326")
    assert (dock.reading, "Pin a projected CRS" in dock.note.text()) == (None, True)


def test_says_when_proj_lacks_the_maps_projection(canvas, dock):
    hover(canvas, "EPSG:22700", 3e5, 3e5)
    assert (dock.reading, "cannot work out" in dock.note.text()) == (None, True)


def test_a_turned_site_grid_has_its_own_north(canvas, dock):
    on = "+proj=omerc +lat_0=51 +lonc=13 +alpha=0 +gamma=20 +k=1.00002 +ellps=GRS80"
    hover(canvas, on, 0, 0)
    assert (shown(dock)["ppm"], shown(dock)["convergence"]) == ("+20.00", "−20.000000°")


def test_a_utm_zone_is_one_that_people_use(canvas, dock):
    pin(dock, "utm")
    for on, utm, place in (
        ("EPSG:28992", "EPSG:25831", (121000, 487000)),
        ("EPSG:4230", "EPSG:23030", (-3.7, 40.4)),
    ):
        hover(canvas, on, *place)
        peer = QgsCoordinateTransform(crs(on), crs(utm), QgsProject.instance()).transform(*place)
        assert dock.reading.projection.crs.authid() == utm
        assert (dock.reading.easting, dock.reading.northing) == pytest.approx(tuple(peer), abs=0.01)


@pytest.mark.parametrize(
    ("on", "x", "y", "warns"),
    [
        ("EPSG:25832", 500_000, 5_500_000, False),
        ("EPSG:25832", 300_000, 5_500_000, False),
        ("EPSG:25832", 1_000_000, 5_500_000, True),
        ("EPSG:27700", 400_000, 300_000, False),
        ("EPSG:27700", 90_000, 10_000, False),
        ("EPSG:4326", 11.99, 0, False),
        ("EPSG:31469", 5_200_000, 5_700_000, True),
        ("EPSG:2154", 700_000, 5_000_000, True),
        ("EPSG:3460", 2_200_000, 4_000_000, False),  # its area crosses the date line
    ],
)
def test_warns_only_where_the_grid_is_not_as_designed(canvas, dock, on, x, y, warns):
    hover(canvas, on, x, y)
    assert (dock.readout.is_beyond_tolerance, bool(dock.note.text())) == (warns, warns)


def test_what_the_first_release_stored_still_holds(canvas, dock):
    for key, stored in {"unit": "gon", "tolerance": "100", "height": 955, "separation": 45}.items():
        QgsSettings().setValue(f"{SCOPE}/{key}", stored)
    for key, stored in {
        "mode": "crs",
        "crs": "EPSG:32633",
        "meridian": "0.0",
        "raster": "",
    }.items():
        QgsProject.instance().writeEntry(SCOPE, key, stored)
    later = ScaleDock(canvas)
    later.show()
    hover(canvas, "EPSG:4326", 15, 50)
    later.close()
    found = [shown(later)[key] for key in ("ppm", "height", "convergence")]
    assert found == ["−400.00 ⚠", "1000.0 m", "+0.000000 gon"]
    later.options.tolerance.clear()
    assert ScaleDock(canvas).options.preferences().tolerance is None


def markers(canvas):
    items = canvas.scene().items()
    return {tuple(item.center()) for item in items if isinstance(item, QgsVertexMarker)}


@pytest.mark.parametrize("tool", [QgsMapToolPan, lambda canvas: QgsMapToolZoom(canvas, False)])
def test_a_click_keeps_the_point_and_still_reaches_the_tool(canvas, dock, tool):
    canvas.setMapTool(active := tool(canvas))
    hover(canvas, "EPSG:32633", 5e5, 55e5)
    before = canvas.extent()
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(150, 150))
    assert (canvas.mapTool() is active, canvas.extent() != before) == (True, True)
    hover(canvas, "EPSG:32633", 6e5, 56e5)
    QTest.mouseClick(dock.copy, Qt.MouseButton.LeftButton)
    assert "Easting\t500000.000 m" in QApplication.clipboard().text()
    assert list(markers(canvas)) == [pytest.approx((5e5, 55e5))]
    canvas.setDestinationCrs(crs("EPSG:4326"))
    assert list(markers(canvas)) == [pytest.approx((15, dock.reading.lat))]
    QTest.mouseClick(dock.freeze, Qt.MouseButton.LeftButton)
    assert markers(canvas) == set()


def test_dragging_and_right_clicks_keep_nothing_and_hiding_removes_the_marker(canvas, dock):
    hover(canvas, "EPSG:32633", 5e5, 55e5)
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(50, 50))
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(150, 150))
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.RightButton)
    assert not dock.freeze.isChecked()
    enter(dock, "500000 5500000")
    assert len(markers(canvas)) == 1
    dock.hide()
    assert markers(canvas) == set()


@pytest.mark.parametrize(
    ("on", "text", "easting", "northing"),
    [
        ("EPSG:25833", "33U 410720 5655798", 410720, 5655798),
        ("EPSG:4326", "33U 410720 5655798", 410720, 5655798),
        ("EPSG:4314", "33U 410720 5655798", 410720, 5655798),
        ("EPSG:25833", "E 410720 N 5655798", 410720, 5655798),
        ("EPSG:31469", "X=5655798 Y=5410720", 5410720, 5655798),
        ("EPSG:25833", "(410720, 5655798)", 410720, 5655798),
        ("EPSG:25833", "410720 5655798 112.4", 410720, 5655798),
        ("EPSG:25833", "51°02′45″N 13°43′35″O", 410720.829, 5655693.451),
        ("EPSG:25833", "410720，5655798", 410720, 5655798),
        ("EPSG:28992", "121000 487000", 121000, 487000),
        ("EPSG:5513", "743000 1043000", 743000, 1043000),
    ],
)
def test_takes_what_people_paste(canvas, dock, on, text, easting, northing):
    canvas.setDestinationCrs(crs(on))
    enter(dock, text)
    assert dock.note.text() == ""
    found = dock.reading.easting, dock.reading.northing
    assert found == pytest.approx((easting, northing), abs=1e-3)


def test_utm_coordinates_are_not_taken_for_those_of_an_old_datum(canvas, dock):
    canvas.setDestinationCrs(crs("EPSG:4284"))
    pin(dock, "gk6")
    enter(dock, "37U 410720 6155798")
    assert (dock.reading, "another datum" in dock.note.text()) == (None, True)


def choose(box, layer):
    QgsProject.instance().addMapLayer(layer)
    box.setLayer(layer)
    box.activated.emit(box.currentIndex())


def test_heights_in_feet_over_a_geoid_raster(canvas, dock, tmp_path):
    hover(canvas, "EPSG:4326", 15, 49.5)
    dem = raster(tmp_path / "dem.tif", "EPSG:4326", (14, 4, 0, 50, 0, -1), [[[1000.0]]])
    geoid = raster(tmp_path / "geoid.tif", "EPSG:4326", (14, 1, 0, 50, 0, -1), [[[44.0, 46.0]]])
    choose(dock.options.raster, QgsRasterLayer(dem))
    choose(dock.options.geoid, QgsRasterLayer(geoid))
    dock.options.height_unit.setCurrentIndex(HEIGHT_UNITS.index("feet"))
    dock.options.height_unit.activated.emit(0)
    assert shown(dock)["height"] == "349.8 m"
    hover(canvas, "EPSG:4326", 17, 49.5)
    assert (shown(dock)["combined"], "geoid" in dock.note.text()) == (DASH, True)


def test_a_raised_ellipsoid_is_true_at_its_height(canvas, dock):
    hover(canvas, tmerc(105, "+a=6379137 +rf=298.257222101"), 0, 4e6)
    dock.options.typed_height.setValue(1000)
    assert float(shown(dock)["combined"]) == pytest.approx(1, abs=5e-7)


def test_shows_the_sheet_when_asked(canvas, dock):
    hover(canvas, "EPSG:4326", 37.62, 55.75)
    assert dock.readout.values["sheet"].isHidden()
    dock.options.series.setCurrentIndex(dock.options.series.findData("soviet"))
    assert shown(dock)["sheet"] == "N-37-4"
    dock.options.sheet_scale.setCurrentIndex(dock.options.sheet_scale.findData(1_000_000))
    assert shown(dock)["sheet"] == "N-37"
    assert ScaleDock(canvas).options.sheet_scale.currentData() == 1_000_000


def test_asks_whether_a_comma_is_for_thousands_or_decimals(canvas, dock):
    canvas.setDestinationCrs(crs("EPSG:27700"))
    enter(dock, "410,720 565,798")
    assert (dock.reading, "thousands" in dock.note.text()) == (None, True)


def test_the_zone_under_the_cursor_takes_the_projects_operation_for_that_zone(canvas, dock):
    steps = (
        "+proj=unitconvert +xy_in=deg +xy_out=rad",
        "+proj=cart +ellps=bessel",
        "+proj=helmert +x=600 +y=70 +z=400",
        "+inv +proj=cart +ellps=GRS80",
        "+proj=utm +zone=33 +ellps=GRS80",
    )
    context, ends = QgsProject.instance().transformContext(), (crs("EPSG:4314"), crs("EPSG:25833"))
    context.addCoordinateOperation(*ends, " +step ".join(["+proj=pipeline", *steps]))
    QgsProject.instance().setTransformContext(context)
    hover(canvas, "EPSG:4314", 13.7, 51)
    expected = QgsCoordinateTransform(*ends, context).transform(13.7, 51)
    assert [dock.reading.easting, dock.reading.northing] == pytest.approx(list(expected), abs=1e-3)
