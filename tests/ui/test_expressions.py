from concurrent.futures import ThreadPoolExecutor

import pyproj
import pytest
from qgis.core import (
    QgsCoordinateTransform,
    QgsDatumTransform,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsProject,
)
from support import crs, layer, table, tmerc

from gauss_krueger.ui.adapters.compat import is_null
from gauss_krueger.ui.expressions import FUNCTIONS

DRESDEN = "make_point(13.72713, 51.031658), 'EPSG:31469', 'EPSG:4314'"


def evaluate(text, source=None):
    context = QgsExpressionContext()
    if source is not None:
        context.appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(source))
        context.setFeature(next(source.getFeatures()))
    expression = QgsExpression(text)
    value = expression.evaluate(context)
    if error := expression.parserErrorString() or expression.evalErrorString():
        raise ValueError(error)
    return None if is_null(value) else value


@pytest.mark.parametrize("row", table("grids.csv"), ids=lambda row: row["why"])
def test_reference_values(row):
    on_grid = layer([f"Point({row['x']} {row['y']})"], row["crs"])
    in_degrees = layer([f"Point({row['lon']} {row['lat']})"], row["base"])
    for source, grid in ((on_grid, ""), (in_degrees, f", '{row['crs']}'")):
        assert evaluate(f"gk_scale($geometry{grid})", source) == pytest.approx(
            float(row["scale"]), abs=2e-12
        )
        expected = float(row["convergence"])
        assert evaluate(f"gk_convergence($geometry{grid})", source) == pytest.approx(
            expected, abs=1e-9
        )


def test_a_layer_on_a_grid_with_no_code():
    assert evaluate(
        "gk_scale($geometry)", layer(["Point(0 5e6)"], tmerc(7, "+k=0.9 +datum=WGS84"))
    ) == pytest.approx(0.9)


def test_bearings_differ_by_the_convergence():
    assert evaluate(f"gk_grid_bearing(0, {DRESDEN})") == pytest.approx(0.989713141896)
    assert evaluate(f"gk_true_bearing(0, {DRESDEN})") == pytest.approx(360 - 0.989713141896)


def test_combined_factor_loses_157_ppm_a_kilometre():
    factor = evaluate(f"gk_combined_factor(1000, {DRESDEN})")
    assert factor == pytest.approx(1.000097856044 * 6382 / 6383, abs=2e-8)


def test_latitudes():
    assert evaluate("gk_meridian_distance(90)") == pytest.approx(10001965.729, abs=1e-3)
    for name, back in (
        ("conformal_latitude", "conformal"),
        ("isometric_latitude", "isometric"),
        ("rectifying_latitude", "rectifying"),
        ("meridian_distance",) * 2,
    ):
        assert evaluate(f"gk_latitude_from_{back}(gk_{name}(51))") == pytest.approx(51, abs=1e-13)
    assert evaluate("gk_conformal_latitude(91)") is None


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name())
def test_each_has_help_whose_example_runs_and_gives_null_for_null(function):
    assert function.signature in QgsExpression.helpText(function.name()) + function.helpText()
    assert type(evaluate(function.example)) is (str if function.name() == "gk_sheet" else float)
    rest = function.example.partition("'EPSG")[2]
    needed = sum(not parameter.optional() for parameter in function.parameters())
    assert evaluate(f"{function.name()}({'NULL, ' * needed}'EPSG{rest}") is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gk_scale(make_point(1, 2), 'EPSG:3857')", "not transverse Mercator"),
        ("gk_scale(make_point(1, 2), 'nonsense')", "is not a CRS"),
        ("gk_scale(make_point(1, 2))", "Name the grid"),
        ("gk_scale('here', 'EPSG:32633')", "not a geometry"),
        (f"gk_grid_bearing('east', {DRESDEN})", "finite number"),
    ],
)
def test_bad_arguments_are_explained(text, message):
    with pytest.raises(ValueError, match=message):
        evaluate(text)


def test_the_projects_datum_operation_applies():
    ends, context = (crs("EPSG:4326"), crs("EPSG:31467")), QgsProject.instance().transformContext()
    pipeline = next(op.proj for op in QgsDatumTransform.operations(*ends) if "helmert" in op.proj)
    context.addCoordinateOperation(*ends, pipeline.replace("+y=", "+y=9", 1))
    QgsProject.instance().setTransformContext(context)
    point = QgsCoordinateTransform(*ends, context).transform(10, 50)
    expected = evaluate(f"gk_convergence(make_point({point.x()}, {point.y()}), 'EPSG:31467')")
    found = evaluate("gk_convergence($geometry, 'EPSG:31467')", layer(["Point(10 50)"]))
    assert found == pytest.approx(expected, abs=1e-10)


def test_many_threads_get_the_same_answers():
    texts = [
        f"gk_scale(make_point({12 + n / 50}, 51), 'EPSG:31469', 'EPSG:4326')" for n in range(200)
    ]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(evaluate, texts)) == list(map(evaluate, texts))


@pytest.mark.parametrize(
    "grid", ["PROJ:+proj=tmerc +lon_0=16 +ellps=bessel", "PROJ:+proj=tmerc +lon_0=16 +ellps=krass"]
)
def test_the_projects_operation_applies_to_a_crs_with_no_code(grid):
    source, project = layer(["Point(17 50)"]), QgsProject.instance()
    text = f"gk_convergence($geometry, '{grid}')"
    without = evaluate(text, source)
    context = project.transformContext()
    pipeline = (
        "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad "
        f"+step +proj=geogoffset +dlon=360 +step {grid[5:]}"
    )
    context.addCoordinateOperation(source.crs(), crs(grid), pipeline)
    project.setTransformContext(context)
    peer = pyproj.Proj(grid[5:])
    expected = [peer.get_factors(lon, 50).meridian_convergence for lon in (17, 17.1)]
    assert [without, evaluate(text, source)] == pytest.approx(expected, abs=1e-7)


def test_a_raised_ellipsoid_does_not_count_height_twice():
    grid = "'PROJ:+proj=tmerc +lon_0=105 +a=6379137 +rf=298.257222101'"
    text = f"gk_combined_factor(1000, make_point(105, 30), {grid}, 'EPSG:4490')"
    assert evaluate(text) == pytest.approx(1, abs=1e-6)


def test_the_sheet_of_a_point():
    moscow, dresden = layer(["Point(37.62 55.75)"]), layer(["Point(5410720 5657798)"], "EPSG:31469")
    assert evaluate("gk_sheet($geometry, 'Soviet', 100000)", moscow) == "N-37-4"
    assert evaluate("gk_sheet($geometry, 2, 25000)", dresden) == "4948"
    assert evaluate("gk_sheet(make_point(116.4, 39.9), 'chinese', 1000000)") == "J50"
    assert evaluate("gk_sheet($geometry, 'german', 25000)", moscow) is None
    with pytest.raises(ValueError, match="no series"):
        evaluate("gk_sheet($geometry, 'swiss', 25000)", moscow)
