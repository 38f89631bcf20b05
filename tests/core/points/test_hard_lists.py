"""Point lists that invite a wrong reading. Each is read rightly, or refused by name."""

import pytest
from offices import read

from gauss_krueger.core import GaussKruegerError

A, B, C = (410720.728, 5655798.171), (410761.5, 5655770.25), (410802.113, 5655811.907)
Z = 112.394, 113.02, 111.871
FLAT = [(*at, None) for at in (A, B, C)]
HIGH = [(*at, z) for at, z in zip((A, B, C), Z)]


def rows(pattern, *more):
    """Fill in n, e, no, z, and the values of `more` by position."""
    return "".join(
        pattern.format(*extra, n=n, e=f"{e:.3f}", no=f"{no:.3f}", z=f"{z:.3f}") + "\n"
        for n, ((e, no, z), *extra) in enumerate(zip(HIGH, *more), 1)
    )


@pytest.fixture
def reads(tmp_path):
    return lambda text, code=25833, **more: read(tmp_path / "list.txt", text, code, **more)


WITH_HEIGHTS = {
    "height first": rows("P{n},{z},{e},{no}"),
    "titled height first": "Z;Nr;Y;X\n" + rows("{z};{n};{e};{no}"),
    "names like eastings": rows("41070{n} {no} {e} {z}"),
    "names like northings": rows("565570{n} {e} {no} {z}"),
    "a date and a time": rows("{n},20240312,1015{n}0,{e},{no},{z}"),
    "a chainage": rows("{n},{},{e},{no},{z}", ["1020.000", "1070.250", "1128.400"]),
    "degrees as well": rows("{n},51.04{n}73211,13.72{n}4982,{e},{no},{z}"),
    "accuracies between": "P,E,sE,N,sN,H,sH\n" + rows("{n},{e},0.012,{no},0.014,{z},0.02"),
    "N for number": "N;E;N;H\n" + rows("{n};{e};{no};{z}"),
    "local as well": "P,Easting,Northing,X,Y,Z\n" + rows("{n},10{n}0.5,50{n}0.5,{e},{no},{z}"),
    "tree heights": "P,X,Y,Z,Height\n" + rows("{n},{e},{no},{z},{}", [12.5, 18.2, 9.7]),
    "pole heights": "P,E,N,Height,Elevation\n" + rows("{n},{e},{no},2.000,{z}"),
    "ground and invert": "P,E,N,Invert Level,Ground Level\n" + rows("{n},{e},{no},109.{n}2,{z}"),
    "elision": "P;Coord. d'est;Coord. de nord;Altitude d'IGN69\n" + rows("{n};{e};{no};{z}"),
    "floors": "P,E,N,Level,Altitude\n" + rows("{n},{e},{no},{},{z}", [7, 9, 8]),
    "ellipsoidal": "P,E,N,Ellipsoidal height,Elevation\n" + rows("{n},{e},{no},15{n}.6,{z}"),
    "camel case": "Id,PointEasting,PointNorthing,AntennaHeight,OrthoHeight\n"
    + rows("{n},{e},{no},1.6{n}7,{z}"),
    "titles of two words": "Point No Easting Northing Antenna height Elevation\n"
    + rows("{n} {e} {no} 2.000 {z}"),
    "names with no title": "X Y Z\n" + rows("{n} {e} {no} {z}"),
    "a row of units": "Nr;Ost;Nord;Höhe\n;[m];[m];[m]\n" + rows("{n};{e};{no};{z}"),
    "ruled": "Nr   Ost   Nord   Höhe\n-----------\n" + rows("{n}  {e}  {no}  {z}") + "-----\n",
    "years as titles": "P,E,N,H,2023,2024\n" + rows("{n},{e},{no},{z},1.5,2.5"),
    "a sentence": "Point list north field\n" + rows("{n} {e} {no} {z}"),
    "directions in a title": "Corner of East Street and North Road\n" + rows("{n} {e} {no} {z}"),
    "numbers in a title": "Job 4711 2024 12\n" + rows("{n} {e} {no} {z}"),
    "a count first": "3\n" + rows("{n} {e} {no} {z}"),
    "a name of two words": rows("{} {e} {no} {z}", ["P1", "BM 2", "P3"]),
    "a name of two texts": rows("{} {e} {no} {z} peg", ["P1", "Iron pin", "P3"]),
    "a row with no name": rows("{} {e} {no} {z}", ["P1", "", "P3"]),
    "a code left blank": rows("P{n}  {:>4}  {e}  {no}  {z}", ["210", "", "345"]),
    "units apart": rows("P{n} {e} m {no} m {z} m"),
    "axes apart": rows("P{n};{no} m N;{e} m E;{z} m"),
    "axes in front": rows("P{n},N {no},E {e},{z}"),
    "wide commas": rows("{n}，{no}，{e}，{z}"),
    "cass": rows("{n},,{e},{no},{z}"),
    "framed": "| Nr | Y | X | H |\n|---|---|---|---|\n" + rows("| {n} | {e} | {no} | {z} |"),
    "site zones": "P,Zone,E,N,H\n" + rows("{n},{},{e},{no},{z}", [1, 2, 2]),
    "its own zone": rows("P{n} 33U {e} {no} {z}"),
    "its zone first": rows("33 {e} {no} {z}"),
    "kof": " 00 Kummer\n"
    + rows(" 05 {:<10} {:<8} {no} {e} {z}", ["1.01", "", "K 3"], ["", "82", "7"]),
    "a compound": "Nr;RW;HW;Stabhöhe;Gebrauchshöhe\n" + rows("{n};{e};{no};1.5{n}3;{z}"),
    "a datum for a title": "Nr;Ost;Nord;Höhe Antenne;NHN\n" + rows("{n};{e};{no};2.0;{z}"),
    "an unknown pole": "P;H. mât2;E;N;Alti\n" + rows("{n};2.{n}71;{e};{no};{z}"),
    "Greek capitals": "Σημείο;Χ;Υ;Ζ\n" + rows("{n};{e};{no};{z}"),
    "a height anomaly": "P;X;Y;ζ;H\n" + rows("{n};{no};{e};43.5{n};{z}"),
    "Vietnamese": "STT;X;Y;Cao độ\n" + rows("{n};{no};{e};{z}"),
    "two rows of titles": "Punkt;Koordinaten;;Höhe\n;Ost;Nord;\n" + rows("{n};{e};{no};{z}"),
    "a last title of two words": "PktNr Art North East Höhe DHHN2016\n"
    + rows("{n} 4020 {no} {e} {z}"),
    "directions that end a title": "Aufmaß Kanal Nord Ost\n" + rows("{n} {e} {no} {z}"),
    "a unit on a height in front": rows("{z}m,{no}mN,{e}mE,P{n}"),
    "O for east": rows("P{n};{e} m O;{no} m N;{z} m ü. NN"),
    "axes joined on": rows("P{n} N{no} E{e} H{z}"),
    "a datum after the unit": rows("P{n},{e}mE,{no}mN,{z}mAOD"),
    "a note before the position": rows('P{n},"see sketch\n12,15,18\nend",{e},{no},{z}'),
    "an old position in a note": rows('{n},{e},{no},{z},"was\n{n},410700.125,5655700.125"'),
    "an attribute like a zone": "P,E,N,H,Temp\n" + rows("{n},{e},{no},{z},{}", [33, 32, 33]),
    "numbered 03, 04, 05": rows("0{} {e} {no} {z}", [3, 4, 5]),
    "labelled cells": rows("P{n},X={no},Y={e},H={z}"),
    "labelled words": rows("P{n} N: {no} E: {e} Z: {z} peg"),
    "labels apart": rows("{n};E = {e};N = {no};h = {z}"),
    "commas of two kinds": rows("P{n}, {e}, {no}, {z}").replace(".", ","),
    "a marked header": "% Nr Ost Nord Höhe\n" + rows("{n} {e} {no} {z}"),
    "a datum of a year": "Nr;N;E;RH 2000\n" + rows("{n};{no};{e};{z}"),
    "an accuracy of the height": "P;E;N;±H;H\n" + rows("{n};{e};{no};0.5{n};{z}"),
    "a hub": "P,E,N,Hub height,Height\n" + rows("{n},{e},{no},1{n}0.5,{z}"),
    "marks of direction": rows("P{n};\u200e{e};\u200e{no};{z}"),
    "Ø for east": rows("P{n};{no} m N;{e} m Ø;{z} m o.h."),
    "kof with commas": rows(" 05 P{n}         {no} {e} {z}").replace(".", ","),
    "named like observations": rows("{},{e},{no},{z}", ["SS", "ST", "CO"]),
}


