"""What people paste into the coordinate box."""

import numpy as np
import pytest
from support import crs

from gauss_krueger.core import GaussKruegerError, parse_angle
from gauss_krueger.core.notation.position import parse_position
from gauss_krueger.ui.adapters.crs.regions import area_of_use
from gauss_krueger.ui.adapters.crs.systems import definition_of, frame_of


def typed(text, code):
    grid = crs(f"EPSG:{code}")
    return parse_position(
        text, frame_of(grid), area_of_use(grid), definition_of(grid).datum.ellipsoid
    )


def on_grid(text, code):
    x, y, is_angular = typed(text, code)
    if is_angular:
        (x,), (y,) = frame_of(crs(f"EPSG:{code}")).from_degrees(np.array([x]), np.array([y]))
    return x, y


DRESDEN = """33U 410720 5655798
33 U 410720 5655798
33N 410720mE 5655798mN
UTM 33U E 410720 N 5655798
Zone 33, 410720, 5655798
410720 5655798 33U
33 410720 5655798
E 410720 N 5655798
N: 5655798.0, E: 410720.0, H: 112.4
E410720 N5655798
410720 E 5655798 N
5655798 m N, 410720 m E
410720.0mE,5655798.0mN
Rechtswert: 410720,0 Hochwert: 5655798,0
R 410720 H 5655798
X=5655798 Y=410720
x: 410720; y: 5655798; z: 112.4
Х=5655798,00 У=410720,00
(410720, 5655798)
[410720.0,5655798.0]
"410720","5655798"
POINT (410720 5655798)
PointZ(410720 5655798 112.4)
410720 5655798 112.4
410720,0 5655798,0 112,4
410720,5655798,112.4
P7\t410720\t5655798\t112.4
1001 410720 5655798
410720，5655798
（４１０７２０，５６５５７９８）
410,720 5,655,798
410.720; 5.655.798
410,720.00, 5,655,798.00
410 720 5 655 798
410'720 / 5'655'798"""


@pytest.mark.parametrize("text", DRESDEN.split("\n"))
def test_spellings_of_one_grid_position(text):
    assert on_grid(text, 25833) == pytest.approx((410720, 5655798), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "code", "expected"),
    [
        ("X=5655798 Y=5410720", 31469, (5410720, 5655798)),
        ("X=4319189.1，Y=39603953.3", 4527, (39603953.3, 4319189.1)),
        ("Y=-2345.6 X=341234.5", 31256, (-2345.6, 341234.5)),
        ("-2345.6 341234.5 171.2", 31256, (-2345.6, 341234.5)),
        ("19H 346000 6297000", 32719, (346000, 6297000)),
        ("19S 346000 6297000", 32719, (346000, 6297000)),
        ("30S 440000 4100000", 25830, (440000, 4100000)),
        ("51°02′45″N 13°43′35″O", 25833, (410720.829, 5655693.451)),
    ],
)
def test_other_grids(text, code, expected):
    assert on_grid(text, code) == pytest.approx(expected, abs=1e-3)


def test_another_zone_is_read_in_that_zone():
    assert typed("32U 500000 5655798", 25833).x == pytest.approx(9)


@pytest.mark.parametrize(
    ("text", "code", "expected"),
    [
        ("40°30′N 4°15′O", 25830, (-4.25, 40.5)),
        ("N 52°30' O 13°15'", 25833, (13.25, 52.5)),
        ("33°30'S, 70°45'O", 32719, (-70.75, -33.5)),
        ("55°45′ с. ш. 37°30′ в. д.", 28407, (37.5, 55.75)),
        ("北纬39度30分 东经116度15分", 4548, (116.25, 39.5)),
        ("50°30'S 14°15'V", 32633, (14.25, 50.5)),
        ("39°30'K 32°45'D", 5255, (32.75, 39.5)),
        ("Lat 35.5 S Lon 71.25 W", 32719, (-71.25, -35.5)),
        ("Lat: S 35.5, Lon: W 71.25", 32719, (-71.25, -35.5)),
        ("lon=13.25 lat=51.5", 25833, (13.25, 51.5)),
        ("Breite: 51,5 Länge: 13,25", 25833, (13.25, 51.5)),
        ("X=13.25 Y=51.5", 25833, (13.25, 51.5)),
        ("POINT(13.25 51.5)", 25833, (13.25, 51.5)),
        ("51.500, 13.250, 112.4", 25833, (13.25, 51.5)),
        ("N 51.5 E 13.25", 25833, (13.25, 51.5)),
        ("51 30 0 N 13 15 0 E", 25833, (13.25, 51.5)),
        ("geo:51.5,13.25", 25833, (13.25, 51.5)),
    ],
)
def test_angles(text, code, expected):
    assert typed(text, code) == pytest.approx((*expected, True))


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("410,720 565,798", 27700, "thousands.*decimal"),
        ("X=405909 Y=337803", 27700, "Write E and N"),
        ("47°N 1°30′O", 2154, "east or west"),
        ("32 410720 5655798", 25833, "zone or the name"),
        ("33H 410720 1655798", 25833, "band H"),
        ("33S 410720 4000000", 25832, "north or south"),
        ("33U 410720 5655798", 31469, "another datum"),
        ("410720", 25833, "two coordinates"),
    ],
)
def test_questions(text, code, words):
    with pytest.raises(GaussKruegerError, match=words):
        typed(text, code)


def test_an_angle_alone_takes_words_but_no_letter_with_two_meanings():
    assert [parse_angle(t) for t in ("7°30′ з.д.", "7.5 Ouest", "7,5° Ø")] == [-7.5, -7.5, 7.5]
    with pytest.raises(GaussKruegerError, match="east or west"):
        parse_angle("7°30′ O")
