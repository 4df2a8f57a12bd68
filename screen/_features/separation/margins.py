"""How safely a liquid tells solids apart, and the best order of washes.

Arrays have a row for each solid and a column for each liquid. A liquid's margin is the smallest over the solids that it
must dissolve and those that it must spare, and is negative if it fails with any.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from screen_kernels.compiler import Array


class Wash(NamedTuple):
    solid: int
    liquid: int
    margin: float


class TieBreak(NamedTuple):
    """Records leave many liquids with the same margin."""

    is_severe: Array
    by_red: "Margins"


@dataclass(frozen=True)
class Margins:
    dissolving: Array
    sparing: Array
    tie_break: TieBreak | None = None

    @classmethod
    def of_red(cls, red: Array) -> Self:
        sparing = red - 1
        # RED = 1 counts as dissolving, so it must not pass as sparing with a margin of zero.
        sparing[sparing == 0] = -np.finfo(red.dtype).tiny
        return cls(1 - red, sparing)

    def worst(self, dissolve: Sequence[int], spare: Sequence[int]) -> Array:
        spared_by = self.sparing[list(spare)].min(axis=0, initial=np.inf)
        return np.minimum(self.dissolving[list(dissolve)].min(axis=0), spared_by)

    def best(self, dissolve: Sequence[int], spare: Sequence[int], k: int) -> tuple[Array, Array]:
        """The best `k` liquids, whether or not they do the job, and their margins."""
        margin = self.worst(dissolve, spare)
        last = min(k, len(margin))
        contenders = np.flatnonzero(margin >= np.partition(margin, -last)[-last])
        faults = [-margin]
        if self.tie_break is not None:
            barely_spared = (self.sparing[list(spare)] <= 0).sum(axis=0)
            faults += [barely_spared, self.tie_break.is_severe, -self.tie_break.by_red.worst(dissolve, spare)]
        chosen = contenders[np.lexsort([fault[contenders] for fault in reversed(faults)])[:k]]
        return chosen, margin[chosen]


def best_washes(margins: Margins, dissolve: Sequence[int], spare: Sequence[int]) -> tuple[list[Wash], list[int]]:
    """Washes that take out one solid each, and the solids left once no wash works or none is needed.

    Taking a solid out never lowers another's margin. So taking the safest wash first gives the best worst margin of
    all orders, and gets stuck only where every order does.
    """
    waiting, washes = list(dissolve), []
    while waiting and len(waiting) + len(spare) > 1:
        options = []
        for solid in waiting:
            (liquid,), (margin,) = margins.best([solid], [*spare, *(other for other in waiting if other != solid)], 1)
            options.append(Wash(solid, int(liquid), float(margin)))
        safest = max(options, key=lambda wash: wash.margin)
        if safest.margin < 0:
            break
        washes.append(safest)
        waiting.remove(safest.solid)
    return washes, waiting


def most_volatile_first(margins: Margins, washes: Sequence[Wash], boiling_points: Sequence[float]) -> list[Wash]:
    """The same washes, with a lower-boiling one moved forward wherever that costs it no margin.

    A high-boiling liquid is hard to dry off, and would be carried into the next wash.
    """
    waiting, ordered = dict(zip(washes, boiling_points, strict=True)), []

    def may_be_next(wash: Wash) -> bool:
        return all(margins.sparing[other.solid, wash.liquid] >= wash.margin for other in waiting if other != wash)

    while waiting:
        ordered.append(min(filter(may_be_next, waiting), key=waiting.__getitem__))
        del waiting[ordered[-1]]
    return ordered


def lookalikes(margins: Margins, solids: Sequence[int]) -> list[tuple[int, int]]:
    """The pairs of solids of which every liquid dissolves both or neither."""
    dissolves = margins.dissolving >= 0
    return [(one, other) for one, other in combinations(solids, 2) if np.array_equal(dissolves[one], dissolves[other])]
