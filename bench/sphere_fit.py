"""Compare `fit_sphere` with HSPiPy on seeded synthetic tests: python -m bench.sphere_fit [--tiny] [--growth]

Each case scores random built-in solvents by a random true sphere, and then flips each score with some probability.
Errors are counted here, in the same way for every fit, and are in-sample. The exit status is 1 if HSPiPy has fewer.

--growth instead times ten times the tests, and its exit status is 1 if they cost more than 15 times as much.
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
GROWTH_SIZES, GROWTH_NOISES, MOST_GROWTH = (100, 1000, 10_000), (0.0, 0.05, 0.15), 15


def ra(points: np.ndarray, sphere: np.ndarray) -> np.ndarray:
    return np.linalg.norm((points - sphere[:3]) * [2, 1, 1], axis=-1)


def two_part_blends(solvents: pl.DataFrame, count: int, random: np.random.Generator) -> pl.DataFrame:
    points, shares = solvents.select(HANSEN).to_numpy(), random.random((count, 1))
    blends = shares * random.choice(points, count) + (1 - shares) * random.choice(points, count)
    return pl.DataFrame(blends, HANSEN, orient="row").with_columns(name=pl.format("blend {}", pl.int_range(count)))


def synthetic_tests(seed: int, count: int, noise: float) -> tuple[pl.DataFrame, np.ndarray]:
    """Tests with at least three good and three bad solvents, and the sphere behind them."""
    solvents = screen.read_library("builtin:solvents").table.select("name", *HANSEN)
    random = np.random.default_rng([seed, count])
    if count > len(solvents):
        solvents = two_part_blends(solvents, count, random)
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


def growth(sizes: tuple[int, ...], seeds: int) -> float:
    """Print processor times on one thread, as the median of a few seeds, and return the steepest rise."""

    def seconds(tests: pl.DataFrame) -> float:
        start = time.process_time()
        screen.fit_sphere(tests, threads=1)
        return time.process_time() - start

    table = pl.DataFrame(
        {"noise": noise, "tests": count, "seconds": np.median(times)}
        for noise in GROWTH_NOISES
        for count in sizes
        for times in [[seconds(synthetic_tests(seed, count, noise)[0]) for seed in range(seeds)]]
    ).with_columns(growth=(pl.col("seconds") / pl.col("seconds").shift()).over("noise"))
    with pl.Config(tbl_rows=-1, float_precision=2, tbl_formatting="MARKDOWN"):
        print(table)
    return max(table["growth"].drop_nulls())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="one small case, to check that the comparison runs")
    parser.add_argument("--growth", action="store_true", help="how the time grows with the number of tests")
    arguments = parser.parse_args()
    settings, seeds = ([(30, 0.1)], 1) if arguments.tiny else (SETTINGS, 20)
    warnings.simplefilter("ignore", screen.ScreenWarning)
    our_fit(synthetic_tests(0, 30, 0.0)[0])  # Compiling is not timed.
    if arguments.growth:
        steepest = growth((20, 40), 1) if arguments.tiny else growth(GROWTH_SIZES, 3)
        return int(steepest > MOST_GROWTH and not arguments.tiny)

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
