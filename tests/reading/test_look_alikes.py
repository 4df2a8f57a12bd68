import polars as pl
import pytest

from screen import ScreenError, read_library
from screen._reading.sources import load_library
from screen._substances.built_in import builtin
from screen._substances.library import require_clean

STYRENE = "*CC(*)c1ccccc1"


@pytest.fixture
def read(save):
    return lambda text, **options: load_library(save(text), look_up=False, **options).table


@pytest.mark.parametrize("headers", ["DP", "dp", "Dp", "ΔH", "DD,DP", "dH,DP"])
def test_a_short_symbol_without_its_family_is_carried(headers, read):
    table = read(f"name,{headers}\nchitosan{',85' * len(headers.split(','))}\n")
    assert table.columns == ["name", *headers.split(",")]


@pytest.mark.parametrize("headers", ["δP", "dP (MPa^0.5)", "Hansen dP", "dD,dP", "DD,DP,DH", "dD,dP,dH,DP"])
def test_a_parameter_that_is_vouched_for_is_read(headers, read):
    cells = ",".join(["15", "15", "15", "200"][: len(headers.split(","))])
    assert read(f"name,{headers}\na,{cells}\n")["delta_p"][0] == 15


@pytest.mark.parametrize(
    ("content", "mapping"),
    [
        (
            f"Polymer,Polymer_SMILES,Solvent,Solvent_SMILES\nPS,{STYRENE},water,O\nPS,{STYRENE},MeOH,CO\n",
            "Polymer_SMILES",
        ),
        (f"Solvent name,Polymer,SMILES\nwater,PS,{STYRENE}\nethanol,PS,{STYRENE}\n", None),
        (f"Solvent,abbr,SMILES\nwater,PS,{STYRENE}\n", None),
        ("Solvent,Polymer,dD,dP,dH\nwater,PS,21,6,4\nethanol,PS,21,6,4\n", None),
        ("Polymer,Solvent,dD,dP,dH,R0\nPS,water,21,6,4,12\n", None),
        ("key,label,dD,dP,dH\nPS,run-1,21,6,4\nPE,run-2,16,1,3\n", None),
        ("job,key,dD,dP,dH\njob_001,PS,21,6,4\njob_002,PE,16,1,3\n", None),
    ],
)
def test_rows_are_named_after_what_their_values_describe(content, mapping, read):
    assert read(content, mapping=mapping and {"smiles": mapping})["name"][0] == "PS"


def test_a_table_of_tests_is_named_after_its_solvents(read):
    table = read("Polymer,Solvent,dD,dP,dH\nA,water,15,16,42\nB,water,15,16,42\nC,water,15,16,42\n")
    assert table["name"][0] == "water"
    assert read("Polymer,Solvent\nA,water\nB,water\n", side="liquid")["name"][0] == "water"


def test_a_better_column_of_names_is_pointed_out(read, notices):
    assert read("key,label,dD\nacetone,x1,15\ntoluene,x2,18\n")["name"][0] == "x1"
    assert "--map name=key" in notices()


@pytest.mark.parametrize(
    "header",
    [
        "liquid_name,liquid_total_surface_tension_mN_m,liquid_dispersion_mN_m,liquid_polar_mN_m",
        "Liquid,Total,Dispersive,Polar",
        "Liquid,γL,γLd,γLp",
        "name,Gesamt,disperser Anteil,polarer Anteil",
    ],
)
def test_own_components_are_read(header, save):
    table = read_library(save(f"{header}\nwater,72.8,26.4,46.4\n")).table
    assert table.select("surface_tension", "gamma_dispersive", "gamma_polar").row(0) == (72.8, 26.4, 46.4)


@pytest.mark.parametrize(("header", "column"), [("Dispersive,Polar,x", "gamma_polar"), ("LW,acid,base", "gamma_acid")])
def test_the_built_ins_never_replace_components_that_were_not_read(header, column, save):
    library = read_library(save(f"Liquid,{header}\nwater,26.4,46.4,1\n"))
    assert column not in library.table
    with pytest.raises(ScreenError, match=f"--map {column}="):
        require_clean(library, [column])


