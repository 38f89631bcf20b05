import numpy as np
import pyproj
import pytest
from qgis.core import QgsProcessingException, QgsProcessingOutputLayerDefinition, QgsProject
from support import Run, box, layer, pixels, raster

from gauss_krueger.core import GRS80, UTM, design_grid

SITE = f"Polygon({box(10, 48, 10.4, 48.4)})"
CELLS = (10, 0.004, 0, 48.4, 0, -0.004)
LON, LAT = np.meshgrid(10.002 + 0.004 * np.arange(100), 48.398 - 0.004 * np.arange(100))
SLOPE = np.tile(400.0 + 4 * np.arange(100), (100, 1))


def peer_ppm(definition, lon, lat, height):
    """Distortion by PROJ's factors."""
    shape = pyproj.CRS(definition).ellipsoid
    a, b = shape.semi_major_metre, shape.semi_minor_metre
    radius = b / (1 - (1 - (b / a) ** 2) * np.sin(np.radians(lat)) ** 2)
    scale = np.array(pyproj.Proj(definition).get_factors(lon, lat).parallel_scale)
    return (scale * radius / (radius + height) - 1) * 1e6


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def parameters(run):
    values = [each.value for each in pyproj.CRS(run.results["CRS"]).coordinate_operation.params]
    return dict(zip(["lat", "meridian", "scale", "easting", "northing"], values))


def design(tmp_path, heights=SLOPE, site=SITE, **more):
    dem = raster(tmp_path / "dem.tif", "EPSG:4258", CELLS, [heights], nodata=-9999)
    return Run("designgrid", INPUT=layer([site], "EPSG:4258"), HEIGHT_RASTER=dem, **more)


def test_a_distant_meridian_cancels_a_slope(tmp_path):
    project = QgsProject.instance()
    output = QgsProcessingOutputLayerDefinition(str(tmp_path / "ppm.tif"), project)
    run = design(tmp_path, project=project, OUTPUT=output, REPORT=str(tmp_path / "report.html"))
    found, text = parameters(run), run.results["CRS"]
    assert (found["meridian"], found["scale"], run.log.warnings) == (9.05, 1.000003, "")
    assert run.results["RMS_PPM"] == pytest.approx(rms(peer_ppm(text, LON, LAT, SLOPE)), abs=0.03)
    assert pyproj.CRS(text).datum == pyproj.CRS("EPSG:4258").datum
    (values,), _, _ = pixels(run.results["OUTPUT"])
    assert rms(values[np.isfinite(values)]) == pytest.approx(run.results["RMS_PPM"], abs=0.01)
    assert run.loaded().renderer().type() == "singlebandpseudocolor"
    page = (tmp_path / "report.html").read_text("utf-8")
    for wanted in ("(EPSG:25832): 395.", "100 % of the site within ±20 ppm", "<svg", "<td>18.1"):
        assert wanted in page


@pytest.mark.parametrize(
    ("held", "meridian"),
    [({"HOLD_MERIDIAN": 1}, 10.2), ({"HOLD_MERIDIAN": 2}, 9), ({"CENTRAL_MERIDIAN": 10.31}, 10.31)],
)
def test_a_held_meridian(tmp_path, held, meridian):
    run = design(tmp_path, **held)
    plain = peer_ppm(f"+proj=tmerc +lon_0={meridian} +ellps=GRS80", LON, LAT, SLOPE)
    assert parameters(run)["meridian"] == meridian
    assert parameters(run)["scale"] == pytest.approx(1 - plain.mean() / 1e6, abs=6e-7)


@pytest.mark.parametrize("origin", ["raster", "field", "z", "number"])
def test_level_ground_above_the_geoid(tmp_path, origin):
    geoid = raster(tmp_path / "n.tif", "EPSG:4326", (9, 1, 0, 50, 0, -1), [np.full((3, 3), 48.0)])
    if origin == "raster":
        run = design(tmp_path, SLOPE * 0 + 200, GEOID_SEPARATION=48)
    else:
        ring = "10 48 {0}, 10.4 48 {0}, 10.4 48.4 {0}, 10 48.4 {0}, 10 48 {0}"
        source = layer(
            [f"PolygonZ(({ring.format(200 * (origin == 'z'))}))"], "EPSG:4258", h=[200.0]
        )
        more = {"field": {"HEIGHT_FIELD": "h"}, "z": {}, "number": {"HEIGHT": 200}}[origin]
        run = Run("designgrid", INPUT=source, GEOID=geoid, **more)
    assert (parameters(run)["meridian"], parameters(run)["scale"]) == (10.2, 1.000038)
    assert (run.results["RMS_PPM"], run.log.warnings) == (pytest.approx(0.81, abs=0.01), "")


