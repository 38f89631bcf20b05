"""The pairs of columns that could be the coordinates, and what can be seen of each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, product

import numpy as np

from ..errors import GaussKruegerError
from ..notation.compass import ENGLISH, compasses_for
from ..numerics.arrays import Pair
from ..translation import tr
from .area import Area, Fit
from .axes import SampledAxis, axes_from
from .choices import Choices
from .columns import Column, chosen_column
from .hemispheres import letter_columns, quadrant_columns, with_hemispheres
from .table import SEARCHED_COLUMNS
from .titles import PAIRS, Title

#: Coordinates with no titles have at most so many columns between them.
_FURTHEST = 3
#: Of columns with the same name, so many are looked at.
_MOST_NAMED = 6
#: Points along a road or a profile may spread no further across it, in metres.
_NARROW = 10
_OTHER_THINGS = {"name", "code", "height", "zone", "minutes", "observation", "about", "thing"}


class Candidate:
    """Two axes, the `left` one first, and what speaks for or against them."""

    def __init__(
        self,
        axes: tuple[SampledAxis, SampledAxis],
        columns: Sequence[Column],
        area: Area,
        loose: bool,
    ) -> None:
        self.left, self.right = self.axes = axes
        self._columns, self._area = columns, area
        #: Whether spaces part the cells, so that a title may stand over the wrong column.
        self.is_loose = loose
        self._firsts = self.left.first, self.right.first
        self.is_angular = area.angles
        #: The likely unit of the heights, in metres.
        self.height_unit = 1 if area.angles else area.frame.metres
        self.title_rank, self.is_titled_easting_first = _title_rank(*axes, area.angles)

    @cached_property
    def used(self) -> set[int]:
        """The columns that the coordinates take up."""
        letters = {each.axis.letter for each in self.axes}
        parts = {*self.left.axis.parts, *self.right.axis.parts}
        return parts | {at for at in letters if isinstance(at, int)}

    @cached_property
    def decimal_marks(self) -> list[str]:
        """The marks with which the most cells are numbers."""
        counts = {mark: sum(each.last.readable(mark) for each in self.axes) for mark in ".,"}
        return [mark for mark in ".," if counts[mark] == max(counts.values())]

    @cached_property
    def compasses(self) -> list[str]:
        """The ways to read the letters. A rare one may be a slip."""
        words = [each.words for each in self.axes]
        common = [{word for word in {*each} if each.count(word) > len(each) / 3} for each in words]
        return compasses_for(*map(set, words)) or compasses_for(*common) or [ENGLISH]

    def values(self, decimal: str, compass: str) -> Pair:
        """Return the left and the right coordinates."""
        return self.left.values(decimal, compass), self.right.values(decimal, compass)

    def fit_of(self, decimal: str, compass: str) -> Fit:
        """Tell how well the better order falls in the area."""
        left, right = self.values(decimal, compass)
        return max(self._area.fit(left, right), self._area.fit(right, left))

    def agrees(self, other: Candidate) -> bool:
        """Tell whether another pair gives the same points, such as in another notation."""
        ours, theirs = (
            np.sort(c.values(c.decimal_marks[0], c.compasses[0]), 0) for c in (self, other)
        )
        return bool(np.allclose(ours, theirs, 0, 0.002 / self._area.frame.metres, equal_nan=True))

    def example(self) -> str:
        """Show the first row under this reading."""
        cells = self.left.cells(0)
        return tr(
            "{left} and {right} (columns {first} and {second})",
            left=self.left.axis.text(cells)[:30],
            right=self.right.axis.text(cells)[:30],
            first=self.left.first.title.text or self.left.first.at + 1,
            second=self.right.first.title.text or self.right.first.at + 1,
        )

    @cached_property
    def fit(self) -> Fit:
        """How well the points fall in the area, read in the best way."""
        marks = self.decimal_marks if self.left.last.decimals == 3 else self.decimal_marks[:1]
        return max(self.fit_of(*way) for way in product(marks, self.compasses))

    @property
    def fits_but_for_zone_number(self) -> bool:
        """Whether the CRS is the wrong one of a family of zones."""
        if self.fit.near:
            return False
        a, b = self.values(self.decimal_marks[0], ENGLISH)
        return any(self._area.near_but_for_zone_number(*ab).mean() > 0.5 for ab in ((a, b), (b, a)))

    @property
    def may_be_mistitled(self) -> bool:
        """Whether spaces in a header may have put titles over the wrong columns."""
        return self.is_loose and not self.fit.near

    @property
    def is_titled_as_exported(self) -> bool:
        """Whether the titles are those that our export writes."""
        return {column.title.text.split(" (DD")[0] for column in self._firsts} in map(
            set, PAIRS[:2]
        )

    @property
    def extra_parts(self) -> int:
        """1 with columns of minutes, and 2 with seconds as well."""
        return len(self.left.axis.parts) - 1

    @property
    def counts(self) -> bool:
        """Whether a column merely counts, as names do. So may the coordinates along a profile."""
        return any(
            column.counts and (column.at == 0 or (column.is_height_sized and column.decimals < 4))
            for column in self._firsts
        )

    @property
    def starts_inside_an_angle(self) -> bool:
        """Whether one starts at the minutes, with the whole degrees before it titled alike."""
        for column in self._firsts if self.is_angular else ():
            for before in self._columns[: column.at][-1:]:
                shared = before.title.meanings & column.title.meanings & {*PAIRS[0]}
                if shared and before.mostly_matches(r"[-+]?\d{1,3}°?"):
                    return True
        return False

    @property
    def titles_of_axes(self) -> int:
        """How many of the two are titled like a coordinate."""
        axes = [axis for pair in PAIRS for axis in pair if axis != "h"]
        return sum(any(map(column.title.names, axes)) for column in self._firsts)

    @property
    def titles_of_other_things(self) -> int:
        """How many of the two are titled like something else."""
        return sum(bool(column.title.meanings & _OTHER_THINGS) for column in self._firsts)

    @property
    def has_letters(self) -> bool:
        """Whether both have hemispheres, degree signs, or an E and an N."""
        return all(each.words or each.first.mostly_matches(".*[°º度].*") for each in self.axes)

    @property
    def is_adjacent(self) -> bool:
        """Whether nothing else stands between them."""
        return self.used >= {*range(self.left.first.at, self.right.last.at)}

    @property
    def has_same_decimals(self) -> bool:
        """Whether they are written alike. Numbers in full length differ in their decimals."""
        return min(self.left.last.decimals, 8) == min(self.right.last.decimals, 8)

    @property
    def is_precise(self) -> bool:
        """Whether both have decimals; for degrees, enough to tell houses apart."""
        needed = max(4 - 2 * self.extra_parts, 0) if self._area.angles else 1
        return min(self.left.last.decimals, self.right.last.decimals) >= needed

    @property
    def difference_in_spread(self) -> float:
        """0 if the points spread as far both ways, and 1 from ten times as far one way."""
        if self.extra_parts or len(self.left.first.values) < 2:
            return 0
        narrow = _NARROW / self._area.frame.metres
        low, high = sorted(column.spread + narrow for column in self._firsts)
        return min(math.log10(high / low), 1)

    @property
    def takes_a_height_sized_length(self) -> bool:
        """Whether one is as small as a height or a name, as few coordinates of a grid are."""
        return not self.is_angular and any(column.is_height_sized for column in self._firsts)

    @property
    def is_very_small(self) -> bool:
        """Whether one of two lengths looks like the height of an antenna, or an accuracy."""
        return not self.is_angular and any(c.is_like_a_pole or c.is_tiny for c in self._firsts)

    @property
    def starts_with_whole_numbers(self) -> bool:
        """Whether the left one is where the names of points usually are, and looks like them."""
        return self.left.first.at == 0 and not self.left.last.decimals

    @cached_property
    def _measurements(self) -> list[Column]:
        """The other columns that are written as finely as the pair, and are no names or poles."""
        others = [each for each in self._columns[:SEARCHED_COLUMNS] if each.at not in self.used]
        is_whole = not (self.left.last.decimals or self.right.last.decimals or self.is_angular)
        whole = [c for c in others if is_whole and c.at and c.is_numeric and not c.counts]
        return [c for c in others if (c.is_measured or c in whole) and not c.is_like_a_pole]

    @property
    def has_only_height_after(self) -> bool:
        """Whether one more measurement follows, which could be the height."""
        after = [column for column in self._measurements if column.at > self.right.last.at]
        return len(after) == 1 and after[0].is_height_sized

    @property
    def has_measurement_before(self) -> bool:
        """Whether another measurement comes first, as it seldom does."""
        return any(column.at < self.right.first.at for column in self._measurements)

    @property
    def leaves_out_large_numbers(self) -> bool:
        """Whether one of them could be a height, while a column that could not is passed over."""
        large = [
            column
            for column in self._columns[:SEARCHED_COLUMNS]
            if column.at not in self.used and column.is_numeric and not column.is_height_sized
        ]
        return any(column.is_height_sized for column in self._firsts) and any(
            column.is_measured or not (column.counts or self.is_precise) for column in large
        )


def candidates(
    columns: Sequence[Column], area: Area, choices: Choices, loose: bool
) -> Iterator[Candidate]:
    """Yield each pair that is worth weighing."""
    letters = letter_columns(columns) if area.angles else []
    quadrants = quadrant_columns(columns) if area.angles else []
    starts = _starts(columns, area.angles, choices)
    axes = {each: list(axes_from(each, columns, area.angles)) for pair in starts for each in pair}
    for first, second in starts:
        for left, right in product(axes[first], axes[second]):
            if len(left.axis.parts) == len(right.axis.parts) and left.last.at < right.first.at:
                pair = left, right
                if area.angles:
                    pair = with_hemispheres(left, right, letters, quadrants)
                yield Candidate(pair, columns, area, loose)


def _starts(
    columns: Sequence[Column], angles: bool, choices: Choices
) -> list[tuple[Column, Column]]:
    """Return the pairs of columns at which the coordinates could start, from left to right."""
    if choices.easting or choices.northing:
        if not (choices.easting and choices.northing):
            raise GaussKruegerError(
                tr("Only one coordinate column is given. Give both, or neither.")
            )
        a, b = (chosen_column(choice, columns) for choice in (choices.easting, choices.northing))
        if a is b:
            raise GaussKruegerError(tr("One column is chosen twice. Give each its own."))
        return [(a, b) if a.at < b.at else (b, a)]
    numeric = [each for each in columns if each.is_numeric]
    common = [c for c in numeric[:SEARCHED_COLUMNS] if len(c.values) > len(c.cells) / 2]
    reach = _FURTHEST + (2 if angles else 1)
    pairs = [(a, b) for a, b in combinations(common, 2) if b.at - a.at <= reach]
    for east, north in PAIRS:
        one, other = (
            [column for column in numeric if axis in column.title.meanings][:_MOST_NAMED]
            for axis in (east, north)
        )
        pairs += [(a, b) if a.at < b.at else (b, a) for a, b in product(one, other) if a is not b]
    return list(dict.fromkeys(pairs))


def _title_rank(left: SampledAxis, right: SampledAxis, angles: bool) -> tuple[int, bool | None]:
    """Return the points for two titles, and whether they say that the left one is the easting."""

    def names(title: Title, axis: str) -> bool:  # the D of "Lat D" is no difference
        return axis in title.meanings if len(left.axis.parts) > 1 else title.names(axis)

    for east, north in PAIRS if angles else PAIRS[1:]:
        for one, other in ((left, right), (right, left)):
            a, b = one.first.title, other.first.title
            if names(a, east) and names(b, north) and not names(a, north):
                is_plain = len(left.axis.parts) > 1 or not (a.qualifiers or b.qualifiers)
                if east == "x":
                    return (18 if is_plain else 16), None
                is_exact = (a.text.casefold(), b.text.casefold()) == (east, north)
                return (24 if is_exact else 22 if is_plain else 20), one is left
    return 0, None
