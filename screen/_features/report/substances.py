"""What figures show of each substance, and clouds of them that turn into counts when they are too many to draw."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from screen._engine.pairs.chunks import Chunks
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side
from screen._engine.pairs.verdict_terms import attack_terms
from screen._engine.results.hazard_notice import severe_and_unknown
from screen._models.owrk import COMPONENTS
from screen._runtime.errors import InputError, notice
from screen._substances.columns import ATTACK, HANSEN
from screen._substances.hazards import code_columns, hazard_columns, hazard_levels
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
    return map(_described, _sides(source, (*_WORDS, *_NUMBERS)))


def substances_at(source: Chunks, rows: pl.Series) -> pl.DataFrame:
    """The same for some rows, with a solid's attack sphere or a liquid's hazards."""
    hazards = hazard_columns(source.selection.stream.schema)
    further, details = (ATTACK, _attack) if source.role == "solid" else ((*hazards, "has_flash_point"), _hazards)
    sides = _sides(source, (*_WORDS, *_NUMBERS, *further), rows)
    return pl.concat(_described(side).hstack(details(side)) for side in sides)


def common_rows(source: Chunks, most: int) -> pl.Series:
    """The first rows that are marked `common`."""
    found = [pl.Series(dtype=pl.Int64)]
    if source.selection.stream.schema.get("common") == pl.Boolean:
        found += [pl.Series(side.rows).filter(side.table["common"]).head(most) for side in _sides(source, ["common"])]
    return pl.concat(found).head(most)


def _sides(source: Chunks, columns: Sequence[str], only: pl.Series | None = None) -> Iterator[Side]:
    """With these columns, which the screen itself may not have read."""
    stream = source.selection.stream
    wanted = [column for column in columns if column in stream.schema]
    for side in (side for side, _, _ in source.each()) if source.size else [source.empty]:
        rows = side.rows.astype(np.int64)
        rows = rows if only is None else rows[np.isin(rows, only.to_numpy())]
        start, stop = (int(rows[0]), int(rows[-1]) + 1) if len(rows) else (0, 0)
        table = stream.read(start, stop, wanted).table
        yield Side(table if len(rows) == table.height else table[rows - start], side.role, side.physics, rows)


def _described(side: Side) -> pl.DataFrame:
    numbers = {
        **dict(zip(HANSEN, side.hansen(), strict=True)),
        "radius": side.positive("radius"),
        **{column: side.non_negative(column) for column in COMPONENTS},
        **{column: side.values(column) for column in SAFETY},
    }
    words = side.table.select(column for column in _WORDS if column in side.table)
    return pl.DataFrame({"row": side.rows, **numbers}, nan_to_null=True).hstack(words)


def _attack(solids: Side) -> pl.DataFrame:
    """The attack sphere where the verdicts have it, whole or not at all, and whether the solid is `inert`."""
    doubled, *others = np.array(solids.once(attack_terms), np.float64)
    sphere = np.array([doubled / 2, *others])
    sphere[:, np.isnan(sphere).any(axis=0)] = np.nan
    is_number = solids.table.schema.get("attack_radius", pl.Null()).is_numeric()
    inert = solids.values("attack_radius") == 0 if is_number else np.zeros(len(solids), bool)
    return pl.DataFrame({**dict(zip(ATTACK, sphere, strict=True)), "inert": inert}, nan_to_null=True)


def _hazards(liquids: Side) -> pl.DataFrame:
    """The `hazard` that notices and options go by, its `statements`, and whether it is known to have `no_flash`."""
    table = liquids.table
    texts = [pl.col(column) for column in code_columns(table.columns) if table[column].dtype == pl.String]
    flagged = table.schema.get("has_flash_point") == pl.Boolean
    return table.with_columns(
        hazard=pl.when(pl.Series(severe_and_unknown(table)[0])).then(pl.lit("severe")).otherwise(hazard_levels(table)),
        statements=pl.coalesce(*texts, pl.lit(None, pl.String)),
        no_flash=pl.col("has_flash_point").eq_missing(False) if flagged else False,
    ).select("hazard", "statements", "no_flash")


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
