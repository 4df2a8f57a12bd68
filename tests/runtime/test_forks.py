import subprocess
import sys

import pytest

PROGRAM = """
import multiprocessing, sys, screen
from screen import top

def work(_):
    return top("builtin:polymers", "builtin:common", k=1).height

for attempt in range(2):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            print(pool.apply_async(work, [0]).get(100))
        except screen.ScreenError as error:
            print(error)
    work(0)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_child_works_or_says_to_use_spawn():
    before, after = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True).stdout.splitlines()
    assert before == "55"
    assert "get_context('spawn')" in after
