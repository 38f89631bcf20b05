"""Reads a layer in batches."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsGeometry
from qgis.PyQt.QtCore import QByteArray

from ....core.geometry.codec import decode
from ....core.geometry.columns import Geometries
from ....core.numerics.arrays import keep_freed_memory
from ...adapters.vector.layers import VectorInput
from ..job import Job

#: A batch ends at this many features, or once its geometries take this many bytes.
BATCH_FEATURES, BATCH_BYTES = 2048, 2_000_000


def batches(job: Job, source: VectorInput, progress: bool = True) -> Iterator[list[QgsFeature]]:
    """Yield the features in order, valid or not."""
    for features, _ in _Reader(job, source, progress).through_qgis():
        yield [QgsFeature(feature) for feature in features]


def geometry_batches(
    job: Job, source: VectorInput, progress: bool = True, bare: bool = False
) -> Iterator[tuple[list[QgsFeature], Geometries]]:
    """Yield the features with their geometries as columns. The next batch but one overwrites them.

    With `bare` the features themselves may come without geometry, which is faster.
    """
    reader = _Reader(job, source, progress)
    if bare:
        yield from reader.in_bulk()
    for features, wkbs in reader.through_qgis():
        yield features, decode(wkbs)


class _Reader:
    """Goes through a source once. Each way of reading starts where the last has stopped."""

    def __init__(self, job: Job, source: VectorInput, progress: bool) -> None:
        self._job, self._source, self._progress = job, source, progress
        self._done, self._is_at_end = 0, False
        # Reading into the same features again saves over a tenth of the time for a layer of
        # points. There are two sets, so that one can be written while the other is read into.
        self._features = [QgsFeature() for _ in range(BATCH_FEATURES)]
        self._spare = [QgsFeature() for _ in range(BATCH_FEATURES)]
        keep_freed_memory()

    def in_bulk(self) -> Iterator[tuple[list[QgsFeature], Geometries]]:
        """Take attributes from QGIS and geometries from a GeoPackage, while their ids agree."""
        if self._source.table is None:
            return
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        iterator = self._source.unchecked(request)
        for ids, geometries in self._source.table.batches(BATCH_FEATURES, BATCH_BYTES):
            features = list(takewhile(iterator.nextFeature, self._features[: len(ids)]))
            if list(map(QgsFeature.id, features)) != ids:
                return
            self._job.stop_if_canceled()
            yield features, geometries
            self._advance(len(features))
        self._is_at_end = self._done > 0 and not iterator.nextFeature(QgsFeature())

    def through_qgis(self) -> Iterator[tuple[list[QgsFeature], list[bytes]]]:
        """Yield features, and the well-known binary of each."""
        if self._is_at_end:
            return
        iterator = self._source.unchecked(QgsFeatureRequest())
        for _ in range(self._done):
            iterator.nextFeature(self._features[0])
            self._job.stop_if_canceled()
        while wkbs := _fill(self._features, iterator):
            self._job.stop_if_canceled()
            yield self._features[: len(wkbs)], wkbs
            self._advance(len(wkbs))

    def _advance(self, count: int) -> None:
        self._features, self._spare = self._spare, self._features
        self._done += count
        if self._progress and self._source.featureCount() > 0:
            self._job.feedback.setProgress(100 * self._done / self._source.featureCount())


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