@pytest.mark.parametrize("kind", WITH_HEIGHTS)
def test_points_with_heights(reads, kind):
    result = reads(WITH_HEIGHTS[kind])
    assert (result.points, result.rejects, result.warnings) == (HIGH, {}, [])


WITHOUT_HEIGHTS = {
    "codes": (rows("{n},{e},{no},{}", [210, 345, 118]), True),
    "like codes": (rows("{n},{e},{no},{}", [11, 14, 11]), True),
    "accuracies": (rows("{n},{e},{no},0.02{n}"), True),
    "a first column like heights": (rows("{z},{e},{no}"), True),
    "a target": ("P,E,N,HT\n" + rows("{n},{e},{no},1.800"), True),
    "a date": (rows("{n},{e},{no},2024031{n}"), False),
    "two heights": ("P,E,N,h,H\n" + rows("{n},{e},{no},15{n}.6,{z}"), True),
    "an unknown title": ("P,E,N,Aukstums\n" + rows("{n},{e},{no},{z}"), True),
    "an unknown thing": ("P,E,N,Height of tripod\n" + rows("{n},{e},{no},1.55"), True),
    "an antenna": ("P,E,N,Ant. Ht\n" + rows("{n},{e},{no},1.5{n}3"), False),
    "a title of four words": (
        "P Norte Este Altura de la antena\n" + rows("{n} {no} {e} 1.6{n}"),
        False,
    ),
    "spaced accuracies": (
        "Point X Y Précision plani Écart-type Z\n" + rows("{n} {e} {no} 0.01{n} 0.02{n}"),
        False,
    ),
    "above ground": ("P,E,N,Height above ground\n" + rows("{n},{e},{no},1{n}.5"), False),
    "horizontal accuracy": ("P,E,N,H\n" + rows("{n},{e},{no},0.01{n}"), True),
    "poles": (rows("{n},{e},{no},{}", ["1.800", "2.000", "1.800"]), True),
    "names last": (rows("{e},{no},12.0{n}"), True),
    "an unknown notation": ("P,E,N,H\n" + rows("{n},{e},{no},~{z}"), True),
    "a geoid": ("P,E,N,Geoid height\n" + rows("{n},{e},{no},43.5{n}"), False),
    "millimetres": ("P,E,N,Height (mm)\n" + rows("{n},{e},{no},{n}512"), False),
}


