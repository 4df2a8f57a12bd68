import openpyxl
import polars as pl
import pytest

import screen
from screen._writing.files import write_file


def about(path):
    return dict(openpyxl.load_workbook(path)["about"].values)


def test_numbers_are_formatted_and_keep_their_digits(tmp_path):
    columns = {"rank": [1], "delta_d": [18.12345], "boiling_point": [56.0], "red": [0.001], "x": [1 / 3], "y": [1.5]}
    write_file(tmp_path / "out.xlsx", [pl.DataFrame(columns)])
    header, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert {name.value: [cell.value] for name, cell in zip(header, row, strict=True)} == columns
    assert [cell.number_format for cell in row] == ["General", "0.00", "0.0", "0.0E+00", "0.000", "General"]


def test_the_second_sheet_has_the_units_the_notices_and_the_method(cli, tmp_path):
    words = ["top", "builtin:polymers", "builtin:common", "--solid", "PP", "--where", "ra > 1", "--temperature", "40"]
    told = cli(*words, "-o", tmp_path / "out.xlsx").err
    lines = about(tmp_path / "out.xlsx")
    assert lines["Command"].startswith("hsp-screen top builtin:polymers builtin:common --solid PP --where 'ra > 1' ")
    assert (lines["Condition"], lines["Temperature"], lines["Model"]) == ("ra > 1", "40 °C", "hansen, tau = 0.025")
    assert (lines["ra"], lines["contact_angle"]) == ("MPa^0.5", "°")
    notices = [line.removeprefix("note: ") for line in told.splitlines() if line.startswith("note: ")]
    assert notices and set(notices) <= set(lines.values())


def test_python_gets_its_notices_too_and_no_others(tmp_path):
    screen.write("builtin:polymers", "builtin:common", tmp_path / "a.xlsx", solid="PP", wide="ra")
    screen.write("18,1,1", "17,2,2", tmp_path / "b.xlsx")
    assert "Solid at 25" in str(about(tmp_path / "a.xlsx"))
    assert about(tmp_path / "a.xlsx")["ra"] == "MPa^0.5"
    assert "Solid at 25" not in str(about(tmp_path / "b.xlsx"))


@pytest.mark.parametrize("columns", [["name", "delta_d", "delta_p", "delta_h", "boiling_point"], ["name"]])
def test_a_clean_copy_reads_back_and_may_be_rewritten_in_place(columns, cli, tmp_path):
    table, path = screen.read_library("builtin:common").table[:5, columns], tmp_path / "stock.xlsx"
    write_file(path, [table])
    assert cli("library", path, "-o", path).status == 0
    assert screen.read_library(path).table[columns].equals(table)


def test_a_result_reads_back_from_its_first_sheet(tmp_path):
    screen.write("18,1,1", "builtin:common", tmp_path / "out.xlsx", columns=["liquid", "ra"])
    assert (
        screen.read_library(tmp_path / "out.xlsx")
        .table["name"]
        .equals(screen.read_library("builtin:common").table["name"])
    )


def test_the_error_of_angles_is_not_stated_for_a_sheet_of_verdicts(cli, tmp_path):
    for command, is_stated in (("top", True), ("dissolve", False)):
        assert cli(command, "PMMA", "-o", tmp_path / f"{command}.xlsx").status == 0
        about = openpyxl.load_workbook(tmp_path / f"{command}.xlsx")["about"]
        assert ("Typical error" in [row[0] for row in about.values]) == is_stated
