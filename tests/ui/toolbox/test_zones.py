import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsLayoutItemMap,
    QgsLayoutObject,
    QgsPointXY,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProject,
    QgsProperty,
)
from support import Run, box, geometries, layer, rows, vertices


@pytest.mark.parametrize(
    ("on", "point", "choices", "expected"),
    [
        (
            "EPSG:4314",
            "13.72713 51.031658",
            {"SYSTEM": 1},
            (5, 5410720.7284, 5655798.1707, "EPSG:31469"),
        ),
        (
            "EPSG:4314",
            "13.72713 51.031658",
            {"SYSTEM": 1, "ZONE": 4},
            (4, 4621139.3839, 5656446.8262, "EPSG:31468"),
        ),
        ("EPSG:4610", "76.5 39", {}, (13, 13629942.7885, 4319576.5756, "EPSG:2327")),
        (
            "EPSG:4490",
            "118.2 39",
            {"SYSTEM": 1, "ZONE_NUMBER": 2},
            (39, 603953.2831, 4319189.1162, "EPSG:4548"),
        ),
        ("EPSG:4326", "180 0", {"SYSTEM": 2}, (1, 166021.4431, 0, "EPSG:32601")),
        ("EPSG:4326", "17 -20", {"SYSTEM": 2}, (33, 709243.2298, 7787269.2849, "EPSG:32733")),
    ],
)
def test_zone_fields_have_the_reference_values(on, point, choices, expected):
    (row,) = Run("zonefields", INPUT=layer([f"Point({point})"], on), **choices).rows
    assert tuple(row.values())[1:] == pytest.approx(expected, abs=6e-5)


@pytest.mark.parametrize("on", ["EPSG:4326", "EPSG:4314", "EPSG:4805"])
def test_a_zone_with_no_code_gets_a_definition_that_gives_the_same_coordinates(on):
    data = layer(["Point(-100 40)"], on)
    (row,) = Run("zonefields", INPUT=data).rows
    target = QgsCoordinateReferenceSystem(row["gk_crs"])
    moved = Run("native:reprojectlayer", INPUT=data, TARGET_CRS=target).geometry
    assert vertices(moved)[0] == pytest.approx((row["gk_east"], row["gk_north"]), abs=1e-5)


def test_the_crs_field_drives_an_atlas():
    zoned = Run(
        "zonefields", INPUT=layer([f"Polygon({box(x, 50, x + 1, 51)})" for x in (8, 14)]), SYSTEM=2
    )
    layout = QgsPrintLayout(QgsProject.instance())
    item = QgsLayoutItemMap(layout)
    layout.addLayoutItem(item)
    key = QgsLayoutObject.DataDefinedProperty.MapCrs
    item.dataDefinedProperties().setProperty(key, QgsProperty.fromField("gk_crs"))
    atlas, seen = layout.atlas(), []
    atlas.setCoverageLayer(zoned.output)
    atlas.setEnabled(True)
    atlas.beginRender()
    while atlas.next():
        item.refresh()
        seen.append(item.crs().authid())
    assert seen == ["EPSG:32632", "EPSG:32633"]


def test_a_zone_that_does_not_exist_is_refused():
    with pytest.raises(QgsProcessingException, match="from 1 to 60"):
        Run("zonefields", INPUT=layer(["Point(0 0)"]), ZONE=61)


@pytest.mark.parametrize(("system", "count"), [(0, 60), (1, 120)])
def test_boundaries_of_the_whole_earth(system, count):
    run = Run("zoneboundaries", SYSTEM=system, ZONES="TEMPORARY_OUTPUT")
    kinds = [row["kind"] for row in run.rows]
    assert kinds.count("boundary") == kinds.count("central meridian") == count
    assert sum(area.area() for area in geometries(run["ZONES"])) == pytest.approx(
        360 * 180, rel=1e-14
    )


def test_utm_boundaries_have_their_exceptions():
    run = Run("zoneboundaries", SYSTEM=2, EXTENT="0,40,50,84 [EPSG:4326]", ZONES="TEMPORARY_OUTPUT")
    zones = {row["zone"]: area for row, area in zip(rows(run["ZONES"]), geometries(run["ZONES"]))}
    assert zones[32].contains(QgsPointXY(4, 60))
    assert zones[33].contains(QgsPointXY(10, 78))
    edges = [line for row, line in zip(run.rows, run.geometries) if row["kind"] == "boundary"]
    for x, y, is_edge in (
        (3, 60, True),
        (6, 60, False),
        (4.5, 56, True),
        (9, 75, True),
        (12, 75, False),
    ):
        assert (
            any(line.intersects(QgsGeometry.fromPointXY(QgsPointXY(x, y))) for line in edges)
            == is_edge
        )
    assert "Zone 33 · 15°E" in [row["label"] for row in run.rows]
