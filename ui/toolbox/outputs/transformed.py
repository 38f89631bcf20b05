"""Streams a layer through transformers into an output, and what has no image into another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qgis.core import QgsFeature, QgsGeometry, QgsWkbTypes

from ....core.geometry.bisection import MAX_VERTICES
from ....core.geometry.codec import decode
from ....core.geometry.columns import Geometries
from ....core.translation import tr
from ...adapters.crs.systems import Crs
from ...adapters.vector.layers import VectorInput
from ...adapters.vector.shapes import from_wkb
from ...adapters.vector.transformer import Images, Transformer
from ..algorithm import Algorithm
from ..inputs.features import geometry_batches
from ..job import Job
from .sinks import Sink, with_fields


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


def transform_layer(
    job: Job, source: VectorInput, transformers: Sequence[Transformer], crs: Crs, check_cuts: bool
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
    job: Job, source: VectorInput, transformers: Sequence[Transformer], progress: bool = True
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


def _gains_parts(job: Job, source: VectorInput, transformers: Sequence[Transformer]) -> bool:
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
