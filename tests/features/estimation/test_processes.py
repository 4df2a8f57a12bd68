import subprocess
import sys

import pytest

import screen
from screen._features.estimation import processes

pytest.importorskip("rdkit")

UNGUARDED_SCRIPT = """
import polars as pl
import screen
from screen._features.estimation import libraries

print("started")
libraries._ROWS_WORTH_A_PROCESS = libraries._BATCH_ROWS = 10
table = pl.DataFrame({"smiles": ["C" * length + "O" for length in range(1, 50)] + ["?"]})
print(screen.estimate(table, threads=2).equals(screen.estimate(table, threads=1)))
"""


def test_children_agree_with_one_process_and_do_not_rerun_the_script(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(UNGUARDED_SCRIPT)
    finished = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True, timeout=120)
    assert finished.stdout.split() == ["started", "True"]


def test_a_child_that_dies_gives_an_error_with_its_last_words(monkeypatch):
    monkeypatch.setattr(processes, "_PROGRAM", "raise MemoryError('no room')")
    with pytest.raises(screen.ScreenError, match="MemoryError: no room"), processes.estimator(2) as estimate:
        estimate(["CCO"])
