import numpy as np
import polars as pl
import pytest

import screen
from screen import figures
from screen._substances.records import RECORD_NOTE
from tests.features.report.pages import LAB_TESTS, made_up


@pytest.mark.parametrize("options", [{"tests": LAB_TESTS}, {"temperature": 80, "where": "verdict <> 'attacks'"}])
def test_the_chart_holds_the_verdicts_of_the_screen(report, options):
    solids, columns = ["PLA", "PE", "NBR", "glass"], ["solid", "liquid", "verdict", "evidence"]
    pairs = pl.DataFrame(screen.matrix(solids, "builtin:common", columns=columns, **options))
    page = report(solids, "builtin:common", k=3, **options)
    assert page.chart() == {row[:2]: row[2:] for row in pairs.rows()}
    assert RECORD_NOTE in page.text


def test_the_chart_of_a_long_library_keeps_the_common_liquids(report):
    page = report(["PS", "PC"], "builtin:solvents")
    liquids = {liquid for _, liquid in page.chart()}
    assert len(liquids) == 150
    assert {"water", "hexane", page.shortlist("PS")["liquid"][0]} <= liquids
    assert "The chart holds 150 of the" in page.text


def test_there_is_no_chart_of_one_solid_nor_without_verdicts(report):
    assert report("PS", made_up(3)).data["chart"] is None
    page = report(made_up(2).drop("radius"), made_up(3, 1))
    assert page.data["chart"] is None
    assert "verdict" not in page.shortlist("substance 0.0")


def test_notes_keep_to_their_solid(report):
    page = report(["PVC", "PMMA", "PEEK", "glass"], "builtin:common", k=3)
    notes = {name: " ".join(solid["notes"]) for name, solid in page.solids.items()}
    assert "The sphere of PVC fails" in notes["PVC"]
    assert "left out for lack" in notes["glass"]
    assert not any(other in notes[name] for name in notes for other in notes if other != name)
    assert "Severe hazard: 1-methyl-2-pyrrolidinone." in notes["PMMA"]
    assert not any(name in page.text.partition("How this was made")[0] for name in notes)


def test_hazards_are_those_that_max_hazard_goes_by(report):
    codes = ["H225", "H360D", None, "H999"]
    liquids = made_up(
        4, 1, h_codes=codes, hazard=["low", "low", "mild", "low"], has_flash_point=[True, False, None, True]
    )
    page = report(made_up(1), liquids)
    found = [(liquid["hazard"], liquid["noFlash"]) for liquid in page.data["liquids"].values()]
    assert found == [("low", False), ("severe", True), (None, False), (None, False)]


def test_a_severe_liquid_is_known_by_its_cas_number(report):
    page = report(made_up(1), made_up(2, 1, cas=["71-43-2", "67-64-1"]))
    assert [liquid["hazard"] for liquid in page.data["liquids"].values()] == ["severe", None]


def test_a_solid_without_hansen_parameters_is_ranked_by_resistance(report):
    page = report(pl.DataFrame({"name": ["liner"], "attack_radius": [0.0]}), made_up(3))
    assert page.shortlist("liner")["verdict"] == ["resists"] * 3
    assert "Ranked by resistance" in page.text


@pytest.mark.parametrize("own_sphere", [{}, {"radius": [None]}, {"radius": [None], "delta_d": [None]}])
def test_the_attack_sphere_lies_where_attack_red_is_one(own_sphere):
    attack = {"attack_delta_d": [17.0], "attack_delta_p": [9.0], "attack_delta_h": [8.0], "attack_radius": [7.0]}
    solid = made_up(1, **attack, **own_sphere).cast({"radius": pl.Float64, "delta_d": pl.Float64})
    figure = figures.hansen_space(solid, made_up(5, 1))
    (cage,) = figure.select_traces({"name": "attack sphere"})
    surface = pl.DataFrame({"delta_d": cage.x, "delta_p": cage.z, "delta_h": cage.y}).drop_nulls()
    assert np.allclose(screen.matrix(solid, surface, columns=["attack_red"])[0], 1, atol=0.003)
    assert len([*figure.select_traces({"name": "sphere"})]) == (not own_sphere)
    assert sum(len(trace.customdata or ()) for trace in figure.data) == 5
