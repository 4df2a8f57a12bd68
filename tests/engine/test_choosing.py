import polars as pl
import pytest

import screen
from tests.engine.test_verdicts import notices

SOLID, SOLVENTS = "18,8,6,8", "builtin:solvents"
STOCK = pl.DataFrame(
    {
        "name": ["N-methylpyrrolidone", "drum 2", "acetone", "mystery"],
        "cas": [None, "68-12-2", None, None],
        "delta_d": [18.0, 17.4, 15.5, 16.0],
        "delta_p": [12.3, 13.7, 10.4, 0.0],
        "delta_h": [7.2, 11.3, 7.0, 0.0],
        "h_codes": ["H360D", "H312 H360D", "H225 H319 H336", None],
    }
)


def liquids(source, **options):
    return screen.matrix(SOLID, source, columns=["liquid"], **options)["liquid"].to_pylist()


def test_exclude_knows_a_liquid_by_any_of_its_names():
    assert liquids(STOCK, exclude=["NMP", "DMF"]) == ["acetone", "mystery"]


def test_exclude_takes_a_solid_too():
    found = screen.top("builtin:polymers", solid=["PS", "PVC"], exclude="polystyrene", k=1)
    assert found["solid"].to_list() == ["PVC"]


def test_a_name_of_both_sides_is_not_excluded_in_silence():
    told = notices(screen.matrix, "builtin:polymers", SOLVENTS, exclude="PC", columns=["ra"])
    assert "Excluded 'PC' from the liquids only" in told[0]


def test_exclude_reaches_into_blends():
    blends = ["50% NMP + 50% water", "50% acetone + 50% water"]
    assert [name[:11] for name in liquids(blends, exclude="NMP")] == ["50% acetone"]


def test_a_misspelt_exclusion_is_refused_and_an_absent_one_is_told():
    with pytest.raises(screen.ScreenError, match="acetone"):
        liquids(STOCK, exclude="acetoen")
    assert any("Nothing to exclude" in told for told in notices(liquids, STOCK, exclude="benzene"))


def test_unknown_hazard_is_never_safe():
    assert liquids(STOCK, max_hazard="severe") == STOCK["name"][:3].to_list()
    assert liquids(STOCK, max_hazard="high") == ["acetone"]
    assert notices(liquids, STOCK, max_hazard="low") == ["Left out 1 liquid of unknown hazard: mystery."]
    with pytest.raises(screen.ScreenError, match="h_codes"):
        liquids(STOCK.drop("h_codes"), max_hazard="low")
    with pytest.raises(screen.ScreenError, match="moderate"):
        liquids(STOCK, max_hazard="medium")


def test_mixes_with_needs_no_row_for_the_partner():
    assert "mystery" not in liquids(STOCK, mixes_with="water")
    found = set(liquids("builtin:common", mixes_with=["water", "hexane"]))
    assert {"acetone", "tetrahydrofuran"} <= found and not {"toluene", "water", "methanol"} & found


def test_one_notice_names_the_severe_liquids_shown_and_counts_the_unknown():
    (told,) = notices(liquids, STOCK)
    assert "Severe hazard: N-methylpyrrolidone, drum 2." in told and "1 liquid is unknown" in told
    assert notices(liquids, STOCK, where="liquid_row = 2 OR ra < 0") == []
    assert "drum 2" in notices(liquids, STOCK.drop("h_codes"))[0]


def test_choices_hold_in_a_library_that_is_read_in_chunks(tmp_path, tune):
    options = {"exclude": "DMSO", "max_hazard": "moderate", "mixes_with": "water"}
    screen.read_library(SOLVENTS).table.write_parquet(tmp_path / "solvents.parquet")
    tune(CHUNK_ROWS=100)
    assert liquids(tmp_path / "solvents.parquet", **options) == liquids(SOLVENTS, **options)


def test_the_flags_choose_before_ranking(cli):
    flags = "--max-hazard", "moderate", "--exclude", "triethyl phosphate", "--columns", "liquid,liquid_hazard"
    outcome = cli("top", "builtin:polymers", SOLVENTS, "--solid", "PVDF", *flags)
    assert len(outcome.rows) == 10 and {row["liquid_hazard"] for row in outcome.rows} <= {"low", "moderate"}
    assert "triethyl phosphate" not in outcome.out and "Severe" not in outcome.err


def test_a_wide_grid_keeps_the_order_typed(cli):
    flags = "--solid", "PVC", "--solid", "PE", "--liquid", "water", "--liquid", "acetone", "--liquid", "toluene"
    lines = cli("run", "builtin:polymers", "--wide", "verdict", *flags).out.splitlines()
    assert lines[0] == "solid,water,acetone,toluene"
    assert [line.split(",")[:2] for line in lines[1:]] == [["PVC", "resists"], ["PE", "resists"]]
