"""Every way of writing a polymer gives what its plain repeat unit gives, or the true reason why not."""

import polars as pl
import pytest

import screen
from screen._substances.estimator.marks import is_estimated_polymer

pytest.importorskip("rdkit")

HANSEN = ["delta_d", "delta_p", "delta_h"]
STYRENE, NITRILE = "*CC(*)c1ccccc1", "*CC(*)C#N"
SAN = "*CC(c1ccccc1)CC(c1ccccc1)CC(c1ccccc1)CC(C#N)*"  # three to one
NYLON_66 = "*NCCCCCCNC(=O)CCCCC(*)=O"
BOTH = f"{STYRENE}.{NITRILE}"


def estimated(**row):
    return screen.estimate(pl.DataFrame({column: [cell] for column, cell in row.items()}))


def assert_same_polymer(table, unit):
    assert table.select(HANSEN).row(0) == pytest.approx(estimated(smiles=unit).select(HANSEN).row(0), abs=0.011)
    assert is_estimated_polymer(table).all()


@pytest.mark.parametrize(
    ("written", "unit"),
    [
        ("{[][$]CC(c1ccccc1)[$][]}", STYRENE),
        ("{[][$]CC([$])c1ccccc1; [$]CCCC[]}", STYRENE),
        ("{$CC(c1ccccc1)$}", STYRENE),
        ("{CC(c1ccccc1)}", STYRENE),
        ("{[$]CC(c1ccccc1)[$]}", STYRENE),
        ("CO{[>][<]CCO[>][<]}[H]", "*CCO*"),
        ("{[][<1]C(=O)CCCCC(=O)[<1],[>1]NCCCCCCN[>1][]}", NYLON_66),
        ("*NCCCCCCN*.*C(=O)CCCCC(*)=O", NYLON_66),
        ("50% *NCCCCCCN* + 50% *C(=O)CCCCC(*)=O", NYLON_66),
        ("50% *OCCO* + 25% *C(=O)CC(*)=O + 25% *C(=O)CCCC(*)=O", "*OCCOC(=O)CC(=O)OCCOC(=O)CCCC(*)=O"),
        (f"75% {STYRENE} + 25% {NITRILE}", SAN),
        (f"85.48 wt% {STYRENE} + 14.52 wt% {NITRILE}", SAN),  # 3 × 104.15 g to 53.06 g
        ("[*:1]CC([*:2])c1ccccc1.[*:3]CC([*:4])C#N|0.75|0.25|<1-3:0.5:0.5<2-4:0.5:0.5~100", SAN),
        ("50% *CC(*)[N+](=O)[O-] + 50% *C([2H])C*", "*CC([N+](=O)[O-])CC*"),
    ],
)
def test_notations(written, unit):
    assert_same_polymer(estimated(smiles=written), unit)


@pytest.mark.parametrize(
    "row",
    [
        {"smiles": BOTH, "fractions": "0.75;0.25"},
        {"smiles": BOTH, "Molar ratio": "3:1"},
        {"smiles": BOTH, "composition": [0.75, 0.25]},
        {"smiles": BOTH, "Composition (wt%)": "85,48/14,52"},
        {"smiles": BOTH, "fracA": 0.75, "fracB": 0.25},
        {"smiles": "{[][$]CC(c1ccccc1)[$],[$]CC(C#N)[$][]}", "mole fractions": "0.75, 0.25"},
        {"smiles_1": STYRENE, "smiles_2": NITRILE, "smiles_3": None, "x1": 0.75, "x2": 0.25, "x3": 0.0},
        {"SMILES A": STYRENE, "SMILES B": NITRILE, "mol% A": 75},
        {"smiles": STYRENE, "comonomer_smiles": NITRILE, "comonomer_fraction": 0.25},
    ],
    ids=lambda row: " ".join(row),
)
def test_fractions_in_columns(row):
    table = estimated(**row)
    assert_same_polymer(table, SAN)
    assert "copolymer" in table["estimate_note"][0]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ({"smiles": BOTH}, "copolymer without fractions"),
        ({"smiles_1": STYRENE, "smiles_2": NITRILE}, "copolymer without fractions"),
        ({"smiles": "{[][$]CC[$],[$]CC(C)[$][]}"}, "copolymer without fractions"),
        ({"smiles": BOTH, "fraction": 0.3}, "2 units but 1 fraction"),
        ({"smiles": BOTH, "fractions": "0.5;0.2"}, "do not add up"),
        ({"smiles": BOTH, "fractions": "1.5;-0.5"}, "do not add up"),
        ({"smiles": BOTH, "volume fractions": "0.5;0.5"}, "by volume"),
        ({"smiles": f"30% {STYRENE}"}, "do not add up"),
        ({"smiles": f"75% {STYRENE} + {NITRILE}"}, "needs its fraction"),
        ({"smiles": f"75% {STYRENE} + 25% CCO"}, "mixture"),
        ({"smiles": "70% *OCCO* + 30% *C(=O)CC(*)=O"}, "do not pair up"),
        ({"smiles": "{[][$]CC[$][$]}{[>][<]CCO[>][]}"}, "block copolymer"),
        ({"smiles": "{[][$]CC(C{[>][<]CCO[>][<]}C)[$][]}"}, "graft"),
        ({"smiles": "{[][$]CC([$])C[$][]}"}, "branch"),
        ({"smiles": "{[][$]CC[$]"}, "invalid BigSMILES"),
        ({"smiles": "CCO", "name": "Poly(ethylene oxide)"}, "without stars"),
        ({"smiles": "O=C1CCCCCN1", "name": "nylon 6"}, "without stars"),
    ],
    ids=lambda value: str(value)[:50],
)
def test_the_true_reason(row, reason):
    table = estimated(**row)
    assert reason in table["estimate_note"][0]
    assert table.select(*HANSEN, "molar_volume", "estimated").row(0) == (None, None, None, None, False)


@pytest.mark.parametrize(("header", "name"), [("name", "PEO"), ("name", "polyethylene glycol 200"), ("Polymer", "P1")])
def test_what_may_be_a_polymer_or_a_molecule_is_estimated_with_a_notice(header, name):
    with pytest.warns(screen.ScreenWarning, match=f"having no stars: 1 row, first '{name}'"):
        table = estimated(**{header: name}, smiles="OCCOCCOCCOCCO")
    assert table["estimated"][0] and not is_estimated_polymer(table)[0]


def test_a_unit_that_is_only_part_of_its_polymer_gets_a_notice():
    with pytest.warns(screen.ScreenWarning, match="as homopolymers, whatever 'fraction' says"):
        assert_same_polymer(estimated(smiles=STYRENE, fraction=0.75), STYRENE)
