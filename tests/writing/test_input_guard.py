import os

import click
import openpyxl
import pytest

import screen
from screen._cli.outputs import guarded
from tests.engine.cases import awkward

READERS = [
    "fit sphere IN",
    "fit surface IN",
    "fit surface other.csv --liquids IN",
    "fit surface other.csv --solids IN",
    "blend IN",
    "blend builtin:common --for IN",
    "tension IN",
    "selective IN builtin:common --dissolve a",
    "pair a b --liquids IN",
    "run builtin:polymers IN",
    "top IN builtin:common",
]


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (table := awkward(4, 1, "solid")).write_csv("in.csv")
    return table


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize("command", READERS)
def test_no_command_replaces_its_input(command, link, cli, tmp_path):
    before = (tmp_path / "in.csv").read_bytes()
    if link:
        link("in.csv", "link.csv")
    status, _, err = cli(*command.replace("IN", "in.csv").split(), "-o", "link.csv" if link else tmp_path / "in.csv")
    assert (status, "is an input" in err, (tmp_path / "in.csv").read_bytes()) == (2, True, before)


@pytest.mark.parametrize("command", ["fit sphere in.csv --plot", "report in.csv builtin:common -o"])
def test_nor_does_a_page(command, cli):
    os.symlink("in.csv", "page.html")
    assert "is an input" in cli(*command.split(), "page.html").err


def test_two_outputs_are_two_files(cli):
    os.symlink("out.csv", "page.html")
    assert "two outputs" in cli("validate", "-o", "out.csv", "--plot", "page.html").err


def test_a_new_command_is_guarded_without_asking():
    options = [click.Option(["--output"]), click.Option(["--anything"], multiple=True)]
    with pytest.raises(screen.ScreenError, match="is an input"):
        guarded(click.Command("new", params=options)).main(["--anything", "in.csv", "--output", "./in.csv"])


def test_a_dataset_may_be_named_like_an_option(cli):
    assert [cli("top", "in.csv", "18,1,1", "--by", "ra", "-o", "ra").status for _ in range(2)] == [0, 0]


def test_a_clean_copy_may_replace_its_source_unless_more_would_be_lost(cli, table):
    assert cli("library", "in.csv", "-o", "in.csv").status == 0
    table.write_excel("in.xlsx")
    assert [cli("library", "in.xlsx", "-o", "in.xlsx").status for _ in range(2)] == [0, 0]
    book = openpyxl.load_workbook("in.xlsx")
    book.create_sheet("raw readings")
    book.save("in.xlsx")
    assert "other sheets" in cli("library", "in.xlsx", "--sheet", "1", "-o", "in.xlsx").err


def test_the_files_of_a_folder_are_inputs(cli, table):
    os.mkdir("stock")
    table.write_parquet("real.parquet")
    os.symlink("../real.parquet", "stock/a.parquet")
    for output in ("real.parquet", "stock/a.parquet", "stock/b.parquet"):
        assert "an input" in cli("library", "stock", "-o", output).err
    assert [cli("tension", "stock", "-o", "stock/tensions.csv").status for _ in range(2)] == [0, 0]


def test_python_guards_libraries_and_parts_too(table):
    with pytest.raises(screen.ScreenError, match="is an input"):
        screen.write(screen.read_library("in.csv"), "18,1,1", "in.csv")
    screen.write(table, "18,1,1", "out")
    with pytest.raises(screen.ScreenError, match="is a part"):
        screen.write("out/part-000000.parquet", "18,1,1", "out", overwrite=True)
