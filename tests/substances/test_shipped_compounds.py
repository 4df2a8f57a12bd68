"""The compound table is loaded without checks, so these stand in for them."""

from collections import Counter
from importlib.resources import files

import polars as pl
import pytest

DATA = files("screen") / "data"
COMPOUNDS = pl.read_parquet(DATA / "compounds.parquet")
LIQUIDS = COMPOUNDS.filter("liquid")
HANSEN = ("delta_d", "delta_p", "delta_h")


def reference(name):
    return pl.read_csv(DATA / "reference" / f"{name}.csv", infer_schema_length=None)


def values(name, *columns):
    return COMPOUNDS.filter(name=name).select(columns).row()


def spellings(row):
    return [word.casefold() for word in [row["name"], *(row["aliases"] or "").split(";")] if word]


CAS_OF_SPELLING = {word: row["cas"] for row in COMPOUNDS.iter_rows(named=True) for word in spellings(row)}


def test_counts():
    assert COMPOUNDS.height >= 1_100
    assert LIQUIDS.height >= 600
    assert COMPOUNDS.select(*HANSEN, "name", "cas", "hansen_source", "liquid", "common").drop_nulls().height == len(
        COMPOUNDS
    )


def test_every_common_solvent_is_a_liquid_under_its_listed_name():
    listed = reference("common_solvents")
    assert set(LIQUIDS.filter("common").select("name", "cas").rows()) == set(listed.select("name", "cas").rows())
    for row in listed.iter_rows(named=True):
        assert {CAS_OF_SPELLING[word] for word in spellings(row)} == {row["cas"]}


def test_no_gases_or_solids_among_the_liquids():
    assert LIQUIDS["boiling_point"].min() > 25
    assert LIQUIDS["vapor_pressure"].max() < 101.325
    assert set(LIQUIDS.filter(pl.col("melting_point") > 25)["name"]) == {"cyclohexanol", "sulfolane", "tert-butanol"}
    assert not COMPOUNDS.filter(pl.col("name").is_in(["butane", "ammonia", "carbon dioxide", "urea"]))["liquid"].any()


def test_no_name_alias_or_identifier_fits_two_compounds():
    uses = Counter(word for row in COMPOUNDS.iter_rows(named=True) for word in spellings(row))
    assert [word for word, count in uses.items() if count > 1] == []
    assert COMPOUNDS["cas"].is_unique().all()
    assert COMPOUNDS["smiles"].drop_nulls().is_unique().all()


def test_names_are_neither_inverted_nor_registry_numbers():
    assert COMPOUNDS.filter(pl.col("name").str.contains(r", |-$|;|^\d+-\d\d-\d$"))["name"].to_list() == []


def test_cas_check_digits():
    for cas in COMPOUNDS["cas"]:
        *digits, check = map(int, cas.replace("-", ""))
        assert sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check, cas


def test_the_papers_names_resolve():
    known = reference("substances").filter(pl.col("cas").is_in(COMPOUNDS["cas"].to_list()))
    assert known.height > 150
    assert [CAS_OF_SPELLING.get(name.casefold()) for name in known["name"]] == known["cas"].to_list()


@pytest.mark.parametrize(
    ("name", "handbook"),
    [
        ("water", (15.5, 16.0, 42.3)),
        ("acetone", (15.5, 10.4, 7.0)),
        ("methanol", (15.1, 12.3, 22.3)),
        ("toluene", (18.0, 1.4, 2.0)),
        ("1-methyl-2-pyrrolidinone", (18.0, 12.3, 7.2)),
        # Each of these is wrong in one of the sources.
        ("acetonitrile", (15.3, 18.0, 6.1)),
        ("cyclohexanone", (17.8, 8.4, 5.1)),
        ("diiodomethane", (22.0, 3.9, 5.5)),
        ("methyl methacrylate", (15.8, 6.5, 5.4)),
        ("isopropanol", (15.8, 6.1, 16.4)),
    ],
)
def test_hansen_parameters(name, handbook):
    assert values(name, *HANSEN) == handbook


