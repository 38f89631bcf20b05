"""Finds the hemispheres that stand apart from their angles: in other columns, or in titles."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..notation.compass import compasses_for, hemisphere, hemisphere_word
from .axes import SampledAxis
from .columns import Column
from .titles import Title

#: Letters under such a title are no hemispheres.
_OTHER_THINGS = {"name", "code", "band", "zone", "about", "thing", "observation"}


def letter_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that hold nothing but hemispheres."""
    return [
        column
        for column in columns
        if len(column.filled) > len(column.cells) / 2
        and len({*column.filled}) <= 6
        and sum(bool(hemisphere_word(cell)) for cell in column.filled) >= 0.75 * len(column.filled)
    ]


def with_hemispheres(
    left: SampledAxis, right: SampledAxis, letters: Sequence[Column]
) -> tuple[SampledAxis, SampledAxis]:
    """Give two angles the columns of letters that go with them, or what their titles say."""
    left, right = (each.with_letter(_titled_hemisphere(each.first)) for each in (left, right))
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
    """Return the hemisphere in a title like "Longitude (W)", if the numbers have no sign."""
    title = column.title
    if not title.meanings & {"latitude", "longitude"} or re.search("[-+/±]", title.text):
        return ""
    if any(column.values < 0):
        return ""
    wanted = {"S"} if "latitude" in title.meanings else {"W"}
    words = [hemisphere_word(word) for word in re.split(r"[\s(),°º\[\]]+", title.text)]
    words = [word for word in words if _is_plain(word)]
    return (
        words[0] if len(words) == 1 and (words[0] == "O" or hemisphere(words[0]) in wanted) else ""
    )
