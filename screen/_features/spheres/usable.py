"""From a library to the tests that can be fitted, each with its solid, its solvent's parameters and its outcome."""

from typing import NamedTuple

import polars as pl

from screen._features.spheres.bell import explained_share
from screen._features.spheres.layouts import read_tests
from screen._features.spheres.score_columns import GRADES
from screen._features.spheres.scores import WHICH_GRADES, GoodScores, is_from_hspip, read_good_or_bad
from screen._features.spheres.solvents import with_parameters
from screen._features.spheres.thresholds import Threshold, judged, read_figures, threshold_in
from screen._features.spheres.words import spelled
from screen._reading.replicates import separated
from screen._reading.values.cells import as_text
from screen._runtime.errors import InputError, counted, notice, quoted, some
from screen._substances.columns import HANSEN
from screen._substances.library import Library

# How much more of the grades a sphere must explain when they are read backwards, for HSPiP's scale to be in doubt.
_CLEARLY_BETTER = 0.1


class UsableTests(NamedTuple):
    table: pl.DataFrame  # solid (null if the file names none), name, δD, δP, δH, score, good, and perhaps figure
    threshold: Threshold | None


def usable_tests(library: Library, good: GoodScores, continuous: bool) -> UsableTests:
    threshold, label = threshold_in(good), library._label
    if continuous and good is not None and threshold is None:
        raise InputError("A continuous fit takes a threshold, as in --good '>50', or none. It takes no list of scores.")
    layout = read_tests(library, is_told=good is not None or continuous)
    columns = layout.score_columns
    cells = [library.table[column].alias("score") for column in columns]
    tests = layout.tests.with_columns(cells[0] if len(cells) == 1 else pl.concat(map(as_text, cells)))
    if continuous:
        figures = read_figures(library, columns)
        if len(columns) == 1 and columns[0] != "score":
            notice(f"{label}: took the figures from {quoted(columns[0])}.")
        tests = tests.hstack(figures).with_columns(value=pl.coalesce("figure", "says_good"))
        tests = tests.with_columns(good=judged(library, columns, figures, threshold) if threshold else None)
    else:
        is_good, reading = read_good_or_bad(library, good, columns)
        notice(reading)
        tests = tests.with_columns(good=is_good, value=is_good)
    tests = tests.hstack(with_parameters(layout.solvents, library)[tests["solvent"]])

    unscored = tests.filter(pl.col("value").is_null().all().over("solvent"))
    if names := unscored.unique("solvent", maintain_order=True)["name"].to_list():
        notice(f"Left out {counted(len(names), 'row')} without a score: {some(names)}.")
    tests = tests.drop_nulls("value")
    is_placed = pl.all_horizontal(pl.col(HANSEN).is_not_null())
    if names := tests.filter(~is_placed).unique("solvent", maintain_order=True)["name"].to_list():
        notice(f"Left out {counted(len(names), 'row')} of {label} without Hansen parameters: {some(names)}.")
    tests = tests.filter(is_placed)
    if tests.is_empty():
        raise InputError(
            f"{label} has no test with both a score and Hansen parameters. Give delta_d, delta_p and delta_h, or "
            "names or CAS numbers that are built in. --map name=HEADER says which column names the solvents."
        )
    tests = tests.with_columns(solid=separated(library, tests, layout.other_columns)[0])
    if good is None and not continuous and not is_from_hspip(library):
        _refuse_reversed_grades(tests, label)
    if continuous:
        tests = _with_stand_ins(tests, threshold is None or threshold.high_is_good)
    return UsableTests(tests.select("name", *HANSEN, "score", "good", "solid", *["figure"] * continuous), threshold)


def _refuse_reversed_grades(tests: pl.DataFrame, label: str) -> None:
    """Good solvents lie together. If those with the high grades do, 5 is probably the best, and not 1."""
    words = pl.Series(map(spelled, tests["score"]), dtype=pl.String)
    if not set(words) <= GRADES - {"0"} or words.n_unique() < 3:
        return
    gains = []
    for of_solid in tests.with_columns(grade=words.cast(pl.Float64)).partition_by("solid"):
        points, grades = of_solid.select(HANSEN).to_numpy(), of_solid["grade"].to_numpy()
        gains.append(explained_share(points, grades) - explained_share(points, -grades))
    if sum(gains) > _CLEARLY_BETTER * len(gains):
        raise InputError(
            f"{label}: the solvents with high scores lie together as good ones do, but on HSPiP's scale 1 is the best. "
            f"{WHICH_GRADES}"
        )


def _with_stand_ins(tests: pl.DataFrame, high_is_good: bool) -> pl.DataFrame:
    """A cell such as <0.1 counts as its bound, and a word as the best or worst figure of its solid."""
    if names := tests.filter(pl.col("bound").is_not_null())["name"].to_list():
        notice(f"A figure with < or > counts as its bound: {some(names)}.")
    if names := tests.filter(pl.col("says_good").is_not_null())["name"].to_list():
        notice(f"A word in place of a figure counts as the best or the worst figure: {some(names)}.")
    figure = pl.col("figure")
    extreme = pl.when(pl.col("says_good") == high_is_good).then(figure.max()).otherwise(figure.min())
    return tests.with_columns(figure.fill_null(extreme.over("solid")))
