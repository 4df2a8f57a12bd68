"""What can stand in for this liquid, at a lower hazard?"""

from dataclasses import replace as changed
from typing import Any, Unpack

import numpy as np
import polars as pl

from screen._engine.pairs.screen import Screen, plan
from screen._engine.planning.choosing import choose
from screen._engine.planning.columns import WORDS
from screen._engine.planning.conditions import Condition
from screen._engine.planning.naming import rows_of_each
from screen._engine.planning.options import USUAL_LIQUIDS
from screen._engine.planning.selection import Selection
from screen._engine.results.located import has_verdicts, whole_grid
from screen._features.questions.answers import (
    LIQUID_FACTS,
    Answer,
    Choices,
    answer,
    keep_liquid,
    refuse_solid,
    with_usual_columns,
)
from screen._features.questions.dissolving import ON_RECORD, SOLVENT_VERDICTS, best_solvents
from screen._features.questions.rival_blends import with_blends
from screen._features.questions.stand_ins import TROUBLES, are_misfits, mildest_solvents
from screen._models.phase import ROOM_TEMPERATURE, Array, celsius
from screen._reading.sources import load_library
from screen._reading.typed_sources import is_built_in, is_name
from screen._runtime.errors import InputError, check_count, counted, notice, some
from screen._substances.columns import HANSEN
from screen._substances.hazards import LEVELS, hazard_columns, hazard_levels
from screen._substances.library import Library
from screen._substances.names import matching_rows

_FACTS = (*LIQUID_FACTS, "evaporation_rate")


def replace(
    liquid: Any, liquids: Any = USUAL_LIQUIDS, *, solid: Any = None, k: int = 10, **options: Unpack[Choices]
) -> pl.DataFrame:
    """The `k` nearest liquids of a lower, known hazard. The column `solid` names the liquid that they replace.

    Args:
        liquid: a name in `liquids` or among the built-ins, a recipe, or any other source of one liquid.
        solid: rank instead by how well they dissolve this solid, and let miscible blends compete.
        options: columns, where, temperature, exclude, max_hazard, mixes_with, tests and threads, as for `matrix`.
    """
    return replacing(liquid, liquids, solid=solid, k=k, **options)[1].rows


def replacing(liquid: Any, liquids: Any, *, solid: Any, k: int, **options: Unpack[Choices]) -> tuple[Library, Answer]:
    """The liquid to be replaced, and the answer."""
    check_count("k", k)
    library = load_library(liquids, side="liquid")
    original = _original(liquid, liquids, library)
    refuse_solid(original, "`hsp-screen dissolve {} --max-hazard moderate` gives its milder solvents.")
    if not hazard_columns(library.table.columns):
        raise InputError(
            f"{library._label} says nothing of hazards, so none of its liquids is known to be safer. "
            "Add a column h_codes, such as 'H225 H319', or give bare names, which take the built-in values."
        )
    if solid is None and options.get("tests") is not None:
        raise InputError("Tests are of solids. Name the one to dissolve with --for (solid=), or leave them out.")
    target = _warmed(original, options) if solid is None else _one(load_library(solid, side="solid"), "solid")
    unlimited: Choices = {**options, "max_hazard": None}
    screen = Screen.draft(target, library, **unlimited)
    candidates = screen.selections["liquid"]
    _leave_itself_out(original, candidates)
    misfits = are_misfits(library.table, original.table)
    unknown = _among(candidates, hazard_levels(library.table).is_null().to_numpy())
    candidates.drop(unknown)
    limit = choose(screen.selections, max_hazard=_highest_level(original, options.get("max_hazard")))
    screen = changed(screen, choices={**screen.choices, **limit})
    keep_liquid(screen)
    if solid is None:
        candidates.drop(passed_over := _among(candidates, misfits))
        found = answer(with_usual_columns(screen, options, ["ra"], _FACTS), "ra", k)
        if rivals := _rivals(screen, passed_over, found.located):
            notice(f"Passed over as {TROUBLES}: {some(rivals)}.")
    else:
        rivals_too = with_blends(screen, library, k, misfits)
        shortlist = mildest_solvents(rivals_too, original.table, k) if has_verdicts(screen) else None
        found = best_solvents(rivals_too, k, options, _FACTS, shortlist)
    if len(unknown):
        rivals = _rivals(screen, unknown[~misfits[unknown]], found.located)
        worth = f" Worth looking up: {some(rivals)}." if rivals else ""
        notice(f"Left out {counted(len(unknown), 'liquid')} of unknown hazard.{worth}")
    return original, found


