"""Splits delimited or aligned text into cells."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from ..errors import GaussKruegerError
from ..notation.cells import unescaped
from ..translation import tr, translatable
from .labels import find_labels, unlabelled, without_labels
from .lines import Lines
from .table import MAX_LINE, SEARCHED_COLUMNS, Row, Table, is_data, numeric_value

#: Saved models hold positions in this list: append, never reorder.
SEPARATORS = {
    ",": translatable("Comma"),
    ";": translatable("Semicolon"),
    "\t": translatable("Tab"),
    " ": translatable("Spaces"),
    "|": translatable("Vertical bar"),
}
#: The comma of Chinese and Japanese keyboards.
_WIDE_COMMA = "，"
_QUOTED = r'"([^"]*(?:""[^"]*)*)"'
_DELIMITED = {
    mark: re.compile(rf" *(?:{_QUOTED} *(?=[{mark}]|\Z)|([^{mark}]*))[{mark}]?") for mark in ",;\t|"
}
_MARKED = (
    r"""[NSEW]?\ ?[-−+]?\d+\ ?[°º](?:\ ?[\d.,]+\ ?['′’](?:\ ?[\d.,]+\ ?(?:["″”]|['’]{2}))?)?"""
    r"|\d+[.,]\d+°?"
)
#: Degrees, minutes and seconds a space apart. A second space may stand for a leading zero.
_BARE = r"[NSEW]?[-−+]?\d{1,3}(?:\ [0-5]?\d|\ \ \d){2}(?:[.,]\d+)?"
_LETTER = r"(?:\ ?(?:[NSEW]|[сювз]\.\ ?[шд]\.?)(?!\S))?(?!\S)"
#: Letters stand in front of their angles if no more than a name comes before the first.
_LETTERS_FIRST = re.compile(r"^\s*(?:(?![\d.,]*[.,°º])\S+\s+)?[NSEW] \d[^A-Z]* [NSEW] \d")
_LENGTH = r"[-−+]?\d[\d.,]*\ (?:m\ ?[EN]|m|м|ft)(?!\S)"
#: Commas that have two uses: with a space after those that separate, and with none.
_SPACED_COMMAS = re.compile(r"\d,\d+, +-?\d+,\d")
_CUT_NUMBERS = re.compile(r"(?<![\d.])(\d{5,},\d{1,4},-?\d{5,},\d{1,4})(?![\d.])")
#: The title of a column of seconds opens no quoted cell.
_SECONDS = re.compile(r"""(?<=[,;\t]'[,;\t])"(?=[,;\t]|$)""")
_GLUED = re.compile(r"-?\d+[.,]\d\d+ |.* -?\d{4,}[.,]\d\d+$")
_START = 4000
#: A quoted cell may run over this many lines, and a row may have this many such cells.
_MOST_LINES, _MOST_TRIES = 500, 8


class TextTable(Table):
    """`angles` says that coordinates are degrees. An empty separator is found out."""

    def __init__(self, lines: Lines, angles: bool, separator: str = "") -> None:
        self._lines, self._angles = lines, angles
        only_commas = not any(re.search("[;\t|]", text) for text in lines.sample)
        self._has_spaced_commas = (
            only_commas and separator in ("", ",") and _most(_SPACED_COMMAS, lines.sample)
        )
        wide = sum(bool(re.search(rf"\d{_WIDE_COMMA} ?[-\d]", text)) for text in lines.sample)
        self._has_wide_commas = only_commas and wide > len(lines.sample) / 3
        sample = [self._narrowed(text) for text in lines.sample]
        # The start of a line shows how it is split, and a file may be very wide.
        starts = [without_labels(text[:_START]) for text in sample]
        self._spacing = _cells(_LENGTH)
        #: Where the aligned columns stand in a line.
        self._spans: list[tuple[int, int]] = []
        if self._has_spaced_commas:
            separator = ";"
        self._separator = separator or self._find_separator(starts)
        if not separator and self._separator == "," and _most(_CUT_NUMBERS, starts):
            raise GaussKruegerError(
                tr(
                    "Commas seem to be both the separator and the decimal mark. Save the list "
                    "with semicolons. If its numbers are whole, set “Separator”."
                )
            )
        self.is_loose, self.has_decimal_points = self._separator == " ", self._separator == ","
        if self.is_loose:
            self._spacing = self._find_spacing(starts)
            self._spans = self._find_spans(starts)
        self.labels = find_labels(self._split(text, self._separator) or [] for text in sample)
        self.description = tr(
            "encoding {encoding}, separator “{separator}”",
            encoding=lines.description,
            separator=tr(SEPARATORS["," if self._has_spaced_commas else self._separator]),
        )

    def rows(self) -> Iterator[Row]:
        """Yield the rows from the start."""
        lines, ahead = iter(self._lines), deque[tuple[int, str]]()
        while entry := ahead.popleft() if ahead else next(lines, None):
            number, text = entry
            cells = self._split(self._narrowed(text), self._separator)
            if cells is None:  # a quote is open
                ahead.extend(islice(lines, _MOST_LINES - len(ahead)))
                text, cells = self._continued(text, ahead)
            elif len(cells) < len(self._spans) and is_data(cells, self._angles):
                cells = self._with_blanks(text, cells)
            if self.labels:
                cells = [unlabelled(cell, self.labels.get(at, "")) for at, cell in enumerate(cells)]
            if "'" in text:
                cells = [unescaped(cell) for cell in cells]
            if any(cells):
                self.progress = self._lines.progress
                yield Row(number, cells, text)

    def _narrowed(self, text: str) -> str:
        """Return a line with ordinary separators."""
        if '"' in text:
            return _SECONDS.sub("″", text) if self._angles else text
        if self._has_spaced_commas:
            return text.replace(", ", ";")
        return text.replace(_WIDE_COMMA, ",") if self._has_wide_commas else text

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
        joined, opening = text, self._literally(text, self._separator)
        tries = 0
        for count, (_, more) in enumerate(ahead, 1):
            if len(joined) > MAX_LINE or tries == _MOST_TRIES or self._is_point(more, opening):
                break
            joined += "\n" + more
            if '"' not in more.replace('""', ""):
                continue
            tries += 1
            if (cells := self._split(joined, self._separator)) is not None:
                for _ in range(count):
                    ahead.popleft()
                return joined, cells
        return text, opening

    def _is_point(self, text: str, opening: list[str]) -> bool:
        """Tell whether a line is a point of its own, and not more of the note that a row opens."""
        cells = self._literally(text.partition('"')[0], self._separator)
        numbers = [at for at, c in enumerate(opening) if numeric_value(c, self._angles) is not None]
        longest = sorted(numbers, key=lambda at: -len(opening[at]))[:2]
        if len(longest) < 2:  # the position is still to come, after the note
            return '"' not in text and is_data([c for c in cells if len(c) > 5], self._angles)
        note = next((at for at, cell in enumerate(opening) if cell.startswith('"')), 0)
        return len(cells) >= note and all(
            at < len(cells)
            and numeric_value(cells[at], self._angles) is not None
            and len(cells[at]) >= len(opening[at]) / 2
            for at in longest
        )

    def _digits(self, sample: list[str], separator: str) -> int:
        """Count the digits that this separator makes into coordinates."""
        total = 0
        for text in sample:
            if separator == " " or separator in text:
                cells = self._split(text, separator) or self._literally(text, separator)
                searched = cells[:SEARCHED_COLUMNS]
                numeric = [c for c in searched if numeric_value(c, self._angles) is not None]
                if len(numeric) >= 2:
                    total += sum(map(str.isdigit, "".join(numeric)))
        return total

    def _find_separator(self, sample: list[str]) -> str:
        scores = {mark: self._digits(sample, mark) for mark in "\t;|, "}
        # Spaces and commas also stand inside cells, so they must win clearly.
        weights = {",": 0.7, " ": 0.5}
        if sum(map(_has_decimal_commas, sample)) > len(sample) / 2:
            weights[","] = 0.4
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

        def with_two_angles(rows: list[list[str]]) -> int:
            return sum(sum(bool(re.search(_BARE, c, re.X)) for c in row) >= 2 for row in rows)

        before = r"(?:[NSEW]\ )?" if _most(_LETTERS_FIRST, sample) else ""
        after = r"(?!\S)" if before else _LETTER
        marked = rf"(?=\S){before}(?:{_MARKED}){after}|{_LENGTH}"
        words, gaps = _cells(marked if self._angles else _LENGTH), _cells(r"\S+(?:\ \S+)*")
        by_words, by_gaps = split(words), split(gaps)
        if self._angles:
            name = r"^\s*\d+(?!\S)|" if _starts_with_numbers(sample) else ""
            bare = _cells(rf"{name}{before}{_BARE}{after}")
            if (pairs := with_two_angles(split(bare))) > len(by_words) / 2:
                words = bare
                by_gaps = by_gaps if with_two_angles(by_gaps) >= pairs else []
        is_regular = len(first_numbers(by_gaps)) <= len(first_numbers(by_words))
        # A number may have its neighbour just one space away.
        glued = [cell for row in by_gaps for cell in row[:5] if _GLUED.match(cell)]
        joins_numbers = any(numeric_value(cell, self._angles) is None for cell in glued)
        is_aligned = len(by_gaps) >= 0.75 * len(by_words) and is_regular and not joins_numbers
        return gaps if is_aligned else words

    def _find_spans(self, sample: list[str]) -> list[tuple[int, int]]:
        """Return the stretches between the gaps that run through all the points."""
        rows = [list(self._spacing.finditer(text.expandtabs())) for text in sample]
        rows = [row for row in rows if is_data([cell[0] for cell in row], self._angles)]
        # A title with numbers in it would bridge the gaps, and it has no decimals.
        rows = [row for row in rows if any(re.search(r"\d[.,]\d+$", c[0]) for c in row)] or rows
        spans: list[tuple[int, int]] = []
        for start, end in sorted({cell.span() for row in rows for cell in row}):
            if spans and start <= spans[-1][1]:
                spans[-1] = spans[-1][0], max(end, spans[-1][1])
            else:
                spans.append((start, end))
        return spans

    def _with_blanks(self, text: str, cells: list[str]) -> list[str]:
        """Put an empty cell where an aligned row leaves a column blank."""
        found, filled = list(self._spacing.finditer(text.expandtabs())), list[str]()
        for cell, match in zip(cells, found):
            passed = sum(end < match.start() for _, end in self._spans)
            filled += [""] * (passed - len(filled)) + [cell]
        return filled if len(found) == len(cells) else cells


def _cells(form: str) -> re.Pattern[str]:
    """Return what a cell is, where spaces separate them: quoted, of this form, or a word."""
    return re.compile(rf"{_QUOTED}(?!\S)|((?:[^\W\d_]+\ *=\ *)?(?:{form}|\S+))", re.X)


def _most(pattern: re.Pattern[str], sample: list[str]) -> bool:
    """Tell whether most of the lines that could be points have a pattern."""
    lines = [text[:_START] for text in sample if sum(map(str.isdigit, text[:_START])) > 5]
    return sum(bool(pattern.search(text)) for text in lines) > len(lines) / 2


def _starts_with_numbers(sample: list[str]) -> bool:
    """Tell whether the 7 in "7 46 18 36 24 37 30" is a name: degrees would repeat."""
    found = [re.match(rf"\s*(\d+)\ {_BARE}{_LETTER}\s+{_BARE}", text, re.X) for text in sample]
    names = [match[1] for match in found if match]
    return len({*names}) > 0.9 * len(names) and len(names) >= len(sample) / 2


def _has_decimal_commas(text: str) -> bool:
    """Tell whether spaces separate numbers like 51,034 and 13,734, with no other commas."""
    with_commas = [word for word in text.split() if "," in word]
    return len(with_commas) > 1 and all(re.fullmatch(r"-?\d+,\d{3,}", w) for w in with_commas[:2])
