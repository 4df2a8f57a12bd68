"""The shipped weights against the training script, and the script against structures that it has not seen."""

import numpy as np
import pytest

pytest.importorskip("rdkit")
pytest.importorskip("scipy")

from screen._substances.estimator.model import shipped_weights
from tools.estimator import datasets, fitting


@pytest.fixture(scope="module")
def compounds():
    return datasets.compounds()


def test_the_shipped_weights_are_fitted_to_the_shipped_compounds(compounds):
    shipped, fresh = (fitting.predict(compounds, weights) for weights in (shipped_weights(), fitting.fit(compounds)))
    np.testing.assert_allclose(shipped.deltas, fresh.deltas, atol=0.01)
    np.testing.assert_allclose(shipped.molar_volume, fresh.molar_volume, rtol=1e-3)


def test_errors_with_whole_clusters_held_out(compounds):
    fold_of = datasets.folds(datasets.clusters(compounds), seed=7)
    errors, volume_errors = [], []
    for fold in range(datasets.FOLDS):
        unseen = compounds.subset(fold_of == fold)
        found = fitting.predict(unseen, fitting.fit(compounds.subset(fold_of != fold)))
        errors.extend(np.abs(found.deltas - unseen.deltas))
        volume_errors.extend(np.abs(found.molar_volume / unseen.volumes - 1))
    assert (np.mean(errors, axis=0) <= [0.55, 1.75, 1.40]).all()
    assert np.nanmean(volume_errors) < 0.03
