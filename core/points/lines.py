"""Reads a text file a line at a time."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from itertools import islice

from ..errors import GaussKruegerError, LimitError
from ..translation import tr
from .encoding import find_encoding
from .table import MAX_LINE, SAMPLE, Pulse


class Lines:
    """The numbered lines of a file. An empty `encoding` is found out."""

    def __init__(self, path: str, encoding: str, pulse: Pulse) -> None:
        self.path, self._pulse = path, pulse
        #: The share of the file read so far.
        self.progress = 0.0
        is_given = bool(encoding)
        if not is_given:
            with open(path, "rb") as file:
                encoding = find_encoding(file, pulse)
        try:
            self._encoding = codecs.lookup(encoding).name
            b"0".decode(self._encoding, "replace")
        except (LookupError, ValueError):
            raise GaussKruegerError(
                tr(
                    "“{name}” is no encoding. Give one such as utf-8, cp1252, cp1251 or gbk.",
                    name=encoding,
                )
            ) from None
        #: The encoding, for the log.
        self.description = self._encoding
        if not is_given and not self._encoding.startswith("utf"):
            self.description = tr("{encoding} (a guess: check the text)", encoding=self._encoding)
        #: The first lines that are not empty.
        self.sample = list(islice((text for _, text in self if text.strip()), SAMPLE))

    def __iter__(self) -> Iterator[tuple[int, str]]:
        size = os.path.getsize(self.path) or 1
        try:
            with open(self.path, encoding=self._encoding, errors="replace") as file:
                for number, line in enumerate(iter(lambda: file.readline(MAX_LINE + 2), ""), 1):
                    if len(line) > MAX_LINE + 1:
                        raise LimitError(
                            tr(
                                "Line {line} is longer than {most:,} characters. "
                                "Give a list with one point on each line.",
                                line=number,
                                most=MAX_LINE,
                            )
                        )
                    if number % 256 == 0:
                        self._pulse()
                        self.progress = os.lseek(file.fileno(), 0, os.SEEK_CUR) / size
                    yield number, line.strip("\ufeff\x1a\x00\n")
        except UnicodeError as error:
            raise GaussKruegerError(
                tr("The file is not {encoding}. Choose its encoding.", encoding=self._encoding)
            ) from error
