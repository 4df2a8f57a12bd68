"""`selective` on solids that have records, attack spheres or a laboratory's tests."""

import io

import polars as pl
import pytest

import screen
from screen._cli.main import run

FILM = ["PE", "EVOH", "PET"]


def selective(liquids="builtin:common", **options):
    return screen.selective("builtin:materials", liquids, **options)


@pytest.mark.parametrize("liquids", ["builtin:common", "builtin:solvents"])
@pytest.mark.parametrize(
    "stream", [{"dissolve": FILM}, {"dissolve": FILM[::-1]}, {"dissolve": ["EVOH", "PE"], "spare": "PET"}]
)
def test_a_multilayer_film_goes_by_the_published_route(liquids, stream):
    washes = selective(liquids, sequence=True, temperature=110, **stream)
    assert washes["solid", "liquid"].rows() == [("PE", "toluene"), ("EVOH", "dimethyl sulfoxide"), ("PET", None)]


def test_nothing_that_ruins_polycarbonate_is_offered():
    with pytest.warns(screen.ScreenWarning) as caught:
        assert selective(dissolve="ABS", spare="PC").is_empty()
    notices = "\n".join(str(warning.message) for warning in caught)
    assert "attacks or dissolves PC" in notices
    assert "model-labelled" in notices


@pytest.mark.parametrize(("dissolve", "spare"), [("PVC", "PP"), ("PVP", "Viton"), ("PS", "glass"), ("PA6", "PEEK")])
def test_a_liquid_is_offered_just_where_the_engine_s_verdicts_allow(dissolve, spare):
    def liquids_with(solid, *verdicts):
        pairs = pl.from_arrow(screen.matrix(solid, "builtin:common", columns=["liquid", "verdict"]))
        return set(pairs.filter(pl.col("verdict").is_in(verdicts))["liquid"])

    best = selective(dissolve=dissolve, spare=spare, k=100)
    assert set(best["liquid"]) == liquids_with(dissolve, "dissolves") & liquids_with(spare, "resists")
    assert best.height
    assert best["margin"].is_sorted(descending=True)


def test_records_come_before_predictions():
    evidence = selective("builtin:solvents", dissolve="PS", spare="PP", k=500, verdicts=True)["evidence"]
    assert evidence.rle().struct.field("value").to_list() == ["model-labelled", "sphere"]


def test_of_equal_records_the_severe_liquids_come_last():
    assert selective(dissolve="PVDF", k=1)["liquid"].to_list() == ["dimethyl sulfoxide"]


def test_a_hot_solvent_counts_only_when_hot_and_the_advice_says_so():
    with pytest.warns(screen.ScreenWarning, match=r"Raise --temperature to dissolve PE \(toluene at about 100"):
        assert selective(dissolve="PE", spare="PET").is_empty()
    assert selective(dissolve="PE", spare="PET", temperature=105)["liquid"].to_list() == ["toluene"]


def test_a_liquid_that_boils_has_no_margin():
    best = selective(dissolve="LDPE", temperature=120, liquid=["toluene", "p-xylene"])
    assert best["liquid", "margin"].rows() == [("p-xylene", pytest.approx(0.85)), ("toluene", 0)]


def test_swelling_is_a_last_resort_and_never_for_a_spared_solid():
    with pytest.warns(screen.ScreenWarning, match="swelling or some loss of PE in step 1"):
        assert selective(dissolve=["PS", "PE"], sequence=True, liquid="toluene")["liquid"][0] == "toluene"
    with pytest.warns(screen.ScreenWarning, match="Cannot separate"):
        assert selective(dissolve="PS", spare="PE", sequence=True, liquid="toluene")["liquid"].count() == 0


def test_a_laboratory_s_tests_outrank_records_and_red():
    tests = pl.DataFrame({"solid": ["PC", "mine"], "liquid": ["acetone", "water"], "result": ["resists", "dissolves"]})
    assert selective(dissolve="ABS", spare="PC", tests=tests)["liquid"].to_list() == ["acetone"]
    mine = pl.DataFrame({"name": ["mine"], "delta_d": 18.0, "delta_p": 1.4, "delta_h": 2.0, "radius": 0.5})
    best = screen.selective(mine, "builtin:common", dissolve="mine", tests=tests, liquid=["water", "toluene", "hexane"])
    assert sorted(best["liquid"]) == ["toluene", "water"]


def test_a_user_s_own_pvc_goes_by_red():
    mine = pl.DataFrame({"name": ["PVC"], "delta_d": 18.2, "delta_p": 7.5, "delta_h": 8.3, "radius": 3.5})
    best = screen.selective(mine, "builtin:common", dissolve="PVC", k=100)
    assert "N,N-dimethylformamide" not in best["liquid"]
    assert best["margin"].to_list() == pytest.approx((1 - best["red_PVC"]).to_list())


def test_an_attack_sphere_of_the_user_s_own_must_be_cleared():
    solids = pl.DataFrame(
        {"name": ["ink", "seal"], "delta_d": 17.0, "delta_p": [10.0, 0.0], "delta_h": 5.0, "radius": [6.0, 2.0]}
    ).with_columns(attack_radius=pl.Series([None, 8.0]))
    liquids = pl.DataFrame({"name": ["p7", "p10", "p12"], "delta_d": 17.0, "delta_p": [7.0, 10, 12], "delta_h": 5.0})
    best = screen.selective(solids, liquids, dissolve="ink", spare="seal")
    assert best["liquid", "margin"].rows() == [("p12", pytest.approx(0.2))]
    with pytest.warns(screen.ScreenWarning, match="nearest is p10, which is borderline for seal"):
        screen.selective(solids, liquids.head(2), dissolve="ink", spare="seal")


def test_the_command_chooses_liquids_and_names_the_severe_ones(capsys):
    def liquids(*options):
        assert run(["selective", "PVDF", "builtin:common", "--dissolve", "PVDF", "--verdicts", *options]) == 0
        printed = capsys.readouterr()
        return pl.read_csv(io.StringIO(printed.out)), printed.err

    best, notices = liquids("--exclude", "NMP", "--mixes-with", "water")
    assert set(best["liquid"]) == {"N,N-dimethylformamide", "N,N-dimethylacetamide", "dimethyl sulfoxide"}
    assert "Severe hazard" in notices
    best, notices = liquids("--max-hazard", "moderate")
    assert best["liquid", "verdict_PVDF", "evidence"].rows() == [("dimethyl sulfoxide", "dissolves", "model-labelled")]
