import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter
from polars.testing import assert_frame_equal

from screen import ScreenError, read_library

HEADER = ["Solvent", "δD", "δP", "δH"]


def rewritten(path, member, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[member] = change(parts[member])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


def test_the_table_is_found_among_sheets_titles_and_text(save_workbook, clean):
    rows = [[None, name, str(d), f" {p} ", h] for name, d, p, h in clean.rows()]
    data = [[], [None, "Vendor sheet"], [], [None, "Solvent", "δD\n(MPa½)", "δP", "δH"], [], *rows]
    path = save_workbook(Notes=[["Ask the supplier"]], Data=data, Empty=[])
    assert_frame_equal(read_library(path).table, clean, check_exact=True)


def test_two_tables_need_the_sheet_option(save_workbook):
    path = save_workbook(Liquids=[HEADER, ["a", 15, 1, 2]], Solids=[HEADER, ["b", 18, 1, 2]])
    with pytest.raises(ScreenError, match=r"2 sheets hold a table.* --sheet Liquids"):
        read_library(path)
    assert [read_library(path, sheet=sheet).table["name"][0] for sheet in ("solids", 1, "2")] == ["b", "a", "b"]
    with pytest.raises(ScreenError, match="Did you mean 'Solids'"):
        read_library(path, sheet="Solid")


def test_charts_and_hidden_sheets_are_passed_over(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Data!$B$2:$B$2"})
        book.add_chartsheet("Plot").set_chart(chart)
        for name in ("Old", "Data"):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, HEADER)
            sheet.write_row(1, 0, [name, 15, 1, 2])
        book.get_worksheet_by_name("Old").hide()
    assert read_library(tmp_path / "book.xlsx").table["name"].to_list() == ["Data"]


def test_numbers_keep_their_digits(save_workbook):
    path = save_workbook(Data=[[*HEADER, "vapor_pressure"], ["a", 15.1234567890123, 1, 2, 1.5e-12]])
    assert read_library(path).table.row(0) == ("a", 15.1234567890123, 1, 2, 1.5e-12)


def test_errors_give_the_row_as_excel_shows_it(save_workbook):
    with pytest.raises(ScreenError, match=r"row 5 .*column 'δP' .*holds '2024-10-04"):
        read_library(save_workbook(Data=[[], [], HEADER, [], ["a", 15, datetime.date(2024, 10, 4), 2]]))


def test_dates_errors_and_uncalculated_formulas_are_reported(tmp_path, notices):
    book = openpyxl.Workbook()
    book.active.append([*HEADER, "CAS"])
    book.active.append(["dichloromethane", 17, "=7+0.3", "#DIV/0!", datetime.date(1975, 9, 2)])
    book.save(tmp_path / "book.xlsx")
    assert read_library(tmp_path / "book.xlsx").table.row(0)[2:] == (17, None, None)
    for words in ("perhaps 75-09-2", "1 cell of the workbook (D2)", "no stored result"):
        assert words in notices()


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("worksheets/sheet1.xml", lambda xml: xml.replace(b'r="D2"', b'r="ZZ1048576"'), "stray cell"),
        ("worksheets/sheet1.xml", lambda xml: xml.replace(b'r="D2"', b'r="XFD2"'), "16,384 columns"),
        ("worksheets/sheet1.xml", lambda xml: xml + b" " * 150_000_000, "unpacks to 143 MiB"),
        ("worksheets/sheet1.xml", lambda xml: xml[: len(xml) * 3 // 4], "cannot be read as a workbook"),
        ("sharedStrings.xml", lambda xml: xml.replace(b"<sst", b'<!DOCTYPE s [<!ENTITY a "b">]><sst'), "entities"),
        ("sharedStrings.xml", lambda xml: xml.replace(b'uniqueCount="', b'uniqueCount="99999999999'), "unpacks to"),
    ],
)
def test_a_damaged_or_swollen_workbook_is_refused(member, change, message, save_workbook):
    with pytest.raises(ScreenError, match=message):
        read_library(rewritten(save_workbook(Data=[HEADER, ["a", 15, 1, 2]]), f"xl/{member}", change))


def test_one_long_text_repeated_in_every_row_is_refused(save_workbook):
    path = save_workbook(Data=[["name"], *[["long"]] * 2000])
    with pytest.raises(ScreenError, match="unpacks to"):
        read_library(rewritten(path, "xl/sharedStrings.xml", lambda xml: xml.replace(b"long", b"x" * 1_000_000)))
