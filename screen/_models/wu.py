"""Wu's harmonic means.

W = 4γd_S γd_L/(γd_S + γd_L) + 4γp_S γp_L/(γp_S + γp_L),  γ = γd + γp;  a term is 0 when both its parts are
"""

from typing import Any

import numpy as np

from screen._models.model import Model, Params, Prepared
from screen._models.owrk import COMPONENTS
from screen._models.phase import Phase
from screen_kernels.arithmetic import square
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms

# Stands in for a component of zero, so that no pair divides 0 by 0.
_NEGLIGIBLE = 1e-18


def prepare(phase: Phase, params: Params) -> Prepared:
    dispersive, polar = map(phase.non_negative, COMPONENTS)
    tension = dispersive + polar
    if phase.role == "liquid":
        tension = np.where(tension > 0, tension, np.nan)
    return Prepared(tension, (np.maximum(dispersive, _NEGLIGIBLE), np.maximum(polar, _NEGLIGIBLE)))


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    """a + b − 4ab/(a + b) is (a − b)²/(a + b), and the two such terms share one division."""
    dispersive_gap, dispersive = solid[0] - liquid[0], solid[0] + liquid[0]
    polar_gap, polar = solid[1] - liquid[1], solid[1] + liquid[1]
    return (square(dispersive_gap) * polar + square(polar_gap) * dispersive) / (dispersive * polar)


MODEL = Model(
    name="wu",
    summary="harmonic means of dispersive and polar components",
    source="Wu; the textbook form",
    valid_range="room temperature, and a solid fitted with this model; the built-in components are OWRK's",
    solid_inputs=(COMPONENTS,),
    liquid_inputs=(COMPONENTS,),
    prepare=prepare,
    interfacial=interfacial,
    follows_temperature=False,
)
