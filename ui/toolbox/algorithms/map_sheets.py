"""gausskrueger:mapsheets"""

from __future__ import annotations

import re
from collections.abc import Iterator

from qgis.core import (
    QgsGeometry,
    QgsProcessingParameterExtent,
    QgsProcessingParameterString,
    QgsRectangle,
    QgsWkbTypes,
)

from ....core.crs.frames import DegreeFrame
from ....core.errors import GaussKruegerError
from ....core.maps.series import MAX_SHEETS, Sheet
from ....core.numerics.boxes import lattice
from ....core.translation import tr
from ...adapters.crs.coverage import covering_degrees
from ...adapters.crs.systems import Crs, definition_of, geographic_crs, text_of
from ...adapters.vector.transformer import Transformer
from ..algorithm import POLYGONS, Algorithm
from ..inputs.extent import given_extent
from ..inputs.grid import add_datum
from ..inputs.series import add_series, chosen_series, greenwich_datum, named_sheet, sheet_crs
from ..job import Job
from ..outputs import styles
from ..outputs.sinks import with_fields

_FIELDS = {
    "name": str,
    **dict.fromkeys(("west", "south", "east", "north"), float),
    "scale": int,
    "zone": int,
    "gk_crs": str,
}
_USUAL_SCALE = 100_000
_BATCH, _SHAPEFILE_TEXT = 500, 254


class MapSheets(Algorithm):
    """Draws the index of a series of topographic sheets, over an extent or for given names.

    Each sheet has its name, its edges in degrees, its scale and its zone. The field gk_crs holds
    the zone's CRS, and can drive the CRS of an atlas map.
    """

    NAME, TITLE, GROUP = "mapsheets", "Map sheet index", "sheets"
    TAGS = "nomenclature,index,atlas,soviet,russian,chinese,german,tk25,topographic"

    def define(self) -> None:
        add_series(self)
        self.add_number(
            "MAP_SCALE",
            tr("Scale (1:…)"),
            None,
            tr(
                "One of the series' scales, such as 25000. Empty: 100000. A name has its own "
                "scale, and this decides only for one like M-42-3, which can be read at several."
            ),
            whole=True,
        )
        self.add(
            QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
            tr("In any CRS. The index has every sheet that it overlaps."),
        )
        self.add(
            QgsProcessingParameterString("NAMES", tr("Sheet names"), optional=True),
            tr("In place of an extent, with semicolons between: N-37-12; P-37-25,26."),
        )
        self.only_if(["EXTENT"], lambda given: given["NAMES"] is None)
        add_datum(self, tr("To lay the same sheets on another datum. Empty: that of the series."))
        self.add_sink(
            "OUTPUT",
            tr("Map sheets"),
            tr("One polygon a sheet, up to {limit:,}.", limit=MAX_SHEETS),
            POLYGONS,
        )

    def execute(self, job: Job) -> None:
        datum = greenwich_datum(job, Crs(chosen_series(job).crs))
        crs = geographic_crs(datum)
        sheets = _named(job) or list(_over_extent(job, crs))
        if not sheets:
            raise GaussKruegerError(
                tr("The series has no sheets of this scale in the extent. Check both.")
            )
        sink = job.sink(
            "OUTPUT", with_fields(_FIELDS), QgsWkbTypes.Type.Polygon, crs, styles.sheets
        )
        texts: dict[object, str] = {}
        for start in range(0, len(sheets), _BATCH):
            rows = []
            for sheet in sheets[start : start + _BATCH]:
                job.stop_if_canceled()
                zone = None if sheet.is_polar_cap else sheet.zone
                key = sheet.name if zone is None else (sheet.zone_system, zone)
                if key not in texts:
                    texts[key] = text_of(sheet_crs(sheet, datum))
                # With these vertices the edges stay true curves on any map of the sheet's scale.
                outline = _outline(sheet).densifyByDistance(sheet.box.height / 7.9)
                rows.append((outline, (sheet.name, *sheet.box, sheet.scale, zone, texts[key])))
            sink.write_rows(rows)
            job.feedback.setProgress(100 * start / len(sheets))
        too_long = max(map(len, texts.values())) > _SHAPEFILE_TEXT
        if too_long and job.results["OUTPUT"].lower().endswith(".shp"):
            job.warn(tr("A shapefile cuts the definitions in gk_crs short. Save as GeoPackage."))


def _named(job: Job) -> list[Sheet]:
    """Return the sheets of NAMES, each once."""
    names = [name for name in re.split("[;；\n]", job.get("String", "NAMES")) if name.strip()]
    if names and job.is_given("EXTENT"):
        job.warn(tr("The extent is not used, because sheet names are given."))
    scale = job.optional_number("MAP_SCALE")
    if scale is not None:
        chosen_series(job).checked_scale(scale)
    sheets: dict[Sheet, None] = {}
    for name in names:
        job.stop_if_canceled()
        sheets[named_sheet(job, name, scale)] = None
    return list(sheets)


def _over_extent(job: Job, crs: Crs) -> Iterator[Sheet]:
    extent = given_extent(job)
    if extent is None:
        raise GaussKruegerError(tr("Give an extent, or the names of sheets."))
    definition_of(extent[0], tr("The extent"))
    route, box = job.route(extent[0], crs), extent[1]
    job.log_datum_step(route, *lattice(box, 5))
    scale = job.number("MAP_SCALE") if job.is_given("MAP_SCALE") else _USUAL_SCALE
    sheets = chosen_series(job).sheets_over(covering_degrees(route, box), scale)
    # A rectangle on a map is no box of degrees, and misses the sheets at the corners of that.
    footprint = None
    if not isinstance(route.source, DegreeFrame):
        tolerance = max(box.width * route.source.metres * 1e-6, 0.01)
        rectangle = QgsGeometry.fromRect(QgsRectangle(*box))
        footprint = Transformer(route, tolerance).transform_one(rectangle)
    engine = None if footprint is None else QgsGeometry.createGeometryEngine(footprint.constGet())
    if engine is not None:
        engine.prepareGeometry()
    for sheet in sheets:
        job.stop_if_canceled()
        outline = _outline(sheet)
        if engine is None or engine.intersects(outline.constGet()):
            yield sheet


def _outline(sheet: Sheet) -> QgsGeometry:
    return QgsGeometry.fromRect(QgsRectangle(*sheet.box))
