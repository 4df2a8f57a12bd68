"""Fit the estimator, and calibrate its uncertainty on compounds that it has not seen."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from screen._substances.estimator import model
from screen._substances.estimator.groups import COUNTED
from tools.estimator.datasets import FOLDS, Examples

COVERAGE = 0.8
_INSIDE_DOMAIN = 0.95
_RIDGE = 0.01
_VOLUME_RIDGE = 1e-5
_REWEIGHTINGS = 2
_TYPICAL_PACKING = 1.2  # a liquid's molar volume over its McGowan volume


def train(examples: Examples, fold_of: np.ndarray) -> model.Weights:
    """The model fitted to all the examples, with the uncertainty and domain that cross-validation shows."""
    deltas, remoteness = np.empty_like(examples.deltas), np.empty(len(fold_of))
    for fold in np.unique(fold_of):
        unseen = fold_of == fold
        weights = fit(examples.subset(~unseen))
        deltas[unseen] = predict(examples.subset(unseen), weights).deltas
        seen_features = model.features(weights.training_counts, False)
        _, distance = model.compare(model.features(examples.counts[unseen], False), seen_features)
        remoteness[unseen] = model.neighbour_distance(distance)

    terms, errors = model.uncertainty_terms(deltas, remoteness), ra(deltas, examples.deltas)
    return replace(
        fit(examples),
        uncertainty_coefficients=_quantile_regression(terms, errors),
        domain_distance=np.quantile(remoteness, _INSIDE_DOMAIN),
    )


def adapted_to_polymers(weights: model.Weights, polymers: Examples) -> model.Weights:
    """Add the shift and the extra uncertainty that these polymers need. Molecules are not affected."""
    shortfall = polymers.deltas - predict(polymers, weights, repeat_unit=True).deltas
    weights = replace(weights, polymer_shift=np.maximum(np.median(shortfall, axis=0), 0.0))
    found = predict(polymers, weights, repeat_unit=True)
    missing_variance = ra(found.deltas, polymers.deltas) ** 2 - found.uncertainty**2
    return replace(weights, polymer_uncertainty=np.sqrt(max(np.quantile(missing_variance, COVERAGE), 0.0)))


def held_out(examples: Examples, fold_of: np.ndarray) -> model.Prediction:
    """Each example's prediction, uncertainty included, from a model that saw nothing of its fold."""
    parts = [
        predict(examples.subset(fold_of == fold), train(examples.subset(fold_of != fold), fold_of[fold_of != fold]))
        for fold in range(FOLDS)
    ]
    order = np.argsort(np.argsort(fold_of, kind="stable"))
    return model.Prediction(*(np.concatenate(column)[order] for column in zip(*parts, strict=True)))


def polymers_left_out(weights: model.Weights, polymers: Examples) -> model.Prediction:
    """Each polymer's prediction, adapted to the other polymers only."""
    parts = [
        predict(polymers.subset(held_out), adapted_to_polymers(weights, polymers.subset(~held_out)), repeat_unit=True)
        for held_out in np.eye(len(polymers.names), dtype=bool)
    ]
    return model.Prediction(*map(np.concatenate, zip(*parts, strict=True)))


def predict(examples: Examples, weights: model.Weights, repeat_unit: bool = False) -> model.Prediction:
    return model.predict(examples.counts, np.full(len(examples.counts), repeat_unit), weights)


def ra(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.linalg.norm((first - second) * [2, 1, 1], axis=1)


def fit(examples: Examples) -> model.Weights:
    """The regression alone: no uncertainty, no domain and nothing for polymers."""
    features = model.features(examples.counts, False)
    kernel, _ = model.compare(features, features)
    mean = examples.deltas.mean(axis=0)
    return model.Weights(
        counted=np.array(COUNTED),
        training_counts=examples.counts.astype(np.int16),
        coefficients=np.column_stack([_robust_ridge(kernel, target) for target in (examples.deltas - mean).T]),
        mean_deltas=mean,
        group_volumes=_group_volumes(examples.subset(~np.isnan(examples.volumes))),
        uncertainty_coefficients=np.zeros(4),
        polymer_shift=np.zeros(3),
        polymer_uncertainty=np.array(0.0),
        domain_distance=np.array(np.inf),
    )


def _robust_ridge(kernel: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Kernel ridge with a Huber loss, because the tables hold some wild values."""
    noise = np.full(len(target), _RIDGE)
    for _ in range(_REWEIGHTINGS + 1):
        coefficients = np.linalg.solve(kernel + np.diag(noise), target)
        residuals = np.abs(coefficients * noise)
        noise = _RIDGE * np.maximum(1.0, residuals / np.median(residuals))
    return coefficients


def _quantile_regression(terms: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """Non-negative coefficients under whose sum the share COVERAGE of the errors lies, for small and large alike."""
    rows, columns = terms.shape
    costs = np.concatenate([np.zeros(columns), np.full(rows, COVERAGE), np.full(rows, 1 - COVERAGE)])
    with_slack = sparse.hstack([terms, sparse.eye(rows), -sparse.eye(rows)])
    return linprog(costs, A_eq=with_slack, b_eq=errors).x[:columns]


def _group_volumes(liquids: Examples) -> np.ndarray:
    """Additive volumes with the least relative error, shrunk towards McGowan's where a group is rare."""
    prior = _TYPICAL_PACKING * model.mcgowan_volume(np.eye(len(COUNTED)))
    shares = liquids.counts / liquids.volumes[:, None]
    normal = shares.T @ shares + _VOLUME_RIDGE * np.eye(len(COUNTED))
    return prior + np.linalg.solve(normal, shares.T @ (1 - shares @ prior))
