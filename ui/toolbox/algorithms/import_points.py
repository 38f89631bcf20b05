"""gausskrueger:importpoints"""

from __future__ import annotations

import os
from functools import partial

import numpy as np
from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterFile,
    QgsProcessingParameterString,
    QgsWkbTypes,
)

from ....core.crs.frames import GridFrame
from ....core.errors import GaussKruegerError
from ....core.geometry.transform import why_not
from ....core.points.layout import Choices
from ....core.points.placing import Placing
from ....core.points.reader import PointList, Points, open_table, without
from ....core.points.table import MAX_LINE, Table
from ....core.points.text import SEPARATORS
from ...adapters.crs.regions import area_of_use, mistake_in
from ...adapters.crs.systems import Crs, frame_of
from ...adapters.vector.shapes import point_geometries
from ..algorithm import POINTS, TABLE, Algorithm
from ..job import Job
from ..outputs.sinks import with_fields

_FOUND = "Find out"
_COLUMNS = {
    "EASTING_COLUMN": "Easting or longitude column",
    "NORTHING_COLUMN": "Northing or latitude column",
    "HEIGHT_COLUMN": "Height column",
}


class ImportPoints(Algorithm):
    """Makes a point layer from a surveyor's list in a CSV, text or xlsx file.

    It finds the encoding, separator, decimal mark, header and coordinate columns, and logs what
    it decided. X and Y say nothing about direction, so the order follows from where the values
    fall for the CRS. If both orders are plausible it stops and asks.

    Coordinates and heights become numbers, and heights also Z. All other columns stay text.
    """

    NAME, TITLE, GROUP = "importpoints", "Import point list", "zones"
    TAGS = "csv,xlsx,text,coordinates,survey,rechtswert,hochwert,dms"

    def define(self) -> None:
        files = "Point lists (*.csv *.txt *.tsv *.dat *.asc *.xyz *.xlsx);;All files (*.*)"
        self.add(
            QgsProcessingParameterFile("INPUT", "Point list", fileFilter=files),
            f"One point a row, in lines of up to {MAX_LINE:,} characters.",
        )
        self.add(
            QgsProcessingParameterCrs("SOURCE_CRS", "CRS of the list"), "Projected or geographic."
        )
        self.add_choice(
            "ORDER",
            "Coordinate order",
            (_FOUND, "Easting or longitude first", "Northing or latitude first"),
            "Which of the two coordinate columns stands further left.",
        )
        self.add_switch(
            "MIXED_ZONES",
            "The file mixes zones",
            False,
            "Reads each point in the zone that its easting starts with, on the CRS's datum.",
        )
        self.add(
            QgsProcessingParameterCrs("TARGET_CRS", "CRS of the layer", optional=True),
            "Empty: that of the list.",
        )
        self.add_switch(
            "PACKED", "Angles are packed as DD.MMSS", False, "10.3 is then 10°30′.", True
        )
        self._add_text("ENCODING", "Encoding", "Such as utf-8, cp1250 or gbk. Empty: found out.")
        separators = [_FOUND, *(name.capitalize() for name in SEPARATORS.values())]
        self.add_choice(
            "SEPARATOR", "Separator", separators, "Between the cells of a text file.", True
        )
        self.add_choice("DECIMAL", "Decimal mark", (_FOUND, "Point", "Comma"), "In numbers.", True)
        self.add_number(
            "HEADER_LINE", "Header line", None, "0: no header. Empty: found out.", True, True
        )
        for key, label in _COLUMNS.items():
            none = " 0: none." * (key == "HEIGHT_COLUMN")
            self._add_text(key, label, f"Its name, or its number from 1.{none} Empty: found out.")
        self._add_text(
            "SHEET", "Sheet", "Its name, in a workbook. Empty: the first with coordinates."
        )
        self.add_switch(
            "CHECK",
            "Reject points that look swapped or in another zone",
            True,
            "Turn it off for points that really lie far outside the CRS's zone.",
            advanced=True,
        )
        self.add_sink("OUTPUT", "Points", "The file's columns, in its order.", POINTS)
        self.add_sink("REJECTS", "Rejected rows", "Each bad row's line, reason and text.", TABLE)

    def _add_text(self, key: str, label: str, explanation: str) -> None:
        self.add(QgsProcessingParameterString(key, label, optional=True), explanation, True)

    def execute(self, job: Job) -> None:
        crs, path = job.crs("SOURCE_CRS"), job.get("File", "INPUT")
        if crs is None:
            raise GaussKruegerError("The list's CRS is missing. Choose the one it was made in.")
        if not os.path.isfile(path):
            raise GaussKruegerError(f"There is no file “{path}”. Choose the point list.")
        table, placing, points = _opened(job, path, crs)
        target, layout = job.crs("TARGET_CRS") or crs, points.layout
        route = job.route(crs, target)
        numbers = (layout.easting, layout.northing, layout.height)
        fields = with_fields(
            {n: float if at in numbers else str for at, n in enumerate(layout.names)}
        )
        kind = QgsWkbTypes.Type.Point if layout.height is None else QgsWkbTypes.Type.PointZ
        output = job.sink("OUTPUT", fields, kind, target)
        fields = with_fields({"line": int, "reason": str, "text": str})
        rejects = job.sink("REJECTS", fields, QgsWkbTypes.Type.NoGeometry, Crs())
        fate = "See “Rejected rows”." if rejects else "Ask for “Rejected rows” to see why."
        loaded = 0
        for batch in points.batches():
            if job.feedback.isCanceled():
                return
            _note_oddities(job, batch, placing)
            if target != crs:
                job.log_datum_step(route, batch.x, batch.y)
                u, v = route.move(batch.x, batch.y)
                bad = np.flatnonzero(~np.isfinite(u + v))
                reasons = dict(zip(bad.tolist(), why_not(route, batch.x[bad], batch.y[bad])))
                batch = without(batch._replace(x=u, y=v), reasons)
            columns = [batch.x, batch.y]
            if layout.height is not None:
                z = np.array([values[layout.height] for values in batch.values], float)
                for at in np.flatnonzero(np.isnan(z)).tolist():
                    job.fault(
                        "{count} point(s) have no height, and get Z 0 (lines {ids}).",
                        batch.rows[at].line,
                    )
                columns.append(np.nan_to_num(z))
            output.write_rows(zip(point_geometries(np.column_stack(columns)), batch.values))
            rejects.write_rows((None, (row.line, why, row.text)) for row, why in batch.rejects)
            for row, why in batch.rejects:
                cause = f"{why}. " * ("zone number" in why or "swapped" in why)
                job.fault(
                    f"{{count}} row(s) were rejected (lines {{ids}}). {cause}{fate}", row.line
                )
            loaded += len(batch.rows)
            job.feedback.setProgress(100 * table.progress)
        job.info(f"{loaded:,} point(s) loaded.")


