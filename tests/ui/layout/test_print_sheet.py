"""Printed sheets: measured on the exported page, and as layouts in a project."""

import itertools
import math
import re
import subprocess

import numpy as np
import pyproj
import pytest
from osgeo import gdal
from qgis import utils
from qgis.core import (
    QgsFillSymbol,
    QgsGeometry,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsMarkerSymbol,
    QgsPointXY,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsSingleSymbolRenderer,
)
from qgis.PyQt.QtCore import QPointF, QSize
from support import ROOT, Log, Run, box, crs, layer, pixels, world

from gauss_krueger.core import WGS84, translation
from gauss_krueger.core.crs.rotated import RotatedGrid
from gauss_krueger.ui.adapters.crs.systems import definition_of

DRESDEN = {"EXTENT": "13.5,13.55,51,51.03333333 [EPSG:4314]", "GRID_CRS": "EPSG:31469"}
A4 = {"PAPER": 1}
SHEETS = {
    "zone edge": {**DRESDEN, "MAP_SCALE": 25_000},
    "named": {"SHEET_NAME": "T-47-133-А-а-1", "TITLE": "Остров " * 12, **A4},
    "million": {"SHEET_NAME": "O-35"},
    "south": {"EXTENT": "18.25,18.75,-34.4,-33.8 [EPSG:4148]", "GRID_CRS": "EPSG:2048", **A4},
    "plan": {"EXTENT": "38500000,38500120,4360000,4360090 [EPSG:4526]", "MAP_SCALE": 1000},
    "dense": {**DRESDEN, "MAP_SCALE": 25_000, "SPACING": 200},
    "date line": {"EXTENT": "176,-178,-20,-15 [EPSG:4326]", **A4},
    "cap": {"POLAR_CAP": 2, "LIMIT_LATITUDE": 89, **A4},
    "sector": {"EXTENT": "-120,100,65,89 [EPSG:4326]", "GRID": 2, **A4},
    "feet": {"EXTENT": "-112.125,-112,33.375,33.5 [EPSG:4269]", "GRID_CRS": "EPSG:2223", **A4},
}


def printed(output=None, **parameters):
    project = QgsProject.instance()
    run = Run("printsheet", project=project, OUTPUT=output and str(output), **parameters)
    assert run.log.warnings == ""
    return project.layoutManager().layoutByName(run.results["LAYOUT"])


def items(layout, kind):
    return [item for item in layout.items() if isinstance(item, kind)]


def texts(layout):
    return [label.currentText() for label in items(layout, QgsLayoutItemLabel)]


def on_page(item):
    return item.mapRectToScene(item.rect())


def add_red(wkts, on):
    red = layer(wkts, on)
    symbol = QgsFillSymbol if "POLYGON" in wkts[0] else QgsMarkerSymbol
    look = {"color": "255,0,0", "outline_style": "no", "size": "3"}
    red.setRenderer(QgsSingleSymbolRenderer(symbol.createSimple(look)))
    return QgsProject.instance().addMapLayer(red)


def redness(path):
    """How red each pixel is, from 0 to 1, and the millimetres of a pixel's centre."""
    (red, green, blue, *_), x, y = pixels(str(path))
    return np.clip((red.astype(float) - np.maximum(green, blue) - 135) / 120, 0, 1), x, y


def colours(image):
    data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return data.reshape(image.height(), -1, 4)[..., :3]


def ink(layout, dpi):
    return colours(QgsLayoutExporter(layout).renderPageToImage(0, QSize(), dpi)).min(axis=2) < 200


def is_inked(item, inked):
    """Whether there is ink in an item's box, on a page of 254 dpi."""
    left, top, right, bottom = (round(10 * edge) for edge in on_page(item).getCoords())
    return inked[top:bottom, left:right].any()


@pytest.mark.parametrize("grid", ["EPSG:31469", "EPSG:32633"])
def test_a_kilometre_is_40_mm_on_the_exported_page(tmp_path, grid):
    x, y = pyproj.Transformer.from_crs(4314, grid, always_xy=True).transform(13.51, 51.01)
    add_red([f"POINT({x + 1000 * a} {y + 1000 * b})" for a, b in ((0, 0), (1, 0), (0, 1))], grid)
    path = tmp_path / "sheet.png"
    layout = printed(path, **{**SHEETS["zone edge"], "GRID_CRS": grid, "DPI": 200})
    weight, column, row = redness(path)
    page = layout.pageCollection().page(0).rect()
    assert weight.shape[1] == pytest.approx(page.width() / 25.4 * 200, abs=1)
    places, weights = (column + 1j * row)[weight > 0] * 25.4 / 200, weight[weight > 0]
    dots = []
    while len(places):
        near = np.abs(places - places[0]) < 10
        dots.append(np.average(places[near], weights=weights[near]))
        places, weights = places[~near], weights[~near]
    apart = sorted(abs(a - b) for a, b in itertools.combinations(dots, 2))
    assert apart == pytest.approx([40, 40, 40 * 2**0.5], abs=0.1)
    (bar,) = items(layout, QgsLayoutItemScaleBar)
    assert (bar.unitsPerSegment(), bar.mapUnitsPerScaleBarUnit()) == (500, 1000)