@pytest.mark.parametrize("kind", WITHOUT_HEIGHTS)
def test_no_z_is_better_than_a_wrong_one(reads, kind):
    text, is_mentioned = WITHOUT_HEIGHTS[kind]
    result = reads(text)
    assert (result.points, "Height column" in result.notes) == (FLAT, is_mentioned)


@pytest.mark.parametrize("cell", ["", "-", "n/a", "NULL", "-9999", "-999.000", "113020", "1e9"])
@pytest.mark.parametrize("pattern", ["{n};{e};{no};{};Zaun", "{n} {e} {no} {} Zaun"])
def test_a_missing_or_impossible_height(reads, cell, pattern):
    result = reads(rows(pattern, [Z[0], cell, Z[2]]))
    assert result.points == [HIGH[0], FLAT[1], HIGH[2]]
    assert [values[-1] for values in result.values] == ["Zaun"] * 3


@pytest.mark.parametrize(
    "pattern", ["{n}  {e}  {no}  {:>7}  {}", "{n}  {e}  {no}  {:>7} {}", "{n} {e} {no} {} {}"]
)
def test_a_numeric_code_does_not_move_up_into_a_missing_height(reads, pattern):
    result = reads(rows(pattern, [Z[0], "", Z[2]], [210, 118, 345]))
    assert result.points == [HIGH[0], FLAT[1], HIGH[2]]


