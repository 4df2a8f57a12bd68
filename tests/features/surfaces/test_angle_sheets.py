"""Sheets as laboratories keep them: what is pooled, whose components count, and how sure the result is."""

import warnings

import numpy as np
import polars as pl
import pytest

import screen
from screen._cli.commands.fit_surface_command import _with_errors_beside
from screen._runtime.errors import InputError

PLAIN = "Sample,Water,Diiodomethane\nFilm,80,42"
OXIDE = "Sample,Liquid,Angle\nOxide,water,12\nOxide,diiodomethane,34\nOxide,ethylene glycol,8"


@pytest.fixture
def fit(tmp_path):
    def call(text, liquids=None, **options):
        (tmp_path / "sheet.csv").write_text(text + "\n", encoding="utf-8")
        if liquids:
            (path := tmp_path / "liquids.csv").write_text(liquids + "\n", encoding="utf-8")
            options["liquids"] = path
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            solids = screen.fit_surface(tmp_path / "sheet.csv", **options)
        return solids, "\n".join(str(warning.message) for warning in caught)

    return call


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "Cure time,Liquid,Angle\n1 h,water,80\n1 h,DIM,40\n8 h,H2O,104\n8 h,DIM,66",
            ["Cure time 1 h", "Cure time 8 h"],
        ),
        ("Dose,Liquid,Angle\n1,water,80\n,DIM,40\n8,water,104\n,DIM,66", ["Dose 1", "Dose 8"]),
        (
            "Sample,Liquid,Type,Angle\nA,water,static,80\nA,water,tilted,104\nA,DIM,static,40\nA,DIM,tilted,66",
            ["A / static", "A / tilted"],
        ),
        ("Sample,Days,Water,DIM\nA,0,80,40\nA,7,104,66", ["A / Days 0", "A / Days 7"]),
        ("Sample,Position,Water,DIM\nA,top,80,40\nA,bottom,104,66", ["A / top", "A / bottom"]),
        ("Sample,Treatment,Water,DIM\nA,plasma,80,40\nA,,104,66", ["A / plasma", "A / Treatment blank"]),
        (
            "Sample,Filler volume (%),Water,DIM\nA,1,80,40\nA,5,104,66",
            ["A / Filler volume (%) 1", "A / Filler volume (%) 5"],
        ),
        ("Sample,Water,DIM,Water aged,DIM aged\nA,80,40,104,66", ["A", "A / aged"]),
        ("Sample,MW,Water,DIM\nA,10,80,40\nA,50,104,66", ["A / MW 10", "A / MW 50"]),
        ("Sample,Water adv,Water rec,DIM adv,DIM rec\nA,80,104,40,66", ["A / advancing", "A / receding"]),
        ("Sample,Water before,DIM before,Water after,DIM after\nA,80,40,104,66", ["A / before", "A / after"]),
        ("Sample,Water 0,Water 30,DIM 0,DIM 30\nA,80,104,40,66", ["A / 0", "A / 30"]),
        ("Liquid,Days,A\nwater,0,80\nDIM,0,40\nwater,7,104\nDIM,7,66", ["A / Days 0", "A / Days 7"]),
        (
            "Liquid,Temp (°C),Angle\nwater,20,80\nDIM,20,40\nwater,60,104\nDIM,60,66",
            ["Temp (°C) 20", "Temp (°C) 60"],
        ),
        ("Sample,Side,Water,DIM\nA,1,80,40\nA,2,104,66", ["A / Side 1", "A / Side 2"]),
        ("Sample,Liquid,Advancing,Receding\nA,water,80,104\nA,DIM,40,66", ["A / advancing", "A / receding"]),
        ("Sample,Liquid,Angle (0 h),Angle (24 h)\nA,water,80,104\nA,DIM,40,66", ["A / 0 h", "A / 24 h"]),
        ("Liquid,Angle\nBare,\nwater,80\nDIM,40\nCoated,\nwater,104\nDIM,66", ["Bare", "Coated"]),
        ("Bare\nLiquid,Angle\nwater,80\nDIM,40\n\nCoated\nLiquid,Angle\nwater,104\nDIM,66", ["Bare", "Coated"]),
        ("Drop,Water,DIM\nBare,,\n1,79,39\n2,81,41\nCoated,,\n1,103,65\n2,105,67", ["Bare", "Coated"]),
        ("Sample,Liquid,Angle\nA,water,80\n〃,DIM,40\nB,water,104\n〃,DIM,66", ["A", "B"]),
    ],
)
def test_rows_that_differ_are_fitted_apart(fit, text, names):
    solids, _ = fit(text)
    assert solids["name"].to_list() == names
    assert solids["surface_tension"].to_list() == pytest.approx([43.1, 25.5], abs=0.06)