def test_only_places_inside_the_site_count(tmp_path):
    heights = np.full((100, 100), 200.0)
    heights[27:73, 27:73] = 3000
    site = f"Polygon({box(10, 48, 10.4, 48.4)}, {box(10.1, 48.1, 10.3, 48.3)})"
    run = design(tmp_path, heights, site)
    (values,), _, _ = pixels(run.results["OUTPUT"])
    assert run.results["RMS_PPM"] < 1
    assert np.isnan(values[len(values) // 2, values.shape[1] // 2])


def test_nodata_is_left_out_and_reported(tmp_path):
    run = design(tmp_path, np.where(LAT > 48.3, -9999, SLOPE))
    assert run.results["RMS_PPM"] < 1
    assert "25 % of the site has no usable height" in run.log.warnings


@pytest.mark.parametrize(
    "site",
    [
        "LineString(10.01 48.01, 10.39 48.39)",
        "Polygon((10.01 48.01, 10.39 48.39, 10.39 48.390001, 10.01 48.01))",
    ],
)
def test_a_corridor(tmp_path, site):
    run = design(tmp_path, site=site)
    along = np.diag(LON)[3:-3], np.diag(LAT)[::-1][3:-3], np.diag(SLOPE)[3:-3]
    assert rms(peer_ppm(run.results["CRS"], *along)) < 1.2
    assert 0 < np.isfinite(pixels(run.results["OUTPUT"])[0]).mean() < 0.1


def test_a_polygon_that_crosses_itself_gets_no_finer_raster():
    source = layer(["Polygon((10 48, 10.1 48.1, 10.1 48, 10 48.1, 10 48))"])
    run = Run("designgrid", INPUT=source, HEIGHT=100)
    assert 200_000 < np.isfinite(pixels(run.results["OUTPUT"])[0]).sum() < 300_000


@pytest.mark.parametrize(
    ("on", "lon", "lat", "count"),
    [
        ("EPSG:4326", 180, -17, 30),
        ("EPSG:4267", -105, 40, 2),
        ("EPSG:4326", -70, 0, 1),
        ("EPSG:4326", 100, -89.8, 5),
    ],
)
def test_points_anywhere(on, lon, lat, count):
    random = np.random.default_rng(count)
    east, north = random.uniform(-0.1, 0.1, (2, count))
    lon, lat, height = (lon + east + 180) % 360 - 180, lat + north, 1500 + 900 * east
    source = layer([f"Point({x} {y})" for x, y in zip(lon, lat)], on, h=height.tolist())
    run = Run("designgrid", INPUT=source, HEIGHT_FIELD="h")
    text = run.results["CRS"]
    wanted = peer_ppm(text, lon, lat, height)
    assert run.results["RMS_PPM"] == pytest.approx(rms(wanted), abs=0.01)
    assert pyproj.CRS(text).ellipsoid == pyproj.CRS(on).ellipsoid
    easting, northing = pyproj.Proj(text)(lon, lat)
    assert min(easting.min(), northing.min()) > 0
    (values,), x, y = pixels(run.results["OUTPUT"])
    nearest = [np.hypot(x - a, y - b).argmin() for a, b in zip(easting, northing)]
    assert values.ravel()[nearest] == pytest.approx(wanted, abs=0.5)


@pytest.mark.parametrize("seed", range(6))
def test_no_meridian_does_better(seed):
    random = np.random.default_rng(seed)
    middle = random.uniform(-170, 170), random.uniform(-65, 65)
    east, north = random.uniform(-0.2, 0.2, (2, 150))
    lon, lat = middle[0] + east, middle[1] + north
    height = 2000 + random.uniform(-2500, 2500) * east + random.normal(0, 10 * seed, 150)
    found = design_grid(GRS80, lon, lat, height)
    scanned = [
        1 + peer_ppm(f"+proj=tmerc +lon_0={meridian} +ellps=GRS80", lon, lat, height) / 1e6
        for meridian in found.grid.central_meridian
        + np.array([-3, -1, -0.3, -0.1, 0, 0.1, 0.3, 1, 3])
    ]
    least = min(np.std(each) / np.mean(each) for each in scanned) * 1e6
    assert found.rms_ppm < np.hypot(least * 1.003, 0.52)  # six decimals may be 0.5 ppm off
    assert round(found.grid.scale, 6) == found.grid.scale
    assert found.grid.central_meridian * 60 == pytest.approx(
        round(found.grid.central_meridian * 60)
    )
    zone = UTM.grid(GRS80, UTM.zone(*middle), south=middle[1] < 0)
    own = np.array(found.grid.forward(lon, lat))
    assert own.min() > 0
    assert np.abs(own - zone.forward(lon, lat)).min() > 50_000


def test_no_height_is_not_passed_over():
    assert "No height is given" in Run("designgrid", INPUT=layer([SITE])).log.warnings


@pytest.mark.parametrize(
    ("site", "more", "message"),
    [
        (f"Polygon({box(20, 48, 20.1, 48.1)})", {}, "No place of the site has a height"),
        (f"Polygon({box(-60, 0, 60, 50)})", {}, "1,500 km"),
        ("Polygon EMPTY", {}, "no feature with a position"),
        (SITE, {"HEIGHT": 100}, "Choose one"),
        (SITE, {"HOLD_MERIDIAN": 1, "CENTRAL_MERIDIAN": 10}, "Choose one"),
        (SITE, {"CENTRAL_MERIDIAN": -100}, "far from the site"),
        (SITE, {"TOLERANCE_PPM": 0}, "greater than zero"),
        (SITE, {"STANDARD_CRS": "EPSG:3857"}, "not transverse Mercator"),
    ],
)
def test_bad_input_is_refused(tmp_path, site, more, message):
    with pytest.raises(QgsProcessingException, match=message):
        design(tmp_path, site=site, **more)
