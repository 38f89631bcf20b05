import os

import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProject,
)
from support import Log, Run, layer, raster

from gauss_krueger.ui.toolbox.provider import ALGORITHMS


@pytest.mark.parametrize("name", [algorithm.NAME for algorithm in ALGORITHMS])
def test_every_algorithm_runs_in_a_saved_model(name, tmp_path):
    (tmp_path / "list.csv").write_text("1,410720,5655798")
    Run("native:savefeatures", INPUT=layer(["Point(15 50)"]), OUTPUT=str(tmp_path / "in.gpkg"))
    raster(tmp_path / "in.tif", "EPSG:4326", (15, 1, 0, 50, 0, -1), [[[1.0]]])
    source = {"importpoints": "list.csv", "reprojectraster": "in.tif"}.get(name, "in.gpkg")
    values = {
        "INPUT": str(tmp_path / source),
        "SOURCE_CRS": "EPSG:32633",
        "EXTENT": "15,16,50,51 [EPSG:4326]",
    }
    child, output = (
        QgsProcessingModelChildAlgorithm(f"gausskrueger:{name}"),
        QgsProcessingModelOutput("out", "out"),
    )
    for key, value in values.items():
        child.addParameterSources(
            key, [QgsProcessingModelChildParameterSource.fromStaticValue(value)]
        )
    child.setChildId("step")
    output.setChildId("step")
    output.setChildOutputName("OUTPUT")
    child.setModelOutputs({"out": output})
    built, model, context = (
        QgsProcessingModelAlgorithm("test"),
        QgsProcessingModelAlgorithm(),
        QgsProcessingContext(),
    )
    built.addChildAlgorithm(child)
    assert built.toFile(str(tmp_path / "test.model3"))
    assert model.fromFile(str(tmp_path / "test.model3"))
    context.setProject(QgsProject.instance())
    (destination,) = model.destinationParameterDefinitions()
    path = str(tmp_path / f"out.{destination.defaultFileExtension()}")
    assert model.run({destination.name(): path}, context, Log(), {}, False)[1]
    assert os.path.getsize(path) > 0
