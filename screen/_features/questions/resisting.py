"""What withstands this liquid?"""

from dataclasses import replace
from typing import Any, Unpack

import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import WORDS
from screen._engine.planning.options import USUAL_SOLIDS, Names
from screen._features.questions.answers import (
    LIQUID_FACTS,
    Answer,
    Choices,
    answer,
    distance_columns,
    refuse_solid,
    with_usual_columns,
)
from screen._runtime.errors import notice
from screen._substances.verdicts import WARMEST_RESISTING

_FEWEST, _MOST = 10, 100


def resist(
    liquid: Any, solids: Any = USUAL_SOLIDS, *, k: int | None = None, solid: Names = None, **options: Unpack[Choices]
) -> pl.DataFrame:
    """The solids that best withstand a liquid, by verdict.

    Args:
        liquid: a name, a recipe, or any other source. Each of several liquids gets a ranking of its own.
        k: how many to give. By default all that resist, up to 100, and at least the best 10.
        solid: use only these solids, by name or alias.
        options: columns, where, temperature, exclude, max_hazard, mixes_with, tests and threads, as for `matrix`.
    """
    return resisting(liquid, solids, k=k, solid=solid, **options).rows


def resisting(liquid: Any, solids: Any, *, k: int | None, solid: Names, **options: Unpack[Choices]) -> Answer:
    screen = Screen.draft(solids, liquid, solid=solid, **options)
    refuse_solid(
        screen.selections["liquid"].stream.read(0, 2, ["kind"]),
        "`hsp-screen top {} --by resistance` gives the liquids that it withstands.",
    )
    margins = ["attack_red"] * ("attack_radius" in screen.selections["solid"].stream.schema)
    kinds = ["solid_kind"] * ("solid_kind" in screen.carried)
    screen = with_usual_columns(screen, options, [*WORDS, *distance_columns(screen), *margins, *kinds], LIQUID_FACTS)
    found = answer(screen, "resistance", _MOST if k is None else k, "liquid")
    if k is None:
        resists, last = pl.col("verdict") == "resists", max(_FEWEST, len(screen.selections["solid"].typed))
        located = found.located.filter(resists | (pl.col("rank") <= last))
        found = Answer(replace(found.ranking, k=located.select(pl.max("rank")).item() or 0), located, found.columns)
    if screen.physics.temperature > WARMEST_RESISTING:
        notice(
            f"Nothing is said to resist above {WARMEST_RESISTING:g} °C, as heat speeds attack: "
            "`insoluble` does not mean safe."
        )
    return found
