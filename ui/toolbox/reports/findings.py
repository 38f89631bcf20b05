"""What a fit has found, in words: for the log and for the report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core.numerics.arrays import Pair
from ....core.site.fitting import Identification
from ....core.site.matching import FOOT, US_SURVEY_FOOT, Reading
from ....core.translation import tr
from ...adapters.site.fitted_crs import FittedCrs

_NAMED_BLUNDERS = 10
#: Within this RMS in metres, a known grid may be the right one with a rough datum operation.
_NEAR = 20
#: Above this RMS in metres the fit is no survey.
_POOR = 0.5
#: Points that reach so many metres from their middle are not to blame for a poor fit's errors.
_WIDE = 5000
#: With fewer points a blunder may go unnoticed.
_FEW = 5
#: A scale further from 1 is no grid's own.
_ODD_SCALE = 0.01


@dataclass(frozen=True, eq=False)
class Findings:
    """The result of fitting the points with these `labels`, at these `degrees`."""

    found: Identification
    result: FittedCrs
    labels: Sequence[str]
    degrees: Pair

    def summary(self) -> list[str]:
        """Say what the grid is, and how far it can be trusted."""
        found, count = self.found, int(np.sum(~self.found.fit.outliers))
        misfit = tr(
            "The RMS of the residuals is {rms:.4f} m, from {count} points.",
            rms=found.rms,
            count=count,
        )
        if found.matches:
            known = found.matches[0].known
            first = tr("The grid is {name} ({code}).", name=known.name, code=known.code)
            lines = [first, misfit, *self._rivals()]
        else:
            first = tr("No grid of the registry fits these points, so one has been fitted.")
            lines = [first, self._model(), misfit, *self._reach(), *self._near_miss()]
        if count < _FEW:
            lines.append(
                tr("With so few points a blunder may go unnoticed. Five or more are safer.")
            )
        return lines

    def warnings(self) -> list[str]:
        """Say what the user must act on."""
        found, fit = self.found, self.found.fit
        lines = _slips(found.reading, self.result.unit)
        for at in np.flatnonzero(fit.outliers)[:_NAMED_BLUNDERS].tolist():
            lines.append(
                tr(
                    "Point {label} is a blunder: it is {miss:,.3f} m off, and was left out of the "
                    "fit. Check its coordinates.",
                    label=self.labels[at],
                    miss=abs(found.residuals[at]),
                )
            )
        if (count := int(fit.outliers.sum())) > _NAMED_BLUNDERS:
            lines.append(tr("In all {count} points are blunders: see gk_outlier.", count=count))
        if found.rms > _POOR:
            lines.append(
                tr(
                    "The fit is poor, with an RMS of {rms:,.2f} m. The points are rough, some are "
                    "wrong, or the grid is not transverse Mercator.",
                    rms=found.rms,
                )
            )
        return lines if found.matches else lines + self._doubts()

    def _rivals(self) -> list[str]:
        best, *others = self.found.matches
        codes = [match.known.code for match in others if match.slips <= best.slips]
        text = tr(
            "The points cannot tell it from these, so check it against the source of your data: "
            "{codes}.",
            codes=", ".join(codes),
        )
        return [text] if codes else []

    def _model(self) -> str:
        fitted = self.found.fit.fitted
        if "rotation" in fitted:
            return tr(
                "It is a transverse Mercator grid with a rotation of {angle:.10g}°, counted "
                "clockwise from its north.",
                angle=self.found.fit.rotation,
            )
        grid = self.found.fit.grid
        return tr(
            "It is a transverse Mercator grid on the meridian {meridian:.10g}°, with the scale "
            "{scale:.10g}.",
            meridian=grid.central_meridian,
            scale=grid.scale,
        )

    def _reach(self) -> list[str]:
        trust = self.found.fit.trust
        lines = [
            tr(
                "The points lie within {radius:,.2f} km of their middle. The grid can be trusted "
                "to {tolerance:g} m as far as {reach:,g} km from there, with 95 % confidence, if "
                "it is a transverse Mercator grid throughout.",
                radius=trust.radius / 1000,
                tolerance=trust.tolerance,
                reach=trust.reach / 1000,
            )
        ]
        if self.found.fit.rotation and "meridian" in trust.loose:
            lines.append(
                tr(
                    "The points are too close together to tell the central meridian from the "
                    "rotation. Within that distance it makes no difference."
                )
            )
        return lines

    def _near_miss(self) -> list[str]:
        kept = ~self.found.fit.outliers
        return [
            tr(
                "{name} ({code}) misses by only {rms:.3f} m. It may be the grid, if the points or "
                "the datum operation are off by that much.",
                name=match.known.name,
                code=match.known.code,
                rms=match.rms(kept),
            )
            for match in self.found.near_misses[:1]
            if match.rms(kept) < _NEAR
        ]

    def _doubts(self) -> list[str]:
        fit, lines = self.found.fit, []
        is_misfit = fit.rms > _POOR and fit.trust.radius > _WIDE
        loose = () if is_misfit else fit.trust.loose
        if "meridian" in loose and not fit.rotation:
            lines.append(
                tr(
                    "The points are too close together to fix the central meridian. Use the grid "
                    "only near them, or add points further out."
                )
            )
        if "scale" in loose:
            lines.append(
                tr(
                    "The points are too close together to fix the scale, which is uncertain by "
                    "{ppm:,.0f} ppm. Use the grid only near them, or add points further out.",
                    ppm=fit.trust.errors["scale"] * 1e6,
                )
            )
        if fit.may_be_mirrored:
            lines.append(
                tr(
                    "The points lie on a line, so they cannot show whether the two fields are "
                    "swapped. Add a point to one side before using the grid off that line."
                )
            )
        if abs(fit.grid.scale - 1) > _ODD_SCALE:
            lines.append(
                tr(
                    "The scale is {scale:.6g}, so the numbers are neither metres nor feet. The CRS "
                    "reproduces them, but distances measured on it will be wrong.",
                    scale=fit.grid.scale,
                )
            )
        return lines


def unit_name(metres: float) -> str:
    """Name a unit of so many metres, in the plural."""
    names = {1: tr("metres"), FOOT: tr("international feet"), US_SURVEY_FOOT: tr("US survey feet")}
    usual = (name for size, name in names.items() if math.isclose(size, metres, rel_tol=1e-9))
    return next(usual, tr("units of {metres:.10g} m", metres=metres))


def _slips(reading: Reading, unit: float) -> list[str]:
    """Say what to do with the numbers before they go with a CRS in units of `unit` metres."""
    lines = []
    if reading.swapped:
        lines.append(
            tr(
                "The coordinates are swapped: the easting field holds the northing. Exchange the "
                "two before you use this CRS."
            )
        )
    if reading.zone > 0:
        lines.append(
            tr(
                "The eastings have lost their zone number, {zone}. Add {metres:,} m to them "
                "before you use this CRS.",
                zone=reading.zone,
                metres=reading.zone * 1_000_000,
            )
        )
    elif reading.zone < 0:
        lines.append(
            tr(
                "The eastings carry the zone number {zone}, which this CRS does not have. Take "
                "{metres:,} m off them before you use it.",
                zone=-reading.zone,
                metres=-reading.zone * 1_000_000,
            )
        )
    if not math.isclose(reading.metres, unit, rel_tol=1e-9):
        lines.append(
            tr(
                "The coordinates are in {given}, but the CRS is in {expected}. Multiply them by "
                "{factor:.13g} before you use it.",
                given=unit_name(reading.metres),
                expected=unit_name(unit),
                factor=reading.metres / unit,
            )
        )
    return lines
