"""Point lists in xlsx, ods and xls."""

import shutil
import zipfile

import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException
from support import DATA, Run, vertices

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def imported(path, **more):
    return Run("importpoints", INPUT=str(path), SOURCE_CRS="EPSG:25833", **more)


def xlsx(path, sheets, styles=""):
    """Write sheets given as (name, state, rows of XML)."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
        file.writestr("[Content_Types].xml", f'<Types><Override ContentType="{kind}"/></Types>')
        names = links = ""
        for n, (name, state, rows) in enumerate(sheets, 1):
            names += f'<sheet name="{name}" sheetId="{n}" state="{state}" r:id="r{n}"/>'
            links += f'<Relationship Id="r{n}" Type="{LINKS}/worksheet" '
            links += f'Target="worksheets/sheet{n}.xml"/>'
            data = f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'
            file.writestr(f"xl/worksheets/sheet{n}.xml", data)
        book = f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><sheets>{names}</sheets></workbook>'
        file.writestr("xl/workbook.xml", book)
        file.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        file.writestr("xl/styles.xml", f"<styleSheet>{styles}</styleSheet>")


def ods(path, *sheets):
    """Write sheets given as XML."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        tables = "".join(
            f'<table:table table:name="S{n}">{rows}</table:table>' for n, rows in enumerate(sheets)
        )
        body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        file.writestr("content.xml", f"<office:document-content>{body}</office:document-content>")


def ods_row(*values, repeated=1):
    cells = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        if isinstance(value, str)
        else f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        for value in values
    )
    padding = '<table:table-cell table:number-columns-repeated="16379"/>'
    start = f'<table:table-row table:number-rows-repeated="{repeated}">'
    return f"{start}{cells}{padding}</table:table-row>"


def test_what_gdal_would_get_wrong_in_an_xlsx(tmp_path):
    def row(easting):
        cells = f'<c r="B1"><v>{easting}</v></c><c r="C1"><v>5655798.5</v></c>'
        return f'<row r="1"><c r="A1" s="1"><v>7</v></c>{cells}</row>'

    styles = '<numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>'
    styles += '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs>'
    path = tmp_path / "list.xlsx"
    xlsx(path, [("Old", "hidden", row(410000.5)), ("New", "visible", row(410720.5))], styles)
    book = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    first = book.GetLayer(0).GetNextFeature()
    assert [first.GetFieldAsString(at) for at in (0, 1)] == ["7", "410000.5"]
    assert list(imported(path).rows[0].values()) == ["007", 410720.5, 5655798.5]


def test_an_ods_with_notes_a_title_and_padding(tmp_path):
    points = ods_row("Survey") + ods_row(repeated=2) + ods_row("Nr", "Ost", "Nord", "Höhe")
    points += ods_row("007", 410720.7284, 5655798.1707, 112) + ods_row("8", "x", 5655798, 1)
    points += ods_row(9, "410721.5", 5655799, 113.5) + ods_row(repeated=1_048_000)
    ods(tmp_path / "list.ods", ods_row("Notes", "none"), points)
    run = imported(tmp_path / "list.ods")
    assert [list(row.values()) for row in run.rows] == [
        ["007", 410720.7284, 5655798.1707, 112],
        ["9", 410721.5, 5655799, 113.5],
    ]
    assert "(lines 6)" in run.log.warnings
    with pytest.raises(QgsProcessingException, match=r"no sheet “X”.*S1"):
        imported(tmp_path / "list.ods", SHEET="X")


@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_a_workbook_is_known_by_its_content(tmp_path, kind):
    shutil.copyfile(DATA / "points" / f"workbook.{kind}", tmp_path / "list.csv")
    assert len(vertices(imported(tmp_path / "list.csv").geometries[3])) == 1


@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_a_damaged_workbook_is_refused(tmp_path, kind):
    data = (DATA / "points" / f"workbook.{kind}").read_bytes()
    (tmp_path / f"list.{kind}").write_bytes(data[: len(data) // 2])
    with pytest.raises(QgsProcessingException, match="workbook"):
        imported(tmp_path / f"list.{kind}")


@pytest.mark.parametrize("member", ["content.xml", "xl/sharedStrings.xml"])
def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path, member):
    with zipfile.ZipFile(tmp_path / "big", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr(member, b" " * 101_000_000)
    with pytest.raises(QgsProcessingException, match=r"too large.*101 MB"):
        imported(tmp_path / "big")


def test_an_ods_that_repeats_a_row_without_end_is_refused(tmp_path):
    ods(tmp_path / "list.ods", ods_row("A", 410720.5, 5655798.5, repeated=9_999) * 5000)
    with pytest.raises(QgsProcessingException, match="too large"):
        imported(tmp_path / "list.ods")
