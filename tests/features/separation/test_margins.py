"""The order of washes against every permutation."""

from itertools import permutations

import numpy as np
import pytest

from screen._features.separation.margins import Margins, best_washes, lookalikes, most_volatile_first


def naive_worst_margin(red, order, spare):
    worst = np.inf
    for place, solid in enumerate(order):
        if others := [*order[place + 1 :], *spare]:
            by_liquid = [min(1 - column[solid], *(column[other] - 1 for other in others)) for column in red.T]
            worst = min(worst, max(by_liquid))
    return worst


@pytest.mark.parametrize("spare", [[], [4]])
@pytest.mark.parametrize("seed", range(25))
def test_no_order_has_a_better_worst_margin(seed, spare):
    red = np.random.default_rng(seed).uniform(0.2, 2.2, (5, 3 + seed % 8))
    dissolve = [solid for solid in range(5) if solid not in spare]
    best = max(naive_worst_margin(red, order, spare) for order in permutations(dissolve))
    washes, left = best_washes(Margins.of_red(red), dissolve, spare)
    assert (len(left) + len(spare) == 1) == (best >= 0)
    assert sorted([*left, *(wash.solid for wash in washes)]) == dissolve
    if best >= 0:
        assert min(wash.margin for wash in washes) == pytest.approx(best)


def test_a_red_of_one_dissolves_and_does_not_spare():
    red = np.array([[1.0, 0.5], [1.5, 1.0]])
    assert (Margins.of_red(red).worst([0], [1]) >= 0).tolist() == [True, False]


def test_lookalikes_have_the_same_verdict_in_every_liquid():
    red = np.array([[0.5, 1.2], [1.1, 1.2], [0.9, 3.0]])
    assert lookalikes(Margins.of_red(red), [0, 1, 2]) == [(0, 2)]


@pytest.mark.parametrize("seed", range(10))
def test_a_volatile_wash_moves_forward_only_if_it_keeps_its_margin(seed):
    random = np.random.default_rng(seed)
    margins = Margins.of_red(random.uniform(0.2, 3.0, (4, 60)))
    washes, left = best_washes(margins, [0, 1, 2, 3], [])
    ordered = most_volatile_first(margins, washes, random.uniform(40, 200, len(washes)))
    assert sorted(ordered) == sorted(washes)
    for place, wash in enumerate(ordered):
        still_there = [*left, *(later.solid for later in ordered[place + 1 :])]
        assert margins.worst([wash.solid], still_there)[wash.liquid] >= wash.margin
