"""The correlations in Table 1 of Bailón-Moreno et al. 2024, with δ in MPa^0.5 and v in cm³/mol.

The table prints several constants for δ in (cal/cm³)^0.5, and two equations with misprints. These are working forms.
"""

import numpy as np

from screen._features.tension.families import families
from screen._models.model import Params
from screen._models.phase import Array, Phase


def _by_volume(phase: Phase, polar: Array | float, hydrogen: Array | float) -> Array:
    """v^(1/3) (δD² + a δP² + b δH²), the form that most of them share."""
    d, p, h = phase.hansen()
    return np.cbrt(phase.molar_volume()) * (d * d + polar * p * p + hydrogen * h * h)


def hildebrand_scott(phase: Phase, params: Params) -> Array:
    total = np.linalg.norm(phase.hansen(), axis=0)
    return np.cbrt(phase.molar_volume()) * (total / 8.39) ** (1 / 0.43)


def skaarup_hansen(phase: Phase, params: Params) -> Array:
    return 0.01644 * _by_volume(phase, params["k"], params["k"])


def beerbower(phase: Phase, params: Params) -> Array:
    family = families(phase.table)
    return _by_volume(phase, np.select(family, [1.0, 2.0], 0.632), np.select(family, [0.06, 0.481], 0.632)) / 58.2


def koenhen_smolders(phase: Phase, params: Params) -> Array:
    return _by_volume(phase, 1.0, 0.0) / 57.7


def koenhen_dispersive(phase: Phase, params: Params) -> Array:
    return _by_volume(phase, 0.0, 0.0) / 55.2


def abbott_hansen(phase: Phase, params: Params) -> Array:
    d, p, h = phase.hansen()
    return 0.0146 * (2.28 * d * d + p * p + h * h) * phase.molar_volume() ** 0.2


def large(phase: Phase, params: Params) -> Array:
    """The printed constant works in no units, so this takes Beerbower's."""
    alcohol = families(phase.table).alcohol
    return _by_volume(phase, np.where(alcohol, 1.0, 0.63), np.where(alcohol, 0.06, 0.63)) / 58.2


def alqasas(phase: Phase, params: Params) -> Array:
    d, p, h = phase.hansen()
    return 0.12 * (d + 0.25 * (p + h)) ** 1.86