@pytest.mark.parametrize(
    "text",
    [
        "Drop,Water,DIM\n1,78,41\n2,80,42\n3,82,43\n,80,42\n,2,1",
        "Drop,Water,DIM\n1,78,41\n2,80,42\n3,82,43\nKeskiarvo,80,42\nHajonta,1.63,0.82",
        "Water,DIM\n78,41\n80,42\n82,43\n80,42\n2,1",
        "Sample,Liquid,Angle\nA,water,78\nA,water,80\nA,water,82\n,,80\nA,DIM,41\nA,DIM,43\nA,DIM,42\n,,42",
        "Water,DIM\n78,41\n82,43\n80,42",
        "Sample,Water,,,DIM,,\nA,78,80,82,41,42,43",
        ",Water,,,DIM,,\nSample,1,2,3,1,2,3\nA,78,80,82,41,42,43",
        "Sample,Water,DIM\nFilter media,78,41\nFilter media,80,42\nPaper,,\nFilter media,82,43",
        "Water,DIM,glycerol 50\n78,41,60\n80,42,61\n82,43,62",
        "Sample,No.,Water,DIM\nA,1,78,41\nA,2,80,42\nA,3,82,43",
        "Sample,Date,Liquid,Angle\nA,3 May,water,78\nA,3 May,water,80\nA,4 May,water,82" + "\nA,4 May,DIM,42" * 3,
        "Sample,Water,DIM\nSurface tension (mN/m),72.8,50.8\nA,78 ± 1a,41*\nA,80 ± 1 ab,42\nA,82,43",
    ],
)
def test_every_drop_counts_and_nothing_else(fit, text):
    assert fit(text, residuals=True)[0].select("replicates", "measured_angle").rows() == [(3, 80), (3, 42)]


@pytest.mark.parametrize("cell", ["<5", "< 10°", "spreads"])
def test_an_angle_too_low_to_measure_is_a_liquid_that_spreads(fit, cell):
    solids, notices = fit(f"Water,DIM,hexadecane\n80,42,{cell}")
    assert solids.equals(fit("Water,DIM,hexadecane\n80,42,0")[0]) and "counts as 0°" in notices
    with pytest.raises(InputError, match="holds '<30'"):
        fit("Water,DIM,hexadecane\n80,42,<30")


def test_a_solid_with_too_few_liquids_does_not_hold_up_the_others(fit):
    solids, notices = fit("Sample,Water,DIM\nA,80,42\nB,<5,30")
    assert solids["name"].to_list() == ["A"] and "No fit for B" in notices


def test_the_groups_of_a_known_solid_are_calibrated_from_it(fit):
    solids, _ = fit("Sample,Days,Water\nPMMA,0,70\nPMMA,7,80", model="hansen-anchored")
    assert solids["delta_d"].n_unique() == 1 and solids["scale"][0] > solids["scale"][1]


def test_a_column_that_makes_no_groups_is_named_and_can_be_ignored(fit):
    text = "Sample,Liquid,Days aged,Angle\nA,water,0,79\nA,water,7,81\nA,DIM,0,42"
    with pytest.raises(InputError, match=r"water on A differ in the column 'Days aged'.*--ignore 'Days aged'"):
        fit(text)
    assert fit(text, ignore="days aged")[0]["surface_tension"].item() == fit(PLAIN)[0]["surface_tension"].item()
    with pytest.raises(InputError, match="no column 'Age' to ignore"):
        fit(text, ignore=["Age"])


@pytest.mark.parametrize(("header", "options"), [("Angle (rad)", {}), ("Angle", {"units": {"angle": "rad"}})])
def test_radians(fit, header, options):
    solids, _ = fit(f"Liquid,{header}\nwater,1.368\ndiiodomethane,0.771", **options)
    assert solids["surface_tension"].item() == pytest.approx(42.0, abs=0.05)


