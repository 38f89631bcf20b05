"""The drawings in reports, as SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from ....core.numerics.arrays import Array
from ....core.translation import tr

_WIDTH, _MARGIN = 720, 40
_BLUE, _RED, _GREY, _GREEN = "#1f5c99", "#b0272f", "#8a8a8a", "#dff0df"
_BINS, _PANEL = 120, 120
_PLAN_HEIGHT, _ARROW, _MOST_LABELS = 420, 36, 40


def histograms(series: Sequence[tuple[str, Array]], tolerance: float) -> str:
    """Draw distortions in ppm, one under the other on one axis, over the band of the tolerance."""
    low = min(-tolerance, *(float(values.min()) for _, values in series))
    high = max(tolerance, *(float(values.max()) for _, values in series))
    low, high = low - (high - low) / 30, high + (high - low) / 30
    pixels = (_WIDTH - 2 * _MARGIN) / (high - low)
    zero, base, parts = _MARGIN - low * pixels, 0, []
    for number, (name, values) in enumerate(series):
        base, tallest = base + _PANEL, _PANEL - 30
        band = zero - tolerance * pixels, base - tallest, 2 * tolerance * pixels, tallest
        parts += [_rectangle(*band, _GREEN), _text(_MARGIN, base - tallest - 7, name, "start")]
        counts, edges = np.histogram(values, _BINS, (low, high))
        width = (edges[1] - edges[0]) * pixels
        for at in np.flatnonzero(counts):
            height = max(tallest * counts[at] / counts.max(), 1)
            bar = zero + edges[at] * pixels, base - height, width - 0.6, height
            parts.append(_rectangle(*bar, _GREY if number else _BLUE))
        parts.append(_line(_MARGIN, base, _WIDTH - _MARGIN, base, "#222"))
    step = _round_down((high - low) / 6)
    for tick in range(math.ceil(low / step), math.floor(high / step) + 1):
        x = zero + tick * step * pixels
        parts += [_line(x, base, x, base + 4, "#222"), _text(x, base + 17, f"{tick * step:g}")]
    caption = tr("Distortion in ppm. The green band is ±{tolerance:g}.", tolerance=tolerance)
    return _svg([*parts, _text(_WIDTH / 2, base + 36, caption)], base + 44)


def residual_plan(places: Array, residuals: Array, outliers: Array, labels: Sequence[str]) -> str:
    """Draw points and their residuals, both as easting + i·northing in metres."""
    east, north = places.real - places.real.min(), places.imag - places.imag.min()
    room = _WIDTH - 4 * _MARGIN, _PLAN_HEIGHT - 3 * _MARGIN
    pixels = 1 / max(east.max() / room[0], north.max() / room[1])
    bottom = 1.2 * _MARGIN + north.max() * pixels
    largest = max(float(np.abs(residuals[~outliers]).max()), 0.001)
    arrows = residuals * _ARROW / np.maximum(np.abs(residuals), largest)
    parts = []
    for at, label in enumerate(labels):
        x, y = 1.5 * _MARGIN + east[at] * pixels, bottom - north[at] * pixels
        colour = _RED if outliers[at] else _BLUE
        parts.append(_line(x, y, x + arrows[at].real, y - arrows[at].imag, colour))
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>')
        if outliers[at] or len(labels) <= _MOST_LABELS:
            parts.append(_text(x + 5, y + (-5 if arrows[at].imag < 0 else 14), label[:20], "start"))
    y = bottom + 1.4 * _MARGIN
    key = tr("A residual of {size:,.1f} mm.", size=largest * 1000)
    if outliers.any():
        key = " ".join([key, tr("Blunders are red, and cut to this length.")])
    parts.append(_line(_MARGIN, y, _MARGIN + _ARROW, y, _BLUE))
    return _svg([*parts, _text(_MARGIN + _ARROW + 8, y + 4, key, "start")], y + 12)


def _round_down(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return max(each * power for each in (1, 2, 5) if each * power <= value * 1.001)


def _svg(parts: Sequence[str], height: float) -> str:
    size = f'width="{_WIDTH}" height="{height:.0f}" viewBox="0 0 {_WIDTH} {height:.0f}"'
    return f'<svg role="img" {size}>{"".join(parts)}</svg>'


def _rectangle(x: float, y: float, width: float, height: float, colour: str) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
    return f'<rect {place} fill="{colour}"/>'


def _line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" stroke="{colour}"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
