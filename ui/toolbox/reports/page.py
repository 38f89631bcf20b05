"""An HTML page that needs no other file. Every text that goes in is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

_STYLE = """
body { font: 15px/1.45 sans-serif; color: #222; background: #fff; max-width: 52em;
       margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.6em } h2 { font-size: 1.2em; margin-top: 1.6em } h3 { font-size: 1em }
table { border-collapse: collapse; margin: .6em 0 }
th, td { padding: .2em .8em; border-bottom: 1px solid #ddd; text-align: left }
.figures td + td, .figures th + th { text-align: right }
.warning { border-left: 4px solid #b0272f; background: #fbeeea; padding: .5em .8em }
pre { background: #f4f4f4; padding: .8em; font-size: 12px; white-space: pre-wrap }
svg { max-width: 100%; font: 12px sans-serif }
"""


class Page:
    """Collects the parts of a report in order."""

    def __init__(self, title: str) -> None:
        self._title, self._parts = title, [_element("h1", title)]

    def heading(self, text: str) -> None:
        """Start a section."""
        self._parts.append(_element("h2", text))

    def paragraph(self, text: str) -> None:
        """Add plain text."""
        self._parts.append(_element("p", text))

    def warning(self, text: str) -> None:
        """Add text that stands out."""
        self._parts.append(f'<p class="warning">{escape(text)}</p>')

    def items(self, texts: Iterable[str]) -> None:
        """Add a list."""
        self._parts.append(f"<ul>{''.join(_element('li', text) for text in texts)}</ul>")

    def code(self, label: str, text: str) -> None:
        """Add text to be copied."""
        self._parts += [_element("h3", label), _element("pre", text)]

    def table(self, head: Sequence[str], rows: Iterable[Sequence[str]], figures: bool) -> None:
        """Add a table. In one of `figures`, all columns but the first are set to the right."""
        lines = [[_element("th", text) for text in head]] if head else []
        lines += [[_element("td", text) for text in row] for row in rows]
        body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in lines)
        self._parts.append(f'<table class="{"figures" if figures else "words"}">{body}</table>')

    def chart(self, svg: str) -> None:
        """Add a drawing of the module `charts`, which escapes its own texts."""
        self._parts.append(f"<div>{svg}</div>")

    def html(self) -> str:
        """Return the whole page."""
        head = f'<meta charset="utf-8">{_element("title", self._title)}<style>{_STYLE}</style>'
        body = "\n".join(self._parts)
        return f"<!DOCTYPE html>\n<html><head>{head}</head>\n<body>\n{body}\n</body></html>\n"


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text, quote=False)}</{tag}>"
