"""Girifalco and Good's geometric mean. With φ = 1 it is Berthelot's rule.

W = 2φ √(σ_S σ_L)
"""

from typing import Any

import numpy as np

from screen._models.measured import CARRYING_INPUTS, MEASURED, measured_tension
from screen._models.model import Model, Parameter, Params, Prepared
from screen._models.phase import Phase
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms


def prepare(phase: Phase, params: Params) -> Prepared:
    tension = measured_tension(phase)
    root = np.sqrt(tension)
    if phase.role == "liquid":
        return Prepared(tension, (root,), (2 * params["phi"] * root,))
    return Prepared(tension, (root, 2 * (1 - params["phi"]) * root), (root,))


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    gap = solid[0] - liquid[0]
    return gap * gap + solid[1] * liquid[0]


MODEL = Model(
    name="girifalco-good",
    summary="adhesion as φ times the geometric mean of the two surface tensions",
    source="Girifalco and Good, as given by Jańczuk et al. 1996, J. Colloid Interface Sci. 181, 108, eq 2",
    valid_range="φ = 1 suits two non-polar phases; a polar liquid needs its own φ, well below 1",
    solid_inputs=MEASURED,
    liquid_inputs=MEASURED,
    optional_inputs=CARRYING_INPUTS,
    parameters={"phi": Parameter(1.0, "the interaction parameter φ")},
    prepare=prepare,
    interfacial=interfacial,
    inner_product=True,
)
