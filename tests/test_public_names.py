"""Scripts, models and projects depend on these names. Lines may be added, and never changed."""

import inspect

from qgis.core import QgsProcessingParameterDefinition
from samples import sample_parameters
from support import DATA, Run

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
    for algorithm in (each().create() for each in ALGORITHMS):
        name, outputs = algorithm.name(), {}
        for parameter in algorithm.parameterDefinitions():
            assert parameter.help()
            key = f"{name} {parameter.name()}"
            optional = parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
            kind = f"{parameter.type()} = {parameter.defaultValue()}"
            yield f"{key}: {kind}{', optional' * bool(optional)}"
            options = parameter.options() if parameter.type() == "enum" else ()
            yield from (f"{key} {number}: {option}" for number, option in enumerate(options))
            if parameter.isDestination():
                outputs[parameter.name()] = "TEMPORARY_OUTPUT"
        results = [each.name() for each in algorithm.outputDefinitions()]
        yield from (f"{name} result {key}" for key in results if key not in outputs)
        for given in sample_parameters(name, folder):
            yield from field_names(algorithm, Run(name, **given, **outputs))


def field_names(algorithm, run):
    for parameter in algorithm.destinationParameterDefinitions():
        key = parameter.name()
        if parameter.type() == "sink" and key in run.results:
            assert run[key].featureCount() or key == "REJECTS"
            for field in run[key].fields().names():
                if field != "fid":
                    yield f"{algorithm.name()} {key} field {field}"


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