def test_a_low_height_that_lost_its_mark(reads):
    result = reads("P,E,N,H\n" + rows("{n},{e},{no},{}", [7.187, 7087, 6.912]))
    assert [z for _, _, z in result.points] == [7.187, None, 6.912]


@pytest.mark.parametrize("line", ["4,0,0,0", "4,0.000,0.000,0.000", "Count,3,3", "4,5,{e},{no}"])
def test_rows_that_are_no_points_are_rejected(reads, line):
    result = reads(rows("{n},{e},{no},{z}") + line.format(e=A[0], no=A[1]))
    assert (result.points, list(result.rejects)) == (HIGH, [4])


@pytest.mark.parametrize(
    ("text", "code", "point"),
    [
        ("P;E;N;H\n1;410.720,73;5.655.798,17;1.112,39", 25833, (410720.73, 5655798.17, 1112.39)),
        ("P;E;N;H\n1;410.720;5.655.798;112,39", 25833, (410720, 5655798, 112.39)),
        ("P;E;N;H\n1;410.720;5.655.798;1.042", 25833, (410720, 5655798, 1042)),
        ('P,E,N\n1,"410,720","5,655,798"', 25833, (410720, 5655798, None)),
        ('P,E,N\n1,"7,10,720.5","21,55,798.5"', 32643, (710720.5, 2155798.5, None)),
        ("P;E;N\n1;2'600'120.5;1'199'800.5", 2056, (2600120.5, 1199800.5, None)),
        ("P;Y;X\n1;600.120;199.800", 21781, (600120, 199800, None)),
        ("P;E;N\n1;410\u202f720,5;5\u202f655\u202f798,5", 25833, (410720.5, 5655798.5, None)),
        ("P  E  N\n1  410 720,5  5 655 798,5", 25833, (410720.5, 5655798.5, None)),
        ("P;E;N;H\n1;410720;5655798;112,394", 25833, (410720, 5655798, 112.394)),
        ("P;E;N;H\n1;410720,5;5655798,5;112.394", 25833, (410720.5, 5655798.5, 112.394)),
        ("P;Y;X;H\n1;-345,678;341234,567;171,234", 31256, (-345.678, 341234.567, 171.234)),
        ("P,E,N\n1,406.588,533.928", 27700, (406.588, 533.928, None)),
        ("P,E,N,Z\n1,988200.5 ft,211900.5 ft,45.5 ft", 2263, (988200.5, 211900.5, 45.5)),
        ("P,E,N,Z\n1,988200.5',211900.5',45.5'", 2263, (988200.5, 211900.5, 45.5)),
        ("[地块坐标]\nJ1,1,4319189.1,39603953.3,51.5", 4527, (39603953.3, 4319189.1, 51.5)),
        ("Т1;6181500,5 м;7413200,5 м;150,5 м", 28407, (7413200.5, 6181500.5, 150.5)),
        ("*110001+0000000000000PP1 81..16+0000004107207280 82..16+0000056557981710 "
         "83..16-0000000000012345", 25833, (*A, -1.2345)),
        ("110001+00000101 21.322+03496940 81..00-00345678 82..00+41234567", 3414,
         (-345.678, 41234.567, None)),
    ],
)  # fmt: skip
def test_notations(reads, text, code, point):
    assert reads(text, code).points == [point]


