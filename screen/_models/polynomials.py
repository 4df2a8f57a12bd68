"""The polynomial forms of the equations of state (Jańczuk et al. 1996, eqs 10 and 11).

σ_SL = Σn Σm k[n][m] σ_S^m σ_L^n, for a solid of 10 to 40 mN/m and a liquid of 15 to 72 mN/m
"""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import polars as pl

from screen._models.measured import measured_tension
from screen._models.model import Model, Params, Prepared
from screen._models.phase import Array, Phase
from screen._runtime.errors import InputError
from screen._substances.reference import reference
from screen_kernels.forms import affine

_RANGES = {"solid": (10, 40), "liquid": (15, 72)}


def polynomial_variant(equation: int, model: Model, settings: Params) -> Model:
    if not settings["polynomial"]:
        return model
    if changed := [
        name
        for name, parameter in model.parameters.items()
        if name != "polynomial" and settings[name] != parameter.default
    ]:
        raise InputError(f"The polynomial holds for the default constants only. Leave out {changed[0]} or polynomial.")
    return replace(
        model, prepare=partial(_prepare, equation), interfacial=affine, inner_product=True, count_undefined=None
    )


@cache
def _coefficients(equation: int) -> Array:
    table = reference("janczuk1996_eq10_eq11_coefficients").filter(equation=equation).sort("power_of_gamma_j")
    return table.select(pl.col("k0", "k1", "k2", "k3")).to_numpy()


def _prepare(equation: int, phase: Phase, params: Params) -> Prepared:
    low, high = _RANGES[phase.role]
    tension = measured_tension(phase)
    within = np.where((tension >= low) & (tension <= high), tension, np.nan)
    if phase.role == "solid":
        powers = (within / within, within, within**2, within**3)
        return Prepared(tension, powers, powers)
    k0, k1, k2, k3 = np.polynomial.polynomial.polyval(within, _coefficients(equation))
    return Prepared(tension, (k0, k1, k2, k3, np.zeros(len(k0))), (within - k0, 1 - k1, -k2, -k3))
