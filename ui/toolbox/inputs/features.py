"""Reads a layer in batches."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsGeometry, QgsProcessingFeatureSource
from qgis.PyQt.QtCore import QByteArray

from ....core.geometry.codec import decode
from ....core.geometry.columns import Geometries
from ....core.numerics.arrays import keep_freed_memory
from ..job import Job

#: A batch ends at this many features, or once its geometries take this many bytes.
BATCH_FEATURES, BATCH_BYTES = 2048, 1_000_000


def batches(job: Job, source: Any, progress: bool = True) -> Iterator[list[QgsFeature]]:
    """Yield the features in order, valid or not."""
    for features, _ in _read(job, source, progress):
        yield [QgsFeature(feature) for feature in features]


def geometry_batches(
    job: Job, source: Any, progress: bool = True
) -> Iterator[tuple[list[QgsFeature], Geometries]]:
    """Yield the features with their geometries as columns. The next batch overwrites them."""
    for features, wkbs in _read(job, source, progress):
        yield features, decode(wkbs)


def _read(job: Job, source: Any, progress: bool) -> Iterator[tuple[list[QgsFeature], list[bytes]]]:
    skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    iterator = source.getFeatures(QgsFeatureRequest(), skip_checks)
    keep_freed_memory()
    done, total = 0, source.featureCount()
    # Reading into the same features again saves over a tenth of the time for a layer of points.
    features = [QgsFeature() for _ in range(BATCH_FEATURES)]
    while wkbs := _fill(features, iterator):
        job.stop_if_canceled()
        yield features[: len(wkbs)], wkbs
        done += len(wkbs)
        if progress and total > 0:
            job.feedback.setProgress(100 * done / total)


def _fill(features: list[QgsFeature], iterator: Any) -> list[bytes]:
    """Read into features, and return the well-known binary of each that was read."""
    # This loop takes half the time for small features, so its methods are looked up only once.
    read_into, geometry_of = iterator.nextFeature, QgsFeature.geometry
    wkb_of, bytes_of = QgsGeometry.asWkb, QByteArray.data
    wkbs, size = [], 0
    for feature in features:
        if size > BATCH_BYTES or not read_into(feature):
            break
        data = bytes_of(wkb_of(geometry_of(feature)))
        wkbs.append(data)
        size += len(data)
    return wkbs
