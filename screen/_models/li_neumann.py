"""Li and Neumann's equation of state, which has no pole (Jańczuk et al. 1996, eq 9).

σ_SL = σ_S + σ_L − 2√(σ_S σ_L) exp(−b (σ_S − σ_L)²)
"""

from functools import partial
from typing import Any

import numpy as np

from screen._models.measured import CARRYING_INPUTS, MEASURED, measured_tension
from screen._models.model import Model, Parameter, Params, Prepared, switch
from screen._models.phase import Phase
from screen._models.polynomials import polynomial_variant
from screen_kernels.arithmetic import square
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms
from screen_kernels.vector_math import decay

B = 0.0001247


def highest_solid_tension(b: float) -> float:
    """Above this the equation turns over, and predicts finite angles for solids that every liquid wets."""
    return float(100 * np.sqrt(B / b))


def prepare(phase: Phase, params: Params) -> Prepared:
    tension = measured_tension(phase)
    root = np.sqrt(tension)
    if phase.role == "solid":
        root = np.where(tension <= highest_solid_tension(params["b"]), 2 * root, np.nan)
    return Prepared(tension, (root, np.sqrt(params["b"]) * tension))


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    return solid[2] + liquid[2] - solid[0] * liquid[0] * decay(square(solid[1] - liquid[1]))


MODEL = Model(
    name="li-neumann",
    summary="equation of state from the two surface tensions alone, without a pole",
    source="Li and Neumann, as given by Jańczuk et al. 1996, J. Colloid Interface Sci. 181, 108, eqs 9 and 11",
    valid_range="solids of 10 to 40 and liquids of 15 to 72 mN/m; null for solids above 100 mN/m, where it turns over",
    solid_inputs=MEASURED,
    liquid_inputs=MEASURED,
    optional_inputs=CARRYING_INPUTS,
    parameters={
        "b": Parameter(B, "the constant in the exponent, in (m/mN)²"),
        "polynomial": switch("use Jańczuk's eq 11, which is null outside the valid range"),
    },
    prepare=prepare,
    interfacial=interfacial,
    variant=partial(polynomial_variant, 11),
)
