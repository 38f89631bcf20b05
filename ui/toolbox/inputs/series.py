"""The SERIES parameter, and the sheets and datum that go with it."""

from __future__ import annotations

from contextlib import suppress

from ....core.crs.datum import Datum
from ....core.errors import GaussKruegerError
from ....core.maps.series import SERIES, Series, Sheet
from ....core.translation import tr
from ...adapters.crs.registry import polar_crs, zone_crs
from ...adapters.crs.systems import Crs, degree_frame
from ..algorithm import Algorithm
from ..job import Job
from .grid import chosen_datum


def add_series(algorithm: Algorithm) -> None:
    """Add SERIES."""
    algorithm.add_choice(
        "SERIES",
        tr("Series"),
        [series.title for series in SERIES],
        tr("The system of sheet names. Its datum is Pulkovo 1942, CGCS2000 or DHDN."),
    )


def chosen_series(job: Job) -> Series:
    """Return SERIES."""
    return job.choice("SERIES", SERIES)


def greenwich_datum(job: Job, fallback: Crs | None = None) -> Datum:
    """Return DATUM, which must count degrees from Greenwich as zones and sheets do."""
    datum = chosen_datum(job, fallback)
    if datum.prime_meridian or degree_frame(datum).degrees != 1:
        raise GaussKruegerError(
            tr(
                "Zones and sheets count degrees from Greenwich, and “{datum}” does not. Choose "
                "the Greenwich form of that datum.",
                datum=datum.name,
            )
        )
    return datum


def named_sheet(job: Job, name: str, scale: float | None) -> Sheet:
    """Return the sheet of a name in the chosen series. The log tells how an unusual one is read."""
    series = chosen_series(job)
    try:
        sheet = series.sheet_named(name, scale)
    except GaussKruegerError as error:
        raise GaussKruegerError(" ".join([str(error), *_other_series(name)])) from None
    if sheet.name != name.strip():
        job.info(
            tr(
                "“{typed}” is read as {name}, at 1:{scale:,}.",
                typed=name.strip(),
                name=sheet.name,
                scale=sheet.scale,
            )
        )
    return sheet


def sheet_crs(sheet: Sheet, datum: Datum) -> Crs:
    """Return the CRS that a sheet is drawn in: its zone, with the number in the easting."""
    if sheet.is_polar_cap:
        return polar_crs(datum, south=sheet.box.south < 0)
    return zone_crs(datum, sheet.zone_system, sheet.zone, numbered=True)


def _other_series(name: str) -> list[str]:
    for series in SERIES:
        with suppress(GaussKruegerError):
            series.sheet_named(name)
            return [tr("The series “{series}” has such a sheet.", series=tr(series.title))]
    return []
