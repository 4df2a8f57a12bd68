"""The blends nearest to each solid."""

import math
from typing import NamedTuple

import numpy as np

from screen._runtime.threads import ordered_map
from screen._substances.mixtures import Mixtures, largest_first
from screen._substances.points import RA_SCALE
from screen_kernels.blends import empty_shortlist, nearest_pairs, nearest_triples
from screen_kernels.compiler import Array


class Search(NamedTuple):
    components: int
    least: float  # volume fraction of each liquid
    k: int
    miscible: bool = False  # whether to keep apart the liquids whose families shun each other


def nearest_blends(
    solids: Array, liquids: Array, families: Array, search: Search, threads: int
) -> tuple[Array, Mixtures]:
    """Up to k blends for each solid, nearest first, and the solid that each is for. Inputs are rows of δD, δP, δH."""
    components, least, k, miscible = search
    families = families if miscible else np.zeros_like(families)
    offer_all = nearest_pairs if components == 2 else nearest_triples
    k = min(k, math.comb(len(liquids), components))

    def shortlist_for(solid: Array) -> Array:
        shortlist = empty_shortlist(k, len(liquids))
        offer_all(((liquids - solid) * RA_SCALE).T.copy(), families, float(least), k, shortlist)
        found = shortlist[np.isfinite(shortlist[:, 0])]
        return found[np.lexsort(found[:, 3::-1].T)[:k]]

    shortlists = list(ordered_map(shortlist_for, solids, threads))
    entries = np.concatenate(shortlists)
    mixtures = Mixtures(entries[:, 1 : 1 + components].astype(np.int64), entries[:, 4 : 4 + components])
    return np.repeat(np.arange(len(solids)), [len(found) for found in shortlists]), largest_first(mixtures)
