"""Streams a layer through transformers into an output, and what has no image into another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsWkbTypes

from ....core.crs.frames import MAX_LONGITUDE, DegreeFrame, GridFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.geometry.bisection import MAX_VERTICES
from ....core.geometry.codec import decode
from ....core.geometry.columns import Geometries
from ....core.geometry.transform import tear_anchors
from ....core.numerics.boxes import Box, lattice
from ....core.translation import tr
from ...adapters.crs.extents import box_of
from ...adapters.crs.regions import mistake_in
from ...adapters.crs.systems import Crs, frame_of, name_of
from ...adapters.vector.shapes import from_wkb
from ...adapters.vector.transformer import Images, Transformer
from ..algorithm import Algorithm
from ..inputs.features import geometry_batches
from ..job import Job
from .sinks import Sink, with_fields

#: Along each side of an extent. Around the whole Earth they are less than a degree apart.
_BORDER_SAMPLES = 512


def add_tolerance(algorithm: Algorithm) -> None:
    """Add TOLERANCE, for a layer that is reprojected."""
    algorithm.add_number(
        "TOLERANCE",
        tr("Tolerance (metres)"),
        1.0,
        tr(
            "How far an edge may stray from its true curve before it gains a vertex. 0 moves "
            "vertices only, and cuts nothing. One feature may gain up to {limit:,} vertices.",
            limit=MAX_VERTICES,
        ),
    )


def add_outputs(algorithm: Algorithm, label: str) -> None:
    """Add OUTPUT and REJECTS."""
    algorithm.add_sink(
        "OUTPUT",
        label,
        tr(
            "The input's fields and order. It is multi-part if the input is, or if a "
            "feature is cut."
        ),
    )
    algorithm.add_sink(
        "REJECTS",
        tr("Not projected"),
        tr("Features with no image, unchanged, and why in gk_reason."),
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
            tr(
                "The layer's CRS, {crs}, is in degrees, but its coordinates look like metres "
                "({x:.0f}, {y:.0f}). Assign the CRS they are really in.",
                crs=name_of(crs),
                x=box.west,
                y=box.south,
            )
        )
    if isinstance(frame, GridFrame) and (mistake := mistake_in(crs, x, y)):
        job.warn(tr("Check the layer's CRS, {crs}. {mistake}", crs=name_of(crs), mistake=mistake))
    return crs, box


def may_cut(route: Route, box: Box) -> bool:
    """Tell whether something within a box of the source could be cut at the target's tear."""
    if (tear := route.target.tear) is None:
        return False
    if not 0 <= box.width + box.height < np.inf:
        return True
    x, y = tear_anchors(route)
    if ((box.west <= x) & (x <= box.east) & (box.south <= y) & (y <= box.north)).any():
        return True
    border = np.linspace(box.ring()[:-1], box.ring()[1:], _BORDER_SAMPLES).reshape(-1, 2)
    lon, lat = route.locate(*border.T.copy())
    near = tear.near(lon, lat)
    is_close = (np.abs(tear.offset(lon[near], lat[near])) < 1) & tear.is_torn(
        lon[near], lat[near], 1.0
    )
    return bool(is_close.any() or np.isnan(lon + lat).any())


def transform_layer(
    job: Job, source: Any, transformers: Sequence[Transformer], crs: Crs, check_cuts: bool
) -> None:
    """Write OUTPUT and REJECTS. With `check_cuts`, a dry run finds out if parts multiply."""
    kind, fields = source.wkbType(), source.fields()
    is_single = not QgsWkbTypes.isMultiType(kind) and QgsWkbTypes.wkbDimensions(kind) > 0
    promote = is_single and check_cuts and _gains_parts(job, source, transformers)
    if promote:
        job.info(tr("Some features are cut where the map is torn, so the output is multi-part."))
    output = job.sink("OUTPUT", fields, QgsWkbTypes.multiType(kind) if promote else kind, crs)
    rejects = job.sink("REJECTS", with_fields({"gk_reason": str}, fields), kind, source.sourceCrs())
    geometry = QgsGeometry()  # a feature takes a copy, so one will do for all
    load, set_geometry = geometry.fromWkb, QgsFeature.setGeometry
    for features, originals, images in _transformed(job, source, transformers):
        _report(job, features, images, rejects)
        _reject(features, originals, images, rejects)
        for feature, data in zip(features, images.wkbs):
            if data:
                load(data)
                if promote:
                    geometry.convertToMultiType()
                set_geometry(feature, geometry)
            else:
                feature.clearGeometry()
        if images.failures:
            features = [each for at, each in enumerate(features) if at not in images.failures]
        output.write_behind(features)


def _transformed(
    job: Job, source: Any, transformers: Sequence[Transformer], progress: bool = True
) -> Iterator[tuple[list[QgsFeature], Geometries, Images]]:
    """Yield features with their geometries and the images of those, a chunk at a time."""
    first, *others = transformers
    for features, geometries in geometry_batches(job, source, progress, bare=True):
        for span, chunk in first.chunks(geometries):
            images = first.transform(chunk)
            for transformer in others:
                wkbs, failures, uncut = transformer.transform(decode(images.wkbs))
                images = Images(wkbs, images.failures | failures, sorted({*images.uncut, *uncut}))
            # The batch's own features would keep the images of all its chunks in memory.
            is_whole = len(chunk) == len(features)
            yield features if is_whole else list(map(QgsFeature, features[span])), chunk, images


def _gains_parts(job: Job, source: Any, transformers: Sequence[Transformer]) -> bool:
    return any(
        from_wkb(data).isMultipart()
        for _, _, images in _transformed(job, source, transformers, progress=False)
        for data in images.wkbs
    )


def _report(job: Job, features: list[QgsFeature], images: Images, rejects: Sink) -> None:
    """Count the faults."""
    for at in images.uncut:
        job.fault(
            tr(
                "{count} feature(s) cross the tear of the map and are drawn across it, because "
                "the tolerance is 0 (ids {ids}). Give a tolerance to have them cut."
            ),
            features[at].id(),
        )
    fate = tr("They are in “Not projected”.")
    if not rejects:
        fate = tr("Ask for “Not projected” to get them.")
    for at in sorted(images.failures):
        cause = images.failures[at].rsplit(" (", 1)[0]
        text = tr(
            "{count} feature(s) could not be projected (ids {ids}). {cause}. {fate}",
            cause=cause,
            fate=fate,
        )
        job.fault(text, features[at].id())


def _reject(
    features: list[QgsFeature], originals: Geometries, images: Images, rejects: Sink
) -> None:
    """Write the features that have no image, as they came."""
    failed = sorted(images.failures)
    for at in failed:
        features[at].setGeometry(from_wkb(originals.wkbs[at]))
    rejects.write_extended(
        [features[at] for at in failed], ([images.failures[at]] for at in failed)
    )
