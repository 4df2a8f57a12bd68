import sys

import numpy as np
import polars as pl
import pytest

import screen
from screen._runtime.errors import InputError

SAMPLE, WIDE, PROBES = (
    f"sample_data/{name}.csv" for name in ("contact_angles", "contact_angles_wide", "probe_liquids")
)
LIQUIDS = ["water", "glycerol", "formamide", "diiodomethane", "ethylene glycol", "dimethyl sulfoxide", "hexadecane"]
HANSEN = {"delta_d": 16.0, "delta_p": 3.0, "delta_h": 4.0}
TRUTHS = {
    "owrk": {"gamma_dispersive": 29.0, "gamma_polar": 3.0},
    "wu": {"gamma_dispersive": 29.0, "gamma_polar": 6.0},
    "vocg": {"gamma_lw": 29.0, "gamma_acid": 0.4, "gamma_base": 5.0},
    "psp": {"gamma_w": 20.0, "gamma_pz": 9.0, "gamma_a": 0.5, "gamma_b": 3.0},
    "li-neumann": {"surface_tension": 29.0},
    "hansen": HANSEN,
    "hansen-anchored": HANSEN | {"surface_tension": 31.0},
}


def screened(solids, model, liquids=LIQUIDS):
    columns = ["solid", "liquid", "contact_angle"]
    return screen.scan(solids, "builtin:solvents", liquid=liquids, model=model, columns=columns, precision=64).collect()


def drops(**angles):
    return pl.DataFrame({"solid": "film", "liquid": list(angles), "angle": [float(angle) for angle in angles.values()]})


@pytest.mark.parametrize("model", TRUTHS)
def test_a_known_solid_is_recovered_from_its_angles(model):
    angles = screened(pl.DataFrame({"name": "film", **TRUTHS[model]}), model)
    fit = screen.fit_surface(angles, model=model, solids="16,3,4" if model == "hansen-anchored" else None)
    assert fit.select(list(TRUTHS[model])).row(0, named=True) == pytest.approx(TRUTHS[model], abs=1e-4)
    assert fit["fit_mae"].item() < 1e-3


@pytest.mark.parametrize("model", TRUTHS)
def test_the_written_library_reproduces_the_fitted_angles(cli, tmp_path, model):
    assert cli("fit", "surface", SAMPLE, "--model", model, "-o", tmp_path / "fit.csv").status == 0
    residuals = screen.fit_surface(SAMPLE, model=model, residuals=True)
    both = residuals.join(screened(tmp_path / "fit.csv", model), on=["solid", "liquid"])
    assert both.height == 21
    assert both["contact_angle"].to_numpy() == pytest.approx(both["fitted_angle"].to_numpy(), abs=1e-4)


def test_owrk_gives_the_published_components():
    fit = screen.fit_surface(WIDE, liquids=PROBES)
    assert fit["name"].to_list() == ["PE", "PVC", "PMMA", "PS"]
    published = [(33.3, 0.0), (40.1, 1.5), (36.0, 4.2), (41.4, 0.6)]
    assert fit.select("gamma_dispersive", "gamma_polar").to_numpy() == pytest.approx(np.array(published), abs=0.05)
    assert fit["loo_mae"].is_null().all()


@pytest.mark.parametrize(("options", "total"), [({}, 42.7), ({"model": "wu", "liquids": PROBES}, 45.9)])
def test_components_belong_to_a_model_and_a_set_of_liquids(options, total):
    assert screen.fit_surface(WIDE, **options)["surface_tension"][2] == pytest.approx(total, abs=0.05)


def test_zisman_on_bahramians_hydrocarbons_ignores_complete_wetting():
    tensions = [22.86, 23.87, 25.4, 26.7, 27.6, 30.0, 31.2, 36.4, 18.0]
    angles = [13, 18, 30, 34, 38, 39, 44, 55, 0]
    table = pl.DataFrame({"liquid": list("abcdefghi"), "surface_tension": tensions, "angle": angles})
    assert screen.fit_surface(table, model="zisman")["critical_tension"].item() == pytest.approx(21.4, abs=0.05)


