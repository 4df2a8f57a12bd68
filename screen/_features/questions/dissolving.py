"""What dissolves this solid?"""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import JUDGED, WORDS
from screen._engine.planning.options import USUAL_LIQUIDS, Names
from screen._engine.results.located import has_verdicts, library_values, whole_grid
from screen._features.questions.answers import (
    LIQUID_FACTS,
    Answer,
    Choices,
    answer,
    distance_columns,
    keep_liquid,
    with_usual_columns,
)
from screen._models.phase import Array
from screen._runtime.errors import counted, notice, some
from screen._substances.cautions import are_halogenated, are_reactive, are_understated
from screen._substances.hazards import at_most, hazard_columns, hazard_ranks

SOLVENT_VERDICTS = ("dissolves", "dissolves hot")
ON_RECORD = ("your test", "model-labelled")

# Only a library up to this size is searched for the solvents that missed the list.
_MOST_LIQUIDS = 10_000


def dissolve(
    solid: Any, liquids: Any = USUAL_LIQUIDS, *, k: int = 10, liquid: Names = None, **options: Unpack[Choices]
) -> pl.DataFrame:
    """The `k` best solvents for a solid, by verdict; or by Ra for one without a radius, such as "smiles:CCO".

    Args:
        solid: a name, or any other source. Each of several solids gets a ranking of its own.
        liquid: use only these liquids, by name, CAS number or alias.
        options: columns, where, temperature, exclude, max_hazard, mixes_with, tests and threads, as for `matrix`.
    """
    return dissolving(solid, liquids, k=k, liquid=liquid, **options).rows


def dissolving(solid: Any, liquids: Any, *, k: int, liquid: Names, **options: Unpack[Choices]) -> Answer:
    screen = Screen.draft(solid, liquids, liquid=liquid, **options)
    _tell_if_liquid(screen)
    keep_liquid(screen)
    return best_solvents(screen, k, options, LIQUID_FACTS)


def best_solvents(
    screen: Screen, k: int, options: Choices, facts: tuple[str, ...], shortlist: Array | None = None
) -> Answer:
    """`shortlist` holds the rows of the liquids to give, in order, if solvency alone is not to choose them."""
    if has_verdicts(screen):
        leading = [*JUDGED, *distance_columns(screen)]
        screen = with_usual_columns(screen, options, leading, facts)
        found = answer(screen, "solvency", k) if shortlist is None else _in_order(screen, shortlist, k)
        _tell_of_insoluble(found)
        _tell_of_more(found)
        return found
    leading = [*(WORDS if screen.physics.tests else ()), "ra"]
    found = answer(with_usual_columns(screen, options, leading, facts), "ra", k)
    if found.located.height:
        notice("Ranked by Ra, as a verdict needs a radius: the nearest liquids are only the likeliest solvents.")
    return found


def _in_order(screen: Screen, shortlist: Array, k: int) -> Answer:
    liquids = screen.selections["liquid"].only(np.sort(shortlist))
    found = answer(replace(screen, selections={**screen.selections, "liquid": liquids}), "solvency", k)
    places = pl.col("liquid_row").replace_strict(shortlist, np.arange(len(shortlist)), return_dtype=pl.Int64)
    located = found.located.sort(places).with_columns(found.located["rank"])
    whole = replace(found.ranking.screen, selections=screen.selections)
    return Answer(replace(found.ranking, screen=whole), located, found.columns)


def _tell_if_liquid(screen: Screen) -> None:
    """PMA, say, is a solvent here, whatever polymer was meant."""
    solids = screen.selections["solid"].stream
    if solids.rows == 1 and solids.schema.get("liquid") == pl.Boolean:
        name, is_liquid = solids.read(0, 1, ["liquid"]).table["name", "liquid"].row(0)
        if is_liquid:
            notice(f"{name} is a liquid at room temperature. For what mixes with it, use --mixes-with (mixes_with=).")


def _tell_of_insoluble(found: Answer) -> None:
    best = found.located.filter(pl.col("rank") == 1, ~pl.col("verdict").is_in(SOLVENT_VERDICTS))["solid_row"]
    if len(best):
        names = found.ranking.screen.selections["solid"].names_at(best.head(3))
        notice(f"None of these liquids is expected to dissolve {some(names, len(best))}.")


def _tell_of_more(found: Answer) -> None:
    """RED orders the solvents on record, and can put the obvious one last, as it does water for PVP."""
    screen = found.ranking.screen
    if screen.chunks["solid"].size != 1 or not 0 < screen.pair_count <= _MOST_LIQUIDS:
        return
    pairs = screen.keep_passing(whole_grid(screen)).frame(["liquid_row", *WORDS], screen.carried)
    more = pairs.filter(pl.col("evidence").is_in(ON_RECORD), verdict="dissolves")
    more = more.filter(~pl.col("liquid_row").is_in(found.located["liquid_row"].implode()))
    if more.height:
        wanted = [*hazard_columns(screen.selections["liquid"].stream.schema), "has_flash_point", "cas", "smiles"]
        liquids = library_values(more, screen, "liquid", wanted)
        keys = [hazard_ranks(liquids), *(liquids[name] for name in ("has_flash_point",) if name in liquids)]
        liquids = liquids.sort(keys, nulls_last=True, maintain_order=True)
        is_plain = ~(are_reactive(liquids) | are_halogenated(liquids) | are_understated(liquids))
        mild = liquids["name"].filter(at_most(liquids, "moderate") & is_plain).head(3)
        examples = f", such as {', '.join(mild)}" if len(mild) else ""
        notice(f"Raise k for {counted(more.height, 'more solvent')} on record{examples}.")
