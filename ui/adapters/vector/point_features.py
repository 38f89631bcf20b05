"""Moves the features of a point layer in place.

For points the cost is in Python's wrappers of QGIS's objects. Here no wrapper outlives the feature
it is made for, so its memory is reused while it is still in the processor's cache.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, filterfalse

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsGeometryCollection

from ....core.geometry.batch import Batch
from ....core.geometry.survey import Survey
from ....core.geometry.wkb import COUNT, HEADER, Kind, parse_type
from .shapes import to_wkb
from .transformer import Transformer

_FIRST_MEMBER = HEADER.size + COUNT.size


def move_points(features: Sequence[QgsFeature], movers: Sequence[Transformer]) -> bool:
    """Move single points of one type through all the movers, and tell whether that worked.

    If there is any other geometry, or a point with no image, all stay as they were.
    """
    data = _multi_point(features)
    if data is None:
        features = list(filter(QgsFeature.hasGeometry, features))
        if (data := _multi_point(features)) is None:
            return False
    for mover in movers:
        survey = Survey(mover.route, batch := Batch([data]))
        if len(batch.x) < len(features) or survey.failures():
            return False
        mover.observe(survey)
        (data,) = batch.rewritten(survey.u, survey.v)
    size = (len(data) - _FIRST_MEMBER) // len(features)
    image = QgsGeometry()
    load, assign = image.fromWkb, QgsFeature.setGeometry
    for feature, wkb in zip(features, np.frombuffer(data, f"V{size}", -1, _FIRST_MEMBER).tolist()):
        load(wkb)
        assign(feature, image)
    return True


def _multi_point(features: Sequence[QgsFeature]) -> bytes | None:
    """Return a multi-point with a member for each feature, if each is a point of the same type."""
    # Unlike a multi-point, a general collection leaves the Z and M of its members alone.
    start = [QgsGeometry(QgsGeometryCollection())]
    singles = filterfalse(QgsGeometry.isMultipart, map(QgsFeature.geometry, features))
    members = to_wkb(QgsGeometry.collectGeometry(chain(start, singles)))[_FIRST_MEMBER:]
    if not members:
        return None
    code = HEADER.unpack_from(members)[1]
    kind, has_z, has_m = parse_type(code)
    member = np.dtype([("order", "u1"), ("code", "<u4"), ("at", "<f8", 2 + has_z + has_m)])
    if kind != Kind.POINT or len(members) != len(features) * member.itemsize:
        return None
    if (np.frombuffer(members, member)["code"] != code).any():
        return None
    return (
        HEADER.pack(1, code - Kind.POINT + Kind.MULTI_POINT) + COUNT.pack(len(features)) + members
    )
