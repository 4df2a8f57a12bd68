"""The Hansen vector model: tension is τ times a squared distance in (2δD, δP, δH), with air at the origin.

σ_SL = τ Ra²        σ_S = τ (4δD² + δP² + δH²)        σ_L = τ (4δD² + δP² + h δH²)
"""

import numpy as np

from screen._models.model import Model, Parameter, Params, Prepared
from screen._models.phase import Array, Phase
from screen._runtime.memory import pooled
from screen._substances.columns import HANSEN
from screen_kernels.forms import squared_distance

TAU = 0.025


def _times(values: Array, factor: Array | float) -> Array:
    """In recycled memory: fresh pages would cost more than the arithmetic."""
    return np.multiply(values, factor, out=pooled(len(values), np.float64))


def from_vector(phase: Phase, x: Array, y: Array, z: Array, exposed: Array) -> Prepared:
    """The terms of any model in which σ_SL is the squared distance between two vectors."""
    z_squared = _times(z, z)
    tension = _times(x, x)
    tension += _times(y, y)
    tension += _times(z_squared, exposed)
    if phase.role == "solid":
        return Prepared(tension, (x, y, z), (x, y, z, np.ones(len(x))))
    # W = 2 S·L, less the part of |L|² that the liquid hides from air.
    z_squared *= ~exposed
    return Prepared(tension, (x, y, z), (_times(x, 2), _times(y, 2), _times(z, 2), np.negative(z_squared, z_squared)))


def prepare(phase: Phase, params: Params) -> Prepared:
    d, p, h = phase.hansen()
    scale = np.sqrt(params["tau"])
    return from_vector(phase, _times(d, 2 * scale), _times(p, scale), _times(h, scale), phase.exposed_h())


MODEL = Model(
    name="hansen",
    summary="tension from the distance between Hansen vectors",
    source="Bailón-Moreno et al. 2024, Appl. Sci. 14, 5834",
    valid_range="pure substances near 25 °C and smooth solids; knows nothing of miscibility",
    solid_inputs=(HANSEN,),
    liquid_inputs=(HANSEN,),
    optional_inputs=("exposed_h", "expansion"),
    parameters={"tau": Parameter(TAU, "length that turns MPa into mN/m, in nm")},
    prepare=prepare,
    interfacial=squared_distance,
    inner_product=True,
    suits_two_liquids=True,
)
