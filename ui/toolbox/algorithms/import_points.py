"""gausskrueger:importpoints"""

from __future__ import annotations

import math
import os
from contextlib import closing
from functools import partial

import numpy as np
from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterFile,
    QgsProcessingParameterString,
    QgsWkbTypes,
)

from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.geometry.transform import why_not
from ....core.points.area import Area
from ....core.points.choices import Choices
from ....core.points.placing import Placing, other_zone, swapped
from ....core.points.reader import PointList, Points
from ....core.points.table import MAX_LINE, Table
from ....core.points.text import SEPARATORS
from ....core.translation import tr, translatable
from ...adapters.crs.regions import area_of_use, mistake_in
from ...adapters.crs.systems import Crs, frame_of
from ...adapters.points.tables import Reading, open_table
from ...adapters.vector.shapes import point_geometries
from ..algorithm import POINTS, TABLE, Algorithm
from ..job import Job
from ..outputs.sinks import Sink, with_fields

_FOUND = translatable("Find out")
_ORDERS = (
    _FOUND,
    translatable("Easting or longitude first"),
    translatable("Northing or latitude first"),
)
_MARKS = (_FOUND, translatable("Point"), translatable("Comma"))
_EXTENSIONS = "*.csv *.txt *.tsv *.dat *.asc *.xyz *.pts *.kof *.gsi *.xlsx *.xls *.ods"


class ImportPoints(Algorithm):
    """Makes a point layer from a surveyor's list: CSV, text, a workbook, KOF or Leica GSI.

    It finds the encoding, separator, decimal mark, header and columns, and logs what it decided.
    X and Y say nothing about direction, so the order follows from where the values fall for the
    CRS. If the file can be read in two ways, it stops and asks.

    Coordinates and heights become numbers, and heights also Z. All other columns stay text.
    """

    NAME, TITLE, GROUP = "importpoints", "Import point list", "zones"
    TAGS = "csv,xlsx,xls,ods,kof,gsi,text,coordinates,survey,rechtswert,hochwert,dms"

    def define(self) -> None:
        files = tr("Point lists ({extensions});;All files (*.*)", extensions=_EXTENSIONS)
        self.add(
            QgsProcessingParameterFile("INPUT", tr("Point list"), fileFilter=files),
            tr("One point a row, in lines of up to {most:,} characters.", most=MAX_LINE),
        )
        self.add(
            QgsProcessingParameterCrs("SOURCE_CRS", tr("CRS of the list")),
            tr("Projected or geographic."),
        )
        explanation = tr("Which of the two coordinate columns stands further left.")
        self.add_choice("ORDER", tr("Coordinate order"), _ORDERS, explanation)
        self.add_switch(
            "MIXED_ZONES",
            tr("The file mixes zones"),
            False,
            tr("Reads each point in the zone that its easting starts with, on the CRS's datum."),
        )
        self.add(
            QgsProcessingParameterCrs("TARGET_CRS", tr("CRS of the layer"), optional=True),
            tr("Empty: that of the list."),
        )
        self._define_notation()
        self._define_columns()
        self.add_switch(
            "CHECK",
            tr("Reject points that look swapped or in another zone"),
            True,
            tr("Turn it off for points that really lie far outside the CRS's zone."),
            advanced=True,
        )
        self.add_sink("OUTPUT", tr("Points"), tr("The file's columns, in its order."), POINTS)
        explanation = tr("Each bad row's line, reason and text.")
        self.add_sink("REJECTS", tr("Rejected rows"), explanation, TABLE)
        self.only_if(
            ["ORDER"], lambda given: not (given["EASTING_COLUMN"] and given["NORTHING_COLUMN"])
        )

    def _define_notation(self) -> None:
        label = tr("Angles are packed as DD.MMSS")
        self.add_switch("PACKED", label, False, tr("10.3 is then 10°30′."), True)
        self._add_text(
            "HEMISPHERES",
            tr("Hemisphere letters"),
            tr("For north, south, east and west, such as NSOW or NSEO. Empty: found out."),
        )
        explanation = tr("Such as utf-8, cp1250 or gbk. Empty: found out.")
        self._add_text("ENCODING", tr("Encoding"), explanation)
        separators = [_FOUND, *SEPARATORS.values()]
        explanation = tr("Between the cells of a text file.")
        self.add_choice("SEPARATOR", tr("Separator"), separators, explanation, True)
        explanation = tr("In numbers. The other mark may set off thousands.")
        self.add_choice("DECIMAL", tr("Decimal mark"), _MARKS, explanation, True)

    def _define_columns(self) -> None:
        explanation = tr("0: no header. Empty: found out.")
        self.add_number("HEADER_LINE", tr("Header line"), None, explanation, True, True)
        needed = tr("Its name, or its number from 1. Empty: found out.")
        self._add_text("EASTING_COLUMN", tr("Easting or longitude column"), needed)
        self._add_text("NORTHING_COLUMN", tr("Northing or latitude column"), needed)
        optional = tr("Its name, or its number from 1. 0: none. Empty: found out.")
        self._add_text("HEIGHT_COLUMN", tr("Height column"), optional)
        self._add_text("ZONE_COLUMN", tr("Zone column"), optional)
        explanation = tr("Its name, in a workbook. Empty: the first with coordinates.")
        self._add_text("SHEET", tr("Sheet"), explanation)

    def _add_text(self, key: str, label: str, explanation: str) -> None:
        self.add(QgsProcessingParameterString(key, label, optional=True), explanation, True)

    def execute(self, job: Job) -> None:
        crs = job.crs("SOURCE_CRS")
        if crs is None:
            raise GaussKruegerError(tr("The list's CRS is missing. Choose the one it was made in."))
        placing = _placing(job, crs)
        with closing(_table(job, placing.area.angles)) as table:
            job.info(tr("File: {description}", description=table.description))
            points = PointList(table, placing, _choices(job))
            for line in points.decisions() + placing.notes.infos:
                job.info(line)
            for line in placing.notes.warnings:
                job.warn(line)
            _load(job, table, points, crs)


