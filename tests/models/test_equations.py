"""Parameters, domains and special cases of single models."""

import math

import numpy as np
import polars as pl
import pytest

import screen
from screen._models.neumann import SETS
from screen._runtime.errors import InputError
from screen._substances.reference import reference


def values(solids, liquids, model, column="interfacial_tension", **options):
    tables = (source if isinstance(source, str) else pl.DataFrame(source) for source in (solids, liquids))
    return screen.matrix(*tables, model=model, columns=[column], precision=64, **options)[column].to_pylist()


def measured(*tensions):
    return {"surface_tension": pl.Series(tensions, dtype=pl.Float64)}


def test_tau_scales_tensions_and_leaves_angles():
    pair = "18.6,10.5,7.5", "17.2,26.2,19"
    assert values(*pair, "hansen", params={"tau": "0.05"}) == pytest.approx([2 * values(*pair, "hansen")[0]])
    assert values(*pair, "hansen", "contact_angle", params={"tau": 0.05}) == pytest.approx(
        values(*pair, "hansen", "contact_angle")
    )


def test_murase_with_one_length_is_the_vector_model():
    pair, lengths = ("18.6,10.5,7.5", "17.2,26.2,19"), {"tau_d": 0.1, "tau_p": 0.025, "tau-h": 0.025}
    assert values(*pair, "murase", params=lengths) == pytest.approx(values(*pair, "hansen"))


def test_anchoring_applies_only_where_there_is_a_tension():
    ethanol = {"delta_d": 15.8, "delta_p": 8.8, "delta_h": 19.4, **measured(22.0, None)}
    assert values("18,5,5", ethanol, "hansen-anchored", "liquid_tension") == pytest.approx([22.0, 26.9])


@pytest.mark.parametrize("precision", [32, 64])
def test_neumann_is_null_at_and_past_the_pole(precision):
    solids, liquids = pl.DataFrame(measured(50)), pl.DataFrame(measured(49, 50, 51))
    with pytest.warns(screen.ScreenWarning, match="2 pairs outside the domain") as notices:
        found = screen.matrix(solids, liquids, model="neumann", params={"alpha": 0.01}, precision=precision)
    assert found["contact_angle"].is_null().to_pylist() == [False, True, True]
    assert len(notices) == 1


def test_neumann_sets_are_janczuks_and_can_be_overridden():
    for row in reference("janczuk1996_t1_alpha_beta").iter_rows(named=True):
        name = row["liquid"].replace(" ", "-") + ("-mean" if row["method"] == "eq5_mean" else "")
        assert SETS[name] == (row["alpha"], row["beta"])
    found = values(measured(16), measured(64), "neumann", params={"set": "Glycerol", "alpha": 0.005})
    assert found == pytest.approx([(80 - 2 * 1.05 * 32) / (1 - 0.01 * 32)])


def test_li_neumann_takes_b_and_is_null_where_it_turns_over():
    found = values(measured(16), measured(64), "li-neumann", params={"b": 1e-4})
    assert found == pytest.approx([80 - 64 * math.exp(-1e-4 * 48**2)])
    assert values(measured(99, 150), measured(72), "li-neumann", "contact_angle") == [0, None]


@pytest.mark.parametrize("model", ["neumann", "li-neumann"])
def test_polynomials_follow_their_equation_within_its_range(model):
    solids, liquids = measured(20, 41), measured(14, 50)
    for column, tolerance in (("interfacial_tension", 0.08), ("contact_angle", 0.1)):
        exact = values(solids, liquids, model, column)[1]
        found = values(solids, liquids, model, column, params={"polynomial": "yes"})
        assert found == [None, pytest.approx(exact, abs=tolerance), None, None]
        assert found[1] != exact


def test_phi_scales_the_work_of_adhesion():
    pair = measured(16), measured(64), "girifalco-good"
    assert values(*pair, "work_of_adhesion", params={"phi": 0.6}) == pytest.approx([38.4])
    assert values(*pair, params={"phi": 0.6}) == pytest.approx([80 - 38.4])


@pytest.mark.parametrize(("model", "adhesion"), [("owrk", 60), ("wu", 57.6)])
def test_phases_without_a_polar_part_and_negative_components(model, adhesion):
    solid, liquids = {"gamma_dispersive": 22.5, "gamma_polar": 0}, {"gamma_dispersive": 40, "gamma_polar": [0, -1]}
    assert values(solid, liquids, model, "work_of_adhesion") == [pytest.approx(adhesion), None]


def test_psp_splits_a_tension_where_components_are_missing():
    compounds = screen.read_library("builtin:compounds").table
    water, hexane = (compounds.filter(name=name) for name in ("water", "hexane"))
    unsplit = water.drop("gamma_w", "gamma_pz", "gamma_a", "gamma_b").with_columns(surface_tension=72.8)
    assert values(pl.concat([water, unsplit], how="diagonal"), hexane, "psp") == pytest.approx([54.7] * 2, abs=0.06)
    assert values(unsplit, hexane, "psp", params={"u": 1}) != pytest.approx([54.7], abs=0.5)
    assert values(unsplit.with_columns(surface_tension=10.0), hexane, "psp") == [None]


def test_lattice_is_null_where_the_liquid_does_not_fit():
    pair = "sample_data/molecular_solids.csv", "builtin:solvents", "lattice"
    assert values(*pair, liquid="dodecane", params={"z": 6}) == [None, None]
    assert all(value > 0 for value in values(*pair, liquid="dodecane", params={"z": 9.5}))


def test_lattice_treats_a_melted_solid_as_a_second_liquid():
    both = {"solid": ["water", "decane"], "liquid": ["water", "decane"], "params": {"polar": True}}
    grid = np.reshape(values("builtin:solvents", "builtin:solvents", "lattice", **both), (2, 2))
    assert grid == pytest.approx(grid.T)
    assert grid[0, 0] == 0 < grid[0, 1]


@pytest.mark.parametrize(
    ("model", "params", "message"),
    [
        ("lattice", {"z": 13}, "from 4 to 12"),
        ("lattice", {"polar": "maybe"}, "true or false"),
        ("neumann", {"set": "oil"}, "one of neumann, water"),
        ("neumann", {"polynomial": True, "alpha": 0.01}, "default constants only"),
        ("hansen", {"tua": 1}, "Choose from: tau"),
        ("hansen", {"tau": -1}, "above 0"),
        ("owrk", {"phi": 1}, "no parameters"),
        ("fowkes", None, "gamma_polar set to 0"),
    ],
)
def test_bad_parameters(model, params, message):
    with pytest.raises(InputError, match=message):
        screen.matrix("builtin:polymers", "builtin:common", model=model, params=params)


def test_missing_inputs_name_the_columns_and_the_models_that_work():
    with pytest.raises(
        InputError, match=r"gamma_lw, gamma_acid, gamma_base.*hansen, hansen-anchored, hansen-split, murase\."
    ):
        screen.matrix("18,5,5", "builtin:common", model="vocg")
