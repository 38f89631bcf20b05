import zipfile

import pytest
from osgeo import ogr
from qgis.core import QgsProcessingException
from support import Run, layer, rows, vertices

POINTS = [
    ("007", 410720.728, 5655798.171, 112.5, "oak"),
    ("8", 410800.5, 5655700.25, 113.0, "iron pin"),
]
PLACES = [point[1:3] for point in POINTS]


def imported(tmp_path, text, on="EPSG:25833", encoding="utf-8", **more):
    path = tmp_path / "points.txt"
    path.write_bytes(text.encode(encoding) if isinstance(text, str) else text)
    return Run("importpoints", INPUT=str(path), SOURCE_CRS=on, REJECTS="TEMPORARY_OUTPUT", **more)


def places(run):
    return [tuple(vertices(geometry)[0]) for geometry in run.geometries]


def lines(pattern, decimal="."):
    return "".join(pattern.format(*point).replace(".", decimal) + "\r\n" for point in POINTS)


FORMS = {
    "plain": "name,E,N,H,code\n" + lines("{},{},{},{},{}"),
    "x is north": "ID,X,Y,Z,Desc\n" + lines("{0},{2},{1},{3},{4}"),
    "x is east": "id, x, y, z, desc\n" + lines("{}, {}, {}, {}, {}"),
    "german": "Punkt;Rechtswert;HOCHWERT;Höhe;Art\n" + lines("{};{};{};{};{}", ","),
    "r and h": "Nr;R;H;Z;Art\n" + lines("{};{};{};{};{}", ","),
    "quoted commas": '"P","Easting (m)","Northing (m)","Elev","D"\n'
    + lines('"{}"|"{}"|"{}"|"{}"|"{}"', ",").replace("|", ","),
    "tabs": "P\tnorthing\teasting\theight\tD\n" + lines("{0}\t{2}\t{1}\t{3}\t{4}"),
    "pnezd": lines("{0},{2},{1},{3},{4}"),
    "penzd": lines("{},{},{},{},{}"),
    "spaces": lines("{} {} {} {} {}"),
    "spaces and commas": lines("{} {} {} {} {}", ","),
    "aligned": "Point     East        North   Height  Code\n"
    + lines("{:>5} {:12.3f} {:13.3f} {:8.2f}  {}"),
    "comment header": "# name x y z code\n" + lines("{} {} {} {} {}"),
    "titles": "Survey 12, 2024\nsep=;\n\nP;E;N;H;D\n;;;;\n" + lines("{};{};{};{};{}\n"),
    "title and no header": "Job 4711 of 12.03.2024\n\n" + lines("{};{};{};{};{};"),
    "unknown header": "a;b1;c1;height;d\n" + lines("{};{};{};{};{}"),
    "thousands": "P;E;N;H;D\n" + lines("{};{:,};{:,};{};{}").replace(",", " ").replace(".", ","),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_forms_that_offices_save(tmp_path, form, encoding):
    run = imported(tmp_path, FORMS[form], encoding=encoding)
    assert places(run) == PLACES
    assert [geometry.constGet().z() for geometry in run.geometries] == [112.5, 113]
    assert [(*row.values(),)[::4] for row in run.rows] == [("007", "oak"), ("8", "iron pin")]
    assert not run.log.warnings
    assert "The northing is column" in run.log.infos


@pytest.mark.parametrize(
    ("encoding", "header", "text"),
    [
        ("cp1252", "Punkt;X;Y;Straße", "Grenzstein Süd"),
        ("cp1252", "P;X;Y;D", "borne à côté de l’église"),
        ("cp1251", "Точка;Х;У;Описание", "столб"),
        ("cp1251", "P;X;Y;D", "ОПОРА ЛЭП"),
        ("gbk", "点号;X坐标;Y坐标;备注", "控制点"),
        ("gbk", "P;X;Y;D", "井盖"),
    ],
)
def test_code_pages(tmp_path, encoding, header, text):
    run = imported(tmp_path, f"{header}\n1;5655798.171;410720.728;{text}\n", encoding=encoding)
    assert list(run.rows[0]) == header.split(";")
    assert (places(run), list(run.rows[0].values())[-1]) == (PLACES[:1], text)


def test_a_description_that_shows_only_far_down(tmp_path):
    text = "1,410720,5655798\n" * 900 + "2,410720,5655798,oak\n"
    assert imported(tmp_path, text).rows[-1]["description"] == "oak"


def test_a_row_of_totals_is_no_point_and_misleads_nothing(tmp_path):
    rows_ = "7,5655798,410720,1\n8,5655700,410800,2\n9,5655600,410900,3\n"
    run = imported(tmp_path, rows_ + "Total,16967098,1232420,6\n")
    assert places(run) == [(410720, 5655798), (410800, 5655700), (410900, 5655600)]
    assert [row["line"] for row in rows(run["REJECTS"])] == [4]


def test_a_code_page_that_shows_only_far_down(tmp_path):
    text = "P,E,N,D\n" + "1,410720,5655798,x\n" * 9000 + "2,410720,5655798,Süd\n"
    assert imported(tmp_path, text, encoding="cp1252").rows[-1]["D"] == "Süd"


@pytest.mark.parametrize(
    "text",
    [
        "P,Lat,Lon\nA,50.855108083,-7.25\n",
        "P;LONGITUDE;LATITUDE\nA;-7,25;50,855108083\n",
        "A,50°51'18.3891\"N,7°15'00\"W\n",
        "A\t7°15′W\t50° 51′ 18.3891″ N\n",
        "A 50° 51′ 18.3891″ N 7° 15′ 00″ W\n",
        "P lat lon\nA 50 51 18.3891 -7 15 00\n",
        "P,B,L\nA,N50 51 18.3891,W7 15\n",
    ],
)
def test_angles(tmp_path, text):
    assert places(imported(tmp_path, text, "EPSG:4326")) == [pytest.approx((-7.25, 50.855108083))]


def test_packed_angles_are_read_only_when_chosen(tmp_path):
    text = "lat,lon\n10.3,-0.15\n"
    assert places(imported(tmp_path, text, "EPSG:4326")) == [(-0.15, 10.3)]
    assert places(imported(tmp_path, text, "EPSG:4326", PACKED=True)) == [(-0.25, 10.5)]


@pytest.mark.parametrize(
    ("on", "easting", "northing"),
    [
        ("EPSG:31469", 5410720.7, 5655798.2),
        ("EPSG:3059", 500000.5, 317385.9),
        ("EPSG:4527", 39603953.3, 4319189.1),
        ("EPSG:31282", 37667.2, 5262419.9),
        ("EPSG:2048", -46726.9, 3652859.1),
        ("EPSG:4326", 118.2, 39.5),
    ],
)
def test_x_and_y_are_ordered_by_where_they_fall(tmp_path, on, easting, northing):
    for pair in ((easting, northing), (northing, easting)):
        assert places(imported(tmp_path, "N,X,Y\n1,{},{}\n".format(*pair), on)) == [
            (easting, northing)
        ]


@pytest.mark.parametrize(
    ("on", "x", "y"),
    [("EPSG:27700", 405909, 337803), ("EPSG:4326", 13, 51), ("EPSG:31469", 5450000, 5480000)],
)
def test_two_plausible_orders_stop_and_ask(tmp_path, on, x, y):
    with pytest.raises(QgsProcessingException, match=r"both are plausible.*Coordinate order"):
        imported(tmp_path, f"X,Y\n{x},{y}\n", on)
    assert places(imported(tmp_path, f"X,Y\n{x},{y}\n", on, ORDER=2)) == [(y, x)]


@pytest.mark.parametrize("header", ["P,Rechts,Hoch", "P,Y,X"])
def test_mixed_zones(tmp_path, header):
    text = f"{header}\nA,5410720.7284,5655798.1707\nB,4621139.3839,5656446.8262\n"
    run = imported(tmp_path, text, "EPSG:31469", MIXED_ZONES=True)
    assert places(run) == [pytest.approx((5410720.7284, 5655798.1707), abs=2e-4)] * 2
    strict = imported(tmp_path, text, "EPSG:31469")
    assert len(strict.rows) == len(rows(strict["REJECTS"])) == 1
    assert "mixes zones" in strict.log.warnings


@pytest.mark.parametrize(
    ("text", "on", "message"),
    [
        ("E,N\n39603953,4319189\n", "EPSG:4548", "EPSG:4527"),
        ("X,Y\n4319189,603953\n", "EPSG:4527", "EPSG:4548"),
        ("E,N\n5655798,410720\n", "EPSG:25833", "swapped"),
        ("Lat,Lon\n51,13\n", "EPSG:25833", "geographic CRS"),
        ("X,Y\n410720,5655798\n", "EPSG:4326", "do not fall"),
        ("E old,N old,E new,N new\n1,2,3,4\n", "EPSG:25833", "Several columns"),
        ("", "EPSG:25833", "No row with two coordinates"),
        ("1," * 60_000, "EPSG:25833", "longer than 100,000"),
        (bytes(range(256)) * 9, "EPSG:25833", "binary"),
        (b"PK\x03\x04 and no more", "EPSG:25833", "not an xlsx"),
    ],
    ids=range(10),
)
def test_refusals(tmp_path, text, on, message):
    with pytest.raises(QgsProcessingException, match=message):
        imported(tmp_path, text, on)


def test_bad_rows_are_rejected_with_line_and_reason_and_the_rest_load(tmp_path):
    good = "410720,5655798"
    text = f'P,E,N,D\na,41o720,5655798\nb,{good},"open\nc,{good},6"\n\nd,,1\ne,{good},"x\ny"\n'
    run = imported(tmp_path, text + f"f,5655798,410720\ng,{good},x,y\nh,nan,inf\ni,{good}\n")
    assert [(row["P"], row["D"]) for row in run.rows] == [
        ("b", '"open'),
        ("c", '6"'),
        ("e", "x\ny"),
        ("i", None),
    ]
    rejects = {row["line"]: row["reason"] for row in rows(run["REJECTS"])}
    expected = {2: "not a number", 6: "missing", 9: "swapped", 10: "more than", 11: "not a number"}
    assert list(rejects) == list(expected)
    assert all(words in rejects[line] for line, words in expected.items())
    assert "rejected" in run.log.warnings


def test_everything_can_be_overridden(tmp_path):
    text = "žluť|1|2|3\nid|a|b|c\n7|9,5|5655798,5|410720,5\n"
    choices = {"SEPARATOR": 5, "DECIMAL": 2, "HEADER_LINE": 2, "HEIGHT_COLUMN": "a"}
    choices |= {"ENCODING": "cp1250", "EASTING_COLUMN": "4", "NORTHING_COLUMN": "B"}
    run = imported(tmp_path, text, encoding="cp1250", **choices)
    assert run.geometry.asWkt(1).replace(" ", "", 1) in (
        "PointZ(410720.5 5655798.5 9.5)",
        "PointZ (410720.5 5655798.5 9.5)",
    )
    assert "žluť" in run.log.infos


def test_another_crs_for_the_layer(tmp_path):
    run = imported(
        tmp_path, "E,N\n709243.2298,7787269.2849\n", "EPSG:32733", TARGET_CRS="EPSG:4326"
    )
    assert places(run) == [pytest.approx((17, -20), abs=1e-9)]


def test_workbook_with_inline_text_gaps_and_a_padded_number(tmp_path):
    def row(number, *cells):
        return f'<x:row r="{number}">{"".join(cells)}</x:row>'

    def text(at, value):
        return f'<x:c r="{at}" t="inlineStr"><x:is><x:t>{value}</x:t></x:is></x:c>'

    numbers = '<x:c r="B4" s="1"><x:v>7</x:v></x:c><x:c r="C4"><x:v>410720.728</x:v></x:c>'
    numbers += '<x:c r="D4"><x:f>1+1</x:f><x:v>5.655798171E6</x:v></x:c>'
    sheet = (
        row(1, text("A1", "Survey"))
        + row(3, *map(text, ("B3", "C3", "D3"), "PEN"))
        + row(4, numbers)
    )
    with zipfile.ZipFile(tmp_path / "points.xlsx", "w") as file:
        file.writestr(
            "xl/workbook.xml", '<w><sheet name="Notes" r:id="b"/><sheet name="S" r:id="a"/></w>'
        )
        file.writestr(
            "xl/_rels/workbook.xml.rels",
            '<r><Relationship Id="a" Target="s.xml"/><Relationship Id="b" Target="n.xml"/></r>',
        )
        file.writestr("xl/n.xml", "<worksheet/>")
        file.writestr(
            "xl/styles.xml", '<s><numFmt numFmtId="9" formatCode="000"/><xf/><xf numFmtId="9"/></s>'
        )
        file.writestr("xl/s.xml", f"<x:worksheet>{sheet}</x:worksheet>")
    run = Run("importpoints", INPUT=str(tmp_path / "points.xlsx"), SOURCE_CRS="EPSG:25833")
    assert (places(run), run.rows[0]["P"]) == (PLACES[:1], "007")


TEXTS = ["=1+1", "-12.5", "@x", "'=y", 'a "b"; c,d\te', "two\nlines", "007", "Süd 点", "+49 351"]


@pytest.mark.parametrize(
    ("on", "choices"),
    [("EPSG:31469", {"SEPARATOR": n, "DECIMAL": n % 2, "ORDER": n // 3}) for n in range(5)]
    + [("EPSG:31469", {"DECIMAL": 1}), ("EPSG:31469", {"suffix": "xlsx"})]
    + [("EPSG:4326", {"ANGLE_FORMAT": n, "SEPARATOR": n, "ORDER": n % 2}) for n in range(4)]
    + [("EPSG:4326", {"ANGLE_FORMAT": 3, "suffix": "xlsx"})],
    ids=str,
)
def test_an_export_reads_back_unchanged(tmp_path, on, choices):
    x, y = (5410720.7284, 5655798.1707) if on == "EPSG:31469" else (-0.5, 50.855108083)
    data = layer(
        [f"PointZ({x + n} {y} -3.25)" for n in range(len(TEXTS))], on, name=TEXTS, note=TEXTS[::-1]
    )
    path = str(tmp_path / f"list.{choices.get('suffix', 'csv')}")
    Run("exportpoints", INPUT=data, OUTPUT=path, **choices)
    run = Run("importpoints", INPUT=path, SOURCE_CRS=on, PACKED=choices.get("ANGLE_FORMAT") == 3)
    assert [{key: row[key] for key in ("name", "note")} for row in run.rows] == rows(data)
    assert places(run) == [pytest.approx((x + n, y), abs=2e-9) for n in range(len(TEXTS))]
    assert {row["height"] for row in run.rows} == {-3.25}


def test_formulas_stay_text_and_negative_numbers_stay_numbers(tmp_path):
    data = layer(["Point(-46726.85 3652859.09)"], "EPSG:2048", name=["=1+1"], offset=[-2.5])
    Run("exportpoints", INPUT=data, OUTPUT=str(tmp_path / "list.csv"), DECIMALS=2)
    assert (tmp_path / "list.csv").read_text("utf-8-sig").split()[
        1
    ] == "'=1+1,-46726.85,3652859.09,-2.5"
    Run("exportpoints", INPUT=data, OUTPUT=str(tmp_path / "list.xlsx"))
    with zipfile.ZipFile(tmp_path / "list.xlsx") as file:
        assert b"<f>" not in file.read("xl/worksheets/sheet1.xml")
    book = ogr.Open(str(tmp_path / "list.xlsx"))
    assert list(next(iter(book.GetLayer())).items().values()) == [
        "=1+1",
        -46726.85,
        3652859.09,
        -2.5,
    ]


@pytest.mark.parametrize(
    ("on", "easting", "numbering", "written", "code"),
    [
        ("EPSG:4527", 39603953, 2, 603953, "EPSG:4548"),
        ("EPSG:4548", 603953, 1, 39603953, "EPSG:4527"),
    ],
)
def test_export_adds_or_drops_the_zone_number(tmp_path, on, easting, numbering, written, code):
    data, path = layer([f"Point({easting} 4319189)"], on), tmp_path / "list.csv"
    run = Run("exportpoints", INPUT=data, OUTPUT=str(path), ZONE_NUMBER=numbering, DECIMALS=0)
    assert path.read_text("utf-8-sig").split()[1] == f"f0,{written},4319189"
    assert code in run.log.infos
