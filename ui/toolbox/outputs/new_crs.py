"""A CRS that a run has made: as a result, as a file and as a user CRS; and the run's report."""

from __future__ import annotations

import unicodedata
from functools import partial
from pathlib import Path

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
)

from ....core.errors import GaussKruegerError
from ....core.translation import tr
from ...adapters.crs.systems import Crs, wkt_of
from ...adapters.site.user_crs import save_user_crs
from ..algorithm import Algorithm
from ..job import Job
from ..reports.page import Page


def add_crs_name(algorithm: Algorithm) -> None:
    """Add CRS_NAME."""
    algorithm.add(
        QgsProcessingParameterString("CRS_NAME", tr("Save as a user CRS named"), optional=True),
        tr("With a name, the CRS joins QGIS's list of user-defined ones. None is overwritten."),
    )


def add_crs_outputs(algorithm: Algorithm) -> None:
    """Add REPORT, CRS_FILE and the result CRS."""
    algorithm.add(
        QgsProcessingParameterFileDestination("REPORT", tr("Report"), "HTML (*.html)", None, True),
        tr("One page with the figures, the definition of the CRS and how to use it."),
    )
    formats = "WKT (*.wkt);;ESRI WKT (*.prj)"
    algorithm.add(
        QgsProcessingParameterFileDestination(
            "CRS_FILE", tr("CRS file"), formats, None, True, False
        ),
        tr("The whole definition as WKT 2; or as a .prj, in the older form that shapefiles take."),
    )
    algorithm.addOutput(QgsProcessingOutputString("CRS", tr("CRS")))


def name_in_wkt(job: Job, default: str) -> str:
    """Return the user's name for the CRS in ASCII, since QGIS garbles other letters in WKT."""
    letters = unicodedata.normalize("NFKD", _given_name(job))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return plain if plain and plain.isascii() and plain.isprintable() else default


def _given_name(job: Job) -> str:
    return " ".join(str(job.get("String", "CRS_NAME")).split())


def crs_text(crs: Crs) -> str:
    """Return the authority's code, or else the WKT: a user CRS's code means nothing elsewhere."""
    code = str(crs.authid())
    return code if code and not code.startswith("USER:") else wkt_of(crs)


def deliver_crs(job: Job, crs: Crs, report: Page) -> None:
    """Hand out the CRS in each way that was asked for, and the report with a section on it."""
    job.results["CRS"] = crs_text(crs)
    if path := job.file("CRS_FILE"):
        Path(path).write_text(_file_text(crs, path), encoding="utf-8")
        job.deliver("CRS_FILE")
    if name := _given_name(job):
        job.at_end(partial(_save, job, crs, name))
    if path := job.file("REPORT"):
        _add_usage(report, crs, name)
        Path(path).write_text(report.html(), encoding="utf-8")
        job.deliver("REPORT")


def _file_text(crs: Crs, path: str) -> str:
    if not path.lower().endswith(".prj"):
        return wkt_of(crs)
    if text := crs.toWkt(Crs.WktVariant.WKT1_ESRI):
        return str(text)
    raise GaussKruegerError(tr("A .prj file cannot hold this CRS. Save it as a .wkt file."))


def _save(job: Job, crs: Crs, name: str) -> None:
    if saved := save_user_crs(crs, name):
        job.info(tr("The user CRS “{name}” is {code}.", name=saved[0], code=saved[1]))
    else:
        job.warn(tr("The user CRS could not be saved. Check that your QGIS profile is writable."))


def _add_usage(report: Page, crs: Crs, name: str) -> None:
    text, wkt = crs_text(crs), wkt_of(crs)
    if text != wkt:
        choose = tr("In QGIS, search for {code} wherever a CRS is chosen.", code=text)
    elif name:
        choose = tr(
            "In QGIS, search for “{name}” wherever a CRS is chosen: it is among the user-defined "
            "ones. If that name was taken, it has a number after it.",
            name=name,
        )
    else:
        choose = tr(
            "To have it in QGIS's list, run the tool again with a name under “Save as a user CRS "
            "named”, or paste the WKT below into Settings, Custom Projections."
        )
    report.heading(tr("How to use the CRS"))
    report.items(
        [
            choose,
            tr(
                "For data that already has these coordinates, use “Assign projection”. To bring "
                "other data onto the grid, reproject it with this as the target CRS."
            ),
            tr("In a model, connect the result “CRS” to any CRS parameter."),
            tr("For other programs, save the output “CRS file”, or copy the definition below."),
        ]
    )
    report.code("WKT", crs.toWkt(Crs.WktVariant.WKT_PREFERRED, True))
    if proj := crs.toProj():
        report.code(tr("PROJ string, which may not name the datum"), proj)