def test_the_left_out_angle_is_that_of_a_fit_without_the_liquid():
    angles = drops(water=80, diiodomethane=41, formamide=57, glycerol=64)
    residuals = screen.fit_surface(angles, residuals=True)
    without = screened(screen.fit_surface(angles.head(3)), "owrk", ["glycerol"])
    assert residuals["left_out_angle"][3] == pytest.approx(without["contact_angle"].item())
    missed = (residuals["left_out_angle"] - residuals["measured_angle"]).abs().mean()
    assert screen.fit_surface(angles)["loo_mae"].item() == pytest.approx(missed)


def test_complete_wetting_counts_only_when_the_fit_contradicts_it():
    def dispersive(**angles):
        return screen.fit_surface(drops(**angles))["gamma_dispersive"].item()

    assert dispersive(water=80, diiodomethane=41, heptane=0) == pytest.approx(dispersive(water=80, diiodomethane=41))
    assert dispersive(water=110, diiodomethane=80, heptane=0) > dispersive(water=110, diiodomethane=80) + 0.5


def test_a_negative_root_is_held_at_zero_and_told():
    with pytest.warns(screen.ScreenWarning, match="held at 0 for film"):
        fit = screen.fit_surface(drops(water=125, diiodomethane=40, formamide=90))
    assert fit["gamma_polar"].item() == 0


def test_calibration_keeps_the_sphere():
    with pytest.warns(screen.ScreenWarning, match="from builtin:surfaces: PE, PMMA"):
        assert "radius" not in screen.fit_surface(SAMPLE, model="hansen-anchored")
    fit = screen.fit_surface(SAMPLE, model="hansen-anchored", solids="builtin:polymers")
    before, after = (
        screen.top(solids, "builtin:common", solid="PMMA", columns=["liquid", "red"])
        for solids in ("builtin:polymers", fit)
    )
    assert before.equals(after)


def test_a_liquid_without_the_inputs_is_left_out_and_named():
    with pytest.warns(screen.ScreenWarning, match="Left out for lack of.*gamma_polar.*acetone"):
        assert screen.fit_surface(drops(water=80, diiodomethane=41, acetone=5))["liquids"].item() == 2


@pytest.mark.parametrize(
    ("angles", "options", "message"),
    [
        (drops(water=80), {}, "film has 1 usable liquid.*needs 2 or more"),
        (drops(water=80, diiodomethane=0), {}, "1 usable liquid with an angle above 0°"),
        (drops(hexadecane=30, diiodomethane=70), {}, "too much alike"),
        (drops(glycerol=60, formamide=55, diiodomethane=40), {"model": "vocg"}, "too much alike"),
        (drops(water=20, diiodomethane=70), {"model": "zisman"}, "do not rise"),
        (drops(watr=80), {}, "Did you mean 'water'.*--liquids"),
        (drops(water=80), {"model": "hansen-anchored"}, "none are known for 'film'"),
        (drops(water=80), {"solids": "16,3,4"}, "Only hansen-anchored"),
        (drops(water=80), {"model": "lattice"}, "Choose from: owrk"),
    ],
)
def test_bad_input(angles, options, message):
    with pytest.raises(InputError, match=message):
        screen.fit_surface(angles, **options)


def test_only_wu_needs_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    assert screen.fit_surface(SAMPLE).height == 4
    with pytest.raises(InputError, match=r'pip install "hsp-screen\[fit\]"'):
        screen.fit_surface(SAMPLE, model="wu")


def test_wus_second_solution_is_told():
    liquids = pl.DataFrame({"name": ["a", "b"], "gamma_dispersive": [49.0, 40.0], "gamma_polar": [44.0, 16.0]})
    solid = pl.DataFrame({"gamma_dispersive": [34.0], "gamma_polar": [4.0]})
    angles = screen.matrix(solid, liquids, model="wu", columns=["liquid", "contact_angle"], precision=64)
    with pytest.warns(screen.ScreenWarning, match="Two solutions"):
        assert screen.fit_surface(angles, model="wu", liquids=liquids)["fit_mae"].item() < 1e-3
