"""A position typed or pasted on one line."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..crs.frames import DegreeFrame, Frame, GridFrame
from ..ellipsoid import WGS84, Ellipsoid
from ..errors import GaussKruegerError
from ..numerics.boxes import Box
from ..points.area import Area, Fit, plausible
from ..points.titles import PAIRS, read_title
from ..translation import tr
from ..zones import UTM, zones_of
from .angles import plain_angle, read_angle, written_angle
from .compass import ENGLISH, compasses_for
from .numbers import parse_number, split_length
from .utm import Zone, read_zone

#: No typed height is larger, and no angle.
_HIGHEST, _FULL_TURN = 9000, 360
_WRAPPED = re.compile(r"""(?:geo:|(POINT ?Z?) ?)?[(\[{<"']*(.*?)[)\]}>]*[.;,]?""", re.IGNORECASE)
_ZONE_FIRST = re.compile(r"((?:UTM|zone|[ :])*\d\d?(?: ?[A-Z]+)?)[ ,;:/]+(.*)", re.IGNORECASE)
_ZONE_LAST = re.compile(r"(.*?)[ ,;/(]+((?:UTM|zone|[ :])*\d\d? ?[A-Z])", re.IGNORECASE)
_LABEL = re.compile(r"(?<![^\s,;/])([^\W\d_]+)(?:\.? ?[:=] ?|\.? |(?=[-+\d]))")
_SEPARATORS = (r"[;/|]", r",\s", r"(?<=[\dENen]) (?![mENen]\b|m[EN])", ",")
_ANGLE_SEPARATORS = (
    r"[;/|]",
    r",\s",
    r"\s+",
    ",",
    r"""(?:(?<=[^\W\d_])|(?<=[^\W\d_]\.))\s*(?=[-+\d])""",
    r"""(?<=[\d°'"])\s*(?=[^\W\d_]+\.? ?\d)""",
    r"\s+(?=[-+]?\d+\s?°)",
)


class Position(NamedTuple):
    """Longitude and latitude if `is_angular`, or else easting and northing."""

    x: float
    y: float
    is_angular: bool


def parse_position(
    text: str, frame: Frame | None = None, area: Box | None = None, ellipsoid: Ellipsoid = WGS84
) -> Position:
    """Read "latitude, longitude" or "easting, northing". Labels and letters may turn the order.

    Where the text can be read in several ways, the map's grid decides by its `frame` and its
    `area` of use, or the error asks. Coordinates with a UTM zone come back as angles on
    `ellipsoid`. A height is passed over.

    >>> parse_position("13°30′E 51°N"), parse_position("N 5655798 E 410720,5").x
    (Position(x=13.5, y=51.0, is_angular=True), 410720.5)
    """
    text = _unwrapped(text)
    if zoned := _with_zone(text):
        return _in_zone(*zoned, frame, ellipsoid)
    readings = _labelled(text) or _on_grid(text, frame) or _angular(text)
    readings = list(dict.fromkeys(readings))
    if len(readings) > 1:
        fits = [_fit(reading, frame, area, ellipsoid) for reading in readings]
        readings = [readings[at] for at in plausible(fits)] or readings
    if len(readings) > 1:
        raise _question(*readings[:2])
    return readings[0]


def _unwrapped(text: str) -> str:
    """Take off brackets and quotes. The point of a WKT has its easting or longitude first."""
    text = plain_angle(text.strip()[:200].replace("\t", ";").replace("、", ";"))
    if text[:1] == text[-1:] == '"':
        text = text[1:-1].replace('"', "") if "°" not in text else text[1:-1]
    found = _WRAPPED.fullmatch(text)
    inside = found[2].strip() if found else text
    if found and found[1] and len(words := inside.split()) in (2, 3):
        return f"east={words[0]} north={words[1]}"
    return inside


def _with_zone(text: str) -> tuple[Zone, Position] | None:
    """Return a zone that has a letter or the word zone, and the grid coordinates beside it."""
    for pattern, (zone_at, rest_at) in ((_ZONE_FIRST, (1, 2)), (_ZONE_LAST, (2, 1))):
        found = pattern.fullmatch(text)
        if found and not found[zone_at].isdigit() and (zone := read_zone(found[zone_at])):
            with suppress(GaussKruegerError):
                readings = _labelled(found[rest_at]) or _on_grid(found[rest_at], None)
                in_zone = {each for each in readings if 1e5 <= each.x < 1e6 and each.y >= 0}
                if len(in_zone) == 1:
                    return zone, in_zone.pop()
    return None


def _in_zone(zone: Zone, at: Position, frame: Frame | None, ellipsoid: Ellipsoid) -> Position:
    grid = frame.grid if isinstance(frame, GridFrame) else None
    own = [number for system, number in zones_of(grid) if system.is_utm] if grid else []
    if frame and not own and abs(ellipsoid.a - WGS84.a) > 1:
        raise GaussKruegerError(
            tr("These are UTM coordinates, but the grid is on another datum. Choose a UTM grid.")
        )
    south = zone.is_south(at.y) if zone.letter else None
    if south is None and grid and own and (zone.number in own or not zone.letter):
        south = grid.false_northing > 0
    if south is None:
        raise GaussKruegerError(
            tr(
                "Zone {zone} could be north or south of the equator. Write its latitude band, "
                "or N for north.",
                zone=f"{zone.number}{zone.letter}",
            )
        )
    lon, lat = UTM.grid(ellipsoid, zone.number, south=south).inverse(at.x, at.y)
    if not (np.isfinite(lat) and zone.holds(float(lat))):
        raise GaussKruegerError(
            tr("The northing is not in latitude band {band}. Check both.", band=zone.letter)
        )
    return Position(float(lon), float(lat), True)


def _labelled(text: str) -> list[Position]:
    """Read values that have names in front, such as X=… Y=… or lat … lon …."""
    found = list(_LABEL.finditer(text))
    if any(read_title(label[1]).names("latitude") for label in found):
        found = [label for label in found if label[1].upper() not in ("N", "S", "E", "W", "O")]
    ends = [label.start() for label in found[1:]] + [len(text)]
    labels = [label[1] for label in found]
    values = [text[label.end() : end].strip(" ,;/|") for label, end in zip(found, ends)]
    if len(labels) not in (2, 3) or found[0].start() or not all(values):
        return []

    def value_of(axis: str) -> str:
        return next((v for k, v in zip(labels, values) if read_title(k).names(axis)), "")

    for axes in PAIRS:
        east, north = map(value_of, axes)
        if not (east and north):
            continue
        pairs = [(east, north), (north, east)] if axes[0] == "x" else [(east, north)]
        if axes[0] != "longitude" and (on_grid := [p for ab in pairs for p in _lengths(*ab)]):
            return on_grid
        if axes[0] == "easting" and max(map(len, labels)) == 1:
            return []  # N 50 E 7 has hemispheres, not labels
        angles = [position for x, y in pairs for position in _angles(y, x)]
        if angles:
            return angles
    return []


def _on_grid(text: str, frame: Frame | None) -> list[Position]:
    """Read two lengths, which may have a name before them or a height after them."""
    for separator in _SEPARATORS:
        parts = [part.strip() for part in re.split(separator, text)]
        readings = _split_groups(parts)
        if len(parts) == 2 or (len(parts) == 3 and _is_height(parts[2])):
            readings += _lengths(*parts[:2])
        if (len(parts) == 3 and not _is_height(parts[2])) or (
            len(parts) == 4 and _is_height(parts[3])
        ):
            named = [p for p in _lengths(*parts[1:3]) if abs(p.y) > _HIGHEST]
            if named and _is_name(parts[0], frame):
                readings += named
        if readings:
            return readings
    return []


def _split_groups(parts: list[str]) -> list[Position]:
    """Read 410 720 5 655 798, where spaces stand both between the numbers and inside them."""
    halves = [(" ".join(parts[:at]), " ".join(parts[at:])) for at in range(2, len(parts) - 1)]
    return [position for pair in halves for position in _lengths(*pair)]


def _is_height(text: str) -> bool:
    for mark in ".,":
        with suppress(GaussKruegerError):
            return abs(parse_number(split_length(text)[0], mark)) < _HIGHEST
    return False


def _is_name(text: str, frame: Frame | None) -> bool:
    """Tell whether what stands before the coordinates can be passed over: another zone cannot."""
    zone = read_zone(text)
    if zone is None:
        return not re.fullmatch(r"[-+]?[\d.,]{6,}", text)
    own = zones_of(frame.grid) if isinstance(frame, GridFrame) else []
    if zone.letter or zone.number > UTM.count or zone.number in [number for _, number in own]:
        return not zone.letter
    if frame and not own:
        return True
    raise GaussKruegerError(
        tr(
            "{number} could be a zone or the name of the point. Write a zone with its letter, "
            "such as 33U or 33N, and leave a name out.",
            number=text,
        )
    )


def _lengths(first: str, second: str) -> list[Position]:
    """Return a reading for each decimal mark that makes grid coordinates of two texts."""
    (first, _, one), (second, _, other) = split_length(first), split_length(second)
    if (one and one == other) or "Z" in (one, other):
        return []
    if one == "N" or other == "E":
        first, second = second, first
    readings = []
    for grouped in (False, True):
        for mark in ".,":
            with suppress(GaussKruegerError):
                x, y = parse_number(first, mark, grouped), parse_number(second, mark, grouped)
                if max(abs(x), abs(y)) > _FULL_TURN:
                    readings.append(Position(x, y, False))
                elif min(abs(x), abs(y)) <= 90:
                    return []
    return readings


def _angular(text: str) -> list[Position]:
    words = text.split()
    splits = [[part.strip() for part in re.split(mark, text)] for mark in _ANGLE_SEPARATORS]
    if len(words) in (4, 6, 8):
        splits.append([" ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])])
    pairs = [parts for parts in splits if len(parts) == 2 and all(parts)]
    for parts in splits:  # whole numbers before a third are degrees and minutes
        if len(parts) == 3 and _is_height(parts[2]) and not any(map(str.isdigit, parts[:2])):
            pairs += [parts[:2]] if all(re.search(r"\d[.,°]", p) for p in parts[:2]) else []
    errors = []
    for pair in pairs:
        try:
            if readings := _angles(*pair):
                return readings
            message = tr("Give a latitude within ±90°, then a longitude within ±360°.")
            errors.append(GaussKruegerError(message))
        except GaussKruegerError as error:
            errors.append(error)
    if errors:
        raise errors[0]
    raise GaussKruegerError(tr("Give two coordinates, such as 51.03, 13.73 or 5410720; 5655798."))


def _angles(first: str, second: str) -> list[Position]:
    """Return a reading for each meaning of the letters. With no letters, latitude is first."""
    words = [{written_angle(text).hemisphere} - {""} for text in (first, second)]
    readings = []
    for compass in compasses_for(*words) or [ENGLISH]:
        lat, lon = read_angle(first, compass=compass), read_angle(second, compass=compass)
        if lat.hemisphere in ("E", "W") or lon.hemisphere in ("N", "S"):
            lat, lon = lon, lat
        has_axes = lat.hemisphere in "NS" and lon.hemisphere in "EW"
        if has_axes and abs(lat.degrees) <= 90 and abs(lon.degrees) <= _FULL_TURN:
            readings.append(Position(lon.degrees, lat.degrees, True))
    return readings


def _fit(position: Position, frame: Frame | None, area: Box | None, ellipsoid: Ellipsoid) -> Fit:
    x, y = np.array([position.x]), np.array([position.y])
    if position.is_angular and (area or not frame):
        return Area(DegreeFrame(ellipsoid), area).fit(x, y)
    if frame is None:
        return Fit(0, 0)
    if position.is_angular:
        x, y = frame.from_degrees(x, y)
    return Area(frame, area).fit(x, y)


def _question(one: Position, other: Position) -> GaussKruegerError:
    if one.is_angular:
        message = tr(
            "This could be latitude {y:.9g} and longitude {x:.9g}, or latitude {v:.9g} and "
            "longitude {u:.9g}. Write N, S, E or W, for north, south, east or west.",
            x=one.x,
            y=one.y,
            u=other.x,
            v=other.y,
        )
    elif (one.x, one.y) == (other.y, other.x):
        message = tr(
            "The easting could be {x:.12g} or {y:.12g}: X and Y do not say which. "
            "Write E and N before the numbers.",
            x=one.x,
            y=one.y,
        )
    else:
        message = tr(
            "This could be {x:.12g}; {y:.12g} or {u:.12g}; {v:.12g}. Leave out thousands "
            "separators, and write the decimal mark with more or fewer than three decimals.",
            x=one.x,
            y=one.y,
            u=other.x,
            v=other.y,
        )
    return GaussKruegerError(message)