@pytest.mark.parametrize("name", SHEETS)
def test_no_label_overlaps_another_or_is_cut_off(name):
    assert_legible(printed(**SHEETS[name]))


def longer(word):
    return word + word[: math.ceil(0.6 * len(word))]


def chinese(word):
    return "图幅坐标系统"[: math.ceil(len(word) / 2)]


@pytest.mark.parametrize("name", ["zone edge", "named", "cap", "feet"])
@pytest.mark.parametrize(("change", "space"), [(longer, " "), (chinese, "")])
def test_translations_fit_too(name, change, space):
    class Catalogue(dict):
        def get(self, text, _):
            parts = re.split("({.*?})", text.replace(" ", space))
            parts[::2] = [re.sub("[A-Za-z]+", lambda m: change(m[0]), each) for each in parts[::2]]
            return "".join(parts)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(translation, "_catalogue", Catalogue())
        layout = printed(**SHEETS[name])
    assert_legible(layout)
    shown = " ".join(texts(layout))
    assert not re.search(r"\b(north|Datum|Projection|Grid|Sheet|every)\b", shown)
    assert name == "cap" or re.search(r"\n[−+]?\d+°\d\d′", shown)


def assert_legible(layout):
    labels = items(layout, QgsLayoutItemLabel)
    assert len(labels) > 15
    others = items(layout, QgsLayoutItemScaleBar) + items(layout, QgsLayoutItemPicture)
    boxes = [on_page(item) for item in labels + others]
    page = layout.pageCollection().page(0).rect().adjusted(7, 7, -7, -7)
    assert all(page.contains(each) for each in boxes)
    for first, second in itertools.combinations(boxes, 2):
        assert not first.adjusted(0.01, 0.01, -0.01, -0.01).intersects(second)
    # Text that is too long for its box would wrap, and the box would cut it or spill it.
    for label in labels:
        size = label.sizeForText()
        assert size.width() <= label.rect().width() + 1.01, label.currentText()
        assert size.height() <= label.rect().height() + 1.01, label.currentText()


@pytest.mark.parametrize("name", ["zone edge", "south", "feet"])
def test_grid_lines_and_their_figures_are_where_the_map_has_them(name):
    layout = printed(**SHEETS[name])
    item = layout.referenceMap()
    to_map = item.layoutToMapCoordsTransform()
    unit = item.extent().width() / item.rect().width()
    members = layout.itemById("Grid lines").items()
    values = set()
    for line in (each for each in members if not isinstance(each, QgsLayoutItemLabel)):
        start, end = (to_map.map(line.mapToScene(node)) for node in line.nodes())
        first, last = min(((start.x(), end.x()), (start.y(), end.y())), key=np.ptp)
        assert first == pytest.approx(last, abs=0.01 * unit)
        assert first == pytest.approx(round(first, -3), abs=0.01 * unit)
        values.add(round(first / 1000))
    for label in (each for each in members if isinstance(each, QgsLayoutItemLabel)):
        centre = to_map.map(on_page(label).center())
        assert any(
            value % 100 == int(label.text()[-2:]) and abs(1000 * value - near) < 5.5 * unit
            for value in values
            for near in (centre.x(), centre.y())
        )


def test_the_next_zones_ticks_are_on_its_kilometres():
    layout = printed(**SHEETS["zone edge"])
    to_map = layout.referenceMap().layoutToMapCoordsTransform()
    next_door = pyproj.Transformer.from_crs(31469, 31468, always_xy=True)
    members = layout.itemById("Neighbouring zone").items()
    ticks = [each for each in members if not isinstance(each, QgsLayoutItemLabel)]
    assert len(ticks) >= 14
    for tick in ticks:
        foot = to_map.map(tick.mapToScene(tick.nodes()[0]))
        there = np.array(next_door.transform(foot.x(), foot.y()))
        assert np.abs(there - there.round(-3)).min() < 0.25
    middle = printed(EXTENT="15,15.05,51,51.05 [EPSG:4314]", GRID_CRS="EPSG:31469")
    assert middle.itemById("Neighbouring zone") is None


