from pathlib import Path

import pytest
from qgis.core import QgsCoordinateTransform, QgsProcessingException, QgsProject, QgsVectorLayer
from support import Run, box, crs, layer, tmerc, vertices

from gauss_krueger.core import parse_angle


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_lapaines_third_example_there_and_back_through_a_file(tmp_path, suffix):
    path = str(tmp_path / f"sphere.{suffix}")
    there = Run(
        "sphere", INPUT=layer(["Point(65 48)"], "EPSG:4314"), CENTRAL_MERIDIAN=15, OUTPUT=path
    )
    expected = parse_angle("65°01′43.4047″"), parse_angle("47°52′26.2776″")
    assert vertices(there.geometry)[0] == pytest.approx(expected, abs=1e-4 / 3600)
    saved = QgsVectorLayer(path)
    assert not QgsCoordinateTransform(saved.crs(), crs("EPSG:4326"), QgsProject()).isValid()
    with pytest.raises(QgsProcessingException, match="CRS"):
        Run("reproject", INPUT=saved, TARGET_CRS="EPSG:32633")
    back = Run("sphere", INPUT=saved, DIRECTION=1)
    assert back.output.crs().authid() == "EPSG:4314"
    assert vertices(back.geometry)[0] == pytest.approx((65, 48), abs=1e-12)


def test_conformal_sphere_keeps_longitude():
    run = Run("sphere", INPUT=layer(["Point(120 45)"], "EPSG:4267"), SPHERE=1)
    # Snyder (1987), table 3: on Clarke 1866 the conformal latitude is 11′40.00″ less at 45°.
    assert vertices(run.geometry)[0] == pytest.approx((120, 45 - 700 / 3600), abs=0.1 / 3600)


@pytest.mark.parametrize("sphere", [0, 1])
@pytest.mark.parametrize("corners", [(70, -10, 120, 10), (-180, 60, 180, 90), (170, 10, 190, 20)])
def test_polygons_stay_sound(sphere, corners):
    there = Run("sphere", INPUT=layer([f"Polygon({box(*corners)})"]), SPHERE=sphere, TOLERANCE=20)
    back = Run("sphere", INPUT=there.output, DIRECTION=1, TOLERANCE=20)
    assert there.geometry.isGeosValid()
    assert back.geometry.isGeosValid()
    west, south, east, north = corners
    assert back.geometry.area() == pytest.approx((east - west) * (north - south), rel=1e-4)


def test_comparison_has_deakins_error_and_projs(tmp_path):
    data = layer(["Point(30 75)", "Point(80 0)", None])
    data.setName("<b>&")
    run = Run("comparemethods", INPUT=data, GRID_CRS=tmerc(), REPORT=str(tmp_path / "r.html"))
    deakin, far, empty = run.rows
    assert deakin["red_inv"] == pytest.approx(942.737, abs=0.005)
    assert max(deakin["auto_fwd"], deakin["kk_inv"], deakin["proj_fwd"]) < 2e-8
    assert far["proj_fwd"] == pytest.approx(138, abs=1)
    assert far["red_fwd"] is empty["gk_dist"] is None
    report = Path(run.results["REPORT"]).read_text("utf-8")
    assert "<td>943 m</td>" in report
    assert report.count("<svg") == 2
    assert "&lt;b&gt;&amp;" in report
