"""Verdicts on single pairs, which outrank the spheres: the built-in records, or a laboratory's tests."""

from functools import cache, cached_property

import numpy as np
import polars as pl

from screen._models.phase import Array
from screen._substances.records import CLOUD_POINTS_IN_WATER, records
from screen._substances.verdicts import (
    DISSOLVES,
    DISSOLVES_HOT,
    INSOLUBLE,
    MODEL_LABELLED,
    RESISTS,
    VERDICTS,
    WARMEST_RESISTING,
)

_TABLED_CELLS = 1 << 22


class Ledger:
    """At most one entry for each `solid` and `liquid`, with its `grade` and `dissolves_at`.

    An entry that `yields` comes from a colder test than the screen, and gives way to a record of dissolving hot.
    """

    def __init__(self, entries: pl.DataFrame) -> None:
        entries = entries.sort("solid", "liquid")
        self.parties = {role: entries[role].unique().sort() for role in ("solid", "liquid")}
        self.grades = entries["grade"].cast(pl.Int8).to_numpy()
        self.dissolves_at = entries["dissolves_at"].cast(pl.Float64).to_numpy()
        self.yields = entries["yields"].to_numpy()
        self._width = len(self.parties["liquid"])
        solids, liquids = (self.keys(role, entries[role]).astype(np.int64) for role in self.parties)
        self._cells = solids * self._width + liquids

    def keys(self, role: str, labels: pl.Series) -> Array:
        """Each substance's number among those of its side that have an entry, or −1."""
        known, keys = self.parties[role], np.full(len(labels), -1, np.int32)
        rows = labels.is_in(known.implode()).arg_true()
        if len(rows):
            keys[rows.to_numpy()] = labels[rows].replace_strict(known, range(len(known))).to_numpy()
        return keys

    def entries(self, solid_keys: Array, liquid_keys: Array) -> Array:
        """The entry for keys from 0 up, which are broadcast, or −1."""
        cells = solid_keys.astype(np.intp) * self._width + liquid_keys
        if self._table is not None:
            return np.asarray(self._table.take(cells))
        places = np.minimum(np.searchsorted(self._cells, cells), len(self._cells) - 1)
        return np.where(self._cells[places] == cells, places, -1)

    @cached_property
    def _table(self) -> Array | None:
        size = len(self.parties["solid"]) * self._width
        if size > _TABLED_CELLS:
            return None
        table = np.full(size, -1, np.int32)
        table[self._cells] = np.arange(len(self._cells))
        return table


def verdict_numbers() -> pl.Expr:
    return pl.col("verdict").replace_strict(VERDICTS, range(len(VERDICTS)), return_dtype=pl.Int8)


@cache
def built_in_ledger(temperature: float) -> Ledger:
    """The records as they read at this temperature, by the solid's name and the liquid's CAS number."""
    verdict = verdict_numbers()
    clouded = [solid for solid, cloud_point in CLOUD_POINTS_IN_WATER.items() if temperature > cloud_point]
    here = (
        pl.when(pl.col("solid").is_in(clouded), liquid="water")
        .then(INSOLUBLE)
        .when((verdict == DISSOLVES_HOT) & (pl.col("dissolves_at") <= temperature))
        .then(DISSOLVES)
        .when((verdict == RESISTS) & (temperature > WARMEST_RESISTING))
        .then(INSOLUBLE)
        .otherwise(verdict)
    )
    return Ledger(
        records().select("solid", "dissolves_at", liquid="cas", grade=4 * here + MODEL_LABELLED, yields=False)
    )
