"""Fill heaps from the index.

Under a condition the index gives a few more than k that lie in its ranges, and Polars tests those. Groups that are
left short search again, deeper, until a scan would be cheaper.
"""

import numpy as np

from screen._engine.pairs.index import Index, build_index, defined, leaf_size, worth_indexing
from screen._engine.pairs.pair_sets import PairList, cut
from screen._engine.pairs.probing import Search
from screen._engine.pairs.quantities import quantity
from screen._engine.pairs.sides import Side
from screen._engine.planning.columns import MODELLED
from screen._engine.ranking.methods import Block, among_neighbours, by_scan, empty_heaps, first_key
from screen._engine.ranking.packets import offer_by_packets, suits_packets
from screen._engine.ranking.plan import Ranking
from screen._models.phase import Array
from screen._runtime.threads import spans
from screen_kernels.heaps import EMPTY, Heaps, offer_list
from screen_kernels.lanes import WIDTH
from screen_kernels.search import best_search

# Finding and testing one entry costs about as much as scanning and testing this many pairs.
ENTRY_PAIRS = 16
DEEP_ENTRIES = 1 << 19

# Short calls let Ctrl-C through.
_QUERIES_PER_CALL = 4096
# Beyond this the tree outgrows the cache, and it pays to visit neighbouring queries together.
_CACHED_POINTS = 1 << 15
_DEEPER = 6
_PILOT_STEP = 16


def repays_index(ranking: Ranking) -> bool:
    screen = ranking.screen
    if not worth_indexing(*(side.size for side in screen.chunks.values())):
        return False
    if not screen.pair_condition.tests or screen.pair_ranges:
        return True
    pairs = screen.pair_count if ranking.per == "all" else screen.chunks[ranking.candidate_role].size
    return _first_depth(ranking.k) * ENTRY_PAIRS <= pairs


def candidate_index(ranking: Ranking, groups: Side, candidates: Side) -> Index:
    leaf = leaf_size(ranking.screen.chunks[ranking.group_role].size, len(candidates))
    return _search(ranking, groups, candidates).index(range(len(candidates)), leaf, ranking.screen.threads)


def by_index(ranking: Ranking, groups: Block, candidates: Block) -> tuple[Heaps, int]:
    heaps = empty_heaps(ranking, len(groups.span), len(candidates.span))
    if ranking.screen.pair_condition.tests:
        _fill_with_passing(heaps, ranking, groups, candidates)
    else:
        everyone = slice(groups.span.start, groups.span.stop)
        keys = first_key(ranking, groups, candidates), ranking.key_stride
        _offer_best(heaps, ranking, groups.side, everyone, candidates.side, keys)
    return heaps, _outside_domain(ranking, groups, candidates)


def _search(ranking: Ranking, groups: Side, candidates: Side) -> Search:
    return Search(groups, candidates, ranking.screen.pair_ranges, ranking.column)


