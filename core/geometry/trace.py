"""Follows straight edges into another CRS, to a tolerance, and breaks them at its tear.

Edges are halved until they are straight enough. Halving gives the same bits from either end, so
neighbours that share an edge get the same vertices along it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..crs.frames import DegreeFrame, GridFrame
from ..crs.route import Route
from ..crs.tears import SNAP, EquatorTear
from ..errors import GaussKruegerError, LimitError, finite
from ..numerics.arrays import Array, offsets_of, wrap_longitude
from ..numerics.blocks import BLOCK, long_blocks

MIN_TOLERANCE = 1e-6
#: The most vertices that one feature may gain.
MAX_VERTICES = 2_000_000
_MAX_HALVINGS = 44
#: Images closer than this many metres are one point.
_SAME = 1e-7

# The rows of a table of samples: source coordinates, share of the edge, position on the target's
# datum, image, and offset from the tear. On the tear the offset is a zero with the lip's sign.
_X, _Y, _SHARE, _LON, _LAT, _U, _V, _OFFSET = range(8)


def checked_tolerance(value: float, allow_zero: bool = True) -> float:
    """Return a tolerance in metres, or refuse it."""
    tolerance = finite("tolerance", value)
    if tolerance < MIN_TOLERANCE and not (allow_zero and tolerance == 0):
        zero = ", or 0 to move vertices only" if allow_zero else ""
        raise GaussKruegerError(
            f"The tolerance is {tolerance:g} m. Give at least {MIN_TOLERANCE:f} m{zero}."
        )
    return tolerance


@dataclass
class Traced:
    """The image of a path: `pieces` of target coordinates and further ordinates, one a row.

    `on_tear` marks the vertices of each piece that lie on a lip. A path that leaves the map of
    either CRS is `lost`.
    """

    pieces: list[Array]
    on_tear: list[Array]
    lost: bool = False


def long_edges(route: Route, tolerance: float, steps: Array, image_steps: Array) -> Array:
    """Tell from their `squared_steps` which edges could stray too far from their images.

    An edge of length L strays by L²/8ρ, and its image bends with a radius ρ above an eighth of
    the ellipsoid's, so those shorter than √(tolerance × radius) are safe.
    """
    frames = [frame for frame in (route.source, route.target) if isinstance(frame, GridFrame)]
    radius = frames[0].grid.ellipsoid.a if frames else math.degrees(route.source.metres)
    limit = min(tolerance * radius, (radius / 200) ** 2)
    safe = steps < limit / route.source.metres**2
    safe &= image_steps < limit / route.target.metres**2
    return ~safe


def squared_steps(x: Array, y: Array) -> Array:
    """Return the squared distances between consecutive points."""
    dx, dy = x[1:] - x[:-1], y[1:] - y[:-1]
    dx *= dx
    dy *= dy
    dx += dy
    return dx


def trace(route: Route, paths: Sequence[Array], tolerance: float) -> list[Traced]:
    """Return the images of paths of two or more vertices. Z and M are interpolated."""
    if not paths:
        return []
    with np.errstate(all="ignore"), long_blocks():
        return _Tracer(route, tolerance).run(paths)


def trace_each(route: Route, paths: Sequence[Array], tolerance: float) -> Iterator[Traced]:
    """Like `trace`, in as many goes as it takes for the limit to apply to each path alone."""
    try:
        yield from trace(route, paths, tolerance)
    except LimitError:
        if len(paths) == 1:
            raise
        yield from trace_each(route, paths[:1], tolerance)  # fails fast if all are too long
        half = (len(paths) + 1) // 2
        yield from trace_each(route, paths[1:half], tolerance)
        yield from trace_each(route, paths[half:], tolerance)


class _Tracer:
    def __init__(self, route: Route, tolerance: float) -> None:
        self.route, self.tear, self.tolerance = route, route.target.tear, tolerance
        self.leaves: list[tuple[Array, ...]] = []
        self.lost_edges = [np.empty(0, np.intp)]
        self.added = 0

    def run(self, paths: Sequence[Array]) -> list[Traced]:
        offsets = offsets_of([len(path) for path in paths])
        table = np.empty((8, offsets[-1]))
        table[:2] = np.concatenate([path[:, :2] for path in paths]).T
        self.evaluate(table)
        self.take_sides(table, offsets)
        is_edge = np.ones(offsets[-1] - 1, bool)
        is_edge[offsets[1:-1] - 1] = False
        steps = squared_steps(table[_X], table[_Y]), squared_steps(table[_U], table[_V])
        doubtful = long_edges(self.route, self.tolerance, *steps)
        doubtful |= table[_OFFSET, :-1] * table[_OFFSET, 1:] <= 0
        for chosen, step in ((~doubtful, self.accept), (doubtful, self.refine)):
            edges = np.flatnonzero(is_edge & chosen)
            a, b = table.take(edges, 1), table.take(edges + 1, 1)
            a[_SHARE], b[_SHARE] = 0, 1
            step(edges, a, b)
        return self.assemble(paths, offsets)

    def evaluate(self, table: Array) -> None:
        """Fill in the rows that follow from the source coordinates."""
        self.locate(table)
        table[_U], table[_V] = self.route.target.from_degrees(table[_LON], table[_LAT])

    def locate(self, table: Array) -> None:
        table[_LON], table[_LAT] = lon, lat = self.route.locate(table[_X], table[_Y])
        if self.tear is None:
            table[_OFFSET] = 1
            return
        table[_OFFSET] = offset = self.tear.offset(lon, lat)
        close = np.flatnonzero(np.abs(offset) < SNAP)
        if close.size:
            # Where the great circle is not torn, zero must not pass for a lip.
            size = np.where(self.tear.is_torn(lon[close], lat[close]), 0.0, SNAP)
            table[_OFFSET, close] = np.copysign(size, offset[close])

    def take_sides(self, table: Array, offsets: Array) -> None:
        """Put vertices on the tear on the side their path comes from, or else goes to."""
        offset = table[_OFFSET]
        off_circle = np.abs(offset) > SNAP
        if off_circle.all():
            return
        index = np.arange(len(offset))
        before = np.maximum.accumulate(np.where(off_circle, index, -1))
        after = np.minimum.accumulate(np.where(off_circle, index, len(index))[::-1])[::-1]
        starts, ends = (np.repeat(at, np.diff(offsets)) for at in (offsets[:-1], offsets[1:]))
        guide = np.where(before >= starts, before, np.where(after < ends, after, starts))
        table[_OFFSET] = np.copysign(offset, offset[guide])
        self.settle(table, table.take(guide, 1))

    def settle(self, table: Array, neighbours: Array) -> None:
        """Move the samples that are on the tear to the lip on their neighbour's side."""
        on = np.flatnonzero(table[_OFFSET] == 0)
        if on.size and self.tear:
            side = neighbours[_OFFSET, on]
            side = np.where(np.isnan(side), table[_OFFSET, on], side)
            from_lon = np.where(
                np.isnan(neighbours[_LON, on]), table[_LON, on], neighbours[_LON, on]
            )
            lon, lat = self.tear.lip(table[_LON, on], table[_LAT, on], side, from_lon)
            moved = (lon != table[_LON, on]) | (np.abs(lat - table[_LAT, on]) > 1e-200)
            moved |= np.signbit(lat) != np.signbit(table[_LAT, on])
            table[_OFFSET, on] = np.copysign(0.0, side)
            if moved.any():
                lon, lat = lon[moved], lat[moved]
                table[_LON:_OFFSET, on[moved]] = lon, lat, *self.route.target.from_degrees(lon, lat)

    def halfway(self, a: Array, b: Array) -> Array:
        middle = _between(a, b)
        self.evaluate(middle)
        on = np.flatnonzero(np.abs(middle[_OFFSET]) <= SNAP)
        if on.size:
            middle[_OFFSET, on] = np.copysign(middle[_OFFSET, on], a[_OFFSET, on])
            self.settle(middle, a)
        return middle

    def accept(self, edges: Array, a: Array, b: Array, which: Array | slice = slice(None)) -> None:
        rows = (a[_SHARE], b[_SHARE], a[_U], a[_V], b[_U], b[_V])
        on_tear = [end[_OFFSET][which] == 0 for end in (a, b)]
        self.leaves.append((edges[which], np.array([r[which] for r in rows]), np.array(on_tear)))

    def refine(self, edges: Array, a: Array, b: Array) -> None:
        pending = [(edges, a, self.halfway(a, b), b)] if edges.size else []
        while pending:
            edges, a, middle, b = task = pending.pop()
            if pending and len(edges) < BLOCK // 2:  # stragglers share the calls of the next task
                edges, a, middle, b = map(np.hstack, zip(task, pending.pop()))
            if len(edges) > 2 * BLOCK:
                for part in (slice(len(edges) // 2), slice(len(edges) // 2, None)):
                    pending.append((edges[part], a[:, part], middle[:, part], b[:, part]))
                continue
            crossing = self.cut(a, middle, b)
            # One call for both quarters: on short arrays it is the calls that cost.
            starts, ends = np.hstack((a, middle)), np.hstack((middle, b))
            quarters = self.halfway(starts, ends)
            self.settle(starts, quarters)
            self.settle(ends, quarters)
            count = len(edges)
            a, b = starts[:, :count], ends[:, count:]
            split = self.strays(edges, a, b, (quarters[:, :count], middle, quarters[:, count:]))
            split[crossing] = True
            split[self.spanning(a, middle, b)] = True
            done = np.flatnonzero(~split)
            self.accept(edges, a, b, done)
            if len(done) < count:
                halves = np.flatnonzero(np.concatenate((split, split)))
                self.added += count - len(done)
                tables = (starts.take(halves, 1), quarters.take(halves, 1), ends.take(halves, 1))
                pending.append((edges[halves % count], *tables))

    def spanning(self, a: Array, middle: Array, b: Array) -> Array:
        """Return the segments from lip to lip across the map. They must not pass for a lip."""
        which = np.flatnonzero((a[_OFFSET] == 0) & (b[_OFFSET] == 0))
        if self.tear and which.size:
            which = which[~self.tear.is_torn(middle[_LON, which], middle[_LAT, which])]
        return which

    def strays(self, edges: Array, a: Array, b: Array, samples: Sequence[Array]) -> Array:
        """Tell which segments need halving, and refuse work that is past the limit."""
        first, middle, third = (self.distance(sample, a, b) for sample in samples)
        total = first + middle + third
        # The peak lies between the samples: the more lopsided they are, the further above them.
        high, low = np.fmax(first, third), np.fmin(first, third)
        worst = np.fmax(np.fmax(2 * high - middle, 1.15 * high), 1.3 * middle - 0.3 * low)
        split: Array = np.fmax(worst, middle) > self.tolerance
        split &= b[_SHARE] - a[_SHARE] > 2.0**-_MAX_HALVINGS
        if np.isnan(total).any():
            lost = np.isnan(total)
            if isinstance(self.route.source.tear, EquatorTear):
                # A chord along a curved lip runs outside the map, and means the lip.
                on_map = np.isfinite(a[_U] + b[_U])
                lost &= ~(on_map & (np.abs(a[_LAT]) < 1) & (np.abs(b[_LAT]) < 1))
            self.lost_edges.append(edges[lost])
            split &= ~(lost | np.isnan(middle))
        # Halving quarters the distance, once the segment is a gentle curve.
        chord = np.abs(b[_U] - a[_U]) + np.abs(b[_V] - a[_V])
        gentle = split & (worst < 0.1 * self.route.target.metres * chord)
        if self.added + np.sqrt(worst[gentle] / self.tolerance).sum() > MAX_VERTICES:
            raise LimitError(
                f"A tolerance of {self.tolerance:g} m would add more than {MAX_VERTICES:,} "
                "vertices to one feature. Give a larger tolerance."
            )
        return split

    def distance(self, sample: Array, a: Array, b: Array) -> Array:
        """Return the metres from a sample's image to the segment between two images."""
        du, dv = b[_U] - a[_U], b[_V] - a[_V]
        su, sv = sample[_U] - a[_U], sample[_V] - a[_V]
        if isinstance(self.route.target, DegreeFrame):
            shrink = np.cos(np.radians(sample[_LAT]))
            du *= shrink
            su *= shrink
        along = (su * du + sv * dv) / (du * du + dv * dv + 1e-300)
        np.clip(along, 0, 1, out=along)
        su -= along * du
        sv -= along * dv
        return np.asarray(np.sqrt(su * su + sv * sv) * self.route.target.metres)

    def cut(self, a: Array, middle: Array, b: Array) -> Array:
        """Move the middle of each segment that crosses the tear onto it. Return which do."""
        which = np.flatnonzero(a[_OFFSET] * b[_OFFSET] < 0)
        if not which.size or self.tear is None:
            return which
        lon, lat = middle[_LON, which], middle[_LAT, which]
        span = sum(np.abs(wrap_longitude(end[_LON, which] - lon)) for end in (a, b))
        which = which[self.tear.is_torn(lon, lat, span)]
        rising = a[_OFFSET, which] < 0
        low = np.where(rising, a[:, which], b[:, which])
        high = np.where(rising, b[:, which], a[:, which])
        root = high.copy()
        searching = np.ones(len(which), bool)
        for _ in range(64):
            if not searching.any():
                break
            guess = _between(low, high)
            self.locate(guess)
            root[:, searching] = guess[:, searching]
            searching &= np.abs(guess[_OFFSET]) > SNAP
            low = np.where(guess[_OFFSET] < 0, guess, low)
            high = np.where(guess[_OFFSET] > 0, guess, high)
        # Noise or a step in the datum shift may leave the search just beside the tear.
        found = self.tear.is_torn(root[_LON], root[_LAT]) & (np.abs(root[_OFFSET]) < 1e-2)
        root[_OFFSET] = 0
        root = root[:, found]
        root[_U], root[_V] = self.route.target.from_degrees(root[_LON], root[_LAT])
        self.settle(root, a[:, which[found]])
        middle[:, which[found]] = root
        return np.asarray(which[found])

    def assemble(self, paths: Sequence[Array], offsets: Array) -> list[Traced]:
        """Chain the accepted segments, with a break wherever one does not end at the next."""
        edges, rows, on_tear = (np.concatenate(parts, axis=-1) for parts in zip(*self.leaves))
        order = np.lexsort((rows[1], rows[0], edges))
        edges, rows, on_tear = edges[order], rows.take(order, 1), on_tear.take(order, 1)
        gaps = np.abs(rows[2, 1:] - rows[4, :-1]) + np.abs(rows[3, 1:] - rows[5, :-1])
        is_first = np.concatenate(([True], gaps * self.route.target.metres > _SAME))
        path_starts = np.searchsorted(edges, offsets)
        is_first[path_starts[:-1]] = True
        piece_starts = np.append(np.flatnonzero(is_first), len(edges))
        lost = np.concatenate([*self.lost_edges, edges[~np.isfinite(rows[2:].sum(0))]])
        lost_paths = set((np.searchsorted(offsets, lost, "right") - 1).tolist())
        bounds = np.searchsorted(piece_starts, path_starts).tolist()
        results = []
        for number, path in enumerate(paths):
            result = Traced([], [], number in lost_paths)
            breaks = piece_starts[bounds[number] : bounds[number + 1] + 1].tolist()
            for start, end in zip(breaks, breaks[1:]):
                piece = np.empty((end - start + 1, path.shape[1]))
                piece[:-1, :2], piece[-1, :2] = rows[2:4, start:end].T, rows[4:, end - 1]
                if path.shape[1] > 2:
                    at = np.append(edges[start:end], edges[end - 1]) - offsets[number]
                    share = np.append(rows[0, start:end], rows[1, end - 1])
                    piece[:, 2:] = interpolated(path[at, 2:], path[at + 1, 2:], share[:, None])
                result.pieces.append(piece)
                result.on_tear.append(np.append(on_tear[0, start:end], on_tear[1, end - 1]))
            results.append(result)
        return results


def _between(a: Array, b: Array) -> Array:
    middle = np.empty(a.shape)
    np.add(a[:3], b[:3], out=middle[:3])
    middle[:3] *= 0.5
    return middle


def interpolated(first: Array, second: Array, share: Array) -> Array:
    """Interpolate linearly. The ends keep their own bits, even beside a NaN."""
    inner = np.where(first == second, first, first * (1 - share) + second * share)
    return np.where(share == 0, first, np.where(share == 1, second, inner))
