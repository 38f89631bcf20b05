"""gausskrueger:zoneboundaries"""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from qgis.core import QgsGeometry, QgsProcessingParameterExtent, QgsWkbTypes

from ....core.crs.route import Route
from ....core.geometry.wkb import Kind, Shape
from ....core.maps.zone_map import zone_boxes, zone_lines
from ....core.notation.angles import map_label
from ....core.numerics.boxes import Box
from ....core.translation import tr
from ....core.zones import ZONE_SYSTEMS
from ...adapters.crs.coverage import covering_degrees
from ...adapters.crs.systems import definition_of, frame_of, geographic_crs
from ...adapters.vector.map_area import EARTH
from ...adapters.vector.shapes import from_shape, members, multi_line, polygon, to_shape
from ..algorithm import LINES, POLYGONS, Algorithm
from ..inputs.extent import given_extent
from ..inputs.grid import add_datum
from ..inputs.series import greenwich_datum
from ..inputs.zone import add_system
from ..job import Job
from ..outputs import styles
from ..outputs.sinks import with_fields


class ZoneBoundaries(Algorithm):
    """Draws the boundaries and central meridians of 3°, 6° or UTM zones, labelled.

    The layers are in longitude and latitude, with a vertex every half degree, so that they can be
    drawn on any map.
    """

    NAME, TITLE, GROUP = "zoneboundaries", "Zone boundaries", "zones"
    TAGS = "utm,zone,strip,central meridian"

    def define(self) -> None:
        add_system(self)
        self.add(
            QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
            tr("In any CRS. Empty: the whole Earth."),
        )
        add_datum(self, tr("Empty: WGS 84."))
        self.add_sink(
            "OUTPUT",
            tr("Zone boundaries"),
            tr(
                "Lines with kind (boundary or central meridian), zone and label. A boundary has "
                "the zone east or north of it."
            ),
            LINES,
        )
        self.add_sink(
            "ZONES", tr("Zones"), tr("The zones as areas, with zone and label."), POLYGONS
        )

    def execute(self, job: Job) -> None:
        system, crs = job.choice("SYSTEM", ZONE_SYSTEMS), geographic_crs(greenwich_datum(job))
        window = _window(job)

        def within(geometry: QgsGeometry, kind: Kind) -> QgsGeometry | None:
            job.stop_if_canceled()
            inside = geometry.intersection(window)
            parts = [] if inside.isEmpty() else members(to_shape(inside), kind)
            multi = Shape(Kind.MULTI_LINE if kind == Kind.LINE else Kind.MULTI_POLYGON, parts=parts)
            return from_shape(multi).densifyByDistance(0.5) if parts else None

        fields = with_fields({"kind": str, "zone": int, "label": str, "major": int})
        style = partial(styles.lines, colour=styles.ZONES, labelled=True)
        lines = job.sink("OUTPUT", fields, QgsWkbTypes.Type.MultiLineString, crs, style)
        for kind, zone, box in zone_lines(system):
            label = "" if box.width else map_label(Fraction(box.west), "EW")
            if kind != "boundary":
                label = tr("Zone {zone} · {meridian}", zone=zone, meridian=label)
            if line := within(multi_line([box.ring()[[0, 2]]]), Kind.LINE):
                lines.write_rows([(line, (kind, zone, label, int(kind == "boundary")))])
        if not lines.count:
            lon, lat = window.intersection(polygon(EARTH.ring())).pointOnSurface().asPoint()
            job.warn(
                tr(
                    "The extent lies within zone {zone}, and no boundary or central meridian "
                    "crosses it. Give a larger extent, or none.",
                    zone=system.zone(lon, lat),
                )
            )
        fields = with_fields({"zone": int, "label": str})
        areas = job.sink("ZONES", fields, QgsWkbTypes.Type.MultiPolygon, crs, styles.zones)
        for zone, boxes in zone_boxes(system).items() if areas else ():
            whole = QgsGeometry.unaryUnion([polygon(box.ring()) for box in boxes])
            if area := within(whole, Kind.POLYGON):
                areas.write_rows([(area, (zone, str(zone)))])


def _window(job: Job) -> QgsGeometry:
    """Return the extent in degrees, on both sides of the date line."""
    box = EARTH
    if extent := given_extent(job):
        definition_of(extent[0], tr("The extent"))
        frame = frame_of(extent[0])
        box = covering_degrees(Route(frame, frame), extent[1])
    west = Box(box.west - 360, box.south, box.east - 360, box.north)
    return QgsGeometry.unaryUnion([polygon(box.ring()), polygon(west.ring())])
