"""A fitted sphere among its solvent tests."""

from typing import Any

import polars as pl

from screen._features.report.document import check_page, holding_notices, release
from screen._features.report.drawing import BLUE, GREY, ORANGE, VERMILION, Figure, markers
from screen._features.report.plots import Card, write_plots
from screen._features.report.space import space_figure
from screen._features.report.wording import clipped, inert, unit
from screen._features.spheres import SphereFit, fit_with_tests
from screen._features.spheres.evidence import evidence
from screen._features.spheres.fit import PARAMETERS
from screen._runtime.storage import PathLike
from screen._substances.columns import HANSEN, SYMBOLS

# Legend, colour and symbol, by whether the solvent is good and whether the sphere misclassifies it.
_KINDS = {
    (True, False): ("good", BLUE, "circle"),
    (False, False): ("bad", GREY, "circle-open"),
    (True, True): ("good, but outside", ORANGE, "diamond"),
    (False, True): ("bad, but inside", VERMILION, "diamond-open"),
}


def sphere_among_tests(fit: SphereFit) -> Figure:
    traces = []
    for (good, missed), (name, colour, symbol) in _KINDS.items():
        tests = fit.tests.filter(pl.col("good") == good, (pl.col("miss") > 0) == missed)
        names = tests["name"] if fit.tests["solid"].n_unique() == 1 else tests["name"] + " on " + tests["solid"]
        if labels := [
            f"{inert(solvent)}<br>score {inert(score)}" for solvent, score in zip(names, tests["score"], strict=True)
        ]:
            traces.append(markers(tests, HANSEN, name, labels, color=colour, symbol=symbol, size=3.5 + missed))
    return space_figure(fit.spheres.to_dicts(), traces, fit.tests)


def fit_and_plot(tests: Any, path: PathLike, **options: Any) -> SphereFit:
    check_page(path)
    with holding_notices() as notices:
        fit = fit_with_tests(tests, **options)
    release(notices)
    solids = fit.by_solid()
    lines, views = [], {}
    for solid, part in solids.items():
        lines += [*map(_in_words, part.spheres.iter_rows(named=True)), *evidence(part.spheres).splitlines()]
        card = Card("Hansen space", sphere_among_tests(part), "δD is at twice the scale. Drag to turn.", "full alone")
        views[solid if len(solids) > 1 else "sphere"] = [card]
    write_plots(path, "Solubility sphere", f"Fitted to {fit.tests.height:,} solvent tests", views, [*lines, *notices])
    return fit


def _in_words(sphere: dict[str, Any]) -> str:
    values = (
        f"{SYMBOLS.get(key, key)} {sphere[key]:.1f} ({sphere[f'{key}_low']:.1f} to {sphere[f'{key}_high']:.1f})"
        for key in PARAMETERS
    )
    return f"{clipped(sphere['name'])}, in {unit('radius')} (low to high): {', '.join(values)}."
