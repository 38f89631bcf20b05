"""Works out from the first rows of a point list where everything in it is."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import GaussKruegerError
from ..translation import tr
from .area import Area
from .axes import are_parts
from .candidates import Candidate
from .choices import Choices
from .columns import Column
from .coordinates import Coordinates, settle
from .header import Body, find_body
from .height_column import choose_height
from .height_values import Heights, heights_in
from .hemispheres import names_hemispheres, quadrant_columns
from .pairs import choose_pair
from .placing import Placing
from .table import Row, Table
from .titles import field_names
from .zone_column import ZoneColumn, find_zone_column


@dataclass(frozen=True)
class Layout:
    """Rows from `first_line` on are points. The columns count from 0."""

    names: list[str]
    first_line: int
    #: 0 if there is no header.
    header_line: int
    coordinates: Coordinates
    heights: Heights | None
    zones: ZoneColumn | None
    #: The columns that the coordinates and the height take up.
    used: frozenset[int]
    #: The typical value of each column that holds numbers; NaN if it is mostly blank.
    sizes: dict[int, float]

    @property
    def number_fields(self) -> tuple[int, ...]:
        """The columns that become numbers: easting, northing, and the height if there is one."""
        columns = self.coordinates.east.parts[0], self.coordinates.north.parts[0]
        return (*columns, self.heights.at) if self.heights else columns


def body_of(table: Table, sample: Sequence[Row], angles: bool, header_line: int | None) -> Body:
    """Return the rows of a sample that are points, with the titles of their columns."""
    if table.titles:
        return Body([row for row in sample if not row.fault], list(table.titles), 0, 0)
    body = find_body(sample, angles, table.is_loose, header_line)
    if body.header_line:
        return body
    return body._replace(titles=[table.labels.get(at, "") for at in range(len(body.titles))])


def find_layout(table: Table, body: Body, placing: Placing, choices: Choices) -> Layout:
    """Return the layout, or refuse to guess it. What else there is to say goes to the notes."""
    area, notes = placing.area, placing.notes
    columns = [Column(at, title, body.rows, area.angles) for at, title in enumerate(body.titles)]
    pair = choose_pair(columns, area, choices, table.is_loose)
    if not choices.easting:
        _refuse_other_quantities(pair, columns, area, choices.checked)
        _refuse_lost_parts(pair, columns)
        _refuse_quadrants(pair, columns)
        _refuse_unread_coordinates(pair, columns)
    coordinates = settle(pair, columns, placing, choices, table.has_decimal_points)
    height = choose_height(columns, pair, choices.height, bool(body.header_line), notes)
    used = pair.used | ({height.at} if height else set())
    position = pair.values(coordinates.decimal, coordinates.compass)
    if coordinates.east != pair.left.axis:
        position = position[1], position[0]
    free = columns if choices.zone else [each for each in columns if each.at not in used]
    titles = [re.sub(r" \(DD\.MMSS\)$", "", title) for title in body.titles]
    if not body.header_line:
        titles = _default_titles(titles, coordinates, height, placing.axis_names)
    return Layout(
        field_names(titles),
        body.first_line,
        body.header_line,
        coordinates,
        heights_in(height, coordinates, notes) if height else None,
        find_zone_column(free, area, choices.zone, position),
        frozenset(used),
        {c.at: c.size if _is_mostly_filled(c) else math.nan for c in columns if c.is_numeric},
    )


def _is_mostly_filled(column: Column) -> bool:
    return len(column.filled) > len(column.cells) / 2


def _default_titles(
    fixed: list[str],
    coordinates: Coordinates,
    height: Column | None,
    axis_names: tuple[str, str],
) -> list[str]:
    last = max(*coordinates.east.parts, *coordinates.north.parts, height.at if height else 0)
    roles = {0: "point", last + 1: "description"}
    roles = {at: role for at, role in roles.items() if not any(fixed[at : at + 1])}
    if height:
        roles[height.at] = "height"
    for axis, name in zip((coordinates.east, coordinates.north), axis_names):
        roles.update(zip(axis.parts, (name, f"{name[:3]}_min", f"{name[:3]}_sec")))
    return [roles.get(at, title) for at, title in enumerate(fixed)]


def _refuse_lost_parts(pair: Candidate, columns: Sequence[Column]) -> None:
    """Stop if whole degrees or minutes are taken, while their minutes or seconds are left over."""
    whole = [each for each in pair.axes if each.last.mostly_matches(r"-?\d+(\.0)?")]
    if not pair.is_angular or not whole:
        return
    runs = [columns[each.first.at :][:3] for each in whole if not pair.extra_parts]
    is_cut_short = not pair.is_titled_as_exported and any(
        len(run) == 3 and run[2].decimals and are_parts(run) for run in runs
    )
    left_over = [each for each in columns if each.at not in pair.used and each.filled]
    unnamed = [each for each in left_over if each.is_numeric and not each.title.text]
    is_between = any(pair.left.last.at < each.at < pair.right.first.at for each in unnamed)
    has_titles = sum(each.title.names("minutes") for each in left_over) > 1
    if is_cut_short or (len(whole) == 2 and (is_between or has_titles)):
        raise GaussKruegerError(
            tr(
                "The angles seem to be split into columns, but not as degrees, minutes and seconds "
                "from left to right. Put each angle's parts in that order, as plain numbers."
            )
        )


def _refuse_quadrants(pair: Candidate, columns: Sequence[Column]) -> None:
    """Stop if angles have no signs, and a column such as SW, which is not read, may give them."""
    if not pair.is_angular or any(e.words or np.any(e.first.values < 0) for e in pair.axes):
        return
    for column in quadrant_columns(columns):
        title, cells = column.title, {*column.filled}
        is_beside = not title.text and column.at == pair.right.last.at + 1 and len(cells) == 1
        if cells != {"NE"} and (is_beside or names_hemispheres(title) or title.names("quadrant")):
            raise GaussKruegerError(
                tr(
                    "The column {title} holds both hemispheres in one cell. Give each angle its "
                    "own column of letters, or a sign.",
                    title=title.text or column.at + 1,
                )
            )


def _refuse_unread_coordinates(pair: Candidate, columns: Sequence[Column]) -> None:
    """Stop if a height would stand in for a coordinate whose notation is not understood."""
    is_doubtful = not pair.is_precise if pair.is_angular else pair.takes_a_height_sized_length
    if pair.title_rank or not is_doubtful:
        return
    form = r".{0,20}\d(°|[.,]\d{5}).*" if pair.is_angular else r".{0,20}\d{5}[.,]\d+\D{0,9}"
    for column in columns:
        if not column.is_numeric and column.mostly_matches(form):
            raise GaussKruegerError(
                tr(
                    "Column {column} looks like a coordinate, but “{text}” is not understood. Take "
                    "out its letters, or set “Easting or longitude column” and “Northing or "
                    "latitude column”.",
                    column=column.at + 1,
                    text=column.filled[0][:40],
                )
            )


def _refuse_other_quantities(
    pair: Candidate, columns: Sequence[Column], area: Area, checked: bool
) -> None:
    """Stop if the best pair is angles and distances, or degrees where the CRS wants lengths."""
    titles = [column.title for column in columns]
    is_small = all(np.all(np.abs(each.first.values) <= 360) for each in pair.axes)
    is_doubtful = not pair.title_rank and (
        is_small or pair.titles_of_other_things or not pair.fit.near
    )
    observed = [title.text for title in titles if "observation" in title.meanings]
    if is_doubtful and len(observed) > 1:
        raise GaussKruegerError(
            tr(
                "The columns {titles} are raw observations, not coordinates. Compute the points in "
                "the instrument or the survey software, and export those.",
                titles=", ".join(observed),
            )
        )
    names_degrees = all(any(t.names(axis) for t in titles) for axis in ("latitude", "longitude"))
    has_degrees = is_small and min(each.first.decimals for each in pair.axes) >= 5 and area.box
    if not area.angles and ((is_doubtful and names_degrees) or (checked and has_degrees)):
        raise GaussKruegerError(
            tr(
                "The columns are latitude and longitude, but the CRS is projected. "
                "Choose a geographic CRS, such as EPSG:4326."
            )
        )
