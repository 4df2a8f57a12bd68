"""The search against a brute-force grid of centres."""

from itertools import product

import numpy as np
import pytest

from screen._features.spheres import search
from screen._features.spheres.resampling import folds
from screen._features.spheres.search import QUICK, THOROUGH, best_spheres

TRUTH = np.array([18.0, 8.0, 7.0, 6.0])


def ra(points, centre):
    return np.sqrt(((points - centre[..., None, :3]) ** 2 * [4, 1, 1]).sum(axis=-1))


def noisy_tests(seed, count, noise):
    random = np.random.default_rng(seed)
    points = np.abs(random.normal([17.5, 7, 8], [1.5, 4, 4], (count, 3))).round(1)
    good = (ra(points, TRUTH) <= TRUTH[3]) ^ (random.random(count) < noise)
    return points, good


def naive_errors_and_miss(points, good, spheres):
    outside_by = ra(points, spheres) - spheres[..., 3:]
    wrong_by = np.maximum(np.where(good, outside_by, -outside_by), 0)
    return (wrong_by > 0).sum(axis=-1), wrong_by.sum(axis=-1)


def naive_best(points, good, centres):
    """Tries at each centre every radius of two decimals that lies just clear of a test."""
    distances = ra(points, centres)
    radii = np.hstack([np.ceil(100 * distances + 1.001), np.floor(100 * distances - 1.001)]) / 100
    spheres = np.column_stack([np.repeat(centres, radii.shape[1], axis=0), radii.ravel()])
    outside_by = ra(points, spheres) - spheres[:, 3:]
    allowed = (np.abs(outside_by).min(axis=1) > 0.01) & (outside_by[:, good] < 0).any(axis=1)
    allowed &= ((spheres >= [10, 0, 0, 1]) & (spheres <= [30, 30, 45, 20])).all(axis=1)
    return min(zip(*naive_errors_and_miss(points, good, spheres[allowed]), strict=True))


@pytest.mark.parametrize("seed", range(6))
def test_no_sphere_on_a_grid_beats_the_search(seed):
    points, good = noisy_tests(seed, 24, 0.15)
    sphere = best_spheres(points[good], points[~good], 1, THOROUGH)[0]
    coarse = np.array(list(product(np.arange(13, 24, 1.0), np.arange(0, 20, 2.0), np.arange(0, 20, 2.0))))
    fine = sphere[:3] + np.array(list(product([-0.2, -0.05, -0.01, 0, 0.01, 0.05, 0.2], repeat=3)))
    errors, miss = naive_errors_and_miss(points, good, sphere)
    grid_errors, grid_miss = naive_best(points, good, np.vstack([coarse, fine]))
    assert errors == grid_errors
    assert miss == pytest.approx(grid_miss, abs=2e-4)


@pytest.mark.parametrize(("count", "effort"), [(1, THOROUGH), (1, QUICK), (2, QUICK)])
@pytest.mark.parametrize("seed", range(8))
def test_the_surface_is_clear_of_every_test_and_within_bounds(seed, count, effort):
    points, good = noisy_tests(seed, 60, 0.1)
    spheres = best_spheres(points[good], points[~good], count, effort)
    assert np.abs((ra(points, spheres) - spheres[:, 3:]).min(axis=0)).min() >= 0.01
    assert (spheres == spheres.round(2)).all()
    assert ((spheres >= [10, 0, 0, 1]) & (spheres <= [30, 30, 45, 20])).all()


def test_a_tie_goes_to_the_widest_gap_in_red():
    directions = np.vstack([np.eye(3), -np.eye(3)]) / [2, 1, 1]
    centre = np.array([18.0, 9.0, 10.0])
    sphere = best_spheres(centre + 3 * directions, centre + 7 * directions, 1, THOROUGH)[0]
    assert sphere.tolist() == [18.0, 9.0, 10.0, 5.0]


def test_many_clean_tests_recover_the_sphere():
    points, good = noisy_tests(0, 500, 0.0)
    np.testing.assert_allclose(best_spheres(points[good], points[~good], 1, THOROUGH)[0], TRUTH, atol=0.15)


def test_a_lone_good_solvent_among_bad_twins_is_still_inside():
    point = np.array([[18.0, 5.0, 5.0]])
    sphere = best_spheres(point, np.repeat(point, 3, axis=0), 1, THOROUGH)[0]
    assert ra(point, sphere)[0] <= sphere[3] - 0.01


@pytest.mark.parametrize("seed", range(4))
def test_two_spheres_never_do_worse_than_one(seed):
    points, good = noisy_tests(seed, 40, 0.15)
    one, two = (best_spheres(points[good], points[~good], count, THOROUGH) for count in (1, 2))
    inside = (ra(points, two) <= two[:, 3:]).any(axis=0)
    assert (inside != good).sum() <= naive_errors_and_miss(points, good, one[0])[0]


def test_no_nearby_sphere_beats_the_search_among_many_wrong_scores():
    """So many errors take the kernel's other way of sorting."""
    points, good = noisy_tests(0, 250, 0.25)
    sphere = best_spheres(points[good], points[~good], 1, THOROUGH)[0]
    nearby = sphere[:3] + np.array(list(product([-0.2, 0, 0.2], repeat=3)))
    errors, miss = naive_best(points, good, nearby)
    assert naive_errors_and_miss(points, good, sphere) == (errors, pytest.approx(miss, abs=2e-4))


def test_cutting_the_search_into_short_calls_changes_nothing(monkeypatch):
    points, good = noisy_tests(1, 60, 0.1)
    whole, pulses = best_spheres(points[good], points[~good], 1, THOROUGH), []
    monkeypatch.setattr(search, "_DISTANCES_A_CALL", 8 * 60 * 3)
    cut = best_spheres(points[good], points[~good], 1, THOROUGH._replace(pulse=lambda: pulses.append(1)))
    assert cut.tolist() == whole.tolist() and len(pulses) > 30


def test_the_refits_that_leave_tests_out_get_fewer_as_the_tests_get_more():
    for count, parts in ((30, 30), (100, 100), (200, 50), (5000, 10)):
        found = folds(np.random.default_rng(0).random((count, 3)))
        assert len(found) == parts and sorted(np.concatenate(found)) == list(range(count))
    assert [part.tolist() for part in folds(np.array([[1, 2, 3], [4, 5, 6], [1, 2, 3]]))] == [[0, 2], [1]]
