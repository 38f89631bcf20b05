"""Keeps text from being run as a formula when a spreadsheet opens a text file."""

from __future__ import annotations

import re

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"-\d+([.,]\d+)?([eE][+-]?\d+)?")


def escaped(text: str) -> str:
    """Put an apostrophe before what starts like a formula. A negative number needs none.

    >>> escaped("=1+1"), escaped("-12.5")
    ("'=1+1", '-12.5')
    """
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unescaped(text: str) -> str:
    """Undo `escaped`."""
    return text[1:] if text.startswith("'") and escaped(text[1:]) == text else text
