"""What a sheet shows in degrees: the minute bar with its figures, and the graticule."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ...core.maps.graticule import Network
from ...core.maps.neatline import Crossing, Edge, Neatline, bounds, spaced
from ...core.maps.paper import MINUTE, bar_step, exact_angle, label_step
from ...core.maps.steps import ROUND_ANGLES, round_step
from ...core.notation.angles import map_label
from ...core.numerics.arrays import Array
from ...core.numerics.boxes import Box
from ...core.translation import tr
from .marks import BAR, Marks, Stroke
from .text import GRATICULE_INK, Type

_FINE = 0.13
_CORNERS, _DEGREES, _ON_MAP = Type(7.5, bold=True), Type(7), Type(7, GRATICULE_INK)


def bar_divisions(neatline: Neatline) -> dict[str, Fraction]:
    """Return the divisions of the minute bar along a "parallel" and a "meridian"."""
    return {kind: bar_step(edge.span, edge.length) for kind, edge in _longest(neatline).items()}


def add_minute_bar(marks: Marks) -> None:
    """Draw the bar, with a tick every 10″ where a minute is long enough."""
    group, divisions = tr("Minute bar"), bar_divisions(marks.neatline)
    for distance in (marks.band, marks.band + BAR):
        marks.add_stroke(group, marks.outline(distance, _FINE))
    for edge in marks.edges:
        step = divisions[edge.kind]
        inner, outer = edge.offset(marks.band), edge.offset(marks.band + BAR)
        marks.add_stroke(group, Stroke(_black_divisions(inner, outer, step), 0))
        if step == MINUTE and edge.length * MINUTE / edge.span >= 30:
            marks.add_stroke(group, Stroke(_ticks(outer, MINUTE / 6, 0.6), _FINE))


def add_corners(marks: Marks) -> None:
    """Carry the frame's meridians and parallels across the band, and name them."""
    group = tr("Minute bar")
    for edge in () if marks.neatline.is_polar_cap else marks.edges:
        for end in (0, -1):
            value = exact_angle(float(edge.along[end]))
            if edge.kind == "meridian" and abs(value) == 90:
                continue
            corner, outward = complex(edge.points[end]), complex(edge.outward[end])
            line = corner + outward * np.array([0, marks.band + BAR])
            marks.add_stroke(group, Stroke(line, _FINE))
            marks.space.block(bounds(line))
            at = Crossing(value, corner + outward * marks.outside, outward, 0)
            text = _corner_label(edge, value, marks.neatline.box)
            marks.add_outer_figure(group, text, _CORNERS, at, 20)


def add_degrees(marks: Marks) -> None:
    """Name round longitudes and latitudes between the corners."""
    for edge in marks.edges:
        step = _label_step(marks.neatline, edge.kind)
        for at in edge.offset(marks.outside).crossings(edge.along, step):
            text = _angle_label(edge, at.value)
            if at.value % 1:  # the corners have the degrees and the hemisphere
                text = text.partition("°")[2][:-1]
            marks.add_outer_figure(tr("Minute bar"), text, _DEGREES, at, 0)


def add_graticule(marks: Marks) -> None:
    """Draw meridians and parallels. Those of a cap that meet no edge are named on the map."""
    group, neatline = tr("Graticule"), marks.neatline
    steps = _label_step(neatline, "parallel"), _label_step(neatline, "meridian")
    network = Network(neatline.frame.grid, neatline.box, *steps, thinned=neatline.is_polar_cap)
    for line in network.lines():
        if any(_is_along(edge, line.kind, line.value) for edge in neatline.edges):
            continue
        (west, south), (east, north) = line.paths[0]
        along = spaced(south, north) if line.kind == "meridian" else spaced(west, east)
        fixed = np.full_like(along, line.value)
        lon, lat = (fixed, along) if line.kind == "meridian" else (along, fixed)
        marks.add_stroke(group, Stroke(neatline.from_degrees(lon, lat), 0.15, GRATICULE_INK))
        if neatline.is_polar_cap and line.kind == "parallel" and line.inside is not None:
            place = np.array([line.inside])
            centre = complex(neatline.from_degrees(place.real, place.imag)[0])
            if abs(centre) < neatline.width / 2 - 7:
                marks.add_figure(group, line.label, _ON_MAP, [centre], on_map=True)


def _longest(neatline: Neatline) -> dict[str, Edge]:
    return {edge.kind: edge for edge in sorted(neatline.edges, key=lambda edge: edge.length)}


def _label_step(neatline: Neatline, kind: str) -> Fraction:
    edge = _longest(neatline).get(kind)
    if edge is None:  # the parallels of a polar cap
        return round_step(neatline.box.height, ROUND_ANGLES, 6)
    step = label_step(edge.span, edge.length)
    return min(max(step, Fraction(10)), Fraction(30)) if neatline.is_polar_cap else step


def _black_divisions(inner: Edge, outer: Edge, step: Fraction) -> Array:
    """Return every other division of a bar as one polygon, joined along its inner line."""
    cuts = [float(at.value) for at in inner.crossings(inner.along, step)]
    along = np.unique(np.concatenate([inner.along, cuts]))
    is_black = np.floor((along[:-1] + along[1:]) / 2 / float(step)) % 2 == 0
    ends = np.column_stack([along[:-1], along[1:]]).ravel()
    skyline = np.where(np.repeat(is_black, 2), outer.at(ends), inner.at(ends))
    skyline = skyline[np.append(True, np.diff(skyline) != 0)]
    return np.concatenate([skyline, inner.points[::-1]])


def _ticks(edge: Edge, step: Fraction, length: float) -> Array:
    """Return one line that runs along an edge, and out and back at each tick."""
    points = []
    for at in edge.crossings(edge.along, step):
        points += [at.point, at.point + length * at.outward, at.point]
    return np.array(points or edge.points)


def _is_along(edge: Edge, kind: str, degrees: float) -> bool:
    return edge.kind == kind and abs((edge.degrees - degrees + 180) % 360 - 180) < 1e-9


def _angle_label(edge: Edge, degrees: Fraction) -> str:
    if edge.kind == "meridian":
        return map_label(degrees, "NS")
    return map_label(180 - (180 - degrees) % 360, "EW")


def _corner_label(edge: Edge, degrees: Fraction, box: Box) -> str:
    """Label a corner, with minutes if any corner has them."""
    text = _angle_label(edge, degrees)
    if degrees % 1 == 0 and any(exact_angle(each) % 1 for each in box):
        return text.replace("°", "°00′")
    return text
