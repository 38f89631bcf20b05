"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import ICON
from .algorithm import Algorithm
from .algorithms.compare_methods import CompareMethods
from .algorithms.design_grid import DesignGrid
from .algorithms.distortion_map import DistortionMap
from .algorithms.export_points import ExportPoints
from .algorithms.factors import Factors
from .algorithms.fit_grid import FitGrid
from .algorithms.graticule import Graticule
from .algorithms.import_points import ImportPoints
from .algorithms.kilometre_grid import KilometreGrid
from .algorithms.map_sheets import MapSheets
from .algorithms.polar_graticule import PolarGraticule
from .algorithms.print_sheet import PrintSheet
from .algorithms.reduce_lines import ReduceLines
from .algorithms.reproject import Reproject
from .algorithms.reproject_raster import ReprojectRaster
from .algorithms.sphere import Sphere
from .algorithms.zone_boundaries import ZoneBoundaries
from .algorithms.zone_fields import ZoneFields

#: Group by group, in the order of the menu and the manual.
ALGORITHMS: list[type[Algorithm]] = [
    CompareMethods,
    Sphere,
    Reproject,
    ReprojectRaster,
    Graticule,
    KilometreGrid,
    PolarGraticule,
    Factors,
    DistortionMap,
    ZoneFields,
    ExportPoints,
    ImportPoints,
    ZoneBoundaries,
    DesignGrid,
    FitGrid,
    ReduceLines,
    MapSheets,
    PrintSheet,
]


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
