"""Compare `fit_sphere` with HSPiPy on seeded synthetic tests: python -m bench.sphere_fit [--tiny]

Each case scores random built-in solvents by a random true sphere, and then flips each score with some probability.
Errors are counted here, in the same way for every fit, and are in-sample. The exit status is 1 if HSPiPy has fewer.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import polars as pl
from hspipy import HSPEstimator

import screen

HANSEN = ["delta_d", "delta_p", "delta_h"]
PARAMETERS = [*HANSEN, "radius"]
SETTINGS = [(30, 0.0), (30, 0.1), (100, 0.0), (100, 0.05), (100, 0.15)]  # tests, and the share of flipped scores
OURS = "hsp-screen"


def ra(points: np.ndarray, sphere: np.ndarray) -> np.ndarray:
    return np.linalg.norm((points - sphere[:3]) * [2, 1, 1], axis=-1)


def synthetic_tests(seed: int, count: int, noise: float) -> tuple[pl.DataFrame, np.ndarray]:
    """Tests with at least three good and three bad solvents, and the sphere behind them."""
    solvents = screen.read_library("builtin:solvents").table.select("name", *HANSEN)
    random = np.random.default_rng([seed, count])
    while True:
        truth = random.uniform([16, 3, 3, 5], [20, 13, 13, 10])
        tests = solvents[random.choice(len(solvents), count, replace=False)]
        good = (ra(tests.select(HANSEN).to_numpy(), truth) <= truth[3]) ^ (random.random(count) < noise)
        if 3 <= good.sum() <= count - 3:
            return tests.with_columns(score=good.astype(int)), truth


def our_fit(tests: pl.DataFrame) -> dict[str, float]:
    return screen.fit_sphere(tests).row(0, named=True)


def peer_fit(method: str, tests: pl.DataFrame) -> dict[str, float]:
    np.random.seed(0)  # Its differential evolution takes no seed.
    estimator = HSPEstimator(method=method).fit(tests.select(HANSEN).to_numpy(), tests["score"].to_numpy())
    return dict(zip(PARAMETERS, estimator.hsp_[0], strict=True))


FITTERS: dict[str, Callable[[pl.DataFrame], dict[str, float]]] = {
    OURS: our_fit,
    "HSPiPy classic": partial(peer_fit, "classic"),
    "HSPiPy evolution": partial(peer_fit, "differential_evolution"),
}


def measure(fitter: str, tests: pl.DataFrame, truth: np.ndarray) -> dict[str, object]:
    start = time.perf_counter()
    fit = FITTERS[fitter](tests)
    seconds = time.perf_counter() - start
    sphere = np.array([fit[parameter] for parameter in PARAMETERS])
    # HSPiPy puts its surface on a solvent, so a test within rounding of the surface counts as right.
    outside_by = ra(tests.select(HANSEN).to_numpy(), sphere) - sphere[3]
    wrong_by = np.where(tests["score"].to_numpy() == 1, outside_by, -outside_by)
    measured = {"fitter": fitter, "errors": (wrong_by > 1e-9).sum(), "off": ra(truth[:3], sphere), "seconds": seconds}
    if fitter == OURS:
        held = [fit[f"{name}_low"] <= true <= fit[f"{name}_high"] for name, true in zip(PARAMETERS, truth, strict=True)]
        measured |= {"coverage": np.mean(held), "poorly_fixed": fit["poorly_fixed"]}
    return measured


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="one small case, to check that the comparison runs")
    settings, seeds = ([(30, 0.1)], 1) if parser.parse_args().tiny else (SETTINGS, 20)
    warnings.simplefilter("ignore", screen.ScreenWarning)
    our_fit(synthetic_tests(0, 30, 0.0)[0])  # Compiling is not timed.

    results = pl.DataFrame(
        {"tests": count, "noise": noise, "seed": seed, **measure(fitter, *synthetic_tests(seed, count, noise))}
        for count, noise in settings
        for seed in range(seeds)
        for fitter in FITTERS
    ).with_columns(beats_ours=pl.col("errors") < pl.col("errors").first().over("tests", "noise", "seed"))
    summary = results.group_by("tests", "noise", "fitter", maintain_order=True).agg(
        pl.col("errors").mean().name.prefix("mean_"),
        pl.col("beats_ours").sum(),
        pl.col("off").median().alias("median_centre_error"),
        pl.col("off").max().alias("max_centre_error"),
        pl.col("seconds").median().name.prefix("median_"),
        pl.col("seconds").max().name.prefix("max_"),
        pl.col("coverage").mean(),
    )
    by_warning = (
        results.filter(fitter=OURS)
        .group_by("poorly_fixed")
        .agg(cases=pl.len(), median_centre_error=pl.col("off").median(), max_centre_error=pl.col("off").max())
        .sort("poorly_fixed")
    )
    with pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=200, float_precision=2, tbl_formatting="MARKDOWN"):
        print(summary, by_warning, sep="\n")
    return int(results["beats_ours"].any())


if __name__ == "__main__":
    raise SystemExit(main())
