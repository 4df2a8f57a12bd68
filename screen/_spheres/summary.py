"""The library that `fit_sphere` returns, arranged for reading."""

import polars as pl

from screen._libraries.columns import SYMBOLS
from screen._spheres.fit import PARAMETERS
from screen._spheres.resampling import INTERVAL_PERCENT


def estimates(spheres: pl.DataFrame) -> pl.DataFrame:
    """A row for each parameter of each sphere, with its interval."""
    rows = [
        (sphere["name"], SYMBOLS.get(own, own), sphere[own], sphere[f"{own}_low"], sphere[f"{own}_high"])
        for sphere in spheres.iter_rows(named=True)
        for own in PARAMETERS
    ]
    return pl.DataFrame(rows, ["name", "parameter", "fit", "low", "high"], orient="row")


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
