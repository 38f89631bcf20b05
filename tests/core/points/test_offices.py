"""Random lists from the offices of many countries."""

import pytest
from offices import OFFICES, make_list, read

from gauss_krueger.core import GaussKruegerError


@pytest.mark.parametrize("office", OFFICES, ids=lambda office: office.code)
def test_every_list_gives_its_points_and_no_wrong_z(tmp_path, office):
    for seed in range(12):
        made, path = make_list(office, seed), tmp_path / "list.txt"
        try:
            result = read(path, made.text, office.code, office.encoding)
        except GaussKruegerError as error:
            assert office.needs_order and "Coordinate order" in str(error), made.text
            is_first = made.order.index("E") < made.order.index("N")
            result = read(path, made.text, office.code, office.encoding, easting_first=is_first)
        if result.points != made.points:  # low heights with no title may be anything
            assert not made.has_header and office.place[2] < 10, made.text
            assert result.points == [(x, y, None) for x, y, _ in made.points]
            assert "Height column" in result.notes
        assert not result.rejects


@pytest.mark.parametrize("office", OFFICES, ids=lambda office: office.code)
def test_the_code_page_is_found(tmp_path, office):
    x, y, z = office.place
    titles = office.titles.split(";")[:5]
    text = f"{';'.join(titles)}\n1;{x};{y};{z};{office.note}\n"
    result = read(tmp_path / "list.txt", text, office.code, office.encoding, easting_first=True)
    assert (result.names, result.values) == (titles, [["1", x, y, z, office.note]])
