"""Reads delimited or aligned text, a line at a time."""

from __future__ import annotations

import codecs
import os
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from ..errors import GaussKruegerError, LimitError
from ..notation.cells import unescaped
from .encoding import find_encoding
from .table import MAX_LINE, SAMPLE, Row, is_data, numeric_value

#: Saved models hold positions in this list: append, never reorder.
SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "spaces", "|": "vertical bar"}
_QUOTED = r'"((?:[^"]|"")*)"'
_DELIMITED = {
    mark: re.compile(rf" *(?:{_QUOTED} *(?=[{mark}]|\Z)|([^{mark}]*))[{mark}]?") for mark in ",;\t|"
}
_MARKED = (
    r"""[NSEW]?\ ?[-−+]?\d+\ ?[°º](?:\ ?[\d.,]+\ ?['′’](?:\ ?[\d.,]+\ ?(?:["″”]|['’]{2}))?)?"""
)
_BARE = r"[NSEW]?[-−+]?\d{1,3}\ [0-5]?\d\ [0-5]?\d(?:[.,]\d+)?"
_LETTER = r"(?:\ ?[NSEW](?!\S))?(?!\S)"
#: What a cell is, where spaces separate them: a word, an angle, or all up to a wider gap.
_SPACED = {
    "words": re.compile(rf"{_QUOTED}(?!\S)|((?=\S)(?:{_MARKED}|\d+[.,]\d+°?){_LETTER}|\S+)", re.X),
    "angles": re.compile(rf"{_QUOTED}(?!\S)|({_BARE}{_LETTER}|\S+)", re.X),
    "gaps": re.compile(rf"{_QUOTED}(?!\S)|(\S+(?: \S+)*)"),
}
_WORDS = re.compile(rf"{_QUOTED}(?!\S)|(\S+)")
#: A quoted cell may run over this many lines.
_MOST_LINES = 50


