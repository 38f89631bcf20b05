"""Reads a sheet of an xlsx file as a stream.

GDAL reads our other workbooks, but its XLSX driver would get two things wrong, which
tests/ui/toolbox/test_workbooks.py shows: it turns the point that a sheet shows as 007 into 7, and
it cannot tell a hidden sheet of old coordinates from the one in view. It also loads the whole sheet
before it gives a row, so memory would grow with the file and the run could not be cancelled.
"""

from __future__ import annotations

import posixpath
import re
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import IO, Callable
from xml.parsers import expat

from ..errors import GaussKruegerError, LimitError
from ..translation import tr
from .table import MAX_COLUMNS, MAX_LINE, Pulse, Row, Table, check_width, no_such_sheet

#: The end of an element: its name, its attributes and its own text.
_Element = tuple[str, dict[str, str], str]
_SPAN = struct.Struct("<QI")
_BROKEN = (zipfile.BadZipFile, zlib.error, expat.ExpatError, struct.error, LookupError, EOFError)


class XlsxTable(Table):
    """The sheet of this name, or else the first shown one that holds coordinates."""

    has_decimal_points = True

    def __init__(self, path: str, angles: bool, sheet: str, pulse: Pulse) -> None:
        self._path, self._pulse = path, pulse
        with self._archive() as archive:
            sheets = {
                given["name"]: given["id"]
                for name, given, _ in _elements(archive, "xl/workbook.xml")
                if name == "sheet" and (sheet or given.get("state", "visible") == "visible")
            }
            if sheet and sheet not in sheets:
                raise no_such_sheet(sheet, list(sheets))
            links = _elements(archive, "xl/_rels/workbook.xml.rels")
            targets = {given.get("Id"): given.get("Target", "") for _, given, _ in links}
            members = {name: targets[sheets[name]] for name in ([sheet] if sheet else sheets)}
            if not members:
                raise KeyError("xl/workbook.xml")
        for name, target in members.items():
            self._member = posixpath.join("/xl", target).lstrip("/")
            self.description = tr(
                "{format}, sheet “{name}” of {count}", format="xlsx", name=name, count=len(sheets)
            )
            if self.holds_points(angles):
                break

    def rows(self) -> Iterator[Row]:
        """Yield the rows from the start."""
        with self._archive() as archive, _shared_strings(archive, self._pulse) as shared:
            widths, size = _padded_styles(archive), archive.getinfo(self._member).file_size

            def report(done: int) -> None:
                self._pulse()
                self.progress = done / size

            line, value, cells = 0, "", list[str]()
            for name, given, text in _elements(archive, self._member, report):
                if name in ("v", "t"):
                    value = _bounded(value + text)
                elif name == "c":
                    column = _column(given.get("r", "").rstrip("0123456789")) or len(cells) + 1
                    if value and column <= MAX_COLUMNS:
                        if given.get("t") == "s":
                            value = shared(int(value))
                        elif given.get("t", "n") == "n":
                            value = repr(float(value)).removesuffix(".0")
                            value = value.zfill(widths.get(given.get("s", ""), 0))
                    elif value:
                        check_width(column)
                    if column <= MAX_COLUMNS and (value or "r" not in given):
                        cells += [""] * (column - 1 - len(cells)) + [value.strip()]
                    value = ""
                elif name == "row":
                    line = int(given.get("r", line + 1))
                    if any(cells):
                        yield Row(line, cells, "; ".join(cells))
                    cells = []

    @contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                yield archive
        except GaussKruegerError:
            raise
        except (*_BROKEN, ValueError, RuntimeError, OSError) as error:
            raise GaussKruegerError(
                tr("The file is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.")
            ) from error


def _bounded(text: str) -> str:
    if len(text) > MAX_LINE:
        raise LimitError(
            tr("A cell is longer than {most:,} characters. Shorten it.", most=MAX_LINE)
        )
    return text


@lru_cache(maxsize=MAX_COLUMNS)
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[:4][::-1]))


def _elements(
    archive: zipfile.ZipFile, member: str, report: Callable[[int], None] = lambda done: None
) -> Iterator[_Element]:
    """Yield the elements of a member as they end, without namespaces or phonetic hints."""
    if member not in archive.namelist():
        return
    ended: list[_Element] = []
    open_: list[tuple[str, dict[str, str]]] = []
    text = ""

    def start(name: str, given: dict[str, str]) -> None:
        nonlocal text
        if name.endswith("sheet"):
            given = {key.rpartition(":")[2]: value for key, value in given.items()}
        open_.append((name.rpartition(":")[2], given))
        text = ""

    def characters(more: str) -> None:
        nonlocal text
        text = _bounded(text + more)

    def end(_: str) -> None:
        nonlocal text
        name, given = open_.pop()
        if not (open_ and open_[-1][0] == "rPh"):
            ended.append((name, given, text))
        text = ""

    def refuse(*_: object) -> None:
        raise expat.ExpatError  # a workbook declares no entities

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse
    with archive.open(member) as file:
        while chunk := file.read(1 << 16):
            parser.Parse(chunk)
            report(file.tell())
            yield from ended
            ended.clear()
        parser.Parse(b"", True)


@contextmanager
def _shared_strings(archive: zipfile.ZipFile, pulse: Pulse) -> Iterator[Callable[[int], str]]:
    """Give the workbook's texts by number. They wait on disk, and are parsed only when due."""
    with tempfile.TemporaryFile() as texts, tempfile.TemporaryFile() as spans:
        pending, stored = _strings(archive, pulse), 0

        def shared(number: int) -> str:
            nonlocal stored
            while stored <= number:
                if (text := next(pending, None)) is None:
                    raise IndexError(number)
                data = text.encode()
                spans.seek(0, 2)
                spans.write(_SPAN.pack(texts.seek(0, 2), len(data)))
                texts.write(data)
                stored += 1
                if stored > number:
                    return text
            return _read(
                texts, *_SPAN.unpack(_read(spans, number * _SPAN.size, _SPAN.size))
            ).decode()

        yield lru_cache(maxsize=256)(shared)


def _read(file: IO[bytes], start: int, length: int) -> bytes:
    file.seek(start)
    return file.read(length)


def _strings(archive: zipfile.ZipFile, pulse: Pulse) -> Iterator[str]:
    value = ""
    for name, _, text in _elements(archive, "xl/sharedStrings.xml", lambda done: pulse()):
        if name == "t":
            value = _bounded(value + text)
        elif name == "si":
            yield value
            value = ""


def _padded_styles(archive: zipfile.ZipFile) -> dict[str, int]:
    """Return the width of each style that shows 7 as 007."""
    formats: dict[str, int] = {}
    styles: list[int] = []
    for name, given, _ in _elements(archive, "xl/styles.xml"):
        if name == "numFmt" and re.fullmatch("0{2,20}", given.get("formatCode", "")):
            formats[given["numFmtId"]] = len(given["formatCode"])
        elif name == "xf":
            styles.append(formats.get(given.get("numFmtId", ""), 0))
        elif name == "cellStyleXfs":
            styles.clear()
    return {str(number): width for number, width in enumerate(styles) if width}
