"""What all algorithms on the path share: mixed layers, cancelling, flat memory, validity."""

import gc
import tracemalloc

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer
from support import Log, Run, box, crs, from_wkt, geometries, layer, rows, world

from gauss_krueger.ui.adapters.vector.places import representative, representative_points
from gauss_krueger.ui.adapters.vector.shapes import to_columns

RUNS = {
    "reproject": {"TARGET_CRS": "EPSG:32633"},
    "sphere": {"CENTRAL_MERIDIAN": 15},
    "factors": {"GRID_CRS": "EPSG:32633"},
    "zonefields": {},
    "comparemethods": {"GRID_CRS": "EPSG:32633"},
}
MIXED = ["Point(15 50)", "LineString(15 50,16 51)", f"Polygon({box(15, 50, 16, 51)})"]


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.parametrize("first", range(3))
@pytest.mark.parametrize(("driver", "suffix"), [("DXF", "dxf"), ("GeoJSON", "geojson")])
def test_a_layer_of_mixed_geometry_keeps_every_feature(name, first, driver, suffix, tmp_path):
    file = ogr.GetDriverByName(driver).CreateDataSource(path := str(tmp_path / f"mixed.{suffix}"))
    table = file.CreateLayer("entities")
    for wkt in MIXED[first:] + MIXED[:first]:
        feature = ogr.Feature(table.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        table.CreateFeature(feature)
    del table, file
    data = QgsVectorLayer(path)
    data.setCrs(crs("EPSG:4326"))
    run = Run(name, INPUT=data, **RUNS[name])
    assert [each.type() for each in run.geometries] == [each.type() for each in geometries(data)]
    assert not run.log.warnings
    for row in rows(run.output):
        assert None not in [value for key, value in row.items() if key.startswith("gk_")]


class CancelsAtOnce(Log):
    """Cancels as the first batch ends, and notes how far the run gets."""

    def __init__(self):
        super().__init__()
        self.steps = []
        self.progressChanged.connect(lambda percent: (self.steps.append(percent), self.cancel()))


@pytest.mark.parametrize("name", RUNS)
def test_no_batch_follows_a_cancel(name):
    log = CancelsAtOnce()
    Run(name, INPUT=layer(["Point(15 50)"] * 5000), log=log, **RUNS[name])
    assert 0 < max(log.steps) < 50


@pytest.mark.parametrize("name", ["reproject", "factors"])
def test_memory_does_not_grow_with_the_lines_that_gain_vertices(name):
    more = {"TOLERANCE": 0.03} if name == "reproject" else {}
    peaks = []
    for count in (50, 150):  # both are more than one chunk
        data = layer([f"LineString(-10 {n / 10 - 60},40 {n / 10 + 60})" for n in range(count)])
        tracemalloc.start()
        Run(name, INPUT=data, **RUNS[name], **more)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


def almost_touching(random):
    """A polygon with a notch, a hole, a spike or a neighbour that ends just beside a long edge."""
    length, gap, at = 10 ** random.uniform(2.1, 4.7), 10 ** random.uniform(-5, 0), random.random()
    tip, far = complex(at, gap / length), 0.3j
    parts = [
        [[0, 1, 1 + 1j, tip, 1j]],
        [[-0.1j, 1 - 0.1j, 1, tip, 1 + 1j, 1j]],
        [[0, 1, 1 + 1j, 1j], [tip, 0.4 + far, 0.6 + far]],
        [[0, 1, tip, 1j]],
    ][random.integers(4)]
    turn = length / 1e5 * np.exp(1j * random.choice([0, np.pi / 2, random.uniform(0, 7)]))
    start = complex(random.uniform(5, 50), random.uniform(-75, 75))
    rings = [start + turn * np.array([*ring, ring[0]]) for ring in parts]
    texts = [",".join(f"{z.real!r} {z.imag!r}" for z in ring.tolist()) for ring in rings]
    return f"Polygon(({'),('.join(texts)}))"


def test_polygons_that_almost_touch_themselves_stay_valid():
    random = np.random.default_rng(5)
    wkts = [almost_touching(random) for _ in range(300)]
    data = layer([wkt for wkt in wkts if from_wkt(wkt).isGeosValid()], kind="MultiPolygon")
    plain = Run("reproject", INPUT=data, TARGET_CRS="EPSG:32633", TOLERANCE=0).geometries
    assert sum(not each.isGeosValid() for each in plain) > 20
    images = Run("reproject", INPUT=data, TARGET_CRS="EPSG:32633").geometries
    assert len(images) == len(plain)
    assert all(each.isGeosValid() for each in images)


def test_the_points_of_a_batch_are_those_that_geos_finds():
    areas = [each for each in geometries(world()) if each.wkbSize() < 20_000 and each.isGeosValid()]
    others = [*MIXED, "MultiLineString((0 0,1 0),(5 5,5 6))", "MultiPoint((0 0),(1 1),(5 5))"]
    shapes = areas + [QgsGeometry(each.constGet().boundary()) for each in areas[:30]]
    shapes += map(from_wkt, others)
    expected = [(point.x(), point.y()) for point in (representative(s).vertexAt(0) for s in shapes)]
    points = representative_points(to_columns(shapes))[:2].T
    assert points == pytest.approx(np.array(expected), abs=1e-9)


@pytest.mark.parametrize("corners", [(110, -0.1, 110.2, 0.1), (82, -0.3, 83.5, 0.3)])
def test_a_small_polygon_heals_on_its_way_back_from_the_tear(corners):
    there = Run("reproject", INPUT=layer([f"Polygon({box(*corners)})"]), CENTRAL_MERIDIAN=0)
    back = Run("reproject", INPUT=there.output, TARGET_CRS="EPSG:4326").geometry
    assert back.isGeosValid()
    assert back.area() == pytest.approx(from_wkt(f"Polygon({box(*corners)})").area(), rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "form"), [("LineString", "LineString{}"), ("Polygon", "Polygon({})")]
)
def test_bad_neighbours_do_not_change_what_is_measured(kind, form):
    good = [form.format(box(15, 50, 15 + size, 50 + size)) for size in (1e-3, 1)]
    bad = [None, f"{kind} EMPTY", *(form.format(box(15, 50, 16, top)) for top in (99, 1e30))]
    results = [
        [[value for key, value in row.items() if key != "name"] for row in run.rows]
        for run in (
            Run("factors", INPUT=layer(wkts, kind=kind), GRID_CRS="EPSG:32633")
            for wkts in (good, bad + good + bad)
        )
    ]
    assert np.array(results[1][4:6], float) == pytest.approx(
        np.array(results[0], float), rel=1e-10, nan_ok=True
    )
    assert results[1][:4] == results[1][6:] == [[None] * 6] * 4


def test_features_let_go_of_their_images_once_they_are_written(tmp_path):
    def vertices_held():
        features = [each for each in gc.get_objects() if type(each) is QgsFeature]
        shapes = [feature.geometry() for feature in features if feature.hasGeometry()]
        return sum(shape.constGet().nCoordinates() for shape in shapes)

    log, held, before = Log(), [], vertices_held()
    log.progressChanged.connect(lambda _: held.append(vertices_held() - before))
    lines = layer([f"LineString(-10 {n / 100 - 60},40 {n / 100 + 60})" for n in range(50)])
    given = {"TARGET_CRS": "EPSG:32633", "TOLERANCE": 0.006, "OUTPUT": str(tmp_path / "out.gpkg")}
    run = Run("reproject", INPUT=lines, log=log, **given)
    assert 0 < max(held) < sum(each.constGet().nCoordinates() for each in run.geometries) / 3
