"""The library that `fit_sphere` returns, arranged for reading."""

import polars as pl

from screen._spheres.fit import PARAMETERS
from screen._spheres.resampling import INTERVAL_PERCENT

_SYMBOLS = ("δD", "δP", "δH", "radius")


def estimates(spheres: pl.DataFrame) -> pl.DataFrame:
    """A row for each parameter of each sphere, with its interval."""
    rows = [
        (sphere["name"], symbol, sphere[parameter], sphere[f"{parameter}_low"], sphere[f"{parameter}_high"])
        for sphere in spheres.iter_rows(named=True)
        for parameter, symbol in zip(PARAMETERS, _SYMBOLS, strict=True)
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
