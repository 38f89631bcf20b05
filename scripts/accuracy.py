"""Prints each method's largest errors against tests/data/reference_wgs84.csv, as Markdown."""

from __future__ import annotations

import numpy as np
from qgis_app import ROOT, finish

# isort: split
from gauss_krueger.core import METHODS, WGS84, GaussKrueger
from gauss_krueger.core.methods.accuracy import ground_distance
from gauss_krueger.core.methods.comparison import with_unit

if __name__ == "__main__":
    path = ROOT / "tests" / "data" / "reference_wgs84.csv"
    lon, lat, x, y, scale, convergence = np.loadtxt(
        path, np.longdouble, delimiter=",", skiprows=1
    ).T
    bands = {
        "Within 3°": np.abs(lon) <= 3,
        "Within 4,200 km": np.abs(x) <= 4.2e6,
        "Whole domain": x == x,
    }
    print(f"| Method | {' | '.join(bands)} | Scale | Convergence |\n{'|---' * 6}|")
    for method in METHODS:
        grid = GaussKrueger(WGS84, method=method)
        (u, v), (k, gamma) = grid.forward(lon, lat), grid.factors(lon, lat)
        errors = (
            np.hypot(u - x, v - y) / scale,
            ground_distance(WGS84, (lon, lat), grid.inverse(x, y)),
        )
        cells = [
            " / ".join(with_unit(float(np.nanmax(e[band]))) for e in errors)
            for band in bands.values()
        ]
        turn = ((gamma - convergence + 180) % 360 - 180) * np.cos(np.radians(lat))
        cells += [f"{np.nanmax(np.abs(k / scale - 1)):.0e}", f"{np.nanmax(np.abs(turn)):.0e}°"]
        print(f"| `{method}` | {' | '.join(cells)} |")
    finish()
