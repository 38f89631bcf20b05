"""QGIS geometries as a batch of the core."""

from __future__ import annotations

import math
from collections.abc import Iterable

from qgis.core import QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtCore import QPointF

from ....core.geometry.batch import Batch
from ....core.geometry.runs import XY
from ....core.geometry.wkb import COUNT, HEADER, Kind
from .shapes import to_wkb

_LINE, _POLYGON = HEADER.pack(1, Kind.LINE), HEADER.pack(1, Kind.POLYGON) + COUNT.pack(1)
#: What comes before the count of the vertices, in a geometry of one flat line or ring.
_HEADS = {
    QgsWkbTypes.Type.LineString: _LINE,
    QgsWkbTypes.Type.Polygon: _POLYGON,
    QgsWkbTypes.Type.MultiLineString: HEADER.pack(1, Kind.MULTI_LINE) + COUNT.pack(1) + _LINE,
    QgsWkbTypes.Type.MultiPolygon: HEADER.pack(1, Kind.MULTI_POLYGON) + COUNT.pack(1) + _POLYGON,
}
#: The bytes from which the further calls pay. Qt can be built with points of single precision.
_LONG = 2000 if QPointF(math.pi, 0).x() == math.pi else math.inf


def batch_of(geometries: Iterable[QgsGeometry]) -> Batch:
    """Return the batch.

    QGIS writes well-known binary a vertex at a time, but gives a line to Qt ten times as fast.
    """
    wkbs, bodies, lines = [], {}, []
    for at, geometry in enumerate(geometries):
        if (size := geometry.wkbSize()) > _LONG and (head := _HEADS.get(geometry.wkbType())):
            line = geometry.asQPolygonF()  # the first line or ring
            if len(head) + COUNT.size + (length := len(line) * XY.size) == size:
                wkbs.append(head + COUNT.pack(len(line)))
                lines.append(line)  # a body is only a view of its line's memory
                bodies[at] = line.data()
                bodies[at].setsize(length)
                continue
        wkbs.append(to_wkb(geometry))
    return Batch(wkbs, bodies)