def _original(liquid: Any, source: Any, library: Library) -> Library:
    """The user's own row of that name comes before a built-in one."""
    if is_name(liquid) and not is_built_in(source) and (rows := matching_rows(library, liquid)):
        return Library(library.table[rows[:1]], liquid, library._unreadable)
    return _one(load_library(liquid, side="liquid"), "liquid")


def _one(library: Library, role: str) -> Library:
    if len(library) != 1:
        raise InputError(f"{library._label} holds {counted(len(library), role)}. Give one, by name or as δD,δP,δH.")
    return library


def _warmed(original: Library, options: Choices) -> Library:
    """On the solid's side it would stay cold, while its rivals move with the temperature."""
    temperature = celsius(options.get("temperature", ROOM_TEMPERATURE))
    if temperature == ROOM_TEMPERATURE:
        return original
    screen = plan(original, original, columns=["ra"], temperature=temperature, precision=64)
    warm = map(pl.Series, HANSEN, screen.chunks["liquid"].whole().hansen())
    table = original.table.with_columns(values.fill_nan(None) for values in warm).drop("expansion", strict=False)
    return Library(table, original._label, original._unreadable)


def _leave_itself_out(original: Library, liquids: Selection) -> None:
    identity = original.table.row(0, named=True)
    names = [identity[column] for column in ("name", "cas") if identity.get(column)]
    liquids.drop([row for rows in rows_of_each(liquids, names, "liquid") for row in rows])


def _among(liquids: Selection, is_wanted: Array) -> Array:
    return np.flatnonzero(is_wanted) if liquids.chosen is None else liquids.chosen[is_wanted[liquids.chosen]]


def _rivals(screen: Screen, rows: Array, shown: pl.DataFrame) -> list[str]:
    """Of liquids left out, the solvents on record or, without verdicts, those near enough to rank."""
    if not len(rows) or not {"verdict", "ra"} & set(shown.columns):
        return []
    selection = screen.selections["liquid"].only(rows)
    columns = ["liquid", *(WORDS if "verdict" in shown else ["ra"])]
    screen = changed(screen, selections={**screen.selections, "liquid": selection}, condition=Condition())
    scored = (scoring := screen.narrowed(columns)).frame(whole_grid(scoring))
    if "verdict" in shown:
        rivals = scored.filter(pl.col("verdict").is_in(SOLVENT_VERDICTS), pl.col("evidence").is_in(ON_RECORD))
    else:
        rivals = scored.filter(pl.col("ra") <= (shown["ra"].max() if shown.height else np.inf)).sort("ra")
    return rivals["liquid"].to_list()


def _highest_level(original: Library, max_hazard: str | None) -> str:
    name, level = original.table["name"][0], hazard_levels(original.table)[0]
    asked = max_hazard.strip().lower() if isinstance(max_hazard, str) else max_hazard
    if asked is not None and (asked not in LEVELS or level is None):
        # `choose` refuses a word that is no level.
        highest = asked
    elif level is None:
        highest = LEVELS[0]
    else:
        highest = LEVELS[min(max(LEVELS.index(level) - 1, 0), LEVELS.index(asked or level))]
    if level is None:
        notice(f"The hazard of {name} is unknown, so these liquids, at most {highest}, may be no safer.")
    elif level == highest:
        notice(f"The hazard of {name} is already low, so these liquids are its equals and no safer.")
    return highest
