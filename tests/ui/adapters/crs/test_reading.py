"""What a CRS means. The peer is QGIS's own transform."""

from dataclasses import replace

import numpy as np
import pytest
from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext
from support import Run, crs, layer, vertices

from gauss_krueger.core import GRS80, GaussKrueger, GaussKruegerError
from gauss_krueger.core.crs.frames import GridFrame
from gauss_krueger.core.crs.rotated import RotatedGrid
from gauss_krueger.core.crs.sphere import SphereLabel
from gauss_krueger.core.zones import zones_of
from gauss_krueger.ui.adapters.crs import systems
from gauss_krueger.ui.adapters.crs.datum_step import route_between
from gauss_krueger.ui.adapters.crs.registry import grid_crs
from gauss_krueger.ui.adapters.crs.systems import (
    Crs,
    definition_of,
    geographic_crs,
    grid_frame_of,
    parse_crs,
    text_of,
    wkt_of,
)

DEGREE, METRE = 'ANGLEUNIT["degree",0.0174532925199433]', 'LENGTHUNIT["metre",1]'
UNITY = 'SCALEUNIT["unity",1]'
NAMED = {
    "Latitude of natural origin": f"0,{DEGREE}",
    "Longitude of natural origin": f"141.2,{DEGREE}",
    "Scale factor at natural origin": f"1.00004,{UNITY}",
    "False easting": f"50000,{METRE}",
    "False northing": f"10000000,{METRE}",
}
TURN = (-3700000, 0.8, 0.6, -4100000, -0.6, 0.8)


def without_ids(parameters):
    listed = ",".join(f'PARAMETER["{name}",{value}]' for name, value in parameters.items())
    return Crs.fromWkt(
        'PROJCRS["Mine",BASEGEOGCRS["GDA94",DATUM["Geocentric Datum of Australia 1994",'
        'ELLIPSOID["GRS 1980",6378137,298.257222101]]],'
        f'CONVERSION["Mine",METHOD["Transverse Mercator"],{listed}],'
        f'CS[Cartesian,2],AXIS["e",east],AXIS["n",north],{METRE}]'
    )


def derived(base, coefficients=TURN, axes=("east", "north"), unit=METRE):
    names = zip(("A0", "A1", "A2", "B0", "B1", "B2"), (8623, 8624, 8625, 8639, 8640, 8641))
    listed = ",".join(
        f'PARAMETER["{name}",{value},{METRE if name[1] == "0" else UNITY},ID["EPSG",{code}]]'
        for (name, code), value in zip(names, coefficients)
    )
    projection = wkt_of(crs(base)).partition(",CS[Cartesian")[0]
    return Crs.fromWkt(
        f'DERIVEDPROJCRS["Site",BASE{projection}],DERIVINGCONVERSION["Site",'
        f'METHOD["Affine parametric transformation",ID["EPSG",9624]],{listed}],'
        f'CS[Cartesian,2],AXIS["x",{axes[0]}],AXIS["y",{axes[1]}],{unit}]'
    )


def by_qgis(source, target, x, y):
    context = QgsCoordinateTransformContext()
    return tuple(QgsCoordinateTransform(crs(source), crs(target), context).transform(x, y))


def moved(source, target, x, y):
    run = Run("reproject", INPUT=layer([f"Point({x!r} {y!r})"], source), TARGET_CRS=crs(target))
    return tuple(vertices(run.geometry)[0]), run.log.warnings


@pytest.mark.parametrize(
    "names",
    [
        list(NAMED),
        [
            "latitude_of_origin",
            "Central_Meridian",
            "scale_factor",
            "false_easting",
            "FALSE NORTHING",
        ],
    ],
)
def test_parameters_are_found_by_name(names):
    point, warnings = moved("EPSG:4283", without_ids(dict(zip(names, NAMED.values()))), 141.5, -30)
    assert point == pytest.approx((78947.109, 6679715.906), abs=1e-3)
    assert not warnings


@pytest.mark.parametrize("name", NAMED)
def test_a_missing_parameter_is_named(name):
    target = without_ids({key: value for key, value in NAMED.items() if key != name})
    lon = 1.5 if name.startswith("Longitude") else 141.5
    point, warnings = moved("EPSG:4283", target, lon, -30)
    assert point == pytest.approx(by_qgis("EPSG:4283", target, lon, -30), abs=1e-6)
    assert name in warnings


def test_a_misspelt_parameter_is_refused_and_a_stray_one_is_named():
    misspelt = {key.replace("Longitude", "Longtitude"): value for key, value in NAMED.items()}
    with pytest.raises(GaussKruegerError, match="Longtitude"):
        definition_of(without_ids(misspelt))
    stray = without_ids({**NAMED, "Azimuth": f"12,{DEGREE}"})
    assert "Azimuth" in moved("EPSG:4283", stray, 141.5, -30)[1]


