"""Sheets of a laboratory's own results, for --tests."""

import pytest

import screen
from screen._reading.lab_tests import read_tests
from screen._runtime.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::screen.ScreenWarning")


@pytest.fixture
def sheet(tmp_path):
    def write(text):
        (tmp_path / "lab.csv").write_text(text + "\n", encoding="utf-8")
        return tmp_path / "lab.csv"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "Solvent,PS,PC\nTHF,soluble,not tested\nwater,no effect,crazes",
        "# Exported: 3 May\n# By: QC\nSolvent,PS,PC\nTHF,soluble,\nwater,no effect,crazes",
        "Material,THF,water\nPS,soluble,no effect\nPC,,crazes",
        "Polymer,Solvent,Solubility\nPS,THF,Fully dissolved\n,water,No visible change.\nPC,water,stress cracking",
        "Sample ID,Polymer,Solvent,Result,Observations\n1,PS,THF,soluble,gel at first\n2,PS,water,resists,22 °C\n"
        "3,PC,water,slightly swollen,",
        "Polymer,Solvent,Co-solvent,Result\nPS,THF,,soluble\nPS,water,THF,swells\nPS,water,-,resists\nPC,water,,gel",
    ],
)
def test_layouts_give_the_same_tests(sheet, text):
    assert read_tests(sheet(text)).select("solid", "liquid", "verdict").rows() == [
        ("PS", "THF", "dissolves"),
        ("PS", "water", "resists"),
        ("PC", "water", "attacks"),
    ]


@pytest.mark.parametrize(
    ("text", "temperatures"),
    [
        ("Polymer,Solvent,Bath temperature (K),Result\nPE,xylene,373.15,soluble", [100]),
        ("Polymer,Solvent,°C,Result\nPE,xylene,100,soluble", [100]),
        ("Polymer,Solvent,Result,Result at 100 °C\nPE,xylene,swells,soluble", [None, 100]),
        ("Polymer,Solvent,t,Result\nPE,xylene,48,swells", [None]),
        ("Temp,Polymer,Solvent,Result\n100,PE,xylene,soluble\n,PP,xylene,soluble", [100, 100]),
        ("Polymer,Solvent,Result,Temp\nPE,xylene,soluble,100\nPP,xylene,swells,", [100, None]),
    ],
)
def test_a_temperature_is_found_where_it_is_stated(sheet, text, temperatures):
    assert read_tests(sheet(text))["temperature"].to_list() == temperatures


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Polymer,Solvent,Conditions,Result\nPE,xylene,reflux,soluble", "'Conditions' holds 'reflux'"),
        ("Polymer,Solvent,Result\nAt 100 °C,,\nPE,xylene,soluble", "row 3 stands under 'At 100 °C'"),
        ("Polymer,Solvent,Result (hot)\nPE,xylene,soluble", "gives no temperature"),
        ("Polymer,Solvent,T,Result\nPE,xylene,298,swells", "may be in kelvin"),
    ],
)
def test_a_hot_test_never_passes_for_a_cold_one(sheet, text, message):
    with pytest.raises(InputError, match=message):
        read_tests(sheet(text))


def test_a_column_that_is_not_used_is_named(sheet):
    with pytest.warns(screen.ScreenWarning, match="pure liquid, whatever 'Concentration' says"):
        read_tests(sheet("Polymer,Solvent,Concentration,Result\nPS,acetone,5 %,no effect"))


def test_an_error_in_a_row_is_not_laid_on_an_option(sheet, cli):
    outcome = cli("dissolve", "PS", "--liquid", "THF", "--tests", path := sheet("Solvent,PS\nwater,resists\nTHF,good"))
    assert outcome.err.startswith(f"error: {path}: row 3")
