import io

import polars as pl
import pytest

import screen
from screen._cli.main import run

# Everything lies along δP, so that each RED can be checked by eye.
SOLIDS = pl.DataFrame(
    {"name": ["low", "middle", "high", "twin"], "delta_p": [2.0, 8.0, 16.0, 16.5], "radius": [4.0, 4.0, 5.0, 5.0]}
).with_columns(delta_d=17.0, delta_h=5.0)
LIQUIDS = pl.DataFrame(
    {
        "name": ["p0", "p3", "p5", "p9", "p17"],
        "delta_p": [0.0, 3.0, 5.0, 9.0, 17.0],
        "boiling_point": [200.0, *[90] * 4],
    }
).with_columns(delta_d=17.0, delta_h=5.0)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"dissolve": "low", "spare": "middle"}, [(1, "p0", 0.5, 0.5, 2.0), (2, "p3", 0.25, 0.25, 1.25)]),
        ({"dissolve": "low", "spare": "middle", "where": "liquid_boiling_point < 100"}, [(1, "p3", 0.25, 0.25, 1.25)]),
        ({"dissolve": "low", "spare": "middle", "where": "red < 1.5"}, [(1, "p3", 0.25, 0.25, 1.25)]),
        ({"dissolve": "low", "spare": "middle", "liquid": ["p3", "p9"]}, [(1, "p3", 0.25, 0.25, 1.25)]),
        ({"dissolve": ["middle", "LOW"]}, [(1, "p5", 0.25, 0.75, 0.75)]),
        ({"dissolve": "low", "k": 1}, [(1, "p3", 0.75, 0.25)]),
    ],
)
def test_liquids_are_ranked_by_their_worst_margin(options, expected):
    assert screen.selective(SOLIDS, LIQUIDS, **options).rows() == expected


def test_reds_and_notices_are_those_of_the_engine_at_any_temperature():
    with pytest.warns(screen.ScreenWarning) as caught:
        best = screen.selective("builtin:polymers", "builtin:common", dissolve="PS", spare="PET", temperature=220, k=1)
    notices = "\n".join(str(warning.message) for warning in caught)
    assert "attack or swelling" in notices
    assert "needs heat" in notices
    assert f"Boiling at 220 °C: {best['liquid'][0]}." in notices
    options = {"solid": ["PS", "PET"], "liquid": best["liquid"][0], "temperature": 220}
    for solid, red in pl.from_arrow(
        screen.matrix("builtin:polymers", "builtin:common", columns=["solid", "red"], **options)
    ).rows():
        assert best[f"red_{solid}"][0] == red


def test_when_no_liquid_works_the_nearest_is_named():
    with pytest.warns(screen.ScreenWarning, match="nearest is p9, which misses by 0.40"):
        assert screen.selective(SOLIDS, LIQUIDS, dissolve=["middle", "high"]).is_empty()


def test_a_sequence_washes_out_all_but_one():
    washes = screen.selective(SOLIDS, LIQUIDS, dissolve=["low", "middle", "high"], sequence=True)
    assert washes.select("step", "solid", "liquid").rows() == [
        (1, "high", "p17"),
        (2, "middle", "p9"),
        (None, "low", None),
    ]
    assert washes["margin"].to_list()[:2] == pytest.approx([0.8, 0.75])
    assert washes["red_high"].is_null().to_list() == [False, True, True]


def test_a_spared_solid_is_the_one_that_remains():
    washes = screen.selective(SOLIDS.head(3), LIQUIDS, spare="high", sequence=True)
    assert washes.select("solid", "liquid").rows() == [("low", "p0"), ("middle", "p9"), ("high", None)]


@pytest.mark.parametrize(("solids", "washed"), [(SOLIDS, 2), (SOLIDS.tail(2), 0)])
def test_solids_that_cannot_be_told_apart_are_named(solids, washed):
    with pytest.warns(screen.ScreenWarning, match="no liquid tells high from twin"):
        washes = screen.selective(solids, LIQUIDS, sequence=True)
    assert washes["liquid"].count() == washed
    assert washes["solid"].to_list()[washed:] == ["high", "twin"]


def test_repeated_names_stay_apart():
    washes = screen.selective(SOLIDS.head(2).with_columns(name=pl.lit("grade")), [LIQUIDS, LIQUIDS], sequence=True)
    assert washes.select("solid", "liquid_row").rows() == [("grade (2)", 3), ("grade (1)", None)]


@pytest.mark.parametrize(
    ("solids", "options", "message"),
    [
        (SOLIDS, {}, "nothing to dissolve"),
        (SOLIDS, {"dissolve": "low", "spare": "Low"}, "both dissolved and spared"),
        (SOLIDS, {"dissolve": "midle"}, "middle"),
        (SOLIDS, {"dissolve": "low", "sequence": True}, "two or more"),
        (SOLIDS, {"dissolve": "low", "k": 0}, "from 1 up"),
        (SOLIDS, {"dissolve": "low", "where": "liquid_boiling_point < 0"}, "No liquid .* meets the condition"),
        (SOLIDS, {"dissolve": "low", "spare": "high", "where": "solid = 'low'"}, "leaves out some of the solids"),
        (SOLIDS.drop("radius"), {"dissolve": "middle"}, "row 2: middle has no radius"),
    ],
)
def test_bad_input_is_explained(solids, options, message):
    with pytest.raises(screen.ScreenError, match=message):
        screen.selective(solids, LIQUIDS, **options)


def test_the_command_prints_a_red_for_each_solid(capsys):
    names = ["--dissolve", "PS", "--spare", "PE", "--spare", "PET"]
    assert run(["selective", "builtin:polymers", "builtin:common", *names, "-k", "3"]) == 0
    table = pl.read_csv(io.StringIO(capsys.readouterr().out))
    assert table.columns == ["rank", "liquid", "margin", "red_PS", "red_PE", "red_PET"]
    assert table.filter(pl.col("red_PS") < 1, pl.col("red_PE") > 1, pl.col("red_PET") > 1).height == 3
