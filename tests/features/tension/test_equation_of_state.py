import numpy as np
import polars as pl
import pytest

import screen
from screen._runtime.errors import InputError


def test_the_sample_gives_janczuks_line_for_glycerol():
    fit = screen.fit_equation_of_state("sample_data/interfacial_tensions.csv").row(0, named=True)
    assert (fit["solid"], fit["liquid"]) == ("glycerol", "hexane")
    assert [fit[key] for key in ("alpha", "mean_alpha", "mean_alpha_sd", "line_alpha_se")] == pytest.approx(
        [0.00809, 0.00873, 0.00043, 0.00069], abs=2e-5
    )
    assert (fit["line_beta"], fit["line_beta_se"], fit["line_r2"] ** 0.5) == pytest.approx(
        (1.05, 0.02, 0.975), abs=3e-3
    )


@pytest.mark.parametrize("measured", ["interfacial_tension", "contact_angle"])
def test_it_recovers_the_constants_of_a_screen(measured):
    solids, liquids = (
        pl.DataFrame({"surface_tension": tensions}) for tensions in ([18.0, 22.0], np.linspace(40, 70, 6))
    )
    columns = ["solid", "liquid", "solid_tension", "liquid_tension", measured]
    params = {"alpha": 0.008, "beta": 1.02}
    fit = screen.fit_equation_of_state(
        screen.matrix(solids, liquids, model="neumann", params=params, columns=columns, precision=64)
    )
    assert fit.select("line_alpha", "line_beta").to_numpy() == pytest.approx(np.tile([0.008, 1.02], (12, 1)))


def test_rows_that_fix_nothing_stay_and_are_told():
    table = pl.DataFrame({"solid_tension": 20.0, "liquid_tension": [20.0, None], "interfacial_tension": [0.0, 3.0]})
    with pytest.warns(screen.ScreenWarning) as notices:
        fit = screen.fit_equation_of_state(table)
    assert fit.select("phi", "alpha", "line_alpha").rows() == [(1.0, None, None), (None, None, None)]
    assert len(notices) == 3


def test_bad_input():
    with pytest.raises(InputError, match="lacks liquid_tension, interfacial_tension or contact_angle"):
        screen.fit_equation_of_state(pl.DataFrame({"solid_tension": [20.0]}))
    with pytest.raises(InputError, match=": row 2, column 'liquid_tension' holds '-1'"):
        screen.fit_equation_of_state(pl.DataFrame({"solid_tension": 20, "liquid_tension": [30, -1], "angle": 40}))
