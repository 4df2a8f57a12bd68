import warnings

import polars as pl
import pytest

import screen
from screen._substances.built_in import shipped_table
from screen._substances.hazards import LEVELS

pytestmark = pytest.mark.filterwarnings("ignore::screen.ScreenWarning")

FACTS = ["liquid_hazard", "liquid_boiling_point", "liquid_flash_point"]
OWN = pl.DataFrame(
    [
        ("thinner A", 16.0, 9.0, 5.1, "H225 H319"),
        ("thinner B", 18.0, 12.3, 7.2, "H360D"),
        ("thinner C", 18.0, 12.0, 7.0, None),
    ],
    ["name", "delta_d", "delta_p", "delta_h", "h_codes"],
    orient="row",
)


def told(question, *sources, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return question(*sources, **options), " ".join(str(warning.message) for warning in caught)


def test_dissolve_is_the_ranking_by_solvency():
    rows = screen.dissolve("PLA")
    assert rows.columns == ["rank", "solid", "liquid", "verdict", "evidence", "dissolves_at", "red", *FACTS]
    assert rows.equals(screen.top("PLA", by="solvency", columns=rows.columns[1:]))


@pytest.mark.parametrize(
    ("solid", "solvent"), [("PVC", "tetrahydrofuran"), ("PC", "dichloromethane"), ("nylon 6", "formic acid")]
)
def test_dissolve_finds_the_textbook_solvent(solid, solvent):
    assert screen.dissolve(solid, k=3).filter(liquid=solvent)["verdict"].to_list() == ["dissolves"]


def test_dissolve_says_when_nothing_does_and_when_more_do():
    assert "None of these liquids is expected to dissolve PTFE" in told(screen.dissolve, "PTFE")[1]
    assert "such as water" in told(screen.dissolve, "PVP")[1]


def test_a_solid_without_a_radius_goes_by_ra():
    rows, notes = told(screen.dissolve, "18,10,14")
    assert rows.columns == ["rank", "solid", "liquid", "ra", *FACTS]
    assert rows["ra"].is_sorted() and rows.height == 10 and "Ranked by Ra" in notes


def test_a_hot_solvent_must_still_be_liquid_unless_it_is_asked_for():
    rows, notes = told(screen.dissolve, "PE", temperature=110, k=100)
    assert rows["liquid_boiling_point"].min() > 110 and "solid or boiling at 110 °C" in notes
    assert screen.dissolve("PE", "hexane", temperature=110).height == 1


def test_resist_gives_all_that_resist():
    everything = screen.resist("acetone", k=100)
    assert screen.resist("acetone").equals(everything.filter(verdict="resists"))
    seals = screen.resist("acetone", solid=["EPDM", "Viton"])
    assert seals["solid", "verdict"].rows() == [("EPDM", "resists"), ("FKM", "attacks")]


@pytest.mark.parametrize("liquid", ["NMP", "DMF", "DCM", "hexane", "toluene", "THF", "cyclohexanone"])
def test_replacements_are_the_nearest_of_a_lower_known_hazard(liquid):
    level = LEVELS.index(screen.read_library(liquid).table["hazard"][0])
    mild = pl.col("liquid_hazard").is_in(LEVELS[:level]) & ~pl.col("liquid_h_codes").str.contains("H314")
    mild &= ~pl.col("liquid_cas").is_in(shipped_table("cautions")["cas"].to_list())
    if liquid != "DCM":
        mild &= ~pl.col("liquid_smiles").str.contains("Cl")
    rows = screen.replace(liquid)
    assert rows.columns == ["rank", "solid", "liquid", "ra", *FACTS, "liquid_evaporation_rate"]
    assert rows.equals(screen.top(liquid, where=mild, columns=rows.columns[1:]))


@pytest.mark.parametrize(("liquid", "note"), [("acetone", "already low"), ("gamma-butyrolactone", "may be no safer")])
def test_with_nothing_lower_only_the_mildest_are_offered(liquid, note):
    rows, notes = told(screen.replace, liquid)
    assert set(rows["liquid_hazard"]) == {"low"} and liquid not in rows["liquid"] and note in notes


def test_a_replacement_brings_no_new_kind_of_trouble():
    rows, notes = told(screen.replace, "NMP")
    assert not {"pyridine", "dichloromethane"} & set(rows["liquid"]) and "their level: pyridine" in notes
    assert "methyltrichlorosilane" not in screen.replace("MEK", "builtin:solvents")["liquid"]
    assert "toluene" in screen.replace("benzene")["liquid"]


def test_among_the_solvents_of_a_solid_the_mildest_lead():
    rows = screen.replace("toluene", solid="PS")
    assert set(rows["liquid_hazard"]) == {"low"} and set(rows["verdict"]) == {"dissolves"}
    assert rows["rank"].to_list() == list(range(1, 11)) and rows["red"].is_sorted()
    rows, notes = told(screen.replace, "DCM", solid="PC", k=3)
    assert rows["liquid"].to_list() == ["cyclopentanone", "1,3-dioxolane", "pyridine"] and "Rated worse" in notes


def test_of_the_tests_of_other_solids_only_a_slip_is_worth_a_note():
    tests = pl.DataFrame({"solid": ["PLA", "PC", "PLAA"], "liquid": "acetone", "result": "swells"})
    assert "Left out 1 of your 3 tests, as PLA is not 'PLAA'." in told(screen.dissolve, "PLA", tests=tests)[1]


def test_a_liquid_to_be_dissolved_is_said_to_be_one():
    assert "propyl acetate is a liquid" in told(screen.dissolve, "PMA")[1]
    assert "is a liquid" not in told(screen.dissolve, "PMMA")[1]


def test_max_hazard_can_only_lower_the_limit():
    assert set(screen.replace("NMP", max_hazard="low")["liquid_hazard"]) == {"low"}
    assert screen.replace("toluene", max_hazard="severe").equals(screen.replace("toluene"))


def test_the_liquid_replaced_is_warmed_with_its_rivals():
    twin = screen.read_library("NMP").table.drop("cas", "aliases", "regulatory_lists", "hazard")
    twin = twin.with_columns(name=pl.lit("twin"), h_codes=pl.lit("none"))
    assert screen.replace("NMP", twin, temperature=120)["ra"][0] == pytest.approx(0, abs=1e-4)


def test_a_name_is_sought_first_among_the_users_liquids():
    rows, notes = told(screen.replace, "thinner B", OWN)
    assert rows["liquid"].to_list() == ["thinner A"] and "1 liquid of unknown hazard" in notes


def test_blends_compete_for_a_solid_and_are_mostly_a_solvent_on_record():
    rows, notes = told(screen.replace, "NMP", solid="PVDF")
    assert rows.row(0)[2:5] == ("dimethyl sulfoxide", "dissolves", "model-labelled")
    blends = rows.filter(pl.col("liquid").str.contains("%"))
    assert blends.height == 5 and set(blends["evidence"]) == {"sphere"}
    assert set(blends["liquid_hazard"]) <= {"low", "moderate"} and "Worth looking up: gamma-butyrolactone" in notes
    for recipe, red in blends["liquid", "red"].rows():
        stated = screen.blend("builtin:common", recipes=recipe).row(0, named=True)
        assert not stated["likely_immiscible"]
        assert screen.dissolve("PVDF", stated["component_1"])["verdict"][0].startswith("dissolves")
        assert screen.dissolve("PVDF", recipe)["red"][0] == pytest.approx(red, abs=0.01)


def test_choices_and_tests_reach_the_components_of_blends():
    tests = pl.DataFrame({"solid": "PVDF", "liquid": "triethyl phosphate", "result": "dissolves"})
    options = {"exclude": "DMSO", "where": "liquid_boiling_point > 150", "tests": tests}
    rows = screen.replace("NMP", "builtin:solvents", solid="PVDF", **options)
    assert rows.row(0)[2:5] == ("triethyl phosphate", "dissolves", "your test")
    parts = {part.partition("% ")[2] for name in rows["liquid"] if "%" in name for part in name.split(" + ")}
    assert parts and "dimethyl sulfoxide" not in parts
    assert screen.read_library(sorted(parts)).table["boiling_point"].min() > 150


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("resist nitrile", "top NBR --by resistance"),
        ("pair acetone PMMA", "swap the two names"),
        ("resist bleach", "attack by reaction"),
        ("resist 10%NaOH", "attack by reaction"),
        ("resist 70%IPA", "'70% IPA + 30% water'"),
        ("resist vinegar", "as a recipe"),
        ("dissolve PVA", "PVOH"),
        ("dissolve PMAA", "smiles:*CC(*)(C)C(=O)O"),
        ("replace PMMA", "dissolve PMMA"),
        ("replace builtin:common", "Give one"),
        ("replace NMP --for builtin:polymers", "Give one"),
        ("replace NMP 18,12,7", "says nothing of hazards"),
        ("replace NMP --max-hazard medium", "Unknown hazard level"),
        ("replace NMP --tests sample_data/lab_tests.csv", "--for"),
        ("dissolve PLA -o answer.doc", ".xlsx"),
    ],
)
def test_a_question_that_cannot_be_answered_names_the_remedy(cli, words, message):
    done = cli(*words.split())
    assert (done.status, done.out, message in done.err) == (2, "", True)


def test_a_file_holds_what_python_returns(cli, tmp_path):
    assert cli("replace", "NMP", "--for", "PVDF", "-k", 4, "-o", tmp_path / "safer.parquet").status == 0
    assert pl.read_parquet(tmp_path / "safer.parquet").equals(screen.replace("NMP", solid="PVDF", k=4))
