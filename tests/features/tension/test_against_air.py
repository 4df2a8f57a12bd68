import polars as pl
import pytest

import screen
from screen._features.tension.families import families
from screen._models import kabudi
from screen._runtime.errors import InputError
from screen._substances.reference import reference

ACETONE = {"name": "acetone", "smiles": "CC(C)=O", "delta_d": 15.5, "delta_p": 10.4, "delta_h": 7.0, "molar_volume": 74}


def solvent(name):
    return screen.read_library("builtin:solvents").table.filter(name=name)


def test_each_correlation_against_its_equation():
    d, p, h, v = 15.5, 10.4, 7.0, 74
    root = v ** (1 / 3)
    assert screen.tension(pl.DataFrame(ACETONE)).row(0, named=True) == pytest.approx(
        {
            "name": "acetone",
            "surface_tension": None,
            "hansen": 0.025 * (4 * d**2 + p**2),
            "murase": 0.0947 * d**2 + 0.0314 * p**2 + 0.0238 * h**2,
            "abbott_hansen": 0.0146 * (2.28 * d**2 + p**2 + h**2) * v**0.2,
            "alqasas": 0.12 * (d + 0.25 * (p + h)) ** 1.86,
            "large": root * (d**2 + 0.63 * (p**2 + h**2)) / 58.2,
            "beerbower": root * (d**2 + 0.632 * (p**2 + h**2)) / 58.2,
            "skaarup_hansen": 0.01644 * root * (d**2 + 0.8 * (p**2 + h**2)),
            "koenhen_smolders": root * (d**2 + p**2) / 57.7,
            "koenhen_dispersive": root * d**2 / 55.2,
            "hildebrand_scott": root * ((d**2 + p**2 + h**2) ** 0.5 / 8.39) ** (1 / 0.43),
        }
    )


@pytest.mark.parametrize(
    ("expected", "structures"),
    [
        ((True, False), ["CCO", "OCC(O)CO", "OC1CCCCC1", "C[C@@H](O)CC", "OCc1cccnc1", "CC(=O)CC(C)(C)O"]),
        ((False, True), ["CC(=O)O", "O=CO", "Oc1ccccc1", "NCCO", "CCN(CC)CC", "Nc1ccccc1", "C1COCCN1"]),
        ((False, False), ["O", "CCOC(C)=O", "C1CCOC1", "O1CCCC1", "CC#N", "NC=O", "c1ccncc1", "C[N+](=O)[O-]", None]),
        ((False, False), ["", ")((1", "[", "=#%", "12"]),
    ],
)
def test_families_by_smiles(expected, structures):
    assert set(zip(*families(pl.DataFrame({"smiles": structures})), strict=True)) == {expected}


@pytest.mark.parametrize(("smiles", "a", "b"), [("CCO", 1, 0.06), ("CC(=O)O", 2, 0.481)])
def test_beerbower_takes_the_constants_of_the_family(smiles, a, b):
    found = screen.tension(pl.DataFrame(ACETONE | {"smiles": smiles}), method="beerbower")["beerbower"]
    assert found.item() == pytest.approx(74 ** (1 / 3) * (15.5**2 + a * 10.4**2 + b * 7**2) / 58.2)


def test_a_missing_smiles_is_told():
    with pytest.warns(screen.ScreenWarning, match="No smiles.*acetone"):
        screen.tension(pl.DataFrame(ACETONE).drop("smiles"), method="large")


def test_solute_descriptor_equations_on_heptane():
    found = screen.tension("sample_data/solute_descriptors.csv", name="heptane", temperature="293K")
    assert found.select("freitas", "abraham").row(0) == pytest.approx((19.0, 21.6), abs=0.05)


def test_kabudi_warns_only_outside_its_liquids_and_range(recwarn):
    assert screen.tension("builtin:solvents", method="kabudi", name="toluene", temperature=40).height == 1
    assert not recwarn
    with pytest.warns(screen.ScreenWarning, match="fitted to 28 liquids.*toluene"):
        screen.tension(solvent("toluene").with_columns(pl.col("abraham_s") + 0.3), method="kabudi")
    with pytest.warns(screen.ScreenWarning, match="90 °C is an extrapolation"):
        screen.tension(solvent("toluene"), method="kabudi", temperature=90)


def test_kabudis_coefficients_are_the_reference_ones():
    rows = reference("kabudi2022_eq6_coefficients").filter(pl.col("descriptor") != "1")
    ours = [*kabudi._INTERCEPT.values(), *kabudi._INTERCEPT_HANSEN.values(), *kabudi._SLOPE.values()]
    assert sorted(ours) == sorted(rows["matched_to_table1"])


def test_all_adds_the_carried_tension_only_away_from_room_temperature():
    assert "carried" not in screen.tension(solvent("ethanol"))
    warm = screen.tension(solvent("ethanol"), temperature=50)
    assert warm.select("surface_tension", "carried").row(0) == pytest.approx((21.95, 19.9), abs=0.2)


def test_a_solid_keeps_its_hydrogen_bonding_against_air():
    liquid, solid = (
        screen.tension("18,0,10", method="hansen", phase=phase)["hansen"].item() for phase in ("liquid", "solid")
    )
    assert solid - liquid == pytest.approx(2.5)


def test_nulls_are_told_apart_by_cause():
    with pytest.warns(screen.ScreenWarning) as notices:
        found = screen.tension("builtin:solvents", method="lattice", name=["formamide", "glycerol", "decane"])
    assert found["lattice"].is_null().to_list() == [False, True, True]
    assert [str(told.message) for told in notices] == [
        "Null lattice for lack of critical_temperature, critical_volume: formamide.",
        "Outside the domain of lattice, so null: glycerol.",
    ]


def test_an_empty_library_gives_no_rows():
    assert screen.tension(solvent("none"), temperature=40).height == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "beerbauer"}, "Did you mean 'beerbower'"),
        ({"method": "large"}, "needs: molar_volume.*would work: hansen, murase, alqasas"),
        ({"method": "psp"}, "sigma_pz"),
        ({"method": "kabudi", "phase": "solid"}, "liquids only"),
        ({"phase": "gas"}, "Unknown phase"),
        ({"method": "alqasas", "params": {"k": 1}}, "no parameters"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        screen.tension("16,5,5", **options)


def test_command(cli):
    done = cli("tension", "builtin:common", "--method", "skaarup-hansen", "--param", "k=0.265", "--name", "ethanol")
    assert list(done.rows[0]) == ["name", "surface_tension", "skaarup_hansen"]
    assert float(done.rows[0]["skaarup_hansen"]) == pytest.approx(23.6, abs=0.05)
