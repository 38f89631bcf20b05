"""The sheet series, against published names and as properties."""

import csv
import random
from pathlib import Path

import pytest

from gauss_krueger.core.errors import GaussKruegerError, LimitError
from gauss_krueger.core.maps.series import CHINESE, GERMAN, SERIES, SOVIET
from gauss_krueger.core.numerics.boxes import Box

with (Path(__file__).parents[2] / "data" / "sheets.csv").open(encoding="utf-8") as file:
    PUBLISHED = list(csv.DictReader(file))
EVERY_SCALE = [(series, scale) for series in SERIES for scale in series.scales]


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: row["name"])
def test_published_sheets(row):
    series, scale = SERIES[int(row["series"])], int(row["scale"])
    box = Box(*(float(row[edge]) for edge in Box._fields))
    sheet = series.sheet_named(row["written"])
    assert (sheet.name, sheet.scale) == (row["name"], scale)
    assert sheet.box == pytest.approx(box, abs=1e-8)
    assert list(series.sheets_over(box, scale)) == [sheet]
    if row["lon"]:
        assert series.sheet_at(float(row["lon"]), float(row["lat"]), scale) == sheet


@pytest.mark.parametrize(("series", "scale"), EVERY_SCALE)
def test_a_point_lies_in_its_sheet_and_the_name_leads_back(series, scale):
    generator = random.Random(scale)
    area = Box(6, 46, 22, 56) if series is GERMAN else Box(-180, -88, 180, 88)
    for _ in range(200):
        lon = generator.uniform(area.west, area.east)
        lat = generator.uniform(area.south, area.north)
        sheet = series.sheet_at(lon, lat, scale)
        west, south, east, north = sheet.box
        assert west <= lon < east
        assert south <= lat < north
        assert series.sheet_at(west, south, scale) == sheet
        dash = generator.choice("-‐–—−_ ")
        typed = sheet.name.swapcase().replace("-", dash).replace(",", ", ")
        assert series.sheet_named(sheet.name) == series.sheet_named(typed) == sheet


@pytest.mark.parametrize(("series", "scale"), EVERY_SCALE)
def test_sheets_tile_an_extent(series, scale):
    lon, lat = (10, 50) if series is GERMAN else (180, 76)
    reach = scale / 100_000
    box = Box(lon - reach, lat - reach, lon + reach, lat + reach)
    sheets = list(series.sheets_over(box, scale))
    assert len({sheet.name for sheet in sheets}) == len(sheets)
    covered = 0
    for sheet in sheets:
        west, south, east, north = sheet.box
        turn = 360 if west < 0 else 0
        width = min(east + turn, box.east) - max(west + turn, box.west)
        height = min(north, box.north) - max(south, box.south)
        assert min(width, height) > 0
        covered += width * height
    assert covered == pytest.approx(box.width * box.height)


@pytest.mark.parametrize(
    ("series", "typed", "scale", "name"),
    [
        (SOVIET, "n37-012-b-V-04", None, "N-37-12-Б-в-4"),
        (SOVIET, "N-37-12-В-c", None, "N-37-12-В-в"),
        (SOVIET, "N-37-12Vv", None, "N-37-12-В-в"),
        (SOVIET, "14-37-012-4-4", None, "N-37-12-Г-г"),
        (SOVIET, "в-37-d", None, "B-37-Г"),
        (SOVIET, "м-42-ХХІ", None, "M-42-XXI"),
        (SOVIET, "L-37-I", None, "L-37-I"),
        (SOVIET, "M-42-V", None, "M-42-V"),
        (SOVIET, "M-42-V", 500_000, "M-42-В"),
        (SOVIET, "M-42-3", None, "M-42-3"),
        (SOVIET, "M-42-3", 500_000, "M-42-В"),
        (SOVIET, "M-42-03", 200_000, "M-42-III"),
        (SOVIET, "P-42-v,g", None, "P-42-В,Г"),
        (SOVIET, "P-37-26", None, "P-37-25,26"),
        (SOVIET, "P-37-25, P-37-26", None, "P-37-25,26"),
        (SOVIET, "T-46-A", None, "T-45-А,Б,46-А,Б"),
        (SOVIET, "U-40", None, "U-37,38,39,40"),
        (SOVIET, "T-47-133-2-3", None, "T-47-133-А-в,г,Б-в,г"),
        (SOVIET, "T-47-133-1-1-1", None, "T-47-133-А-а-1,2,б-1,2"),
        (SOVIET, "S-37", None, "S-37,38"),
        (SOVIET, "NN-37", None, "N-37"),
        (SOVIET, "SH-56-12", None, "H-56-12 (Ю.П.)"),
        (SOVIET, "xh56", None, "H-56 (Ю.П.)"),
        (SOVIET, "z", None, "Z"),
        (SOVIET, "\ufeff«N\u200b-37»", None, "N-37"),
        (SOVIET, "p37-003_004", None, "P-37-3,4"),
        (SOVIET, "t37-025-026-027-028", None, "T-37-25,26,27,28"),
        (SOVIET, "P-37-003-4", None, "P-37-3-В,Г"),
        (CHINESE, "j-50 e 001 010", None, "J50E001010"),
        (CHINESE, "Ｊ５０Ｈ１９２１９２", None, "J50H192192"),
        (CHINESE, "S50", None, "S50"),
        (GERMAN, "916", None, "0916"),
        (GERMAN, "TK 50 l 4920", None, "L4920"),
        (GERMAN, "TK25 2526", None, "2526"),
        (GERMAN, "TK 2526", None, "2526"),
        (GERMAN, "MTB 6926", None, "6926"),
        (GERMAN, "TK 25 Blatt 4855 Görlitz", None, "4855"),
    ],
)
def test_names_as_people_type_them(series, typed, scale, name):
    assert series.sheet_named(typed, scale).name == name


