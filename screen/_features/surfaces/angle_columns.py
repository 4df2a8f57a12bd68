"""From columns of angles to single drops: two sides make one drop, and a mean counts only without its drops."""

import math
import re
from collections.abc import Mapping
from itertools import zip_longest

import polars as pl

from screen._features.surfaces.headings import Heading
from screen._reading.measurements import angles_with_spreads, headers, holds_numbers
from screen._reading.values.measured import measured_angles
from screen._runtime.errors import InputError, notice, quoted, some
from screen._substances.library import Library

_LARGEST_IN_RADIANS = math.pi + 0.01
_FARTHEST_REPLICATE = 15.0  # degrees
_UNHEADED = re.compile(r"column_\d+|Unnamed: \d+")


def with_unheaded_drops(library: Library, chosen: Mapping[str, Heading]) -> dict[str, Heading]:
    """A header may be merged over the drops of its liquid. Other figures without a header are left out."""
    result, written, unused = dict(chosen), headers(library), []
    head = None
    for column in library.table.columns:
        if not _UNHEADED.fullmatch(written[column]):
            head = column if column in chosen and list(chosen.values()).count(chosen[column]) == 1 else None
        elif head and holds_numbers(library.table[column]):
            further, first = (measured_angles(library.table[one], "").values for one in (column, head))
            is_near = (further - first).abs() <= _FARTHEST_REPLICATE
            if chosen[head].number is None and 2 * is_near.sum() > is_near.count():
                result[column] = chosen[head]
            else:
                unused.append(column)
    if added := [column for column in result if column not in chosen]:
        notice(f"{library._label}: read as more drops under the header to their left: {some(added, shown=8)}.")
    if unused:
        notice(f"{library._label}: left out, for lack of a header: {some(unused, shown=8)}.")
    return result


def drops_in(library: Library, columns: Mapping[str, Heading], unit: str | None) -> pl.DataFrame:
    """The `row`, `subject`, `kind`, `angle` and stated `spread` of every drop, and of every blank for one."""
    sets: dict[tuple[str, str], dict[str, list[str]]] = {}
    latest = ("", "")
    for column, heading in _with_numbers_as_kinds(columns).items():
        key = (heading.subject, heading.kind)
        # A bare SD belongs to the column before it.
        latest = latest if heading.part == "spread" and not any(key) else key
        sets.setdefault(latest, {}).setdefault(heading.part, []).append(column)

    parts, unused = [], []
    for (subject, kind), by_part in sets.items():
        chosen = _chosen(by_part)
        unused += [column for part in ("mean", "") for column in by_part.get(part, []) if [column] not in chosen]
        for sides in chosen:
            drops = _drop(library, sides, by_part.get("spread", []) if len(chosen) == 1 else [], unit)
            parts.append(drops.with_columns(subject=pl.lit(subject), kind=pl.lit(kind)))
    written = headers(library)
    if unused:
        listed = some([quoted(written[column]) for column in unused])
        notice(f"{library._label}: left out {listed}, as the drops that it sums up stand beside it.")
    if not parts:
        raise InputError(f"{library._label} has spreads but no angles. --map angle=HEADER names their column.")
    everything = pl.concat(parts).sort("row", maintain_order=True)
    _refuse_unlabelled_radians(library, everything["angle"], unit)
    return everything


def _with_numbers_as_kinds(columns: Mapping[str, Heading]) -> dict[str, Heading]:
    """Replicates are counted 1, 2, 3. The columns 'water 0', 'water 7' and 'water 30' are something else."""
    result = dict(columns)
    for column, heading in columns.items():
        numbers = [
            other.number for other in columns.values() if (other.subject, other.kind) == (heading.subject, heading.kind)
        ]
        stated = {number for number in numbers if number is not None}
        if None not in numbers and len(stated) > 1 and max(stated) - min(stated) > 2 * len(stated):
            result[column] = heading._replace(kind=f"{heading.kind} {heading.number}".strip())
    return result


def _chosen(by_part: Mapping[str, list[str]]) -> list[list[str]]:
    """For each drop, the column that holds it, or those of its two sides."""
    plain, means = by_part.get("", []), by_part.get("mean", [])
    pairs = [[side for side in pair if side] for pair in zip_longest(by_part.get("left", []), by_part.get("right", []))]
    for whole in (plain, means):
        if whole and len(whole) >= len(pairs):
            return [[column] for column in whole]
    return pairs


def _drop(library: Library, sides: list[str], spread_columns: list[str], unit: str | None) -> pl.DataFrame:
    measured = [angles_with_spreads(library, column, unit) for column in sides]
    spreads = measured[0].spreads
    for column in spread_columns[:1]:
        spreads = spreads.fill_null(measured_angles(library.table[column], unit or headers(library)[sides[0]]).values)
    angle = pl.select(pl.mean_horizontal(side.values for side in measured)).to_series()
    return pl.DataFrame({"angle": angle, "spread": spreads.abs()}).with_row_index("row")


def _refuse_unlabelled_radians(library: Library, angles: pl.Series, unit: str | None) -> None:
    if unit is None and (angles > 0).any() and (angles <= _LARGEST_IN_RADIANS).all():
        raise InputError(
            f"{library._label}: no angle is above 3.15, so these may be radians or cosines. Give degrees, "
            "or say which they are: --units angle=rad or --units angle=deg."
        )
