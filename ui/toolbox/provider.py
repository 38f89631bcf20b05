"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import ICON
from .compare_methods import CompareMethods
from .distortion_map import DistortionMap
from .export_points import ExportPoints
from .factors import Factors
from .graticule import Graticule
from .import_points import ImportPoints
from .kilometre_grid import KilometreGrid
from .polar_graticule import PolarGraticule
from .reproject import Reproject
from .reproject_raster import ReprojectRaster
from .sphere import Sphere
from .zone_boundaries import ZoneBoundaries
from .zone_fields import ZoneFields

ALGORITHMS = (
    Reproject,
    ReprojectRaster,
    Sphere,
    CompareMethods,
    Graticule,
    PolarGraticule,
    KilometreGrid,
    Factors,
    DistortionMap,
    ZoneFields,
    ZoneBoundaries,
    ImportPoints,
    ExportPoints,
)


class Provider(QgsProcessingProvider):
    """Algorithm ids start with gausskrueger:."""

    def id(self) -> str:
        return "gausskrueger"

    def name(self) -> str:
        return "Gauss-Krüger"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