def test_a_column_about_the_other_side_is_carried(read):
    assert "boiling_point" not in read("Polymer,dD,dP,dH,solvent_boiling_point\nPS,21,6,4,111\n")
    assert "boiling_point" not in read("solid,liquid,ra,liquid_boiling_point\nPS,toluene,3,111\n")


@pytest.mark.parametrize(
    ("values", "remark"),
    [
        ({"viscosity": -1}, "viscosity -1 mPa s"),
        ({"viscosity": 0}, "viscosity 0 mPa s"),
        ({"molar_mass": -999}, "molar_mass -999"),
        ({"gamma_polar": -1}, "gamma_polar -1"),
        ({"boiling_point": 40, "vapor_pressure": 435}, "vapor_pressure 435 kPa with boiling_point 40 °C"),
        ({"boiling_point": 56, "melting_point": 178}, "melting_point 178 °C with boiling_point 56 °C"),
        ({"boiling_point": 56, "flash_point": 253}, "flash_point 253 °C with"),
    ],
)
def test_impossible_values_are_reported(values, remark, notices):
    read_library(pl.DataFrame({"delta_d": 15, **values}))
    assert "an impossible value" in notices()
    assert remark in notices()


def test_real_solvents_are_not_impossible(notices):
    read_library(builtin("solvents").table)
    assert "impossible" not in notices()


@pytest.mark.parametrize(
    "content",
    [
        "Name,CAS,c1,c2,c3\nacetone,67-64-1,16.2,0.4,3.1\nethanol,64-17-5,17.5,2.2,5.0\n",
        "Name 1,Name 2,CAS 1\nown grade,acetone,\nethanol,,64-17-5\n",
        "id,solvent_1,logP\n7,acetone,-0.2\n8,ethanol,-0.3\n",
        "No.,Name\n1,acetone\n2,ethanol\n",
        "1,acetone\n2,ethanol\n",
        "1. acetone\n2. ethanol\n",
    ],
)
def test_lists_of_names_with_other_columns_are_looked_up(content, save):
    assert read_library(save(content)).table["matched_name"].to_list() == ["acetone", "ethanol"]


def test_own_statements_give_the_hazard(save, tmp_path):
    assert read_library(save("name,dD,h_codes\na,15,H360\nb,15,\n")).table["hazard"].to_list() == ["severe", None]
    assert read_library(save("name,H-statements\nacetone,H301\n")).table["hazard"].to_list() == ["high"]


def test_a_third_parameter_is_not_lost_in_silence(read, notices):
    read("name,delta_d,delta_p,delta_h (Hoy)\na,15,1,2\n")
    assert "--map 'delta_h=delta_h (Hoy)'" in notices()


@pytest.mark.parametrize("content", ["Solvent,SMILES,dD\nP1,*CC*,16\n", "Sample,Supplier,dD\nrun 1,Acme,16\n"])
def test_names_that_only_look_misplaced_stay(content, read):
    assert read(content)["name"][0] == content.split("\n")[1].split(",")[0]


def test_the_attack_sphere_is_not_taken_for_the_hansen_parameters():
    table = {"name": ["own rubber"], "attack_delta_d": [18.0], "attack_delta_p": [5.0], "attack_delta_h": [4.0]}
    read = read_library(table).table
    assert read["attack_delta_d"].item() == 18 and ("delta_d" not in read or read["delta_d"].item() is None)


@pytest.mark.parametrize("text", ["Solvent,Solute,SMILES\nwater,phenol,Oc1ccccc1", "Short,SMILES\nphenol,Oc1ccccc1"])
def test_a_structure_bears_its_own_name(read, text):
    assert read(text)["name"].to_list() == ["phenol"]
