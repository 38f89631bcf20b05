"""PROJ pipelines as text: the project's choice, and the datum steps within one."""

from __future__ import annotations

import re

from qgis.core import QgsCoordinateTransformContext

from ....core.errors import GaussKruegerError
from .systems import Crs, definition_of

#: Steps at either end of a pipeline that only restate the coordinates.
_RESTATING = re.compile(r"\+proj=(unitconvert|axisswap|noop)\b")
_LONGITUDES = "+proj=longlat +ellps=WGS84"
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
    for crs, outward in ((source, ""), (target, "+inv ")):
        definition = definition_of(crs)
        while steps and _RESTATING.search(steps[0]):
            del steps[0]
        if steps and definition.projection:
            if _ON_THE_GRID.search(projection := steps.pop(0)):
                raise GaussKruegerError(
                    "The project's datum operation works on grid coordinates, not on longitude "
                    "and latitude. Choose another under Project Properties, Transformations, or "
                    "use QGIS's own Reproject layer."
                )
            if meridian := re.search(r"\+pm=\S+", projection):
                steps.insert(0, _inverted(f"{outward}{_LONGITUDES} {meridian[0]}"))
        # What is left counts from the CRS's prime meridian, and may turn longitudes for a datum.
        if definition.datum.prime_meridian:
            steps.insert(0, f"{outward}{_LONGITUDES} +pm={definition.datum.prime_meridian!r}")
        steps.reverse()
    to_radians = "+proj=unitconvert +xy_in=deg +xy_out=rad"
    return _joined([to_radians, *steps, _inverted(to_radians)])


def _inverted(step: str) -> str:
    return step.replace("+inv", "", 1) if step.startswith("+inv") else f"+inv {step}"


def _steps(pipeline: str) -> list[str]:
    return [step.strip() for step in pipeline.split("+step") if "=pipeline" not in step]


def _joined(steps: list[str]) -> str:
    return " +step ".join(["+proj=pipeline", *steps])
