"""gausskrueger:reducelines"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFields, QgsWkbTypes

from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.geometry.columns import Geometries, Join
from ....core.heights import ground_factor
from ....core.numerics.arrays import Array, Pair
from ....core.site.lines import ReducedLines
from ....core.site.segments import Segments, segments_of
from ....core.translation import tr
from ...adapters.crs.systems import definition_of
from ...adapters.site.geodesic import Geodesic
from ...adapters.vector.shapes import from_wkb, to_columns
from ..algorithm import LINES, POLYGONS, Algorithm
from ..inputs.features import batches
from ..inputs.grid import add_grid, chosen_grid
from ..inputs.height import Heights, add_heights
from ..inputs.layer_extent import checked_extent
from ..job import Job
from ..outputs.sinks import with_fields

_REDUCED = ("gk_chord", "gk_geodes", "gk_lsf", "gk_azimuth", "gk_bearing", "gk_tt_from", "gk_tt_to")
_ON_GROUND = ("gk_height", "gk_ground")


class ReduceLines(Algorithm):
    """Reduces each segment of lines or boundaries between the ellipsoid and a grid.

    gk_chord is its length on the grid and gk_geodes that of the geodesic, both in metres; gk_lsf,
    the line scale factor, is the first over the second. gk_azimuth is the geodesic's at the start
    and gk_bearing the chord's from grid north, in degrees. gk_tt_from and gk_tt_to are the
    arc-to-chord corrections t − T at both ends, in seconds of arc. All hold outside a zone too.

    With heights there are also gk_height, the mean of both ends above the ellipsoid, and
    gk_ground, the level distance at that height.
    """

    NAME, TITLE, GROUP = "reducelines", "Reduce lines to a grid", "site"
    TAGS = "arc-to-chord,t-T,line scale factor,geodesic,azimuth,bearing,traverse,ground distance"

    def define(self) -> None:
        self.add_input(tr("Lines or polygons. No segment joins two parts or rings."), LINES)
        self.parameterDefinition("INPUT").setDataTypes([LINES, POLYGONS])
        add_grid(self, "the layer")
        add_heights(self)
        self.add_sink(
            "OUTPUT",
            tr("Reduced lines"),
            tr(
                "One feature a segment, in the layer's CRS, with its feature's fields. gk_segment "
                "counts them from 1 within each feature."
            ),
            LINES,
        )

    def execute(self, job: Job) -> None:
        source = job.source()
        if QgsWkbTypes.geometryType(source.wkbType()) == QgsWkbTypes.GeometryType.PointGeometry:
            raise GaussKruegerError(
                tr("The input has points, not lines. Join them first, with “Points to path”.")
            )
        own, box = checked_extent(job, source)
        crs = chosen_grid(job, (own, box))
        frame, route = definition_of(crs).grid_frame(), job.route(own, crs)
        heights, geodesic = Heights(job, source, crs), Geodesic(frame.grid.ellipsoid)
        heights.warn_of_unused_geoid()
        has_z, has_m = QgsWkbTypes.hasZ(source.wkbType()), QgsWkbTypes.hasM(source.wkbType())
        kind = QgsWkbTypes.zmType(QgsWkbTypes.Type.LineString, has_z, has_m)
        sink = job.sink("OUTPUT", _fields(job, source, bool(heights)), kind, own)
        for features in batches(job, source):
            batch = to_columns(feature.geometry() for feature in features)
            job.log_datum_step(route, batch.x, batch.y)
            _report_features(job, features, batch)
            stored = batch.z
            if heights.origin == "field":
                stored = batch.spread(heights.field_values(features))
            for segments in segments_of(batch):
                job.stop_if_canceled()
                lines = segments.reduced(route, frame, geodesic)
                columns = list(lines)
                if heights:
                    lat, height = _mean_height(segments, route, heights, stored)
                    factor = ground_factor(frame.grid.ellipsoid, lat, height)
                    columns += [height, lines.geodesic / factor]
                owners = [features[at] for at in segments.owner.tolist()]
                _report_segments(job, owners, lines, np.isnan(columns[-1]) & bool(heights))
                shapes = [from_wkb(wkb) for wkb in segments.wkbs(has_z, has_m)]
                sink.write_rows(zip(shapes, _rows(owners, segments.number, np.array(columns))))


def _fields(job: Job, source: Any, has_heights: bool) -> QgsFields:
    """A GeoPackage wants its fid unique, so the one that segments share is renamed."""
    inherited = QgsFields(source.fields())
    if (at := inherited.lookupField("fid")) >= 0:
        free = with_fields({"source_fid": int}, inherited).names()[-1]
        inherited.rename(at, free)
        job.info(tr("Segments share their feature's fid, so that field is now {name}.", name=free))
    names = _REDUCED + _ON_GROUND if has_heights else _REDUCED
    return with_fields({"gk_segment": int, **dict.fromkeys(names, float)}, inherited)


def _mean_height(segments: Segments, route: Route, heights: Heights, stored: Array) -> Pair:
    """Return the mean latitude and the mean height of each segment's ends."""
    ends = segments.ends.ravel()
    lon, lat = route.locate(segments.batch.x[ends], segments.batch.y[ends])
    height = heights.at(lon, lat, stored[ends])
    return lat.reshape(2, -1).mean(axis=0), height.reshape(2, -1).mean(axis=0)


def _rows(owners: Sequence[QgsFeature], numbers: Array, columns: Array) -> Iterator[list[Any]]:
    for feature, number, values in zip(owners, numbers.tolist(), columns.T.tolist()):
        yield [*feature.attributes(), number, *(None if math.isnan(v) else v for v in values)]


def _report_features(job: Job, features: Sequence[QgsFeature], batch: Geometries) -> None:
    has_segments = batch.marked(batch.owner[(batch.join != Join.NONE) & (batch.counts > 1)])
    for at in np.flatnonzero(~has_segments).tolist():
        job.fault(
            tr("{count} feature(s) have no segment, and are not in the output (ids {ids})."),
            features[at].id(),
        )
    for at in np.unique(batch.owner[batch.join == Join.ARCS]).tolist():
        job.fault(
            tr(
                "{count} feature(s) have arcs, of which the chords between the vertices are "
                "reduced (ids {ids}). To follow the arcs, segmentize them first."
            ),
            features[at].id(),
        )


def _report_segments(
    job: Job, owners: Sequence[QgsFeature], lines: ReducedLines, no_height: Array
) -> None:
    unplaced = np.isnan(lines.chord)
    faults = {
        tr("{count} segment(s) have an end off the grid, and no values (ids {ids})."): unplaced,
        tr("{count} segment(s) have no length, and so no direction (ids {ids})."): (
            lines.geodesic == 0
        ),
        tr("{count} segment(s) have no usable height, and no gk_ground (ids {ids})."): (
            no_height & ~unplaced
        ),
    }
    for text, marked in faults.items():
        for at in np.flatnonzero(marked).tolist():
            job.fault(text, owners[at].id())
