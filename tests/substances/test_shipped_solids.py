from importlib.resources import files

import polars as pl
import pytest


def shipped(name):
    return pl.read_parquet(files("screen") / "data" / f"{name}.parquet")


@pytest.mark.parametrize("name", ["compounds", "polymers", "surfaces"])
def test_tables_are_in_canonical_form(name):
    table = shipped(name)
    assert set(table.dtypes) <= {pl.Float64, pl.String, pl.Boolean}
    assert table.select(pl.all_horizontal(pl.col(pl.Float64).is_finite().all())).item()
    assert table.select(pl.all_horizontal((pl.col(pl.String) != "").all())).item()


@pytest.mark.parametrize(("name", "rows"), [("polymers", 55), ("surfaces", 21)])
def test_each_name_and_alias_fits_one_solid(name, rows):
    table = shipped(name)
    words = pl.concat([table["name"], table["aliases"].drop_nulls().str.split(";").explode()]).str.to_lowercase()
    assert table.height == rows
    assert words.is_unique().all()


def test_polymers_carry_their_sphere_and_what_it_means():
    polymers = shipped("polymers")
    pmma = polymers.row(by_predicate=pl.col("name") == "PMMA", named=True)
    assert [pmma[column] for column in ("delta_d", "delta_p", "delta_h", "radius")] == [18.64, 10.52, 7.51, 8.59]
    assert (pmma["basis"], pmma["semicrystalline"], pmma["surface_tension"]) == ("solubility", False, 43.5)
    assert (pmma["gamma_a"], pmma["gamma_b"]) == (0, 6.8)
    assert pmma["aliases"].startswith("poly(methyl methacrylate);")
    assert polymers.select("radius", "basis", "semicrystalline", "hansen_source").drop_nulls().height == 55


def test_surfaces_keep_their_own_parameters_and_borrow_no_radius():
    surfaces = shipped("surfaces")
    assert "radius" not in surfaces.columns
    assert surfaces.filter(name="PMMA").select("delta_d", "surface_tension").row() == (17.0, 40.7)
