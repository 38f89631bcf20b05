"""The report on a fitted grid."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ....core.numerics.arrays import Array
from ....core.site.matching import Match
from ....core.translation import tr
from ...adapters.crs.systems import definition_of
from .charts import residual_plan
from .design import parameter_rows
from .findings import Findings, unit_name
from .page import Page

_RUNNERS_UP = 10


def fit_report(findings: Findings) -> Page:
    """Return the page, but for how to use the CRS."""
    page = Page(tr("What grid are these coordinates in?"))
    for text in findings.summary():
        page.paragraph(text)
    for text in findings.warnings():
        page.warning(text)
    if not findings.found.matches:
        _add_parameters(page, findings)
    _add_runners_up(page, findings)
    _add_residuals(page, findings)
    return page


def _add_parameters(page: Page, findings: Findings) -> None:
    fit = findings.found.fit
    fitted = tr("fitted")

    def source(name: str, factor: float, unit: str) -> str:
        if name not in fit.fitted:
            return tr("held: the points ask for no other")
        error = float(f"{fit.trust.errors[name] * factor:.2g}")
        return tr("fitted, ± {error}", error=f"{error:g}{unit}")

    rows = parameter_rows(fit.grid, definition_of(findings.result.crs).datum.name)
    sources = [
        tr("that of the layer"),
        source("meridian", 3600, "″"),
        source("scale", 1e6, " ppm"),
        tr("held: the false northing does its work"),
        fitted,
        fitted,
    ]
    table = [[*row, text] for row, text in zip(rows, sources)]
    if fit.rotation:
        table.append([tr("Rotation about the false origin"), f"{fit.rotation:.10g}°", fitted])
    table.append([tr("Unit"), unit_name(findings.result.unit), ""])
    page.heading(tr("The fitted grid"))
    page.table([], table, False)
    if findings.result.is_oblique:
        page.paragraph(
            tr(
                "Transverse Mercator has no rotation, so the CRS is an oblique Mercator that "
                "agrees with this grid to 0.5 mm over the site. Any format can hold it."
            )
        )
    elif fit.rotation:
        page.paragraph(
            tr("The CRS is a derived one. Save layers as GeoPackage: shapefiles lose it.")
        )


def _add_runners_up(page: Page, findings: Findings) -> None:
    found, kept = findings.found, ~findings.found.fit.outliers
    listed = [(match, tr("yes")) for match in found.matches[1:]]
    listed += [(match, tr("no")) for match in found.near_misses]
    if not listed:
        return
    page.heading(tr("Runners-up"))
    rows = [
        [f"{m.known.name} ({m.known.code})", f"{m.rms(kept):.3f}", verdict, _provisos(m)]
        for m, verdict in listed[:_RUNNERS_UP]
    ]
    page.table([tr("CRS"), tr("RMS (m)"), tr("Fits"), tr("With")], rows, False)


def _add_residuals(page: Page, findings: Findings) -> None:
    found, outliers = findings.found, findings.found.fit.outliers
    page.heading(tr("Residuals"))
    page.paragraph(
        tr(
            "A residual is the given coordinate less the computed one. The leave-one-out miss "
            "is how far off a point is when the grid is found without it."
        )
    )
    easting, northing = found.fit.grid.forward(*findings.degrees)
    page.chart(residual_plan(easting + 1j * northing, found.residuals, outliers, findings.labels))
    head = [
        tr("Control point"),
        tr("Easting (m)"),
        tr("Northing (m)"),
        tr("Leave-one-out miss (m)"),
        "",
    ]
    page.table(
        head, _residual_rows(findings.labels, found.residuals, found.left_out, outliers), True
    )


def _residual_rows(
    labels: Sequence[str], residuals: Array, left_out: Array, outliers: Array
) -> list[list[str]]:
    return [
        [
            label,
            *(f"{round(part, 4) + 0:+.4f}" for part in (residual.real, residual.imag)),
            "–" if math.isnan(miss) else f"{miss:.4f}",
            tr("blunder") if is_blunder else "",
        ]
        for label, residual, miss, is_blunder in zip(labels, residuals, left_out, outliers)
    ]


def _provisos(match: Match) -> str:
    reading = match.reading
    provisos = (
        (reading.swapped, tr("swapped axes")),
        (reading.zone > 0, tr("a lost zone number")),
        (reading.zone < 0, tr("an added zone number")),
        (match.is_in_other_unit, unit_name(reading.metres)),
        (match.is_ballpark, tr("a ballpark datum operation")),
    )
    return ", ".join(text for applies, text in provisos if applies)
