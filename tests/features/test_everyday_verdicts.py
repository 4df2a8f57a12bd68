"""What every chemist knows, asked as a user would ask it."""

import polars as pl
import pytest

import screen


@pytest.fixture(scope="module")
def verdicts():
    pairs = screen.matrix("builtin:materials", "builtin:solvents", columns=["solid", "liquid", "verdict"])
    return {(solid, liquid): verdict for solid, liquid, verdict in pl.from_arrow(pairs).rows()}


@pytest.mark.parametrize(
    ("solid", "liquid", "verdict"),
    [
        ("PVC", "N,N-dimethylformamide", "dissolves"), ("PC", "acetone", "attacks"),
        ("PC", "N,N-dimethylformamide", "attacks"), ("PVP", "water", "dissolves"), ("PEO", "water", "dissolves"),
        ("PTFE", "(+)-limonene", "resists"), ("PA6", "1-octanol", "resists"), ("PA6", "formic acid", "dissolves"),
        ("NBR", "acetone", "attacks"), ("NBR", "hexane", "resists"), ("FKM", "acetone", "attacks"),
        ("FKM", "toluene", "resists"), ("EPDM", "acetone", "resists"), ("EPDM", "hexane", "attacks"),
        ("PEEK", "tetrahydrofuran", "resists"), ("PCL", "chloroform", "dissolves"), ("glass", "Cyrene", "resists"),
        ("PE", "p-xylene", "dissolves hot"), ("PP", "nitric acid", "attacks"), ("PC", "butylamine", "attacks"),
        ("PMMA", "gamma-valerolactone", "dissolves"), ("CA", "Cyrene", "dissolves"),
        ("HDPE", "tetrahydrofuran", "attacks"), ("POM", "chloroform", "attacks"), ("PLA", "formic acid", "attacks"),
    ],
)  # fmt: skip
def test_everyday_pairs(verdicts, solid, liquid, verdict):
    assert verdicts[solid, liquid] == verdict


def test_a_polymer_leaves_water_above_its_cloud_point():
    found = [screen.dissolve("PNIPAM", "water", temperature=degrees)["verdict"][0] for degrees in (25, 50)]
    assert found == ["dissolves", "insoluble"]


def test_no_rubber_or_glass_dissolves(verdicts):
    assert not {"NR", "NBR", "EPDM", "FKM", "PDMS", "glass"} & {
        solid for (solid, _), verdict in verdicts.items() if verdict == "dissolves"
    }


def test_the_best_solvents_for_nylon_6_are_acids_and_fluoroalcohols():
    best = screen.top("nylon 6", "builtin:common", by="solvency", k=3)
    assert set(best["liquid"]) == {"formic acid", "2,2,2-trifluoroethanol", "1,1,1,3,3,3-hexafluoro-2-propanol"}


@pytest.mark.parametrize("own_columns", [{}, {"delta_d": 18.2, "delta_p": 7.5, "delta_h": 8.3, "radius": 3.5}])
def test_records_follow_a_name_only_when_the_parameters_come_from_it(own_columns):
    solids = pl.DataFrame({"name": ["PVC"], **own_columns})
    (pair,) = screen.matrix(solids, "DMF", columns=["verdict", "evidence"]).to_pylist()
    assert tuple(pair.values()) == (("insoluble", "sphere") if own_columns else ("dissolves", "model-labelled"))
