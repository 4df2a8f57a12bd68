"""Sheets of solvent tests as laboratories keep them. Most are only read, since a fit takes longer."""

import warnings

import numpy as np
import polars as pl
import pytest

import screen
from screen._features.spheres.usable import usable_tests
from screen._reading.sources import load_library
from screen._runtime.errors import InputError

HANSEN = ["delta_d", "delta_p", "delta_h"]
SOLVENTS = ["acetone", "toluene", "ethanol", "hexane"]
FIRST, SECOND = [1, 1, 0, 0], [0, 1, 1, 0]


def lines(header, pattern, *columns):
    return "\n".join([header, *(pattern.format(*row) for row in zip(SOLVENTS, *columns, strict=True))])


def two_blocks(header, first, second):
    return lines(header, first, FIRST) + lines("", second, SECOND)


@pytest.fixture
def sheet(tmp_path):
    def write(text):
        (tmp_path / "tests.csv").write_text(text + "\n", encoding="utf-8")
        return tmp_path / "tests.csv"

    return write


@pytest.fixture
def read(sheet):
    def call(text, good=None):
        library = load_library(sheet(text), look_up=False, side="liquid", measured=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return usable_tests(library, good, False).table

    return call


@pytest.mark.parametrize(
    ("text", "solids"),
    [
        (two_blocks("Polymer,Solvent,Score", "A,{},{}", "B,{},{}"), ["A", "B"]),
        (lines("Resin,Solvent,Score", "{1},{0},{2}", ["A", "", "", ""], FIRST)
         + lines("", "{1},{0},{2}", ["B", "", "", ""], SECOND), ["A", "B"]),
        (two_blocks("Harz,Medium,Score", "epoxy,{},{}", "alkyd,{},{}"), ["epoxy", "alkyd"]),
        (two_blocks("Solvent,Days,Score", "{},1,{}", "{},7,{}"), ["Days 1", "Days 7"]),
        (two_blocks("Solvent,Temp,Score", "{},20,{}", "{},60,{}"), ["Temp 20", "Temp 60"]),
        (lines("Solvent,PMMA,PS", "{},{},{}", FIRST, SECOND), ["PMMA", "PS"]),
        (lines("Solvent,Score (A),Score (B)", "{},{},{}", FIRST, SECOND), ["A", "B"]),
        ("Polymer,acetone,toluene,ethanol,hexane\nA,1,1,0,0\nB,0,1,1,0", ["A", "B"]),
    ],
)  # fmt: skip
def test_each_solid_keeps_its_own_tests(read, text, solids):
    tests = read(text).group_by("solid", maintain_order=True).agg("name", pl.col("good").cast(int))
    assert tests.rows() == [(solids[0], SOLVENTS, FIRST), (solids[1], SOLVENTS, SECOND)]


@pytest.mark.parametrize(
    ("header", "cells", "good"),
    [
        ("Observation", ["Fully dissolved", "clear solution", "cloudy", "did not dissolve"], None),
        ("After 24 h", ["soluble", "very soluble", "sparingly soluble", "non-solvent"], None),
        ("Dissolves?", ["✓", "++", "+/-", "✗"], None),
        ("Score", [5, 4, 1, 0], "4,5"),
        ("Score", [1, 2, 3, 6], "<=2"),
        ("Swelling (%)", ["99.5", "57 ± 3", "50", "0"], ">50"),
        ("Solubility", [">100 mg/mL", "20 mg/mL", "<0.1 mg/mL", "insoluble"], "≥ 20"),
        ("Time to clear (min)", [3, 9.5, 60, ">600"], ["<10"]),
    ],
)
def test_scores_of_every_kind(read, header, cells, good):
    tests = read(lines(f"Solvent,{header}", "{},{}", cells), good)
    assert tests["good"].cast(int).to_list() == FIRST
    assert tests["solid"].is_null().all()


@pytest.mark.parametrize(
    ("text", "good", "message"),
    [
        (lines("Solvent,Score", "{},{}", [5, 4, 1, 0]), None, "scale of 0 to 5.*--good 4,5"),
        (lines("Solvent,Swelling (%)", "{},{}", [90, 70, 3, 1]), None, "'Swelling.*--good '>50'.*--continuous"),
        (lines("Solvent,Score", "{},{}", [90, 70, 3, 1]), ">100", "every test is bad.*from 1 to 90"),
        (lines("Solvent,Score", "{},{}", [90, 70, "<60", 1]), ">50", "row 4.*may or may not be > 50"),
        (lines("Solvent,Score", "{},{}", ["9 g/L", "7 g/L", "3 mg/L", 1]), ">5", "row 4.*unit of the others"),
        (lines("Solvent,Score", "{},{}", FIRST), ">a lot", "Cannot read the threshold"),
        (lines("Solvent,Stirred,Score", "{},no,{}", FIRST) + "\nhexane,yes,1", None, "hexane differ in.*'Stirred'"),
        ("Polymer,Solvent,Score", None, "holds no tests"),
        (lines("Solvent,Co-solvent,Score", "{},water,{}", FIRST), None, "no column gives each mixture's shares"),
    ],
)
def test_doubts_are_refused(read, text, good, message):
    with pytest.raises(InputError, match=message):
        read(text, good)


def test_a_scale_that_runs_upwards_is_not_taken_for_hspips():
    sample = pl.read_csv("sample_data/solvent_tests.csv").with_columns(score=7 - pl.col("score"))
    with pytest.raises(InputError, match="high scores lie together"):
        screen.fit_sphere(sample)


@pytest.mark.parametrize(
    ("header", "pattern", "good", "copies"),
    [
        ("Trial 1,Trial 2", "{0},{1},{1}", None, 2),
        ("Swelling 1,Swelling 2,Mean swelling", "{0},{2},{2},{1}", ">0.5", 1),
        ("Protic,Dissolved", "{0},{2},{1}", None, 1),
    ],
)
def test_not_every_column_is_a_solid(read, header, pattern, good, copies):
    tests = read(lines(f"Solvent,{header}", pattern, FIRST, SECOND), good)
    assert tests["solid"].is_null().all() and tests["good"].cast(int).to_list() == FIRST * copies


def test_numbered_vials_are_no_solids(read):
    assert read(lines("Sample,Solvent,Score", "{1},{0},{2}", range(4), FIRST))["solid"].is_null().all()


def test_pc_is_the_solvent(read):
    carbonate = screen.read_library("propylene carbonate").table.select(HANSEN)
    assert read("Solvent,Score\nPC,1\nhexane,0").select(HANSEN).row(0) == carbonate.row(0)


@pytest.mark.parametrize(
    ("text", "recipe"),
    [
        ("Solvent,Score\n60% acetone + 40% toluene,1\nwater,0", "60% acetone + 40% toluene"),
        ("Solvent,Score\nacetone/toluene 3:2,1\nwater,0", "60% acetone + 40% toluene"),
        ("Solvent,Score\nacetone:toluene (60/40 w/w),1\nwater,0", "60 wt% acetone + 40 wt% toluene"),
        ("Solvent 1,Solvent 2,Ratio,Score\nacetone,toluene,3:2,1\nwater,,,0", "60% acetone + 40% toluene"),
        ("Solvent,Co-solvent,Co-solvent (%),Score\nacetone,toluene,40,1\nwater,,,0", "60% acetone + 40% toluene"),
    ],
)
def test_a_mixture_is_the_blend(read, text, recipe):
    blend = screen.read_library(recipe).table
    assert read(text).select(HANSEN).row(0) == pytest.approx(blend.select(HANSEN).row(0))


def test_a_mixture_takes_the_files_own_parameters(read):
    tests = read("Solvent,dD,dP,dH,Score\nacetone,16,10,8,1\nour oil,18,0,2,0\n50% propanone + 50% our oil,,,,1")
    assert tests.select(HANSEN).row(2) == pytest.approx((17, 5, 5))


def test_each_resin_gets_the_sphere_that_it_would_alone(cli, sheet, tmp_path):
    path = sheet(lines("Solvent,A,B,Inert", "{},{},{},0", FIRST, SECOND))
    outcome = cli("fit", "sphere", path, "--plot", tmp_path / "page.html")
    alone = screen.fit_sphere({"name": SOLVENTS, "score": SECOND})
    assert [row["name"] for row in outcome.rows] == ["A", "B"]
    assert tuple(float(outcome.rows[1][column]) for column in HANSEN) == alone.select(HANSEN).row(0)
    assert "No sphere for Inert" in outcome.err


def test_scores_without_a_pattern_are_told():
    table = screen.read_library("builtin:common").table.select("name", *HANSEN).head(40)
    with pytest.warns(screen.ScreenWarning, match="The fit is poor: it misclassifies"):
        screen.fit_sphere(table.with_columns(score=np.arange(40) % 2))


def test_blocks_under_headings_are_solids(read):
    text = lines("Solvent,Score\nResin A,", "{},{}", FIRST) + lines("\nResin B,", "{},{}", SECOND)
    assert read(text)["solid"].to_list() == ["Resin A"] * 4 + ["Resin B"] * 4
    assert read("Solvent,Score\nacetone,1\nDMSO,\nhexane,0\nacetone,0")["solid"].null_count() == 3


def test_a_list_folded_into_two_is_not_half_read(read):
    with pytest.raises(InputError, match="a second table begins"):
        read("Solvent,Score,,Solvent,Score\nacetone,1,,toluene,1\nethanol,0,,hexane,0")


@pytest.mark.parametrize("header", ["Insoluble", "Precipitate?", "Score (0 = soluble)"])
def test_a_header_that_reverses_its_scores_needs_the_good_ones_named(read, header):
    text = lines(f"Solvent,{header}", "{},{}", FIRST)
    with pytest.raises(InputError, match="goes against the usual reading"):
        read(text)
    assert read(text, good="0")["good"].to_list() == [False, False, True, True]
    assert read(lines("Solvent,Score (1 = soluble)", "{},{}", FIRST))["good"].to_list() == [True, True, False, False]