@pytest.mark.parametrize(
    "option", ["R_A", "R_V", "R_a", "R_g", "R_h", "R_lat_a=40", "approx", "algo=evenden_snyder"]
)
def test_an_option_for_another_mapping_is_left_to_proj_by_name(option):
    target = crs(f"+proj=tmerc +lon_0=15.25 +x_0={len(option)} +datum=WGS84 +{option}")
    point, warnings = moved("EPSG:4326", target, 37, 50)
    assert point == pytest.approx(by_qgis("EPSG:4326", target, 37, 50), abs=1e-6)
    assert f"+{option.partition('=')[0]}," in warnings
    with pytest.raises(GaussKruegerError, match=option.partition("=")[0]):
        definition_of(target).grid_frame()


def test_an_option_that_qgis_drops_in_looking_for_a_code_is_not_lost():
    """QGIS 3.44 takes this for ESRI:103888. The sphere's radius is 6,371,007.1809 m."""
    try:
        target = parse_crs("+proj=tmerc +lon_0=15 +ellps=WGS84 +R_A")
    except GaussKruegerError as error:
        assert "+R_A" in str(error)
    else:
        easting = 6371007.1809 * np.arctanh(np.cos(np.radians(50)) * np.sin(np.radians(2)))
        assert moved("EPSG:4326", target, 17, 50)[0][0] == pytest.approx(easting, abs=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        "+datum=WGS84 +axis=wnu",
        "+datum=WGS84 +axis=nwu",
        "+datum=WGS84 +axis=neu",
        "+datum=WGS84 +axis=esu",
        "+datum=WGS84 +to_meter=0.5",
        "+datum=WGS84 +units=us-ft +vunits=ft",
        "+datum=WGS84 +over",
        "+datum=WGS84 +lon_wrap=180",
        "+datum=WGS84 +algo=poder_engsager",
        "+ellps=krass +towgs84=24,-123,-94 +pm=paris",
        "+ellps=bessel +towgs84=598,73,418,0.2,0.04,-2.4,6.7 +pm=-3.5",
    ],
)
def test_other_options_are_honoured_by_the_core(options):
    target = crs(f"+proj=tmerc +lon_0=14.75 +x_0=1000 +y_0=-20 {options}")
    point, warnings = moved("EPSG:4326", target, 17, 50)
    assert point == pytest.approx(by_qgis("EPSG:4326", target, 17, 50), abs=1e-5)
    assert grid_frame_of(target)
    assert not warnings
    assert moved("EPSG:4326", parse_crs(text_of(target)), 17, 50)[0] == pytest.approx(point)


@pytest.mark.parametrize("option", ["+lon_wrap=180", "+axis=wsu", "+geoc", "+pm=paris", "+over"])
def test_options_of_longitude_and_latitude_are_honoured(option):
    other = parse_crs(f"+proj=longlat +datum=WGS84 {option}")
    expected = by_qgis("EPSG:32618", other, 4e5, 45e5)
    assert moved("EPSG:32618", other, 4e5, 45e5) == (pytest.approx(expected, abs=1e-10), "")
    assert moved(other, "EPSG:32618", *expected) == (pytest.approx((4e5, 45e5), abs=1e-5), "")


def test_axes_and_a_centre_that_qgis_drops_in_looking_for_a_code_are_kept():
    easting, northing = by_qgis("EPSG:4326", "EPSG:32633", 17, 50)
    turned = parse_crs("+proj=utm +zone=33 +datum=WGS84 +axis=nwu")
    assert moved("EPSG:4326", turned, 17, 50)[0] == pytest.approx((northing, -easting), abs=1e-6)
    eastwards = parse_crs("+proj=longlat +datum=WGS84 +lon_wrap=180")
    assert moved("EPSG:32618", eastwards, 5e5, 0)[0] == pytest.approx((285, 0), abs=1e-12)


@pytest.mark.parametrize(("shift", "is_lost"), [("0,100,0", True), ("0,0,0", False)])
def test_a_shift_that_qgis_drops_in_looking_for_a_code_is_reported(shift, is_lost):
    text = f"PROJ:+proj=utm +zone=33 +ellps=WGS84 +towgs84={shift}"
    run = Run("reproject", INPUT=layer(["Point(17 50)"]), TARGET_CRS=text)
    assert ("drops its +towgs84" in run.log.warnings) == is_lost


