"""Where a coordinate stands in a row: in one column or several, perhaps with its hemisphere."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import GaussKruegerError
from ..notation.angles import Angle, written_angle
from ..notation.compass import compasses_for, hemisphere, hemisphere_word
from ..notation.numbers import split_length
from ..numerics.arrays import Array
from .columns import Column
from .titles import Title

_DEGREES = r"\D{0,2}\d{1,3}(\.0)? ?[°º]?"
_MINUTES = r"[0-5]?\d(\.0)? ?['′’]?"
_LAST_PART = r"""([0-5]?\d([.,]\d+)?|60([.,]0+)?) ?['′’"″”]* ?[^\W\d]?"""


class Axis(NamedTuple):
    """The columns of a coordinate: one, or those of degrees, minutes and perhaps seconds."""

    parts: tuple[int, ...]
    #: The column of its hemisphere; or the hemisphere itself, if the title names it.
    letter: int | str = ""

    def text(self, cells: Sequence[str]) -> str:
        """Return the coordinate of a row as one text; nothing if a part is missing."""
        if len(self.parts) == 1:
            return cells[self.parts[0]]
        parts = [cells[at].removesuffix(".0") for at in self.parts]
        return " ".join(parts) if all(parts) else ""

    def angle(self, cells: Sequence[str], packed: bool) -> Angle:
        """Return the angle as written. A minus sign needs no letter from elsewhere."""
        angle = written_angle(self.text(cells), packed and len(self.parts) == 1)
        if angle.hemisphere or self.letter == "" or np.signbit(angle.degrees):
            return angle
        if isinstance(self.letter, str):
            return Angle(angle.degrees, self.letter)
        return Angle(angle.degrees, hemisphere_word(cells[self.letter]) or "?")


class SampledAxis:
    """An axis with its values in the sampled rows."""

    def __init__(self, axis: Axis, columns: Sequence[Column], angles: bool) -> None:
        self.axis, self._columns, self._angles = axis, columns, angles
        self.first, self.last = columns[axis.parts[0]], columns[axis.parts[-1]]

    def with_letter(self, letter: int | str) -> SampledAxis:
        """Return the axis with its hemisphere from this column, or with this hemisphere."""
        return SampledAxis(self.axis._replace(letter=letter), self._columns, self._angles)

    def cells(self, row: int) -> list[str]:
        """Return a sampled row."""
        return [column.cells[row] for column in self._columns]

    @cached_property
    def _written(self) -> list[Angle]:
        angles = [Angle(np.nan, "")] * len(self.first.cells)
        for row in range(len(angles)):
            with suppress(GaussKruegerError):
                angles[row] = self.axis.angle(self.cells(row), False)
        return angles

    @cached_property
    def words(self) -> list[str]:
        """The hemisphere, or the E or N of a length, from each row that has one."""
        if self._angles:
            return [word for _, word in self._written if word not in ("", "?")]
        return [axis for cell in self.first.filled if (axis := split_length(cell)[2])]

    def values(self, decimal: str, compass: str) -> Array:
        """Return the coordinate of each row, or NaN."""
        if not self._angles:
            return self.first.lengths(decimal)
        signs = {word: -1 if hemisphere(word, compass) in ("S", "W") else 1 for word in self.words}
        return np.array([degrees * signs.get(word, 1) for degrees, word in self._written])

    def is_northing(self, compass: str) -> bool | None:
        """Tell which axis this is, if its letters say."""
        letters = [letter for word in self.words if (letter := hemisphere(word, compass))]
        return sum(letter in "NS" for letter in letters) > len(letters) / 2 if letters else None


def axes_from(column: Column, columns: Sequence[Column], angles: bool) -> Iterator[SampledAxis]:
    """Yield the ways in which a coordinate could start at a column."""
    at = column.at
    yield SampledAxis(Axis((at,)), columns, angles)
    if not angles or not column.mostly_matches(_DEGREES):
        return
    for forms in ((_LAST_PART,), (_MINUTES, _LAST_PART)):
        later = columns[at + 1 : at + 1 + len(forms)]
        if len(later) == len(forms) and all(
            each.mostly_matches(form) and each.title.meanings.isdisjoint({"height", "name", "code"})
            for each, form in zip(later, forms)
        ):
            yield SampledAxis(Axis(tuple(range(at, at + 1 + len(forms)))), columns, angles)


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
    beside = [each for each in letters if start - 1 <= each.at <= end + 2 or _is_titled(each)]
    for one, other in zip(beside, beside[1:]):
        is_meant = any(start < c.at < end for c in (one, other)) or all(
            _is_titled(column) or not column.title.text for column in (one, other)
        )
        if is_meant and compasses_for(_common_words(one), _common_words(other)):
            if _contradicts(one, left):
                one, other = other, one
            return left.with_letter(one.at), right.with_letter(other.at)
    # One column of letters may as well hold codes.
    for only in beside:
        if _is_titled(only) or start < only.at < end:
            if _contradicts(only, left) or (only.at > end and not _contradicts(only, right)):
                return left, right.with_letter(only.at)
            return left.with_letter(only.at), right
    return left, right


def _common_words(column: Column) -> set[str]:
    return {hemisphere_word(cell) for cell in column.filled} - {""}


def _is_titled(column: Column) -> bool:
    return names_hemispheres(column.title)


def names_hemispheres(title: Title) -> bool:
    """Tell whether letters under this title are hemispheres."""
    return any(map(title.names, ("hemisphere", "latitude", "longitude"))) or bool(
        re.fullmatch(r"(?i)N\W?S|[EO]\W?[WO]|W\W?E", title.text)
    )


def _contradicts(letters: Column, axis: SampledAxis) -> bool:
    """Tell whether the letters are a latitude's and the title a longitude's, or the reverse."""
    is_latitude = _common_words(letters) <= {"N", "S"}
    is_longitude = _common_words(letters) <= {"E", "W", "O"}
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
    words = [word for word in words if hemisphere(word, "NSEO") or word == "W"]
    return (
        words[0] if len(words) == 1 and (words[0] == "O" or hemisphere(words[0]) in wanted) else ""
    )
