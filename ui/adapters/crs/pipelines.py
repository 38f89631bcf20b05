"""PROJ pipelines as text: their steps, the files that they need, and the datum part of one."""

from __future__ import annotations

import re

from ....core.crs.definition import Definition
from .gdal_crs import can_run

_WORD = re.compile(r'(?:[^\s"]|"[^"]*")+')
#: Steps at either end of a pipeline that only restate the coordinates.
_RESTATING = re.compile(r"\+proj=(unitconvert|axisswap|noop)\b")
_DERIVING = re.compile(r"\+proj=(unitconvert|axisswap|noop|affine)\b")
_ON_THE_GRID = re.compile(r"\+proj=(affine|horner|tinshift|helmert|gridshift|set)\b")
_TRANSVERSE_MERCATOR = re.compile(r"\+proj=(tmerc|etmerc|utm)\b")
_FILES = re.compile(r'\+(grids|xy_grids|z_grids|file|model)=("[^"]*"|\S+)')
_TIME = re.compile(r"\+t_epoch=|\+proj=(deformation|defmodel)\b")
_LONGITUDES = "+proj=longlat +ellps=WGS84"
_TO_RADIANS = "+proj=unitconvert +xy_in=deg +xy_out=rad"
_OPPOSITES = {"+omit_fwd": "+omit_inv", "+omit_inv": "+omit_fwd"}


def steps_of(pipeline: str) -> list[str]:
    """Return the steps, each with the options that the pipeline gives to all."""
    groups: list[list[str]] = [[]]
    for word in _WORD.findall(pipeline):
        if word.lstrip("+") == "step":
            groups.append([])
        elif word.lstrip("+") != "proj=pipeline":
            groups[-1].append("+" + word.lstrip("+"))
    shared, *steps = groups
    return [" ".join(step + shared) for step in steps] if steps else [" ".join(shared)]


def joined(steps: list[str]) -> str:
    """Return the pipeline of these steps."""
    return " +step ".join(["+proj=pipeline", *(steps or ["+proj=noop"])])


def _inverted(step: str) -> str:
    words = [_OPPOSITES.get(word, word) for word in _WORD.findall(step)]
    others = [word for word in words if word != "+inv"]
    return " ".join(others if "+inv" in words else ["+inv", *others])


def reversed_pipeline(pipeline: str) -> str:
    """Return the way back."""
    return joined([_inverted(step) for step in reversed(steps_of(pipeline))])


def depends_on_time(pipeline: str) -> bool:
    """Tell whether the coordinate epoch matters to a pipeline."""
    return bool(_TIME.search(pipeline))


def at_epoch(pipeline: str, epoch: float | None) -> str:
    """Make a pipeline take all coordinates at an epoch, in either direction."""
    if epoch is None or not depends_on_time(pipeline):
        return pipeline
    clock = f"+proj=set +v_4={epoch!r}"
    return joined([clock, *steps_of(pipeline), clock])


def needs_files(pipeline: str) -> bool:
    """Tell whether a pipeline reads a file, and so has an edge beyond which it fails."""
    return bool(_FILES.search(pipeline))


def missing_files(pipeline: str, optional: bool = False) -> list[str]:
    """Name the files that PROJ cannot open.

    Those marked with @ are `optional`, and count only where none of a step's files opens.
    """
    missing = []
    for step in steps_of(pipeline):
        for found in _FILES.finditer(step):
            names = found[2].strip('"').split(",")
            before, after = step[: found.start(2)], step[found.end(2) :]
            absent = [name for name in names if not can_run(f'{before}"{name.lstrip("@")}"{after}')]
            if not optional or absent == names:
                missing += [name.lstrip("@") for name in absent if name.startswith("@") == optional]
    return missing


def after_transverse_mercator(pipeline: str) -> str | None:
    """Return what follows the projection in a pipeline onto a derived grid, if that is linear."""
    steps = steps_of(pipeline)
    rest: list[str] = []
    while steps and _DERIVING.search(steps[-1]):
        rest.insert(0, steps.pop())
    if not (steps and _TRANSVERSE_MERCATOR.search(steps[-1])):
        return None
    if "+axis=wsu" in steps[-1]:
        rest.insert(0, "+proj=axisswap +order=-1,-2")
    return joined(rest)


def between_datums(pipeline: str, source: Definition, target: Definition) -> list[str] | None:
    """Cut the projections off both ends. What is left takes and gives degrees from Greenwich.

    Nothing is left of a pipeline that shifts nothing. One that works on grid coordinates has no
    such part, and gives None.
    """
    steps = steps_of(pipeline)
    for definition, outward in ((source, ""), (target, "+inv ")):
        outer = _DERIVING if definition.derived_axes else _RESTATING
        while steps and outer.search(steps[0]):
            del steps[0]
        if steps and definition.projection:
            if _ON_THE_GRID.search(projection := steps.pop(0)):
                return None
            if meridian := re.search(r"\+pm=\S+", projection):
                steps.insert(0, _inverted(f"{outward}{_LONGITUDES} {meridian[0]}"))
        elif steps and definition.frame is None and "+proj=geoc " in f"{steps[0]} ":
            del steps[0]
        # What is left counts from the CRS's prime meridian, and may turn longitudes for a datum.
        if definition.datum.prime_meridian:
            steps.insert(0, f"{outward}{_LONGITUDES} +pm={definition.datum.prime_meridian!r}")
        steps.reverse()
    return [_TO_RADIANS, *steps, _inverted(_TO_RADIANS)] if steps else []
