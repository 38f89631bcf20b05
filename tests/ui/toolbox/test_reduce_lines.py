import numpy as np
import pyproj
import pytest
from qgis.core import QgsProcessingException, QgsWkbTypes
from support import Run, layer, raster, table

#: A tenth of a millimetre, and a thousandth of a second of arc.
LIMITS = {
    "gk_chord": 1e-4,
    "gk_geodes": 1e-4,
    "gk_lsf": 1e-9,
    "gk_azimuth": 0.001 / 3600,
    "gk_bearing": 0.001 / 3600,
    "gk_tt_from": 0.001,
    "gk_tt_to": 0.001,
}


def line(*numbers):
    return "LineString({:.17g} {:.17g}, {:.17g} {:.17g})".format(*numbers)


@pytest.mark.parametrize("on", ["base", "grid"])
@pytest.mark.parametrize("row", table("reduced_lines.csv"), ids=lambda row: row["what"])
def test_against_geographiclib(row, on):
    move = pyproj.Transformer.from_crs(row["base"], row[on], always_xy=True).transform
    ends = [move(float(row[f"lon{n}"]), float(row[f"lat{n}"])) for n in (1, 2)]
    source = layer([line(*ends[0], *ends[1])], row[on])
    run = Run("reducelines", INPUT=source, GRID_CRS=row["grid"])
    (found,) = run.rows
    for key, limit in LIMITS.items():
        assert found[key] == pytest.approx(float(row[key]), abs=limit), key
    assert run.log.warnings == "" or (on, row["what"]) == ("grid", "far outside the zone")


@pytest.mark.parametrize("length", [0.001, 0.5, 19, 21, 3000, 2e6])
def test_lines_of_any_length_far_outside_the_zone(length):
    random, geod = np.random.default_rng(0), pyproj.Geod(ellps="WGS84")
    lon, lat = 15 + random.uniform(-12, 12, 40), random.uniform(-89, 89, 40)
    far = geod.fwd(lon, lat, random.uniform(0, 360, 40), np.full(40, length))[:2]
    source = layer([line(*each) for each in zip(lon, lat, *far)])
    rows = Run("reducelines", INPUT=source, GRID_CRS="EPSG:32633").rows
    found = {key: np.array([row[key] for row in rows]) for key in LIMITS}
    grid, (azimuth, _, geodesic) = pyproj.Proj("EPSG:32633"), geod.inv(lon, lat, *far)
    assert found["gk_geodes"] == pytest.approx(geodesic, abs=1e-6)
    assert found["gk_azimuth"] == pytest.approx(azimuth % 360, abs=1e-7)
    assert found["gk_chord"] == pytest.approx(
        np.hypot(*np.subtract(grid(*far), grid(lon, lat))), abs=1e-6
    )

    # t − T is the angle from the geodesic's image to the chord. Both come from PROJ's places:
    # the tangent from two a kilometre either way, and a short line's angle in proportion.
    def place(metres):
        return [1, 1j] @ np.array(grid(*geod.fwd(lon, lat, azimuth, np.full(40, metres))[:2]))

    reach = max(length, 100)
    tangent = 8 * (place(1000) - place(-1000)) - (place(2000) - place(-2000))
    wanted = np.angle(tangent / (place(reach) - place(0)), True) * 3600 * length / reach
    assert found["gk_tt_from"] == pytest.approx(wanted, abs=1e-4)


def test_a_millimetre_on_the_grid_keeps_its_bearing_and_scale():
    source = layer([line(700_000, 6e6, 700_000, 6e6 + 0.001)], "EPSG:32633")
    (row,) = Run("reducelines", INPUT=source).rows
    grid = pyproj.Proj("EPSG:32633")
    factors = grid.get_factors(*grid(700_000, 6e6, inverse=True))
    assert row["gk_bearing"] == 0
    assert row["gk_azimuth"] == pytest.approx(factors.meridian_convergence, abs=2e-7)
    assert row["gk_lsf"] == pytest.approx(factors.meridional_scale, abs=1e-9)


def test_no_segment_joins_parts_or_rings():
    lines = layer(["MultiLineString((15 50, 15 51, 16 51), (17 50, 17 51))"])
    run = Run("reducelines", INPUT=lines, GRID_CRS="EPSG:32633")
    assert [(row["name"], row["gk_segment"]) for row in run.rows] == [("f0", n) for n in (1, 2, 3)]
    assert run.geometries[2].asWkt() == "LineString (17 50, 17 51)"
    area = layer(["Polygon((14 50, 17 50, 17 53, 14 50), (16 50.5, 16.5 50.5, 16.5 51, 16 50.5))"])
    assert len(Run("reducelines", INPUT=area, GRID_CRS="EPSG:32633").rows) == 6


def test_what_has_no_direction_or_no_segment_is_reported():
    source = layer(["LineString(15 50, 15 50, 15 95)", "", "LineString(15 50, 15 51)"])
    run = Run("reducelines", INPUT=source, GRID_CRS="EPSG:32633")
    still, off, _ = run.rows
    assert [still[key] for key in LIMITS] == [0, 0, pytest.approx(0.9996), None, None, None, None]
    assert [off[key] for key in LIMITS] == [None] * 7
    for text in ("no segment, and are not in the output (ids 2)", "no length", "off the grid"):
        assert text in run.log.warnings


def test_from_one_geopackage_to_another(tmp_path):
    source = layer(["LineStringZM(15 50 1 2, 15 51 3 4, 16 51 5 6)"])
    saved = Run("native:savefeatures", INPUT=source, OUTPUT=str(tmp_path / "in.gpkg"))
    run = Run("reducelines", INPUT=saved.output, OUTPUT=str(tmp_path / "out.gpkg"))
    assert [(row["source_fid"], row["gk_height"]) for row in run.rows] == [(1, 2), (1, 4)]
    assert run.output.wkbType() == QgsWkbTypes.Type.LineStringZM
    assert run.geometries[1].asWkt().endswith("(15 51 3 4, 16 51 5 6)")


def test_the_ground_distance_with_a_geoid(tmp_path):
    geoid = raster(tmp_path / "n.tif", "EPSG:4326", (14, 1, 0, 1, 0, -1), [np.full((2, 2), 40.0)])
    source = layer(["LineString(15 0, 15.01 0)", "LineString(18 0, 18.01 0)"], h=[960.0, 960.0])
    run = Run("reducelines", INPUT=source, GRID_CRS="EPSG:32633", HEIGHT_FIELD="h", GEOID=geoid)
    on, off = run.rows
    assert on["gk_ground"] == pytest.approx(on["gk_geodes"] * (1 + 1000 / 6356752.314), abs=1e-6)
    assert off["gk_ground"] is None
    assert "no usable height" in run.log.warnings


def test_points_are_refused():
    with pytest.raises(QgsProcessingException, match="Points to path"):
        Run("reducelines", INPUT=layer(["Point(15 50)"]))