def _offer_best(
    heaps: Heaps, ranking: Ranking, groups: Side, chosen: slice | Array, candidates: Side, keys: tuple[int, int]
) -> None:
    search, k = _search(ranking, groups, candidates), heaps[2]
    probes = search.probes(chosen)
    leading = list(probes.queries[: len(search.leading_terms(groups))])
    if ranking.per != "all" and ranking.sign > 0 and suits_packets(search, leading, k):
        offer_by_packets(heaps, search, leading, keys[0])
        return
    if len(candidates) > _CACHED_POINTS:
        order = build_index(leading, [1.0] * len(leading)).tree.rows[:-WIDTH]
    else:
        kept = defined(leading)
        order = np.arange(len(leading[0]), dtype=np.uint32) if kept is None else kept.astype(np.uint32)
    offer_best = best_search(search.forms, search.ranges is not None)
    arguments = *candidate_index(ranking, groups, candidates).with_probes(probes), groups.physics.dtype(ranking.sign)
    for call in spans(len(order), max(1, _QUERIES_PER_CALL * WIDTH // max(WIDTH, k))):
        offer_best(heaps, *arguments, order[call.start : call.stop], ((0, int(ranking.per != "all")), keys))


def _first_depth(k: int) -> int:
    depth = k + 2 + k // 8
    return min(depth, WIDTH) if k < WIDTH else depth


def _fill_with_passing(heaps: Heaps, ranking: Ranking, groups: Block, candidates: Block) -> None:
    together, first = ranking.per == "all", _first_depth(heaps[2])
    # Stopping well before the costs are level keeps the worst case close to a plain scan.
    pairs = len(candidates.span) * (max(1, len(groups.span) // _PILOT_STEP**2) if together else 1)
    deepest = min(DEEP_ENTRIES, pairs // (4 * ENTRY_PAIRS))

    def left_short(chosen: Array, depth: int, most: int) -> Array:
        while len(chosen) and depth <= most:
            pieces = np.array_split(chosen, 1 if together else -(-len(chosen) // max(1, DEEP_ENTRIES // depth)))
            chosen = np.concatenate([_try_depth(heaps, ranking, groups, piece, candidates, depth) for piece in pieces])
            depth *= _DEEPER
        return chosen

    short = left_short(np.arange(len(groups.span)), first, first)
    # A few groups go deeper first, to show whether that is of any use.
    pilots = short if together else short[::_PILOT_STEP]
    others, short = np.setdiff1d(short, pilots), left_short(pilots, first * _DEEPER, deepest)
    if 2 * len(short) <= len(pilots):
        others = left_short(others, first * _DEEPER, deepest)
    if len(short) or len(others):
        _scan(heaps, ranking, groups, np.union1d(short, others), candidates)


def _try_depth(heaps: Heaps, ranking: Ranking, groups: Block, chosen: Array, candidates: Block, depth: int) -> Array:
    """Fill the heaps of those groups that have enough passing pairs among their best, and return the others."""
    together, width, positions = ranking.per == "all", len(candidates.span), chosen + groups.span.start
    best = empty_heaps(ranking, len(chosen), width, depth)
    _offer_best(best, ranking, groups.side, positions, candidates.side, (0, width * together))
    scores, keys, depth = best[0][:-WIDTH], best[1][:-WIDTH], best[2]
    used = np.flatnonzero(keys != EMPTY)
    heap, keys = used // depth, keys[used]
    member, candidate = np.divmod(keys, width) if together else (heap, keys)
    at = {ranking.group_role: positions[member], ranking.candidate_role: candidate}
    sides = {ranking.group_role: groups.side, ranking.candidate_role: candidates.side}
    passes = ranking.screen.passes(PairList(sides["solid"], sides["liquid"], at["solid"], at["liquid"]))

    count = len(scores) // depth
    may_have_more = (np.bincount(heap, minlength=count) == depth) & (depth < width * (len(chosen) if together else 1))
    is_short = may_have_more & (np.bincount(heap[passes], minlength=count) < heaps[2])
    entered = np.flatnonzero(passes & ~is_short[heap])
    group = chosen[member[entered]]
    keys = first_key(ranking, groups, candidates) + group * ranking.key_stride + candidate[entered]
    offer_list(heaps, scores[used[entered]], group * (not together), keys)
    return chosen[np.broadcast_to(is_short, chosen.shape)]


def _scan(heaps: Heaps, ranking: Ranking, groups: Block, chosen: Array, candidates: Block) -> None:
    method = among_neighbours if ranking.screen.pair_ranges else by_scan
    if len(chosen) < len(groups.span):
        groups = Block(groups.side.take(chosen + groups.span.start), 0, range(len(chosen)))
    (scores, keys, k), _ = method(ranking, groups, candidates)
    offer_list(heaps, scores[:-WIDTH], chosen[np.arange(len(scores) - WIDTH) // k], keys[:-WIDTH])


def _outside_domain(ranking: Ranking, groups: Block, candidates: Block) -> int:
    """The index passes over pairs without a value, so they are counted from the sides."""
    screen = ranking.screen
    column = next((name for name in (ranking.column, *screen.pair_condition.columns) if name in MODELLED), None)
    if column is None:
        return 0
    model, with_inputs, with_terms, terms = screen.physics.model, 1, 1, {}
    for side, _, span in (groups, candidates):
        terms[side.role] = cut(side.once(quantity(column, model).terms), span)
        kept = side.once(_defined, column)
        if kept is not None:
            with_terms *= int(np.diff(np.searchsorted(kept, (span.start, span.stop)))[0])
            with_inputs *= len(span) - int(
                np.count_nonzero(side.lacks(model.inputs(side.role))[span.start : span.stop])
            )
        else:
            with_inputs, with_terms = with_inputs * len(span), with_terms * len(span)
    undefined = model.count_undefined(terms["solid"], terms["liquid"]) if model.count_undefined else 0
    return max(0, with_inputs - with_terms) + undefined


def _defined(side: Side, column: str) -> Array | None:
    return defined(side.once(quantity(column, side.physics.model).terms))
