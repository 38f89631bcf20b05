"""Settles how the chosen columns are read: their decimal mark, their letters and their order."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import GaussKruegerError
from ..notation.compass import hemisphere
from ..notation.numbers import parse_number, split_length
from ..translation import tr, translatable
from .area import Area, plausible
from .axes import Axis
from .candidates import Candidate
from .choices import Choices
from .columns import Column, chosen_column
from .placing import Placing
from .titles import folded, words_of
from .vocabulary import LANGUAGES

#: A title with this in it says that its angles are packed.
PACKED_TITLE = re.compile(r"\bD{1,3}[.,]MMSS", re.IGNORECASE)
_MISSING = {
    (False, "EW"): translatable("The easting is missing. Fill it in."),
    (False, "NS"): translatable("The northing is missing. Fill it in."),
    (True, "EW"): translatable("The longitude is missing. Fill it in."),
    (True, "NS"): translatable("The latitude is missing. Fill it in."),
}
_WRONG_AXIS = {
    "EW": translatable("“{text}” is not a longitude or easting. Check the order of the columns."),
    "NS": translatable("“{text}” is not a latitude or northing. Check the order of the columns."),
}


@dataclass(frozen=True)
class Coordinates:
    """How to get the position from a row."""

    east: Axis
    north: Axis
    angles: bool
    decimal: str
    #: Whether the other mark sets off thousands.
    grouped: bool
    compass: str
    packed: bool
    #: The unit of the CRS: m, ft, or nothing for any other.
    unit: str

    def read(self, cells: Sequence[str]) -> tuple[float, float]:
        """Return easting and northing, or raise the reason why not."""
        return self._read(cells, self.east, "EW"), self._read(cells, self.north, "NS")

    def _read(self, cells: Sequence[str], axis: Axis, letters: str) -> float:
        if not (text := axis.text(cells)):
            raise GaussKruegerError(tr(_MISSING[self.angles, letters]))
        if self.angles:
            value, word = axis.angle(cells, self.packed)
            letter = hemisphere(word, self.compass) if word else ""
            if word and not letter:
                raise GaussKruegerError(
                    tr(
                        "The hemisphere of “{text}” is not understood. Correct it, or set "
                        "“Hemisphere letters”.",
                        text=text[:40],
                    )
                )
            value = -value if letter in ("S", "W") else value
        else:
            number, unit, letter = split_length(text)
            value = parse_number(number, self.decimal, self.grouped)
            if unit and unit != self.unit:
                raise GaussKruegerError(
                    tr(
                        "“{text}” is not in the unit of the CRS. Choose a CRS in it.",
                        text=text[:40],
                    )
                )
        if letter not in letters:
            raise GaussKruegerError(tr(_WRONG_AXIS[letters], text=text[:40]))
        return value


def settle(
    pair: Candidate, columns: Sequence[Column], placing: Placing, choices: Choices, dotted: bool
) -> Coordinates:
    """Return the one way to read a pair, or ask. `dotted` is the table's `has_decimal_points`."""
    area = placing.area
    decimal = choices.decimal or _decimal_mark(pair, columns, area, dotted)
    compass = _given_compass(choices.compass) or _compass(pair, columns, area, decimal)
    if choices.easting:
        is_easting_first = chosen_column(choices.easting, columns) is pair.left.first
    elif choices.easting_first is not None:
        is_easting_first = choices.easting_first
    elif (known := _known_order(pair, compass)) is not None:
        is_easting_first = known
    else:
        has_zones = any(column.title.names("zone") for column in columns)
        is_easting_first = placing.is_easting_first(*pair.values(decimal, compass), has_zones)
    east, north = pair.axes if is_easting_first else pair.axes[::-1]
    # One cell like 410,720 among plain numbers is a slip, and no thousands.
    grouped = not area.angles and any(_is_grouped(each.first, decimal) for each in pair.axes)
    packed = choices.packed or all(PACKED_TITLE.search(e.first.title.text) for e in pair.axes)
    unit = {1000: "m", 305: "ft"}.get(round(1000 * area.frame.metres), "")
    return Coordinates(east.axis, north.axis, area.angles, decimal, grouped, compass, packed, unit)


