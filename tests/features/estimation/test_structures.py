import numpy as np
import pytest

pytest.importorskip("rdkit")

from rdkit import Chem

import screen
from bench.repeat_units import repeat_units
from screen._substances.estimator.counting import count_alone
from screen._substances.estimator.groups import COUNTED
from screen._substances.estimator.model import mcgowan_volume
from screen._substances.estimator.structures import count_groups


def counts(smiles):
    found = count_groups([smiles])
    assert found.reasons == [None]
    return {name: count for name, count in zip(COUNTED, found.groups[0], strict=True) if count}


def test_groups_of_ethyl_acetate():
    expected = {"C": 4, "H": 8, "O": 2, "bonds": 13, "methyl": 2, "methylene": 1, "carbonyl": 1, "ester": 1}
    assert counts("CCOC(C)=O") == expected


def test_mcgowan_volumes_match_the_literature():
    volumes = mcgowan_volume(count_groups(["CCCCCCC", "c1ccccc1", "O"]).groups)
    np.testing.assert_allclose(volumes, [109.5, 71.6, 16.7], atol=0.1)


@pytest.mark.parametrize("spelling", ["OCC", " CCO\t", "[CH3][CH2][OH]", "[2H]OCC", "C(O)C"])
def test_spelling_does_not_matter(spelling):
    assert counts(spelling) == counts("CCO")


def test_a_repeat_unit_sees_the_group_that_spans_its_ends():
    assert counts("*OCCCCCC(=O)*")["ester"] == 1
    assert counts("*C*") == {"C": 1, "H": 2, "bonds": 3, "methylene": 1}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("*OCCCCCC(=O)*", "[*]CCC(=O)OCCC[*]"),
        ("*C=C*", "*=CC=*"),
        ("*C=C*", "*/C=C/*"),
        ("*CC(Cl)*", "[*:1]C(Cl)C[*:2]"),
        ("*Sc1ccc(cc1)*", "[1*]c1ccc(S[2*])cc1"),
    ],
)
def test_where_a_chain_is_cut_does_not_matter(one, other):
    assert counts(one) == counts(other)


ODD_SHAPES = [
    "*C*",
    "*N(*)C",
    "*C(*)=O",
    "*C(=O)O*",
    "*N=P(Cl)(Cl)*",
    "*C1OC1*",
    "*OC1(O*)OCO1",
    "O",
    "OC1C(O)N1",
    "CN(=O)=O",
]


def test_counting_a_batch_agrees_with_rdkits_matcher_on_real_chains():
    molecules = screen.read_library("builtin:compounds").table["smiles"].drop_nulls().to_list()
    structures = [*molecules, *repeat_units(120, range(1, 40)), *ODD_SHAPES]
    found = count_groups(structures)
    usable = [row for row, reason in enumerate(found.reasons) if reason is None]
    twins = [count_alone(Chem.MolFromSmiles(structures[row])) for row in usable]
    assert len(usable) > len(structures) - 10 and found.groups.any(axis=0).all()
    np.testing.assert_array_equal(found.groups[usable], twins)


def test_long_chains_are_counted_to_the_end():
    assert counts("C" * 1_500)["methylene"] == 1_498


@pytest.mark.parametrize(
    ("smiles", "reason"),
    [
        (None, "no SMILES"),
        ("  ", "no SMILES"),
        ("ethanol", "invalid SMILES"),
        ("C1CC", "invalid SMILES"),
        ("C(C)(C)(C)(C)C", "invalid SMILES"),
        ("CC O", "invalid SMILES"),
        ("CC\nO", "invalid SMILES"),
        ("CCО", "invalid SMILES"),
        ("CC(=O)[O-].[Na+]", "salt or mixture"),
        ("CC[Sn](CC)(CC)CC", "unknown element Sn"),
        ("CC(=O)[O-]", "ion"),
        ("[CH2]C", "radical"),
        ("*CC", "two *, not 1"),
        ("*CC(*)C*", "two *, not 3"),
        ("**", "one bond to an atom"),
        ("C*CC*", "one bond to an atom"),
        ("*[H]", "two *, not 1"),
        ("*CC=*", "same kind of bond"),
        ("C" * 5_000, "too large"),
        ("c1cccc1", "cannot be aromatic"),
        ("CN(C)(C)C", "too many bonds"),
        ("[e]Oc1cc([t])c([g])cc1O[d]", "ladder"),
        ("*Oc1cc(*)c(*)cc1O*", "ladder"),
        ("InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3", "InChI"),
        ("[C][=C][Branch1][C][O][C]", "SELFIES"),
        ("[R]CC(=O)O", "R group"),
        ("C=C>>CC", "reaction"),
        ("-[CH2CH2]n-", "in brackets"),
        ("OCCO |Sg:n:1,2,3::ht|", "in brackets"),
        ("*CC(*)C(=O)[O-].[Na+]", "salt or mixture"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_unsuitable_structures_get_a_reason_quietly(smiles, reason, capfd):
    found = count_groups([smiles, "CCO"])
    assert reason in found.reasons[0]
    assert found.reasons[1] is None
    assert capfd.readouterr().err == ""