@pytest.mark.parametrize(
    ("text", "code", "point"),
    [
        ("G1,46,18,36,124,37,30.0,403.21", 4326, (124.625, 46.31, 403.21)),
        ("7 46 18 36.00 24 37 30.00 403.21", 4179, (24.625, 46.31, 403.21)),
        ("P;Lat D;Lat M;Lat S;Lon D;Lon M;Lon S\nA;-0;30;0;-78;30;36", 4326, (-78.51, -0.5, None)),
        ("P,Lat deg,Lat min,Lon deg,Lon min\nA,46,18.6,24,37.5", 4326, (24.625, 46.31, None)),
        ("P;B;;;L;;;H\n;°;';\";°;';\";m\n1;46;18;36,0;24;37;30,0;9,5", 4326, (24.625, 46.31, 9.5)),
        ("A,35,30,36,S,71,15,0,W,219.4", 4326, (-71.25, -35.51, 219.4)),
        ("A,S,35,30,36,W,71,15,0", 4326, (-71.25, -35.51, None)),
        ("A,35°,30',36\",S,71°,15',0\",W", 4326, (-71.25, -35.51, None)),
        ("A,71.25,W,35.51,S", 4326, (-71.25, -35.51, None)),
        ("A 35.51 S 71.25 W 219.4", 4326, (-71.25, -35.51, 219.4)),
        ("P,Lat,Lon,N/S,E/W\nA,35.51,71.25,South,West", 4326, (-71.25, -35.51, None)),
        ("P,Lat,Dir,Lon,Dir\nA,-35.51,S,-71.25,W", 4326, (-71.25, -35.51, None)),
        ("P,Lon,Lat,Hemisphere\nA,151.25,35.51,S", 4326, (151.25, -35.51, None)),
        ("P,Lat,Lon,Aspect,Side\nA,35.51,71.25,S,W", 4326, (71.25, 35.51, None)),
        ("P,Lat,Lon,Halva,Riktning\nA,35.51,71.25,S,W", 4326, (-71.25, -35.51, None)),
        (
            "Punto,Lat,Lon,Nota,Norte/Sur,Este/Oeste\nA,35.5,71.25,a,S,O",
            4326,
            (-71.25, -35.5, None),
        ),
        ("P,Lat,Lon,Zone,Band\nA,35.51,25.25,35,S", 4326, (25.25, 35.51, None)),
        ("Точка;Широта;Долгота;Полушарие\n1;23,51;46,25;Ю", 4326, (46.25, -23.51, None)),
        ("1;23,7085° Α;37,9875° Β;96,5", 4326, (23.7085, 37.9875, 96.5)),
        ("P;B °;B ';B s;L °;L ';L s\nA;46;18;36,0;24;37;30,0", 4326, (24.625, 46.31, None)),
        ("P,Latitud Sur,Longitud Oeste\nA,35.51,71.25", 4326, (-71.25, -35.51, None)),
        ("P,Lat (°N),Long (°W)\nA,35.51,71.25", 4326, (-71.25, 35.51, None)),
        ("Punto;Latitud;NS;Longitud;EO\nA;35,51;S;71,25;O", 4326, (-71.25, -35.51, None)),
        ("Punkt;Breite;Länge\nA;50°30'N;10°15'O", 4326, (10.25, 50.5, None)),
        ("A;52°30'NB;5°15'OL", 4326, (5.25, 52.5, None)),
        ("A;23°30'S;46°15'O", 4674, (-46.25, -23.5, None)),
        ("A;40°30'N;0°15'O\nB;40°30'N;0°15'E", 4326, (-0.25, 40.5, None)),
        ("A;50°30'S;14°15'V", 4156, (14.25, 50.5, None)),
        ("Nokta;Enlem;Boylam\nA;39°30'K;32°15'D", 4326, (32.25, 39.5, None)),
        ("A;60°30'N;5°15'Ø", 4326, (5.25, 60.5, None)),
        ("A;33°30' ю.ш.;70°15' з.д.", 4326, (-70.25, -33.5, None)),
        ("A 57°30'00\" с.ш. 39°15'00\" в.д. 150.5", 4326, (39.25, 57.5, 150.5)),
        ("A 50°30'00\" N 10°15'00\" O 150.5", 4314, (10.25, 50.5, 150.5)),
        ("A,北緯35度30分,東経139度15分", 4326, (139.25, 35.5, None)),
        ("1  39,512345  118,254321  45,1", 4326, (118.254321, 39.512345, 45.1)),
        ("12.01,39.512345,118.254321,45.1", 4326, (118.254321, 39.512345, 45.1)),
        ("1,20,39.512345,118.254321", 4326, (118.254321, 39.512345, None)),
        ("P,Lat,Lon,Quadrant\nA,35.51,71.25,SW", 4326, (-71.25, -35.51, None)),
        ("P,Lon,Lat,Hemispheres\nA,71.25,35.51,W/N", 4326, (-71.25, 35.51, None)),
        ("P,Lat,Lon,Aspect\nA,35.51,71.25,SW", 4326, (71.25, 35.51, None)),
        ("P,South,West\nA,35.51,71.25", 4326, (-71.25, -35.51, None)),
        ("P,Lat_S,Lon_W\nA,35.51,71.25", 4326, (-71.25, -35.51, None)),
        ("P,LatN,LonW\nA,35.51,71.25", 4326, (-71.25, 35.51, None)),
        ("P,Lat_S,Lon_S\nA,35.51,71.25", 4326, (71.25, 35.51, None)),
        ("P,Lat,Lon\n,°S,°W\nA,35.51,71.25", 4326, (-71.25, -35.51, None)),
        ("P Lat Lon H\nA 46 18 36.0 24 37 30.0 9.5", 4326, (24.625, 46.31, 9.5)),
        ("A  46  3 36.0  124 37  3.6  9.5", 4326, (124 + 37 / 60 + 0.001, 46.06, 9.5)),
        ("A S 35.5123 W 71.2534 219.4", 4326, (-71.2534, -35.5123, 219.4)),
        ("7 S 35 30 36.0 W 71 15 00.0 219.4", 4326, (-71.25, -35.51, 219.4)),
        ("A 35 30 36.0 S 71 15 00.0 W 219.4", 4326, (-71.25, -35.51, 219.4)),
        ("A 35 30 36 S 71 15 0 W 219", 4326, (-71.25, -35.51, 219)),
        ("A 35.5 S 71.2534 W 219.4", 4326, (-71.2534, -35.5, 219.4)),
        ("A 35°30'36\" S 71°15' W 219.4", 4326, (-71.25, -35.51, 219.4)),
        ("A lat=-35.51 lon=-71.25 alt=219.4", 4326, (-71.25, -35.51, 219.4)),
        ("Lat (DD.MMSS),Lon (DD.MMSS)\n10.3,-0.15", 4326, (-0.25, 10.5, None)),
    ],
)
def test_angles(reads, text, code, point):
    assert reads(text, code).points[0] == pytest.approx(point, abs=1e-12)


