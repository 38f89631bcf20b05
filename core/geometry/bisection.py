"""Halves edges until they are straight enough, and finds where they cross the tear."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ..crs.frames import DegreeFrame, Frame
from ..crs.tears import SNAP, EquatorTear
from ..errors import LimitError
from ..numerics.arrays import Array, Pair, wrap_longitude
from ..numerics.blocks import BLOCK, long_blocks
from ..translation import tr
from .columns import Geometries
from .transform import Transformed

#: The most vertices that one feature may gain.
MAX_VERTICES = 2_000_000
_MAX_HALVINGS = 44
#: Images closer than this many metres are one point.
_SAME = 1e-7

# The rows of a table of samples: source coordinates, share of the edge, position on the target's
# datum, image, and offset from the tear. On the tear the offset is a zero with the lip's sign.
_X, _Y, _SHARE, _LON, _LAT, _U, _V, _OFFSET = range(8)

#: Long work calls this often, and it may raise an error to stop that.
Checkpoint = Callable[[], None]


class NewVertices(NamedTuple):
    """Vertices to insert, in order: each on which `edge`, and at what `share` of it."""

    edge: Array
    share: Array
    x: Array
    y: Array
    on_tear: Array
    before_cut: Array


def check_gain(gains: Array, tolerance: float) -> None:
    """Refuse work past the limit, given how many vertices each geometry would gain."""
    if (gains > MAX_VERTICES).any():
        raise LimitError(
            tr(
                "A tolerance of {tolerance:g} m would add more than {limit:,} vertices to one "
                "feature. Give a larger tolerance.",
                tolerance=tolerance,
                limit=MAX_VERTICES,
            )
        )


def distance_to_chord(frame: Frame, point: Pair, lat: Array, a: Pair, b: Pair) -> Array:
    """Return the metres from points, which lie at `lat`, to the segments from `a` to `b`."""
    dx, dy = b[0] - a[0], b[1] - a[1]
    x, y = point[0] - a[0], point[1] - a[1]
    if isinstance(frame, DegreeFrame):
        shrink = np.cos(np.radians(lat))
        dx *= shrink
        x *= shrink
    along = ((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300)).clip(0, 1)
    x -= along * dx
    y -= along * dy
    return np.asarray(np.sqrt(x * x + y * y) * frame.metres)


class Bisection:
    """Works on segments of edges. A segment is a column in each of two tables, `a` and `b`."""

    def __init__(self, transformed: Transformed, tolerance: float, checkpoint: Checkpoint) -> None:
        self.transformed, self.route = transformed, transformed.route
        self.tear, self.tolerance, self.checkpoint = self.route.target.tear, tolerance, checkpoint
        self.accepted: list[tuple[Array, ...]] = []
        self.lost_edges = [np.empty(0, np.intp)]
        self.gains = np.zeros(len(transformed.source))

    def run(self, edges: Array) -> tuple[Geometries, NewVertices, Array, Array]:
        """Return the image, its new vertices, its old ones on the tear, and the lost edges."""
        source, image = self.transformed.source, self.transformed.image
        table = np.empty((8, len(source.x)))
        table[_X], table[_Y], table[_U], table[_V] = source.x, source.y, image.x, image.y
        self.place(table, self.transformed.lon, self.transformed.lat)
        self.take_sides(table, source.offsets)
        a, b = table.take(edges, 1), table.take(edges + 1, 1)
        a[_SHARE], b[_SHARE] = 0, 1
        with long_blocks():
            self.refine(edges, a, b)
        return self.chained(image)

    def locate(self, table: Array) -> None:
        """Fill in the position and the offset, from the source coordinates."""
        self.place(table, *self.route.locate(table[_X], table[_Y]))

    def place(self, table: Array, lon: Array, lat: Array) -> None:
        """Fill in a position, and its offset."""
        table[_LON], table[_LAT] = lon, lat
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
        """Return the samples in the middle of segments."""
        middle = _between(a, b)
        self.locate(middle)
        middle[_U], middle[_V] = self.route.target.from_degrees(middle[_LON], middle[_LAT])
        on = np.flatnonzero(np.abs(middle[_OFFSET]) <= SNAP)
        if on.size:
            middle[_OFFSET, on] = np.copysign(middle[_OFFSET, on], a[_OFFSET, on])
            self.settle(middle, a)
        return middle

    def accept(self, edges: Array, a: Array, b: Array, which: Array) -> None:
        """Keep the segments that are straight enough."""
        rows = (a[_SHARE], b[_SHARE], a[_U], a[_V], b[_U], b[_V])
        on_tear = [end[_OFFSET][which] == 0 for end in (a, b)]
        self.accepted.append((edges[which], np.array([r[which] for r in rows]), np.array(on_tear)))

    def refine(self, edges: Array, a: Array, b: Array) -> None:
        """Halve segments until all are accepted."""
        pending = [(edges, a, self.halfway(a, b), b)]
        while pending:
            self.checkpoint()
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
            split, is_last = self.strays(
                edges, a, b, (quarters[:, :count], middle, quarters[:, count:])
            )
            for which in (crossing, self.spanning(a, middle, b)):
                split[which], is_last[which] = True, False
            self.accept(edges, a, b, np.flatnonzero(~split))
            self.gains += self.by_geometry(edges[split], None)
            edges = np.tile(edges, 2)
            self.accept(edges, starts, ends, np.flatnonzero(np.tile(split & is_last, 2)))
            if (halves := np.flatnonzero(np.tile(split & ~is_last, 2))).size:
                tables = (starts.take(halves, 1), quarters.take(halves, 1), ends.take(halves, 1))
                pending.append((edges[halves], *tables))

    def spanning(self, a: Array, middle: Array, b: Array) -> Array:
        """Return the segments from lip to lip across the map. They must not pass for a lip."""
        which = np.flatnonzero((a[_OFFSET] == 0) & (b[_OFFSET] == 0))
        if self.tear and which.size:
            which = which[~self.tear.is_torn(middle[_LON, which], middle[_LAT, which])]
        return which

    def strays(self, edges: Array, a: Array, b: Array, samples: Sequence[Array]) -> Pair:
        """Tell which segments need halving, and for which once will do. Refuse too much work."""
        ends = (a[_U], a[_V]), (b[_U], b[_V])
        first, middle, third = (
            distance_to_chord(self.route.target, (each[_U], each[_V]), each[_LAT], *ends)
            for each in samples
        )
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
        expected = self.by_geometry(edges[gentle], np.sqrt(worst[gentle] / self.tolerance))
        check_gain(self.gains + expected, self.tolerance)
        is_parabola = np.abs(first - 0.75 * middle) + np.abs(third - 0.75 * middle) < 0.03 * middle
        return split, gentle & is_parabola & (worst < 3.9 * self.tolerance)

    def by_geometry(self, edges: Array, weights: Array | None) -> Array:
        """Count edges, or add up their weights, for each geometry."""
        return np.bincount(self.transformed.source.owners_of(edges), weights, len(self.gains))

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

    def chained(self, image: Geometries) -> tuple[Geometries, NewVertices, Array, Array]:
        """Put the accepted segments in order, with a cut wherever one does not end at the next."""
        edges, rows, on_lip = (np.concatenate(parts, axis=-1) for parts in zip(*self.accepted))
        order = np.lexsort((rows[1], rows[0], edges))
        edges, rows, on_lip = edges[order], rows.take(order, 1), on_lip.take(order, 1)
        shares, starts, ends = rows[:2], rows[2:4], rows[4:]
        is_first = np.diff(edges, prepend=-1) > 0
        is_last = np.roll(is_first, -1)
        # An old vertex on the tear goes to the lip of the edge that leaves it, if there is one.
        xy, on_tear = np.array([image.x, image.y]), np.zeros(len(image.x), bool)
        xy[:, edges[is_last] + 1], on_tear[edges[is_last] + 1] = (
            ends[:, is_last],
            on_lip[1, is_last],
        )
        xy[:, edges[is_first]], on_tear[edges[is_first]] = starts[:, is_first], on_lip[0, is_first]
        following = np.where(is_last, xy[:, edges + 1], np.roll(starts, -1, axis=1))
        is_cut = np.abs(following - ends).sum(axis=0) * self.route.target.metres > _SAME
        # Each segment gives its start, unless that is an old vertex, and its end before a cut.
        segment, end = np.column_stack((~is_first, is_cut)).nonzero()
        x, y = rows[2 + 2 * end, segment], rows[3 + 2 * end, segment]
        new = NewVertices(edges[segment], shares[end, segment], x, y, on_lip[end, segment], end > 0)
        lost = np.concatenate([*self.lost_edges, edges[~np.isfinite(rows[2:].sum(axis=0))]])
        return image.with_xy(xy[0], xy[1]), new, np.flatnonzero(on_tear), lost


def _between(a: Array, b: Array) -> Array:
    middle = np.empty(a.shape)
    np.add(a[:3], b[:3], out=middle[:3])
    middle[:3] *= 0.5
    return middle
