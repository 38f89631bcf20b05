"""Streams a layer through movers into an output, and what cannot be moved into another."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsWkbTypes

from ....core.crs.frames import MAX_LONGITUDE, DegreeFrame, GridFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.geometry.survey import tear_anchors
from ....core.geometry.trace import MAX_VERTICES, trace
from ....core.numerics.boxes import Box, lattice
from ....core.numerics.threads import shared_map
from ...adapters.crs.extents import box_of
from ...adapters.crs.regions import mistake_in
from ...adapters.crs.systems import Crs, frame_of, name_of
from ...adapters.vector.point_features import move_points
from ...adapters.vector.transformer import Moved, Started, Transformer
from ..algorithm import Algorithm
from ..inputs.features import batches, holds_points
from ..job import Job
from .sinks import Sink, with_fields

#: A full batch of fewer features spends its time in long calls, which two threads can share.
_FEW_FEATURES = 1024


def add_tolerance(algorithm: Algorithm) -> None:
    """Add TOLERANCE, for a layer that is moved."""
    algorithm.add_number(
        "TOLERANCE",
        "Tolerance (metres)",
        1.0,
        "How far an edge may stray from its true curve before it gains a vertex. 0 moves "
        f"vertices only, and cuts nothing. One feature may gain up to {MAX_VERTICES:,} vertices.",
    )


def add_outputs(algorithm: Algorithm, label: str) -> None:
    """Add OUTPUT and REJECTS."""
    algorithm.add_sink(
        "OUTPUT",
        label,
        "The input's fields and order. It is multi-part if the input is, or if a feature is cut.",
    )
    algorithm.add_sink(
        "REJECTS", "Not projected", "Features with no image, unchanged, and why in gk_reason."
    )


def checked_extent(job: Job, source: Any) -> tuple[Crs, Box]:
    """Return a layer's CRS and extent, after checking that the two go together."""
    crs, box = source.sourceCrs(), box_of(source.sourceExtent())
    frame = frame_of(crs)
    if not (np.isfinite(box).all() and box.width >= 0 and any(box)):
        return crs, box
    x, y = lattice(box, 3)
    # One stray vertex makes an extent huge too, but leaves a corner of it in degrees.
    nearest = np.abs(np.clip(0, box[:2], box[2:])).max()
    if isinstance(frame, DegreeFrame) and nearest > MAX_LONGITUDE:
        raise GaussKruegerError(
            f"The layer's CRS, {name_of(crs)}, is in degrees, but its coordinates look like "
            f"metres ({box.west:.0f}, {box.south:.0f}). Assign the CRS they are really in."
        )
    if isinstance(frame, GridFrame) and (mistake := mistake_in(crs, x, y)):
        job.warn(f"Check the layer's CRS, {name_of(crs)}. {mistake}")
    return crs, box


def may_cut(route: Route, box: Box) -> bool:
    """Tell whether something within a box of the source could be cut at the target's tear."""
    if route.target.tear is None:
        return False
    if not np.isfinite(box).all():
        return True
    x, y = tear_anchors(route)
    if ((box.west <= x) & (x <= box.east) & (box.south <= y) & (y <= box.north)).any():
        return True
    (edge,) = trace(route, [box.ring()], 10.0)
    return edge.lost or len(edge.pieces) > 1 or bool(edge.on_tear[0].any())


def move_layer(
    job: Job, source: Any, movers: Sequence[Transformer], crs: Crs, check_cuts: bool
) -> None:
    """Write OUTPUT and REJECTS. With `check_cuts`, a dry run finds out if parts multiply."""
    kind = source.wkbType()
    is_single = not QgsWkbTypes.isMultiType(kind) and QgsWkbTypes.wkbDimensions(kind) > 0
    promote = is_single and check_cuts and _gains_parts(job, source, movers)
    if promote:
        job.info("Some features are cut where the map is torn, so the output is multi-part.")
    fields = source.fields()
    kind = QgsWkbTypes.multiType(kind) if promote else kind
    output = job.sink("OUTPUT", fields, kind, crs)
    reject_fields = with_fields({"gk_reason": str}, fields)
    rejects = job.sink("REJECTS", reject_fields, source.wkbType(), source.sourceCrs())
    for features, moved in _moved(job, source, movers):
        if job.feedback.isCanceled():
            return
        if moved:
            features, images = _sorted_out(job, features, moved, rejects)
            if promote:
                deque(map(QgsGeometry.convertToMultiType, images), 0)
            deque(map(QgsFeature.setGeometry, features, images), 0)
        output.write(features)


def _sorted_out(
    job: Job, features: list[QgsFeature], moved: Moved, rejects: Sink
) -> tuple[list[QgsFeature], list[QgsGeometry]]:
    """Report the faults and write the rejects. Return the other features and their images."""
    images, failures, uncut = moved
    for at in uncut:
        job.fault(
            "{count} feature(s) cross the tear of the map and are drawn across it, because "
            "the tolerance is 0 (ids {ids}). Give a tolerance to have them cut.",
            features[at].id(),
        )
    if not failures:
        return features, images
    failed = sorted(failures)
    rejects.write_extended([features[at] for at in failed], ([failures[at]] for at in failed))
    fate = "They are in “Not projected”." if rejects else "Ask for “Not projected” to get them."
    for at in failed:
        cause = failures[at].partition(" (")[0]
        text = f"{{count}} feature(s) could not be projected (ids {{ids}}). {cause}. {fate}"
        job.fault(text, features[at].id())
    kept = [at for at in range(len(features)) if at not in failures]
    return [features[at] for at in kept], [images[at] for at in kept]


def _gains_parts(job: Job, source: Any, movers: Sequence[Transformer]) -> bool:
    for _, started in _started(batches(job, source, progress=False), movers[0]):
        images, failures, _ = _finished(started, movers)
        if any(image.isMultipart() and at not in failures for at, image in enumerate(images)):
            return True
    return False


def _moved(
    job: Job, source: Any, movers: Sequence[Transformer]
) -> Iterator[tuple[list[QgsFeature], Moved | None]]:
    """Yield each batch with its images; with none if the features have them already."""
    if holds_points(source):
        for features in batches(job, source):
            done = move_points(features, movers)
            yield features, None if done else _finished(_start(movers[0], features), movers)
    else:
        for features, started in _started(batches(job, source), movers[0]):
            yield features, _finished(started, movers)


def _start(mover: Transformer, features: list[QgsFeature]) -> Started:
    return mover.start(list(map(QgsFeature.geometry, features)))


def _finished(started: Started, movers: Sequence[Transformer]) -> Moved:
    """Finish what the first mover has started, and take it through the others."""
    moved = movers[0].finish(started)
    for mover in movers[1:]:
        step = mover.move(moved.geometries)
        uncut = sorted({*moved.uncut, *step.uncut})
        moved = Moved(step.geometries, {**step.failures, **moved.failures}, uncut)
    return moved


def _started(
    batches: Iterator[list[QgsFeature]], mover: Transformer
) -> Iterator[tuple[list[QgsFeature], Started]]:
    """Return the batches in order. Those of large features are started in two threads."""
    first = list(islice(batches, 2))
    spread = shared_map if len(first) > 1 and len(first[0]) < _FEW_FEATURES else map
    return spread(lambda features: (features, _start(mover, features)), chain(first, batches))
