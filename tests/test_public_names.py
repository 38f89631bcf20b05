"""Scripts, models and projects depend on these names. Lines may be added, and never changed."""

import inspect

from qgis.core import QgsProcessingParameterDefinition, QgsVectorLayer
from support import DATA, Run, box, layer, raster

from gauss_krueger import core
from gauss_krueger.ui.dock import state
from gauss_krueger.ui.expressions import FUNCTIONS
from gauss_krueger.ui.toolbox.provider import ALGORITHMS


def arguments(name, function):
    for number, parameter in enumerate(inspect.signature(function).parameters.values()):
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{name} {number}: {parameter.name}{default}"


def core_names():
    for name in core.__all__:
        value = getattr(core, name)
        yield f"core.{name}"
        if callable(value) and value is not core.GaussKruegerError:
            yield from arguments(f"core.{name}", value)
        for member, method in inspect.getmembers(value) if inspect.isclass(value) else ():
            if inspect.isfunction(method) and not member.startswith("_"):
                yield from arguments(f"core.{name}.{member}", method)
            elif not member.startswith("_") and value is not core.GaussKruegerError:
                yield f"core.{name}.{member}"
    yield from (f"core.METHODS {number}: {name}" for number, name in enumerate(core.METHODS))


def algorithm_names(folder):
    (folder / "list.csv").write_text("1,410720,5655798,100,oak")
    inputs = {
        "importpoints": [str(folder / "list.csv")],
        "reprojectraster": [
            raster(folder / "in.tif", "EPSG:4326", (15, 1, 0, 50, 0, -1), [[[1.0]]])
        ],
        "factors": [
            layer([wkt])
            for wkt in (
                "PointZ(15 50 1)",
                "LineString(15 50,16 50)",
                f"Polygon({box(15, 50, 16, 51)})",
            )
        ],
    }
    for algorithm in (each().create() for each in ALGORITHMS):
        name, given = (
            algorithm.name(),
            {"EXTENT": "15,15.1,50,50.1 [EPSG:4326]", "SOURCE_CRS": "EPSG:32633"},
        )
        for parameter in algorithm.parameterDefinitions():
            assert parameter.help()
            key = f"{name} {parameter.name()}"
            optional = parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
            kind = f"{parameter.type()} = {parameter.defaultValue()}"
            yield f"{key}: {kind}{', optional' * bool(optional)}"
            options = parameter.options() if parameter.type() == "enum" else ()
            yield from (f"{key} {number}: {option}" for number, option in enumerate(options))
            if parameter.isDestination():
                given[parameter.name()] = "TEMPORARY_OUTPUT"
        # Everything else is left at its default, which must give a result.
        for source in inputs.get(name, [layer(["Point(15 50)"])]):
            run = Run(name, INPUT=source, **given)
            for key in run.results:
                if algorithm.parameterDefinition(key).type() == "sink":
                    assert isinstance(run[key], QgsVectorLayer)
                    assert run[key].featureCount() or key == "REJECTS"
                    yield from (
                        f"{name} {key} field {field}" for field in run[key].fields().names()
                    )


def other_names():
    for function in FUNCTIONS:
        for number, parameter in enumerate(function.parameters()):
            optional = ", optional" * parameter.optional()
            yield f"{function.name()} {number}: {parameter.name()}{optional}"
    stored = [*state.MODES, *state.UNITS, *vars(state.Preferences()), *vars(state.Pin())]
    yield from (f"stored {state.SCOPE}: {name}" for name in stored)


def test_public_names_are_all_pinned_and_all_still_there(tmp_path):
    current = list(dict.fromkeys([*core_names(), *algorithm_names(tmp_path), *other_names()]))
    pinned = (DATA / "public_names.txt").read_text("utf-8").splitlines()
    assert [name for name in pinned if name not in current] == [], "a promise is broken"
    assert [name for name in current if name not in pinned] == [], "add these to public_names.txt"
