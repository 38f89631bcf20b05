"""gausskrueger:exportpoints"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsProcessingParameterCrs,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsWkbTypes,
)

from ....core.crs.frames import DegreeFrame
from ....core.errors import GaussKruegerError, within
from ....core.points.exported import Field, copies_of_position, safe_titles
from ....core.points.table import SAMPLE
from ....core.points.text import SEPARATORS
from ....core.points.titles import field_names
from ....core.points.writer import ANGLE_FORMATS, Cell, Dialect, PositionFormat
from ....core.translation import tr, translatable
from ....core.zones import ZONE_STEP, split_easting, zones_of
from ...adapters.compat import FIELD_LIST
from ...adapters.crs.registry import zone_crs
from ...adapters.crs.systems import Crs, definition_of, frame_of, grid_frame_of, name_of
from ...adapters.points.files import check_sheet_size, write_text, write_workbook
from ...adapters.points.values import cell_of
from ..algorithm import POINTS, Algorithm
from ..inputs.features import batches
from ..inputs.zone import add_numbering, chosen_numbering
from ..job import Job

_ORDERS = (translatable("Easting or longitude first"), translatable("Northing or latitude first"))
_MARKS = (translatable("Point"), translatable("Comma"))
_ANGLE_NAMES = (
    translatable("Decimal degrees"),
    translatable("Degrees, minutes, seconds"),
    translatable("Degrees, minutes"),
    translatable("Packed DD.MMSS"),
)
_NO_POSITION = math.nan, math.nan, math.nan


class ExportPoints(Algorithm):
    """Writes a point layer as a list that surveyors' software and spreadsheets read.

    The columns are the name, the two coordinates, the height if there is Z, and the other fields.
    “Import point list” reads it back. In a text file, text that starts like a formula gets an
    apostrophe in front, which the import takes off.
    """

    NAME, TITLE, GROUP = "exportpoints", "Export point list", "zones"
    TAGS = "csv,xlsx,text,coordinates,survey,dms"

    def define(self) -> None:
        self.add_input(tr("Points. Each point of a multi-point gets a row."), POINTS)
        self.add(
            QgsProcessingParameterCrs("TARGET_CRS", tr("CRS of the list"), optional=True),
            tr("Empty: that of the layer."),
        )
        self.add(
            QgsProcessingParameterField(
                "NAME_FIELD", tr("Point name"), None, "INPUT", optional=True
            ),
            tr("The field for the first column. Empty: the first field that is not fid."),
        )
        self.add_choice(
            "ORDER", tr("Coordinate order"), _ORDERS, tr("The header says which is which.")
        )
        add_numbering(self)
        self._define_notation()
        self.add(
            QgsProcessingParameterField(
                "FIELDS", tr("Other fields"), None, "INPUT", allowMultiple=True, optional=True
            ),
            tr("Empty: all but those that hold coordinates, which may be out of date."),
            advanced=True,
        )
        files = tr("CSV files (*.csv);;Text files (*.txt);;Workbooks (*.xlsx)")
        self.add(
            QgsProcessingParameterFileDestination("OUTPUT", tr("Point list"), files),
            tr("Text is UTF-8 with a byte-order mark."),
        )
        self.only_if(
            ["SEPARATOR", "DECIMAL"],
            lambda given: not str(given["OUTPUT"]).lower().endswith(".xlsx"),
        )

    def _define_notation(self) -> None:
        separators = list(SEPARATORS.values())
        self.add_choice(
            "SEPARATOR", tr("Separator"), separators, tr("Between the cells of a text file.")
        )
        self.add_choice("DECIMAL", tr("Decimal mark"), _MARKS, tr("In a text file."), True)
        self.add_choice(
            "ANGLE_FORMAT", tr("Angles"), _ANGLE_NAMES, tr("For a geographic CRS."), True
        )
        explanation = tr(
            "Of the coordinates' last part. Empty: enough for a tenth of a millimetre."
        )
        self.add_number("DECIMALS", tr("Decimals"), None, explanation, advanced=True, whole=True)

    def execute(self, job: Job) -> None:
        source = job.source()
        if QgsWkbTypes.geometryType(source.wkbType()) != QgsWkbTypes.GeometryType.PointGeometry:
            raise GaussKruegerError(
                tr("The layer is not one of points. Extract its vertices first.")
            )
        crs = job.crs("TARGET_CRS") or source.sourceCrs()
        position = _position_format(job, source, crs)
        columns = _columns(job, source, crs, position)
        path, rows = job.file("OUTPUT"), _rows(job, source, crs, position, columns)
        if path.lower().endswith(".xlsx"):
            check_sheet_size(source.featureCount())
            write_workbook(path, columns.titles, rows, job.stop_if_canceled)
        elif path.lower().endswith((".xls", ".ods")):
            raise GaussKruegerError(tr("Workbooks are written as xlsx. Choose that, or CSV."))
        else:
            separator = job.choice("SEPARATOR", list(SEPARATORS))
            write_text(path, columns.titles, rows, Dialect(separator, job.choice("DECIMAL", ".,")))
        job.deliver("OUTPUT")


class _Columns(NamedTuple):
    """All the `titles`, and the fields that stand before the position and after it."""

    titles: list[str]
    before: list[int]
    after: list[int]


def _position_format(job: Job, source: Any, crs: Crs) -> PositionFormat:
    style = ""
    if isinstance(frame_of(crs), DegreeFrame):
        style = job.choice("ANGLE_FORMAT", list(ANGLE_FORMATS))
    decimals = ANGLE_FORMATS.get(style, 4)
    if job.is_given("DECIMALS"):
        decimals = int(within(tr("number of decimals"), job.number("DECIMALS"), 0, 12))
    has_z = QgsWkbTypes.hasZ(source.wkbType())
    return PositionFormat(style, decimals, job.choice("ORDER", (True, False)), has_z)


def _columns(job: Job, source: Any, crs: Crs, position: PositionFormat) -> _Columns:
    """Choose the fields and their titles, and log those that are left out or renamed."""
    sample = list(islice(next(batches(job, source, progress=False), []), SAMPLE))
    names = source.fields().names()
    fields = [Field(name, [_text(f[at]) for f in sample]) for at, name in enumerate(names)]
    positions = [_positions(feature)[0] for feature in sample]
    chosen = [job.field_index("FIELDS", source, name) for name in job.get(FIELD_LIST, "FIELDS")]
    before = [job.field_index("NAME_FIELD", source)] if job.is_given("NAME_FIELD") else []
    if not chosen:
        copies = copies_of_position(fields, positions)
        chosen = [at for at in range(len(fields)) if at not in copies]
        if left_out := ", ".join(names[at] for at in copies if at not in before):
            job.info(
                tr(
                    "The position comes from the geometry, so these fields are left out: {names}. "
                    "To keep them, choose them under “Other fields”.",
                    names=left_out,
                )
            )
    before = before or [at for at in chosen if names[at].lower() != "fid"][:1]
    after = [at for at in chosen if at not in before]
    frame = grid_frame_of(crs)
    written = [fields[at] for at in before + after]
    has_heights = any(math.isfinite(z) for _, _, z in positions)
    titles = safe_titles(written, has_heights, bool(frame and zones_of(frame.grid)))
    for field, title in zip(written, titles):
        if title != field.name:
            job.info(
                tr(
                    "The field {name} is written as {title}, so that it is not taken for a part "
                    "of the position.",
                    name=field.name,
                    title=title,
                )
            )
    titles = field_names([*position.titles, *titles])
    if before:
        titles.insert(0, titles.pop(len(position.titles)))
    return _Columns(titles, before, after)


def _text(value: Any) -> str:
    cell = cell_of(value)
    return "" if cell is None else str(cell)


def _shift(job: Job, crs: Crs) -> float:
    """Return what to add to eastings for the chosen numbering, and log the CRS that results."""
    definition, frame = definition_of(crs), grid_frame_of(crs)
    grid = frame.grid if frame else None
    zones = zones_of(grid) if grid and definition.metres == 1 else []
    own = split_easting(grid.false_easting)[0] if grid and zones else 0
    shift = 0
    if chosen_numbering(job, bool(own)) != bool(own):
        if len(zones) > 1:  # 3° and 6° zones share every other central meridian
            narrow = "3-degree" in definition.name or "3_Degree" in definition.name
            zones = [zone for zone in zones if (zone[0].width == 3) == narrow]
        if not (grid and zones):
            raise GaussKruegerError(
                tr(
                    "{crs} is no 3°, 6° or UTM zone, so it has no zone number. "
                    "Choose such a zone, or leave the eastings as usual.",
                    crs=name_of(crs),
                )
            )
        system, zone = zones[0]
        shift = (-own or zone) * ZONE_STEP
        crs = zone_crs(definition.datum, system, zone, not own, grid.false_northing > 0)
    job.info(tr("The list is in {crs}.", crs=name_of(crs)))
    return shift


def _positions(feature: QgsFeature) -> list[tuple[float, float, float]]:
    return [(p.x(), p.y(), p.z()) for p in feature.geometry().vertices()] or [_NO_POSITION]


def _rows(
    job: Job, source: Any, crs: Crs, position: PositionFormat, columns: _Columns
) -> Iterator[list[Cell]]:
    route, shift = job.route(source.sourceCrs(), crs), _shift(job, crs)
    for features in batches(job, source):
        points = [(feature, xyz) for feature in features for xyz in _positions(feature)]
        x, y, z = np.array([xyz for _, xyz in points]).T
        job.log_datum_step(route, x, y)
        u, v = (x, y) if crs == source.sourceCrs() else route.move(x, y)
        for (feature, _), xyz in zip(points, np.column_stack((u + shift, v, z)).tolist()):
            job.stop_if_canceled()
            if not math.isfinite(xyz[0] + xyz[1]):
                job.fault(tr("{count} row(s) have no position to write (ids {ids})."), feature.id())
            values = feature.attributes()
            yield [
                *(cell_of(values[at]) for at in columns.before),
                *position.cells(*xyz),
                *(cell_of(values[at]) for at in columns.after),
            ]
