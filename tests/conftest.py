import gc
import importlib.util
import sys
from pathlib import Path

import pytest

# The checkout is the package, whatever its folder is called.
_spec = importlib.util.spec_from_file_location(
    "gauss_krueger", Path(__file__).parent.parent / "__init__.py"
)
sys.modules["gauss_krueger"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["gauss_krueger"])


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing):
    from qgis.analysis import QgsNativeAlgorithms

    from gauss_krueger import classFactory

    if not qgis_app.processingRegistry().providerById("native"):
        qgis_app.processingRegistry().addProvider(QgsNativeAlgorithms())
    loaded = classFactory(None)
    loaded.initProcessing()
    yield loaded
    loaded.unload()
    gc.collect()  # a layer that a traceback still holds would crash if it outlived QGIS


@pytest.fixture(autouse=True)
def _empty_project():
    from qgis.core import QgsProject

    yield
    QgsProject.instance().clear()
