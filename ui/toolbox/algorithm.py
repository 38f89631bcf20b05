"""What all algorithms share: names, help, parameters and the reporting of bad input."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Any, Callable, ClassVar
from weakref import WeakSet

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
)
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ...core.errors import Canceled, GaussKruegerError
from ...core.translation import tr, translatable
from .. import ICON, ROOT, anchor_of
from .conditions import Condition, Conditions, holds_value
from .job import Job

GROUPS = {
    "reproject": translatable("Reproject"),
    "graticules": translatable("Graticules and grids"),
    "distortion": translatable("Scale and convergence"),
    "zones": translatable("Zones and point files"),
    "site": translatable("Site grids"),
    "sheets": translatable("Map sheets"),
}
_REFERENCE = ROOT / "docs" / "algorithms.md"
_ANGLE_KEYS = ("MERIDIAN", "LATITUDE", "_STEP")
ANY = QgsProcessing.SourceType.TypeVectorAnyGeometry
TABLE = QgsProcessing.SourceType.TypeVector
POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets the constants, and implements `define` and `execute`.

    Its docstring is the first part of the help; the parameters' explanations are the rest.
    """

    NAME: ClassVar[str]
    TITLE: ClassVar[str]
    GROUP: ClassVar[str]
    TAGS: ClassVar[str]
    _copies: ClassVar[WeakSet[Algorithm]] = WeakSet()
    _last_actions: Sequence[Callable[[], None]] = ()

    def __init__(self) -> None:
        super().__init__()
        self.conditions = Conditions()
        #: The dialog sets this on its own copy. Scripts and models only get a warning.
        self.refuses_ignored = False

    @classmethod
    def forget_provider(cls) -> None:
        """Detach the copies that models and tasks still hold. QGIS would crash on the next use."""
        for copy in list(cls._copies):
            if not sip.isdeleted(copy):
                copy.setProvider(None)

    def define(self) -> None:
        """Add the parameters."""
        raise NotImplementedError

    def execute(self, job: Job) -> None:
        """Do the work. A `GaussKruegerError` becomes the message the user reads."""
        raise NotImplementedError

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return tr(self.TITLE)

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return tr(GROUPS[self.GROUP])

    def tags(self) -> list[str]:
        return ["gauss", "krueger", "kruger", "transverse mercator", *self.TAGS.split(",")]

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def createInstance(self) -> Algorithm:
        copy = type(self)()
        self._copies.add(copy)
        return copy

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        from .dialog import ToolDialog  # headless QGIS must not import widgets

        return ToolDialog(self.create(), parent)  # a dialog owns its algorithm

    def helpUrl(self) -> str:
        return f"{_REFERENCE.as_uri()}#{anchor_of(self.TITLE)}"

    def paragraphs(self) -> list[str]:
        """Return the description as plain text."""
        return [tr(" ".join(part.split())) for part in (type(self).__doc__ or "").split("\n\n")]

    def shortDescription(self) -> str:
        return self.paragraphs()[0]

    def shortHelpString(self) -> str:
        explained = [
            f"<b>{html.escape(p.description())}</b>: {html.escape(p.help(), quote=False)}"
            for p in self.parameterDefinitions()
        ]
        return "\n".join([html.escape(part, quote=False) for part in self.paragraphs()] + explained)

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.define()

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        ignored = self.conditions.ignored(parameters) if self.refuses_ignored else set()
        labels = [
            f"“{each.description()}”"
            for each in self.parameterDefinitions()
            if each.name() in ignored and holds_value(each, parameters.get(each.name()))
        ]
        if labels:
            return False, tr(
                "With the other choices, these values would be ignored: {fields}. Clear them, or "
                "change those choices.",
                fields=", ".join(labels),
            )
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> bool:
        self._job = Job(self, parameters, context, feedback or QgsProcessingFeedback())
        return True

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        job = self._job
        del self._job
        job.context = context  # the worker thread has its own
        try:
            self.execute(job)
            self._last_actions = job.last_actions
            return job.finish()
        except Canceled:
            return job.results
        except GaussKruegerError as error:
            message = str(error)
        except OSError as error:
            message = tr(
                "A file could not be used: {error}. Check its path and permissions.", error=error
            )
        finally:
            job.close()
        # QGIS never frees the exception, so its traceback must not hold the layers open.
        del job, parameters, context
        raise QgsProcessingException(message)

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: Any) -> dict[str, Any]:
        for action in self._last_actions:
            action()
        return {}  # QGIS then keeps the results that it has

    def add(self, parameter: Any, explanation: str, advanced: bool = False) -> None:
        """Add a parameter with its help."""
        parameter.setHelp(explanation)
        if advanced:
            parameter.setFlags(
                parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced
            )
        self.addParameter(parameter)

    def only_if(self, keys: Iterable[str], applies: Condition) -> None:
        """Say when parameters apply. At other times the dialog hides them, and refuses a value."""
        self.conditions.add(keys, applies)

    def add_input(self, explanation: str, kind: Any = ANY) -> None:
        """Add INPUT, a vector layer."""
        self.add(
            QgsProcessingParameterFeatureSource("INPUT", tr("Input layer"), [kind]), explanation
        )

    def add_number(
        self,
        key: str,
        label: str,
        default: float | None,
        explanation: str,
        advanced: bool = False,
        whole: bool = False,
    ) -> None:
        """Add a number, optional if it has no default. `execute` checks its range and says why."""
        types = QgsProcessingParameterNumber.Type
        kind = types.Integer if whole else types.Double
        parameter = QgsProcessingParameterNumber(key, label, kind, default, default is None)
        if not whole:
            fine = key == "SCALE" or any(word in key for word in _ANGLE_KEYS)
            parameter.setMetadata({"widget_wrapper": {"decimals": 10 if fine else 6}})
        self.add(parameter, explanation, advanced)

    def add_choice(
        self, key: str, label: str, options: Sequence[str], explanation: str, advanced: bool = False
    ) -> None:
        """Add a choice whose default is the first. Models store positions: only append."""
        parameter = QgsProcessingParameterEnum(
            key, label, [tr(each) for each in options], defaultValue=0
        )
        self.add(parameter, explanation, advanced)

    def add_switch(
        self, key: str, label: str, default: bool, explanation: str, advanced: bool = False
    ) -> None:
        """Add a check box."""
        self.add(QgsProcessingParameterBoolean(key, label, default), explanation, advanced)

    def add_sink(self, key: str, label: str, explanation: str, kind: Any = ANY) -> None:
        """Add a vector output. All but OUTPUT are optional, and skipped by default."""
        extra = key != "OUTPUT"
        parameter = QgsProcessingParameterFeatureSink(key, label, kind, None, extra, not extra)
        self.add(parameter, explanation)