def _is_grouped(column: Column, decimal: str) -> bool:
    other = "," if decimal == "." else "."
    return sum(other in cell for cell in column.filled) > len(column.filled) / 2


def _known_order(pair: Candidate, compass: str) -> bool | None:
    """Tell whether the left axis is the easting, if titles or letters say."""
    if pair.is_titled_easting_first is not None:
        return pair.is_titled_easting_first
    if (is_northing := pair.left.is_northing(compass)) is not None:
        return not is_northing
    return pair.right.is_northing(compass)


def _decimal_mark(pair: Candidate, columns: Sequence[Column], area: Area, dotted: bool) -> str:
    """Decide what the mark in 402.213 is, if the coordinates themselves do not show it."""
    if len(pair.decimal_marks) == 1:
        return pair.decimal_marks[0]
    texts = "".join(cell for each in pair.axes for cell in each.last.filled)
    mark, other = ".," if texts.count(".") >= texts.count(",") else ",."
    others = [column for column in columns[1:] if column.is_numeric]
    lead = sum(column.readable(mark) - column.readable(other) for column in others)
    if mark not in texts:
        loose = sum(c.readable(",", False) - c.readable(".", False) for c in others)
        return "," if (lead < 0 or (not lead and loose > 0)) else "."
    if area.angles or (dotted and mark == ".") or lead > 0:
        return mark
    as_decimals, as_thousands = (pair.fit_of(each, "").near > 0.5 for each in (mark, other))
    if as_thousands and (lead < 0 or not as_decimals):
        return other
    is_huddled = 0 < max(pair.left.first.spread, pair.right.first.spread) < 2
    if not as_thousands or (area.box is None and not is_huddled):
        return mark
    raise GaussKruegerError(
        tr(
            "“{text}” could be {small:.12g} with a decimal mark, or {large:.12g} with a thousands "
            "separator: both are plausible for this CRS. Set “Decimal mark”.",
            text=pair.left.first.cells[0],
            small=pair.left.first.lengths(mark)[0],
            large=pair.left.first.lengths(other)[0],
        )
    )


def _given_compass(letters: str) -> str:
    compass = "".join(filter(str.isalpha, letters.upper()))
    if letters.strip() and not len(compass) == len({*compass}) == 4:
        raise GaussKruegerError(
            tr(
                "The hemisphere letters are “{letters}”. Give four different ones, for north, "
                "south, east and west, such as NSOW.",
                letters=letters,
            )
        )
    return compass


def _compass(pair: Candidate, columns: Sequence[Column], area: Area, decimal: str) -> str:
    """Decide what the letters mean: by the CRS's area, and then by the header's language."""
    compasses = pair.compasses
    if len(compasses) > 1:
        fits = [pair.fit_of(decimal, compass) for compass in compasses]
        compasses = [compasses[at] for at in plausible(fits)] or compasses
    words = {word for column in columns for word in words_of(column.title.text)}
    spoken = [compass for compass, known in LANGUAGES.items() if words & {*folded(known).split()}]
    letters = {*pair.left.words, *pair.right.words}
    compasses = [
        compass
        for compass in compasses
        if any(all(hemisphere(x, compass) == hemisphere(x, own) for x in letters) for own in spoken)
    ] or compasses
    if len(compasses) == 1:
        return compasses[0]
    one, other = (np.array(pair.values(decimal, compass))[:, 0] for compass in compasses[:2])
    raise GaussKruegerError(
        tr(
            "The hemisphere letters mean different things in different languages: the first point "
            "could be {a:.9g}, {b:.9g} or {c:.9g}, {d:.9g}. Set “Hemisphere letters” to those for "
            "north, south, east and west: {one} or {other}.",
            **dict(zip("abcd", (*one, *other))),
            one=compasses[0],
            other=compasses[1],
        )
    )
