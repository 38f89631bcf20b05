"""PROJ pipelines as text: the project's choice, and the datum steps within one."""

from __future__ import annotations

import re

from qgis.core import QgsCoordinateTransformContext

from ...core.errors import GaussKruegerError
from .crs import Crs, definition_of

#: Steps at either end of a pipeline that only restate the coordinates.
_RESTATING = re.compile(r"\+proj=(unitconvert|axisswap|longlat|latlong|noop)\b")
_ON_THE_GRID = re.compile(r"\+proj=(affine|horner|tinshift|helmert|gridshift)\b")


def chosen_pipeline(source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> str:
    """Return the operation that the project has for two CRSs, if any."""
    pipeline = context.calculateCoordinateOperation(source, target)
    if pipeline and context.mustReverseCoordinateOperation(source, target):
        return _joined([_inverted(step) for step in _steps(pipeline)[::-1]])
    return str(pipeline)


def between_datums(pipeline: str, source: Crs, target: Crs) -> str:
    """Cut the projections off both ends. What is left takes and gives degrees from Greenwich."""
    steps = _steps(pipeline)
    for crs in (source, target):
        projected = bool(definition_of(crs).projection)
        while steps and (_RESTATING.search(steps[0]) or projected):
            step = steps.pop(0)
            if projected and _ON_THE_GRID.search(step):
                raise GaussKruegerError(
                    "The project's datum operation works on grid coordinates, not on longitude "
                    "and latitude. Choose another under Project Properties, Transformations, or "
                    "use QGIS's own Reproject layer."
                )
            projected = projected and bool(_RESTATING.search(step))
        steps.reverse()
    to_radians = "+proj=unitconvert +xy_in=deg +xy_out=rad"
    return _joined([to_radians, *steps, _inverted(to_radians)])


def _inverted(step: str) -> str:
    return step.replace("+inv", "", 1) if step.startswith("+inv") else f"+inv {step}"


def _steps(pipeline: str) -> list[str]:
    return [step.strip() for step in pipeline.split("+step") if "=pipeline" not in step]


def _joined(steps: list[str]) -> str:
    return " +step ".join(["+proj=pipeline", *steps])
