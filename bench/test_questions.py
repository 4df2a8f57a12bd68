"""Harder questions against the plain one of the same kind: conditions, and models that are no inner product."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from bench.synthetic import library
from screen._engine.pairs import index

SHAPE = (10_000, 100_000)
PLAIN = "plain"

_MODELS = ("li-neumann", "neumann", "wu", "lattice")
_CONDITIONS = (
    *("red > 1", "red < 1", "contact_angle < 20", "contact_angle > 60", "ra > 0", "solid <> liquid"),
    *("red < 1 AND contact_angle > 10", "red > 1.5 OR contact_angle > 60", "ra < 0"),
)
_CHECKED_SOLIDS = 50


class Question(NamedTuple):
    """A function of `screen`, the options of the plain call, and further ones with the most that each may cost."""

    function: str
    options: dict[str, Any]
    varied: str
    targets: dict[str, int]


QUESTIONS = {
    "10 best wetting": Question("top", {"by": "wetting"}, "where", dict.fromkeys(_CONDITIONS, 4)),
    "10 nearest": Question("top", {"by": "ra"}, "where", dict.fromkeys(_CONDITIONS, 4) | {"red > 1": 12}),
    "10 best wetting, `hansen`": Question("top", {"by": "wetting"}, "model", dict.fromkeys(_MODELS, 5)),
    "All pairs with `ra < 0.4472136`": Question(
        "matrix", {"where": "ra < 0.4472136"}, "where", {"interfacial_tension < 0.005": 2}
    ),
}


@lru_cache(maxsize=1)
def libraries(solids: int, liquids: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    radii = np.random.default_rng(3).uniform(4, 12, solids)
    spheres = library(solids, 1, "solid", models=_MODELS).with_columns(radius=radii)
    return spheres, library(liquids, 2, "liquid", models=_MODELS)


@pytest.mark.parametrize(
    ("name", "variant"), [(name, variant) for name in QUESTIONS for variant in (PLAIN, *QUESTIONS[name].targets)]
)
def test_question(name: str, variant: str, measure: Any, sized: Callable[[int], int], tiny: bool) -> None:
    function, options, varied, _ = QUESTIONS[name]
    call = partial(getattr(screen, function), **options | ({} if variant == PLAIN else {varied: variant}))
    solids, liquids = libraries(*map(sized, SHAPE))
    if not tiny:
        few = solids.head(_CHECKED_SOLIDS), liquids
        with patch.object(index, "INDEX_PAIRS", 1 << 62):
            scanned = pl.DataFrame(call(*few))
        assert_frame_equal(pl.DataFrame(call(*few)), scanned, check_exact=True)
    measure(name, variant, partial(call, solids, liquids), 15)
