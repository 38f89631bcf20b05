import numpy as np
import pytest
from pyproj import Geod
from qgis.core import QgsProcessingException
from support import Run, box, crs, layer, raster, table, tmerc

GEOD = Geod(ellps="WGS84")
#: √(ρν) at 50° on WGS 84, from the textbook formula a√(1 − e²) / (1 − e² sin² φ).
RADIUS = 6378137 * np.sqrt(1 - GEOD.es) / (1 - GEOD.es * np.sin(np.radians(50)) ** 2)


def factors(source, grid="EPSG:32633", **more):
    return Run("factors", INPUT=source, GRID_CRS=crs(grid), **more)


def geodesic(*corners):
    """Densely spaced points on the geodesics between corners, as WKT."""
    legs = [[a, *GEOD.npts(*a, *b, 3000)] for a, b in zip(corners, corners[1:])]
    return f"({','.join(f'{x!r} {y!r}' for leg in [*legs, corners[-1:]] for x, y in leg)})"


@pytest.mark.parametrize("row", table("grids.csv"), ids=lambda row: row["why"])
@pytest.mark.parametrize("axes", [("base", "lon", "lat"), ("crs", "x", "y")])
def test_reference_values_whichever_crs_the_layer_is_in(row, axes):
    on, x, y = (row[key] for key in axes)
    (result,) = factors(layer([f"Point({x} {y})"], on), row["crs"]).rows
    assert result["gk_scale"] == pytest.approx(float(row["scale"]), abs=2e-12)
    assert result["gk_conv"] == pytest.approx(float(row["convergence"]), abs=1e-9)
    assert result["gk_ppm"] == pytest.approx((float(row["scale"]) - 1) * 1e6, abs=1e-5)


@pytest.mark.parametrize(
    "wkt",
    [
        "MultiPoint((15 50),EMPTY,(15 51))",
        "MultiPoint(EMPTY,(15 50))",
        "GeometryCollection(Point EMPTY,MultiPoint(EMPTY,(15 50),(15 51)))",
        "GeometryCollection(Point EMPTY,LineString(15 50,15 51),Polygon EMPTY)",
        "MultiLineString(EMPTY,(15 50,15 51))",
    ],
)
def test_an_empty_member_does_not_move_a_feature_off_the_central_meridian(wkt):
    (result,) = factors(layer([wkt])).rows
    assert result["gk_scale"] == pytest.approx(0.9996, abs=1e-12)


def test_ferro_and_greenwich_layers_agree():
    (ferro,) = factors(layer(["Point(31.5 47.5)"], "EPSG:4805"), "EPSG:31252").rows
    (greenwich,) = factors(
        layer([f"Point({31.5 - 17 - 2 / 3} 47.5)"], "EPSG:4312"), "EPSG:31252"
    ).rows
    assert greenwich["gk_scale"] == pytest.approx(ferro["gk_scale"], abs=1e-12)
    assert greenwich["gk_conv"] == pytest.approx(ferro["gk_conv"], abs=1e-9)


@pytest.mark.parametrize(
    "ends", [((14, 50), (17, 52)), ((-20, 10), (70, 40)), ((100, -3), (104, 5))]
)
def test_ellipsoid_length_is_the_geodesics(ends):
    (result,) = factors(layer([f"LineString{geodesic(*ends)}"]), tmerc()).rows
    assert result["gk_l_ell"] == pytest.approx(GEOD.inv(*ends[0], *ends[1])[2], rel=2e-8)


@pytest.mark.parametrize(
    "corners",
    [
        [(15, 50), (15.001, 50), (15, 50.001)],
        [(0, 30), (60, 35), (30, 70)],
        [(78, -4), (95, -3), (88, 6)],
    ],
)
def test_ellipsoid_area_is_the_geodesic_polygons(corners):
    (result,) = factors(layer([f"Polygon({geodesic(*corners, corners[0])})"]), tmerc()).rows
    expected = GEOD.polygon_area_perimeter(*zip(*corners))[0]
    assert result["gk_a_ell"] == pytest.approx(expected, rel=2e-7)


def test_grid_sizes_count_holes_and_are_metres_on_a_grid_in_feet():
    wkt = f"Polygon({box(8e5, 9e5, 8.01e5, 9.01e5)},{box(800100, 900100, 800200, 900200)})"
    (result,) = factors(layer([wkt], "EPSG:2236"), "EPSG:2236").rows
    assert result["gk_a_grid"] == pytest.approx(990_000 * (1200 / 3937) ** 2, rel=1e-9)
    assert result["gk_a_ell"] == pytest.approx(
        result["gk_a_grid"] / result["gk_scale"] ** 2, rel=1e-8
    )
    assert result["gk_a_grnd"] is None


@pytest.mark.parametrize(
    "wkt",
    [
        "PointZ(15 50 800)",
        "LineStringZ(14.999 50 700,15.001 50 900)",
        "PolygonZ((14.999 49.999 800,15.001 49.999 800,15 50.002 800,14.999 49.999 800))",
    ],
)
@pytest.mark.parametrize("source", ["z", "field", "raster"])
def test_heights_give_the_elevation_and_combined_factors(wkt, source, tmp_path):
    dem = raster(
        tmp_path / "dem.tif", "EPSG:32633", (4e5, 1e5, 0, 56e5, 0, -1e5), [np.full((2, 2), 800.0)]
    )
    choice = {"z": {}, "field": {"HEIGHT_FIELD": "h"}, "raster": {"HEIGHT_RASTER": dem}}[source]
    (result,) = factors(layer([wkt], h=[800.0]), GEOID_SEPARATION=45, **choice).rows
    factor = RADIUS / (RADIUS + 845)
    assert result["gk_height"] == pytest.approx(845, abs=1e-3)
    assert (result["gk_elev"], result["gk_comb"]) == pytest.approx(
        (factor, 0.9996 * factor), abs=1e-9
    )
    for size, power in (("l", 1), ("a", 2)):
        if f"gk_{size}_ell" in result:
            assert result[f"gk_{size}_grnd"] == pytest.approx(
                result[f"gk_{size}_ell"] / factor**power
            )


def test_a_circle_has_the_area_of_a_circle():
    circle = layer(["CurvePolygon(CircularString(499900 5e6,500100 5e6,499900 5e6))"], "EPSG:32633")
    assert factors(circle).rows[0]["gk_a_grid"] == pytest.approx(np.pi * 100**2, rel=2e-7)


def test_what_has_no_value_is_kept_empty_and_reported():
    run = factors(
        layer(["Point(15 50)", None, "Point(15 99)"], h=[-32768.0, 1, 1]), HEIGHT_FIELD="h"
    )
    assert [row["gk_scale"] for row in run.rows] == [pytest.approx(0.9996), None, None]
    assert run.rows[0]["gk_comb"] is None
    assert "2 feature(s) have no geometry" in run.log.warnings
    assert "1 feature(s) have no usable height" in run.log.warnings


def test_field_names_fit_a_shapefile_and_clash_with_none(tmp_path):
    once = factors(layer(["LineStringZ(15 50 1,16 50 1)"]))
    twice = factors(once.output, OUTPUT=str(tmp_path / "twice.shp"))
    (row,) = twice.rows
    assert len(row) == 19
    assert row["gk_scale_2"] == pytest.approx(row["gk_scale"], abs=1e-14)


def test_the_grid_must_be_transverse_mercator():
    with pytest.raises(QgsProcessingException, match="geographic"):
        factors(layer(["Point(15 50)"]), "EPSG:4326")
