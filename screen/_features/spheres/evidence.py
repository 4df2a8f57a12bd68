"""How far to trust a fitted sphere, in words for the terminal and the plot."""

import polars as pl

from screen._features.spheres.resampling import INTERVAL_PERCENT


def evidence(spheres: pl.DataFrame) -> str:
    """A few lines on how far to trust the fit."""
    fit = spheres.row(0, named=True)
    wrong = f": {fit['misclassified_solvents']}" if fit["misclassified"] else ""
    lines = [
        f"In-sample: data fit {fit['data_fit']:.3f}, {fit['misclassified']} of {fit['tests']} misclassified{wrong}.",
        f"Leave-one-out accuracy: {100 * fit['loo_accuracy']:.0f} %. "
        f"Low and high are a {INTERVAL_PERCENT} % bootstrap interval.",
    ]
    if fit["test_next"]:
        lines.append(f"Most telling solvents to test next: {fit['test_next']}.")
    return "\n".join(lines)
