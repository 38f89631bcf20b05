"""Chooses the scale and the paper, and where on it the map and the marginal notes go."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...core.errors import GaussKruegerError, LimitError
from ...core.maps.neatline import Neatline, bounds
from ...core.maps.paper import PAPERS, ROUND_SCALES
from ...core.translation import tr
from .blocks import Block, Text, column, row, space
from .border import Border, border_of
from .map_item import IN_PLACE
from .north import north_diagram
from .notes import notes_block
from .page import RIGHT
from .scale import scale_block
from .subject import Subject
from .text import Type

#: Millimetres of blank paper all round, which printers need.
_MARGIN = 8
#: A frame must be at least so many millimetres each way.
_SMALLEST = 5


class Design(NamedTuple):
    """A sheet on `page`. `centre` is the middle of the map, and each block has its corner."""

    paper: str
    page: complex
    border: Border
    centre: complex
    blocks: list[tuple[Block, complex]]


class _Arrangement(NamedTuple):
    """Blocks with their corners, counted from the middle of the map."""

    blocks: list[tuple[Block, complex]]
    corner: complex
    size: complex


def design_at(subject: Subject, scale: float, papers: Sequence[str]) -> Design:
    """Return the design on the first of the papers that holds it, or say what would fit."""
    neatline = _neatline(subject, scale)
    if min(neatline.width, neatline.height) < _SMALLEST:
        raise GaussKruegerError(
            tr(
                "At 1:{scale:,.0f} the map would be only {width:.0f} by {height:.0f} mm. Give a "
                "larger scale or a larger extent.",
                scale=scale,
                width=neatline.width,
                height=neatline.height,
            )
        )
    if design := _first_that_fits(subject, neatline, papers):
        return design
    raise LimitError(
        tr(
            "At 1:{scale:,.0f} the map is {width:,.0f} by {height:,.0f} mm, and with its margins "
            "does not fit on {paper}. Give a smaller extent, or a scale such as 1:{fitting:,.0f}.",
            scale=scale,
            width=neatline.width,
            height=neatline.height,
            paper=papers[-1],
            fitting=design_on(replace(subject, spacing=None), papers[-1]).border.neatline.scale,
        )
    )


def design_on(subject: Subject, paper: str) -> Design:
    """Return the design at the largest round scale that fits on a paper."""
    full_size = _neatline(subject, 1)
    for scale in ROUND_SCALES:
        if _may_fit(full_size.width / scale, full_size.height / scale, paper):
            neatline = _neatline(subject, scale)
            if min(neatline.width, neatline.height) < _SMALLEST:
                break
            if design := _first_that_fits(subject, neatline, [paper]):
                return design
    raise GaussKruegerError(
        tr(
            "No scale from 1:100 on shows this extent on {paper}: it is too small or too narrow. "
            "Give another extent.",
            paper=paper,
        )
    )


def _neatline(subject: Subject, scale: float) -> Neatline:
    return Neatline(subject.route, subject.frame, subject.box, scale)


def _may_fit(width: float, height: float, paper: str) -> bool:
    short, long = PAPERS[paper]
    return min(width, height) < short - 4 * _MARGIN and max(width, height) < long - 4 * _MARGIN


def _first_that_fits(subject: Subject, neatline: Neatline, papers: Sequence[str]) -> Design | None:
    papers = [paper for paper in papers if _may_fit(neatline.width, neatline.height, paper)]
    if not papers:
        return None
    border = border_of(subject, neatline)
    for paper in papers:
        if fitting := list(_designs(subject, border, paper)):
            return max(fitting, key=lambda found: found[0])[1]
    return None


def _designs(subject: Subject, border: Border, paper: str) -> Iterator[tuple[float, Design]]:
    """Yield each way to fit the sheet on a paper, with how evenly it fills the page."""
    short, long = PAPERS[paper]
    zoom = max((short / PAPERS["A3"][0]) ** 0.6, 1)  # larger paper is read from further away
    for arrange in (_notes_below, _notes_beside):
        blocks, corner, size = arrange(subject, border, zoom)
        for page in (complex(short, long), complex(long, short)):
            spare = page - size
            if min(spare.real, spare.imag) >= 2 * _MARGIN:
                centre = spare / 2 - corner
                placed = [(block, centre + offset) for block, offset in blocks]
                filled = min(size.real / page.real, size.imag / page.imag)
                yield filled, Design(paper, page, border, centre, placed)


def _notes_below(subject: Subject, border: Border, zoom: float) -> _Arrangement:
    """Put the title above the map, and the notes, the scale and the north diagram below it."""
    extent, gap = border.marks.extent(), 4 * zoom
    frame = bounds(border.marks.outer_frame.points)
    width = max(frame.width, 186 * zoom)
    middle = min(width - 2 * (60 * zoom + gap), 80 * zoom)
    side = (width - middle) / 2 - gap
    north = north_diagram(border.neatline, min(side, 64 * zoom), zoom)
    footer = row(
        [
            notes_block(subject, border, side, zoom),
            scale_block(border.neatline, middle, zoom),
            row([space(side - north.size.real), north], 0),
        ],
        gap,
    )
    header = _header(subject, max(frame.width, 120 * zoom), zoom)
    top, bottom = extent.south - gap - header.size.imag, extent.north + 1.5 * gap
    left, right = min(extent.west, -width / 2), max(extent.east, width / 2)
    blocks = [(header, complex(-header.size.real / 2, top)), (footer, complex(-width / 2, bottom))]
    size = complex(right - left, bottom + footer.size.imag - top)
    return _Arrangement(blocks, complex(left, top), size)


def _notes_beside(subject: Subject, border: Border, zoom: float) -> _Arrangement:
    """Put the title at the top of a column beside the map, and all else at its foot."""
    extent, width, gap = border.marks.extent(), 70 * zoom, 8 * zoom
    head = column([text.block(width) for text in _titles(subject, width, zoom)], 2 * zoom)
    foot = column(
        [
            north_diagram(border.neatline, width, zoom),
            scale_block(border.neatline, width, zoom),
            notes_block(subject, border, width, zoom),
        ],
        gap,
    )
    frame = bounds(border.marks.outer_frame.points)
    spare = max(frame.height - head.size.imag - foot.size.imag, gap)
    panel = column([head, foot], spare)
    corner = complex(extent.east + gap, frame.south)
    size = complex(extent.width + gap + width, 0)
    size += 1j * (max(extent.north, corner.imag + panel.size.imag) - extent.south)
    return _Arrangement([(panel, corner)], complex(extent.west, extent.south), size)


def _header(subject: Subject, width: float, zoom: float) -> Block:
    if not (subject.title and subject.place):
        return _titles(subject, width, zoom)[0].block(width)
    title, name = _titles(subject, 0.6 * width, zoom)
    return row(
        [title.block(0.6 * width), name._replace(align=RIGHT).block(0.38 * width)], 0.02 * width, 1
    )


def _titles(subject: Subject, width: float, zoom: float) -> list[Text]:
    """Return the title and the sheet's name, in type at which their longest words fit."""
    texts = []
    if subject.title:
        style = _fitted(subject.title, 20 * zoom, width)
        texts.append(Text(tr("Title"), subject.title, style))
    if subject.place:
        size, room = (15 * zoom, 0.6 * width) if subject.title else (20 * zoom, width)
        style = _fitted(subject.place, size, room)
        texts.append(Text(tr("Sheet name"), subject.place, style, only_while=IN_PLACE))
    return texts


def _fitted(text: str, size: float, width: float) -> Type:
    """Return bold type of a size, or down to half of it, for at most three lines of whole words."""
    style = Type(size, bold=True)
    longest = max(style.measure(word).real for word in text.split())
    share = min(1, 0.97 * width / longest, 2.4 * width / style.measure(text).real)
    return Type(round(size * max(share, 0.5), 1), bold=True)
