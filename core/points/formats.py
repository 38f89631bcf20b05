"""Coordinate files with a fixed form: Leica GSI, KOF, and China's boundary point lists."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Iterator
from itertools import islice

from ..errors import GaussKruegerError
from ..translation import tr, translatable
from .lines import Lines
from .table import Row, Table

_OBSERVATION = translatable("An observation, with no coordinates")
_DECIMAL = re.compile(r"[-+]?\d*[.,]\d+")


class FixedTable(Table):
    """A format that says which column is which. X and Y are ordered like those of any list."""

    NAME = ""
    has_decimal_points = True

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self.description = tr(
            "{format}, encoding {encoding}", format=tr(self.NAME), encoding=lines.description
        )
        if not any(islice((not row.fault for row in self.rows()), 100_000)):
            raise GaussKruegerError(
                tr(
                    "This {format} file holds raw observations, not coordinates. Compute the "
                    "points in the instrument or the survey software, and export those.",
                    format=tr(self.NAME),
                )
            )

    @staticmethod
    @abstractmethod
    def matches(lines: Lines) -> bool:
        """Tell whether a file is in this format."""

    @abstractmethod
    def _row(self, number: int, text: str) -> Row | None:
        """Return the row of a line that is not empty; None for a comment or the like."""

    def rows(self) -> Iterator[Row]:
        """Yield the rows from the start."""
        for number, text in self._lines:
            if text.strip() and (row := self._row(number, text)):
                self.progress = self._lines.progress
                yield row


class GsiTable(FixedTable):
    """Leica's GSI-8 and GSI-16.

    A line is a row of words: a two-digit index, four places of which the last is the unit, a sign,
    and 8 or 16 characters. Word 11 is the name; 81 to 83 are easting, northing and height, and 84
    to 86 those of the station. Words 71 and 42 hold codes.
    """

    NAME = translatable("Leica GSI")
    titles = ("point", "easting", "northing", "height", "description")
    _WORD = re.compile(r"(?:^\*?|(?<= ))(\d\d)[\d.]{3}([\d.])([+-])(.{16}|.{8})(?= |$)")
    _SHORT_WORD = re.compile(r"(?:^|(?<= ))(\d\d)[\d.]{3}([\d.])([+-])(.{8})(?= |$)")
    #: The decimals and the unit that each code stands for.
    _UNITS = (("0.", 3, "m"), ("1", 3, "ft"), ("6", 4, "m"), ("7", 4, "ft"), ("8", 5, "m"))

    @staticmethod
    def matches(lines: Lines) -> bool:
        starts = sum(bool(GsiTable._WORD.match(text.strip())) for text in lines.sample)
        return starts > len(lines.sample) / 2

    def _row(self, number: int, text: str) -> Row | None:
        line = text.strip()
        pattern = self._WORD if re.match(r"\*|.{7}\S{16}", line) else self._SHORT_WORD
        words = {index: rest for index, *rest in pattern.findall(line)}
        if "41" in words and "11" not in words:
            return None
        name, code = (words[k][2].lstrip("0 ") if k in words else "" for k in ("11", "71"))
        for indices in (("81", "82", "83"), ("84", "85", "86")):
            if indices[0] in words or indices[1] in words:
                lengths = [self._length(*words[k]) if k in words else "" for k in indices]
                return Row(number, [name or "0", *lengths, code], text)
        return Row(number, [], text, tr(_OBSERVATION))

    def _length(self, code: str, sign: str, digits: str) -> str:
        for codes, decimals, unit in self._UNITS:
            if code in codes and digits.isdigit():
                return f"{sign}{digits[:-decimals].lstrip('0') or 0}.{digits[-decimals:]} {unit}"
        return "" if "-" in digits else digits


class KofTable(FixedTable):
    """Norway's KOF. A line starts with the number of its block.

    Block 05 is a point: name, code, X, Y, height and a remark, of which only X and Y must be there.
    Blocks 02 to 04, 06 and 07 are observations, and a line that starts with a minus is a comment.
    """

    NAME = translatable("KOF")
    titles = ("point", "code", "x", "y", "height", "description")
    #: In the format's fixed columns, the code starts here.
    _CODE_AT = 15

    @staticmethod
    def matches(lines: Lines) -> bool:
        blocks = [text.split()[0] for text in lines.sample if not text.lstrip().startswith("-")]
        numbered = sum(bool(re.fullmatch(r"[01]\d|100", block)) for block in blocks)
        # A plain list may number its points 01, 02, 03, but does not repeat them.
        repeats = max(blocks.count("05"), blocks.count("03"))
        is_marked = lines.path.lower().endswith(".kof") or {*blocks} - {"05"} == {"00"}
        return numbered > 0.8 * len(blocks) and (is_marked or repeats > max(1, len(blocks) / 5))

    def _row(self, number: int, text: str) -> Row | None:
        block, *words = list(re.finditer(r"\S+", text))
        if block[0] in ("02", "03", "04", "06", "07"):
            return Row(number, [], text, tr(_OBSERVATION))
        if block[0] != "05":
            return None
        cells = [part for word in words for part in re.split(r"(?<=\.\d{3})(?=-)", word[0])]
        sizes = [
            abs(float(cell.replace(",", "."))) if _DECIMAL.fullmatch(cell) else -1 for cell in cells
        ]
        # A name or a code may look like a number too, but the northing is the largest.
        pairs = [at for at in range(len(cells) - 1) if min(sizes[at : at + 2]) >= 0]
        if not pairs:
            return Row(number, [], text, tr("The line lacks a coordinate. Fill it in."))
        x = max(pairs, key=lambda at: (min(sizes[at : at + 2]), -at))
        named = [w[0] for w in words[:x] if w.start() - block.start() < self._CODE_AT - 1]
        if len(named) == x > 1:
            named.pop()
        rest = cells[x + 2 :]
        height = rest.pop(0) if rest and _DECIMAL.fullmatch(rest[0]) else ""
        name, code = " ".join(named), " ".join(cells[len(named) : x])
        return Row(number, [name, code, *cells[x : x + 2], height, " ".join(rest)], text)


class BoundaryTable(FixedTable):
    """The boundary points (界址点) of China's land administration.

    Settings of the form key=value come first. Then each parcel has a line that ends in @, with its
    name in fourth place, and a line for each point: name, ring, X, Y and perhaps a height.
    Some offices leave the ring out, or put a serial number in front.
    """

    NAME = translatable("Chinese boundary point list")
    titles = ("point", "ring", "x", "y", "height", "parcel", "zone")
    _parcel = _zone = ""

    @staticmethod
    def matches(lines: Lines) -> bool:
        return any(
            "[地块坐标]" in text or re.fullmatch(r"\d+([,，][^,，]*){6,8}[,，]@\s*", text)
            for text in lines.sample[:40]
        )

    def _row(self, number: int, text: str) -> Row | None:
        cells = [cell.strip() for cell in re.split("[,，]", text)]
        key, is_setting, value = text.partition("=")
        if cells[-1].endswith("@"):
            self._parcel = "".join(cells[3:4]) or "".join(cells[2:3])
        elif is_setting:
            self._zone = value.strip() if key.strip() == "带号" else self._zone
        elif not cells[0].startswith("["):
            x = next(
                (at for at, cell in enumerate(cells) if at and re.match(r"\d{5}|\d+\.", cell)), 0
            )
            if not 0 < x < len(cells) - 1 or any(cells[x + 3 :]):
                return Row(number, [], text, tr("The line is not a name, a ring, X and Y."))
            name, ring = cells[x - 2 : x] if x > 1 else (cells[0], "")
            position = [*cells[x : x + 2], "".join(cells[x + 2 :])]
            return Row(number, [name, ring, *position, self._parcel, self._zone], text)
        return None


FORMATS: tuple[type[FixedTable], ...] = (GsiTable, KofTable, BoundaryTable)
