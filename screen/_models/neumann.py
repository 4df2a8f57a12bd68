"""Neumann's equation of state, with Jańczuk's intercept β (Jańczuk et al. 1996, eq 6).

σ_SL = (σ_S + σ_L − 2βg)/(1 − 2αg),  g = √(σ_S σ_L);  undefined from the pole at g = 1/(2α) upwards
"""

import re
from functools import partial
from typing import Any

import numpy as np

from screen._models.measured import CARRYING_INPUTS, MEASURED, measured_tension
from screen._models.model import Model, Parameter, Params, Prepared, switch
from screen._models.phase import Phase
from screen._models.polynomials import polynomial_variant
from screen_kernels.arithmetic import above, square
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms

# α in m/mN, and β. A plain name is the line fit of Jańczuk's Table 1 for that liquid; `-mean` is its mean α.
SETS = {
    "neumann": (0.0075, 1.0),
    "water": (0.01133, 1.129),
    "glycerol": (0.01049, 1.050),
    "formamide": (0.01153, 1.052),
    "ethylene-glycol": (0.01291, 1.032),
    "water-mean": (0.00768, 1.0),
    "glycerol-mean": (0.00873, 1.0),
    "formamide-mean": (0.00946, 1.0),
    "ethylene-glycol-mean": (0.01095, 1.0),
}
# Keeps rounding from putting a pair that lies on the pole just before it.
_POLE_MARGIN = 1e-6


def _set_name(given: Any) -> str:
    name = re.sub("[ _]", "-", str(given).strip().lower())
    if name not in SETS:
        raise ValueError(given)
    return name


def prepare(phase: Phase, params: Params) -> Prepared:
    tension = measured_tension(phase)
    root = np.sqrt(tension)
    if phase.role == "liquid":
        return Prepared(tension, (root,))
    alpha, beta = SETS[params["set"]]
    alpha, beta = params["alpha"] or alpha, params["beta"] or beta
    return Prepared(tension, (root, 2 * (1 - beta) * root, 2 * alpha * root))


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    gap, below_pole = solid[0] - liquid[0], np.float32(1) - solid[2] * liquid[0]
    return (square(gap) + solid[1] * liquid[0]) / above(below_pole, np.float32(_POLE_MARGIN))


def _beyond_pole(solids: Terms, liquids: Terms) -> int:
    roots = np.sort(liquids[0][np.isfinite(liquids[0])])
    limits = (1 - _POLE_MARGIN) / solids[2][np.isfinite(solids[2])]
    return int((len(roots) - np.searchsorted(roots, np.sort(limits))).sum())


MODEL = Model(
    name="neumann",
    summary="equation of state from the two surface tensions alone",
    source="Jańczuk et al. 1996, J. Colloid Interface Sci. 181, 108, eqs 6 and 10",
    valid_range="solids of 10 to 40 and liquids of 15 to 72 mN/m; wild near the pole at √(σS σL) = 1/(2α), "
    "and null from there up",
    solid_inputs=MEASURED,
    liquid_inputs=MEASURED,
    optional_inputs=CARRYING_INPUTS,
    parameters={
        "set": Parameter("neumann", f"α and β by name: {', '.join(SETS)}", _set_name, f"one of {', '.join(SETS)}"),
        "alpha": Parameter(None, "α in m/mN, in place of the set's (Neumann: 0.0075)"),
        "beta": Parameter(None, "β, in place of the set's (Neumann: 1)"),
        "polynomial": switch("use Jańczuk's eq 10, which is null outside the valid range"),
    },
    prepare=prepare,
    interfacial=interfacial,
    count_undefined=_beyond_pole,
    variant=partial(polynomial_variant, 10),
)
