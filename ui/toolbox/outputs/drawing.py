"""Writes the lines, labels, frame and cells of a graticule or a kilometre grid."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

import numpy as np
from qgis.core import QgsGeometry, QgsPoint, QgsWkbTypes

from ....core.crs.route import Route
from ....core.geometry.densify import checked_tolerance, densify_lines
from ....core.geometry.wkb import Kind, Shape
from ....core.maps.graticule import Network
from ....core.maps.lines import FrameLabel, Line, fits, frame_label
from ....core.maps.steps import MAX_CELLS, MAX_LINES
from ....core.numerics.arrays import Array
from ....core.translation import tr, translatable
from ...adapters.crs.systems import Crs
from ...adapters.vector.map_area import MapArea
from ...adapters.vector.shapes import from_shape, members, multi_line, polygon, to_shape
from ..algorithm import LINES, POINTS, POLYGONS, Algorithm
from ..inputs.extent import transformers
from ..job import Job
from . import styles
from .sinks import Sink, with_fields

_LABEL_FORMATS = (
    translatable("Degrees, minutes and seconds (59°30′N)"),
    translatable("Decimal degrees (59.5°N)"),
)
_LABEL_FIELDS = {
    "text": str,
    "side": str,
    "rotation": float,
    "major": int,
    "align": str,
    "room": float,
    "tier": int,
}
_GROUP = 512


def add_drawing(algorithm: Algorithm, title: str, is_graticule: bool = True) -> None:
    """Add the tolerance, the options for lines and labels, and the outputs."""
    algorithm.add_number(
        "TOLERANCE",
        tr("Tolerance (metres)"),
        1.0,
        tr("How far a segment may stray from the true curve, on the map."),
        advanced=True,
    )
    algorithm.add_number(
        "MAJOR_EVERY",
        tr("Steps between major lines"),
        None,
        tr("Major lines have 1 in the field major, and are drawn heavier. Empty: a round number."),
        advanced=True,
        whole=True,
    )
    if is_graticule:
        algorithm.add_choice(
            "LABEL_FORMAT", tr("Labels"), _LABEL_FORMATS, tr("How to write angles."), advanced=True
        )
    algorithm.add_sink(
        "OUTPUT", title, tr("One feature a line, up to {limit:,}.", limit=MAX_LINES), LINES
    )
    algorithm.add_sink(
        "LABELS",
        tr("Labels at the frame"),
        tr("Points with text, side and rotation. The lines then load with no labels of their own."),
        POINTS,
    )
    algorithm.add_sink("FRAME", tr("Frame"), tr("The extent on the map."), POLYGONS)
    if is_graticule:
        explanation = tr("The areas between the lines, up to {limit:,}.", limit=MAX_CELLS)
        algorithm.add_sink("CELLS", tr("Cells"), explanation, POLYGONS)


def drawing_tolerance(job: Job) -> float:
    """Return TOLERANCE."""
    return checked_tolerance(job.number("TOLERANCE"), allow_zero=False)


def draw_graticule(job: Job, crs: Crs, area: MapArea, network: Network) -> None:
    """Write all the outputs of a graticule."""
    cells = network.cells() if job.is_given("CELLS") else iter(())
    drawing = Drawing(job, crs, area, area.route)
    drawing.write(network.lines(), network.line_count, "degrees", styles.GRATICULE)
    fields = with_fields({**dict.fromkeys(("west", "south", "east", "north"), float), "label": str})
    sink = job.sink("CELLS", fields, QgsWkbTypes.Type.MultiPolygon, crs, styles.cells)
    transformer = transformers(job, drawing_tolerance(job))(area.route)
    while group := list(islice(cells, _GROUP)):
        images = transformer.transform_all(polygon(box.ring()) for box, _ in group)
        rows = []
        for image, (box, label) in zip(images, group):
            job.stop_if_canceled()
            if image is None:
                job.fault(tr("{count} cell(s) have no image and are left out: {ids}."), label)
            elif parts := area.clipped(image, Kind.POLYGON):
                turn = 360 * ((box.west + 180) // 360)
                values = (box.west - turn, box.south, box.east - turn, box.north, label)
                rows.append((from_shape(Shape(Kind.MULTI_POLYGON, parts=parts)), values))
        sink.write_rows(rows)


class Drawing:
    """Lines that `route` takes onto the `area` of a map in `crs`.

    `domain` is that area in the lines' own coordinates. With it, a line that leaves the map
    somewhere else is still drawn.
    """

    def __init__(
        self, job: Job, crs: Crs, area: MapArea, route: Route, domain: QgsGeometry | None = None
    ) -> None:
        self._job, self._crs, self._area, self._route, self._domain = job, crs, area, route, domain
        self._tolerance = drawing_tolerance(job)
        #: How far two tracings of one curve may lie apart, in the map's units.
        self._reach = 2 * self._tolerance / area.route.target.metres

    def write(self, lines: Iterable[Line], count: int, unit: str, colour: str) -> None:
        """Write OUTPUT, LABELS and FRAME. `unit` names the field of the lines' values."""
        job, types = self._job, QgsWkbTypes.Type
        common = {"kind": str, unit: float}
        fields = {**common, **_LABEL_FIELDS}
        style = partial(styles.frame_labels, colour=colour)
        label_sink = job.sink("LABELS", with_fields(fields), types.Point, self._crs, style)
        fields = {**common, "label": str, "major": int}
        style = partial(styles.lines, colour=colour, labelled=not label_sink)
        output = job.sink("OUTPUT", with_fields(fields), types.MultiLineString, self._crs, style)
        labels: list[FrameLabel] = []
        for done, (line, pieces) in enumerate(self._images(iter(lines))):
            if pieces:
                values = (line.kind, line.value, line.label, int(line.major))
                output.write_rows([(multi_line(pieces), values)])
                if label_sink:
                    labels += self._labels(line, pieces)
            job.feedback.setProgress(100 * done / count)
        if not output.count:
            job.warn(tr("No line falls within the extent. Give a smaller step."))
        self._write_labels(label_sink, labels)
        fields = {"id": int}
        if frame := job.sink(
            "FRAME", with_fields(fields), types.MultiPolygon, self._crs, styles.frame
        ):
            frame.write_rows([(QgsGeometry.collectGeometry([self._area.outline]), [1])])

    def _write_labels(self, sink: Sink, labels: list[FrameLabel]) -> None:
        for (line, point, side, rotation), fit in zip(labels, fits(labels)):
            self._job.stop_if_canceled()
            room = None if fit.room is None else fit.room * self._area.route.target.metres
            row = (line.kind, line.value, line.label, side, rotation, int(line.major))
            sink.write_rows([(_point(point), (*row, fit.align, room, fit.tier))])

    def _images(self, lines: Iterator[Line]) -> Iterator[tuple[Line, list[Array]]]:
        """Yield each line with its pieces within the area."""
        while group := list(islice(lines, _GROUP)):
            paths = [path for line in group for path in line.paths]
            traced = densify_lines(self._route, paths, self._tolerance)
            for line in group:
                self._job.stop_if_canceled()
                images = list(islice(traced, len(line.paths)))
                if self._domain is not None and any(image.lost for image in images):
                    images = list(
                        densify_lines(self._route, self._in_domain(line), self._tolerance)
                    )
                if any(image.lost for image in images):
                    fault = tr("{count} line(s) leave the map and are left out: {ids}.")
                    self._job.fault(fault, line.label)
                else:
                    yield line, self._clipped(line, [p for image in images for p in image.pieces])

    def _in_domain(self, line: Line) -> list[Array]:
        """Return the straight parts of a line in the domain, their ends clear of its edge."""
        inside = multi_line(line.paths).intersection(self._domain)
        clearance, paths = self._tolerance / self._route.source.metres, []
        for part in [] if inside.isEmpty() else members(to_shape(inside), Kind.LINE):
            start, end = part.points[[0, -1]]
            if (length := float(np.hypot(*(end - start)))) > 2 * clearance:
                inward = (end - start) * clearance / length
                paths.append(np.array([start + inward, end - inward]))
        return paths

    def _clipped(self, line: Line, pieces: list[Array]) -> list[Array]:
        if self._area.window is None or not pieces:
            return pieces
        is_torn_equator = len(pieces) > 1 and not line.value  # the window may follow it too
        margin = self._reach if is_torn_equator else 0
        return [part.points for part in self._area.clipped(multi_line(pieces), Kind.LINE, margin)]

    def _labels(self, line: Line, pieces: list[Array]) -> list[FrameLabel]:
        """Return a label at each end that lies on the frame, or else one inside."""
        labels = []
        if self._area.window is None:
            for end, inner in line.ends:
                point = self._image(end)
                labels.append(frame_label(line, point, point - self._image(inner)))
        else:
            ends = [complex(*piece[at]) for piece in pieces for at in (0, -1)]
            inners = [complex(*piece[at]) for piece in pieces for at in (1, -2)]
            for end, inner in zip(ends, inners):
                way = self._area.outward_at(end, end - inner, 2 * self._reach)
                if way and ends.count(end) == 1:
                    labels.append(frame_label(line, end, way))
        if labels or line.inside is None:
            return labels
        point = self._image(line.inside)
        if not 0 <= self._area.outline.distance(_point(point)) <= self._reach:
            point = complex(*pieces[0][len(pieces[0]) // 2])
        return [FrameLabel(line, point)]

    def _image(self, point: complex) -> complex:
        x, y = self._route.move(np.array([point.real]), np.array([point.imag]))
        return complex(x[0], y[0])


def _point(point: complex) -> QgsGeometry:
    return QgsGeometry(QgsPoint(point.real, point.imag))