@pytest.mark.parametrize("second", ["42.3,37.4,4.9", ",,"])
def test_results_beside_the_angles_are_not_the_liquids(fit, second):
    header = "Sample,Liquid,Angle,SFE (mN/m),Dispersive (mN/m),Polar (mN/m)"
    solids, notices = fit(f"{header}\nFilm,water,80,42.3,37.4,4.9\nFilm,diiodomethane,42,{second}")
    assert solids.equals(fit(PLAIN)[0])
    assert "results for the solid" in notices


@pytest.mark.parametrize(
    ("angles", "liquids"),
    [
        (PLAIN, "name,gamma_dispersive,gamma_polar\nH2O,26.4,46.4\nmethylene iodide,48.5,2.3"),
        (PLAIN, "name,surface_tension,gamma_dispersive\nwater,72.8,26.4\ndiiodomethane,50.8,48.5"),
        ("Liquid,Angle,γ (mN/m),γd\nwater,80,72.8,26.4\ndiiodomethane,42,50.8,48.5", None),
        ("Liquid,Angle,γd,γp\nwater,80,26.4,46.4\ndiiodomethane,42,48.5,2.3\nPlots,,see chart,", None),
    ],
)
def test_own_components_come_first(fit, angles, liquids):
    assert fit(angles, liquids)[0]["surface_tension"].item() == pytest.approx(38.8, abs=0.05)


@pytest.mark.parametrize(
    ("angles", "liquids"),
    [
        (PLAIN, "name,our dispersive share,our polar share\nwater,26.4,46.4\ndiiodomethane,48.5,2.3"),
        ("Liquid,Angle,our dispersive share,our polar share\nwater,80,26.4,46.4\ndiiodomethane,42,48.5,2.3", None),
    ],
)
def test_the_built_ins_never_stand_in_for_unread_components(fit, angles, liquids):
    with pytest.raises(InputError, match="'our dispersive share', 'our polar share' may hold the liquids' own"):
        fit(angles, liquids)


def test_a_fit_that_is_far_off_is_told(fit):
    assert "far from the measured angles of Oxide (water by 31°)" in fit(OXIDE)[1]
    assert "far from" not in fit(PLAIN)[1]


def test_replicates_that_are_far_apart_are_told(fit):
    assert "may not be replicates: water on A (SD 28°)" in fit("Sample,Run,Water,DIM\nA,1,80,42\nA,2,120,44")[1]


def test_the_linear_form_is_the_textbook_line(fit):
    dispersive, polar = np.array([21.8, 50.8, 29.0]), np.array([51.0, 0.0, 19.0])
    heights = (dispersive + polar) * (1 + np.cos(np.radians([12, 34, 8]))) / (2 * np.sqrt(dispersive))
    slope, intercept = np.polyfit(np.sqrt(polar / dispersive), heights, 1)
    solid = fit(OXIDE, linear=True)[0].row(0, named=True)
    assert (solid["gamma_dispersive"], solid["gamma_polar"]) == pytest.approx((intercept**2, slope**2))
    assert (solid["model"], round(solid["surface_tension"], 1)) == ("owrk", 66.6)
    assert "squares the negative root" in fit("Water,DIM\n125,40", linear=True)[1]
    with pytest.raises(InputError, match="Only owrk"):
        fit(OXIDE, linear=True, model="vocg")


def test_the_standard_error_is_the_scatter_of_repeated_experiments():
    random = np.random.default_rng(0)
    solid = np.repeat(np.arange(60), 8).astype(str)
    drops = {"solid": solid, "water": random.normal(80, 2, 480), "diiodomethane": random.normal(42, 1, 480)}
    solids = screen.fit_surface(pl.DataFrame(drops))
    for column in ("surface_tension", "gamma_dispersive", "gamma_polar"):
        assert solids[f"{column}_se"].mean() == pytest.approx(solids[column].std(), rel=0.2)


@pytest.mark.parametrize(
    "text", ["Water,DIM\n80 (1),42 ± 2", "Water,SD,DIM,SD\n80,1,42,2", "Liquid,Angle,SD,n\nwater,80,2,4\nDIM,42,6,9"]
)
def test_a_stated_spread_gives_an_error_too(fit, text):
    replicated = fit("Water,DIM\n79,40\n81,44")[0]
    assert fit(text)[0]["surface_tension_se"].item() == pytest.approx(replicated["surface_tension_se"].item())
    assert _with_errors_beside(replicated)["surface_tension"].item().startswith("42.28 ± ")
    assert "surface_tension_se" not in fit(PLAIN)[0]
