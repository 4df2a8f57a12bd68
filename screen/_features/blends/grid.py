"""Every blend of two or three liquids on a grid of volume fractions."""

import math
from itertools import chain, combinations

import numpy as np

from screen._runtime.errors import InputError
from screen._runtime.memory import check_fits
from screen._substances.mixtures import Mixtures
from screen_kernels.compiler import Array

_BYTES_A_BLEND = 500  # at the peak of building the library
_MOST_STEPS = 1000  # Names show tenths of a percent.


def grid_blends(liquids: int, components: int, step: float, least: float) -> Mixtures:
    """Each set of liquids in each ratio that is a multiple of `step` and gives every liquid at least `least`."""
    steps = round(1 / step) if 1 / _MOST_STEPS <= step <= 0.5 else 0
    if not math.isclose(steps * step, 1.0, rel_tol=2e-3):
        raise InputError(
            f"step must be a fraction that divides 1, from 0.001 to 0.5, such as 0.1 for 10 %; not {step}."
        )
    # Cutting 0..steps at distinct places gives each liquid at least one step.
    cuts = _combinations(steps - 1, components - 1) + 1
    ratios = np.diff(cuts, prepend=0, append=steps, axis=1)[::-1] / steps
    ratios = ratios[ratios.min(axis=1) >= least - 1e-9]
    if len(ratios) == 0:
        raise InputError(
            f"No blend of {components} liquids fits a step of {step}. Use a smaller step or minimum fraction."
        )
    count = math.comb(liquids, components) * len(ratios)
    remedy = "Take a larger --step, choose fewer liquids with --where, or search without a grid with --for SOLIDS."
    check_fits(count, count * _BYTES_A_BLEND, remedy)
    sets = _combinations(liquids, components)
    return Mixtures(np.repeat(sets, len(ratios), axis=0), np.tile(ratios, (len(sets), 1)))


def _combinations(count: int, size: int) -> Array:
    return np.fromiter(chain.from_iterable(combinations(range(count), size)), np.int32).reshape(-1, size)
