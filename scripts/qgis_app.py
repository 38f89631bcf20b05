"""Starts a headless QGIS with the plugin loaded, for the other Python scripts here."""

from __future__ import annotations

import importlib.util
import os
import sys
from pathlib import Path
from typing import Any

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from qgis.analysis import QgsNativeAlgorithms
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

ROOT = Path(__file__).resolve().parent.parent
APPLICATION = QgsApplication([], True)
APPLICATION.initQgis()
APPLICATION.processingRegistry().addProvider(_NATIVE := QgsNativeAlgorithms())

# The checkout is the package, whatever its folder is called.
_spec: Any = importlib.util.spec_from_file_location("gauss_krueger", ROOT / "__init__.py")
_package = sys.modules["gauss_krueger"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(_package)
PLUGIN = _package.classFactory(None)
PLUGIN.initProcessing()


def run(name: str, load: bool = False, **parameters: Any) -> dict[str, Any]:
    """Run an algorithm and return its layers; with `load`, styled as the desktop shows them."""
    algorithm = APPLICATION.processingRegistry().createAlgorithmById(name)
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback(False)
    context.setProject(QgsProject.instance())
    parameters.setdefault("OUTPUT", "TEMPORARY_OUTPUT")
    for key, value in parameters.items():
        if load and isinstance(value, str) and value == "TEMPORARY_OUTPUT":
            parameters[key] = QgsProcessingOutputLayerDefinition(value, QgsProject.instance())
    results, _ = algorithm.run(parameters, context, feedback, {}, False)
    for key, value in results.items():
        if layer := QgsProcessingUtils.mapLayerFromString(value, context):
            if context.willLoadLayerOnCompletion(value):
                styler = context.layerToLoadOnCompletionDetails(value).postProcessor()
                if styler:
                    styler.postProcessLayer(layer, context, feedback)
            results[key] = context.takeResultLayer(layer.id())
    return dict(results)


def countries(where: str = "") -> QgsVectorLayer:
    """Return the world map that QGIS ships."""
    path = f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg|layername=countries"
    layer = QgsVectorLayer(path, "countries")
    layer.setSubsetString(where)
    return layer


def finish(status: int = 0) -> None:
    """End the script. Python and QGIS do not agree on the order in which to tear down."""
    sys.stdout.flush()
    os._exit(status)
