"""Whole commands in new processes: start-up, the first run, and peak memory."""

import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import pytest

import screen
from bench.races import OURS, empty
from bench.synthetic import library

COMMAND = [sys.executable, "-m", "screen"]
FIRST = [*COMMAND, "top", "PMMA"]
BASELINE = "bare imports"
SCRIPT = "Polars and cKDTree"
# Whole jobs against that script, and how many times as fast they should be.
JOBS = {"many solids": (5_000_000, 1_000), "many liquids": (1_000, 5_000_000)}
JOB_TARGET = 2

_BARE_SCRIPT = """
import numba, polars, pyarrow

@numba.njit(cache=True)
def twice(x):
    return 2 * x

twice(1.0)
"""
# A child inherits its parent's peak, so a small process in between does the measuring.
_PEAK_SCRIPT = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""
# The command, its libraries' sizes, and the most memory that it may take, in GiB.
STREAMS = {
    "filter": (["run", "--where", "ra < 0.5"], 100_000, 100_000, 1),
    "filter, tenfold": (["run", "--where", "ra < 0.5"], 1_000_000, 100_000, 1),
    "unindexed filter": (["run", "--where", "ra * ra < 0.2"], 100_000, 100_000, 1),
    "long solids": (["top", "-k", "3"], 20_000_000, 1_000, 2),
    "long liquids": (["top", "-k", "3"], 1_000, 20_000_000, 2),
}


def run(command: list[Any], **environment: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, env=os.environ | environment).stdout


@pytest.mark.parametrize("who", [OURS, BASELINE])
def test_start_up(who: str, measure: Any, tmp_path: Path) -> None:
    (script := tmp_path / "bare.py").write_text(_BARE_SCRIPT)
    measure("start-up", who, partial(run, FIRST if who == OURS else [sys.executable, script]), rounds=15)


@pytest.mark.parametrize("who", ["first command", "with the index"])
def test_compiling(who: str, measure: Any, tmp_path: Path, sized: Callable[[int], int]) -> None:
    library(sized(3_000), 1, "solid").write_parquet(many := tmp_path / "many.parquet")
    command = FIRST if who == "first command" else [*COMMAND, "top", many, many]
    cache = tmp_path / "cache"
    measure("compiling", who, partial(run, command, NUMBA_CACHE_DIR=str(cache)), 2, before=partial(empty, cache))


@pytest.mark.parametrize("who", [OURS, SCRIPT])
@pytest.mark.parametrize("name", JOBS)
def test_whole_job(name: str, who: str, measure: Any, tmp_path: Path, sized: Callable[[int], int]) -> None:
    paths, out = _written(tmp_path, *map(sized, JOBS[name])), tmp_path / "best.parquet"
    commands = {
        OURS: [*COMMAND, "top", *paths, "-k", "3", "--columns", "solid,liquid,ra", "-o", out],
        SCRIPT: [sys.executable, Path(__file__).with_name("scipy_script.py"), *paths, out],
    }
    measure(name, who, partial(run, commands[who]), before=partial(out.unlink, missing_ok=True))
    if who == OURS:
        ours = pl.read_parquet(out)
        run(commands[SCRIPT])
        theirs = pl.read_parquet(out)
        assert ours["solid"].equals(theirs["solid"]) and (ours["liquid"] == theirs["liquid"]).mean() > 0.99
        np.testing.assert_allclose(ours["ra"], theirs["ra"], rtol=0, atol=1e-4)
    empty(tmp_path)


def _written(folder: Path, solids: int, liquids: int) -> list[Path]:
    paths = [folder / "solids.parquet", folder / "liquids.parquet"]
    library(solids, 1, "solid").write_parquet(paths[0])
    library(liquids, 2, "liquid").write_parquet(paths[1])
    return paths


@pytest.mark.parametrize("name", STREAMS)
def test_streaming(name: str, measure: Any, tmp_path: Path, sized: Callable[[int], int]) -> None:
    (verb, *options), solids, liquids, _ = STREAMS[name]
    paths, out, peaks = _written(tmp_path, sized(solids), sized(liquids)), tmp_path / "out", []
    command = [sys.executable, "-c", _PEAK_SCRIPT, *COMMAND, verb, *paths, *options, "-o", out]
    record = measure("streaming", name, lambda: peaks.append(int(run(command))), 2, before=partial(empty, out))
    record.update(peak=max(peaks), rows=screen.verify(out)["rows"])
    assert pl.scan_parquet(out / "*.parquet").select(pl.len()).collect().item() == record["rows"]
    empty(tmp_path)