def test_a_named_sheet_has_its_zone_scale_corners_and_notes():
    layout = printed(SERIES=2, SHEET_NAME="4947")
    item = layout.referenceMap()
    assert (item.crs().authid(), item.scale()) == ("EPSG:31469", pytest.approx(25_000))
    shown = texts(layout)
    assert [shown.count(each) for each in ("13°30′E", "13°40′E", "51°00′N", "51°06′N")] == [2] * 4
    for words in ("Sheet 4947", "DHDN", "Bessel 1841", "3° zone 5", "15°E", "zone 4", "⁵⁴00"):
        assert words in " ".join(shown)


def test_the_map_is_clipped_to_its_meridians_and_parallels(tmp_path):
    add_red([f"POLYGON({box(20, 50, 40, 70)})"], "EPSG:4284")
    printed(tmp_path / "sheet.png", SHEET_NAME="O-35", MAP_SCALE=4_000_000, DPI=100)
    red = np.pad(redness(tmp_path / "sheet.png")[0] > 0, 1)
    widths = np.array([np.ptp(np.flatnonzero(row)) for row in red if row.any()]) * 25.4 / 100
    grid = pyproj.Proj("EPSG:28405")
    top, bottom = ((grid(30, lat)[0] - grid(24, lat)[0]) / 4000 for lat in (60, 56))
    assert (widths[12], widths.max()) == pytest.approx((top, bottom), abs=0.8)


@pytest.mark.parametrize(
    ("parameters", "points", "on"),
    [
        ({"POLAR_CAP": 1, "CENTRAL_MERIDIAN": -45}, [(10, 88), (179, 75), (-178, 81)], 4326),
        ({"POLAR_CAP": 2, "LIMIT_LATITUDE": 89.9}, [(10, -89.93), (-170, -89.96)], 4284),
        (SHEETS["date line"], [(177.3, -17.3), (-179.3, -18.3)], 4326),
        ({"SHEET_NAME": "N-60-12"}, [(179.61, 55.81), (179.95, 55.91)], 4326),
    ],
)
def test_nothing_is_lost_at_a_pole_or_at_180(tmp_path, parameters, points, on):
    add_red([f"POINT({lon} {lat})" for lon, lat in points], f"EPSG:{on}")
    printed(tmp_path / "sheet.png", **{**A4, "DPI": 100, **parameters})
    area = (redness(tmp_path / "sheet.png")[0] > 0).sum() * 0.254**2
    assert area / (np.pi * 1.5**2) == pytest.approx(len(points), abs=0.6)


def test_the_far_side_of_the_earth_does_not_streak_across_a_cap(tmp_path):
    add_red([f"POLYGON({box(125, -5, 145, 5)})"], "EPSG:4326")
    printed(tmp_path / "sheet.png", POLAR_CAP=1, CENTRAL_MERIDIAN=-45, DPI=50, **A4)
    assert not redness(tmp_path / "sheet.png")[0].any()


def assert_north(layout, lon, lat):
    """The star and the arrowhead are drawn at the bearings of true and grid north."""
    convergence = pyproj.Proj("EPSG:31469").get_factors(lon, lat).meridian_convergence
    region = on_page(layout.itemById("North diagram"))
    image = QgsLayoutExporter(layout).renderRegionToImage(region, QSize(1000, 1000))
    blue, _, red = colours(image).transpose(2, 0, 1).astype(int)
    for is_arrow, bearing in ((blue - red > 60, -convergence), (blue < 60, 0)):
        rows, columns = np.nonzero(is_arrow[:350])
        foot = np.flatnonzero(red[980] < 128).mean()
        drawn = np.degrees(np.arctan2(columns.mean() - foot, 990 - rows.mean()))
        assert drawn == pytest.approx(layout.referenceMap().mapRotation() + bearing, abs=0.12)
    degrees, minutes = divmod(round(abs(convergence) * 60), 60)
    caption = layout.itemById("Convergence").currentText()
    assert caption.endswith(f"{'−' if convergence < 0 else '+'}{degrees}°{minutes:02}′")