def _opened(job: Job, path: str, crs: Crs) -> tuple[Table, Placing, PointList]:
    """Open the list as the parameters say, and log what was decided."""
    frame = frame_of(crs)
    placing = Placing(frame, area_of_use(crs), job.get("Bool", "MIXED_ZONES"))
    if isinstance(frame, GridFrame):
        placing.explain = partial(mistake_in, crs)
    encoding, sheet = job.get("String", "ENCODING").strip(), job.get("String", "SHEET")
    table = open_table(
        path, placing.angles, encoding, job.choice("SEPARATOR", ["", *SEPARATORS]), sheet
    )
    job.info(f"File: {table.description}")
    easting, northing, height = (job.get("String", key) for key in _COLUMNS)
    choices = Choices(
        job.choice("DECIMAL", ("", ".", ",")),
        job.optional_whole("HEADER_LINE"),
        job.choice("ORDER", (None, True, False)),
        easting,
        northing,
        height,
        job.get("Bool", "PACKED"),
    )
    points = PointList(table, placing, choices, job.get("Bool", "CHECK"))
    layout = points.layout
    header = f"header on line {layout.header_line}" if layout.header_line else "no header"
    job.info(f"Layout: {header}, decimal {'comma' if layout.decimal == ',' else 'point'}")
    for row in points.titles:
        job.info(f"Line {row.line} is taken as a title: {row.text[:80]}")
    for role, at in zip(
        (*placing.axis_names, "height"), (layout.easting, layout.northing, layout.height)
    ):
        if at is not None:
            job.info(f"The {role} is column {at + 1}, “{layout.names[at]}”")
    for note in placing.notes:
        job.warn(note)
    return table, placing, points


def _note_oddities(job: Job, batch: Points, placing: Placing) -> None:
    for at in np.flatnonzero(placing.strays(batch.x, batch.y)).tolist():
        job.fault(
            "{count} point(s) lie far outside the area of the CRS (lines {ids}). Check them.",
            batch.rows[at].line,
        )
    for row in batch.rows:
        if "\ufffd" in row.text:
            job.fault(
                "{count} row(s) have bytes that are not in the encoding (lines {ids}). Choose it.",
                row.line,
            )