def test_a_named_datum_with_its_own_shift_keeps_it():
    wkt = crs("EPSG:28407").toWkt().replace(',AUTHORITY["EPSG","28407"]', "")
    wkt = wkt.replace('"central_meridian",39', '"central_meridian",39.25')
    target = Crs.fromWkt(wkt.replace('"7024"]]', '"7024"]],TOWGS84[124,-123,-94,0,0,0,0]'))
    assert definition_of(target).datum.binding
    for start in ("EPSG:4326", "EPSG:4284", "EPSG:28407"):
        place = by_qgis("EPSG:4326", start, 39, 55)
        expected = by_qgis(start, target, *place)
        assert moved(start, target, *place) == (pytest.approx(expected, abs=1e-5), "")
    assert grid_frame_of(target)


def test_a_geoid_in_a_bound_crs_raises_no_false_alarm():
    target = crs("+proj=tmerc +ellps=krass +towgs84=24,-123,-94 +geoidgrids=egm96_15.gtx")
    for start in ("EPSG:4326", geographic_crs(definition_of(target).datum)):
        assert not moved(start, target, 1, 50)[1]
    assert grid_frame_of(target)


def test_a_null_grid_shifts_nothing():
    """QGIS 3.22 swaps longitude and latitude here. The sphere's formula is the reference."""
    target = crs("+proj=tmerc +lon_0=15 +R=6371000 +nadgrids=@null")
    easting = 6371000 * np.arctanh(np.cos(np.radians(50)) * np.sin(np.radians(2)))
    assert moved("EPSG:4326", target, 17, 50)[0][0] == pytest.approx(easting, abs=1e-6)


def test_an_extension_that_contradicts_its_wkt_wins_as_in_qgis():
    extension = 'EXTENSION["PROJ4","+proj=tmerc +lon_0=14 +datum=WGS84 +wktext"]'
    target = Crs.fromWkt(crs("EPSG:32633").toWkt().replace('AUTHORITY["EPSG","32633"]', extension))
    point, warnings = moved("EPSG:4326", target, 17, 50)
    assert point == pytest.approx(by_qgis("EPSG:4326", target, 17, 50), abs=1e-6)
    assert (definition_of(target).central_meridian, warnings) == (14, "")


@pytest.mark.parametrize(
    "slip", [{"false_easting": 500000.002}, {"scale": 0.999600001}, {"central_meridian": 9}]
)
def test_a_crs_misread_on_purpose_is_caught_and_left_to_proj(monkeypatch, slip):
    honest = systems.declared_definition

    def misread(*text):
        definition = honest(*text)
        if definition.base_grid is None:
            return definition
        return replace(definition, frame=GridFrame(replace(definition.base_grid, **slip)))

    monkeypatch.setattr(systems, "declared_definition", misread)
    monkeypatch.setattr(systems, "_definitions", {})
    point, warnings = moved("EPSG:4326", "EPSG:32633", 17, 50)
    assert point == pytest.approx(by_qgis("EPSG:4326", "EPSG:32633", 17, 50), abs=1e-6)
    assert "QGIS puts points" in warnings
    with pytest.raises(Exception, match="QGIS puts points"):
        Run("graticule", GRID_CRS="EPSG:32633")


@pytest.mark.parametrize(
    ("site", "place", "is_conformal"),
    [
        (("EPSG:25832",), (9.5, 50), True),
        (("EPSG:31468",), (12.5, 50), True),  # northing first
        (("EPSG:2236",), (-81.2, 27), True),  # in feet
        (("EPSG:2053",), (29.5, -26), True),  # west and south
        (("EPSG:25832", TURN, ("north", "east")), (9.5, 50), True),
        (("EPSG:25832", TURN, ("west", "south"), 'LENGTHUNIT["foot",0.3048]'), (9.5, 50), True),
        (("EPSG:25832", (10, 1.0002, 0, -20, 0, 1.0002)), (9.5, 50), True),
        (("EPSG:25832", (10, 0.8, 0.6, -20, 0.6, -0.8)), (9.5, 50), True),  # mirrored
        (("EPSG:25832", (10, 1.001, 0.2, -20, 0.1, 0.9)), (9.5, 50), False),
    ],
)
def test_a_derived_grid_is_where_qgis_has_it(site, place, is_conformal):
    site = derived(*site)
    for start in ("EPSG:4326", geographic_crs(definition_of(site).datum)):
        expected = by_qgis(start, site, *place)
        assert moved(start, site, *place) == (pytest.approx(expected, abs=1e-5), "")
        back = by_qgis(site, start, *expected)
        assert moved(site, start, *expected) == (pytest.approx(back, abs=1e-10), "")
    assert bool(grid_frame_of(site)) == is_conformal


