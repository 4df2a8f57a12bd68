"""The whole result as one Arrow table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.pair_sets import PairGrid, concatenated
from screen._engine.pairs.screen import Screen, plan
from screen._engine.pairs.sides import Side
from screen._engine.pairs.tiles import tiles
from screen._engine.planning.columns import WORDS
from screen._engine.planning.conditions import Where
from screen._engine.planning.options import USUAL_LIQUIDS, Names
from screen._engine.results.notices import Notices
from screen._models.model import Params
from screen._models.phase import ROLES, ROOM_TEMPERATURE
from screen._runtime.memory import check_fits
from screen._runtime.threads import ordered_map

_REMEDY = "Use screen.scan to stream it, screen.top for the best rows, or screen.write to send it to a file."
# Bytes a pair of a filtered result takes while the pairs are collected.
_LISTED_BYTES = 16
_TEXT_BYTES = 48
_SAMPLED_PAIRS = 1 << 26


def matrix(
    solids: Any,
    liquids: Any = USUAL_LIQUIDS,
    *,
    model: str = "hansen",
    params: Params | None = None,
    columns: Sequence[str] | None = None,
    where: Where = None,
    temperature: float | str = ROOM_TEMPERATURE,
    precision: int = 32,
    threads: int | None = None,
    solid: Names = None,
    liquid: Names = None,
    exclude: Names = None,
    max_hazard: str | None = None,
    mixes_with: Names = None,
    tests: Any = None,
) -> pa.Table:
    """Every solid against every liquid, in memory, ordered by solid and then by liquid.

    Args:
        solids, liquids: a Library or any source that `read_library` takes.
        model, params: the model of the interface, and its parameters by name.
        columns: the exact result columns to return.
        where: a SQL condition or Polars expression over any result column, returned or not.
        temperature: in °C.
        precision: 32 or 64 bits.
        threads: all cores by default.
        solid, liquid: screen only these substances, by name, CAS number or alias.
        exclude: leave out these liquids, or solids, named in the same way.
        max_hazard: low, moderate, high or severe; only liquids known to be at that level or below.
        mixes_with: only liquids that should form one layer with this one, or with each of a list.
        tests: a file or table of your own results (solid, liquid, result, perhaps temperature), which decide `verdict`.
    """
    screen = plan(
        solids,
        liquids,
        model=model,
        params=params,
        columns=columns,
        where=where,
        temperature=temperature,
        precision=precision,
        threads=threads,
        solid=solid,
        liquid=liquid,
        exclude=exclude,
        max_hazard=max_hazard,
        mixes_with=mixes_with,
        tests=tests,
    )
    rows = round(screen.pair_count * screen.passing_share) if screen.pair_count > _SAMPLED_PAIRS else screen.pair_count
    check_fits(rows, rows * row_bytes(screen), _REMEDY)
    notices = Notices(screen)
    pairs = _passing(screen, screen.chunks["solid"].whole(), screen.chunks["liquid"].whole())
    table = screen.table(pairs)
    notices.add(notices.seen_in(pairs))
    notices.emit()
    return table


def row_bytes(screen: Screen) -> int:
    """Roughly what one row of the result takes in memory."""

    def width(column: str) -> int:
        if column in ROLES:
            return 4
        if column in WORDS:
            return 2
        if column in screen.carried:
            role, library_column = screen.carried[column]
            return 12 if screen.selections[role].stream.schema[library_column].is_numeric() else _TEXT_BYTES
        return 8 if column.endswith("_row") else np.dtype(screen.physics.dtype).itemsize

    return sum(map(width, screen.columns))


def _passing(screen: Screen, solids: Side, liquids: Side) -> Pairs:
    down, across = range(len(solids)), range(len(liquids))
    if not screen.pair_condition.tests or not screen.pair_count:
        return PairGrid(solids, liquids, down, across, screen.threads)
    pieces, rows, width = [], 0, row_bytes(screen) + _LISTED_BYTES
    found = tiles(screen, solids, liquids, down, across, screen.threads)
    for piece in ordered_map(lambda tile: tile.passing(), found, screen.threads):
        pieces.append(piece)
        rows += piece.size
        check_fits(rows, rows * width, _REMEDY)
    return concatenated(pieces)
