"""The vector model with each phase's whole vector, δH included, rescaled so that τ|v|² is its measured tension.

A substance without a measured tension is treated as in the plain vector model.
"""

from dataclasses import replace

import numpy as np

from screen._models import hansen
from screen._models.measured import CARRYING_INPUTS, measured_tension
from screen._models.model import Params, Prepared
from screen._models.phase import Phase


def prepare(phase: Phase, params: Params) -> Prepared:
    d, p, h = phase.hansen()
    measured = measured_tension(phase)
    anchored = ~np.isnan(measured)
    scale = np.sqrt(np.where(anchored, measured / (4 * d * d + p * p + h * h), params["tau"]))
    return hansen.from_vector(phase, 2 * scale * d, scale * p, scale * h, anchored | phase.exposed_h())


MODEL = replace(
    hansen.MODEL,
    name="hansen-anchored",
    summary="the vector model, with each vector rescaled to the measured tension where there is one",
    source="this package, after Bailón-Moreno et al. 2024",
    optional_inputs=("surface_tension", *CARRYING_INPUTS),
    prepare=prepare,
)
