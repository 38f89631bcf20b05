import gc
import importlib.util
import os
import sys
from pathlib import Path

import pytest
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import QgsMapLayer, QgsProcessingContext, QgsProject
from qgis.PyQt import sip

# conda turns it on. Results would then depend on which grid files can be downloaded.
os.environ["PROJ_NETWORK"] = "OFF"

# The checkout is the package, whatever its folder is called.
_spec = importlib.util.spec_from_file_location(
    "gauss_krueger", Path(__file__).parent.parent / "__init__.py"
)
sys.modules["gauss_krueger"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["gauss_krueger"])


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing):
    from gauss_krueger import classFactory

    if not qgis_app.processingRegistry().providerById("native"):
        qgis_app.processingRegistry().addProvider(QgsNativeAlgorithms())
    loaded = classFactory(None)
    loaded.initProcessing()
    yield loaded
    loaded.unload()
    # QGIS never frees an algorithm's exception, nor the test's frame with it. A layer left there
    # would crash the interpreter by outliving QGIS.
    for kind in (QgsProcessingContext, QgsMapLayer):
        for leftover in [each for each in gc.get_objects() if issubclass(type(each), kind)]:
            if not sip.isdeleted(leftover) and sip.ispyowned(leftover):
                sip.delete(leftover)


@pytest.fixture(autouse=True)
def _empty_project():
    yield
    QgsProject.instance().clear()
