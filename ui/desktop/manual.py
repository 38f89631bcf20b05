"""The manual in a window of its own, so that it needs neither a network nor a Markdown viewer."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, QUrl
from qgis.PyQt.QtGui import (
    QDesktopServices,
    QImage,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from qgis.PyQt.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QListWidget,
    QTextBrowser,
    QWidget,
)

from ...core.translation import tr
from .. import ROOT, anchor_of
from ..toolbox.algorithm import Algorithm

_README = ROOT / "README.md"
#: Pictures are scaled down to this many pixels; half as many in a table.
_PICTURE_WIDTH = 620
_PICTURE = re.compile(r"!\[([^\]]*)\]\(([^)]+)\)")


def pages() -> list[Path]:
    """Return the README, and then the other pages in the order in which it links to them."""
    text = _README.read_text("utf-8")

    def place(page: Path) -> int:
        found = text.rfind(f"docs/{page.name}")
        return found if found >= 0 else len(text)

    return [_README, *sorted(sorted((ROOT / "docs").glob("*.md")), key=place)]


def algorithm_of(window: QWidget) -> Algorithm | None:
    """Return the algorithm of a single, batch or modeler dialog, if it is one of ours."""
    algorithm = None
    if isinstance(window, QgsProcessingAlgorithmDialogBase):
        algorithm = QgsProcessingAlgorithmDialogBase.algorithm(window)  # a subclass may hide it
    elif type(window).__module__ == "processing.modeler.ModelerParametersDialog":
        algorithm = window.algorithm()
    return algorithm if isinstance(algorithm, Algorithm) else None


class Manual(QObject):
    """Opens the window, also from the Help button of any dialog of our algorithms.

    Left to QGIS, such a button would hand the Markdown file to a text editor.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.window: ManualWindow | None = None
        QApplication.instance().focusChanged.connect(self._on_focus)

    def open(self, page: Path = _README, anchor: str = "") -> None:
        """Show a page."""
        self._close()
        # A modal dialog, as in the modeler, blocks every window but its own children.
        self.window = ManualWindow(QApplication.activeModalWidget() or self.parent())
        self.window.show()
        self.window.show_page(page, anchor)

    def remove(self) -> None:
        """Close the window, and stop watching for dialogs."""
        QApplication.instance().focusChanged.disconnect(self._on_focus)
        self._close()
        self.deleteLater()

    def _on_focus(self, _: QWidget | None, focused: QWidget | None) -> None:
        if focused is not None and algorithm_of(focused.window()):
            for box in focused.window().findChildren(QDialogButtonBox):
                with suppress(TypeError):  # raised for a box with no Help to take over
                    box.helpRequested.disconnect()
                    box.helpRequested.connect(self._on_help)

    def _on_help(self) -> None:
        if algorithm := algorithm_of(self.sender().window()):
            address = QUrl(algorithm.helpUrl())
            self.open(Path(address.toLocalFile()), address.fragment())

    def _close(self) -> None:
        if self.window is not None and not sip.isdeleted(self.window):
            self.window.close()
        self.window = None


class ManualWindow(QDialog):
    """The list of pages, and one page."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Gauss-Krüger manual"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._pages = pages()
        self.contents, self.browser = QListWidget(), QTextBrowser()
        for page in self._pages:
            self.contents.addItem(page.read_text("utf-8").partition("\n")[0].lstrip("# "))
        self.contents.setFixedWidth(26 * self.fontMetrics().averageCharWidth())
        self.contents.setWordWrap(True)
        self.contents.currentRowChanged.connect(self._on_row)
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._on_link)
        row = QHBoxLayout(self)
        row.addWidget(self.contents)
        row.addWidget(self.browser)
        self.resize(960, 620)

    def show_page(self, page: Path, anchor: str = "") -> None:
        """Show a page from one of its headings on; the first page if there is no such page."""
        row = self._pages.index(page) if page in self._pages else 0
        self.contents.setCurrentRow(row)
        document = self.browser.document()
        for block in _blocks(document):
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                top = document.documentLayout().blockBoundingRect(block).top()
                document.documentLayout().documentSize()  # lays out the rest, to scroll into
                self.browser.verticalScrollBar().setValue(round(top))
                break

    def _on_row(self, row: int) -> None:
        page = self._pages[row]
        text = page.read_text("utf-8")
        if not hasattr(self.browser, "setMarkdown"):  # before Qt 5.14
            self.browser.setPlainText(text)
            return
        # Qt drops the rest of a page after a <br>, and shows a picture's description beside it.
        text = _PICTURE.sub(r"![ ](\2)", text.replace("<br>", "\N{LINE SEPARATOR}"))
        document = self.browser.document()
        self.browser.setMarkdown(text)
        for line in text.splitlines():
            for _, name in _PICTURE.findall(line):
                width = _PICTURE_WIDTH // 2 if line.startswith("|") else _PICTURE_WIDTH
                kind = QTextDocument.ResourceType.ImageResource
                document.addResource(kind, QUrl(name), _picture(page.parent / name, width))
        _space_out(document)

    def _on_link(self, link: QUrl) -> None:
        page = self._pages[self.contents.currentRow()]
        target = (page.parent / link.path()).resolve() if link.path() else page
        if not link.isRelative():
            QDesktopServices.openUrl(link)
        elif target in self._pages:
            self.show_page(target, link.fragment())
        else:
            shown = target if target.suffix == ".png" else target.parent
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(shown)))


def _picture(path: Path, width: int) -> QImage:
    image = QImage(str(path))
    if image.width() <= width:
        return image
    return image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def _space_out(document: QTextDocument) -> None:
    """Qt sets Markdown tight: give room to the headings and to the tables' cells."""
    editor = QTextCursor(document)
    editor.beginEditBlock()
    document.setDocumentMargin(14)
    for block in _blocks(document):
        style = block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(18)
            style.setBottomMargin(8)
            QTextCursor(block).setBlockFormat(style)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            style = frame.format()
            style.setCellPadding(4)
            style.setCellSpacing(0)
            style.setBorderCollapse(True)
            style.setTopMargin(8)
            style.setBottomMargin(8)
            frame.setFormat(style)
    editor.endEditBlock()
    document.markContentsDirty(0, document.characterCount())
