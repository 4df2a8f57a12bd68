import polars as pl
import pytest

from screen import ScreenError, read_library
from screen._substances.hazards import are_corrosive, at_most, hazard_levels, with_hazard

COMPOUNDS = read_library("builtin:compounds").table


@pytest.mark.parametrize(
    ("codes", "level"),
    [
        ("H225 H319 H336 EUH066", "low"),
        ("Not classified", "low"),
        ("h225,h302", "moderate"),
        ("H272", "moderate"),
        ("H225+301+311", "high"),
        ("H226H361d", "high"),
        ("H315 Causes skin irritation; H 360FD May damage fertility", "severe"),
        ("H350i H99", "severe"),
        ("H225 H36", None),
        ("toxic", None),
        ("", None),
        (None, None),
    ],
)
def test_the_worst_statement_gives_the_level(codes, level):
    assert hazard_levels(pl.DataFrame({"H-statements": [codes]})).to_list() == [level]


@pytest.mark.parametrize(
    ("words", "levels"),
    [
        (["Low", "high", None], ["low", "high", None]),
        (["low", "medium", "severe"], [None, None, "severe"]),
        ([0, 1, 2], [None, None, None]),
    ],
)
def test_a_scale_of_the_users_own_is_carried_and_never_taken_for_safe(words, levels):
    table = read_library(pl.DataFrame({"name": list("abc"), "delta_d": 16.0, "hazard": words})).table
    assert with_hazard(table)["hazard"].to_list() == words
    assert hazard_levels(table).to_list() == levels


def test_a_stated_level_cannot_lower_that_of_the_statements():
    table = pl.DataFrame({"hazard": ["low", "low", None], "h_codes": ["H350", "H225", None]})
    assert at_most(table, "high").to_list() == [False, True, None]
    with pytest.raises(ScreenError, match="low, moderate, high, severe"):
        at_most(table, "medium")


@pytest.mark.parametrize(
    ("cas", "level"),
    [
        ("55-63-0", "severe"),  # nitroglycerin
        ("680-31-9", "severe"),  # HMPA
        ("76-06-2", "severe"),  # chloropicrin
        ("872-50-4", "severe"),  # NMP
        ("541-02-6", "severe"),  # D5, by the candidate list alone
        ("67-56-1", "high"),  # methanol
        ("110-86-1", "moderate"),  # pyridine
        ("67-64-1", "low"),  # acetone
        ("7732-18-5", "low"),  # water
        ("131-11-3", None),  # dimethyl phthalate: on a list, but with no classification
    ],
)
def test_built_in_levels(cas, level):
    assert COMPOUNDS.filter(cas=cas)["hazard"].item() == level


def test_every_built_in_level_follows_from_its_row_and_has_a_source():
    assert hazard_levels(COMPOUNDS.drop("hazard")).equals(COMPOUNDS["hazard"])
    assert COMPOUNDS["hazard"].is_null().equals(COMPOUNDS["hazard_source"].is_null())


def test_no_flash_point_is_told_from_an_unknown_one():
    rows = COMPOUNDS.select("cas", "flash_point", "has_flash_point").rows_by_key("cas", unique=True)
    assert rows["7732-18-5"] == rows["67-66-3"] == (None, False)
    assert rows["872-50-4"] == (pytest.approx(91, abs=5), True)
    assert rows["108-32-7"] == (116, True)  # the lowest of four sources
    assert (None, None) in rows.values()


@pytest.mark.parametrize(
    "codes",
    [pl.Series(["H314", "H225", None], dtype=pl.Categorical), pl.Series([["H225", "H314"], ["H225"], None])],
    ids=["categories", "lists"],
)
def test_corrosives_are_found_in_any_column_that_gives_a_level(codes):
    assert are_corrosive(pl.DataFrame({"h_codes": codes})).to_list() == [True, False, False]
