"""Opens a point list, whatever its name ends in. GDAL reads ods and xls."""

from __future__ import annotations

import os
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Callable, NamedTuple

from osgeo import gdal

from ....core.errors import LimitError
from ....core.points.reader import open_text
from ....core.points.table import Pulse, Row, Table, check_width, no_such_sheet
from ....core.points.xlsx import XlsxTable
from ....core.translation import tr, translatable
from ..raster.calls import checked, configured, failure
from .ods import copy_without_padding

_MEGABYTE = 1_000_000
#: GDAL holds an ods or xls in memory. An xlsx is streamed, so its limit is that of a full sheet.
MAX_LOADED, MAX_STREAMED = 100 * _MEGABYTE, 1000 * _MEGABYTE
#: Real sheets pack to a twentieth at best. What packs far better is padding.
_BEST_PACKING = 100
_UNREADABLE = translatable(
    "The file could not be read as a workbook: {reason}. Save the sheet as xlsx or CSV."
)
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Reading(NamedTuple):
    """How to read a file. What is empty is found out."""

    angles: bool
    encoding: str = ""
    separator: str = ""
    sheet: str = ""


def open_table(path: str, how: Reading, pulse: Pulse, scratch: Callable[[str], str]) -> Table:
    """Open a text file or a workbook. `scratch` gives the path for a working file."""
    with open(path, "rb") as file:
        start = file.read(4)
    if start not in (_ZIP, _COMPOUND):
        return open_text(path, how.angles, how.encoding, how.separator, pulse)
    kind, size = _unpacked(path) if start == _ZIP else ("xls", os.path.getsize(path))
    limit = MAX_STREAMED if kind == "xlsx" else MAX_LOADED
    if size > min(limit, max(MAX_LOADED, _BEST_PACKING * os.path.getsize(path))):
        raise LimitError(
            tr(
                "The workbook is too large: it unpacks to {size:,} MB. Save the sheet as CSV.",
                size=size // _MEGABYTE,
            )
        )
    if kind == "xlsx":
        return XlsxTable(path, how.angles, how.sheet, pulse)
    copy = scratch(f"list.{kind}")  # GDAL also goes by the name
    if kind == "xls":
        shutil.copyfile(path, copy)
    else:
        try:
            copy_without_padding(path, copy, pulse)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise failure(_UNREADABLE, str(error)) from error
    return GdalTable(copy, kind, how, pulse)


def _unpacked(path: str) -> tuple[str, int]:
    """Return the kind of a zipped workbook, and the size of its XML."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        size = sum(each.file_size for each in archive.infolist() if each.filename.endswith(".xml"))
        return "ods" if "content.xml" in archive.namelist() else "xlsx", size
    return "xlsx", 0


class GdalTable(Table):
    """The chosen sheet of an ods or xls workbook, or else the first that holds coordinates."""

    has_decimal_points = True

    def __init__(self, path: str, kind: str, how: Reading, pulse: Pulse) -> None:
        self._driver, self._pulse = kind.upper(), pulse
        with self._reading():
            self._workbook = gdal.OpenEx(path, gdal.OF_VECTOR, [self._driver])
            count = self._workbook.GetLayerCount() if self._workbook else 0
            sheets = {s.GetName(): s for s in (self._workbook.GetLayer(at) for at in range(count))}
        if not sheets:
            raise failure(_UNREADABLE, tr("it has no sheet"))
        if how.sheet and how.sheet not in sheets:
            raise no_such_sheet(how.sheet, list(sheets))
        for name in [how.sheet] if how.sheet else sheets:
            self._sheet = sheets[name]
            self.description = tr(
                "{format}, sheet “{name}” of {count}", format=kind, name=name, count=len(sheets)
            )
            if self.holds_points(how.angles):
                break

    def rows(self) -> Iterator[Row]:
        """Yield the rows from the start."""
        with self._reading():
            self._sheet.ResetReading()
            total, width = self._sheet.GetFeatureCount(), self._sheet.GetLayerDefn().GetFieldCount()
        check_width(width)
        for done in range(1, total + 1):
            self._pulse()
            if (feature := self._sheet.GetNextFeature()) is None:
                raise failure(_UNREADABLE, gdal.GetLastErrorMsg())
            cells = [_text(feature, at) for at in range(width)]
            self.progress = done / total
            if any(cells):
                yield Row(feature.GetFID(), cells, "; ".join(cells))

    def close(self) -> None:
        """Let go of the file, which Windows could not delete otherwise."""
        self._sheet = self._workbook = None

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Have GDAL give every row as text, and fail rather than give a part of the sheet."""
        no_headers = configured(f"OGR_{self._driver}_HEADERS", "DISABLE")
        as_text = configured(f"OGR_{self._driver}_FIELD_TYPES", "STRING")
        with no_headers, as_text, checked(_UNREADABLE):
            yield


def _text(feature: Any, at: int) -> str:
    return str(feature.GetFieldAsString(at)).strip()
