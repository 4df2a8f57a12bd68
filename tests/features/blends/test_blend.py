import io
from itertools import combinations

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._cli.layouts.blends import for_reading
from screen._cli.main import run

HANSEN = ["delta_d", "delta_p", "delta_h"]
SHELF = pl.DataFrame(
    {
        "name": ["light", "heavy", "polar", "unweighed"],
        "delta_d": [15.0, 19.0, 16.0, 18.0],
        "delta_p": [2.0, 6.0, 14.0, 9.0],
        "delta_h": [4.0, 2.0, 12.0, 15.0],
        "density": [0.8, 1.2, 1.0, None],
        "molar_volume": [100.0, 50.0, 60.0, None],
        "boiling_point": [60.0, 180.0, 100.0, None],
    }
)


def test_a_recipe_is_averaged_by_volume():
    blend = screen.blend(SHELF, recipes="75% light + 25% heavy").row(0, named=True)
    expected = {
        **dict(zip(HANSEN, [16.0, 3.0, 3.5], strict=True)),
        "density": 0.9,
        "molar_volume": 80.0,
        "volume_percent_1": 75.0,
        "weight_percent_1": 100 * 0.6 / 0.9,
        "boiling_gap": 120.0,
    }
    assert {column: blend[column] for column in expected} == pytest.approx(expected)
    assert (blend["name"], blend["wide_boiling_gap"], blend["is_blend"]) == ("75% light + 25% heavy", True, True)


@pytest.mark.parametrize("recipe", ["60%Light+40 vol% HEAVY", "50 wt% light + 50,0wt% heavy", {"light": 3, "heavy": 2}])
def test_recipes_have_several_spellings(recipe):
    assert_frame_equal(screen.blend(SHELF, recipes=[recipe]), screen.blend(SHELF, recipes="60% light + 40% heavy"))


def test_recipes_may_differ_in_length_and_names_may_hold_plus_signs():
    recipes = ["50% (+)-limonene + 50% 1,4-dioxane", "40% MEK + 30% (+)-limonene + 30% 64-17-5"]
    assert screen.blend("builtin:common", recipes=recipes)["component_3"].to_list() == [None, "ethanol"]


def test_what_is_not_known_is_null():
    with pytest.warns(screen.ScreenWarning, match="No weight percent"):
        blend = screen.blend(SHELF, recipes="50% light + 50% unweighed")
    assert blend.select("density", "weight_percent_1", "boiling_gap", "wide_boiling_gap").row(0) == (None,) * 4


def test_an_estimated_component_makes_an_estimated_blend():
    blends = screen.blend(SHELF.head(3).with_columns(estimated=pl.col("name") == "polar"), step=0.5)
    assert blends["estimated"].to_list() == [False, True, True]


@pytest.mark.parametrize(
    ("options", "count"),
    [({}, 6 * 9), ({"step": 0.05, "min_fraction": 0.3}, 6 * 9), ({"components": 3, "step": 0.25}, 4 * 3)],
)
def test_a_grid_holds_each_blend_once_and_its_names_are_recipes(options, count):
    grid = screen.blend(SHELF, **options)
    assert grid["name"].n_unique() == grid.height == count
    assert_frame_equal(screen.blend(SHELF, recipes=grid["name"]), grid)


@pytest.mark.parametrize("where", ["boiling_point < 150", "liquid_boiling_point < 150", pl.col("boiling_point") < 150])
def test_where_tests_each_component(where):
    with pytest.warns(screen.ScreenWarning, match="left out 1 liquid .*unweighed"):
        blends = screen.blend(SHELF, where=where, step=0.5)
    assert blends["name"].to_list() == ["50% light + 50% polar"]


@pytest.mark.parametrize(
    ("solid", "components", "name"),
    [("16,3,3.5,4", 2, "75% light + 25% heavy"), ("16.4,5.6,5,4", 3, "50% light + 30% heavy + 20% polar")],
)
def test_a_solid_made_of_a_blend_gets_that_blend(solid, components, name):
    best = screen.blend(SHELF, solids=solid, components=components).row(0, named=True)
    assert (best["rank"], best["name"]) == (1, name)
    assert best["red"] == pytest.approx(0, abs=1e-9)


def test_each_solid_is_ranked_apart_and_beats_the_grid():
    options = {"solid": ["PMMA", "PVC"], "k": 3}
    blends = screen.blend("builtin:common", solids="builtin:polymers", **options)
    assert blends["rank"].to_list() == [1, 2, 3] * 2
    on_grid = screen.top("builtin:polymers", screen.blend("builtin:common"), columns=["solid", "ra"], **options)
    assert blends["solid"].to_list() == on_grid["solid"].to_list()
    assert (blends.filter(rank=1)["ra"] <= on_grid.filter(rank=1)["ra"] + 1e-4).all()


