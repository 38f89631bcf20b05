"""The examples of the page on site grids are run."""

import doctest

from support import ROOT


def test_python_examples():
    failed, tried = doctest.testfile(str(ROOT / "docs/site-grids.md"), False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)
