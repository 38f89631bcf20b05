"""Writes the lines, labels, frame and cells of a graticule or a kilometre grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np
from qgis.core import QgsGeometry, QgsPoint, QgsWkbTypes

from ....core.crs.route import Route
from ....core.geometry.densify import checked_tolerance, densify_lines
from ....core.geometry.wkb import Kind, Shape
from ....core.maps.graticule import Network
from ....core.maps.lines import Line, Placement, placement
from ....core.maps.steps import MAX_CELLS, MAX_LINES
from ....core.numerics.arrays import Array
from ...adapters.crs.systems import Crs
from ...adapters.vector.shapes import from_shape, multi_line, polygon
from ...adapters.vector.sheet import Sheet
from ...adapters.vector.transformer import Transformer
from ..algorithm import LINES, POINTS, POLYGONS, Algorithm
from ..job import Job
from . import styles
from .sinks import with_fields

LABEL_FORMATS = ("Degrees, minutes and seconds (59°30′N)", "Decimal degrees (59.5°N)")
_GROUP = 1024


def add_drawing(algorithm: Algorithm, title: str, is_graticule: bool = True) -> None:
    """Add the tolerance, the options for lines and labels, and the outputs."""
    algorithm.add_number(
        "TOLERANCE",
        "Tolerance (metres)",
        1.0,
        "How far a segment may stray from the true curve, on the grid.",
        advanced=True,
    )
    algorithm.add_number(
        "MAJOR_EVERY",
        "Steps between major lines",
        None,
        "Major lines have 1 in the field major, and are drawn heavier. Empty: a round number.",
        advanced=True,
        whole=True,
    )
    if is_graticule:
        algorithm.add_choice("LABEL_FORMAT", "Labels", LABEL_FORMATS, "How to write angles.", True)
    algorithm.add_sink("OUTPUT", title, f"One feature a line, up to {MAX_LINES:,}.", LINES)
    algorithm.add_sink(
        "LABELS",
        "Labels at the frame",
        "Points with text, side and rotation. The lines then load with no labels of their own.",
        POINTS,
    )
    algorithm.add_sink("FRAME", "Frame", "The extent on the grid.", POLYGONS)
    if is_graticule:
        algorithm.add_sink(
            "CELLS", "Cells", f"The areas between the lines, up to {MAX_CELLS:,}.", POLYGONS
        )


def drawing_tolerance(job: Job) -> float:
    """Return TOLERANCE."""
    return checked_tolerance(job.number("TOLERANCE"), allow_zero=False)


def draw_graticule(job: Job, crs: Crs, sheet: Sheet, network: Network) -> None:
    """Write all the outputs of a graticule."""
    lines = network.lines()
    cells = network.cells() if job.is_given("CELLS") else iter(())
    draw(job, crs, sheet, sheet.route, lines, "degrees", styles.GRATICULE)
    fields = with_fields({**dict.fromkeys(("west", "south", "east", "north"), float), "label": str})
    sink = job.sink("CELLS", fields, QgsWkbTypes.Type.MultiPolygon, crs, styles.cells)
    transformer = Transformer(
        sheet.route, drawing_tolerance(job), is_canceled=job.feedback.isCanceled
    )
    while (group := list(islice(cells, _GROUP))) and not job.feedback.isCanceled():
        images = transformer.transform_all(polygon(box.ring()) for box, _ in group)
        rows = []
        for image, (box, label) in zip(images, group):
            if image is None:
                job.fault("{count} cell(s) have no image and are left out: {ids}.", label)
            elif parts := sheet.clipped(image, Kind.POLYGON):
                turn = 360 * ((box.west + 180) // 360)
                values = (box.west - turn, box.south, box.east - turn, box.north, label)
                rows.append((from_shape(Shape(Kind.MULTI_POLYGON, parts=parts)), values))
        sink.write_rows(rows)


def draw(
    job: Job, crs: Crs, sheet: Sheet, route: Route, lines: Sequence[Line], unit: str, colour: str
) -> None:
    """Write OUTPUT, LABELS and FRAME. `unit` names the field of the lines' values."""
    tolerance = drawing_tolerance(job)
    reach = 2 * tolerance / sheet.frame.metres
    common = {"kind": str, unit: float}
    labels = job.sink(
        "LABELS",
        with_fields({**common, "text": str, "side": str, "rotation": float, "major": int}),
        QgsWkbTypes.Type.Point,
        crs,
        partial(styles.frame_labels, colour=colour),
    )
    output = job.sink(
        "OUTPUT",
        with_fields({**common, "label": str, "major": int}),
        QgsWkbTypes.Type.MultiLineString,
        crs,
        partial(styles.lines, colour=colour, labelled=not labels),
    )
    traced = (
        image
        for start in range(0, len(lines), _GROUP)
        for image in densify_lines(
            route,
            [path for line in lines[start : start + _GROUP] for path in line.paths],
            tolerance,
        )
    )
    drawn = 0
    for done, line in enumerate(lines):
        if job.feedback.isCanceled():
            return
        images = list(islice(traced, len(line.paths)))
        if any(image.lost for image in images):
            job.fault("{count} line(s) leave the map and are left out: {ids}.", line.label)
            continue
        pieces = [piece for image in images for piece in image.pieces]
        geometry = multi_line(pieces)
        if sheet.window is not None:
            # The frame and the torn equator are two tracings of one curve.
            parts = sheet.clipped(geometry, Kind.LINE, reach * (len(pieces) > 1 and not line.value))
            pieces = [part.points for part in parts]
            geometry = multi_line(pieces)
        if pieces:
            drawn += 1
            output.write_rows([(geometry, (line.kind, line.value, line.label, int(line.major)))])
            labels.write_rows(
                (
                    QgsGeometry(QgsPoint(point.real, point.imag)),
                    (line.kind, line.value, line.label, *place, int(line.major)),
                )
                for point, place in _label_points(sheet, route, line, pieces, reach)
            )
        job.feedback.setProgress(100 * done / len(lines))
    if not drawn:
        job.warn("No line falls within the extent. Give a smaller step.")
    kind = QgsWkbTypes.Type.MultiPolygon
    if frame := job.sink("FRAME", with_fields({"id": int}), kind, crs, styles.frame):
        frame.write_rows([(QgsGeometry.collectGeometry([sheet.area]), [1])])


def _label_points(
    sheet: Sheet, route: Route, line: Line, pieces: Sequence[Array], reach: float
) -> Iterator[tuple[complex, Placement]]:
    def image(point: complex) -> complex:
        u, v = route.move(np.array([point.real]), np.array([point.imag]))
        return complex(u[0], v[0])

    found = []
    if sheet.window is None and line.ends:
        found = [(image(end), image(end) - image(inner)) for end, inner in line.ends]
    elif sheet.window is not None:
        ends = [complex(*piece[at]) for piece in pieces for at in (0, -1)]
        loose = [end for end in ends if ends.count(end) == 1]
        found = [(end, way) for end in loose if (way := sheet.outward_at(end, 2 * reach))]
    yield from ((point, placement(way)) for point, way in found)
    if not found and line.inside is not None:
        point = image(line.inside)
        if not 0 <= sheet.area.distance(QgsGeometry(QgsPoint(point.real, point.imag))) <= reach:
            point = complex(*pieces[0][len(pieces[0]) // 2])
        yield point, Placement("inside", 0.0)