#: 12°E 51°N lies on the border of zones 32 and 33, as PROJ gives it for ETRS89.
IN_32, IN_33 = "710488.835,5654109.178", "289511.165,5654109.178"


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        (f"P,Zone,E,N\nA,32,{IN_32}\nB,33,{IN_33}", {}),
        (f"P,X,Y,Huso\nA,{IN_32},32N\nB,{IN_33},33N", {}),
        (f"P,UTM zone,Band,E,N\nA,32,U,{IN_32}\nB,33,U,{IN_33}", {"mixed": True}),
        (f"A,32U,{IN_32}\nB,33U,{IN_33}", {}),
        (f"A,32,{IN_32}\nB,33,{IN_33}", {"zone": "2"}),
        (f"P,Múi,E,N\nA,32,{IN_32}\nB,33,{IN_33}", {}),
        (f"P,Zone,E,N\nA,32,32{IN_32}\nB,33,33{IN_33}", {}),
    ],
)
def test_a_zone_column(reads, text, choices):
    first, second = reads(text, 25832, **choices).points
    assert first == pytest.approx((710488.835, 5654109.178, None), abs=1e-6)
    assert second == pytest.approx(first, abs=0.05)


def test_a_zone_column_supplies_the_number_that_eastings_lack(reads):
    result = reads("Точка;Зона;X;Y\n1;7;6181500,5;413200,5", 28407)
    assert (result.points, result.warnings) == ([(7413200.5, 6181500.5, None)], [])


