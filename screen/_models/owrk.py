"""Owens, Wendt, Rabel and Kaelble's geometric means. With no polar part it is Fowkes's model.

W = 2√(γd_S γd_L) + 2√(γp_S γp_L),  γ = γd + γp
"""

import numpy as np

from screen._models.model import Model, Params, Prepared
from screen._models.phase import Phase
from screen_kernels.forms import squared_distance

COMPONENTS = ("gamma_dispersive", "gamma_polar")


def prepare(phase: Phase, params: Params) -> Prepared:
    dispersive, polar = map(phase.non_negative, COMPONENTS)
    d, p = np.sqrt(dispersive), np.sqrt(polar)
    return Prepared(dispersive + polar, (d, p, np.zeros(len(d))), (d, p) if phase.role == "solid" else (2 * d, 2 * p))


MODEL = Model(
    name="owrk",
    summary="geometric means of dispersive and polar components; Fowkes when gamma_polar is 0",
    source="Owens, Wendt, Rabel and Kaelble; the textbook form",
    valid_range="components at room temperature, those of the solid fitted with this model",
    solid_inputs=(COMPONENTS,),
    liquid_inputs=(COMPONENTS,),
    prepare=prepare,
    interfacial=squared_distance,
    inner_product=True,
    follows_temperature=False,
)
