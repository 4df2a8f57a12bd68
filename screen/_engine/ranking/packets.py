"""Fill heaps from an index over the groups, which pays where they far outnumber the candidates."""

from collections.abc import Sequence

import numpy as np

from screen._engine.pairs.index import build_index, defined
from screen._engine.pairs.probing import Search, are_usual_radii
from screen._models.phase import Array
from screen_kernels import forms
from screen_kernels.heaps import Heaps
from screen_kernels.lanes import WIDTH
from screen_kernels.packets import packet_search
from screen_kernels.probes import Form

# Times k squared, as longer heaps make both the lists and each insertion longer.
QUERIES_PER_POINT = 0.25
# Tied points cannot be dropped from a box's list, so this bounds the worst case.
_MOST_POINTS = 1 << 13


def suits_packets(search: Search, queries: Sequence[Array], k: int) -> bool:
    points = len(search.points)
    if search.ranges or not search.is_distance or k > WIDTH or points > _MOST_POINTS:
        return False
    return len(queries[0]) >= QUERIES_PER_POINT * max(k, 4) ** 2 * points and all(map(are_usual_radii, queries[3:]))


def offer_by_packets(heaps: Heaps, search: Search, queries: Sequence[Array], first_key: int) -> None:
    terms = search.leading_terms(search.points)
    kept = defined(terms)
    rows = np.arange(len(search.points)) if kept is None else kept
    functions, query_terms, point_terms, query_is_solid = search.forms[0]
    scored = Form(functions, point_terms, query_terms, not query_is_solid)
    # A query's own radius changes no order, so it neither shapes the tree nor loosens the bounds.
    bounded = scored if query_terms == 3 else Form((forms.distance,), 3, 3, not query_is_solid)
    index = build_index(queries, [1.0, 1.0, 1.0, 0.0][:query_terms])
    points = np.stack([term[rows] for term in terms])
    packet_search(bounded, scored)(heaps, index.tree, index.depth, points, rows + first_key)
