"""Checks that a layer's coordinates go with its CRS."""

from __future__ import annotations

import numpy as np

from ....core.crs.frames import MAX_LONGITUDE, DegreeFrame, GridFrame
from ....core.errors import GaussKruegerError
from ....core.numerics.boxes import Box, lattice
from ....core.translation import tr
from ...adapters.crs.extents import box_of
from ...adapters.crs.regions import mistake_in
from ...adapters.crs.systems import Crs, frame_of, name_of
from ...adapters.vector.layers import VectorInput
from ..job import Job


def checked_extent(job: Job, source: VectorInput) -> tuple[Crs, Box]:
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
