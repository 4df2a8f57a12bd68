"""The built-in solids, their records, and which rows of a library the records apply to."""

from importlib.resources import files

import numpy as np
import polars as pl
import pytest

import screen
from screen._cli.main import run
from screen._substances.built_in import builtin
from screen._substances.columns import ATTACK, HANSEN, KINDS
from screen._substances.names import find_rows
from screen._substances.records import liquid_keys, records, solid_keys, sphere_checks
from tools.libraries.solid_attack_spheres import fit_attack_sphere
from tools.libraries.solid_records import Liquids
from tools.libraries.solid_records import records as expanded_records

MATERIALS, COMPOUNDS = builtin("materials").table, builtin("compounds").table


def shipped(name):
    return pl.read_parquet(files("screen") / "data" / f"{name}.parquet")


@pytest.mark.parametrize("name", ["compounds", "polymers", "surfaces", "materials"])
def test_tables_are_in_canonical_form(name):
    table = shipped(name)
    assert set(table.dtypes) <= {pl.Float64, pl.String, pl.Boolean}
    assert table.select(pl.all_horizontal(pl.col(pl.Float64).is_finite().all())).item()
    assert table.select(pl.all_horizontal((pl.col(pl.String) != "").all())).item()


@pytest.mark.parametrize(("name", "rows"), [("polymers", 55), ("materials", 84), ("surfaces", 21)])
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


def test_materials_start_with_the_polymers_and_say_where_each_centre_is_from():
    assert MATERIALS.head(55).equals(builtin("polymers").table)
    assert MATERIALS["kind"].is_in(KINDS).all()
    assert MATERIALS.filter(pl.col("delta_d").is_not_null())["hansen_source"].null_count() == 0
    assert MATERIALS.filter(pl.col("delta_d").is_null())["name"].to_list() == ["glass", "stainless steel"]
    assert MATERIALS.filter(name="FKM")["hansen_source"].item() == "fitted to model-labelled records"


@pytest.mark.parametrize(
    ("alias", "name"),
    [
        ("nitrile", "NBR"), ("Viton", "FKM"), ("Teflon", "PTFE"), ("nylon 6", "PA6"), ("Plexiglas", "PMMA"),
        ("neoprene", "CR"), ("Kalrez", "FFKM"), ("Delrin", "POM"), ("PEG", "PEO"), ("Pyrex", "glass"),
        ("EPDM", "EPDM"), ("polyetheretherketone", "PEEK"), ("polycaprolactone", "PCL"),
    ],
)  # fmt: skip
def test_everyday_names_are_known(alias, name):
    assert MATERIALS["name"][find_rows(builtin("materials"), [alias])].to_list() == [name]


def test_the_shipped_records_are_those_of_their_source_files():
    assert expanded_records(COMPOUNDS).select(records().columns).equals(records())


def test_records_are_consistent():
    table = records().join(MATERIALS.select("kind", solid="name"), on="solid", how="left")
    assert table.select("solid", "cas").is_unique().all()
    assert table["kind"].null_count() == 0
    assert ((table["verdict"] == "dissolves hot") == table["dissolves_at"].is_not_null()).all()
    assert table["dissolves_at"].min() > 25
    assert set(table.filter(pl.col("kind").is_in(["crosslinked", "inorganic"]))["verdict"]) == {"attacks", "resists"}


def test_only_inert_solids_have_an_attack_radius_of_zero():
    inert = {"PTFE", "FEP", "PFA", "ETFE", "PCTFE", "PPS", "PEEK", "PI", "FFKM", "glass", "stainless steel"}
    assert set(MATERIALS.filter(attack_radius=0)["name"]) == inert


def test_no_sphere_is_trusted_to_find_special_solvents():
    trusted = set(sphere_checks().filter("sphere_finds_solvents")["solid"])
    assert trusted >= {"PS", "PMMA", "PC", "PVDF", "PSU"}
    assert not trusted & {"PET", "PA6", "PA66", "POM", "EVOH", "PVOH", "PEO", "PE", "PTFE", "NBR", "FKM"}


def test_a_narrower_statement_overrules_a_wider_one_and_overlaps_are_refused():
    liquids = Liquids(COMPOUNDS)
    labels = liquids.labelled("X", [("methanol", "attacks"), ("alcohols", "resists")])
    assert [labels[min(liquids.rows(name))] for name in ("methanol", "ethanol")] == ["attacks", "resists"]
    with pytest.raises(ValueError, match="is both"):
        liquids.labelled("X", [("aromatics", "attacks"), ("strong solvents", "resists")])


def test_a_fit_recovers_a_known_attack_sphere():
    liquids = builtin("solvents").table.select(HANSEN).drop_nulls()
    centre = np.array([18.0, 9.0, 7.0])
    inside = pl.Series(np.linalg.norm((liquids.to_numpy() - centre) * [2, 1, 1], axis=1) <= 7)
    tests = liquids.with_columns(
        verdict=inside.replace_strict({True: "attacks", False: "resists"}),
        when_cold=pl.lit(None, pl.String),
        may_dissolve=False,
    )
    sphere = fit_attack_sphere(tests, centre + 1)
    assert [*sphere.centre, sphere.radius] == pytest.approx([*centre, 7], abs=0.4)


def test_a_row_that_is_merely_named_pvc_gets_no_record():
    pvc = MATERIALS.filter(name="PVC")
    assert solid_keys(pvc).to_list() == ["PVC"]
    assert solid_keys(screen.read_library(pvc.select("name", *HANSEN, "radius")).table).to_list() == [None]
    assert solid_keys(pvc.with_columns(pl.col("delta_p") + 1)).to_list() == [None]


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx"])
def test_a_clean_copy_keeps_its_records(tmp_path, suffix):
    copy = str(tmp_path / f"copy.{suffix}")
    assert run(["library", "builtin:materials", "-o", copy]) == 0
    table = screen.read_library(copy).table
    assert solid_keys(table).to_list() == MATERIALS["name"].to_list()
    assert table.select(ATTACK).equals(MATERIALS.select(ATTACK))


def test_a_liquid_is_found_by_its_cas_number_or_else_by_its_name():
    liquids = pl.DataFrame({"name": ["mine", "DMF", "DMF", "mine"], "cas": ["67-64-1", None, "50-00-0", None]})
    assert liquid_keys(liquids).to_list() == ["67-64-1", "68-12-2", None, None]
