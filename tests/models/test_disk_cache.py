"""Loops made by one factory for different models must not share an entry in Numba's cache."""

import json
import os
import subprocess
import sys

import pytest

PROGRAM = """
import json, logging, sys, polars, screen
logging.basicConfig(level=logging.INFO)
solid, liquid = (polars.DataFrame({"surface_tension": [tension]}) for tension in (20.0, 72.8))
tables = [screen.matrix(solid, liquid, model=name, columns=["contact_angle"]) for name in sys.argv[1:]]
print(json.dumps([table[0][0].as_py() for table in tables]))
"""


def test_a_later_process_loads_each_models_own_loop(tmp_path):
    def run(*models):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        done = subprocess.run([sys.executable, "-c", PROGRAM, *models], env=environment, capture_output=True, text=True)
        return json.loads(done.stdout), "compiling" in done.stderr

    neumann, li_neumann = pytest.approx(104.72, abs=0.05), pytest.approx(105.04, abs=0.05)
    assert [run("neumann"), run("li-neumann")] == [([neumann], True), ([li_neumann], True)]
    assert run("li-neumann", "neumann") == ([li_neumann, neumann], False)