@pytest.mark.parametrize(
    ("series", "typed", "reason"),
    [
        (SOVIET, "W-37", "no row W"),
        (SOVIET, "N-61", "no column 61"),
        (SOVIET, "N-0", "no column 0"),
        (SOVIET, "N-37-145", "1 to 144"),
        (SOVIET, "N-37-XXXVII", "I to XXXVI"),
        (SOVIET, "N-37-12-Д", "А to Г"),
        (SOVIET, "N-37-12-А-а-5", "1 to 4"),
        (SOVIET, "N-37-XX-А", "1 to 144"),
        (SOVIET, "N-37-1,2", "only from 60°"),
        (SOVIET, "P-37-26,27", "P-37-25,26"),
        (SOVIET, "T-37-25,26", "T-37-25,26,27,28"),
        (SOVIET, "N-37-12(256)", "look like"),
        (SOVIET, "N-37,", "look like"),
        (SOVIET, "", "look like"),
        (SOVIET, "N-" + "3" * 5000, "too long"),
        (CHINESE, "J50B003001", "001 to 002"),
        (CHINESE, "J50D000001", "001 to 012"),
        (CHINESE, "J50A001001", "no scale A"),
        (CHINESE, "J50E00101", "look like"),
        (GERMAN, "L4820", "odd row"),
        (GERMAN, "C4312", "02, 06, 10"),
        (GERMAN, "C4300", "02, 06, 10"),
        (GERMAN, "TK25 L4920", "no letter"),
        (GERMAN, "N-37", "look like"),
        (GERMAN, "6926 NW", "look like"),
        (GERMAN, "6926 und 6927", "look like"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_name_that_does_not_exist_is_refused_with_the_reason(series, typed, reason):
    with pytest.raises(GaussKruegerError, match=reason):
        series.sheet_named(typed)


def test_where_a_series_ends():
    assert GERMAN.sheet_at(2.35, 48.85, 25_000) is None
    assert SOVIET.sheet_at(0, 89, 100_000) is None
    assert SOVIET.sheet_at(float("nan"), 0, 100_000) is None
    assert SOVIET.sheet_at(0, 90, 1_000_000).name == "Z"
    assert SOVIET.sheet_at(180, 0, 1_000_000).name == "A-1"
    # In each hemisphere 15 rows of 60, 4 of 30, 3 of 15, and the cap.
    assert len(list(SOVIET.sheets_over(Box(-180, -90, 180, 90), 1_000_000))) == 2 * 1066
    with pytest.raises(LimitError):
        CHINESE.sheets_over(Box(-180, -90, 180, 90), 5000)
    with pytest.raises(GaussKruegerError, match="no sheets at 1:200,000"):
        CHINESE.sheet_at(114, 39, 200_000)


def test_zones():
    assert SOVIET.sheet_named("N-37-12").zone == 7
    assert CHINESE.sheet_named("J50F001001").zone == 20
    assert CHINESE.sheet_named("J50G015010").zone == 38
    assert GERMAN.sheet_named("4855").zone == 5
