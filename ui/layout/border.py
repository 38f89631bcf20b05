"""What is drawn on and around the map: the grids, the minute bar and their figures."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ...core.errors import LimitError
from ...core.maps.neatline import Neatline
from ...core.maps.paper import grid_step
from ...core.translation import tr
from .degree_marks import add_corners, add_degrees, add_graticule, add_minute_bar
from .grid_marks import GridMarks
from .marks import Marks
from .subject import Neighbour, Subject

#: From this scale on, the sheet shows meridians and parallels too.
_SMALL_SCALE = 500_000
#: Millimetres between grid lines, at the least.
_CLOSEST_LINES = 8


class Border(NamedTuple):
    """The `marks` round a `neatline`, for a grid of this `spacing` and that of its `neighbours`."""

    neatline: Neatline
    marks: Marks
    spacing: Fraction
    neighbours: list[Neighbour]


def border_of(subject: Subject, neatline: Neatline) -> Border:
    """Return a sheet's border. Figures that are added first have the first pick of places."""
    spacing, neighbours = _spacing(subject, neatline), subject.neighbours()
    has_graticule = neatline.is_polar_cap or neatline.scale >= _SMALL_SCALE
    grid = GridMarks(neatline, spacing)
    marks = Marks(neatline, grid.band, has_outer_ticks=bool(neighbours))
    grid.add_lines(marks, faint=has_graticule)
    add_minute_bar(marks)
    add_corners(marks)
    grid.add_figures(marks)
    add_degrees(marks)
    for neighbour in neighbours:
        grid.add_neighbour(marks, neighbour)
    if has_graticule:
        add_graticule(marks)
    return Border(neatline, marks, spacing, neighbours)


def _spacing(subject: Subject, neatline: Neatline) -> Fraction:
    if subject.spacing is None:
        return grid_step(neatline.millimetres, max(neatline.width, neatline.height))
    if subject.spacing * neatline.millimetres < _CLOSEST_LINES:
        raise LimitError(
            tr(
                "At 1:{scale:,.0f} grid lines {spacing:g} apart are closer on paper than {limit} "
                "mm. Give a larger spacing, or none.",
                scale=neatline.scale,
                spacing=float(subject.spacing),
                limit=_CLOSEST_LINES,
            )
        )
    return subject.spacing
