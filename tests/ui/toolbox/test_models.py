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
from samples import sample_parameters
from support import Log

from gauss_krueger.ui.toolbox.provider import ALGORITHMS


@pytest.mark.parametrize("name", [algorithm.NAME for algorithm in ALGORITHMS])
def test_every_algorithm_runs_in_a_saved_model(name, tmp_path):
    values = next(sample_parameters(name, tmp_path))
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
