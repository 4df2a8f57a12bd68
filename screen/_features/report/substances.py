"""What figures show of each substance, and clouds of them that turn into counts when they are too many to draw."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from screen._engine.pairs.chunks import Chunks
from screen._engine.pairs.screen import Screen
from screen._models.owrk import COMPONENTS
from screen._models.phase import Phase
from screen._runtime.errors import InputError, notice
from screen._substances.columns import HANSEN
from screen._substances.library import require_clean

SAFETY = ("boiling_point", "flash_point")

_NUMBERS = (*HANSEN, "expansion", "radius", *COMPONENTS, *SAFETY)
_WORDS = ("name", "cas", "aliases", "basis", "semicrystalline", "estimated", "hansen_source", "note")
_MOST_POINTS = 4000
# In space, bins hide each other.
_MOST_BINS = {2: 4000, 3: 1000}
_FINEST_BIN = 0.5
_MOST_BINS_ACROSS = 200


class Cloud(NamedTuple):
    """Substances with their `name`, or if `width` is above 0 the centres of bins with their `count`."""

    points: pl.DataFrame
    width: float

    @property
    def total(self) -> int:
        return int(self.points["count"].sum())

    def bin_width(self, column: str) -> float:
        """Half as wide in δD, so that bins are square where δD is doubled."""
        return self.width / 2 if column == "delta_d" else self.width


def substance_chunks(source: Chunks) -> Iterator[pl.DataFrame]:
    """The substances that are screened, with their `row` and at the screen's temperature. At least one frame."""
    stream = source.selection.stream
    wanted = [column for column in (*_WORDS, *_NUMBERS) if column in stream.schema]
    for side in (side for side, _, _ in source.each()) if source.size else [source.empty]:
        rows = side.rows.astype(np.int64)
        start, stop = (int(rows[0]), int(rows[-1]) + 1) if len(rows) else (0, 0)
        table = stream.read(start, stop, wanted).table
        table = table if len(rows) == table.height else table[rows - start]
        phase = Phase(table, side.role, side.physics.temperature)
        numbers = {
            **dict(zip(HANSEN, phase.hansen(), strict=True)),
            "radius": phase.positive("radius"),
            **{column: phase.non_negative(column) for column in COMPONENTS},
            **{column: phase.values(column) for column in SAFETY},
        }
        words = table.select(column for column in _WORDS if column in table)
        yield pl.DataFrame({"row": rows, **numbers}, nan_to_null=True).hstack(words)


def substances_at(source: Chunks, rows: pl.Series) -> pl.DataFrame:
    return pl.concat(chunk.filter(pl.col("row").is_in(rows.implode())) for chunk in substance_chunks(source))


def notice_unreadable(screen: Screen) -> None:
    """A column that is only shown must not block the page, as one that is computed with does."""
    for role, columns in (("solid", COMPONENTS), ("liquid", (*COMPONENTS, *SAFETY))):
        for column in columns:
            try:
                require_clean(screen.selections[role].stream.read(0, 0), [column])  # type: ignore[index]
            except InputError:
                notice(f"Some {role}s have unreadable text for {column}, which is shown as missing.")


def cloud(source: Chunks, columns: Sequence[str]) -> Cloud:
    """Every substance that has these columns."""
    return _gathered(
        (chunk.select("name", *columns).drop_nulls(columns) for chunk in substance_chunks(source)), columns
    )


def _gathered(chunks: Iterable[pl.DataFrame], columns: Sequence[str]) -> Cloud:
    held = Cloud(pl.DataFrame(), 0.0)
    for chunk in chunks:
        points = pl.concat([held.points, chunk.with_columns(count=pl.lit(1, pl.Int64))], how="diagonal")
        held = _binned(points, columns, held.width) if held.width else Cloud(points, 0.0)
        while _too_fine(held, columns):
            held = _binned(held.points, columns, 2 * held.width or _FINEST_BIN)
    return held


def _too_fine(held: Cloud, columns: Sequence[str]) -> bool:
    if not held.width:
        return held.points.height > _MOST_POINTS
    return held.points.height > _MOST_BINS[len(columns)] or any(
        np.ptp(held.points[column].to_numpy()) > _MOST_BINS_ACROSS * held.bin_width(column) for column in columns
    )


def _binned(points: pl.DataFrame, columns: Sequence[str], width: float) -> Cloud:
    """Widths only ever double, so each bin lies wholly in one of the next size."""
    widths = {column: Cloud(points, width).bin_width(column) for column in columns}
    centres = [((pl.col(column) / width).floor() + 0.5) * width for column, width in widths.items()]
    return Cloud(points.group_by(centres).agg(pl.col("count").sum()).sort(columns), width)
