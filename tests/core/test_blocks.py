import subprocess
import sys
import threading

import numpy as np
import pytest
from support import ROOT

from gauss_krueger.core import WGS84, GaussKrueger
from gauss_krueger.core.numerics import blocks, threads

COUNT = blocks.SHARED + 1234


@pytest.fixture(autouse=True)
def _two_cores(monkeypatch):
    for module in (blocks, threads):
        monkeypatch.setattr(module, "has_second_core", lambda: True)


@pytest.mark.filterwarnings("error", "ignore:codecs.open")  # QGIS calls that as it starts
def test_two_threads_give_the_bits_of_one():
    lon, lat = np.random.default_rng(2).uniform((-40, -91), (40, 91), (COUNT, 2)).T
    grid = GaussKrueger(WGS84)
    pieces = [grid.forward(lon[at::7], lat[at::7]) for at in range(7)]
    whole = np.array(grid.forward(lon, lat))
    for at, piece in enumerate(pieces):
        np.testing.assert_array_equal(whole[:, at::7], piece)


def test_long_blocks_give_the_same_bits_in_fewer_calls():
    lon, lat = np.random.default_rng(3).uniform((-180, -90), (180, 90), (3 * blocks.BLOCK, 2)).T
    grid, sizes = GaussKrueger(WGS84), []

    def kernel(a, b):
        sizes.append(len(a))
        return a, b

    with blocks.long_blocks():
        at_once = grid.forward(lon, lat)
        blocks.in_blocks(kernel, lon, lat)
    blocks.in_blocks(kernel, lon, lat)
    assert sizes == [len(lon)] + [blocks.BLOCK] * 3
    np.testing.assert_array_equal(at_once, grid.forward(lon, lat))


def test_an_error_in_the_second_thread_reaches_the_caller():
    caller, failed = threading.get_ident(), threading.Event()

    def kernel(a, b):
        if threading.get_ident() != caller:
            failed.set()
            raise MemoryError
        assert failed.wait(30)
        return a, b

    with pytest.raises(MemoryError):
        blocks.in_blocks(kernel, np.zeros(COUNT), 0)


def test_long_arrays_work_while_python_shuts_down():
    script = (
        "import atexit, numpy; from core.numerics.blocks import in_blocks\n"
        f"ones = numpy.ones({COUNT})\n"
        "atexit.register(lambda: print(in_blocks(lambda a, b: (a, b), ones, 0)[0].sum()))"
    )
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert (float(result.stdout), result.stderr) == (COUNT, b"")
