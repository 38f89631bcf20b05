import pytest
from support import Run, crs, from_wkt, geometries, layer, rows

from gauss_krueger.core.crs.route import Route
from gauss_krueger.ui.adapters.crs.systems import frame_of
from gauss_krueger.ui.adapters.vector.point_features import move_points
from gauss_krueger.ui.adapters.vector.transformer import Transformer

ALIKE = {
    "flat": ["Point(15 50)", "Point(16 51)"],
    "z": ["PointZ(15 50 1)", "PointZ(16 51 -2)"],
    "m": ["PointM(15 50 1)", "PointM(16 51 2)"],
    "zm": ["PointZM(15 50 1 2)", "PointZM(16 51 3 4)"],
    "2.5d": ["Point25D(15 50 1)", "Point25D(16 51 2)"],
    "some null": [None, "Point(15 50)", None, "Point(16 51)"],
}
MIXED = {
    "flat and z": ["Point(15 50)", "PointZ(16 51 2)"],
    "z and m": ["PointZ(15 50 1)", "PointM(16 51 2)"],
    "as many points as features": ["Point(15 50)", None, "MultiPoint((16 51),(17 52))"],
    "a multi-point of one": ["Point(15 50)", "MultiPoint((16 51))"],
    "all null": [None, None],
}


def texts(shapes):
    return [(shape.wkbType(), shape.asWkt(4)) for shape in shapes]


def moved_in_place(data):
    features = list(data.getFeatures())
    mover = Transformer(Route(frame_of(data.crs()), frame_of(crs("EPSG:32633"))), 1)
    return move_points(features, [mover]), texts(feature.geometry() for feature in features)


def by_qgis(data):
    return texts(Run("native:reprojectlayer", INPUT=data, TARGET_CRS="EPSG:32633").geometries)


@pytest.mark.parametrize("case", ALIKE)
def test_points_of_one_type_move_in_place_and_their_layer_stays(case):
    data = layer(ALIKE[case], kind="Point")
    assert moved_in_place(data) == (True, by_qgis(data))
    assert texts(geometries(data)) == texts(map(from_wkt, ALIKE[case]))


@pytest.mark.parametrize("case", MIXED)
def test_a_mixed_batch_is_left_to_the_general_way(case):
    data = layer(MIXED[case], kind="Point")
    assert moved_in_place(data) == (False, texts(geometries(data)))
    run = Run("reproject", INPUT=data, TARGET_CRS="EPSG:32633")
    assert (run.rows, texts(run.geometries)) == (rows(data), by_qgis(data))