def _placing(job: Job, crs: Crs) -> Placing:
    area = Area(frame_of(crs), area_of_use(crs), job.get("Bool", "MIXED_ZONES"))
    return Placing(area, partial(mistake_in, crs)) if area.grid else Placing(area)


def _table(job: Job, angles: bool) -> Table:
    path = job.get("File", "INPUT")
    if not os.path.isfile(path):
        raise GaussKruegerError(tr("There is no file “{path}”. Choose the point list.", path=path))
    encoding, sheet = job.get("String", "ENCODING").strip(), job.get("String", "SHEET")
    how = Reading(angles, encoding, job.choice("SEPARATOR", ["", *SEPARATORS]), sheet)
    return open_table(path, how, job.stop_if_canceled, job.scratch)


def _load(job: Job, table: Table, points: PointList, crs: Crs) -> None:
    target, layout = job.crs("TARGET_CRS") or crs, points.layout
    route, has_z = job.route(crs, target), layout.heights is not None
    kinds = {n: float if at in layout.number_fields else str for at, n in enumerate(layout.names)}
    shape = QgsWkbTypes.Type.PointZ if has_z else QgsWkbTypes.Type.Point
    output = job.sink("OUTPUT", with_fields(kinds), shape, target)
    fields = with_fields({"line": int, "reason": str, "text": str})
    rejects = job.sink("REJECTS", fields, QgsWkbTypes.Type.NoGeometry, Crs())
    for batch in points.batches():
        job.stop_if_canceled()
        _note_oddities(job, batch, has_z)
        if target != crs:
            batch = _moved(job, batch, route)
        _write(output, batch, has_z)
        _write_rejects(job, rejects, batch)
        job.feedback.setProgress(100 * table.progress)
    job.info(tr("{count:,} point(s) loaded.", count=output.count))


def _choices(job: Job) -> Choices:
    return Choices(
        decimal=job.choice("DECIMAL", ("", ".", ",")),
        header_line=job.optional_whole("HEADER_LINE"),
        easting_first=job.choice("ORDER", (None, True, False)),
        easting=job.get("String", "EASTING_COLUMN"),
        northing=job.get("String", "NORTHING_COLUMN"),
        height=job.get("String", "HEIGHT_COLUMN"),
        zone=job.get("String", "ZONE_COLUMN"),
        packed=job.get("Bool", "PACKED"),
        compass=job.get("String", "HEMISPHERES"),
        checked=job.get("Bool", "CHECK"),
    )


def _moved(job: Job, batch: Points, route: Route) -> Points:
    job.log_datum_step(route, batch.x, batch.y)
    u, v = route.move(batch.x, batch.y)
    bad = np.flatnonzero(~np.isfinite(u + v))
    reasons = dict(zip(bad.tolist(), why_not(route, batch.x[bad], batch.y[bad])))
    return batch._replace(x=u, y=v).without(reasons)


def _write(output: Sink, batch: Points, has_z: bool) -> None:
    columns = [batch.x, batch.y]
    if has_z:
        columns.append(np.nan_to_num([point.z for point in batch.points]))
    geometries = point_geometries(np.column_stack(columns))
    output.write_rows(zip(geometries, (point.values for point in batch.points)))


def _write_rejects(job: Job, rejects: Sink, batch: Points) -> None:
    rejects.write_rows((None, (row.line, why, row.text)) for row, why in batch.rejects)
    count = tr("{count} row(s) were rejected (lines {ids}).")
    fate = tr("See “Rejected rows”.") if rejects else tr("Ask for “Rejected rows” to see why.")
    slips = (swapped(), other_zone())
    for row, why in batch.rejects:
        job.fault(f"{count} {why}. {fate}" if why in slips else f"{count} {fate}", row.line)


def _note_oddities(job: Job, batch: Points, has_z: bool) -> None:
    far = tr("{count} point(s) lie far outside the area of the CRS (lines {ids}). Check them.")
    garbled = tr("{count} row(s) have bytes that are not in the encoding (lines {ids}). Choose it.")
    impossible = tr("{count} point(s) have an impossible height, and get Z 0 (lines {ids}).")
    missing = tr("{count} point(s) have no height, and get Z 0 (lines {ids}).")
    for point, is_stray in zip(batch.points, batch.strays.tolist()):
        if is_stray:
            job.fault(far, point.row.line)
        if "\ufffd" in point.row.text:
            job.fault(garbled, point.row.line)
        if has_z and math.isnan(point.z):
            job.fault(impossible if point.has_impossible_height else missing, point.row.line)
