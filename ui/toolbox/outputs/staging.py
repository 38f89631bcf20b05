"""An output is written in a folder of its own, and takes its place only when it is whole."""

from __future__ import annotations

import os
import shutil
import tempfile
import uuid
from contextlib import suppress

from osgeo import gdal

from ....core.errors import GaussKruegerError
from ....core.translation import tr
from .locations import Location, side_cars


class StagedFile:
    """`path` is where to write what belongs at `location`."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self._home, name = os.path.split(os.path.abspath(location.path))
        self._is_stream = os.path.exists(location.path) and not (
            os.path.isfile(location.path) or os.path.isdir(location.path)
        )
        _check_writable(location.path, self._home)
        # Beside the destination, so that the last step is a rename and needs no room.
        beside = None if self._is_stream else self._home
        self._folder = tempfile.mkdtemp(prefix=".gauss_krueger_", dir=beside)
        self.path = os.path.join(self._folder, name)

    def rename(self, name: str) -> None:
        """Take note that the file is being written under another name."""
        self.path = os.path.join(self._folder, name)
        self.location = Location(os.path.join(os.path.dirname(self.location.path), name))

    def destinations(self) -> list[str]:
        """Return where the files that have been written belong."""
        return [os.path.join(self._home, name) for name in os.listdir(self._folder)]

    def check_room(self) -> None:
        """Raise OSError if a file cannot grow by a byte: then a full disk may have cut it short.

        Many of GDAL's drivers do not report a write that fails as they close the file.
        """
        for folder, _, names in os.walk(self._folder):
            for name in names:
                with open(os.path.join(folder, name), "ab", buffering=0) as file:
                    size = file.tell()
                    file.write(b"\0")
                    file.truncate(size)

    def replace(self, spared: list[str]) -> None:
        """Put the files in place. Side-cars of what was there go with it, unless `spared`."""
        if self._is_stream:
            with open(self.path, "rb") as file, open(self.location.path, "wb") as stream:
                shutil.copyfileobj(file, stream)
        elif self.location.table and os.path.exists(self.location.path):
            _merge_table(self.path, self.location)
        else:
            stale = [path for path in side_cars(self.location.path) if path not in spared]
            self._swap(stale if os.path.exists(self.location.path) else [])

    def discard(self) -> None:
        """Remove the folder, with whatever is left in it."""
        shutil.rmtree(self._folder, ignore_errors=True)

    def _swap(self, stale: list[str]) -> None:
        """Set the old files aside and move the new ones in. If a step fails, go back."""
        new = {
            os.path.join(self._folder, os.path.basename(path)): os.path.realpath(path)
            for path in self.destinations()
        }
        for source, target in new.items():
            if os.path.isfile(target):
                shutil.copymode(target, source)
        aside = tempfile.mkdtemp(dir=self._folder)
        old = sorted({os.path.abspath(p) for p in [*new.values(), *stale] if os.path.lexists(p)})
        moves = [(path, os.path.join(aside, str(number))) for number, path in enumerate(old)]
        done = []
        try:
            for source, target in [*moves, *new.items()]:
                shutil.move(source, target)
                done.append((source, target))
        except OSError:
            for source, target in reversed(done):
                shutil.move(target, source)
            raise


def _check_writable(path: str, folder: str) -> None:
    if not os.path.isdir(folder):
        raise GaussKruegerError(
            tr("There is no folder {folder}. Create it, or choose another.", folder=folder)
        )
    if os.path.isdir(path) and not path.lower().endswith(".gdb"):
        raise GaussKruegerError(tr("{path} is a folder. Give the name of a file.", path=path))
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise GaussKruegerError(tr("{path} is read-only. Choose another file.", path=path))


def _merge_table(staged: str, location: Location) -> None:
    """Copy a table into a file that holds others. An old GeoPackage table stays until the end."""
    container = None
    with suppress(RuntimeError):
        container = gdal.OpenEx(location.path, gdal.OF_VECTOR | gdal.OF_UPDATE)
    if container is None:
        raise GaussKruegerError(
            tr(
                "{path} cannot take a table. Choose a GeoPackage, or a new file.",
                path=location.path,
            )
        )
    exists = _index_of(container, location.table) is not None
    can_rename = exists and container.GetDriver().ShortName == "GPKG"
    name = f"new_{uuid.uuid4().hex}" if can_rename else location.table
    if not _copy_table(staged, container, name):
        reason = gdal.GetLastErrorMsg()
        with suppress(RuntimeError):
            if (index := _index_of(container, name)) is not None:
                container.DeleteLayer(index)
        raise OSError(reason)
    if can_rename:
        container.DeleteLayer(_index_of(container, location.table))
        quoted = location.table.replace('"', '""')
        container.ExecuteSQL(f'ALTER TABLE "{name}" RENAME TO "{quoted}"')


def _copy_table(staged: str, container: gdal.Dataset, name: str) -> bool:
    with suppress(RuntimeError):
        source = gdal.OpenEx(staged, gdal.OF_VECTOR)
        options = ["-overwrite", "-preserve_fid", "-gt", "unlimited", "-nln", name]
        if gdal.VectorTranslate(container, source, options=options):
            count = container.GetLayer(_index_of(container, name)).GetFeatureCount()
            return bool(count == source.GetLayer(0).GetFeatureCount())
    return False


def _index_of(container: gdal.Dataset, table: str) -> int | None:
    for index in range(container.GetLayerCount()):
        if container.GetLayer(index).GetName().casefold() == table.casefold():
            return index
    return None
