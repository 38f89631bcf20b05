"""What all the functions share: help, NULL and errors."""

from __future__ import annotations

import html
import math
from functools import partial
from typing import Any, Callable

from qgis.core import QgsExpression, QgsExpressionFunction

from ...core.errors import GaussKruegerError
from ...core.translation import tr, translatable
from ..adapters.compat import is_null

GROUP = "Gauss-Krüger"
_ARGUMENTS = {
    "geometry": translatable("a point; any other geometry is taken at a point on it"),
    "grid": translatable(
        "optional: a transverse Mercator CRS, such as 'EPSG:31468'. Default: the geometry's"
    ),
    "crs": translatable(
        "optional: the CRS of the geometry. Default: the layer's, or with no layer the grid"
    ),
    "height": translatable("metres above the ellipsoid"),
    "bearing": translatable("degrees clockwise from north"),
    "latitude": translatable("geodetic latitude in degrees"),
    "value": translatable("what the forward function returns"),
    "datum": translatable(
        "optional: any CRS on the ellipsoid. Default: the layer's, or with no layer WGS 84"
    ),
    "series": translatable("'soviet', 'chinese' or 'german'"),
    "scale": translatable("the map's scale number, such as 25000"),
}
_OPTIONAL = ("grid", "crs", "datum")


class Function(QgsExpressionFunction):
    """`evaluate` takes the expression context, then the arguments."""

    def __init__(
        self, name: str, arguments: str, about: str, example: str, evaluate: Callable[..., Any]
    ) -> None:
        names = arguments.split()
        parameters = [QgsExpressionFunction.Parameter(n, n in _OPTIONAL, "") for n in names]
        self.signature = f"{name}({', '.join(names)})"
        self.example = f"{name}({example})"
        explained = "".join(f"<li><b>{n}</b>: {html.escape(tr(_ARGUMENTS[n]))}</li>" for n in names)
        about = f"{about} {tr('NULL gives NULL.')}"
        text = (
            f"<h3>{self.signature}</h3><p>{html.escape(about)}</p><ul>{explained}</ul>"
            f"<h4>{tr('Example')}</h4><pre>{html.escape(self.example)}</pre>"
        )
        super().__init__(name, parameters, GROUP, text)
        #: A later version of the plugin replaces this, so its arguments must stay as they are.
        self.call = partial(_call, evaluate)

    def func(self, values: list[Any], context: Any, parent: QgsExpression, node: Any) -> Any:
        return self.call(values, context, parent)

    def usesGeometry(self, node: Any) -> bool:
        return False

    def referencedColumns(self, node: Any) -> set[str]:
        return set()


def _call(
    evaluate: Callable[..., Any], values: list[Any], context: Any, parent: QgsExpression
) -> str | float | None:
    if any(map(is_null, values)):
        return None
    try:
        result = evaluate(context, *values)
    except GaussKruegerError as error:
        parent.setEvalErrorString(str(error))
        return None
    if result is None or isinstance(result, str):
        return result
    return float(result) if math.isfinite(result) else None