def test_layout_survives_the_project_and_follows_a_moved_map(tmp_path):
    project = QgsProject.instance()
    add_red(["POINT(13.52 51.02)"], "EPSG:4314").setOpacity(0.5)
    layout = printed(**SHEETS["zone edge"])
    name, before, shown = layout.name(), ink(layout, 60), sorted(texts(layout))
    assert printed(**DRESDEN).name() == f"{name} (2)"
    assert len(project.mapLayers()) == 1
    assert project.write(str(tmp_path / "project.qgz"))
    project.clear()
    assert project.read(str(tmp_path / "project.qgz"))
    layout = project.layoutManager().layoutByName(name)
    assert sorted(texts(layout)) == shown
    assert (ink(layout, 60) != before).mean() < 0.001
    assert_north(layout, 13.525, 51.01667)

    item = layout.referenceMap()
    extent, (x, y) = item.extent(), pyproj.Proj("EPSG:31469")(16.3, 54)
    item.setExtent(
        QgsRectangle.fromCenterAndSize(QgsPointXY(x, y), extent.width(), extent.height())
    )
    layout.refresh()
    assert_north(layout, 16.3, 54)
    # The border would be wrong here and has gone. QGIS's grid is on the new kilometres.
    to_page, _ = item.layoutToMapCoordsTransform().inverted()
    inked = ink(layout, 254)
    labels = items(layout, QgsLayoutItemLabel)
    corner = next(label for label in labels if label.text() == "13°30′E")
    assert not is_inked(corner, inked)
    for offset, expected in ((0, True), (130, False)):
        spot = to_page.map(QPointF(round(x, -3) + offset, round(y, -3) + 400)) * 10
        assert inked[round(spot.y()), round(spot.x()) - 2 : round(spot.x()) + 3].any() == expected


def shown_items(layout, names):
    inked = ink(layout, 254)
    return [name for name in names if is_inked(layout.itemById(name), inked)]


@pytest.mark.parametrize(
    ("code", "expected"), [("EPSG:28404", ["North diagram", "Convergence"]), ("EPSG:3857", [])]
)
def test_what_is_not_true_of_another_crs_hides(code, expected):
    names = ["Notes", "Note on the border", "North diagram", "Convergence"]
    layout = printed(SHEET_NAME="O-35", **A4)
    assert shown_items(layout, names) == names
    layout.referenceMap().setCrs(crs(code))
    layout.refresh()
    assert shown_items(layout, names) == expected


def test_the_scale_bar_keeps_its_room_when_the_map_is_zoomed():
    layout = printed(**SHEETS["zone edge"])
    (bar,) = items(layout, QgsLayoutItemScaleBar)
    before = bar.rect().width()
    layout.referenceMap().setScale(2500)
    layout.refresh()
    assert 0.5 * before < bar.rect().width() < 1.1 * before
    assert shown_items(layout, ["Notes", "Note on the border"]) == ["Notes"]


def test_with_no_parameters_it_prints_the_canvas(qgis_iface, qgis_canvas, monkeypatch):
    monkeypatch.setattr(utils, "iface", qgis_iface)
    qgis_canvas.setDestinationCrs(crs("EPSG:3857"))
    qgis_canvas.setExtent(QgsRectangle(1_520_000, 6_620_000, 1_540_000, 6_635_000))
    view, item = qgis_canvas.extent(), printed().referenceMap()
    assert item.crs().authid() == "EPSG:32633"
    to_grid = pyproj.Transformer.from_crs(3857, 32633, always_xy=True)
    shown = QgsGeometry.fromQPolygonF(item.visibleExtentPolygon())
    corners = [
        to_grid.transform(x, y)
        for x in (view.xMinimum(), view.xMaximum())
        for y in (view.yMinimum(), view.yMaximum())
    ]
    asked = QgsGeometry.fromWkt(f"MULTIPOINT({','.join(f'{x} {y}' for x, y in corners)})")
    assert shown.contains(asked)
    assert shown.area() < 1.25 * asked.convexHull().area()


def test_without_a_canvas_it_prints_the_saved_view_or_the_visible_layers(monkeypatch):
    monkeypatch.setattr(utils, "iface", None)
    project = QgsProject.instance()
    shown = add_red([f"POLYGON({box(5410000, 5655000, 5412000, 5657000)})"], "EPSG:31469")
    hidden = add_red(["POINT(0 0)"], "EPSG:4326")
    project.layerTreeRoot().findLayer(hidden).setItemVisibilityChecked(False)
    item = printed().referenceMap()
    assert [each for each in item.layersToRender() if each.name() == "input"] == [shown]
    assert tuple(item.extent().center()) == pytest.approx((5411000, 5656000), abs=100)
    polar = QgsReferencedRectangle(QgsRectangle(-1e6, -1e6, 1e6, 1e6), crs("EPSG:3031"))
    project.viewSettings().setDefaultViewExtent(polar)
    assert "+lat_0=-90" in printed().referenceMap().crs().toProj()