def test_a_zone_column_confirms_eastings_of_another_zone(reads):
    """The same point in zones 5 and 4 of DHDN, as PROJ gives it."""
    text = "P,Zone,R,H\nA,5,5410720.7284,5655798.1707\nB,4,4621139.3839,5656446.8262"
    expected = pytest.approx((5410720.7284, 5655798.1707, None), abs=2e-4)
    assert reads(text, 31469).points == [expected] * 2


def test_whole_heights_before_a_description(reads):
    result = reads(rows("{n} {e} {no} {} Zaun", [112, 113, 115]))
    assert [z for _, _, z in result.points] == [112, 113, 115]


def test_a_zone_column_beside_coordinates_that_are_all_in_the_crs(reads):
    result = reads("P,Zone,X,Y\nA,32,600000.5,5654109.5\nB,33,850000.5,5654109.5", 25832)
    assert [x for x, _, _ in result.points] == [600000.5, 850000.5]


@pytest.mark.parametrize("zones", [("37N", "37M"), ("37,N", "37,S")])
def test_a_list_across_the_equator(reads, zones):
    titles = "Zone,Hemisphere" if "," in zones[0] else "Zone"
    result = reads(f"{titles},E,N\n{zones[0]},300000,500\n{zones[1]},300000,9999500", 32637)
    assert [y for _, y, _ in result.points] == [500, -500]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (rows("{n},{e},{no},41072{n}.512,56557{n}8.912"), 25833, "Several.*410720.728.*410721.512"),
        ("1,171.234,341234.567,2345.678\n2,170.918,341270.112,2381.004", 31256, "Several columns"),
        (rows("P{n},{},{e},{no}", [33, 32, 33]), 25833, "Zone column"),
        (f"P,Kanda,E,N\nA,32,{IN_32}\nB,33,{IN_33}", 25832, "Zone column"),
        ("P,Lat,Lon,Quadrant\nA,35.51,71.25,SW\nB,35.52,71.26,NW", 4326, "both hemispheres"),
        (rows("{n},{e},{no},{z}").replace(".", ","), 25833, "both the separator and the decimal"),
        (rows("P{n};{e} Rechts;{no};{z}"), 25833, "Column 2 looks like a coordinate"),
        ("1;23,70869° Ж;37,98783° Щ;66,5", 4326, "Column 2 looks like a coordinate"),
        ("P,Zone,E,N\n" + rows("{n},18,{e},{no}"), 25833, "zone 18"),
        (rows("{n},{no},33{e},{z}"), 32633, "zone number 33"),
        (rows("{n},{e},{no},45.{n}2"), 4326, "do not fall"),
        ("P,E,N\n1,-0.127758,51.507351", 27700, "geographic CRS"),
        ("P;E;N\n1;406.588;533.928\n2;406.607;533.915", 27700, "thousands.*Decimal mark"),
        ("P,E,N\n1,410720.5 ft,5655798.5 ft", 25833, "unit of the CRS"),
        ("LatDeg,LonDeg,LatMin,LonMin\n46,24,18.6,37.5", 4326, "split into columns"),
        ("P,Lat,Min,Sec,Lon,Min,Sec\nA,46,18,2.9e1,24,37,1.9e1", 4326, "split into columns"),
        ("Nr Y X\n1 742800.12 1043000.34", 5514, "opposite signs"),
        ("A,510245.1N,0134335.2E", 4326, "No row gives a point"),
        ("A;47°30'N;1°15'O", 4326, "Hemisphere letters.*NSOW or NSEO"),
        ("Stn,Target,Hz,Zenith,Slope\n1,101,41.2315,89.4410,34.218", 31256, "raw observations"),
        ("110001+00000101 21.322+03496940 22.322+09364360 31..00+00030485", 25833, "raw obs"),
        (" 02 ST1  1.562\n 03 101  41.2315 99.4410 34.218\n 03 102  47.0852 99.5127 36.904",
         25833, "KOF.*raw observations"),
        ("JB,NMYARD,DT03-03-2021\nSP,PN1,N 5655798.171,E 410720.728,EL112.3", 25833, "RW5"),
        ("SS,101,1.800,34.218,41.2315,89.4410,09:12:40,KERB", 25833, "Nikon"),
        ("$GNRMC,101520.00,A,4937.0998,N,01622.4472,E,0.0,0.0,030321,,,A*70", 4326, "NMEA"),
        ("00NMSDR20 V03-05 03-Mar-21\n08KI00015372442.86581279.982", 25833, "SDR"),
        ('<?xml version="1.0"?>\n<gpx>\n<wpt lat="50.5" lon="7.5"/></gpx>', 4326, "GPX"),
    ],
)  # fmt: skip
def test_questions_and_refusals(reads, text, code, words):
    with pytest.raises(GaussKruegerError, match=words):
        reads(text, code)


