"""Murase and Nakamura's vector model, with one length per axis and δH always counted against air.

σ_SL = τD ΔδD² + τP ΔδP² + τH ΔδH²
"""

import numpy as np

from screen._models.hansen import from_vector
from screen._models.model import Model, Parameter, Params, Prepared
from screen._models.phase import Phase
from screen._substances.columns import HANSEN
from screen_kernels.forms import squared_distance


def prepare(phase: Phase, params: Params) -> Prepared:
    x, y, z = (np.sqrt(params[f"tau_{axis}"]) * delta for axis, delta in zip("dph", phase.hansen(), strict=True))
    return from_vector(phase, x, y, z, np.ones(len(x), bool))


MODEL = Model(
    name="murase",
    summary="the vector model with one τ per axis",
    source="Murase and Nakamura 2023, as given in Table 1 of Bailón-Moreno et al. 2024",
    valid_range="pure substances near 25 °C and smooth solids; knows nothing of miscibility",
    solid_inputs=(HANSEN,),
    liquid_inputs=(HANSEN,),
    optional_inputs=("expansion",),
    parameters={
        "tau_d": Parameter(0.0947, "length for δD, which is not doubled here, in nm"),
        "tau_p": Parameter(0.0314, "length for δP, in nm"),
        "tau_h": Parameter(0.0238, "length for δH, in nm"),
    },
    prepare=prepare,
    interfacial=squared_distance,
    inner_product=True,
    suits_two_liquids=True,
)
