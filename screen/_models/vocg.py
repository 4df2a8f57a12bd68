"""The acid–base model of van Oss, Chaudhury and Good (Panayiotou 2015, eqs 11.2 to 11.4).

σ_SL = (√γLW_S − √γLW_L)² + 2(√γa_S − √γa_L)(√γb_S − √γb_L),  γ = γLW + 2√(γa γb)
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from screen._models.model import Model, Params, Prepared
from screen._models.phase import Array, Phase
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms

COMPONENTS = ("gamma_lw", "gamma_acid", "gamma_base")


def from_components(phase: Phase, components: Sequence[Array]) -> Prepared:
    """The terms of a model whose last two components are the acid and the base."""
    *plain, acid, base = map(np.sqrt, components)
    tension = sum(components[:-2]) + 2 * acid * base
    # One phase's acid meets the other's base.
    adhesion = (*plain, acid, base) if phase.role == "solid" else tuple(2 * root for root in (*plain, base, acid))
    return Prepared(tension, (2 * acid, base, *plain), adhesion)


def prepare(phase: Phase, params: Params) -> Prepared:
    return from_components(phase, [phase.non_negative(column) for column in COMPONENTS])


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    gap = solid[2] - liquid[2]
    return gap * gap + (solid[0] - liquid[0]) * (solid[1] - liquid[1])


MODEL = Model(
    name="vocg",
    summary="Lifshitz–van der Waals, acid and base components",
    source="van Oss, Chaudhury and Good, as given by Panayiotou 2015, eqs 11.2 to 11.4",
    valid_range="components at room temperature, on the scale where water's acid equals its base; σ_SL can be negative",
    solid_inputs=(COMPONENTS,),
    liquid_inputs=(COMPONENTS,),
    prepare=prepare,
    interfacial=interfacial,
    inner_product=True,
    follows_temperature=False,
    suits_two_liquids=True,
)
