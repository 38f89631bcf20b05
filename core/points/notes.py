"""What there is to tell the user about a file."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class Notes:
    """Lines for the log."""

    infos: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
