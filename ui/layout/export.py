"""Writes a layout as PDF or PNG, and makes sure that the file is whole."""

from __future__ import annotations

import math
from pathlib import Path

from qgis.core import Qgis, QgsApplication, QgsLayout, QgsLayoutExporter
from qgis.PyQt.QtCore import QSize

from ...core.errors import GaussKruegerError, LimitError
from ...core.translation import tr

#: What a whole file of each format ends with.
_ENDINGS = {".pdf": b"%%EOF", ".png": b"IEND\xaeB`\x82"}
#: An image is built in memory, at four bytes a pixel.
MAX_PIXELS, _USUAL_PIXELS = 300_000_000, 75_000_000
_INCH = 25.4


def check_format(path: str) -> None:
    """Refuse a file that is neither PDF nor PNG."""
    if Path(path).suffix.lower() not in _ENDINGS:
        raise GaussKruegerError(
            tr("“{name}” is neither PDF nor PNG. End it in .pdf or .png.", name=Path(path).name)
        )


def resolution(page: complex, wanted: float | None) -> float:
    """Return the dots per inch for a page of this width and height: 300, or less beyond A1."""
    square_inches = page.real * page.imag / _INCH**2
    if wanted is None:
        return min(300, 50 * math.floor(math.sqrt(_USUAL_PIXELS / square_inches) / 50))
    if square_inches * wanted**2 > MAX_PIXELS:
        raise LimitError(
            tr(
                "At {dpi:g} dpi the page has more than {limit:,} pixels. Give at most {most} dpi.",
                dpi=wanted,
                limit=MAX_PIXELS,
                most=math.floor(math.sqrt(MAX_PIXELS / square_inches)),
            )
        )
    return wanted


def export(layout: QgsLayout, path: str) -> list[str]:
    """Write the page at the layout's resolution. Return what QGIS could not draw."""
    exporter, suffix = QgsLayoutExporter(layout), Path(path).suffix.lower()
    write = _write_pdf if suffix == ".pdf" else _write_png
    is_written = write(exporter, path)
    _close_idle_connections(layout)
    if not (is_written and _ends_with(path, _ENDINGS[suffix])):
        raise GaussKruegerError(
            tr(
                "“{name}” could not be written. Check its folder, the room on the disk, and that "
                "no other program has it open.",
                name=Path(path).name,
            )
        )
    return [error.message for error in layout.referenceMap().renderingErrors()]


def _write_pdf(exporter: QgsLayoutExporter, path: str) -> bool:
    settings = QgsLayoutExporter.PdfExportSettings()
    # Text stays text, so that the sheet can be searched.
    formats = Qgis.TextRenderFormat
    settings.textRenderFormat = getattr(formats, "PreferText", formats.AlwaysText)
    return bool(exporter.exportToPdf(path, settings) == QgsLayoutExporter.ExportResult.Success)


def _write_png(exporter: QgsLayoutExporter, path: str) -> bool:
    # `exportToImage` would also ask GDAL to georeference the PNG, which prints an error.
    image = exporter.renderPageToImage(0, QSize(), exporter.layout().renderContext().dpi())
    return bool(not image.isNull() and image.save(path, "PNG"))


def _close_idle_connections(layout: QgsLayout) -> None:
    """qgis_process 3.22 would close those of the drawn layers after GDAL has gone, and crash."""
    if QgsApplication.platform() == "desktop":
        return
    for layer in layout.referenceMap().layersToRender():
        if layer.providerType() == "ogr" and layer.isValid():
            layer.dataProvider().reloadData()


def _ends_with(path: str, ending: bytes) -> bool:
    """Qt reports no error when the disk fills up."""
    with open(path, "rb") as file:
        file.seek(max(Path(path).stat().st_size - 32, 0))
        return file.read().rstrip(b"\r\n ").endswith(ending)
