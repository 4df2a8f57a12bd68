"""Oversized input is refused by a process that could not hold what the input asks for."""

import os
import subprocess
import sys
import zipfile

import pytest

from screen._reading.formats.limits import MIB

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts mapped memory in RLIMIT_DATA")

CAP = 768 * MIB
CAPPED = f"""
import resource, runpy
resource.setrlimit(resource.RLIMIT_DATA, ({CAP}, {CAP}))
runpy.run_module("screen", run_name="__main__")
"""
# Each thread's stack counts too, so the cap must not depend on the cores.
FEW_THREADS = {"POLARS_MAX_THREADS": "2", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

HEADER = "name,delta_d,delta_p,delta_h"
# &e9; stands for ten gigabytes.
LEVELS = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 10))
ENTITIES = f'<!DOCTYPE a [<!ENTITY e0 "xxxxxxxxxx">{LEVELS}]>'
FAR_CELL = '<worksheet><sheetData><row r="999999"><c r="ZZ999999"><v>1</v></c></row></sheetData></worksheet>'


def read_under_the_cap(path):
    command = [sys.executable, "-c", CAPPED, "library", path]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, env=os.environ | FEW_THREADS)


def assert_refused(path, message):
    outcome = read_under_the_cap(path)
    assert outcome.returncode == 2 and message in outcome.stderr and outcome.stderr.count("\n") == 1, outcome.stderr


def hsdx(solvent):
    return f"<HSP_Data><Chemical><Solvent>{solvent}</Solvent></Chemical></HSP_Data>"


def test_an_ordinary_workbook_fits(save_workbook):
    assert read_under_the_cap(save_workbook(Sheet=[HEADER.split(","), ["a", 18, 2, 3]])).returncode == 0


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("cell.csv", lambda: f"{HEADER}\n{'x' * 64 * MIB},18,2,3\n", "line 2 is beyond the limit"),
        ("cell.json", lambda: f'[{{"name": "{"x" * 64 * MIB}"}}]', "holds a cell beyond the limit"),
        ("cell.hsdx", lambda: hsdx("x" * 64 * MIB), "holds a cell beyond the limit"),
        ("wide.csv", lambda: HEADER + ",c" * 1_000_000 + "\na,18,2,3" * 1000, "columns are beyond the limit"),
        ("wide.jsonl", lambda: "".join(f'{{"key{n}": 1}}\n' for n in range(50_000)), "columns are beyond the limit"),
        ("entities.hsdx", lambda: ENTITIES + hsdx("&e9;"), "declares XML entities"),
    ],
)
def test_oversized_text(name, content, message, save):
    assert_refused(save(content(), name), message)


@pytest.mark.parametrize(
    ("member", "pieces", "message"),
    [
        ("sharedStrings.xml", ["<sst><si><t>", *["x" * MIB] * 800, "</t></si></sst>"], "unpacks to 800 MiB"),
        ("sharedStrings.xml", [ENTITIES, "<sst><si><t>&e9;</t></si></sst>"], "declares XML entities"),
        ("worksheets/sheet1.xml", [FAR_CELL], "span more than the limit"),
    ],
)
def test_oversized_workbooks(member, pieces, message, save_workbook, tmp_path):
    sound = save_workbook(Sheet=[HEADER.split(","), ["a", 18, 2, 3]])
    with (
        zipfile.ZipFile(sound) as source,
        zipfile.ZipFile(path := tmp_path / "swollen.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in source.namelist():
            with archive.open(name, "w") as part:
                part.writelines(map(str.encode, pieces) if name == f"xl/{member}" else [source.read(name)])
    assert_refused(path, message)
