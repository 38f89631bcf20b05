"""Calls GDAL so that no failure goes unseen, whether or not it is set to raise exceptions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from osgeo import gdal

from ....core.errors import GaussKruegerError
from ....core.translation import tr, translatable

READING = translatable(
    "The raster could not be read: {reason}. Check that its file is whole, and that GDAL opens it."
)
WRITING = translatable(
    "The raster could not be written: {reason}. Check that the disk has room, and that the format "
    "can hold these bands. A GeoTIFF always can."
)
RESAMPLING = translatable(
    "GDAL could not resample the raster: {reason}. Try another resampling or pixel size."
)


def failure(message: str, reason: str) -> GaussKruegerError:
    """Return the error for one of the messages above."""
    return GaussKruegerError(tr(message, reason=reason.strip().rstrip(".")))


@contextmanager
def checked(message: str) -> Iterator[None]:
    """Raise our error if GDAL reports one in this thread, as it does on a flush or a close too."""
    reasons: list[str] = []

    def note(level: int, number: int, text: str) -> None:
        if level >= gdal.CE_Failure:
            reasons.append(text)

    gdal.PushErrorHandler(note)
    try:
        yield
    except RuntimeError as error:
        reasons.append(str(error))
    finally:
        gdal.PopErrorHandler()
    if reasons:
        raise failure(message, reasons[0])


@contextmanager
def configured(option: str, value: str) -> Iterator[None]:
    """Set one of GDAL's configuration options, for this thread alone."""
    before = gdal.GetThreadLocalConfigOption(option, None)
    gdal.SetThreadLocalConfigOption(option, value)
    try:
        yield
    finally:
        gdal.SetThreadLocalConfigOption(option, before)
