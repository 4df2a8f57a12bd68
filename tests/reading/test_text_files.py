import re

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from screen import ScreenError, read_library
from screen._reading.formats.formula_guard import guard_formulas, unguard_formulas
from screen._reading.sources import load_library

HEADER = "name,delta_d,delta_p,delta_h\n"
ROWS = 'acetone,15.5,10.4,7.0\n"1,4-dioxane",17.5,1.8,9.0\nwater,15.5,16.0,42.3\n'
SEMICOLONS = "acetone;15.5;10.4;7.0\n1,4-dioxane;17.5;1.8;9.0\nwater;15.5;16.0;42.3\n"
TABS = SEMICOLONS.replace(";", "\t")
GREEK = "Solvent,δD,δP,δH\n" + ROWS

TWINS = {
    "clean": HEADER + ROWS,
    "windows line ends": (HEADER + ROWS).replace("\n", "\r\n"),
    "mac line ends": (HEADER + ROWS).replace("\n", "\r"),
    "semicolons": "Solvent;dD;dP;dH\n" + SEMICOLONS,
    "decimal commas": "Solvent;dD;dP;dH\n" + SEMICOLONS.replace(".", ","),
    "quoted decimal commas": HEADER + 'acetone,"15,5","10,4",7\n"1,4-dioxane","17,5","1,8",9\nwater,"15,5",16,"42,3"',
    "three decimals": "name;dD;dP;dH\n" + re.sub(r"(\.\d)", r"\g<1>00", SEMICOLONS),
    "tabs": "Solvent\tD\tP\tH\n" + TABS,
    "separator hint": "sep=;\nname;dD;dP;dH\n" + SEMICOLONS,
    "titles and blanks": "Solvents\nSample,PMMA\n\n" + HEADER + "\n" + ROWS + ",,,\n  \n",
    "title with other separators": "Hansen values, 2007, table A.1\n\nSolvent;dD;dP;dH\n" + SEMICOLONS,
    "padding": ' name , dD , dP , dH \n acetone\xa0, 15.5 ,10.4,7\n "1,4-dioxane" , 17.5,1.8,9\nwater\0,15.5,16,42.3\n',
    "index column": "," + HEADER + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS.splitlines())),
    "unlabelled names": ",dD,dP,dH\n" + ROWS,
    "trailing separators": (HEADER + ROWS).replace("\n", ",\n"),
    "multi-line header": 'Solvent,"dD\n(MPa^0.5)","dP\n(MPa^0.5)","dH\n(MPa^0.5)"\n' + ROWS,
    "row of units": "Solvent,dD,dP,dH\n-,MPa^0.5,[MPa½],(MPa1/2)\n" + ROWS,
    "row of no units": "Solvent,dD,dP,dH\n,-,-,-\n" + ROWS,
    "header of two rows": "Solvent,Hansen parameters,,\n,dD,dP,dH\n" + ROWS,
    "repeated header": HEADER + ROWS.replace("water", HEADER + "water"),
    "no header": ROWS,
    "no header, decimal commas": SEMICOLONS.replace(".", ","),
    "markdown": "```\n|name|dD|dP|dH|\n|---|--:|--:|--:|\n"
    + "".join(f"| {row.replace(';', ' | ')} |\n" for row in SEMICOLONS.splitlines())
    + "```\n",
    "spaces": "Solvent   dD   dP   dH\n" + SEMICOLONS.replace(";", "   "),
    "units in cells": HEADER + ROWS.replace("15.5", "15.5 MPa^0.5").replace("17.5", "17500 Pa^0.5"),
}


@pytest.mark.parametrize("case", TWINS)
def test_an_untidy_file_gives_the_library_of_its_clean_twin(case, save, clean):
    assert_frame_equal(read_library(save(TWINS[case])).table, clean, check_exact=True)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1253", "gbk", "cp932"]
)
def test_encodings(encoding, save, clean):
    assert_frame_equal(read_library(save(GREEK, encoding=encoding)).table, clean)


def test_a_late_cp1252_byte_is_found_and_announced(save, notices):
    path = save(HEADER + "acetone,15.5,10.4,7\n" * 20_000 + "Téflon®,16.2,1.8,3.4\n", encoding="cp1252")
    assert read_library(path).table["name"][-1] == "Téflon®"
    assert "read as cp1252. If 'Téflon®' is garbled" in notices()


@pytest.mark.parametrize(("name", "encoding"), [("γ-butyrolactone", "cp1253"), ("Этиловый спирт", "cp1251")])
def test_other_code_pages_are_told_from_the_names(name, encoding, save):
    assert read_library(save(f"{HEADER}{name},18,16.6,7.4\n", encoding=encoding)).table["name"][0] == name


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(save):
    data = (HEADER + "γ-butyrolactone,18,16.6,7.4\n").encode() + "éther,14.5,2.9,4.6\n".encode("cp1252")
    assert read_library(save(data)).table["name"].to_list() == ["γ-butyrolactone", "éther"]


