import warnings

import polars as pl
import pytest

import screen
from screen._substances.miscibility import _MIX_WITH_WATER, _SPLIT_FROM_WATER, mixes_with
from screen._substances.names import find_rows
from screen._substances.recipes import is_recipe

SHELF = pl.DataFrame(
    {
        "name": ["mild", "harmful", "poison", "untested"],
        "delta_d": [15.0, 19.0, 16.0, 18.0],
        "delta_p": 6.0,
        "delta_h": 8.0,
        "h_codes": ["H225", "H302", "H350", None],
    }
)


def blend_and_notices(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return screen.blend(*arguments, **options), " ".join(str(notice.message) for notice in caught)


def components(blends):
    return {*blends["component_1"], *blends["component_2"]}


def test_a_blend_has_its_worst_components_hazard_and_is_unknown_if_one_is():
    recipes = ["99% mild + 1% harmful", "50% harmful + 50% poison", "50% poison + 50% untested"]
    assert screen.blend(SHELF, recipes=recipes)["hazard"].to_list() == ["moderate", "severe", None]
    assert "hazard" not in screen.blend(SHELF.drop("h_codes"), recipes=recipes)


def test_a_severe_component_is_named_even_when_its_blend_is_unknown():
    _, said = blend_and_notices(SHELF, recipes="50% poison + 50% untested")
    assert "Severe hazard: poison" in said
    assert "1 liquid is unknown" in said
    assert blend_and_notices(SHELF, solids="17,6,8")[1].count("Severe hazard") == 1
    assert "hazard" not in blend_and_notices(SHELF, liquid=["mild", "harmful"])[1]


def test_every_component_must_pass():
    assert components(screen.blend(SHELF, max_hazard="severe", exclude="Harmful")) == {"mild", "poison"}
    liquids = ["acetone", "ethanol", "toluene", "hexane"]
    assert components(screen.blend("builtin:common", liquid=liquids, mixes_with="water")) == {"acetone", "ethanol"}
    with pytest.raises(screen.ScreenError, match=r"gives 1\. Loosen"):
        screen.blend(SHELF, max_hazard="low")
    with pytest.raises(screen.ScreenError, match="Leave out max_hazard"):
        screen.blend(SHELF, recipes="50% mild + 50% poison", max_hazard="low")


def test_a_condition_matches_names_as_liquid_does():
    liquids = ["NMP", "DMF", "acetone", "water"]
    blends, said = blend_and_notices("builtin:common", liquid=liquids, where="name NOT IN ('NMP', 'DMF', 'nonesuch')")
    assert components(blends) == {"acetone", "water"}
    assert "nonesuch" in said


def test_water_knows_its_exceptions_by_name_where_there_is_no_cas_number():
    compounds = screen.read_library("builtin:compounds")
    water = compounds.table.filter(name="water")
    for names, expected in ((_MIX_WITH_WATER, True), (_SPLIT_FROM_WATER, False), (["toluene", "MIBK"], False)):
        listed = compounds.table[find_rows(compounds, names)]
        assert mixes_with(listed.drop("cas"), water).to_list() == [expected] * len(names)


def test_only_shares_joined_by_a_plus_are_a_recipe():
    texts = ["60% acetone + 40% (+)-limonene", "70wt% a+30wt% b", "70% ethanol", "(+)-limonene", "a + 5% b.csv"]
    assert list(map(is_recipe, texts)) == [True, True, False, False, False]