def test_units_on_water():
    expected = {
        "molar_mass": 18.015, "molar_volume": 18.07, "density": 0.997, "surface_tension": 72.0, "viscosity": 0.89,
        "vapor_pressure": 3.17, "expansion": 2.57e-4, "boiling_point": 100.0, "critical_temperature": 373.9,
        "critical_volume": 55.9, "cosmo_volume": 0.0256, "lj_epsilon": 809.1, "lj_diameter": 2.641,
    }  # fmt: skip
    assert values("water", *expected) == pytest.approx(tuple(expected.values()), rel=0.005)


@pytest.mark.parametrize(
    ("name", "measured"), [("diiodomethane", 50.0), ("dipropylene glycol", 33.4), ("acetonitrile", 28.6)]
)
def test_tensions_that_the_databases_get_wrong(name, measured):
    assert values(name, "surface_tension") == pytest.approx((measured,), abs=1.0)


def test_properties_are_in_physical_order():
    assert LIQUIDS.filter(pl.col("melting_point") >= pl.col("boiling_point")).is_empty()
    assert LIQUIDS.filter(pl.col("flash_point") >= pl.col("boiling_point")).is_empty()
    assert COMPOUNDS.filter(pl.col("boiling_point") >= pl.col("critical_temperature")).is_empty()


def test_exposed_h_is_the_papers_label_or_null():
    assert set(COMPOUNDS.filter("exposed_h")["cas"]) == set(reference("bailon2024_a2_polar_liquids")["cas"])
    assert values("ethanol", "exposed_h") == (False,)
    assert values("sulfolane", "exposed_h") == (None,)


def test_components_add_up_and_keep_acid_and_base_apart():
    printed = reference("panayiotou2015_t3_components").select("cas", "gamma_total")
    total = pl.col("gamma_w") + pl.col("gamma_pz") + 2 * (pl.col("gamma_a") * pl.col("gamma_b")).sqrt()
    assert COMPOUNDS.join(printed, on="cas").select((total - pl.col("gamma_total")).abs().max()).item() < 0.1
    assert values("acetone", "gamma_a", "gamma_b", "sigma_ga", "sigma_gb") == (0, 6.57, 0, 10.25)
    assert values("hexane", "sigma_ga", "sigma_gb") == (0, 0)


def test_kabudi_inputs_are_kept_as_printed_beside_the_handbook_values():
    assert values("isopropanol", "kabudi_delta_d", "delta_d") == (12.97, 15.8)
    assert values("acetonitrile", "abraham_b") == (4.39,)
    assert COMPOUNDS["catalan_sp"].count() == 28
    assert set(COMPOUNDS.drop_nulls("lj_epsilon")["name"]) == {"water", "glycerol"}


def test_released_rows_keep_their_positions_and_newer_solvents_follow():
    released, newer = COMPOUNDS.head(1162), COMPOUNDS.slice(1162)
    assert released["name"].str.to_lowercase().is_sorted()
    assert released["name"][-1] == "xylene (mixed isomers)"
    assert newer["liquid"].all()
    assert values("Cyrene", *HANSEN) == (18.9, 12.4, 7.1)
    assert "16, 7.2, 19.3" in values("solketal", "note")[0]


def test_glycols_are_no_hemiacetals():
    chem = pytest.importorskip("rdkit.Chem")
    hemiacetal = chem.MolFromSmarts("[OH][CX4][OX2]")
    glycols = COMPOUNDS.filter(pl.col("name").str.contains("glycol"))["smiles"]
    assert [smiles for smiles in glycols if chem.MolFromSmiles(smiles).HasSubstructMatch(hemiacetal)] == []
    assert values("dipropylene glycol", "smiles") == ("CC(O)COCC(C)O",)


def test_evaporation_rates():
    names = ["diethyl ether", "acetone", "toluene", "butyl acetate", "cyclohexanone", "1-methyl-2-pyrrolidinone"]
    rates = [values(name, "evaporation_rate")[0] for name in names]
    assert rates == sorted(rates, reverse=True)
    assert rates[3] == 1
    assert not COMPOUNDS.filter("common")["evaporation_rate"].has_nulls()
