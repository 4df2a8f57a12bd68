"""Panayiotou's partial solvation components (Handbook of Surface and Colloid Chemistry, 4th ed., chapter 11).

σ_SL = (Δ√γw)² + (Δ√γpz)² + 2 Δ√γa Δ√γb,  γ = γw + γpz + 2√(γa γb)
"""

from typing import Any

import numpy as np

from screen._models import vocg
from screen._models.model import Model, Parameter, Params, Prepared
from screen._models.phase import Array, Phase, first_known
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms

COMPONENTS = ("gamma_w", "gamma_pz", "gamma_a", "gamma_b")

_TO_SPLIT = ("surface_tension", "sigma_pz", "sigma_ga", "sigma_gb")
SPLIT_INPUTS = ((*_TO_SPLIT, "sigma_w", "cosmo_volume", "cosmo_area"), (*_TO_SPLIT, "gamma_w"))


def split(phase: Phase, u: float) -> list[Array]:
    """The four components of a measured tension (eqs 11.13, 11.19 and 11.22). NaN if γw alone exceeds it."""
    depth = phase.positive("cosmo_volume") / phase.positive("cosmo_area")
    weak = first_known(phase.non_negative("gamma_w"), depth * phase.non_negative("sigma_w") ** 2)
    acid, base = phase.non_negative("sigma_ga"), phase.non_negative("sigma_gb")
    bonding = u * np.hypot(acid, base) / phase.positive("sigma_pz") ** 2
    polar = (phase.positive("surface_tension") - weak) / (1 + bonding * np.sqrt(acid * base))
    components = (weak, polar, polar * bonding * acid / 2, polar * bonding * base / 2)
    return [np.where(polar >= 0, component, np.nan) for component in components]


def prepare(phase: Phase, params: Params) -> Prepared:
    components = [phase.non_negative(column) for column in COMPONENTS]
    lacking = phase.lacks((COMPONENTS,))
    if lacking.any():
        components = [np.where(lacking, *both) for both in zip(split(phase, params["u"]), components, strict=True)]
    return vocg.from_components(phase, components)


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    weak, polar = solid[2] - liquid[2], solid[3] - liquid[3]
    return weak * weak + polar * polar + (solid[0] - liquid[0]) * (solid[1] - liquid[1])


MODEL = Model(
    name="psp",
    summary="four components, given or split from a measured tension by the partial solvation parameters",
    source="Panayiotou 2015, Handbook of Surface and Colloid Chemistry, 4th ed., chapter 11",
    valid_range="room temperature; the split needs a tension of at least γw, and σpz above 0; σ_SL can be negative",
    solid_inputs=(COMPONENTS, *SPLIT_INPUTS),
    liquid_inputs=(COMPONENTS, *SPLIT_INPUTS),
    parameters={"u": Parameter(2.0, "weight of hydrogen bonds in the split, for rows that lack the components")},
    prepare=prepare,
    interfacial=interfacial,
    inner_product=True,
    follows_temperature=False,
    suits_two_liquids=True,
)
