"""Collects the errors of several methods, and writes them as an HTML report."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

import numpy as np

from ..numerics.arrays import Array
from ..translation import grouped, tr, translatable

_DIRECTIONS = translatable("Forward"), translatable("Inverse")
#: Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#d55e00", "#000000")
#: Distances are binned in steps of 3%, from 1 m to 40,000 km.
_GROWTH, _BINS = 1.03, 600
_LOWEST_POWER = -9
_WIDTH, _HEIGHT, _LEFT, _TOP = 520, 280, 72, 10


def with_unit(metres: float) -> str:
    """Write a length to three digits, in the unit that suits it.

    >>> with_unit(942.737), with_unit(3.2e-9)
    ('943 m', '3.2 nm')
    """
    units = ((1e3, "km"), (1, "m"), (1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm"))
    size, unit = next((each for each in units if metres >= each[0] * 0.9995), units[-1])
    rounded = float(f"{metres / size:.3g}")
    return f"{grouped(rounded, ',g')} {unit}"


class Comparison:
    """The largest error of each method and direction, by distance from the central meridian."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names, self._count = names, 0
        self._worst = np.full((len(names), 2, _BINS), np.nan)
        self._refused = np.zeros((len(names), 2), int)

    def add(self, distance: Array, errors: Array) -> None:
        """Take in points at a `distance` in metres, with `errors` by method and direction."""
        known = np.isfinite(distance)
        bins = (np.log(distance[known].clip(1)) / math.log(_GROWTH)).astype(int).clip(max=_BINS - 1)
        errors = errors[..., known]
        self._count += len(bins)
        self._refused += np.isnan(errors).sum(axis=2)
        order = np.argsort(bins)
        used, starts = np.unique(bins[order], return_index=True)
        if used.size:
            worst = np.fmax.reduceat(errors[..., order], starts, axis=2)
            self._worst[..., used] = np.fmax(self._worst[..., used], worst)

    def report(self, layer: str, grid: str) -> str:
        """Return a page that needs no other file."""
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th>{self._cells(at, 0)}{self._cells(at, 1)}</tr>"
            for at, name in enumerate(self._names)
        )
        directions, title = [tr(name) for name in _DIRECTIONS], tr("Methods compared")
        heads = "".join(f"<th>{name}</th><th>{tr('No result')}</th>" for name in directions)
        charts = "".join(f"<h2>{name}</h2>{self._chart(at)}" for at, name in enumerate(directions))
        summary = tr(
            "{count:,} vertices of “{layer}” on {grid}. The table has the largest error against "
            "the exact mapping: forward on the grid, inverse on the ground. “No result” counts "
            "the vertices outside a method's domain. Below about 10 nm, errors are rounding.",
            count=self._count,
            layer=layer,
            grid=grid,
        )
        return (
            f'<!DOCTYPE html><html><meta charset="utf-8"><title>{title}</title>'
            "<style>body{font:15px sans-serif;max-width:48em;margin:2em auto;padding:0 1em}"
            "td,th{padding:.2em .8em;text-align:right}svg{font-size:12px;max-width:100%}</style>"
            f"<h1>{title}</h1><p>{html.escape(summary)}</p>"
            f"<table><tr><th>{tr('Method')}</th>{heads}</tr>{rows}</table>{charts}</html>"
        )

    def _cells(self, method: int, direction: int) -> str:
        worst = np.fmax.reduce(self._worst[method, direction])
        text = "–" if np.isnan(worst) else with_unit(worst)
        return f"<td>{text}</td><td>{grouped(self._refused[method, direction])}</td>"

    def _chart(self, direction: int) -> str:
        worst = self._worst[:, direction]
        if np.isnan(worst).all():
            return f"<p>{tr('No vertex has a place on the grid.')}</p>"
        kilometres = _GROWTH ** (np.arange(_BINS) + 0.5) / 1000
        farthest = kilometres[~np.isnan(worst).all(axis=0)].max()
        steps = (n * 10.0 ** math.floor(math.log10(farthest / 5)) for n in (1, 2, 5, 10))
        step = next(step for step in steps if 6 * step >= farthest)
        ticks = math.ceil(farthest / step)
        top = max(3 * math.ceil(math.log10(max(np.nanmax(worst), 1e-9)) / 3), -3)
        bottom, right = _TOP + _HEIGHT, _LEFT + _WIDTH

        def height(power: Array | int) -> Array:
            return np.asarray(bottom - _HEIGHT * (power - _LOWEST_POWER) / (top - _LOWEST_POWER))

        parts = [
            f'<path d="M{_LEFT} {height(power):.0f}H{right}" stroke="#ddd"/><text x="{_LEFT - 6}" '
            f'y="{height(power) + 4:.0f}" text-anchor="end">{with_unit(10.0**power)}</text>'
            for power in range(_LOWEST_POWER, top + 1, 3)
        ]
        parts += [
            f'<text x="{_LEFT + _WIDTH * n / ticks:.0f}" y="{bottom + 18}" text-anchor="middle">'
            f"{grouped(n * step, ',g')}</text>"
            for n in range(ticks + 1)
        ]
        for at, (name, colour, errors) in enumerate(zip(self._names, _COLOURS, worst)):
            known = ~np.isnan(errors)
            x = _LEFT + _WIDTH * kilometres[known] / (ticks * step)
            y = height(np.log10(errors[known].clip(10.0**_LOWEST_POWER)))
            points = [f"{a:.1f} {b:.1f}" for a, b in zip(x, y)]
            dots = "".join(f"M{point}h0" for point in points)
            parts.append(
                f'<g stroke="{colour}" fill="none" stroke-linecap="round">'
                f'<polyline points="{" ".join(points)}" stroke-width="1.3"/>'
                f'<path d="{dots}M{right + 14} {26 + 20 * at}h16" stroke-width="3"/></g>'
                f'<text x="{right + 36}" y="{30 + 20 * at}">{html.escape(name)}</text>'
            )
        return (
            f'<svg viewBox="0 0 {right + 150} {bottom + 44}" width="{right + 150}" '
            f'height="{bottom + 44}" role="img">{"".join(parts)}'
            f'<text x="{_LEFT + _WIDTH // 2}" y="{bottom + 38}" text-anchor="middle">'
            f"{tr('Grid distance from the central meridian (km)')}</text></svg>"
        )