def test_a_derived_grid_and_its_base_are_an_affine_map_apart_even_beyond_proj():
    x, y = 500000 + 16e6, 2e6
    expected = (-3700000 + 0.8 * x + 0.6 * y, -4100000 - 0.6 * x + 0.8 * y)
    site = derived("EPSG:25832")
    assert moved("EPSG:25832", site, x, y)[0] == pytest.approx(expected, abs=1e-6)
    lon, lat = GaussKrueger(GRS80, 9, 0.9996, 5e5).inverse(x, y)
    assert moved("EPSG:4258", site, lon, lat)[0] == pytest.approx(expected, abs=1e-6)


def test_a_rotated_grid_has_the_scale_and_convergence_of_qgiss_coordinates():
    site = derived("EPSG:25832", (5, 0.8004, 0.6003, 7, -0.6003, 0.8004))
    south, north = (np.array(by_qgis("EPSG:4258", site, 10, 50 + d)) for d in (-1e-3, 1e-3))
    arc = GRS80.radii_of_curvature(50)[0] * np.radians(2e-3)
    east, up = north - south
    scale, convergence = grid_frame_of(site).grid.factors(10, 50)
    assert scale == pytest.approx(np.hypot(east, up) / arc, abs=1e-9)
    assert convergence == pytest.approx(-np.degrees(np.arctan2(east, up)), abs=1e-7)


@pytest.mark.parametrize("on", ["EPSG:4258", "+proj=longlat +ellps=GRS80 +towgs84=1,2,3"])
@pytest.mark.parametrize("mirrored", [False, True])
def test_a_rotated_grid_is_written_so_that_qgis_agrees(on, mirrored):
    grid = RotatedGrid(GRS80, 9, 0.9996, 5e5, 0, rotation=-112.5)
    site = grid_crs(definition_of(crs(on)).datum, grid, "Mine", mirrored)
    easting, northing = grid.forward(10, 50)
    expected = (easting, -northing if mirrored else northing)
    assert by_qgis(on, site, 10, 50) == pytest.approx(expected, abs=1e-6)
    assert grid_frame_of(site).grid.rotation == pytest.approx(-112.5)
    assert not zones_of(grid)


def test_a_south_orientated_grid_with_a_false_origin_has_two_readings_and_is_refused():
    with pytest.raises(GaussKruegerError, match="south orientated"):
        definition_of(crs("+proj=tmerc +lon_0=29 +x_0=1000 +axis=wsu +datum=WGS84"))


def test_a_sheared_grid_has_no_one_scale():
    site = derived("EPSG:25832", (0, 1, 0.2, 0, 0, 1))
    with pytest.raises(GaussKruegerError, match="depends on the direction"):
        definition_of(site).grid_frame()


@pytest.mark.parametrize(
    "shape", ["+a=3396190 +b=3376200", "+a=60268000 +b=54364000", "+R=1737400"]
)
def test_other_planets_raise_no_false_alarm(shape):
    ends = crs(f"+proj=longlat {shape}"), crs(f"+proj=tmerc +lon_0=20 +lat_0=30 {shape}")
    assert grid_frame_of(ends[1])
    assert not route_between(*ends, QgsCoordinateTransformContext()).warnings


def test_a_wrong_code_in_edited_wkt_does_not_replace_its_ellipsoid():
    wkt = wkt_of(crs("EPSG:4547")).replace("6378137", "6379137").replace(',ID["EPSG",4547]', "")
    datum = definition_of(Crs.fromWkt(wkt)).datum
    assert definition_of(geographic_crs(datum)).datum.ellipsoid.a == 6379137


@pytest.mark.parametrize("code", ["EPSG:4978", "EPSG:5703"])
def test_what_is_no_map_is_refused(code):
    with pytest.raises(GaussKruegerError, match=r"not a map|no CRS"):
        definition_of(crs(code))


@pytest.mark.parametrize("code", ["EPSG:22700", "EPSG:2218", "EPSG:2985"])
def test_a_projection_that_proj_lacks_is_named(code):
    with pytest.raises(GaussKruegerError, match="PROJ cannot work out the projection"):
        systems.frame_of(crs(code))


def test_a_sphere_layers_crs_is_recognised_and_is_no_map():
    stored = Crs.fromWkt(
        'LOCAL_CS["Lapaine sphere of EPSG:4326, CM 15.0, not longitude and latitude",'
        'UNIT["unknown",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'
    )
    assert SphereLabel.read(wkt_of(stored)) == (True, "EPSG:4326", 15)
    with pytest.raises(GaussKruegerError, match="not a map"):
        definition_of(stored)
