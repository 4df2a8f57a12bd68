"""Rank by verdict through the index: take the best by distance, judge them, and prove that no other can do better.

Within one kind of solid a verdict can only worsen with distance. So once the k best by distance have been judged and
merged with the records, a group is settled if its last score beats the best that its last distance allows. The few
groups that are not settled are scanned.
"""

from dataclasses import replace

import numpy as np

from screen._engine.pairs.pair_sets import PairGrid, PairList
from screen._engine.pairs.sides import Side
from screen._engine.pairs.verdict_terms import rules
from screen._engine.ranking.indexed import by_index, repays_index
from screen._engine.ranking.methods import Block, by_scan, empty_heaps
from screen._engine.ranking.plan import RANKINGS, Ranking
from screen._models.phase import Array
from screen_kernels.heaps import EMPTY, Heaps, offer_list
from screen_kernels.lanes import WIDTH
from screen_kernels.verdicts import FARTHEST, NEAREST, RESISTANCE_SCALES, SOLVENCY_SCALES

# With fewer candidates than this for each place, judging them all costs less than judging the winners twice.
CANDIDATES_PER_PLACE = 100

_MIXED_DEPTH = 4


def by_distance(ranking: Ranking) -> Ranking:
    return replace(ranking, column=f"{ranking.column}_distance")


def repays_search(ranking: Ranking) -> bool:
    """The reverse orders are scanned, as an attack sphere does not tell where the worst verdicts lie."""
    screen = ranking.screen
    candidates = screen.pair_count if ranking.per == "all" else screen.chunks[ranking.candidate_role].size
    is_best_first = ranking.sign == RANKINGS[ranking.column][1]
    return is_best_first and candidates >= CANDIDATES_PER_PLACE * ranking.k and repays_index(by_distance(ranking))


def by_verdict(ranking: Ranking, groups: Block, candidates: Block) -> tuple[Heaps, int]:
    # Among solids of several kinds, many of the nearest cannot have the best verdict.
    is_mixed = ranking.per != "solid" and len(_solids(ranking, groups, candidates).once(_one_of_each_kind)) > 1
    depth = max(WIDTH, _MIXED_DEPTH * ranking.k) if is_mixed else ranking.k
    winners, outside = by_index(replace(by_distance(ranking), k=depth), groups, candidates)
    return _settled(ranking, groups, candidates, winners), outside


def _settled(ranking: Ranking, groups: Block, candidates: Block, winners: Heaps) -> Heaps:
    heaps = _judged(ranking, groups, candidates, winners)
    k = heaps[2]
    last_distances, last_scores = (found[0][:-WIDTH].reshape(-1, found[2]).max(axis=1) for found in (winners, heaps))
    saw_all = winners[1][:-WIDTH].reshape(-1, winners[2]).max(axis=1) == EMPTY
    limits = _best_possible(ranking, groups, candidates, ranking.sign * last_distances)
    unsettled = np.flatnonzero(~saw_all & ~(last_scores <= limits))
    if not len(unsettled):
        return heaps
    if ranking.per == "all":
        return by_scan(ranking, groups, candidates)[0]
    again = Block(groups.side.take(unsettled + groups.span.start), 0, range(len(unsettled)))
    for old, new in zip(heaps[:2], by_scan(ranking, again, candidates)[0][:2], strict=True):
        old[:-WIDTH].reshape(-1, k)[unsettled] = new[:-WIDTH].reshape(-1, k)
    return heaps


def _judged(ranking: Ranking, groups: Block, candidates: Block, best: Heaps) -> Heaps:
    """Heaps of the winners by distance, and of the pairs on record."""
    places = np.flatnonzero(best[1][:-WIDTH] != EMPTY)
    keys = best[1][places]
    if ranking.per == "all":
        group_places, keys = np.divmod(keys, ranking.key_stride)
        group_at = group_places - groups.start
    else:
        group_at = places // best[2] + groups.span.start
    at = {ranking.group_role: group_at, ranking.candidate_role: keys - candidates.start}
    solids, liquids = (candidates, groups) if ranking.per == "liquid" else (groups, candidates)
    winners = PairList(solids.side, liquids.side, at["solid"], at["liquid"])

    heaps = empty_heaps(ranking, len(groups.span), len(candidates.span))

    def offer(pairs: PairList) -> None:
        group = pairs.positions(ranking.group_role).astype(np.int64)
        keys = (group + groups.start) * ranking.key_stride + pairs.positions(ranking.candidate_role) + candidates.start
        scores = pairs.values(ranking.column) * ranking.sign
        offer_list(heaps, scores, (group - groups.span.start) * (ranking.per != "all"), keys)

    is_predicted = np.ones(winners.size, bool)
    for entries in winners.on_record():
        is_predicted[entries.at] = False
    offer(winners if is_predicted.all() else winners.subset(np.flatnonzero(is_predicted)))
    grid = PairGrid(solids.side, liquids.side, solids.span, liquids.span)
    if found := [entries.at for entries in grid.on_record()]:
        recorded = grid.subset(
            np.concatenate(found) if grid.physics.tests is None else np.unique(np.concatenate(found))
        )
        is_tested = recorded.size and ranking.screen.pair_condition.tests
        offer(recorded.subset(ranking.screen.passing(recorded)) if is_tested else recorded)
    return heaps


def _best_possible(ranking: Ranking, groups: Block, candidates: Block, distances: Array) -> Array:
    """For each group, the lowest signed score of a prediction whose distance is no better than this."""
    solids = _solids(ranking, groups, candidates)
    if ranking.per == "solid":
        chosen = np.arange(groups.span.start, groups.span.stop)[None, :]
    else:
        chosen = solids.once(_one_of_each_kind)[:, None]
    found = solids.once(rules)
    limit, inner, outer = (term[chosen] for term in (found.dissolving_limit, found.inner_edge, found.outer_edge))
    dissolves, attacks, borderline, insoluble, resists = (
        SOLVENCY_SCALES if ranking.column == "solvency" else RESISTANCE_SCALES
    )
    outside = np.where(found.can_resist[chosen] > 0, resists, insoluble)
    # With an attack sphere, the distance from one centre says nothing of the other sphere.
    has_two_spheres = inner == 1
    if ranking.column == "solvency":
        inside, is_inside = np.where(distances <= limit, dissolves, attacks), has_two_spheres | (distances <= inner)
    else:
        inside, is_inside = np.where((limit > 0) & ~has_two_spheres, dissolves, attacks), distances <= inner
    scales = np.where(is_inside, inside, np.where(distances <= outer, borderline, outside))
    return np.asarray((ranking.sign * np.clip(distances, NEAREST, FARTHEST) * scales).min(axis=0, initial=np.inf))


def _solids(ranking: Ranking, groups: Block, candidates: Block) -> Side:
    return (candidates if ranking.per == "liquid" else groups).side


def _one_of_each_kind(solids: Side) -> Array:
    """Positions of solids that between them have every set of limits."""
    found = solids.once(rules)
    signs = found.dissolving_limit > 0, found.inner_edge == 1, found.inner_edge < 0, found.can_resist > 0
    kinds = sum(sign.view(np.uint8) << bit for bit, sign in enumerate(signs))
    kinds = np.where(np.isnan(sum(found.outer_sphere)), 1 << len(signs), kinds)
    present = np.flatnonzero(np.bincount(kinds)[: 1 << len(signs)])
    return np.array([np.argmax(kinds == kind) for kind in present], np.int64)
