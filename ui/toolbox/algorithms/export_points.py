"""gausskrueger:exportpoints"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ....core.crs.frames import DegreeFrame
from ....core.errors import GaussKruegerError, within
from ....core.points.headers import field_names
from ....core.points.text import SEPARATORS
from ....core.points.writer import ANGLE_FORMATS, Cell, Dialect, Number, angle_cell
from ....core.zones import ZONE_STEP, split_easting, zones_of
from ...adapters.compat import FIELD_LIST, is_null
from ...adapters.crs.registry import zone_crs
from ...adapters.crs.systems import Crs, definition_of, grid_frame_of, name_of
from ...adapters.points.files import check_sheet_size, write_text, write_workbook
from ..algorithm import POINTS, Algorithm
from ..inputs.features import batches
from ..inputs.zone import add_numbering, chosen_numbering
from ..job import Job

_ANGLE_NAMES = (
    "Decimal degrees",
    "Degrees, minutes, seconds",
    "Degrees, minutes",
    "Packed DD.MMSS",
)


class ExportPoints(Algorithm):
    """Writes a point layer as a list that surveyors' software and spreadsheets read.

    The columns are the name, the two coordinates, the height if there is Z, and the other fields.
    “Import point list” reads it back. In a text file, text that starts like a formula gets an
    apostrophe in front, which the import takes off.
    """

    NAME, TITLE, GROUP = "exportpoints", "Export point list", "zones"
    TAGS = "csv,xlsx,text,coordinates,survey,dms"

    def define(self) -> None:
        self.add_input("Points. Each point of a multi-point gets a row.", POINTS)
        self.add(
            QgsProcessingParameterCrs("TARGET_CRS", "CRS of the list", optional=True),
            "Empty: that of the layer.",
        )
        self.add(
            QgsProcessingParameterField("NAME_FIELD", "Point name", None, "INPUT", optional=True),
            "The field for the first column. Empty: the first field that is not fid.",
        )
        orders = ("Easting or longitude first", "Northing or latitude first")
        self.add_choice("ORDER", "Coordinate order", orders, "The header says which is which.")
        add_numbering(self)
        separators = [name.capitalize() for name in SEPARATORS.values()]
        self.add_choice("SEPARATOR", "Separator", separators, "Between the cells of a text file.")
        self.add_choice("DECIMAL", "Decimal mark", ("Point", "Comma"), "In a text file.", True)
        self.add_choice("ANGLE_FORMAT", "Angles", _ANGLE_NAMES, "For a geographic CRS.", True)
        explanation = "Of the coordinates' last part. Empty: enough for a tenth of a millimetre."
        self.add_number("DECIMALS", "Decimals", None, explanation, advanced=True, whole=True)
        self.add(
            QgsProcessingParameterField(
                "FIELDS", "Other fields", None, "INPUT", allowMultiple=True, optional=True
            ),
            "Empty: all.",
            advanced=True,
        )
        files = "CSV files (*.csv);;Text files (*.txt);;Workbooks (*.xlsx)"
        self.add(
            QgsProcessingParameterFileDestination("OUTPUT", "Point list", files),
            "Text is UTF-8 with a byte-order mark.",
        )

    def execute(self, job: Job) -> None:
        source = job.source()
        if QgsWkbTypes.geometryType(source.wkbType()) != QgsWkbTypes.GeometryType.PointGeometry:
            raise GaussKruegerError("The layer is not one of points. Extract its vertices first.")
        crs = job.crs("TARGET_CRS") or source.sourceCrs()
        angles = isinstance(definition_of(crs).frame, DegreeFrame)
        chosen = job.get(FIELD_LIST, "FIELDS") or source.fields().names()
        fields = [job.field_index("FIELDS", source, name) for name in chosen]
        name = [at for at in fields if source.fields()[at].name().lower() != "fid"][:1]
        if job.is_given("NAME_FIELD"):
            name = [job.field_index("NAME_FIELD", source)]
        others = [at for at in fields if at not in name]
        axes = ["longitude", "latitude"] if angles else ["easting", "northing"]
        axes = axes[:: job.choice("ORDER", (1, -1))] + ["height"] * QgsWkbTypes.hasZ(
            source.wkbType()
        )
        names = field_names([*axes, *(source.fields()[at].name() for at in name + others)])
        if name:
            names.insert(0, names.pop(len(axes)))
        path, rows = job.file("OUTPUT"), _rows(job, source, crs, _shift(job, crs), name, others)
        if path.lower().endswith(".xlsx"):
            check_sheet_size(source.featureCount())
            write_workbook(path, names, rows)
        else:
            dialect = Dialect(
                job.choice("SEPARATOR", list(SEPARATORS)), job.choice("DECIMAL", ".,")
            )
            write_text(path, names, rows, dialect)
        job.deliver("OUTPUT")


def _shift(job: Job, crs: Crs) -> float:
    """Return what to add to eastings for the chosen numbering, and log the CRS that results."""
    definition = definition_of(crs)
    grid = definition.grid_frame().grid if grid_frame_of(crs) else None
    zones = zones_of(grid) if grid and definition.metres == 1 else []
    own = split_easting(grid.false_easting)[0] if grid and zones else 0
    shift = 0
    if chosen_numbering(job, bool(own)) != bool(own):
        if len(zones) > 1:  # 3° and 6° zones share every other central meridian
            narrow = "3-degree" in definition.name or "3_Degree" in definition.name
            zones = [zone for zone in zones if (zone[0].width == 3) == narrow]
        if not (grid and zones):
            raise GaussKruegerError(
                f"{name_of(crs)} is no 3°, 6° or UTM zone, so it has no zone number. "
                "Choose such a zone, or leave the eastings as usual."
            )
        system, zone = zones[0]
        shift = (-own or zone) * ZONE_STEP
        crs = zone_crs(definition.datum, system, zone, not own, grid.false_northing > 0)
    job.info(f"The list is in {name_of(crs)}.")
    return shift


def _rows(
    job: Job, source: Any, crs: Crs, shift: float, name: list[int], others: list[int]
) -> Iterator[list[Cell]]:
    route, has_z = job.route(source.sourceCrs(), crs), QgsWkbTypes.hasZ(source.wkbType())
    angles, style = (
        isinstance(route.target, DegreeFrame),
        job.choice("ANGLE_FORMAT", list(ANGLE_FORMATS)),
    )
    usual = ANGLE_FORMATS[style] if angles else 4
    decimals = (
        int(within("number of decimals", job.number("DECIMALS"), 0, 12))
        if job.is_given("DECIMALS")
        else usual
    )
    order = job.choice("ORDER", (1, -1))

    def rows() -> Iterator[list[Cell]]:
        for features in batches(job, source):
            points = [(f, p) for f in features for p in list(f.geometry().vertices()) or [None]]
            x, y = np.array([(p.x(), p.y()) if p else (math.nan,) * 2 for _, p in points]).T
            job.log_datum_step(route, x, y)
            u, v = (x, y) if crs == source.sourceCrs() else route.move(x, y)
            for (feature, point), east, north in zip(points, (u + shift).tolist(), v.tolist()):
                cells: list[Cell] = [Number(east, decimals), Number(north, decimals)]
                if not math.isfinite(east + north):
                    cells = [None, None]
                    job.fault("{count} row(s) have no position to write (ids {ids}).", feature.id())
                elif angles:
                    pairs = ((east, "EW"), (north, "NS"))
                    cells = [angle_cell(*pair, style, decimals) for pair in pairs]
                cells = cells[::order]
                if has_z:
                    known = point and math.isfinite(point.z())
                    cells.append(Number(point.z(), 4 if angles else decimals) if known else None)
                values = feature.attributes()
                yield [
                    *(_cell(values[at]) for at in name),
                    *cells,
                    *(_cell(values[at]) for at in others),
                ]

    return rows()


def _cell(value: Any) -> Cell:
    if is_null(value) or value != value:
        return None
    if isinstance(value, (QDate, QDateTime, QTime)):
        return str(value.toString(Qt.DateFormat.ISODate))
    return value if type(value) in (int, float) else str(value)
