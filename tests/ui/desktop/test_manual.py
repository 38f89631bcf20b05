"""The manual's window, as Help buttons open it."""

import re
from pathlib import Path

import pytest
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QPoint, QUrl
from qgis.PyQt.QtWidgets import QWidget

from gauss_krueger.ui.desktop.manual import Manual, pages


@pytest.fixture
def manual():
    parent = QWidget()
    manual = Manual(parent)
    yield manual
    manual.remove()


def top_line(window):
    return window.browser.cursorForPosition(QPoint(30, 8)).block().text()


@pytest.mark.parametrize("name", ["reproject", "graticule", "factors"])
def test_help_opens_at_the_algorithm(manual, name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"gausskrueger:{name}")
    address = QUrl(algorithm.helpUrl())
    manual.open(Path(address.toLocalFile()), address.fragment())
    assert top_line(manual.window) == algorithm.displayName()


def test_links_lead_to_other_pages(manual):
    manual.open()
    manual.window.browser.anchorClicked.emit(QUrl("docs/dock.md#keep-a-point"))
    assert top_line(manual.window) == "Keep a point"


def test_every_page_is_shown_whole_and_without_its_markup(manual):
    manual.open()
    for page in pages():
        manual.window.show_page(page)
        shown = manual.window.browser.toPlainText()
        source = re.sub(r"!\[[^\]]*\]|(?<=\])\([^)]*\)|```\w*|<br>", " ", page.read_text("utf-8"))
        source = re.sub(r"!\[[^\]]*\]|\([^)]*\.png\)", " ", source)
        assert [word for word in re.findall("[A-Za-z]{4,}", source) if word not in shown] == []
        assert not re.search(r"\]\(\w|\|---|<br>", shown), page.name
