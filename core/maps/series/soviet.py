"""The Soviet and Russian nomenclature, from 1:1,000,000 to 1:10,000."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ...numerics.boxes import Box
from ...translation import tr, translatable
from . import million
from .base import LOOK_ALIKES, Lattice, NoSuchSheet, Series, Sheet


class _Division(NamedTuple):
    """A sheet cut into `parts` rows and columns, named row by row from the north-west.

    `typed` gives the position of each way to type a name, in capitals.
    """

    parts: int
    names: tuple[str, ...]
    typed: dict[str, int]


def _division(*alphabets: tuple[str, ...]) -> _Division:
    """Return the division whose parts have the names of the first alphabet, or else numbers."""
    count = len(alphabets[0])
    typed = {
        name.upper(): position
        for alphabet in (*alphabets, _numbers(count))
        for position, name in enumerate(alphabet)
    }
    return _Division(math.isqrt(count), alphabets[0], typed)


def _numbers(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))


_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_ROMAN = tuple("X" * (number // 10) + _UNITS[number % 10] for number in range(1, 37))
#: Transliterated, in the Latin order, and that order with the Cyrillic С that looks like C.
_LATIN_QUARTERS = (tuple("ABVG"), tuple("ABCD"), tuple("ABСD"))
_CAPITALS = _division(tuple("АБВГ"), *_LATIN_QUARTERS)
_SMALL_LETTERS = _division(tuple("абвг"), *_LATIN_QUARTERS)
_DIGITS = _division(_numbers(4), tuple("АБВГ"), *_LATIN_QUARTERS)
_GROSS = _division(_numbers(144))

#: How a 1:1,000,000 sheet is cut, again and again, for each scale.
_DIVISIONS: dict[int, tuple[_Division, ...]] = {
    1_000_000: (),
    500_000: (_CAPITALS,),
    200_000: (_division(_ROMAN),),
    100_000: (_GROSS,),
    50_000: (_GROSS, _CAPITALS),
    25_000: (_GROSS, _CAPITALS, _SMALL_LETTERS),
    10_000: (_GROSS, _CAPITALS, _SMALL_LETTERS, _DIGITS),
}
_PARTS = {scale: math.prod(cut.parts for cut in cuts) for scale, cuts in _DIVISIONS.items()}

#: Sheets south of the equator carry this after their name: "southern hemisphere".
_SOUTH = " (Ю.П.)"
_SOUTH_TYPED = re.compile(r"-?\(?(?:Ю|YU|JU)\.?-?[ПP]\.?\)?$")
_HEMISPHERE = re.compile(r"([NSX])-?(?=[A-Z](?:-?\d|$))")
_WORDS = re.compile(r"\d+|[^\W\d]+")
_ALLOWED = re.compile(r"[\w,-]+")
#: File names have no commas: P-37-025_026. Three digits are never a quarter.
_NEXT_IN_FILE_NAME = re.compile(r"(?<=-\d{3})-(?=\d{3}\b)")
_ROMAN_LOOK_ALIKES = str.maketrans("ХІ", "XI")


class SovietSeries(Series):
    """Names such as N-37, M-42-XX and N-37-12-А-б-4. Z is the sheet round a pole."""

    key, title, crs = "soviet", translatable("Soviet and Russian"), "EPSG:4284"
    scales = tuple(_DIVISIONS)

    def _lattice(self, scale: int) -> Lattice:
        return million.divided(_PARTS[scale])

    def _joined(self, scale: int, row: int) -> int:
        letter, _ = million.row_letter(row // _PARTS[scale])
        if letter >= "T":  # from 76°
            return 3 if scale == 200_000 else 4
        return 2 if letter >= "P" else 1  # from 60°

    def _polar_cap(self, scale: int, south: bool) -> Sheet | None:
        if scale != 1_000_000:
            return None
        if south:
            return Sheet(self, "Z" + _SOUTH, scale, Box(-180.0, -90.0, 180.0, -88.0))
        return Sheet(self, "Z", scale, Box(-180.0, 88.0, 180.0, 90.0))

    def _name(self, scale: int, row: int, columns: range) -> str:
        listed: list[str] = []
        previous: list[str] = []
        for column in columns:
            words = _cell_words(scale, row, column)
            repeated = 0
            while previous and words[repeated] == previous[repeated]:
                repeated += 1
            listed.append("-".join(words[repeated:]))
            previous = words
        _, south = million.row_letter(row // _PARTS[scale])
        return ",".join(listed) + (_SOUTH if south else "")

    def _read(self, text: str, scale: float | None) -> Sheet:
        text, south = _without_hemisphere(text)
        if text == "Z" and (cap := self._polar_cap(1_000_000, south)):
            return cap
        members = _members(_NEXT_IN_FILE_NAME.sub(",", text))
        scale = _scale_of(members, scale)
        cells = [_cell(words, scale, south) for words in members]
        row, column = cells[0]
        sheet, joined = self._sheet(scale, row, column), self._joined(scale, row)
        first = column - column % joined
        if len(cells) > 1 and sorted(cells) != [(row, first + n) for n in range(joined)]:
            if joined == 1:
                raise NoSuchSheet(
                    tr("Sheets are joined only from 60° on. Put semicolons between names.")
                )
            raise NoSuchSheet(
                tr("These parts do not make one sheet. The first is in {name}.", name=sheet.name)
            )
        return sheet


def _cell_words(scale: int, row: int, column: int) -> list[str]:
    """Return the parts of the name of one cell."""
    words = []
    for cut in reversed(_DIVISIONS[scale]):
        row, down = divmod(row, cut.parts)
        column, across = divmod(column, cut.parts)
        words.append(cut.names[down * cut.parts + across])
    return [million.row_letter(row)[0], str(column + 1), *reversed(words)]


def _cell(words: list[str], scale: int, south: bool) -> tuple[int, int]:
    """Undo `_cell_words`."""
    letter = words[0].translate(LOOK_ALIKES)
    if letter.isdecimal() and 1 <= int(letter) <= len(million.ROW_LETTERS):
        letter = million.ROW_LETTERS[int(letter) - 1]
    row, column = million.row_of(letter, south), million.column_of(words[1])
    for word, cut in zip(words[2:], _DIVISIONS[scale]):
        if word not in cut.typed:
            raise NoSuchSheet(
                tr(
                    "It has {part} where the parts run from {first} to {last}.",
                    part=word,
                    first=cut.names[0],
                    last=cut.names[-1],
                )
            )
        down, across = divmod(cut.typed[word], cut.parts)
        row, column = row * cut.parts + down, column * cut.parts + across
    return row, column


def _without_hemisphere(text: str) -> tuple[str, bool]:
    """Take off "(Ю.П.)" at the end, or N, S or X before the row. Tell whether it is the south."""
    text, marks = _SOUTH_TYPED.subn("", text)
    prefix = _HEMISPHERE.match(text.translate(LOOK_ALIKES))
    if prefix and not marks:
        return text[prefix.end() :], prefix[1] != "N"
    return text, bool(marks)


def _members(text: str) -> list[list[str]]:
    """Return the words of each cell that a name lists, with those that it left out put back."""
    members = [_words(listed) for listed in text.split(",")]
    count = len(members[0])
    if not (
        _ALLOWED.fullmatch(text)
        and 2 <= count <= 2 + len(_DIVISIONS[10_000])
        and all(0 < len(words) <= count for words in members)
    ):
        raise NoSuchSheet(
            tr("Names look like N-37, M-42-XX or N-37-12-А-б-4, with semicolons between them.")
        )
    for at in range(1, len(members)):
        members[at] = members[at - 1][: count - len(members[at])] + members[at]
    return members


def _words(text: str) -> list[str]:
    """Split into numbers without leading zeros, Roman numerals and single letters."""
    words = []
    for word in _WORDS.findall(text):
        numeral = word.translate(_ROMAN_LOOK_ALIKES)
        if word.isdecimal():
            words.append(str(int(word)))
        elif set(numeral) <= set("IVXL") and numeral != "VV":
            words.append(numeral)
        else:
            words.extend(word)
    return words


def _scale_of(members: list[list[str]], wanted: float | None) -> int:
    """Return the scale of a name.

    Three scales have one part after the column, and 3 or V is a part at more than one of them.
    Unless another is wanted, it is the scale at which the part is properly written so.
    """
    depth = len(members[0]) - 2
    if depth != 1:
        return next(scale for scale, cuts in _DIVISIONS.items() if len(cuts) == depth)
    parts = [words[2] for words in members]
    for scale in (500_000, 200_000):
        if scale == wanted and all(part in _DIVISIONS[scale][0].typed for part in parts):
            return scale
    if all(part.isdecimal() for part in parts):
        return 100_000
    return 200_000 if all(set(part) <= set("IVXL") for part in parts) else 500_000
