"""gausskrueger:sphere"""

from __future__ import annotations

from dataclasses import replace

from ....core.crs.datum import Datum
from ....core.crs.frames import DegreeFrame, Frame, GridFrame
from ....core.crs.route import Route
from ....core.crs.sphere import ConformalFrame, LapaineFrame, SphereLabel
from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.spheres import LapaineSphere
from ....core.translation import tr, translatable
from ...adapters.crs.systems import Crs, definition_of, degree_frame, geographic_crs, wkt_of
from ...adapters.vector.transformer import Transformer
from ..algorithm import Algorithm
from ..inputs.grid import add_datum, chosen_datum
from ..inputs.layer_extent import checked_extent
from ..job import Job
from ..outputs.transformed import add_outputs, add_tolerance, transform_layer


class Sphere(Algorithm):
    """Maps a layer conformally from the ellipsoid to a sphere, or back.

    On Lapaine's sphere the central meridian keeps its length, and the sphere's transverse
    Mercator is Gauss-Krüger. On the conformal sphere every longitude stays as it is.

    The output is in degrees on the sphere, with a local CRS that QGIS refuses to transform. That
    CRS records the sphere, central meridian and datum, which the way back takes from it.
    """

    NAME, TITLE, GROUP = "sphere", "Map to or from the sphere", "reproject"
    TAGS = "lapaine,conformal,sphere,latitude"

    def define(self) -> None:
        self.add_input(tr("Any layer with a CRS; for the way back, one in degrees on the sphere."))
        directions = translatable("To the sphere"), translatable("From the sphere")
        self.add_choice("DIRECTION", tr("Direction"), directions, tr("Which way."))
        spheres = translatable("Lapaine's sphere"), translatable("Conformal sphere")
        self.add_choice("SPHERE", tr("Sphere"), spheres, tr("Which one."))
        self.add_number(
            "CENTRAL_MERIDIAN", tr("Central meridian (degrees)"), 0.0, tr("For Lapaine's sphere.")
        )
        self.only_if(["CENTRAL_MERIDIAN"], lambda given: not given["SPHERE"])
        add_tolerance(self)
        add_datum(self, tr("That of the ellipsoid. Empty: the layer's."))
        add_outputs(self, tr("Mapped"))

    def execute(self, job: Job) -> None:
        back = job.choice("DIRECTION", (False, True))
        source = job.source(needs_crs=False)
        own = source.sourceCrs()
        recorded = SphereLabel.read(wkt_of(own))
        if recorded and not back:
            raise GaussKruegerError(
                tr("The layer is on a sphere already. Choose “From the sphere”.")
            )
        label = recorded or SphereLabel(
            job.choice("SPHERE", (True, False)), "", job.number("CENTRAL_MERIDIAN")
        )
        if back:
            datum = _datum_to_return_to(job, recorded)
            start: Frame = ConformalFrame(datum.ellipsoid)
            if label.is_lapaine:
                start = LapaineFrame(LapaineSphere(datum.ellipsoid, label.central_meridian))
            crs, routes = geographic_crs(datum), [Route(start, degree_frame(datum))]
        else:
            datum = chosen_datum(job, checked_extent(job, source)[0])
            label = label._replace(datum=datum.code or datum.name)
            routes = _routes(job.route(own, geographic_crs(datum)), datum, label)
            crs = Crs.fromWkt(label.wkt())
        if label.is_lapaine:
            meridian = label.central_meridian
            job.info(
                tr(
                    "Lapaine's sphere on {meridian:g}°, of {datum}",
                    meridian=meridian,
                    datum=datum.name,
                )
            )
        else:
            job.info(tr("The conformal sphere, of {datum}", datum=datum.name))
        transformers = [
            Transformer(
                route,
                job.number("TOLERANCE") / len(routes),
                lambda each: job.log_datum_step(each.route, each.source.x, each.source.y),
                job.feedback.isCanceled,
            )
            for route in routes
        ]
        transform_layer(job, source, transformers, crs, check_cuts=True)


def _routes(first: Route, datum: Datum, label: SphereLabel) -> list[Route]:
    """Lead a route on to the sphere. Lapaine's goes through the plane, where its tear is cut."""
    if not label.is_lapaine:
        return [replace(first, target=ConformalFrame(datum.ellipsoid))]
    mapping = LapaineSphere(datum.ellipsoid, label.central_meridian)
    plane = GridFrame(GaussKrueger(mapping.sphere, label.central_meridian))
    return [
        replace(first, target=GridFrame(mapping.grid)),
        Route(plane, DegreeFrame(mapping.sphere)),
    ]


def _datum_to_return_to(job: Job, recorded: SphereLabel | None) -> Datum:
    if recorded and (crs := Crs(recorded.datum)).isValid():
        if job.is_given("DATUM"):
            job.warn(tr("Not used, because the layer records its datum: DATUM."))
        return definition_of(crs).datum
    if not job.is_given("DATUM"):
        raise GaussKruegerError(
            tr("The layer does not record its ellipsoid. Choose the datum, under Advanced.")
        )
    return chosen_datum(job)
