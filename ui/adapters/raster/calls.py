"""Calls GDAL so that no failure goes unseen, whether or not it is set to raise exceptions."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from osgeo import gdal

from ....core.errors import GaussKruegerError
from ....core.translation import tr, translatable

#: How many threads resample, and how many compress.
THREADS = min(os.cpu_count() or 1, 4)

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


class Run(Protocol):
    """What the work on a raster needs from the run that it is part of."""

    def stop_if_canceled(self) -> None:
        """Raise if the user has cancelled."""

    def scratch(self, name: str) -> str:
        """Return the path for a working file."""

    def warn(self, text: str) -> None:
        """Write a warning to the log."""


class Unsupported(GaussKruegerError):
    """GDAL says that a format cannot do what was asked."""


def failure(message: str, reason: str, number: int = 0) -> GaussKruegerError:
    """Return the error for one of the messages above, and GDAL's number of the error."""
    kind = Unsupported if number == gdal.CPLE_NotSupported else GaussKruegerError
    return kind(tr(message, reason=reason.strip().rstrip(".")))


@contextmanager
def checked(message: str) -> Iterator[None]:
    """Raise our error if GDAL reports one in this thread, as it does on a flush or a close too."""
    reasons: list[tuple[str, int]] = []

    def note(level: int, number: int, text: str) -> None:
        if level >= gdal.CE_Failure:
            reasons.append((text, number))

    gdal.PushErrorHandler(note)
    try:
        yield
    except RuntimeError as error:
        reasons.append((str(error), gdal.GetLastErrorNo()))
    finally:
        gdal.PopErrorHandler()
    if reasons:
        raise failure(message, *reasons[0])


def open_raster(path: str, message: str, options: Sequence[str] = ()) -> gdal.Dataset:
    """Open a file to read. What GDAL complains of on the way counts only if it gives up."""
    dataset = None
    try:
        with checked(message):
            flags = gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR
            dataset = gdal.OpenEx(path, flags, open_options=list(options))
    except GaussKruegerError:
        if dataset is None:
            raise
    return dataset


def close_checked(held: list[gdal.Dataset]) -> None:
    """Close the dataset in a list, which must hold the last reference to it.

    Before 3.8, GDAL closes a dataset only when that goes.
    """
    with checked(WRITING):
        try:
            if held and hasattr(held[0], "Close"):
                held[0].Close()
        finally:
            held.clear()


@contextmanager
def configured(option: str, value: str) -> Iterator[None]:
    """Set one of GDAL's configuration options, for this thread alone."""
    before = gdal.GetThreadLocalConfigOption(option, None)
    gdal.SetThreadLocalConfigOption(option, value)
    try:
        yield
    finally:
        gdal.SetThreadLocalConfigOption(option, before)
