"""How safely a liquid tells solids apart, and the best order of washes.

`red` has a row for each solid and a column for each liquid. A liquid's margin is the smallest of 1 − RED over the
solids that it must dissolve and RED − 1 over those that it must spare.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from screen_kernels.compiler import Array


class Wash(NamedTuple):
    solid: int
    liquid: int
    margin: float


def margins(red: Array, dissolve: Sequence[int], spare: Sequence[int]) -> Array:
    spared_by = red[list(spare)].min(axis=0, initial=np.inf) - 1
    # RED = 1 counts as dissolving, so it must not pass as sparing with a margin of zero.
    spared_by[spared_by == 0] = -np.finfo(red.dtype).tiny
    return np.minimum(1 - red[list(dissolve)].max(axis=0), spared_by)


def best_washes(red: Array, dissolve: Sequence[int], spare: Sequence[int]) -> tuple[list[Wash], list[int]]:
    """Washes that take out one solid each, and the solids left once no wash works or none is needed.

    Taking a solid out never lowers another's margin. So taking the safest wash first gives the best worst margin of
    all orders, and gets stuck only where every order does.
    """
    waiting, washes = list(dissolve), []
    while waiting and len(waiting) + len(spare) > 1:
        options = []
        for solid in waiting:
            margin = margins(red, [solid], [*spare, *(other for other in waiting if other != solid)])
            options.append(Wash(solid, int(margin.argmax()), float(margin.max())))
        safest = max(options, key=lambda wash: wash.margin)
        if safest.margin < 0:
            break
        washes.append(safest)
        waiting.remove(safest.solid)
    return washes, waiting


def lookalikes(red: Array, solids: Sequence[int]) -> list[tuple[int, int]]:
    """The pairs of solids of which every liquid dissolves both or neither."""
    return [(one, other) for one, other in combinations(solids, 2) if np.array_equal(red[one] <= 1, red[other] <= 1)]
