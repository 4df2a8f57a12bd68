"""The one notice that names a result's severe liquids and counts the unknown ones, and what no level says."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import polars as pl

from screen._models.phase import Array
from screen._runtime.errors import counted, notice, some
from screen._substances.built_in import builtin
from screen._substances.cautions import are_reactive, are_understated
from screen._substances.hazards import LEVELS, hazard_columns, hazard_ranks

SEVERE_NAMES_SHOWN = 10


def severe_and_unknown(liquids: pl.DataFrame) -> tuple[Array, Array]:
    """A library that says nothing of hazards is only searched for the CAS numbers of severe built-ins."""
    nobody = np.zeros(liquids.height, bool)
    if hazard_columns(liquids.columns):
        ranks = hazard_ranks(liquids)
        return (ranks == LEVELS.index("severe")).fill_null(False).to_numpy(), ranks.is_null().to_numpy()
    if liquids.schema.get("cas") != pl.String:
        return nobody, nobody
    severe = liquids["cas"].is_in(_severe_cas_numbers()).fill_null(False).to_numpy()
    return severe, ~severe if severe.any() else nobody


def cautions(liquids: pl.DataFrame) -> Iterator[tuple[str, Array]]:
    """Messages with {} in place of the liquids, and those that each concerns."""
    if "cas" not in liquids:
        return
    yield "Reactive, and so no ordinary solvent: {}.", are_reactive(liquids).to_numpy()
    yield "Rated worse than the official level by solvent guides or suppliers: {}.", are_understated(liquids).to_numpy()


def tell_hazards(liquids: pl.DataFrame) -> None:
    """The notices for a table of the liquids in a result."""
    severe, unknown = severe_and_unknown(liquids)
    names = liquids["name"].filter(severe)
    tell_hazard_counts(names.head(SEVERE_NAMES_SHOWN).to_list(), len(names), int(unknown.sum()))
    for message, concerned in cautions(liquids):
        if concerned.any():
            notice(message.format(some(liquids["name"].filter(concerned).to_list())))


def tell_hazard_counts(severe_names: Sequence[str], severe: int, unknown: int) -> None:
    sentences = [f"Severe hazard: {some(severe_names, severe, SEVERE_NAMES_SHOWN)}."] if severe else []
    if unknown:
        sentences.append(f"The hazard of {counted(unknown, 'liquid')} is unknown, which does not mean safe.")
    if sentences:
        notice(" ".join(sentences))


@cache
def _severe_cas_numbers() -> pl.Series:
    compounds = builtin("compounds").table
    return compounds["cas"].filter(compounds["hazard"] == "severe").drop_nulls().implode()
