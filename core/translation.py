"""What users read, in their language. The catalogues are in the folder i18n."""

from __future__ import annotations

import string
from collections.abc import Mapping
from typing import Any

_catalogue: dict[str, str] = {}


class _Values(dict[str, object]):
    def __missing__(self, name: str) -> str:
        return f"{{{name}}}"


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return grouped(value, format_spec) if "," in format_spec else format(value, format_spec)


def tr(text: str, /, **values: object) -> str:
    """Translate a whole sentence or label, and fill in those named placeholders that are given.

    >>> tr("The scale is {scale:g}.", scale=0.9996)
    'The scale is 0.9996.'
    """
    translated = _catalogue.get(text, text)
    return _Formatter().vformat(translated, (), _Values(values)) if values else translated


def grouped(number: float, form: str = ",") -> str:
    """Format a number with the language's thousands separator. Many read a comma as decimal.

    >>> grouped(25000), grouped(1234.5, ",.2f")
    ('25,000', '1,234.50')
    """
    return format(number, form).replace(",", tr("1,000")[1:-3])


def translatable(text: str) -> str:
    """Mark a constant for the catalogues. It stays English until it goes through `tr`."""
    return text


def use_catalogue(translations: Mapping[str, str]) -> None:
    """Translate with these from now on. With none, all is English."""
    _catalogue.clear()
    _catalogue.update(translations)
