"""What the first rows of a list show about each of its columns."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from ..errors import GaussKruegerError
from ..notation.numbers import parse_number, split_length
from ..numerics.arrays import Array
from ..translation import tr
from .table import Row, numeric_value
from .titles import read_title

#: Land lies between these heights, in metres.
LOWEST_LAND, HIGHEST_LAND = -500, 9000
#: Antennas and prisms are no higher above the ground.
POLE = 5
#: An instrument on a tripod stands between these heights.
_TRIPOD = 1.2, 1.9
_DECIMALS = re.compile(r"[.,](\d+)\D*$")


class Column:
    """The column `at` this position, counted from 0. `angles` says that it may hold degrees."""

    def __init__(self, at: int, title: str, rows: Sequence[Row], angles: bool) -> None:
        self.at, self.title, self._angles = at, read_title(title), angles
        self.cells = [row.cell(at) for row in rows]
        self.filled = [cell for cell in self.cells if cell]
        self._lengths: dict[tuple[str, bool], Array] = {}

    @cached_property
    def _numbers(self) -> dict[int, float]:
        values = (numeric_value(cell, self._angles) for cell in self.cells)
        return {row: value for row, value in enumerate(values) if value is not None}

    @cached_property
    def values(self) -> Array:
        """The numbers in the column, each read on its own."""
        return np.array(list(self._numbers.values()), float)

    @property
    def is_numeric(self) -> bool:
        """Whether most of what is filled in are numbers."""
        return len(self._numbers) > len(self.filled) / 2

    @cached_property
    def decimals(self) -> int:
        """How many decimals the numbers have, given that some may have lost their last zeros."""
        found = (_DECIMALS.search(self.cells[row]) for row in self._numbers)
        counts = sorted(len(match[1]) if match else 0 for match in found)
        return counts[len(counts) * 3 // 4] if counts else 0

    @cached_property
    def size(self) -> float:
        """The typical value."""
        return float(np.median(self.values)) if len(self.values) else math.nan

    @cached_property
    def spread(self) -> float:
        """How far the values lie apart, but for a few outliers."""
        ordered, skipped = np.sort(self.values), len(self.values) // 10
        return float(ordered[-1 - skipped] - ordered[skipped]) if len(ordered) else 0

    @cached_property
    def counts(self) -> bool:
        """Whether the last digit mostly goes up by one, as in 7, 8, 9 or 12.01, 12.02, 14.01."""
        steps = np.round(np.diff(self.values) * 10.0 ** min(self.decimals, 15))
        is_short = not self.decimals and self.is_height_sized
        if len(steps) > 1 and is_short and steps[0] in (2, 5, 10, 100):
            steps = steps / (1 if self.values[0] % steps[0] else steps[0])  # 10, 20, 30
        ups, wavers = np.sum(steps == 1), np.sum((steps == 0) | (steps == -1))
        return bool(ups >= len(steps) / 2 and ups > wavers)

    @property
    def is_measured(self) -> bool:
        """Whether the numbers look like a coordinate or a height, and not a name or an accuracy."""
        return self.is_numeric and self.decimals > 0 and not self.counts and not self.is_tiny

    @property
    def is_tiny(self) -> bool:
        """Whether the numbers are as small as accuracies."""
        return 0 < self.size < 0.2 and bool(np.all((self.values >= 0) & (self.values < 5)))

    @cached_property
    def is_like_a_pole(self) -> bool:
        """Whether the numbers are small, and are round, keep repeating or are a tripod's height."""
        values = self.values
        if not np.all((values >= 0) & (values <= POLE)):
            return False
        if np.all((values > _TRIPOD[0]) & (values < _TRIPOD[1])):
            return True
        return self.is_round or len({*values}) <= len(values) / 2

    @property
    def is_round(self) -> bool:
        """Whether the numbers go in steps of 0.05, as a pole is set."""
        return np.allclose(self.values * 20, np.round(self.values * 20))

    @property
    def is_height_sized(self) -> bool:
        """Whether the numbers could be heights on land."""
        return LOWEST_LAND < self.size < HIGHEST_LAND

    def lengths(self, decimal: str, grouped: bool = True) -> Array:
        """Return each cell as a number with this decimal mark, or NaN."""
        if (decimal, grouped) not in self._lengths:
            values = np.full(len(self.cells), np.nan)
            for row in self._numbers:
                with suppress(GaussKruegerError):
                    values[row] = parse_number(split_length(self.cells[row])[0], decimal, grouped)
            self._lengths[decimal, grouped] = values
        return self._lengths[decimal, grouped]

    def readable(self, decimal: str, grouped: bool = True) -> int:
        """Count the cells that are numbers with this decimal mark."""
        return int(np.isfinite(self.lengths(decimal, grouped)).sum())

    def mostly_matches(self, pattern: str) -> bool:
        """Tell whether three quarters of the cells are of this form."""
        matching = sum(bool(re.fullmatch(pattern, cell)) for cell in self.cells)
        return matching >= 0.75 * len(self.cells)


def chosen_column(choice: str, columns: Sequence[Column]) -> Column:
    """Return the column that a user gave by its title, or by its number from 1."""
    choice, titles = choice.strip(), [column.title.text for column in columns]
    for wanted, among in ((choice, titles), (choice.casefold(), [t.casefold() for t in titles])):
        if wanted in among:
            return columns[among.index(wanted)]
    if choice in map(str, range(1, len(columns) + 1)):
        return columns[int(choice) - 1]
    if any(titles):
        raise GaussKruegerError(
            tr(
                "There is no column “{name}”. Give a number from 1 to {last}, or one of: {names}.",
                name=choice,
                last=len(columns),
                names=", ".join(filter(None, titles)),
            )
        )
    raise GaussKruegerError(
        tr(
            "There is no column “{name}”. Give a number from 1 to {last}.",
            name=choice,
            last=len(columns),
        )
    )
