"""The three installs, qgis_process, saved models and the plugin's lifecycle."""

import configparser
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
import tomllib
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QDockWidget, QMainWindow
from support import ROOT, Log, box, geometries, layer, rows, vertices

from gauss_krueger import classFactory

MODEL = ROOT / "models" / "reproject_with_graticule.model3"
#: Point B of Deakin's table 2, which is 30° west of the central meridian.
POINT, IMAGE = "-75,78", (-667590.239, 8837145.459)


def call(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository of the working tree, so that what is not yet committed is tested too."""
    folder = tmp_path_factory.mktemp("checkout")
    listed = call(
        "git", "-c", "safe.directory=*", "ls-files", "-co", "--exclude-standard", cwd=ROOT
    )
    for name in filter(lambda name: (ROOT / name).is_file(), listed.splitlines()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    for words in ("init -q", "add -A", "-c user.name=test -c user.email=test commit -qm test"):
        call("git", *words.split(), cwd=folder)
    return folder


@pytest.fixture(scope="module")
def archive(checkout):
    return zipfile.ZipFile(call(checkout / "scripts" / "package").strip())


def process(plugin, tmp_path, algorithm, *parameters):
    source = tmp_path / "in.geojson"
    source.write_text(f'{{"type": "MultiPoint", "coordinates": [[{POINT}], [-20, 60]]}}')
    command = [ROOT / "scripts" / "qgis-process", "run", algorithm, "--", f"INPUT={source}"]
    call(
        *command,
        "CENTRAL_MERIDIAN=-45",
        *parameters,
        env={**os.environ, "PLUGIN": str(plugin)},
        cwd=tmp_path,
    )
    return vertices(geometries(QgsVectorLayer(str(tmp_path / "out.gpkg")))[0])[0]


def test_the_zip_meets_the_plugin_repositorys_rules(archive):
    names = archive.namelist()
    assert {name.split("/")[0] for name in names} == {"gauss_krueger"}
    assert {f"gauss_krueger/{name}" for name in ("LICENSE", "__init__.py", "icon.svg")} <= set(
        names
    )
    assert not [
        n for n in names if n.endswith(".pyc") or "/." in n or "/tests" in n or "/scripts" in n
    ]
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("gauss_krueger/metadata.txt").decode())
    assert {"name", "qgisminimumversion", "description", "about", "author"} <= set(
        metadata["general"]
    )
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert metadata["general"]["version"] == project["version"]


def test_qgis_process_runs_the_plugin_from_the_zip(archive, tmp_path):
    archive.extractall(tmp_path)
    found = process(
        tmp_path / "gauss_krueger", tmp_path, "gausskrueger:reproject", "OUTPUT=out.gpkg"
    )
    assert found == pytest.approx(IMAGE, abs=1e-3)


def test_qgis_process_runs_the_example_model_with_a_clone(checkout, tmp_path):
    call("git", "clone", "-q", checkout, tmp_path / "clone")
    outputs = "reproject:Reprojected=out.gpkg", "graticule:Graticule=lines.gpkg"
    assert process(tmp_path / "clone", tmp_path, MODEL, *outputs) == pytest.approx(IMAGE, abs=1e-3)
    assert "40°W" in [row["label"] for row in rows(QgsVectorLayer(str(tmp_path / "lines.gpkg")))]


def test_the_wheel_gives_the_whole_core_without_qgis(checkout, tmp_path):
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, checkout)
    (wheel,) = tmp_path.glob("*.whl")
    call(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--target",
        tmp_path / "site",
        wheel,
    )
    modules = [
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for path in (ROOT / "core").rglob("[a-z]*.py")
    ]
    script = f"""
import importlib, sys
sys.modules.update(dict.fromkeys(["qgis", "osgeo", "PyQt5", "pyproj", "scipy"]))
for name in {modules}:
    importlib.import_module("gauss_krueger." + name)
from gauss_krueger.core import GRS80, GaussKrueger
print(*GaussKrueger(GRS80, -45).forward({POINT}))
"""
    printed = call(
        sys.executable, "-c", script, env={"PYTHONPATH": str(tmp_path / "site")}, cwd=tmp_path
    )
    assert tuple(map(float, printed.split())) == pytest.approx(IMAGE, abs=1e-3)


def test_the_demo_leaves_a_geopackage_a_picture_and_a_sheet_with_no_warning(tmp_path):
    bare = {name: value for name, value in os.environ.items() if name != "XDG_RUNTIME_DIR"}
    command = [ROOT / "scripts" / "demo", tmp_path]
    result = subprocess.run(command, capture_output=True, text=True, env=bare)
    assert (result.returncode, result.stderr) == (0, "")
    for name, start in (("greenland.png", b"PNG"), ("sheet.png", b"PNG"), ("sheet.pdf", b"PDF")):
        assert str(tmp_path / name) in result.stdout
        assert (tmp_path / name).read_bytes()[1:4] == start
    (greenland,) = geometries(QgsVectorLayer(str(tmp_path / "greenland.gpkg")))
    assert greenland.area() == pytest.approx(2.166e12, rel=0.02)


def test_the_example_model_runs_in_qgis():
    model, context = QgsProcessingModelAlgorithm(), QgsProcessingContext()
    context.setProject(QgsProject.instance())
    assert model.fromFile(str(MODEL))
    parameters = {
        output.name(): "TEMPORARY_OUTPUT" for output in model.destinationParameterDefinitions()
    }
    parameters["INPUT"] = layer([f"Polygon({box(-60, 60, -30, 80)})"])
    results, ok = model.run(parameters, context, Log())
    assert ok
    area, lines = (
        QgsProcessingUtils.mapLayerFromString(results[key], context) for key in list(parameters)[:2]
    )
    assert area.crs() == lines.crs()
    assert area.extent().width() == pytest.approx(lines.extent().width(), abs=1)


def test_load_unload_and_reload_leave_nothing_behind(plugin, qgis_canvas):
    class Interface(QMainWindow):
        """A real window, with the few methods that QGIS's interface adds to one."""

        def mainWindow(self):
            return self

        def mapCanvas(self):
            return qgis_canvas

        def addToolBarIcon(self, action):
            self.addAction(action)

        def removeToolBarIcon(self, action):
            self.removeAction(action)

        def addPluginToMenu(self, menu, action):
            self.menuBar().addAction(action)

        def removePluginMenu(self, menu, action):
            self.menuBar().removeAction(action)

    def traces():
        provider = QgsApplication.processingRegistry().providerById("gausskrueger")
        docks = window.findChildren(QDockWidget)
        return list(map(bool, (provider, docks, window.actions())))

    window = Interface()
    window.show()
    plugin.unload()
    try:
        for _ in range(2):
            assert traces() == [False] * 3
            loaded = classFactory(window)
            loaded.initGui()
            assert traces() == [True] * 3
            assert not window.findChild(QDockWidget).isVisible()
            window.actions()[0].trigger()
            assert window.findChild(QDockWidget).isVisible()
            loaded.unload()
    finally:
        window.close()
        plugin.initProcessing()
