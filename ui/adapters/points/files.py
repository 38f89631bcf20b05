"""Writes rows of cells to a text file, or through GDAL to a workbook."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from itertools import chain, islice

from osgeo import ogr

from ....core.errors import LimitError
from ....core.points.writer import Cell, Dialect, Number
from ....core.translation import translatable
from ..raster.calls import checked

#: All that a sheet holds, less the header.
MAX_SHEET_ROWS = 1_048_575


def write_text(
    path: str, names: Sequence[str], rows: Iterable[Sequence[Cell]], dialect: Dialect
) -> None:
    """Write UTF-8, with the byte-order mark by which spreadsheets recognise it."""
    with open(path, "w", encoding="utf-8-sig", newline="") as file:
        file.writelines(map(dialect.line, chain([names], rows)))


def write_workbook(path: str, names: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Write one sheet. Its text cells are typed as text, so none can be a formula."""
    table = [
        [round(*cell) if isinstance(cell, Number) else cell for cell in row]
        for row in islice(rows, MAX_SHEET_ROWS + 1)
    ]
    check_sheet_size(len(table))
    if os.path.exists(path):
        os.remove(path)
    with checked(translatable("The workbook could not be written: {reason}.")):
        workbook = ogr.GetDriverByName("XLSX").CreateDataSource(path)
    sheet = workbook.CreateLayer("points", geom_type=ogr.wkbNone)
    for at, name in enumerate(names):
        is_text = any(isinstance(row[at], str) for row in table)
        sheet.CreateField(ogr.FieldDefn(name, ogr.OFTString if is_text else ogr.OFTReal))
    for row in table:
        feature = ogr.Feature(sheet.GetLayerDefn())
        for at, cell in enumerate(row):
            if cell is not None:
                feature.SetField(at, cell)
        sheet.CreateFeature(feature)
    del sheet, workbook
    os.stat(path)  # GDAL writes on closing, and says nothing if that fails


def check_sheet_size(count: int) -> None:
    """Refuse more points than a sheet holds."""
    if count > MAX_SHEET_ROWS:
        raise LimitError(f"A sheet holds {MAX_SHEET_ROWS:,} points. Save this layer as CSV.")
