"""The note of datum, projection and zone."""

from __future__ import annotations

from fractions import Fraction

from ...core.crs.oblique import ObliqueGrid
from ...core.crs.rotated import RotatedGrid
from ...core.maps.paper import exact_angle
from ...core.notation.angles import map_label
from ...core.translation import tr
from ..adapters.crs.systems import definition_of
from .blocks import Block, Text, column
from .border import Border
from .degree_marks import bar_divisions
from .map_item import IN_PLACE, ON_GRID
from .subject import Subject
from .text import NEIGHBOUR_INK, Type


def notes_block(subject: Subject, border: Border, width: float, zoom: float) -> Block:
    """Return the note, with the line on the neighbouring zone in that zone's colour."""
    lines = [_grid(subject, border), _bar(border)]
    if border.neatline.is_polar_cap:
        rim = map_label(exact_angle(border.neatline.edges[0].degrees), "NS")
        lines.append(tr("The frame is the parallel {latitude}", latitude=rim))
    crs, style = [*_reference(subject), *_projection(subject)], Type(7 * zoom)
    texts = [
        Text(tr("Notes"), "\n".join(crs), style, only_while=ON_GRID),
        Text(tr("Note on the border"), "\n".join(lines), style, only_while=IN_PLACE),
    ]
    if border.neighbours:
        note, style = _neighbours(border), Type(7 * zoom, NEIGHBOUR_INK)
        texts.append(Text(tr("Note on the neighbouring zone"), note, style, only_while=IN_PLACE))
    return column([text.block(width) for text in texts], 0.1)


def _neighbours(border: Border) -> str:
    first, *others = (neighbour.number for neighbour in border.neighbours)
    if others:
        return tr("Red ticks: grids of zones {west} and {east}", west=first, east=others[0])
    return tr("Red ticks: grid of neighbouring zone {zone}", zone=first)


def _reference(subject: Subject) -> list[str]:
    datum, code = definition_of(subject.crs).datum, subject.crs.authid()
    lines = [
        tr(
            "Datum: {datum}, ellipsoid: {ellipsoid}",
            datum=datum.name,
            ellipsoid=datum.ellipsoid.name,
        )
    ]
    if subject.frame_datum != datum.name:
        lines.append(tr("Longitude and latitude: {datum}", datum=subject.frame_datum))
    if code and not code.startswith("USER:"):
        lines.append(tr("CRS: {code}", code=code))
    return lines


def _projection(subject: Subject) -> list[str]:
    grid = subject.frame.grid
    if isinstance(grid, ObliqueGrid):
        name = tr("Projection: oblique Mercator along the central meridian")
    elif subject.zone is None:
        name = tr("Projection: transverse Mercator (Gauss-Krüger)")
    elif subject.zone[0].is_utm:
        zone = f"{subject.zone[1]}{'S' if grid.false_northing else 'N'}"
        name = tr("Projection: transverse Mercator, UTM zone {zone}", zone=zone)
    else:
        system, number = subject.zone
        name = tr("Projection: Gauss-Krüger, {width}° zone {zone}", width=system.width, zone=number)
    meridian = Fraction(round(grid.central_meridian * 3_600_000), 3_600_000)
    meridian_line = tr(
        "Central meridian {meridian}, scale factor {scale:.10g}",
        meridian=map_label(180 - (180 - meridian) % 360, "EW"),
        scale=grid.scale,
    )
    if not isinstance(grid, RotatedGrid):
        return [name, meridian_line]
    turn = tr("Grid rotated by {angle:.6g}° clockwise", angle=grid.rotation)
    if grid.rotation < 0:
        turn = tr("Grid rotated by {angle:.6g}° anticlockwise", angle=-grid.rotation)
    return [name, meridian_line, turn]


def _grid(subject: Subject, border: Border) -> str:
    spacing = float(border.spacing)
    if subject.frame.metres != 1:
        return tr(
            "Grid lines every {spacing:.10g} units of {metres:.9g} m, figures in thousands",
            spacing=spacing,
            metres=subject.frame.metres,
        )
    if spacing < 1000:
        return tr("Grid lines every {spacing:g} m, figures in km", spacing=spacing)
    return tr("Grid lines every {spacing:g} km", spacing=spacing / 1000)


def _bar(border: Border) -> str:
    steps = {kind: _angle(step) for kind, step in bar_divisions(border.neatline).items()}
    if len(set(steps.values())) == 1:
        return tr("Border divided every {angle}", angle=steps["parallel"])
    return tr(
        "Border divided every {longitude} of longitude and {latitude} of latitude",
        longitude=steps["parallel"],
        latitude=steps["meridian"],
    )


def _angle(degrees: Fraction) -> str:
    if degrees >= 1:
        return f"{degrees}°"
    return f"{degrees * 60}′" if degrees * 60 >= 1 else f"{degrees * 3600}″"
