"""Reads a layer in batches."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsProcessingFeatureSource, QgsWkbTypes

from ..job import Job

#: A batch ends at this many features, or once its geometries take this many bytes.
BATCH_FEATURES, BATCH_BYTES = 8192, 3_000_000


def batches(job: Job, source: Any, progress: bool = True) -> Iterator[list[QgsFeature]]:
    """Yield the features in order, valid or not. A batch of points is overwritten by the next."""
    skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features = source.getFeatures(QgsFeatureRequest(), skip_checks)
    done, total = 0, source.featureCount()
    # Points are read into the same features again and again, which is twice as fast.
    reused = [QgsFeature() for _ in range(BATCH_FEATURES * holds_points(source))]
    while batch := list(takewhile(features.nextFeature, reused)) if reused else _by_size(features):
        job.stop_if_canceled()
        done += len(batch)
        yield batch
        if progress and total > 0:
            job.feedback.setProgress(100 * done / total)


def holds_points(source: Any) -> bool:
    """Tell whether a layer's type is that of single points."""
    return bool(QgsWkbTypes.flatType(source.wkbType()) == QgsWkbTypes.Type.Point)


def _by_size(features: Iterator[QgsFeature]) -> list[QgsFeature]:
    batch, size = [], 0
    for feature in islice(features, BATCH_FEATURES):
        batch.append(feature)
        size += feature.geometry().wkbSize()
        if size > BATCH_BYTES:
            break
    return batch