def test_hsd_quotes_nothing(save):
    header = "No.\tSolvent\tdD\tdP\tdH\tdHD/A\tScore\tRED\tMVol\tCAS\tSMILES\n"
    rows = '7\t"Acetone\t15.5\t10.4\t7\t0.1/6.9\t1\t0.5\t73.8\t67-64-1\tCC(C)=O\n9\tOil 5"\t16\t1\t2\t\t-\t\t\t-\t\n'
    table = read_library(save(header + rows, "tests.hsd")).table
    assert table.select("name", "cas", "smiles", "delta_h", "molar_volume", "score", "dHD/A").rows() == [
        ('"Acetone', "67-64-1", "CC(C)=O", 7.0, 73.8, 1, "0.1/6.9"),
        ('Oil 5"', None, None, 2.0, None, None, None),
    ]


def test_without_a_header_a_fifth_column_is_a_score_only_if_it_looks_like_one(save, notices):
    assert read_library(save("a,15.5,10.4,7,1\nb,18,1.4,2,0\n")).table["score"].to_list() == [1, 0]
    path = save("PMMA,18.6,10.5,7.5,8.6\n")
    assert read_library(path).table.columns[-1] == "column_5"
    assert "there is no header" in notices()
    assert read_library(path, mapping={"radius": "column_5"}).table.row(0) == ("PMMA", 18.6, 10.5, 7.5, 8.6)


@pytest.mark.parametrize("header", ["", "Solvent\n", "My list\n\nname\n", "# Exported: today\n# By: me\nSolvent\n"])
def test_a_single_column_keeps_the_commas_of_its_names(header, save):
    names = ["ethanol, 2-butoxy", "1,4-dioxane", "1,1,1-trichloroethane", "acetone"]
    assert load_library(save(header + "\n".join(names)), look_up=False).table["name"].to_list() == names


def test_headers_that_polars_takes_for_patterns(save):
    assert read_library(save("name,dD,^a.*$,*\nx,18,1,a\n")).table.row(0) == ("x", 18, 1, "a")


def test_cells_may_span_lines_and_names_may_repeat(save):
    table = read_library(save('name,dD,dP,dH,note\nPS,18,4,3,"one\r\ntwo"\nPS,21,6,4,5" disc\n')).table
    assert table.select("name", "note").rows() == [("PS", "one\ntwo"), ("PS", '5" disc')]


def test_unknown_columns_get_a_type_but_codes_stay_text(save):
    table = read_library(
        save("name;dD;lot;price;count;ok;hazard\na;15;007;1,5;3;TRUE;None\nb;16;12;-;;false;H225\n")
    ).table
    assert table[:, 2:].rows() == [("007", 1.5, 3, True, "None"), ("12", None, None, False, "H225")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "a,15,1,2\n1,4-dioxane,17.5,1.8,9\n", "row 3 has 5 cells, but the header has 4"),
        (HEADER + 'a,15,1,2\n"b,16,1,2\nc,17,1,2\n', "row 3 opens a quotation mark"),
        ("Title\n\nSolvent,dD,dP,dH\n\na,15,high,2\n", r"row 5 \('a'\), column 'dP' \(delta_p\) holds 'high'"),
        (HEADER + "a,15,1,2\nb,inf,1,2\n", "row 3 .* holds 'inf', which is not a finite number"),
        (HEADER + "a,15.5abc,1,2\n", "holds '15.5abc'"),
        ("name dD dP dH\nacetic acid 14.5 8 13.5\n", "set apart by spaces, and row 2"),
        ("name,dD,dP,dH,\na,15,1,2,\n\nPolymer,dD,dP,dH,R0\nb,18,1,2,5\n", "row 4 .* as if another table began"),
        ("name,acetone\ndD,15.5\ndP,10.4\ndH,7\n", "Transpose it"),
        ("", "is empty"),
        (bytes(range(128)), "not a text file"),
    ],
)
def test_refusals_name_the_file_and_the_place(content, message, save):
    with pytest.raises(ScreenError, match=f"table.csv: .*{message}"):
        read_library(save(content))


@pytest.mark.parametrize(
    ("content", "rows", "message"),
    [
        (HEADER + "a,15,1,2\nb,16,2\n", 2, "right columns in row 3"),
        (HEADER + '"a,15,1,2\nb",16,1,2\n', 1, "row 2 seems to hold other rows"),
        (HEADER + "a,15,1,2\nb,16,1,2\nTotal,31,2,4\n", 3, "row of totals"),
        ("centre,18,10,7\n\n" + HEADER + ROWS, 3, "left out 1 row above the table: row 1"),
    ],
)
def test_nothing_odd_passes_silently(content, rows, message, save, notices):
    assert len(read_library(save(content))) == rows
    assert message in notices()


def test_a_clean_file_gives_no_notice(save, notices):
    read_library(save(HEADER + ROWS + "unmeasured,,,\n"))
    assert notices() == ""


def test_the_formula_guard_is_undone_exactly(save):
    names = ["=1+1", "'=1+1", "''-x", "'tis", "(+)-limonene", "+", "-", "@a", "\t=1", " =1", "None"]
    guarded = pl.DataFrame({"name": names, "delta_d": 15.0}).with_columns(guard_formulas(pl.col("name")))
    assert not guarded["name"].str.contains(r"^\s*[=+\-@]").any()
    assert guarded.select(unguard_formulas(pl.col("name")))["name"].to_list() == names
    assert read_library(save(guarded.write_csv())).table["name"].to_list() == names
