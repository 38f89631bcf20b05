"""gausskrueger:zonefields"""

from __future__ import annotations

from functools import cache

import numpy as np

from ....core.translation import tr
from ....core.zones import ZONE_SYSTEMS, split_easting
from ...adapters.crs.systems import text_of
from ...adapters.vector.places import representative_points
from ..algorithm import Algorithm
from ..inputs.features import geometry_batches
from ..inputs.grid import add_datum, chosen_datum
from ..inputs.layer_extent import checked_extent
from ..inputs.zone import Zoning, add_numbering, add_system
from ..job import Job

_FIELDS = {"gk_zone": int, "gk_east": float, "gk_north": float, "gk_crs": str}
_SHAPEFILE_TEXT = 254


class ZoneFields(Algorithm):
    """Adds each feature's zone, its easting and northing there, and the zone's CRS.

    The fields are gk_zone, gk_east, gk_north and gk_crs. Lines and polygons are taken at a point
    on them. The CRS is an EPSG code if the datum has one for that zone, and a definition if not.
    Either can drive the CRS of an atlas map.
    """

    NAME, TITLE, GROUP = "zonefields", "Add zone and coordinates", "zones"
    TAGS = "utm,zone,easting,northing,atlas,epsg"

    def define(self) -> None:
        self.add_input(tr("Any vector layer with a CRS."))
        add_system(self)
        self.add_number(
            "ZONE", tr("Force this zone"), None, tr("Empty: each feature's own zone."), whole=True
        )
        add_numbering(self)
        add_datum(self, tr("Empty: that of the layer."))
        self.add_sink("OUTPUT", tr("With zones"), tr("The input with the new fields."))

    def execute(self, job: Job) -> None:
        source = job.source()
        own, _ = checked_extent(job, source)
        system, datum = job.choice("SYSTEM", ZONE_SYSTEMS), chosen_datum(job, own)
        forced = job.optional_whole("ZONE")
        if forced is not None:
            system.central_meridian(forced)
        zoning = Zoning(job, own, datum, system, forced)
        sink = job.extended_sink(source, _FIELDS)

        @cache
        def crs_text(zone: int, south: bool) -> str:
            text = text_of(zoning.crs(zone, south))
            if len(text) > _SHAPEFILE_TEXT and job.results["OUTPUT"].lower().endswith(".shp"):
                job.warn(
                    tr("A shapefile cuts the definitions in gk_crs short. Save as GeoPackage.")
                )
            return text

        for features, geometries in geometry_batches(job, source):
            x, y, _ = representative_points(geometries)
            zones, south, easting, northing = zoning.place(x, y)
            job.unplaced(features, np.isnan(easting))
            misread = (split_easting(easting)[0] != zones) & np.isfinite(easting) & zoning.numbered
            for at in np.flatnonzero(misread).tolist():
                job.fault(
                    tr(
                        "{count} feature(s) lie over 500 km from the central meridian, so their "
                        "eastings do not start with the zone's number (ids {ids})."
                    ),
                    features[at].id(),
                )
            rows = zip(zones.tolist(), easting.tolist(), northing.tolist(), south.tolist())
            sink.write_extended(
                features,
                ((z, e, n, crs_text(z, s)) if e == e else [None] * 4 for z, e, n, s in rows),
            )