def test_the_answers_to_questions(reads):
    assert reads("A;47°30'N;1°15'O", 4326, compass="n s e o").points == [(-1.25, 47.5, None)]
    assert reads(rows("P{n},{},{e},{no}", [33, 32, 33]), zone="0").points == FLAT
    split = "A,46,18,36,24,37,30"
    assert reads(split, 4326, easting="5", northing="2").points == [
        pytest.approx((24.625, 46.31, None))
    ]


def test_several_parcels_of_boundary_points(reads):
    text = "[属性描述]\n带号=39\n[地块坐标]\n1,0.2,1,东块,面,,,,@\nJ1,1,4319189.1,39603953.3\n"
    result = reads(text + "1,0.1,2,西块,面,,,,@\nJ2,1,4319200.1,39603900.3\n", 4527, encoding="gbk")
    assert result.points == [(39603953.3, 4319189.1, None), (39603900.3, 4319200.1, None)]
    assert [values[5] for values in result.values] == ["东块", "西块"]


@pytest.mark.parametrize("start", ["J1,", "1,J1,1,"])
def test_boundary_points_with_no_ring_or_with_a_serial_number(reads, start):
    result = reads(f"[地块坐标]\n{start}4319189.1,39603953.3", 4527)
    assert (result.points, result.values[0][0]) == ([(39603953.3, 4319189.1, None)], "J1")


def test_a_cell_under_another_label_is_rejected(reads):
    result = reads(rows("P{n},N={no},E={e},H={z}") + f"P4,E={A[0]},N={A[1]},H=1.5")
    assert (result.points, list(result.rejects)) == (HIGH, [4])


def test_a_pole_does_not_move_up_into_a_missing_height(reads):
    result = reads(rows("{n} {e} {no} {} 1.6{n}", [Z[0], "", Z[2]]))
    assert result.points == [HIGH[0], FLAT[1], HIGH[2]]


def test_a_long_note_with_numbers_and_blank_lines(reads):
    note = "Offsets:\n\n1.20, 3.45, 0.75, 12.5\n" + "more, 1, 2\n" * 60 + 'say ""end""'
    result = reads("P,E,N,H,Note\n" + rows("{n},{e},{no},{z},{}", ["a", f'"{note}"', "b"]))
    assert (result.points, result.values[1][-1]) == (HIGH, note.replace('""', '"'))
