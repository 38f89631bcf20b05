"""Plain lists of any length are read without a question, however round their numbers are."""

import pytest
from offices import read

PLACES = {
    32633: (410720, 5655798),
    32737: (255196, 9857310),
    2154: (652302, 6861303),
    4647: (32566332, 5928359),
    5255: (487172, 4418436),
    28992: (121794, 486901),
    31255: (-21540, 295800),
}
PATTERNS = [
    "{n},{e},{no}",
    "{n},{e},{no},{z},oak",
    "{n} {no} {e} {z} iron pin",
    "P{n};{no};{e};{z}",
    "{e}\t{no}\t{z}",
]


@pytest.mark.parametrize("code", PLACES)
@pytest.mark.parametrize("pattern", PATTERNS)
def test_whole_numbers(tmp_path, code, pattern):
    x, y = PLACES[code]
    for count, (east, north) in [(1, (0, 0)), (2, (37, 21)), (3, (10, 0)), (40, (100, 0))]:
        points = [(x + n * east, y + n * north, 100 + n * 7 % 5) for n in range(count)]
        lines = [pattern.format(n=n, e=e, no=no, z=z) for n, (e, no, z) in enumerate(points, 1)]
        if "{z}" not in pattern:
            points = [(e, no, None) for e, no, _ in points]
        result = read(tmp_path / "list.txt", "\n".join(lines), code)
        assert (result.points, result.warnings) == (points, []), lines


def test_an_easting_as_small_as_a_height(tmp_path):
    result = read(tmp_path / "list.txt", "1,5144,340059,173\n2,4776,340202,171", 31256)
    assert result.points == [(5144, 340059, 173), (4776, 340202, 171)]


@pytest.mark.parametrize("start", ["", "1,", "P1,"])
def test_coordinates_that_go_up_by_one(tmp_path, start):
    points = [(410720 + n, 5655798 + n, 100 + n) for n in range(3)]
    lines = [start.replace("1", str(n)) + "{},{},{}".format(*p) for n, p in enumerate(points, 1)]
    assert read(tmp_path / "list.txt", "\n".join(lines), 32633).points == points


@pytest.mark.parametrize(
    ("cells", "are_heights"),
    [
        (["100,oak"], True),
        (["100"], True),
        (["524", "523", "521", "524", "522", "526", "523"], True),
        (["253,pin", "254,pin", "253,tree"], True),
        (["210,fence", "210,fence", "211,gate"], False),
        (["35,ditch", "20,ditch", "10,ditch"], False),
        (["8253", "8250", "8251"], False),
        (["1", "2", "7"], False),
    ],
)
def test_whole_numbers_after_finer_coordinates(tmp_path, cells, are_heights):
    text = "".join(f"{n},4107{n}0.728,56557{n}8.171,{cell}\n" for n, cell in enumerate(cells, 1))
    result = read(tmp_path / "list.txt", text, 32633)
    heights = [float(cell.split(",")[0]) if are_heights else None for cell in cells]
    assert [z for _, _, z in result.points] == heights
    assert ("Height column" in result.notes) != are_heights
