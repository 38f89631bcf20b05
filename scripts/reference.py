"""Writes docs/algorithms.md from the algorithms' own help. A test checks that it is current."""

from __future__ import annotations

from typing import Any

HEAD = """# Algorithms

Generated from the help in QGIS by `scripts/reference.py`. Choices are given to scripts by their
number. Parameters marked * are under Advanced.
"""
_SHARED = (
    "GRID",
    "CENTRAL_MERIDIAN",
    "SCALE",
    "FALSE_EASTING",
    "FALSE_NORTHING",
    "LATITUDE_OF_ORIGIN",
    "DATUM",
)
_TABLE = ["| Key | Default | Meaning |", "|---|---|---|"]


def _row(parameter: Any) -> str:
    advanced = "\\*" if parameter.flags() & parameter.Flag.FlagAdvanced else ""
    default = "" if parameter.defaultValue() is None else parameter.defaultValue()
    options = enumerate(parameter.options() if parameter.type() == "enum" else ())
    meaning = f"{parameter.description()}. {parameter.help()}"
    meaning += "".join(f"<br>{number}: {option}" for number, option in options)
    return f"| `{parameter.name()}`{advanced} | {default} | {meaning} |"


def page(algorithms: list[Any]) -> str:
    """Return the page for algorithms whose parameters are defined."""
    lines = [
        HEAD,
        "## Choosing a grid",
        "",
        "These stand in for a CRS wherever a grid is chosen.",
        "",
        *_TABLE,
    ]
    reproject = next(each for each in algorithms if each.name() == "reproject")
    lines += [_row(reproject.parameterDefinition(key)) for key in _SHARED]
    for algorithm in algorithms:
        lines += ["", f"## {algorithm.displayName()}", "", f"`gausskrueger:{algorithm.name()}`"]
        lines += [line for text in algorithm.paragraphs() for line in ("", text)] + ["", *_TABLE]
        chooses = algorithm.parameterDefinition("GRID") is not None
        for parameter in algorithm.parameterDefinitions():
            if parameter.name() == "GRID":
                lines.append("| `GRID` … | | See [Choosing a grid](#choosing-a-grid). |")
            elif not (chooses and parameter.name() in _SHARED):
                lines.append(_row(parameter))
    return "\n".join(lines) + "\n"


def current_page() -> str:
    """Return the page for the loaded plugin."""
    from gauss_krueger.ui.toolbox.provider import ALGORITHMS

    return page([algorithm().create() for algorithm in ALGORITHMS])


if __name__ == "__main__":
    from qgis_app import ROOT, finish

    (ROOT / "docs" / "algorithms.md").write_text(current_page(), "utf-8")
    finish()
