"""How far to trust a fitted sphere, in words for the terminal and the plot."""

import polars as pl

from screen._features.spheres.resampling import INTERVAL_PERCENT

_MOST_NAMED = 10


def evidence(spheres: pl.DataFrame) -> str:
    """A few lines on how far to trust the fit of one solid."""
    fit = spheres.row(0, named=True)
    wrong = fit["misclassified_solvents"].split("; ") if fit["misclassified"] else []
    listed = f": {'; '.join(wrong[:_MOST_NAMED])}{' and more' if len(wrong) > _MOST_NAMED else ''}" if wrong else ""
    lines = [
        f"In-sample: data fit {fit['data_fit']:.3f}, {fit['misclassified']} of {fit['tests']} misclassified{listed}.",
        f"Leave-one-out accuracy: {100 * fit['loo_accuracy']:.0f} %. "
        f"Low and high are a {INTERVAL_PERCENT} % bootstrap interval.",
    ]
    if "r2" in fit:
        lines.append(
            f"Figures: R² {fit['r2']:.2f} and mean error {fit['mae']:.3g} in-sample; {fit['loo_r2']:.2f} and "
            f"{fit['loo_mae']:.3g} when left out. The fit is {fit['peak']:.4g} at the centre "
            f"and {fit['threshold']:.4g} at the surface."
        )
    if fit["test_next"]:
        lines.append(f"Most telling solvents to test next: {fit['test_next']}.")
    return "\n".join(lines)
