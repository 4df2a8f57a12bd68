import polars as pl
import pytest

from screen import ScreenError, read_library
from screen._reading.sources import load_library
from screen._substances.built_in import builtin
from screen._substances.names import find_rows

STOCK = pl.DataFrame(
    [
        ("Acetone", "67-64-1", "propanone; DMK"),
        ("acetone", None, None),
        ("o-xylene", "95-47-6", "xylene"),
        ("p-xylene", "106-42-3", "xylene"),
        ("resin A", None, "binder"),
        ("resin B", None, "binder"),
    ],
    schema=["name", "cas", "aliases"],
    orient="row",
).with_columns(delta_d=16.0)


@pytest.mark.parametrize(
    ("names", "rows"),
    [(["ACETONE"], [0, 1]), (["dmk "], [0]), (["106-42-3", "o‐xylene", "p-Xylene"], [2, 3]), (["#4"], [4]), ([], [])],
)
def test_rows_are_found_by_name_cas_alias_or_position(names, rows):
    assert find_rows(read_library(STOCK), names) == rows


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("xylene", r"different substances .*'o-xylene' \(95-47-6\).*'p-xylene'.*Choose one"),
        ("binder", "different substances"),
        ("acetoen", "Did you mean '[Aa]cetone'"),
        ("#6", "has no name"),
        ("", "has no name"),
    ],
)
def test_a_name_is_never_guessed(name, message):
    with pytest.raises(ScreenError, match=message):
        find_rows(read_library(STOCK), [name])


def test_bare_names_are_looked_up_and_the_rest_is_kept(save, notices):
    table = read_library(save("Solvent,Score,BP\nMEK,1,80\n67-64-1,0,\nacetoen,1,\nPMMA,0,\n")).table
    compounds = builtin("compounds").table
    assert table["name"].to_list() == ["MEK", "67-64-1", "acetoen", "PMMA"]
    assert table["cas"].to_list() == ["78-93-3", "67-64-1", None, None]
    assert table["delta_p"][0] == compounds.filter(cas="78-93-3")["delta_p"].item()
    assert table["delta_d"].is_null().to_list() == [False, False, True, False]
    assert table.select("score", "boiling_point").row(0) == (1, 80)
    assert f"'MEK' = {table['matched_name'][0]}" in notices()
    assert "kept 1 row that no single built-in matches: 'acetoen'" in notices()


def test_a_list_of_cas_numbers_gets_names(save):
    assert read_library(save("67-64-1\n7732-18-5\n")).table["name"].to_list() == ["acetone", "water"]


@pytest.mark.parametrize("cas", ["7732-18-5", "9999999-99-5"])
def test_a_name_and_a_cas_number_that_disagree_match_nothing(cas):
    table = read_library(pl.DataFrame({"name": ["acetone", "my grade"], "cas": [cas, "67-64-1"]})).table
    assert table["matched_name"].to_list() == [None, "acetone"]


def test_nothing_is_looked_up_for_a_table_with_parameters_of_its_own():
    assert read_library(pl.DataFrame({"name": "water", "surface_tension": 72.0})).table.width == 2
    assert read_library(pl.DataFrame({"name": ["water", "x"], "delta_d": [None, 15.0]})).table["delta_d"][0] is None
    assert load_library(pl.DataFrame({"name": "water"}), look_up=False).table.width == 1


def test_the_built_ins_never_stand_in_for_values_under_unknown_headers(save):
    path = save("Lösemittel;a;b;c\nacetone;15,1;10,1;7,1\n")
    with pytest.raises(ScreenError, match="--map delta_d=a --map delta_p=b --map delta_h=c"):
        read_library(path)
    table = read_library(path, mapping={"delta_d": "a", "delta_p": "b", "delta_h": "c"}).table
    assert table.row(0)[:4] == ("acetone", 15.1, 10.1, 7.1)


@pytest.mark.parametrize("date", ["1975-09-02", "9/2/1975", "02.09.1975"])
def test_cas_numbers_that_became_dates_are_reported(date, save, notices):
    table = read_library(save(f'name,CAS No.\ndichloromethane,{date}\nacetone,="67-64-1"\n')).table
    assert table["matched_name"].to_list() == ["dichloromethane", "acetone"]
    assert "Excel made a date of the CAS number in 1 row" in notices()
    assert "perhaps 75-09-2" in notices()