class TextTable:
    """`angles` says that coordinates are degrees. An empty encoding or separator is found out."""

    def __init__(self, path: str, angles: bool, encoding: str = "", separator: str = "") -> None:
        self._path, self._angles, self.progress = path, angles, 0.0
        is_found = not encoding
        if is_found:
            with open(path, "rb") as file:
                encoding = find_encoding(file)
        try:
            name = codecs.lookup(encoding).name
            b"0".decode(name, "replace")
        except (LookupError, ValueError):
            raise GaussKruegerError(
                f"“{encoding}” is no encoding. Give one such as utf-8, cp1252, cp1251 or gbk."
            ) from None
        self._encoding = name
        sample = list(islice((text for _, text in self._lines() if text.strip()), SAMPLE))
        self._spacing = _WORDS
        self._separator = separator or self._find_separator(sample)
        if self._separator == " ":
            self._spacing = self._find_spacing(sample)
        doubt = " (a guess: check the text)" * (is_found and not name.startswith("utf"))
        self.is_loose = self._separator == " "
        self.description = f"encoding {name}{doubt}, separator {SEPARATORS[self._separator]}"

    def rows(self) -> Iterator[Row]:
        """Yield the rows from the start."""
        lines, ahead = self._lines(), deque[tuple[int, str]]()
        while entry := ahead.popleft() if ahead else next(lines, None):
            number, text = entry
            cells = self._split(text, self._separator)
            if cells is None:  # a quote is open
                ahead.extend(islice(lines, _MOST_LINES - len(ahead)))
                text, cells = self._continued(text, ahead)
            if "'" in text:
                cells = [unescaped(cell) for cell in cells]
            if any(cells):
                yield Row(number, cells, text)

    def _lines(self) -> Iterator[tuple[int, str]]:
        size = os.path.getsize(self._path) or 1
        try:
            with open(self._path, encoding=self._encoding, errors="replace") as file:
                for number, line in enumerate(iter(lambda: file.readline(MAX_LINE + 2), ""), 1):
                    if len(line) > MAX_LINE + 1:
                        raise LimitError(
                            f"Line {number} is longer than {MAX_LINE:,} characters. "
                            "Give a list with one point on each line."
                        )
                    if number % 1024 == 0:
                        self.progress = os.lseek(file.fileno(), 0, os.SEEK_CUR) / size
                    yield number, line.strip("\ufeff\x1a\x00\n")
        except UnicodeError as error:
            raise GaussKruegerError(
                f"The file is not {self._encoding}. Choose its encoding."
            ) from error

    def _split(self, text: str, separator: str) -> list[str] | None:
        """Return the cells, or None if a quoted one does not end."""
        if separator != " " and '"' not in text:
            return [cell.strip() for cell in text.split(separator)]
        found = (self._spacing if separator == " " else _DELIMITED[separator]).findall(text)
        if any(plain.startswith('"') for _, plain in found):
            return None
        if separator != " " and not text.endswith(separator):
            del found[-1]  # the pattern also matches nothing at the end
        return [(plain or quoted.replace('""', '"')).strip() for quoted, plain in found]

    def _literally(self, text: str, separator: str) -> list[str]:
        return [cell.strip() for cell in text.split(separator.strip(" ") or None)]

    def _continued(self, text: str, ahead: deque[tuple[int, str]]) -> tuple[str, list[str]]:
        """Close a quoted cell on a later line. A stray quote must not swallow other points."""
        joined = text
        for count, (_, more) in enumerate(ahead, 1):
            inside = more.partition('"')[0]
            if len(joined) > MAX_LINE or is_data(
                self._literally(inside, self._separator), self._angles
            ):
                break
            joined += "\n" + more
            if '"' in more and (cells := self._split(joined, self._separator)) is not None:
                for _ in range(count):
                    ahead.popleft()
                return joined, cells
        return text, self._literally(text, self._separator)

    def _digits(self, sample: list[str], separator: str) -> int:
        """Count the digits that this separator makes into coordinates."""
        total = 0
        for text in sample:
            cells = self._split(text, separator) or self._literally(text, separator)
            numeric = [cell for cell in cells[:60] if numeric_value(cell, self._angles) is not None]
            total += sum(map(str.isdigit, "".join(numeric))) * (len(numeric) >= 2)
        return total

    def _find_separator(self, sample: list[str]) -> str:
        scores = {mark: self._digits(sample, mark) for mark in "\t;|, "}
        # Spaces and commas also stand inside cells, so they must win clearly.
        weights = {",": 0.7, " ": 0.5}
        best = max(scores, key=lambda mark: scores[mark] * weights.get(mark, 1))
        if best == "\t":  # several tabs may stand for one, to line columns up
            rows = [text.rstrip().split("\t") for text in sample]
            rows = [cells for cells in rows if is_data(cells, self._angles)]
            filled = {sum(map(bool, cells)) for cells in rows}
            if len(filled) == 1 < len(set(map(len, rows))):
                return " "
        return best

    def _find_spacing(self, sample: list[str]) -> re.Pattern[str]:
        def split(pattern: re.Pattern[str]) -> list[list[str]]:
            rows = [[a or b for a, b in pattern.findall(text)] for text in sample]
            return [cells for cells in rows if is_data(cells, self._angles)]

        def first_numbers(rows: list[list[str]]) -> set[tuple[bool, ...]]:
            return {tuple(numeric_value(c, self._angles) is None for c in row[:3]) for row in rows}

        words = _SPACED["words"] if self._angles else _WORDS
        by_words, by_gaps = split(words), split(_SPACED["gaps"])
        if len(by_gaps) >= len(by_words) and len(first_numbers(by_gaps)) <= len(
            first_numbers(by_words)
        ):
            return _SPACED["gaps"]
        if self._angles:
            pairs = sum(sum(" " in cell for cell in row) >= 2 for row in split(_SPACED["angles"]))
            if pairs > len(by_words) / 2:
                return _SPACED["angles"]
        return words
