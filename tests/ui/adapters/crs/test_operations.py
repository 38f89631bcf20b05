"""Datum operations. The peer is QGIS's own transform in the same context."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext, QgsProject
from support import Run, crs, layer, vertices

from gauss_krueger.core import GaussKruegerError
from gauss_krueger.ui.adapters.crs import operations
from gauss_krueger.ui.adapters.crs.datum_step import route_between
from gauss_krueger.ui.adapters.crs.notes import notes_on
from gauss_krueger.ui.adapters.crs.systems import Crs, wkt_of

RADIANS = "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad"
UTM = "+step +proj=utm +zone=32 +ellps=GRS80"
HELMERT = (
    "+step +proj=push +v_3 +step +proj=cart +ellps=bessel +step +proj=helmert +x=500 +y=100 +z=400 "
    "+step +inv +proj=cart +ellps=GRS80 +step +proj=pop +v_3"
)


def choosing(source, target, pipeline):
    context = QgsCoordinateTransformContext()
    context.addCoordinateOperation(crs(source), crs(target), pipeline)
    return context


def at_epoch(code, epoch):
    result = crs(code)
    result.setCoordinateEpoch(epoch)
    return result


def ours(source, target, x, y, context=None):
    """Return the point, the log lines and the warnings."""
    route = route_between(crs(source), crs(target), context or QgsCoordinateTransformContext())
    point = np.array([x], float), np.array([y], float)
    infos, warnings = notes_on(route, *point)
    return tuple(np.ravel(route.move(*point))), "\n".join(infos), "\n".join(warnings)


def by_qgis(source, target, x, y, context=None):
    context = context or QgsCoordinateTransformContext()
    return tuple(QgsCoordinateTransform(crs(source), crs(target), context).transform(x, y))


@pytest.mark.parametrize(
    ("step", "name"),
    [
        ("+proj=hgridshift +grids=not_installed.gsb", "not_installed.gsb"),
        ("+proj=hgridshift +grids=@null,absent.tif", "absent.tif"),
        ('+inv +proj=hgridshift +grids="with space.gsb"', "with space.gsb"),
        ("+proj=tinshift +file=absent.json", "absent.json"),
    ],
)
def test_a_missing_file_stops_the_route_and_is_named(step, name):
    context = choosing("EPSG:4314", "EPSG:25832", f"{RADIANS} +step {step} {UTM}")
    for ends in (("EPSG:4314", "EPSG:25832"), ("EPSG:25832", "EPSG:4314")):
        with pytest.raises(GaussKruegerError, match=f"the file {name},"):
            ours(*ends, 9, 50, context)


def test_a_missing_file_stops_a_run():
    project = QgsProject()
    pipeline = f"{RADIANS} +step +proj=hgridshift +grids=not_installed.gsb {UTM}"
    project.setTransformContext(choosing("EPSG:4314", "EPSG:25832", pipeline))
    data = layer(["Point(9 50)"], "EPSG:4314")
    with pytest.raises(Exception, match=r"not_installed\.gsb"):
        Run("reproject", project, INPUT=data, TARGET_CRS="EPSG:25832")


def test_a_crs_with_a_missing_file_is_refused_and_one_with_an_optional_file_warns():
    grid = "+proj=tmerc +lon_0=9 +ellps=bessel +nadgrids="
    with pytest.raises(GaussKruegerError, match=r"absent\.gsb"):
        ours("EPSG:4326", f"{grid}absent.gsb", 9, 50)
    assert "absent.gsb" in ours("EPSG:4326", f"{grid}@absent.gsb", 9, 50)[2]


def test_a_pipeline_that_is_nonsense_stops_the_route():
    with pytest.raises(GaussKruegerError, match="no working datum operation"):
        ours("EPSG:4314", "EPSG:25832", 9, 50, choosing("EPSG:4314", "EPSG:25832", "+proj=none"))


def test_the_coordinate_epoch_applies_in_both_directions():
    itrf = at_epoch("EPSG:9000", 2026.5)
    point, infos, warnings = ours(itrf, "EPSG:7855", 145, -37.8)
    assert point == pytest.approx((323920.434, 5814490.648), abs=1e-3)
    assert "2026.5" in infos
    assert not warnings
    back, _, warnings = ours("EPSG:7855", itrf, *point)
    assert (back, warnings) == (pytest.approx((145, -37.8), abs=1e-10), "")
    assert "no coordinate epoch" in ours("EPSG:9000", "EPSG:7855", 145, -37.8)[1]


def test_a_fitted_zone_keeps_the_epoch(tmp_path):
    data = layer(["Point(145 -37.8)"], at_epoch("EPSG:9000", 2026.5))
    run = Run("reproject", INPUT=data, GRID=7, OUTPUT=str(tmp_path / "out.gpkg"))
    assert run.output.crs().coordinateEpoch() == 2026.5
    assert not run.log.warnings


def test_an_epoch_that_qgis_cannot_apply_is_reported():
    ends = at_epoch("EPSG:9000", 2010), at_epoch("EPSG:9000", 2026.5)
    assert "epoch" in ours(*ends, 145, -37.8)[2]


@pytest.mark.parametrize("target", ["EPSG:4979", "EPSG:4326", "EPSG:9707"])
def test_heights_make_no_ballpark_of_the_horizontal_shift(target):
    point, infos, warnings = ours("EPSG:7405", target, 400000, 300000)
    assert point == pytest.approx(by_qgis("EPSG:27700", "EPSG:4326", 400000, 300000), abs=1e-8)
    assert "OSGB36 to WGS 84" in infos
    assert "allpark" not in infos
    assert not warnings


def test_the_log_also_says_that_there_is_no_operation():
    assert "Datum operation: none" in ours("EPSG:4326", "EPSG:32632", 9, 50)[1]


@pytest.mark.parametrize("as_wkt", [False, True])
def test_the_projects_operation_applies_to_a_crs_without_a_code(as_wkt):
    grid = crs("+proj=tmerc +lon_0=16 +ellps=bessel")
    pipeline = f"{RADIANS} {HELMERT} +step +proj=tmerc +lon_0=16 +ellps=bessel"
    context = choosing("EPSG:4326", grid, pipeline)
    given = Crs.fromWkt(wkt_of(grid)) if as_wkt else grid
    expected = by_qgis("EPSG:4326", grid, 17, 50, context)
    point, infos, warnings = ours("EPSG:4326", given, 17, 50, context)
    assert (point, warnings) == (pytest.approx(expected, abs=1e-6), "")
    assert "+x=500" in infos
    back = by_qgis(grid, "EPSG:4326", *point, context)
    assert ours(given, "EPSG:4326", *point, context)[0] == pytest.approx(back, abs=1e-11)


def test_the_projects_operation_between_the_datums_applies_to_grids_on_them():
    degrees = "+step +proj=unitconvert +xy_in=rad +xy_out=deg"
    context = choosing("EPSG:4314", "EPSG:4258", f"{RADIANS} {HELMERT} {degrees}")
    shifted = by_qgis("EPSG:4314", "EPSG:4258", 9, 50, context)
    point, infos, _ = ours("EPSG:4314", "EPSG:25832", 9, 50, context)
    assert point == pytest.approx(by_qgis("EPSG:4258", "EPSG:25832", *shifted), abs=1e-6)
    assert "exactly those two" in infos


@pytest.mark.parametrize(
    ("target", "pipeline"),
    [
        ("EPSG:25832", "+proj=affine +xoff=-3000075 +yoff=-1780 +s11=0.9996 +s22=0.9996"),
        ("EPSG:25832", "+proj=helmert +x=-3000075 +y=-1780 +s=0.9996 +theta=2"),
        ("EPSG:25832", "+proj=noop"),
        ("EPSG:31468", "+proj=affine +xoff=800000"),  # on one datum
        ("EPSG:25832", f"+proj=pipeline +step +inv +proj=tmerc +lon_0=9 +x_0=3500001 {UTM}"),
        (
            "EPSG:25832",
            "+proj=pipeline +ellps=bessel +step +inv +proj=tmerc +lon_0=9 +x_0=3500000 "
            f"{HELMERT} {UTM} +step +proj=affine +xoff=0.25",
        ),
    ],
)
def test_an_operation_on_grid_coordinates_runs_as_in_qgis(target, pipeline):
    context = choosing("EPSG:31467", target, pipeline)
    expected = by_qgis("EPSG:31467", target, 3510000, 5540000, context)
    point, _, warnings = ours("EPSG:31467", target, 3510000, 5540000, context)
    assert (point, warnings) == (pytest.approx(expected, abs=1e-6), "")
    back = by_qgis(target, "EPSG:31467", *point, context)
    assert ours(target, "EPSG:31467", *point, context)[0] == pytest.approx(back, abs=1e-6)


def test_a_small_triangulation_applies_once_installed_and_loses_no_feature(tmp_path):
    corners = [(3510000, 5540000), (3511000, 5540000), (3510000, 5541000)]
    triangulation = {
        "file_type": "triangulation_file",
        "format_version": "1.0",
        "transformed_components": ["horizontal"],
        "vertices_columns": ["source_x", "source_y", "target_x", "target_y"],
        "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"],
        "vertices": [[x, y, x - 3000075, y - 1780] for x, y in corners],
        "triangles": [[0, 1, 2]],
    }
    path, project = tmp_path / "site.json", QgsProject()
    context = choosing("EPSG:31467", "EPSG:25832", f"+proj=tinshift +file={path}")
    project.setTransformContext(context)
    by_qgis("EPSG:31467", "EPSG:25832", *corners[0], context)  # QGIS remembers its substitute
    path.write_text(json.dumps(triangulation))
    data = layer(["Point(3510100 5540100)", "Point(3520000 5540100)"], "EPSG:31467")
    run = Run("reproject", project, INPUT=data, TARGET_CRS="EPSG:25832")
    assert vertices(run.geometries[0])[0] == pytest.approx((510025, 5538320), abs=1e-6)
    assert "1 feature" in run.log.warnings


def test_a_registered_operation_is_named_however_it_is_spelt():
    shift = "+x=598.1 +y=73.7 +z=418.2 +rx=-0.202 +ry=-0.045 +rz=2.455 +s=6.7"
    steps = HELMERT.replace("+x=500 +y=100 +z=400", f"{shift} +convention=coordinate_frame")
    context = choosing("EPSG:4314", "EPSG:25832", f"{RADIANS} {steps} {UTM}")
    assert "DHDN to ETRS89 (2)" in ours("EPSG:4314", "EPSG:25832", 9, 50, context)[1]


def test_the_log_says_when_data_is_outside_the_operations_area():
    assert "outside the area" not in ours("EPSG:4277", "EPSG:32630", -2, 52)[1]
    assert "outside the area" in ours("EPSG:4277", "EPSG:32630", -2, 30)[1]


def test_a_datum_step_misread_on_purpose_is_caught(monkeypatch):
    honest = operations.between_datums

    def misread(*arguments):
        return [step.replace("+x=", "+x=1") for step in honest(*arguments)]

    monkeypatch.setattr(operations, "between_datums", misread)
    point, _, warnings = ours("EPSG:4326", "EPSG:28407", 39, 55)
    assert point == pytest.approx(by_qgis("EPSG:4326", "EPSG:28407", 39, 55), abs=1e-6)
    assert "off QGIS's own transform" in warnings


@pytest.mark.parametrize(
    "other",
    [f"EPSG:{code}" for code in (3857, 3031, 2154, 28992, 2056, 5514, 27572, 4807, 32601)]
    + [f"ESRI:{code}" for code in (54030, 54009, 54032)],
)
def test_no_false_alarm_to_or_from_other_projections(other):
    for ends in ((other, "EPSG:31467"), ("EPSG:31467", other)):
        assert not route_between(*map(crs, ends), QgsCoordinateTransformContext()).warnings


def test_threads_may_share_a_route():
    route = route_between(crs("EPSG:4326"), crs("EPSG:31467"), QgsCoordinateTransformContext())
    lon, lat = np.linspace(-5, 20, 2000), np.linspace(40, 60, 2000)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: route.move(lon, lat), range(16)))
    assert np.isfinite(results).all()
    assert (np.array(results) == route.move(lon, lat)).all()
