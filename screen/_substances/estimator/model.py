"""From group counts to Hansen parameters: kernel ridge regression, in NumPy alone."""

from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from screen._runtime.errors import ScreenError
from screen._substances.estimator.groups import ATOM_VOLUMES, BOND_VOLUME, COUNTED

VERSION = 1
WEIGHTS_FILE = Path(__file__).parents[2] / "data" / f"estimator_v{VERSION}.npz"

# cm³/mol. Groups are counted per this much volume, and a polymer is treated as a molecule of this size, so
# that the answer does not depend on how many monomers its repeat unit was written with.
_STANDARD_VOLUME = 100.0
_LENGTH_SCALE = 9.0
_LINEAR_WEIGHT = 0.015
_NEIGHBOURS = 3
# Products this small stay in the cache, and BLAS keeps them on the calling thread. Its own threads would ignore
# `--threads`, and on a busy machine make the whole estimate twice as slow.
_BLOCK_ROWS, _BLOCK_COLUMNS = 32, 80
_VOLUME_OF_COUNT = np.array([{**ATOM_VOLUMES, "bonds": BOND_VOLUME}.get(name, 0.0) for name in COUNTED])


class Prediction(NamedTuple):
    """One row for each structure."""

    deltas: np.ndarray
    molar_volume: np.ndarray
    uncertainty: np.ndarray
    outside_domain: np.ndarray


@dataclass(frozen=True)
class Weights:
    """The trained model, as tools/train_estimator.py stores it."""

    counted: np.ndarray  # the names of the groups that it was trained on
    training_counts: np.ndarray
    coefficients: np.ndarray  # one row for each training compound
    mean_deltas: np.ndarray
    group_volumes: np.ndarray
    uncertainty_coefficients: np.ndarray  # of `uncertainty_terms`
    polymer_shift: np.ndarray  # from a liquid's parameters to those of a polymer with the same groups
    polymer_uncertainty: np.ndarray  # added in quadrature
    domain_distance: np.ndarray


@cache
def shipped_weights() -> Weights:
    with np.load(WEIGHTS_FILE, allow_pickle=False) as arrays:
        weights = Weights(**{field.name: arrays[field.name] for field in fields(Weights)})
    if tuple(weights.counted) != COUNTED:
        raise ScreenError(f"{WEIGHTS_FILE} was trained on other groups. Reinstall hsp-screen, or train it again.")
    return weights


def predict(counts: np.ndarray, repeat_unit: np.ndarray, weights: Weights) -> Prediction:
    """Estimates for rows of group counts."""
    queries, training = features(counts, repeat_unit), _Training.of(features(weights.training_counts, False))
    deltas, remoteness = np.empty((len(counts), 3)), np.empty(len(counts))
    for start in range(0, len(counts), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        similarity, distance = training.compared_with(queries[rows])
        deltas[rows], remoteness[rows] = similarity @ weights.coefficients, neighbour_distance(distance)
    deltas = np.maximum(deltas + weights.mean_deltas, 0.0)
    deltas[repeat_unit] += weights.polymer_shift
    uncertainty = uncertainty_terms(deltas, remoteness) @ weights.uncertainty_coefficients
    return Prediction(
        deltas,
        # A liquid cannot take less room than its molecules do.
        np.maximum(np.einsum("ij,j", counts, weights.group_volumes), mcgowan_volume(counts)),
        np.hypot(uncertainty, repeat_unit * weights.polymer_uncertainty),
        (remoteness > weights.domain_distance) | (counts[:, COUNTED.index("C")] == 0),
    )


def mcgowan_volume(counts: np.ndarray) -> np.ndarray:
    return np.einsum("...j,j", counts, _VOLUME_OF_COUNT)


def features(counts: np.ndarray, repeat_unit: np.ndarray | bool) -> np.ndarray:
    """Energies per volume add up, and a Hansen parameter is the root of one; hence roots of counts per volume."""
    size = mcgowan_volume(counts)[:, None] / _STANDARD_VOLUME
    log_size = np.where(np.reshape(repeat_unit, (-1, 1)), 0.0, np.log(size))
    return np.hstack([np.sqrt(np.maximum(counts, 0) / size), 2 * log_size])


def compare(queries: np.ndarray, training: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The kernel (Matérn 3/2 plus linear) and the distance, between each query and each training compound."""
    return _Training.of(training).compared_with(queries)


class _Training(NamedTuple):
    centre: np.ndarray
    blocks: list[np.ndarray]  # the centred features, one column a compound
    squares: np.ndarray

    @classmethod
    def of(cls, training: np.ndarray) -> "_Training":
        centre = training.mean(axis=0)
        centred = training - centre
        blocks = [centred[start : start + _BLOCK_COLUMNS].T.copy() for start in range(0, len(centred), _BLOCK_COLUMNS)]
        return cls(centre, blocks, (centred**2).sum(axis=1))

    def compared_with(self, queries: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # In place where it can be: fresh arrays of this size cost more than the arithmetic.
        queries = queries - self.centre
        products = np.hstack([queries @ block for block in self.blocks])
        distance = (queries**2).sum(axis=1)[:, None] + self.squares
        distance -= (scratch := 2 * products)
        np.sqrt(np.maximum(distance, 0, out=distance), out=distance)
        decay = np.multiply(distance, -np.sqrt(3) / _LENGTH_SCALE, out=scratch)
        similarity = 1 - decay
        similarity *= np.exp(decay, out=decay)
        similarity += np.multiply(products, _LINEAR_WEIGHT, out=products)
        return similarity, distance


def neighbour_distance(distance: np.ndarray) -> np.ndarray:
    """How unlike the training set each query is: its mean distance to the nearest few."""
    return np.partition(distance, _NEIGHBOURS - 1, axis=1)[:, :_NEIGHBOURS].mean(axis=1)


def uncertainty_terms(deltas: np.ndarray, remoteness: np.ndarray) -> np.ndarray:
    """Errors grow with the distance from the training set and with polarity."""
    polarity = np.hypot(deltas[:, 1], deltas[:, 2])
    return np.column_stack([np.ones(len(deltas)), remoteness, polarity, remoteness * polarity])
