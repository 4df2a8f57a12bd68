import numpy as np
import polars as pl
import pytest

import screen
from screen import figures
from tests.features.report.pages import SOLVENT_TESTS, made_up

PMMA = {"solids": "builtin:polymers", "liquids": "builtin:common", "solid": "PMMA"}


def trace(figure, name):
    (found,) = figure.select_traces({"name": name})
    return found


def finite(*coordinates):
    points = np.array(coordinates, float)
    return points[:, np.isfinite(points).all(axis=0)]


def test_the_heat_map_holds_the_matrix_with_blanks_where_pairs_fail():
    solids, liquids = made_up(4), made_up(6, 1)
    expected = pl.DataFrame(screen.matrix(solids, liquids, where="red < 1"))
    (heat,) = figures.heat_map(solids, liquids, column="contact_angle", where="red < 1").data
    cells = {
        (solid.strip(), liquid.strip()): value
        for solid, row in zip(heat.y, heat.z, strict=True)
        for liquid, value in zip(heat.x, row, strict=True)
        if value is not None
    }
    assert 0 < len(cells) < 24
    angles = {(solid, liquid): angle for solid, liquid, angle in expected["solid", "liquid", "contact_angle"].rows()}
    assert cells == pytest.approx(angles, abs=0.006)
    assert heat.colorbar.title.text == "Contact angle (°)"


def test_a_heat_map_says_what_it_leaves_out():
    with pytest.warns(screen.ScreenWarning, match="100 of 300 liquids"):
        assert len(figures.heat_map(made_up(2), made_up(300, 1)).data[0].x) == 100


def test_the_sphere_lies_at_red_one_and_looks_round():
    figure = figures.hansen_space(**PMMA)
    cage = trace(figure, "sphere")
    surface = pl.DataFrame(finite(cage.x, cage.z, cage.y), ["delta_d", "delta_p", "delta_h"], orient="col")
    red = screen.matrix("builtin:polymers", surface.filter(pl.col("delta_h") >= 0), solid="PMMA")["red"]
    assert red.to_numpy() == pytest.approx(1, abs=0.003)
    scene = figure.layout.scene
    scales = [scene.aspectratio[axis] / np.ptp(scene[f"{axis}axis"].range) for axis in "xyz"]
    assert scales == pytest.approx([2 * scales[1], scales[1], scales[1]], rel=1e-3)
    assert scene.xaxis.title.text == "δD (MPa½)"


def test_liquids_are_drawn_at_the_temperature_of_the_screen():
    liquid = trace(figures.hansen_plane("18,8,6,20", "16,10,8", temperature=125), "RED &lt; 0.9")
    assert (*liquid.x, *liquid.y) == pytest.approx((16 * np.exp(-0.125), 10 * np.exp(-0.05)), abs=0.006)


def test_liquids_on_a_curve_have_its_tension():
    figure = figures.hansen_plane(**PMMA, params={"tau": 0.03})
    curves = trace(figure, "equal tension (mN/m)")
    d, p = finite(curves.x, curves.y)
    liquids = pl.DataFrame({"delta_d": d, "delta_p": p, "delta_h": 0.0}).filter(pl.col("delta_d") > 8)
    tensions = screen.matrix("18,8,6", liquids, columns=["liquid_tension"], params={"tau": 0.03})[0].to_numpy()
    labelled = [float(label.text) for label in figure.layout.annotations]
    assert np.abs(tensions[:, None] - labelled).min(axis=1).max() < 0.05


@pytest.mark.parametrize(("name", "angle"), [("0°, spreads", 0), ("30°", 30), ("60°", 60), ("90°", 90)])
def test_liquids_on_an_envelope_have_its_angle(name, angle):
    curve = trace(figures.wetting_envelope(**PMMA), name)
    liquids = pl.DataFrame({"gamma_polar": curve.x, "gamma_dispersive": curve.y})
    # Beside an axis, the square root magnifies the rounding of what is drawn.
    liquids = liquids.filter(pl.min_horizontal(pl.all()) > 0.5)
    cosines = screen.matrix("builtin:polymers", liquids, solid="PMMA", model="owrk", columns=["wetting_index"])[0]
    assert cosines.to_numpy() == pytest.approx(np.cos(np.radians(angle)), abs=0.002)


def test_a_sphere_fit_shows_every_test():
    fit = screen.fit_sphere(SOLVENT_TESTS).row(0, named=True)
    figure = figures.sphere_fit(SOLVENT_TESTS)
    counts = {trace.name: len(trace.x) for trace in figure.data}
    assert counts["good"] + counts.get("good, but outside", 0) == fit["good_tests"]
    assert counts["good"] + counts["bad"] == fit["tests"] - fit["misclassified"]
    assert trace(figure, fit["name"]).x == pytest.approx([fit["delta_d"]], abs=0.006)


def test_validation_shows_the_errors_that_validate_reports():
    rows = screen.validate().filter(against="experiment", model="hansen", quantity="contact angle")
    _, *sets = figures.validation().data
    assert [len(trace.x) for trace in sets] == rows["n"].to_list()
    assert [np.abs(np.subtract(trace.x, trace.y)).mean() for trace in sets] == pytest.approx(
        rows["mae"].to_list(), abs=0.01
    )
    assert ["in-sample" in trace.name for trace in sets] == rows["in_sample"].to_list()


@pytest.mark.parametrize(
    ("draw", "remedy"),
    [
        (lambda: figures.hansen_space("builtin:polymers", "builtin:common"), "Choose one with solid="),
        (lambda: figures.hansen_plane(made_up(2, delta_h=[None, 1.0])[:1], "builtin:common"), "delta_h"),
        (lambda: figures.wetting_envelope(made_up(2, gamma_polar=[None, 1.0])[:1], "builtin:common"), "gamma_polar"),
        (lambda: figures.wetting_envelope(**PMMA, model="wu"), "Leave out model"),
        (lambda: figures.heat_map("18,8,6", "builtin:common", column="red"), "Choose from: ra"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_a_remedy(draw, remedy):
    with pytest.raises(screen.ScreenError, match=remedy):
        draw()
