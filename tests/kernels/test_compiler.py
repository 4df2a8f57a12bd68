import os
import platform
import re
import subprocess
import sys

import numpy as np
import pytest

from screen_kernels import forms
from screen_kernels.grids import loops

MODEL = """
from screen_kernels.compiler import helper

@helper
def pair(solid, liquid):
    return solid[0] {} liquid[0]
"""
PROGRAM = """
import logging, numpy, model
from screen_kernels.grids import loops
logging.basicConfig(level=logging.INFO)
out = numpy.empty((1, 1))
loops(model.pair).grid((numpy.array([6.0]),), (numpy.array([2.0]),), out, False)
print(out[0, 0])
"""


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
@pytest.mark.parametrize("pair", [forms.distance_over_radius, forms.angle_of_affine])
def test_grids_are_vectorised_in_single_precision(pair):
    terms = (np.ones(64, np.float32),) * 5
    assembly = loops(pair).grid.assembly(terms, terms, np.empty((64, 64), np.float32), False)
    assert "sqrtps" in assembly
    assert not re.search("cvt[sp]s2[sp]d|acos", assembly)


def test_the_disk_cache_serves_a_new_process_until_the_model_changes(tmp_path):
    def run(**settings):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), **settings}
        done = subprocess.run(
            [sys.executable, "-Bc", PROGRAM], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return done.stdout.strip(), "compiling" in done.stderr

    (tmp_path / "model.py").write_text(MODEL.format("+"))
    assert [run(), run()] == [("8.0", True), ("8.0", False)]
    (stored,) = (tmp_path / "cache").rglob("*.nbc")
    with stored.open("r+b") as file:
        file.seek(2048)
        file.write(bytes(2048))
    assert run() == ("8.0", True)
    # Another processor, with no file of its own yet, must leave this one's alone.
    mended = stored.read_bytes()
    assert run(NUMBA_CPU_NAME="generic") == ("8.0", True)
    assert (len(list(stored.parent.iterdir())), stored.read_bytes()) == (2, mended)
    (tmp_path / "model.py").write_text(MODEL.format("-"))
    assert run() == ("4.0", True)