def test_the_scale_is_right_in_a_unit_that_qgis_does_not_know():
    gold_coast_feet = {"EXTENT": "-1.1,-1,5,5.1 [EPSG:4168]", "GRID_CRS": "EPSG:2136"}
    label = printed(MAP_SCALE=100_000, **gold_coast_feet).itemById("Scale")
    assert label.currentText().replace(",", "") == "1:100000"


def test_the_notes_name_a_rotation_and_both_neighbours():
    grid = RotatedGrid(WGS84, 15, latitude_of_origin=51, rotation=-24)
    mine = definition_of(crs("EPSG:4326")).datum.grid_wkt("Mine", grid)
    layout = printed(EXTENT="15,15.05,51,51.05 [EPSG:4326]", GRID_CRS=crs(mine))
    assert "24° anticlockwise" in layout.itemById("Notes").currentText()
    assert "zones 4 and 6" in " ".join(texts(printed(SHEET_NAME="O-35")))


def test_a_title_stays_text():
    title = "[% 1 + 1 %] <b> $CURRENT_DATE"
    assert printed(TITLE=title, **DRESDEN).itemById("Title").currentText().split() == title.split()


@pytest.mark.parametrize("with_project", [False, True])
def test_qgis_process_prints(tmp_path, tmp_path_factory, with_project):
    command = [ROOT / "scripts" / "qgis-process", "run", "gausskrueger:printsheet"]
    if with_project:
        project = tmp_path_factory.mktemp("project") / "world.qgz"
        QgsProject.instance().addMapLayer(world())
        assert QgsProject.instance().write(str(project))
        command.append(f"--project_path={project}")
    path = tmp_path / "sheet.pdf"
    choices = ["SHEET_NAME=N-37-12", "PAPER=1", f"OUTPUT={path}"]
    subprocess.run([*command, "--", *choices], check=True, timeout=120)
    assert path.read_bytes().startswith(b"%PDF")
    assert [each.name for each in tmp_path.iterdir()] == ["sheet.pdf"]


def test_a_printed_raster_is_not_overwritten(tmp_path):
    path = str(tmp_path / "scan.png")
    gdal.GetDriverByName("PNG").CreateCopy(path, gdal.GetDriverByName("MEM").Create("", 2, 2))
    QgsProject.instance().addMapLayer(QgsRasterLayer(path, "scan"))
    with pytest.raises(QgsProcessingException, match="overwrite"):
        printed(path, **DRESDEN)


def test_a_canceled_run_leaves_no_layout_and_no_file(tmp_path):
    log = Log()
    log.progressChanged.connect(log.cancel)
    Run("printsheet", QgsProject.instance(), log, OUTPUT=str(tmp_path / "sheet.pdf"), **DRESDEN)
    assert (QgsProject.instance().layoutManager().layouts(), list(tmp_path.iterdir())) == ([], [])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "no map view"),
        ({**DRESDEN, "MAP_SCALE": 1000}, "does not fit on 2A0.* such as 1:4,000"),
        ({**DRESDEN, "MAP_SCALE": 10_000, **A4}, "does not fit on A4.* such as 1:25,000"),
        ({**DRESDEN, "MAP_SCALE": 1_000_000}, "only 4 by 4 mm"),
        ({**DRESDEN, "MAP_SCALE": -1}, "The map scale is -1"),
        ({**DRESDEN, "SPACING": 1}, "closer on paper"),
        ({**DRESDEN, "DPI": 3000}, "300,000,000 pixels"),
        ({**DRESDEN, "output": "sheet.jpg"}, "neither PDF nor PNG"),
        ({**DRESDEN, "GRID_CRS": "EPSG:3857"}, "not transverse Mercator"),
        ({"EXTENT": "-180,180,-90,90 [EPSG:4326]"}, "too far"),
        ({"EXTENT": "-166,-164,-1,1 [EPSG:4326]", "GRID_CRS": "EPSG:32633"}, "too far"),
        ({"SHEET_NAME": "N-37-145"}, "1 to 144"),
        ({"SHEET_NAME": "N-37", "POLAR_CAP": 1}, "not both"),
    ],
)
def test_refusals(parameters, message, monkeypatch, tmp_path):
    monkeypatch.setattr(utils, "iface", None)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(QgsProcessingException, match=message):
        printed(**parameters)
    assert not QgsProject.instance().layoutManager().layouts()
