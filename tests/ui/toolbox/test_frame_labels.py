"""Graticules and kilometre grids on a page: on any map, with every label, and a north diagram."""

import itertools
import re

import numpy as np
import pyproj
import pytest
from qgis.core import (
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsGeometry,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemShape,
    QgsLayoutObject,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPrintLayout,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize
from support import ROOT, Run, crs, geometries, parts, rows

EXTRAS = dict.fromkeys(("LABELS", "FRAME"), "TEMPORARY_OUTPUT")


@pytest.mark.parametrize(
    ("grid", "map_crs", "extent"),
    [
        (32633, 3857, "1500000,1560000,6600000,6650000 [EPSG:3857]"),
        (32633, 3857, "400000,450000,5640000,5680000 [EPSG:32633]"),
        (32633, 3857, None),
        (32633, 4326, "13,14,50.5,51.5 [EPSG:4326]"),
        (32633, 3035, "13,14,50.5,51.5 [EPSG:4326]"),
        (32760, 4326, "178,-178,-19,-16 [EPSG:4326]"),
        (32633, 3995, "-400000,400000,-400000,400000 [EPSG:3995]"),
        (32633, 3857, "-60,90,60,89.5 [EPSG:4326]"),
        (32631, 4807, "400000,450000,5400000,5440000 [EPSG:32631]"),
    ],
)
def test_kilometre_grid_on_any_map(grid, map_crs, extent):
    run = Run(
        "kilometregrid", GRID_CRS=f"EPSG:{grid}", MAP_CRS=f"EPSG:{map_crs}", EXTENT=extent, **EXTRAS
    )
    assert (run.output.crs().authid(), run.log.warnings) == (f"EPSG:{map_crs}", "")
    assert {row["kind"] for row in run.rows} == {"easting", "northing"}
    back = pyproj.Transformer.from_crs(map_crs, grid, always_xy=True)
    (frame,) = geometries(run["FRAME"])
    near = frame.buffer(frame.boundingBox().height() * 1e-4, 1)
    for row, line in zip(run.rows, run.geometries):
        assert near.contains(line)
        for part in parts(line):
            points = np.concatenate([part, (part[1:] + part[:-1]) / 2])
            there = back.transform(*points.T)[row["kind"] == "northing"]
            assert there == pytest.approx(row["value"], abs=1.1)
    assert len(rows(run["LABELS"])) >= 2 * len(run.rows) - 2


@pytest.mark.parametrize("name", ["graticule", "kilometregrid"])
def test_a_view_in_which_the_world_repeats(name):
    run = Run(name, EXTENT="-6e7,6e7,-3e7,3e7 [EPSG:3857]", CENTRAL_MERIDIAN=15, TOLERANCE=100)
    assert len(run.rows) > 15


def test_zone_boundaries_name_the_zone_that_holds_a_small_extent():
    run = Run("zoneboundaries", EXTENT="13.7,13.8,51,51.1 [EPSG:4326]")
    assert "within zone 3," in run.log.warnings


def styled_labels(name, **parameters):
    project = QgsProject.instance()
    output = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
    run = Run(name, project=project, LABELS=output, FRAME="TEMPORARY_OUTPUT", **parameters)
    details = run.context.layerToLoadOnCompletionDetails(run.results["LABELS"])
    details.postProcessor().postProcessLayer(run["LABELS"], run.context, run.log)
    return run["LABELS"], run["FRAME"]


@pytest.mark.parametrize(
    ("grid", "next_door", "extent"),
    [
        (31469, 31468, "13.5,13.6666666667,51,51.1 [EPSG:4314]"),
        (31469, 31468, "5405000,5415000,5650000,5657000 [EPSG:31469]"),
        (32734, 32733, "18,19,-34.5,-34 [EPSG:4326]"),
    ],
)
def test_every_frame_label_is_drawn_clear_of_the_others_in_a_12_mm_margin(grid, next_door, extent):
    own = {"GRID_CRS": f"EPSG:{grid}", "EXTENT": extent}
    degrees, frame = styled_labels("graticule", **own)
    other = {**own, "GRID_CRS": f"EPSG:{next_door}", "MAP_CRS": f"EPSG:{grid}"}
    layers = [degrees, *(styled_labels("kilometregrid", **each)[0] for each in (own, other))]
    assert_all_drawn_and_clear(layers, frame, 370)


def assert_all_drawn_and_clear(layers, frame, millimetres):
    page, view = millimetres + 24, frame.extent()
    view.grow(12 * view.width() / millimetres)
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(frame.crs())
    settings.setOutputDpi(127)
    settings.setOutputSize(QSize(page * 5, round(page * 5 * view.height() / view.width())))
    settings.setExtent(view)
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    results = job.takeLabelingResults()
    drawn = [QgsGeometry(label.labelGeometry) for label in results.labelsWithinRect(view)]
    texts = [label.labelText for label in results.labelsWithinRect(view)]
    assert len(drawn) == sum(each.featureCount() for each in layers) > 25
    (inside,) = geometries(frame)
    # A label's box is taller than its figures, by the room for accents and descenders.
    drawn = [each.buffer(-0.3 * view.width() / page, 1) for each in drawn]
    for label in drawn:
        assert view.contains(label.boundingBox())
        assert not label.intersects(inside)
    pairs = itertools.combinations(zip(drawn, texts), 2)
    assert [(a[1], b[1]) for a, b in pairs if a[0].intersects(b[0])] == []


def test_a_crowd_of_labels_spreads_over_the_rows():
    greenland = {"CENTRAL_MERIDIAN": -45, "LON_STEP": 15, "LAT_STEP": 5}
    labels, frame = styled_labels("graticule", EXTENT="-15e5,17e5,64e5,96e5", **greenland)
    assert_all_drawn_and_clear([labels], frame, 180)


def test_the_manuals_north_diagram():
    manual = (ROOT / "docs" / "sheets.md").read_text(encoding="utf-8")
    grid_north, true_north, caption = re.findall(r"```sql\n(.*?)```", manual, re.DOTALL)
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    item, label = QgsLayoutItemMap(layout), QgsLayoutItemLabel(layout)
    arrows = [QgsLayoutItemShape(layout), QgsLayoutItemShape(layout)]
    for each in (item, label, *arrows):
        layout.addLayoutItem(each)
    item.setId("map")
    item.setCrs(crs("EPSG:31469"))
    item.attemptResize(QgsLayoutSize(100, 100))
    label.setText(caption)
    for arrow, expression in zip(arrows, (grid_north, true_north)):
        arrow.setShapeType(QgsLayoutItemShape.Shape.Triangle)
        arrow.setReferencePoint(QgsLayoutItem.ReferencePoint.LowerMiddle)
        arrow.attemptResize(QgsLayoutSize(2, 30))
        arrow.attemptMove(QgsLayoutPoint(150, 100))
        key = QgsLayoutObject.DataDefinedProperty.ItemRotation
        arrow.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(expression))
    grid = pyproj.Proj("EPSG:31469")
    for lon, rotation in ((13.7, 0), (16.4, 20)):
        x, y = grid(lon, 51)
        item.setExtent(QgsRectangle(x - 500, y - 500, x + 500, y + 500))
        item.setMapRotation(rotation)
        layout.refresh()
        layout.refresh()
        convergence = grid.get_factors(lon, 51).meridian_convergence
        turns = [arrow.rotation() for arrow in arrows]
        assert turns == pytest.approx([rotation, rotation - convergence], abs=1e-6)
        assert f"{convergence:.2f}°" in label.currentText()
        for arrow in arrows:
            foot = arrow.mapToScene(1, 30)
            assert (foot.x(), foot.y()) == pytest.approx((150, 100), abs=0.01)
