"""gausskrueger:printsheet"""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
    QgsProject,
)
from qgis.PyQt import sip

from ....core.errors import GaussKruegerError, within
from ....core.maps.paper import PAPERS
from ....core.maps.steps import length_step
from ....core.notation.angles import format_angle
from ....core.translation import tr, translatable
from ...layout.design import Design, design_at, design_on
from ...layout.export import check_format, export, resolution
from ...layout.sheet_layout import add_to_project, build_layout, free_name
from ...layout.subject import Subject
from ..algorithm import Algorithm
from ..inputs.print_area import PrintArea, add_print_area, chosen_print_area
from ..job import Job

_USUAL_PAPER = "A3"
_LONGEST_TITLE = 200


class PrintSheet(Algorithm):
    """Makes a topographic sheet of the project's visible layers, as a layout and a PDF or PNG.

    The map is on the grid at an exact scale, in a frame of meridians and parallels. It has a minute
    bar, the kilometre grid, the next zone's ticks near a zone's edge, a scale bar, a north diagram
    and a note of its datum and projection. With no choices it prints the map view.

    The layout is added to the project, where you can go on editing it.
    """

    NAME, TITLE, GROUP = "printsheet", "Print sheet", "sheets"
    TAGS = "layout,pdf,png,topographic,paper,nomenclature,north diagram"

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def define(self) -> None:
        add_print_area(self)
        self.add_number(
            "MAP_SCALE",
            tr("Scale (1:…)"),
            None,
            tr("Such as 25000. Empty: that of a named sheet, or the largest round one that fits."),
            whole=True,
        )
        self.add_choice(
            "PAPER",
            tr("Paper"),
            [translatable("Automatic"), *PAPERS],
            tr("Automatic is the smallest that holds the sheet at its scale, or with no scale A3."),
        )
        self.add(
            QgsProcessingParameterString("TITLE", tr("Title"), optional=True),
            tr("Empty: the project's title, the sheet's name, or else the place."),
        )
        self.add_number(
            "SPACING",
            tr("Spacing (grid units)"),
            None,
            tr("Between grid lines. Empty: a round spacing that suits the scale."),
            advanced=True,
        )
        self.add_number(
            "DPI",
            tr("Resolution (dots per inch)"),
            None,
            tr("For a PNG, and for rasters in a PDF. Empty: 300, or less on paper beyond A1."),
            advanced=True,
            whole=True,
        )
        formats = "PDF (*.pdf);;PNG (*.png)"
        self.add(
            QgsProcessingParameterFileDestination(
                "OUTPUT", tr("Printed sheet"), formats, optional=True
            ),
            tr("A PDF or PNG. Skip it to get only the layout."),
        )
        self.addOutput(QgsProcessingOutputString("LAYOUT", tr("Name of the layout")))

    def execute(self, job: Job) -> None:
        own_project = job.context.project()
        project = own_project or QgsProject()
        _check_layers(job, project)
        if path := job.file("OUTPUT"):
            check_format(path)
        area = chosen_print_area(job, project)
        subject = _subject(job, area, project)
        design = _design(job, subject, area)
        dpi = job.optional_number("DPI")
        dpi = resolution(
            design.page, dpi if dpi is None else within(tr("resolution"), dpi, 10, 3000)
        )
        layout = build_layout(project, subject, design, job.stop_if_canceled)
        layout.setName(free_name(project, subject.place or subject.title))
        layout.renderContext().setDpi(dpi)
        job.feedback.setProgress(30)
        job.stop_if_canceled()
        if path:
            for message in export(layout, path):
                job.warn(tr("A layer could not be drawn in full: {message}", message=message))
            job.stop_if_canceled()
            job.deliver("OUTPUT")
        if own_project is None:
            sip.delete(layout)  # before the project that it points to
        else:
            job.results["LAYOUT"] = layout.name()
            job.info(tr("The layout is “{name}”, under Project, Layouts.", name=layout.name()))
            job.at_end(partial(add_to_project, layout))


def _check_layers(job: Job, project: QgsProject) -> None:
    """Keep the output off the project's files, and say what will be missing from the sheet."""
    for layer in project.mapLayers().values():
        job.protect(layer)
    layers = project.mapThemeCollection().masterVisibleLayers()
    if not layers:
        job.info(tr("No layer is visible, so the sheet has only its frame and grid."))
    for layer in layers:
        if not layer.isValid():
            job.warn(
                tr(
                    "The layer “{name}” is missing from the sheet: it cannot be opened.",
                    name=layer.name(),
                )
            )
        elif layer.isSpatial() and not layer.crs().isValid():
            job.warn(
                tr(
                    "The layer “{name}” has no CRS, and is taken to be on the grid.",
                    name=layer.name(),
                )
            )


def _subject(job: Job, area: PrintArea, project: QgsProject) -> Subject:
    title = " ".join(job.get("String", "TITLE").split())
    if len(title) > _LONGEST_TITLE:
        raise GaussKruegerError(
            tr("The title has more than {limit} characters. Shorten it.", limit=_LONGEST_TITLE)
        )
    title = title or " ".join(project.title().split())[:_LONGEST_TITLE]
    spacing = None
    if job.is_given("SPACING"):
        spacing = length_step(tr("spacing"), job.number("SPACING"))
    place = _place(area) if area.sheet or not title else ""
    return Subject(area.crs, area.route, area.box, area.datum, title, place, spacing)


def _place(area: PrintArea) -> str:
    if area.sheet:
        return tr("Sheet {name}", name=area.sheet.name)
    west, south, east, north = area.box
    if area.box.width >= 360:
        return tr("North polar region") if north == 90 else tr("South polar region")
    lon, lat = ((west + east) / 2 + 180) % 360 - 180, (south + north) / 2
    return f"{format_angle(lat, 0, 'NS', 2)} {format_angle(lon, 0, 'EW', 2)}"


def _design(job: Job, subject: Subject, area: PrintArea) -> Design:
    paper, scale = job.choice("PAPER", [None, *PAPERS]), job.optional_number("MAP_SCALE")
    if scale is None and paper is None and area.sheet:
        scale = area.sheet.scale
    if scale is None:
        design = design_on(subject, paper or _USUAL_PAPER)
    else:
        scale = within(tr("map scale"), scale, 1, 1e9)
        design = design_at(subject, scale, [paper] if paper else list(PAPERS))
    scale = design.border.neatline.scale
    job.info(tr("Scale 1:{scale:,.0f}, on {paper} paper.", scale=scale, paper=design.paper))
    return design
