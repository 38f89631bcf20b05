"""What users read, in their language. The catalogues are in the folder i18n."""

from __future__ import annotations

from collections.abc import Mapping

_catalogue: dict[str, str] = {}


class _Values(dict[str, object]):
    def __missing__(self, name: str) -> str:
        return f"{{{name}}}"


def tr(text: str, /, **values: object) -> str:
    """Translate a whole sentence or label, and fill in those named placeholders that are given.

    >>> tr("The scale is {scale:g}.", scale=0.9996)
    'The scale is 0.9996.'
    """
    translated = _catalogue.get(text, text)
    return translated.format_map(_Values(values)) if values else translated


def translatable(text: str) -> str:
    """Mark a constant for the catalogues. It stays English until it goes through `tr`."""
    return text


def use_catalogue(translations: Mapping[str, str]) -> None:
    """Translate with these from now on. With none, all is English."""
    _catalogue.clear()
    _catalogue.update(translations)
