"""The blend kernels against a fine grid of fractions."""

from itertools import combinations, product

import numpy as np
import pytest

from screen._features.blends.nearest import Search, nearest_blends


def nearest(solids, liquids, components, least, k, threads):
    return nearest_blends(solids, liquids, np.zeros((2, len(liquids)), np.uint8), Search(components, least, k), threads)


def ra(points, solid):
    return np.sqrt(((points - solid) ** 2 * [4, 1, 1]).sum(axis=-1))


def random_points(seed, count):
    return np.abs(np.random.default_rng(seed).normal([17.5, 7, 8], [1.8, 5, 6], (count, 3)))


def fraction_grid(components, least, steps=100):
    ratios = np.array([(*head, steps - sum(head)) for head in product(range(steps + 1), repeat=components - 1)])
    return least + (1 - components * least) * ratios[ratios[:, -1] >= 0] / steps


@pytest.mark.parametrize("components", [2, 3])
@pytest.mark.parametrize("least", [0.02, 0.1, 1 / 3])
@pytest.mark.parametrize("seed", range(4))
def test_fractions_are_optimal_and_the_best_blend_is_first(seed, least, components):
    liquids, solid = random_points(seed, 8), random_points(100 + seed, 1)
    liquids[1] = liquids[0]  # twins, and three in line
    liquids[2] = (liquids[3] + liquids[4]) / 2
    grid = fraction_grid(components, least)
    naive = {rows: ra(grid @ liquids[list(rows)], solid).min() for rows in combinations(range(8), components)}

    _, (members, fractions) = nearest(solid, liquids, components, least, 1000, 1)
    found = ra(np.einsum("ij,ijk->ik", fractions, liquids[members]), solid)
    on_grid = np.array([naive[tuple(sorted(rows))] for rows in members.tolist()])
    assert (found <= on_grid + 1e-9).all()
    assert (found >= on_grid - 0.2).all()
    assert found[0] <= min(naive.values()) + 1e-9
    assert (np.diff(found) >= -1e-9).all()
    assert fractions.min() >= least - 1e-12
    np.testing.assert_allclose(fractions.sum(axis=1), 1)


@pytest.mark.parametrize("components", [2, 3])
@pytest.mark.parametrize("k", [1, 5, 40])
def test_the_list_is_every_blend_in_order_less_the_near_copies(components, k):
    liquids = random_points(1, 12)
    solid = liquids[:1] + 0.1
    each = []
    for rows in map(np.array, combinations(range(12), components)):
        _, (members, fractions) = nearest(solid, liquids[rows], components, 0.05, 1, 1)
        each.append(
            (ra(fractions[0] @ liquids[rows[members[0]]], solid)[0], rows[members[0]].tolist(), fractions[0, 0])
        )
    expected, dominant = [], set()
    for _, rows, largest in sorted(each):
        if largest < 0.75 or rows[0] not in dominant:
            expected.append(rows)
        if largest >= 0.75:
            dominant.add(rows[0])
    assert len(expected) < len(each)
    assert nearest(solid, liquids, components, 0.05, k, 1)[1].members.tolist() == expected[:k]


def test_threads_change_nothing():
    solids, liquids = random_points(2, 7), random_points(3, 20)
    (owners, one), (threaded_owners, many) = (nearest(solids, liquids, 3, 0.1, 4, threads) for threads in (1, 3))
    assert owners.tolist() == threaded_owners.tolist() == np.repeat(range(7), 4).tolist()
    assert np.array_equal(one.members, many.members)
    assert np.array_equal(one.fractions, many.fractions)
