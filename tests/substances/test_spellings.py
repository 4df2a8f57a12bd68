import polars as pl
import pytest

from screen import ScreenError, read_library
from screen._substances.name_index import NameIndex, built_in_names
from screen._substances.names import find_rows, find_rows_in, matching_rows

COMPOUNDS = read_library("builtin:compounds")
SPELLINGS = {
    "67-68-5": [
        "dimethylsulfoxide",
        "Dimethyl sulfoxide (DMSO)",
        "DMSO (dimethyl sulphoxide)",
        "dimethyl sulfoxide, DMSO",
    ],
    "67-63-0": ["i-Propanol", "Iso-Propanol", "i-PrOH", "2 propanol", "Isopropanol(IPA)"],
    "90-11-9": ["α-Bromonaphthalene", "1-Bromo naphthalene", "a-bromonaphthalene"],
    "108-29-2": ["γ-valerolactone", "gamma valerolactone", "γ-Valerolactone [GVL]"],
    "123-86-4": ["n-BuOAc", "nBuOAc", "butylacetate"],
    "540-88-5": ["t-butyl acetate", "tBuOAc"],
    "107-98-2": ["Dowanol PM", "DOWANOL™ PM", "propylene glycol methyl-ether"],
    "123-91-1": ["1,4 dioxane", "1, 4-Dioxane"],
    "95-47-6": ["ortho-xylene", "o xylene"],
    "108-88-3": ["Toluene (TOL)", "PhMe"],
    "109-99-9": ["Tetrahydrofuran THF"],
    "77-68-9": ["Texanol®"],
    "110-54-3": ["hexanes"],
    "96-47-9": ["MeTHF", "Me-THF"],
    "107-21-1": ["EG"],
    "75-11-6": ["CH2I2", "CH₂I₂", "diiodo-methane"],
    "111-27-3": ["hexan-1-ol"],
    "142-96-1": ["di-n-butyl ether"],
}


def library(*names, **columns):
    return read_library(pl.DataFrame({"name": names, "delta_d": 16.0, **columns}))


def test_everyday_spellings_fit_their_substance():
    names = [name for spellings in SPELLINGS.values() for name in spellings]
    rows = NameIndex(COMPOUNDS.table).rows(pl.Series(names)).to_list()
    found = {
        name: COMPOUNDS.table["cas"].gather(fitting or []).to_list() for name, fitting in zip(names, rows, strict=True)
    }
    assert found == {name: [cas] for cas, spellings in SPELLINGS.items() for name in spellings}


def test_what_says_something_more_fits_nothing():
    names = [
        "(-)-limonene", "limonene (L)", "xylene (ortho)", "xylene (PX)", "ethanol (70%)", "DMSO-d6", "DMSO (d6)",
        "butanol", "1,3-dioxane", "14-dioxane", "2-chloroethylbenzene", "methylaniline", "δ-valerolactone",
        "brine (water)", "acetone / MEK", "67641", "-", None,
    ]  # fmt: skip
    assert NameIndex(COMPOUNDS.table).rows(pl.Series(names)).to_list() == [None] * len(names)


def test_no_spelling_joins_two_built_ins_of_one_side():
    spellings = built_in_names().spellings.unique(["key", "row"])
    assert set(spellings.filter(pl.col("key").is_duplicated())["key"]) == {"pc", "ec"}


def test_an_exact_match_wins_even_in_a_later_piece():
    assert find_rows_in([library("resin-A"), library("resin A")], ["Resin A"]) == [1]


@pytest.mark.parametrize(("source", "name"), [(library("resin-A", "resin A"), "resinA"), (COMPOUNDS, "acetone (MEK)")])
def test_a_name_that_fits_two_substances_is_refused(source, name):
    with pytest.raises(ScreenError, match="different substances"):
        find_rows(source, [name])


def test_a_users_rows_answer_to_their_abbreviation_and_cas_number():
    stock = library("2-Butanone (MEK)", "Fast thinner (FT)", "PMMA (THF)", "drum 7", cas=[None, None, None, "872-50-4"])
    names = ["MEK", "2-butanone", "FT", "THF", "PMMA", "NMP"]
    assert [matching_rows(stock, name) for name in names] == [[0], [0], [1], [], [], [3]]


@pytest.mark.parametrize(
    ("source", "name", "advice"),
    [
        ("builtin:common", "Cyrene", "It is in builtin:solvents."),
        ("builtin:common", "GVL", "It is in builtin:solvents, as gamma-valerolactone."),
        ("builtin:polymers", "Viton", "It is in builtin:materials, as FKM."),
        ("builtin:common", "White spirit", "petroleum cut"),
        ("builtin:common", "Petroleum ether 40-60", "petroleum cut"),
        ("builtin:common", "Aromatic 100", "petroleum cut"),
        ("builtin:common", "ETBE", "smiles:CCOC(C)(C)C"),
        ("builtin:common", "tolune", "Did you mean 'toluene'?"),
        ("builtin:common", "DMOS", "Did you mean 'DMSO'?"),
        ("builtin:common", "butanol", "'1-butanol' or '2-butanol'"),
        ("builtin:common", "hexane (HPLC)", "Did you mean 'hexane'?"),
        (library("methyl ethyl ketone"), "MEK", "Did you mean 'methyl ethyl ketone'?"),
    ],
)
def test_a_miss_gets_advice(source, name, advice):
    with pytest.raises(ScreenError) as error:
        find_rows(read_library(source), [name])
    assert advice in str(error.value)


@pytest.mark.parametrize(
    "name",
    [
        "Cyrene",
        "CH2I2",
        "Viton",
        "heptanal",
        "heptene",
        "1,3-dioxane",
        "Dowanol XPM",
        "DEGDME",
        "ethyl pivalate",
        "(a+",
    ],
)
def test_what_only_looks_alike_is_not_suggested(name):
    stock = library(
        "styrene", "CH2Cl2", "povidone", "DEGME", "heptanol", "heptane", "1,4-dioxane", "Dowanol PM", "methyl pivalate"
    )
    with pytest.raises(ScreenError) as error:
        find_rows(stock, [name])
    assert "Did you mean" not in str(error.value)
