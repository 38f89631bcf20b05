"""Finds the hemispheres that stand apart from their angles: in other columns, or in titles."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..notation.compass import compasses_for, hemisphere, hemisphere_word, quadrant
from .axes import SampledAxis
from .columns import Column
from .titles import Title

#: Letters under such a title are no hemispheres.
_OTHER_THINGS = {"name", "code", "band", "zone", "about", "thing", "observation"}
#: What parts the words of Lat_S, LatS, Lat-S or "Lat (°S)", but not those of "с. ш.".
_GAP = re.compile(r"[\s(),°º\[\]_-]+|(?<=\w{3})\.|(?<=[a-z]{2})(?=[A-Z])")


def letter_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that hold nothing but hemispheres."""
    return [
        column
        for column in columns
        if len(column.filled) > len(column.cells) / 2
        and len({*column.filled}) <= 6
        and sum(bool(hemisphere_word(cell)) for cell in column.filled) >= 0.75 * len(column.filled)
    ]


def quadrant_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that hold both hemispheres in one cell, such as SW."""
    return [c for c in columns if sum(any(quadrant(cell)) for cell in c.filled) > len(c.cells) / 2]


def with_hemispheres(
    left: SampledAxis, right: SampledAxis, letters: Sequence[Column], quadrants: Sequence[Column]
) -> tuple[SampledAxis, SampledAxis]:
    """Give two angles the columns of letters that go with them, or what their titles say."""
    if _title_word(left.first.title) != _title_word(right.first.title):  # not Lat_S and Lon_S
        left, right = (each.with_letter(_titled_hemisphere(each.first)) for each in (left, right))
    for column in quadrants:
        halves = [int("longitude" in each.first.title.meanings) for each in (left, right)]
        # Quadrants that differ may be those of a plot.
        is_uniform = "quadrant" in column.title.meanings and len({*column.filled}) == 1
        if sum(halves) == 1 and (_is_titled(column) or is_uniform):
            return left.with_letter(column.at, halves[0]), right.with_letter(column.at, halves[1])
    start, end = left.first.at, right.last.at
    for one, other in zip(letters, letters[1:]):
        both = one, other
        is_beside = start - 1 <= one.at and other.at <= end + 2
        is_between = is_beside and any(start < column.at < end for column in both)
        is_meant = is_between or all(
            _is_titled(c) or (is_beside and not c.title.text) for c in both
        )
        if other.at == one.at + 1:
            is_meant |= are_hemispheres([(column.title, column.filled) for column in both])
        if is_meant and compasses_for(_common_words(one), _common_words(other)):
            if _contradicts(one, left):
                one, other = other, one
            return left.with_letter(one.at), right.with_letter(other.at)
    # One column of letters may as well hold codes.
    for only in letters:
        if _is_titled(only) or start < only.at < end:
            if _contradicts(only, left) or (only.at > end and not _contradicts(only, right)):
                return left, right.with_letter(only.at)
            return left.with_letter(only.at), right
    return left, right


def _common_words(column: Column) -> set[str]:
    return {hemisphere_word(cell) for cell in column.filled} - {""}


def _is_plain(word: str) -> bool:
    """Tell whether a word is spelled out, or is one of N, S, E, W and O."""
    return bool(hemisphere(word, "NSEO")) or word == "W"


def _is_titled(column: Column) -> bool:
    return names_hemispheres(column.title)


def names_hemispheres(title: Title) -> bool:
    """Tell whether letters under this title are hemispheres."""
    directions = title.text.split("/")  # such as Norte/Sur
    return (
        any(map(title.names, ("hemisphere", "latitude", "longitude")))
        or bool(re.fullmatch(r"(?i)N\W?S|[EO]\W?[WO]|W\W?E", title.text))
        or (len(directions) == 2 and all(map(hemisphere_word, directions)))
    )


def are_hemispheres(neighbours: Sequence[tuple[Title, Sequence[str]]]) -> bool:
    """Tell whether one of two columns holds N and S, and the other E and W, under any title."""
    if any(title.meanings & _OTHER_THINGS for title, _ in neighbours):
        return False
    words = [{*map(hemisphere_word, cells)} - {""} for _, cells in neighbours]
    is_plain = all(_is_plain(word) for each in words for word in each)
    return is_plain and all(words) and bool(compasses_for(*words))


def _contradicts(letters: Column, axis: SampledAxis) -> bool:
    """Tell whether the letters are a latitude's and the title a longitude's, or the reverse."""
    meanings = {hemisphere(word) or word for word in _common_words(letters)}
    is_latitude, is_longitude = meanings <= {"N", "S"}, meanings <= {"E", "W", "O"}
    title = axis.first.title
    return (is_latitude and title.names("longitude")) or (is_longitude and title.names("latitude"))


def _titled_hemisphere(column: Column) -> str:
    """Return the hemisphere in a title like "Longitude (W)" or "West", if no number has a sign."""
    title = column.title
    if re.search(r"[+/±]|(?<!\w)-|-(?!\w)", title.text) or any(column.values < 0):
        return ""
    word = _title_word(title)
    axis = "latitude" if hemisphere(word) in ("N", "S") else "longitude"
    return word if axis in title.meanings or hemisphere_word(title.text) else ""


def _title_word(title: Title) -> str:
    """Return the word for a hemisphere, if a title has just one."""
    words = [word for word in map(hemisphere_word, _GAP.split(title.text)) if _is_plain(word)]
    return words[0] if len(words) == 1 else ""
