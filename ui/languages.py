"""Chooses the catalogue of QGIS's language. Catalogues are PO files, read as they are."""

from __future__ import annotations

import json
import re
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings

from ..core.translation import use_catalogue
from . import ROOT

FOLDER = ROOT / "i18n"
_STRINGS = r'((?:\s*"(?:[^"\\\n]|\\.)*")+)'
_ENTRY = re.compile(rf"^msgid{_STRINGS}\s*^msgstr{_STRINGS}", re.MULTILINE)


def use_language_of_qgis() -> None:
    """Translate into the language of QGIS's own menus, if there is a catalogue for it."""
    locale = QgsApplication.locale()
    if not QgsSettings().value("locale/overrideFlag", False, bool):
        locale = QgsApplication.instance().translation() or locale  # as set by qgis --lang
    path = FOLDER / f"{re.split('[-_@.]', locale)[0].lower()}.po"
    is_traditional_chinese = re.search("Hant|TW|HK", locale)
    use_catalogue(read_catalogue(path) if path.is_file() and not is_traditional_chinese else {})


def read_catalogue(path: Path) -> dict[str, str]:
    """Return the translations that are filled in, by their English texts."""
    entries = _ENTRY.findall(path.read_text("utf-8-sig"))
    pairs = ((_joined(english), _joined(translated)) for english, translated in entries)
    return {english: translated for english, translated in pairs if english and translated}


def _joined(strings: str) -> str:
    """A PO file's escapes are among JSON's."""
    return "".join(json.loads(line, strict=False) for line in strings.strip().splitlines())