def test_a_solid_at_a_pure_liquid_is_told_so_and_gets_one_near_copy():
    with pytest.warns(screen.ScreenWarning, match="pure liquid.*acetone"):
        blends = screen.blend("builtin:common", solids="15.5,10.4,7.0")
    assert blends.height == 10
    assert blends.filter(pl.col("volume_percent_1") >= 75, component_1="acetone").height == 1


@pytest.mark.parametrize("components", [2, 3])
def test_miscible_fills_the_list_with_the_next_best(components):
    options = {"solids": "16.2,9.9,3.0", "components": components}
    flagged = screen.blend("builtin:common", k=60, **options)
    assert flagged["likely_immiscible"].head(5).any()
    expected = flagged.filter(~pl.col("likely_immiscible"))["name"].head(5)
    assert screen.blend("builtin:common", k=5, miscible=True, **options)["name"].equals(expected)


def test_textbook_pairs_are_flagged_or_not():
    names = ["water", "methanol", "acetone", "toluene", "hexane", "acetonitrile", "ethylene glycol"]
    blends = screen.blend("builtin:common", liquid=names, step=0.5)
    flagged = {
        frozenset(pair) for pair in blends.filter("likely_immiscible").select("component_1", "component_2").rows()
    }
    split = [("toluene", "water"), ("toluene", "ethylene glycol")]
    split += [("hexane", other) for other in ("water", "methanol", "acetonitrile", "ethylene glycol")]
    assert blends.height == len(list(combinations(names, 2)))
    assert flagged == set(map(frozenset, split))
    assert screen.blend("builtin:common", liquid=names, step=0.5, miscible=True).height == blends.height - len(split)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"recipes": "light and heavy"}, "Cannot read the recipe"),
        ({"recipes": "60% light + 30% heavy"}, "add up to 90%"),
        ({"recipes": "60wt% light + 40% heavy"}, "mixes weight and volume"),
        ({"recipes": "60% light + 40% Light"}, "each once"),
        ({"recipes": "60% light + 40% haevy"}, "heavy"),
        ({"recipes": "50wt% light + 50wt% unweighed"}, "no density for 'unweighed'"),
        ({"recipes": {"light": 1, "heavy": -1}}, "above zero"),
        ({"recipes": "60% light + 40% heavy", "solids": "18,5,5"}, "screen them with `top`"),
        ({"step": 10}, "divides 1"),
        ({"step": 0.3}, "divides 1"),
        ({"step": 0.5, "components": 3}, "smaller step"),
        ({"step": 0.1, "solids": "18,5,5"}, "exact"),
        ({"components": 4}, "2 or 3"),
        ({"min_fraction": 0.4, "components": 3}, "from 0 to 1/3"),
        ({"k": 0, "solids": "18,5,5"}, "from 1 up"),
        ({"where": "boiling_pt < 100"}, "Did you mean 'boiling_point'"),
        ({"where": "boiling_point < 70"}, "Loosen the condition"),
        ({"where": "boiling_point + 1"}, "Cannot use the condition"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(screen.ScreenError, match=message):
        screen.blend(SHELF, **options)


def test_a_grid_too_large_for_memory_is_refused():
    with pytest.raises(screen.ScreenError, match="larger --step"):
        screen.blend("builtin:solvents", components=3, step=0.01)


@pytest.mark.parametrize("extension", ["csv", "parquet", "arrow", "xlsx"])
def test_a_written_library_screens_to_the_same_reds_with_a_warning_on_angles(tmp_path, capsys, extension):
    path = str(tmp_path / f"blends.{extension}")
    assert run(["blend", "builtin:common", "--for", "builtin:polymers", "--solid", "PMMA", "-o", path]) == 0
    capsys.readouterr()
    assert run(["top", "builtin:polymers", path, "--solid", "PMMA"]) == 0
    printed = capsys.readouterr()
    ranked, blends = (
        pl.read_csv(io.StringIO(printed.out)),
        screen.blend("builtin:common", solids="builtin:polymers", solid="PMMA"),
    )
    assert ranked["liquid"].to_list() == blends["name"].to_list()
    assert ranked["red"].to_list() == pytest.approx(blends["red"].to_list(), abs=1e-4)
    assert "unreliable for blends" in printed.err


def test_the_terminal_view_keeps_weights_and_flags():
    view = for_reading(screen.blend(SHELF, recipes=["60% light + 40% heavy", "50% light + 50% unweighed"]))
    assert view.select("by weight", "flags").rows() == [("50.0:50.0", "drying"), (None, "")]
