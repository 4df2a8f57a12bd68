import io
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from screen import read_library
from screen._cli.main import run

SAMPLES = Path(__file__).parents[2] / "sample_data"
UNTIDY = ["european_export.csv", "vendor_sheet.xlsx", "hspip_solvents.hsd", "hspip_solvents.hsdx"]


@pytest.mark.parametrize("sample", [*UNTIDY, "liquids.jsonl", "liquids.parquet"])
def test_every_sample_agrees_with_the_clean_one(sample):
    columns = ["name", "cas", "delta_d", "delta_p", "delta_h"]
    table = read_library(SAMPLES / sample).table[columns]
    assert len(table) >= 3
    assert set(table.rows()) < set(read_library(SAMPLES / "liquids.csv").table[columns].rows())


def test_the_account_goes_to_stderr_and_the_rows_to_stdout(capsys):
    assert run(["library", str(SAMPLES / "vendor_sheet.xlsx"), str(SAMPLES / "names_only.csv")]) == 0
    shown = capsys.readouterr()
    assert pl.read_csv(io.StringIO(shown.out)).height == 11
    account = " ".join(shown.err.split())
    for words in (
        "sheet: 'Solvents'",
        "header: row 3",
        "encoding: UTF-8",
        "H Bonding -> delta_h",
        "Flash point (°F) -> flash_point (converted from °F)",
        "row 2: 'MEK' =",
        "row 6 ('house thinner no. 4'): not in the built-ins",
    ):
        assert words in account


def test_a_header_cannot_steer_the_terminal(save, capsys):
    assert run(["library", str(save("name,dD,\x1b[31mred\na,15,1\n"))]) == 0
    assert "\\x1b[31mred" in capsys.readouterr().err


def test_an_ambiguous_file_exits_with_2_and_its_remedy_works(save, capsys, monkeypatch):
    monkeypatch.chdir(save("name,dD,dD,dP,dH\na,15,16,1,2\n").parent)
    assert run(["library", "table.csv"]) == 2
    assert run(capsys.readouterr().err.partition("hsp-screen ")[2].split()) == 0
    assert read_library("clean.parquet").table.row(0)[:4] == ("a", 15, 1, 2)


@pytest.mark.parametrize("extension", ["parquet", "arrow", "csv", "xlsx"])
@pytest.mark.parametrize("source", ["builtin:compounds", "builtin:polymers", "9,5,3", "names_only.csv", *UNTIDY[:3]])
def test_what_is_written_reads_back_identical(source, extension, tmp_path, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    assert run(["library", source, "-o", str(tmp_path / f"copy.{extension}")]) == 0
    assert_frame_equal(read_library(tmp_path / f"copy.{extension}").table, read_library(source).table, check_exact=True)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_awkward_names_survive_the_round_trip(extension, tmp_path):
    names = ["=1+1", "'=1+1", "'tis", "(+)-limonene", "-", "NA", "007", "1,4", 'a "b"\nc', "poly[imino]", "name", "#3"]
    table = pl.DataFrame({"name": names, "delta_d": 15.0, "delta_p": -0.25, "=lot": "0042"})
    table.write_parquet(tmp_path / "a.parquet")
    assert run(["library", str(tmp_path / "a.parquet"), "-o", str(tmp_path / f"b.{extension}")]) == 0
    assert_frame_equal(read_library(tmp_path / f"b.{extension}").table, table)
