"""Where a coordinate stands in a row: in one column or several, perhaps with its hemisphere."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import GaussKruegerError
from ..notation.angles import Angle, written_angle
from ..notation.compass import hemisphere, hemisphere_word, quadrant
from ..notation.numbers import split_length
from ..numerics.arrays import Array
from .columns import Column

_DEGREES = r"\D{0,2}\d{1,3}(\.0)? ?[°º]?"
_MINUTES = r"[0-5]?\d(\.0)? ?['′’]?"
_LAST_PART = r"""([0-5]?\d([.,]\d+)?|60([.,]0+)?) ?['′’"″”]* ?[^\W\d]?"""


class Axis(NamedTuple):
    """The columns of a coordinate: one, or those of degrees, minutes and perhaps seconds."""

    parts: tuple[int, ...]
    #: The column of its hemisphere; or the hemisphere itself, if the title names it.
    letter: int | str = ""
    #: Its place in a `quadrant`, if that column has both hemispheres.
    half: int | None = None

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
        cell = cells[self.letter]
        word = hemisphere_word(cell) if self.half is None else quadrant(cell)[self.half]
        return Angle(angle.degrees, word or "?")


class SampledAxis:
    """An axis with its values in the sampled rows."""

    def __init__(self, axis: Axis, columns: Sequence[Column], angles: bool) -> None:
        self.axis, self._columns, self._angles = axis, columns, angles
        self.first, self.last = columns[axis.parts[0]], columns[axis.parts[-1]]

    def with_letter(self, letter: int | str, half: int | None = None) -> SampledAxis:
        """Return the axis with its hemisphere from this column, or with this hemisphere."""
        return SampledAxis(Axis(self.axis.parts, letter, half), self._columns, self._angles)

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
        return [axis for cell in self.first.filled if (axis := split_length(cell)[2]) in ("E", "N")]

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
    for count in (2, 3) if angles else ():
        parts = columns[at : at + count]
        is_other = any(each.title.meanings & {"height", "name", "code"} for each in parts[1:])
        if len(parts) == count and not is_other and are_parts(parts):
            yield SampledAxis(Axis(tuple(range(at, at + count))), columns, angles)


def are_parts(columns: Sequence[Column]) -> bool:
    """Tell whether two or three columns look like degrees, minutes and perhaps seconds."""
    forms = (_DEGREES, _MINUTES, _LAST_PART) if len(columns) == 3 else (_DEGREES, _LAST_PART)
    return all(column.mostly_matches(form) for column, form in zip(columns, forms))
