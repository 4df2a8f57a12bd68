"""The commands `pair` and `models`."""

import sys

import polars as pl
import pytest

import screen
from screen._features.comparison.side_by_side import pair
from screen._features.tension.methods import METHODS
from screen._models.registry import MODEL_NAMES


def test_pair_shows_every_applicable_model_as_the_engine_gives_it(cli):
    done = cli("pair", "pmma", "7732-18-5")
    assert [row["model"] for row in done.rows] == [name for name in MODEL_NAMES if name != "lattice"]
    assert "Not lattice: the solid lacks molar_volume, melting_point." in done.err
    for row in done.rows:
        columns = ["ra", "red", "chi", "contact_angle"]
        wanted = screen.matrix(
            "builtin:polymers", "builtin:solvents", solid="PMMA", liquid="water", model=row["model"], columns=columns
        )
        assert [float(row[column]) for column in columns] == pytest.approx([values[0].as_py() for values in wanted])


def test_pair_takes_typed_substances_and_parameters(cli):
    done = cli("pair", "18,0,0", "16,0,3", "--param", "tau=0.04")
    assert [(row["model"], "red" in row) for row in done.rows] == [(name, False) for name in MODEL_NAMES[:4]]
    assert float(done.rows[0]["interfacial_tension"]) == pytest.approx(1.0)
    assert "Not owrk, wu: both lack gamma_dispersive, gamma_polar." in done.err


def test_pair_of_two_liquids_says_which_models_suit(cli):
    done = cli("pair", "water", "diiodomethane", "--temperature", "20")
    assert "Use hansen, hansen-anchored, hansen-split, murase, vocg, psp." in done.err
    assert "cannot follow another: owrk, wu, vocg, psp." in done.err


@pytest.mark.parametrize(("liquid", "mixes"), [("ethanol", "true"), ("ethyl acetate", "false")])
def test_pair_gives_two_liquids_no_angle(cli, monkeypatch, liquid, mixes):
    done = cli("pair", "water", liquid)
    assert {(row["contact_angle"], row["contact_angle_high"], row["mixes"]) for row in done.rows} == {("", "", mixes)}
    assert ("should mix" in done.err) == (mixes == "true")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "angle" not in cli("pair", "water", liquid).out


@pytest.mark.filterwarnings("ignore::screen.ScreenWarning")
@pytest.mark.parametrize(
    ("solid", "model"), [("PTFE", "hansen-split"), ("PLA", "hansen"), ("water", "hansen-split"), ("fitted", "owrk")]
)
def test_pair_prefers_the_model_that_suits_the_solids_data(solid, model):
    fitted = pl.DataFrame({"name": "fitted", "gamma_dispersive": 30.0, "gamma_polar": 5.0, "model": "owrk"})
    rows = pair(solid, "hexadecane", solids=fitted if solid == "fitted" else None)
    assert rows.filter("preferred")["model"].to_list() == [model]


def test_pair_leads_with_the_verdict_the_angle_and_the_hazard(cli, monkeypatch, tmp_path):
    (tmp_path / "tests.csv").write_text("solid,liquid,result\nPTFE,NMP,attacks\n")
    (best,) = (row for row in cli("pair", "PTFE", "NMP").rows if row["preferred"] == "true")
    assert (best["verdict"], best["liquid_hazard"]) == ("resists", "severe")
    angle, low, high = (round(float(best[f"contact_angle{end}"])) for end in ("", "_low", "_high"))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    head = " ".join(cli("pair", "PTFE", "NMP", "--tests", tmp_path / "tests.csv").out.partition("\n\n")[0].split())
    assert f"Verdict attacks, by your test Contact angle {angle}°" in head
    assert all(text in head for text in (f"{low}° to {high}°", "hansen-split", "severe"))


def test_pair_names_a_model_whose_domain_it_leaves(cli):
    done = cli("pair", "PMMA", "water", "--param", "set=water")
    assert "neumann" not in [row["model"] for row in done.rows]
    assert "Not neumann: the pair is outside the domain." in done.err


def test_pair_in_a_terminal_shows_the_geometry_once(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    out = cli("pair", "PMMA", "water").out
    assert (out.count("35.77"), out.count("RED"), out.count("Not lattice")) == (1, 1, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["PMMA", "watr"], "Did you mean 'water'"),
        (["PMMA", "water", "--param", "taux=1"], "Unknown parameter"),
        (["hexane", "water", "--solids", "sample_data/solute_descriptors.csv"], "No model applies"),
    ],
)
def test_pair_refuses_bad_input(cli, arguments, message):
    done = cli("pair", *arguments)
    assert (done.status, message in done.err) == (2, True)


def test_pair_never_guesses_between_rows_of_one_name(cli, tmp_path):
    (tmp_path / "grades.csv").write_text("name,delta_d,delta_p,delta_h\nresin,18,5,5\nresin,17,9,5\n")
    assert "2 rows for 'resin'" in cli("pair", "resin", "water", "--solids", tmp_path / "grades.csv").err
    assert cli("pair", "#1", "17,9,5", "--solids", tmp_path / "grades.csv").rows[0]["ra"] == "0.0"


def test_models_lists_every_declaration(cli):
    rows = cli("models").rows
    models = [row for row in rows if row["kind"] == "model"]
    assert tuple(row["name"] for row in models) == MODEL_NAMES
    assert all(row[key] for row in models for key in ("solid_inputs", "valid_range", "typical_error", "source"))
    assert {method.name for method in METHODS} <= {row["name"] for row in rows if row["kind"] == "tension method"}


def test_models_describes_one_in_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    out = cli("models", "girifalco-good").out
    assert "surface_tension (mN/m)" in out
    assert "phi=1" in out
    assert cli("models", "girifalco").status == 2
