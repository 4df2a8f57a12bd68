import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from polars.testing import assert_frame_equal

import screen
from screen import ScreenError, read_library
from screen._reading.sources import load_library
from screen._reading.stream import open_library
from screen._substances.built_in import builtin
from screen._substances.records import solid_keys

RECIPE = "60% acetone + 40% toluene"
CARBONATE = "propylene carbonate"


@pytest.mark.parametrize(
    ("source", "library", "name"),
    [
        ("PMMA", "materials", "PMMA"),
        ("viton", "materials", "FKM"),
        ("nylon 6/6", "materials", "PA66"),
        ("acetone", "compounds", "acetone"),
        ("67-64-1", "compounds", "acetone"),
    ],
)
def test_a_name_is_the_row_of_its_built_in(source, library, name):
    assert_frame_equal(read_library(source).table, builtin(library).table.filter(name=name))


def test_a_named_solid_keeps_its_records(save):
    assert solid_keys(read_library(["NBR", "graphite"]).table).to_list() == ["NBR", None]
    assert solid_keys(read_library(save("Material\nnitrile rubber\nglass\n")).table).to_list() == ["NBR", "glass"]


def test_a_file_of_that_name_wins(save, monkeypatch):
    monkeypatch.chdir(save("name,dD,dP,dH\nmine,18,1,2\n", "PMMA").parent)
    assert open_library("PMMA").read(0, 1).table["name"].to_list() == ["mine"]


@pytest.mark.parametrize(("side", "name"), [("solid", "PC"), ("liquid", CARBONATE)])
def test_the_side_decides_a_clash(side, name, save, notices):
    assert open_library("PC", side=side).read(0, 1).table["name"][0] == name
    assert notices() == ""
    assert load_library(save("name\nPC\n"), side=side).table["matched_name"][0] == name


@pytest.mark.parametrize(
    ("content", "name", "remark"),
    [
        ("Solvent\nPC\n", CARBONATE, f"'PC' = {CARBONATE}"),
        ("name\nPC\nDMSO\n", CARBONATE, f"'PC' as the liquid {CARBONATE}"),
        ("name\nPC\nPMMA\n", "PC", "'PC' as the solid polycarbonate"),
        ("name\nPC\n", "PC", "'PC' as the solid polycarbonate"),
    ],
)
def test_without_a_side_the_header_or_the_other_names_decide(content, name, remark, save, notices):
    assert read_library(save(content)).table["matched_name"][0] == name
    assert remark in notices()


def test_a_solid_among_liquids_is_pointed_out_and_is_never_a_test_liquid(save, notices):
    path = save("Solvent,Score\nPE,0\nPC,1\n")
    assert load_library(path, side="liquid").table["matched_name"].to_list() == ["PE", CARBONATE]
    assert "'PE' as the solid polyethylene" in notices()
    assert load_library(path, side="liquid", measured=True).table["matched_name"].to_list() == [None, CARBONATE]


def test_a_recipe_is_the_blend_that_blend_makes(save):
    expected = screen.blend("builtin:compounds", recipes=RECIPE)
    assert_frame_equal(read_library(RECIPE).table, expected, check_column_order=False)
    listed = read_library(save(f"Solvent,Score\nwater,0\n{RECIPE},1\n60% acetone + 60% water,1\n")).table
    assert listed["delta_p"].to_list() == [16.0, pytest.approx(0.6 * 10.4 + 0.4 * 1.4), None]


def test_a_structure_is_estimated_and_says_so():
    table = read_library(["smiles:CCO", "ethanol"]).table
    assert table["estimated"].to_list() == [True, None]
    assert table["delta_h"][0] == screen.estimate(pl.DataFrame({"smiles": ["CCO"]}))["delta_h"][0]


@pytest.mark.parametrize(
    "column",
    [list, tuple, pl.Series, lambda names: pl.Series("my stock", names, pl.Categorical), pd.Series, np.array, pa.array],
)
def test_lists_and_series_of_sources(column):
    assert read_library(column(["acetone", "108-88-3", RECIPE, "PMMA"])).table["delta_p"].to_list() == pytest.approx(
        [10.4, 1.4, 6.8, 10.52]
    )
    assert len(read_library(column(["acetone", "builtin:polymers", "18,1,2"]))) == 57


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("acetoen", "no such built-in substance. Did you mean 'acetone'"),
        (["acetone", "tolune"], "^tolune: .*Did you mean 'toluene'"),
        ("stock", "Did you mean 'stock.csv'"),
        ("stok.csv", r"no such file\. Did you mean 'stock.csv'"),
        ("solvent", "Did you mean builtin:solvents"),
        ("CC(=O)OCCCl", "write 'smiles:CC"),
        ("unobtainium", "A source is a file"),
        ("60% acetone + 30% toluene", "add up to 90%"),
        ("60% acetoen + 40% toluene", "Did you mean 'acetone'"),
        ("smiles:C(C", "cannot be estimated"),
    ],
)
def test_a_mistyped_source_gets_advice(source, message, save, monkeypatch):
    monkeypatch.chdir(save("name\nwater\n", "stock.csv").parent)
    with pytest.raises(ScreenError, match=message):
        read_library(source)
