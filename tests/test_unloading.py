"""Disabling and reloading, as QGIS's plugin manager does them. A crash needs its own process."""

import subprocess
import sys

from support import ROOT

SCRIPT = """
import gc, os, sys
from qgis import utils
from qgis.core import *
from qgis.PyQt.QtCore import QVariant

app = QgsApplication([], False)
app.initQgis()
sys.path.insert(0, {folder!r})
utils.plugin_paths = [{folder!r}]
utils.updateAvailablePlugins()

def load():
    assert utils.loadPlugin("gauss_krueger") and utils.startProcessingPlugin("gauss_krueger")

def unload():
    assert utils.unloadPlugin("gauss_krueger")
    gc.collect()

load()
layer = QgsVectorLayer("Point?crs=EPSG:31469", "points", "memory")
feature = QgsFeature()
feature.setGeometry(QgsGeometry.fromWkt("Point(5410720.7284 5655798.1707)"))
layer.dataProvider().addFeatures([feature])
layer.addExpressionField("gk_convergence($geometry)", QgsField("value", QVariant.Double))
parsed = QgsExpression("gk_convergence(make_point(5410720.7284, 5655798.1707), 'EPSG:31469')")

def show():
    print(next(layer.getFeatures())[0], parsed.evaluate(), flush=True)

show()
old = {{id(module): module for name, module in sys.modules.items() if "gauss_krueger" in name}}
unload()
show()

@qgsfunction(args="auto", group="Custom")
def another(value, feature, parent):
    return 42

load()
show()
assert app.processingRegistry().algorithmById("gausskrueger:reproject")
assert not [name for name, module in sys.modules.items() if id(module) in old]
mistaken = QgsExpression("gk_scale(make_point(1, 2), 'EPSG:3857')")
mistaken.evaluate()
assert mistaken.evalErrorString().startswith("The CRS"), mistaken.evalErrorString()
os._exit(0)
"""


def test_a_function_keeps_its_value_through_disabling_and_reloading(tmp_path):
    (tmp_path / "gauss_krueger").symlink_to(ROOT)
    script = SCRIPT.format(folder=str(tmp_path))
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert [round(float(word), 6) for word in result.stdout.split()] == [-0.989713] * 6
