"""Train the model behind `estimate` and print its accuracy: `python -m tools.train_estimator`."""

from dataclasses import asdict

import numpy as np

from screen._substances.estimator.model import WEIGHTS_FILE, Prediction
from tools.estimator import datasets, fitting

_SEEDS = range(3)


def report(title: str, found: Prediction, known: np.ndarray, rows: np.ndarray | slice = slice(None)) -> None:
    errors = fitting.ra(found.deltas, known)[rows]
    mean_absolute = " ".join(f"{error:.2f}" for error in np.abs(found.deltas - known)[rows].mean(axis=0))
    print(
        f"{title:44} n={len(errors):<5} MAE {mean_absolute}  Ra median {np.median(errors):.1f}, 90th percentile"
        f" {np.quantile(errors, 0.9):.1f}  within uncertainty {np.mean(errors <= found.uncertainty[rows]):.0%}"
        f"  flagged {found.outside_domain[rows].mean():.0%}"
    )


def report_held_out(compounds: datasets.Examples, clusters: list[tuple[int, ...]]) -> None:
    singles = [(row,) for row in range(len(compounds.names))]
    report("random folds", fitting.held_out(compounds, datasets.folds(singles, 0)), compounds.deltas)
    for seed in _SEEDS:
        found = fitting.held_out(compounds, datasets.folds(clusters, seed))
        report(f"{len(clusters)} clusters held out, seed {seed}", found, compounds.deltas)
    thirds = np.array_split(np.argsort(found.uncertainty), 3)
    for title, rows in zip(("lowest", "middle", "highest"), thirds, strict=True):
        report(f"  {title} third of uncertainties", found, compounds.deltas, rows)
    report("  inside the domain", found, compounds.deltas, ~found.outside_domain)
    report("  outside the domain", found, compounds.deltas, found.outside_domain)
    volume_errors = np.abs(found.molar_volume / compounds.volumes - 1)
    print(f"  molar volume of {np.sum(~np.isnan(volume_errors))} liquids: {np.nanmean(volume_errors):.1%} off")
    print("MAE of the plain mean:", np.abs(compounds.deltas - compounds.deltas.mean(axis=0)).mean(axis=0).round(2))


def report_polymers(title: str, found: Prediction, polymers: datasets.Examples, average: np.ndarray) -> None:
    report(title, found, polymers.deltas)
    errors = fitting.ra(found.deltas, polymers.deltas)
    print("  worst:", ", ".join(f"{polymers.names[row]} {errors[row]:.1f}" for row in np.argsort(-errors)[:5]))
    print(f"  Ra median of the average polymer: {np.median(fitting.ra(average, polymers.deltas)):.1f}")


def main() -> None:
    compounds = datasets.compounds()
    spheres, surfaces = datasets.polymers("polymers"), datasets.polymers("surfaces")
    clusters = datasets.clusters(compounds)
    for_molecules = fitting.train(compounds, datasets.folds(clusters, 0))
    weights = fitting.adapted_to_polymers(for_molecules, spheres)
    np.savez_compressed(WEIGHTS_FILE, **asdict(weights))

    print("Shift for polymers:", weights.polymer_shift.round(2))
    average = spheres.deltas.mean(axis=0)
    report_polymers(
        "polymer spheres, one left out", fitting.polymers_left_out(for_molecules, spheres), spheres, average
    )
    report_polymers("polymers of Bailón-Moreno A3", fitting.predict(surfaces, weights, True), surfaces, average)
    report("training compounds (in-sample)", fitting.predict(compounds, weights), compounds.deltas)
    report_held_out(compounds, clusters)


if __name__ == "__main__":
    main()
