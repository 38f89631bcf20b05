"""The syntax of well-known text for coordinate reference systems (ISO 19162)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..errors import GaussKruegerError

_TOKEN = re.compile(r'"((?:[^"]|"")*)"|(\w+)\s*\[|(\])|([^\s,\[\]"]+)')


@dataclass
class Node:
    """KEYWORD[values, children], with the `text` it was read from."""

    keyword: str
    values: list[str] = field(default_factory=list)
    children: list[Node] = field(default_factory=list)
    text: str = ""

    def all(self, *keywords: str) -> Iterator[Node]:
        """Yield the children with any of these keywords."""
        return (child for child in self.children if child.keyword in keywords)

    def find(self, *keywords: str) -> Node | None:
        """Return the first such child, if there is one."""
        return next(self.all(*keywords), None)

    def get(self, *keywords: str) -> Node:
        """Return the first such child, which must be there."""
        child = self.find(*keywords)
        if child is None:
            raise GaussKruegerError(
                f"The CRS definition has no {keywords[0]} in its {self.keyword}. "
                "Choose a CRS from the list, or correct the definition."
            )
        return child


def parse(text: str) -> Node:
    """Return the outermost node of `text`."""
    stack = [(Node(""), 0)]
    for match in _TOKEN.finditer(text):
        string, keyword, close, word = match.groups()
        if keyword:
            stack.append((Node(keyword.upper()), match.start()))
        elif close and len(stack) > 1:
            node, start = stack.pop()
            node.text = text[start : match.end()]
            stack[-1][0].children.append(node)
        elif not close:
            stack[-1][0].values.append(word or string.replace('""', '"'))
    if len(stack) > 1 or not stack[0][0].children:
        raise GaussKruegerError("The CRS has no readable definition. Choose a CRS from the list.")
    return stack[0][0].children[0]


def quoted(text: str) -> str:
    """Return `text` as a string literal."""
    return '"' + text.replace('"', '""') + '"'
