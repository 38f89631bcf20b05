"""The examples in the manual and in docstrings are run, and its links followed."""

import doctest
import importlib
import re
import runpy
import shlex
import subprocess

import pytest
from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils, QgsVectorLayer
from support import ROOT, Run, layer

from gauss_krueger.ui import anchor_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/site-grids.md"])
def test_python_examples(page):
    failed, tried = doctest.testfile(str(ROOT / page), False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


def test_docstring_examples():
    names = [
        ".".join(p.relative_to(ROOT).with_suffix("").parts)
        for p in (ROOT / "core").rglob("[a-z]*.py")
    ]
    results = [doctest.testmod(importlib.import_module(f"gauss_krueger.{name}")) for name in names]
    assert (
        sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in map(anchor_of, headings)


def test_the_readme_lists_every_page():
    listed = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in listed] == []


def test_the_algorithm_reference_is_current():
    page = runpy.run_path(str(ROOT / "scripts" / "reference.py"))["current_page"]()
    assert (ROOT / "docs" / "algorithms.md").read_text("utf-8") == page, "run scripts/reference.py"


def test_the_command_line_example(tmp_path):
    Run("native:savefeatures", INPUT=layer(["Point(-45 0)"]), OUTPUT=str(tmp_path / "coast.gpkg"))
    (command,) = blocks("tasks.md", "sh")
    subprocess.run(
        [ROOT / "scripts" / "qgis-process", *shlex.split(command)[1:]], cwd=tmp_path, check=True
    )
    assert (
        next(QgsVectorLayer(str(tmp_path / "grid.gpkg")).getFeatures()).geometry().asWkt()
        == "Point (0 0)"
    )


def test_expression_recipes():
    points = layer(["Point(5410720.7284 5655798.1707)"], "EPSG:31469")
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.layerScope(points))
    context.setFeature(next(points.getFeatures()))
    values = [QgsExpression(text).evaluate(context) for text in blocks("expressions.md", "sql")]
    assert values == pytest.approx([0.989713142, 97.856044, "M-33-28"])
