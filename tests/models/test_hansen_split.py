"""What the split model is for, and how it tells a solid from a liquid."""

import numpy as np
import polars as pl
import pytest

import screen
from bench.synthetic import library
from screen._models.phase import Phase
from screen._models.states import liquid_and_solid
from tests.twins import columns_of, hansen_split

pytestmark = pytest.mark.filterwarnings("ignore::screen.ScreenWarning")

ESTER = {"delta_d": 15.8, "delta_p": 5.3, "delta_h": 7.2}


def values(solids, liquids, column="interfacial_tension", model="hansen-split", **options):
    return screen.matrix(solids, liquids, model=model, columns=[column], precision=64, **options)[0].to_numpy()


def test_hexadecane_beads_on_ptfe():
    found = values("builtin:polymers", "builtin:solvents", "contact_angle", solid="PTFE", liquid="hexadecane")
    assert found == pytest.approx([45], abs=3)


@pytest.mark.parametrize(("liquid", "measured"), [("ethyl acetate", 6.8), ("benzaldehyde", 15.5), ("hexane", 50.7)])
def test_water_against_other_liquids(liquid, measured):
    assert values("builtin:solvents", "builtin:solvents", solid="water", liquid=liquid) == pytest.approx(
        [measured], abs=3
    )


@pytest.mark.parametrize(
    ("kept", "temperature"),
    [((), 25), (("surface_tension",), 25), (("smiles",), 25), (("molar_volume",), 60), (("liquid", "expansion"), 60)],
)
def test_two_liquids_give_one_tension_either_way_round(kept, temperature):
    liquids = screen.read_library("builtin:common").table.select(*ESTER, *kept).drop_nulls(kept[:1])
    grid = values(liquids, liquids, temperature=temperature).reshape(liquids.height, -1)
    np.testing.assert_allclose(grid, grid.T, atol=1e-9)


def test_solids_and_liquids_on_both_sides_match_the_twin():
    row = pl.int_range(pl.len())
    mixed = library(120, 3, "liquid", models=["li-neumann"]).with_columns(
        pl.when(row % 2 == 0).then("surface_tension"),
        pl.col("delta_h") * 2,
        radius=pl.when(row % 3 == 0).then(8.0),
        molar_volume=pl.when(row % 5 > 0).then(100.0),
    )
    np.testing.assert_allclose(values(mixed, mixed), hansen_split(*[columns_of(mixed)] * 2)[2].ravel(), atol=1e-9)


def test_an_alcohol_of_unknown_state_keeps_a_liquids_tension():
    ethanol = "15.8,8.8,19.4"
    assert values("PS", ethanol, "liquid_tension") == pytest.approx(values("PS", ethanol, "liquid_tension", "hansen"))


def test_a_solid_with_only_components_is_as_in_owrk():
    solid = pl.DataFrame({"gamma_dispersive": [35.9], "gamma_polar": [7.8]})
    share = (5.3**2 + 7.2**2) / (4 * 15.8**2 + 5.3**2 + 7.2**2)
    liquid = pl.DataFrame(
        ESTER | {"surface_tension": 24.0, "gamma_dispersive": 24 * (1 - share), "gamma_polar": 24 * share}
    )
    assert values(solid, liquid) == pytest.approx(values(solid, liquid, model="owrk"))


@pytest.mark.parametrize(
    ("smiles", "accepts"),
    [
        *[(smiles, True) for smiles in ("CCOC(C)=O", "c1ccncc1", "CC#N", "OCC[N+](=O)[O-]", "CSC#N", None)],
        *[(smiles, False) for smiles in ("ClC(Cl)Cl", "C[Sn](C)(C)C", "C[N+](=O)[O-]", "O=[N+]([O-])C", "CN(=O)=O")],
        ("S=C=Nc1ccccc1", False),
    ],
)
def test_only_an_oxygen_or_nitrogen_takes_waters_hydrogen_bonds(smiles, accepts):
    liquid = pl.DataFrame(ESTER | {"smiles": pl.Series([smiles], dtype=pl.String), "boiling_point": 80.0})
    bonded, plain = (values("builtin:common", liquid, solid="water", params={"b": b}) for b in (16.3, 1e-9))
    assert plain - bonded == pytest.approx([2 * 16.3 * 0.72 * accepts], abs=1e-6)


@pytest.mark.parametrize(
    ("columns", "state"),
    [
        ({"name": "bare"}, None),
        ({"radius": 8.0, "molar_volume": 90.0}, "solid"),
        ({"smiles": "*CC*"}, "solid"),
        ({"kind": "crosslinked"}, "solid"),
        ({"melting_point": 169.0, "boiling_point": 420.0}, "solid"),
        ({"liquid": False, "smiles": "CC"}, "solid"),
        ({"liquid": True, "melting_point": 25.7}, "liquid"),
        ({"boiling_point": 77.0, "kind": "ester", "radius": 5.0}, "liquid"),
        ({"smiles": "CCO"}, "liquid"),
        ({"smiles": "CC(=O)Nc1ccc(O)cc1", "estimated": True}, None),
    ],
)
@pytest.mark.parametrize("role", ["solid", "liquid"])
def test_the_substance_decides_its_state(columns, state, role):
    liquid, solid = liquid_and_solid(Phase(pl.DataFrame([columns]), role), presuming=True)
    assert (liquid[0], solid[0]) == (state == "liquid", state == "solid")
