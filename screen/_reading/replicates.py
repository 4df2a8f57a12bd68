"""Which rows of a table of measurements repeat one another, and which belong to different experiments.

Rows of one solid and one liquid are replicates unless another column tells them apart. Such a column splits the solid
into groups, or else is refused, except where it is known to say nothing about the solid.
"""

import re
import shlex
from collections.abc import Sequence

import polars as pl

from screen._reading.headers.spellings import letters, plain
from screen._reading.measurements import first_spellings, headers, heads_blocks, labels, own_columns
from screen._reading.values.directory import are_liquids
from screen._reading.values.measured import measured_numbers
from screen._runtime.errors import InputError, notice, quoted, some
from screen._substances.library import Library

GROUP_MARK = " / "  # between a solid and its group


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{'|'.join(words.split())})s?(?![a-z])")


_COUNTED = "rep replicate repeat repetition drop droplet run trial measurement reading step frame spot point position"
_COUNTER = re.compile(rf"(?:{'|'.join(_COUNTED.split())}|side|vial|tube)s?[\W_]*(?:no|nr|num|number|id|index)?[\W_]*")
_NUMBERING = re.compile(r"(?:no|nr|num|number|index|#)\W*")
_COUNT = rf"^(?:(?:{'|'.join(_COUNTED.split())}|vial|tube|[a-z])?[\W_]*[0-9]+|[a-z]|[ivx]+|left|right)$"
_SIDE_OF_A_DROP = "^(?:l|r|left|right)$"
# What an instrument or a formula adds to a measurement, under a header with no other words than these.
_BY_PRODUCTS = (
    "vol volume diameter baseline cos cosine adhesion spreading hysteresis sfe ift tension dispersive disperse polar "
    "gamma[a-z]* error err rmse residual r2 sd std stdev dev deviation n red operator analyst user"
)
_FILLERS = "drop base surface free energy work of total coefficient part component fit theta θ mean left right l r m"
_BY_PRODUCT, _FILLER = _any_word(_BY_PRODUCTS), _any_word(_FILLERS)
# These seldom matter, unless they divide the rows into whole experiments.
_REMARK = _any_word(
    "note comment remark observation message id no nr number index test column # unnamed source reference file "
    "date timestamp elapsed fitting filename image height width area tilt distance ra count energy"
)
_SETTING = _any_word(
    "treatment treated pretreatment cure curing cured aged ageing aging age day week hour time duration exposure dose "
    "power temp temperature humidity rh concentration conc content loading batch lot formulation grade condition"
)
# How far the air of one room drifts, in K and in % of humidity.
_DRIFTS = {_any_word("temp temperature"): 3.0, _any_word("humidity rh"): 10.0}
_BRACKETED = re.compile(r"[(\[/].*")
_CLOCK_TIME = r"[0-9]:[0-5][0-9]"


def is_incidental(header: str) -> bool:
    """Whether a header speaks of something beside the measurement, so that it names no solid or liquid."""
    text = plain(header)
    return bool(_COUNTER.fullmatch(text) or _BY_PRODUCT.search(text) or _is_remark(header))


def _is_by_product(header: str) -> bool:
    """'Drop volume (µL)' is, and 'Filler volume (%)' is not."""
    words = _BRACKETED.sub("", plain(header))
    return bool(_BY_PRODUCT.search(words)) and not letters(_FILLER.sub("", _BY_PRODUCT.sub("", words)))


def _is_remark(header: str) -> bool:
    return _REMARK.match(_FILLER.sub("", plain(header)).lstrip(" _") or plain(header)) is not None


def is_setting(header: str) -> bool:
    """Such as 'Cure time (h)', and unlike 'Day 7', which holds the results of that day."""
    text = plain(header)
    return _SETTING.search(text) is not None and not re.search(r"(?<![a-z^])[0-9]", text)


def counts_replicates(library: Library, column: str) -> bool:
    """`Position` counts drops if it holds 1, 2, 3, but not if it holds top and bottom. Side A is that of a film."""
    if not _COUNTER.fullmatch(header := plain(headers(library)[column])):
        return False
    cells = labels(library, column).filter(~_stands_alone(library)).str.to_lowercase()
    return bool(cells.str.contains(_SIDE_OF_A_DROP if header.startswith("side") else _COUNT).all())


def _stands_alone(library: Library) -> pl.Series:
    filled = (labels(library, column).is_not_null() for column in own_columns(library))
    return pl.select(pl.sum_horizontal(filled) == 1).to_series()


def section_headings(library: Library) -> pl.Series:
    """For each row, the heading that it stands under: a word alone in its row, or the title above the header.

    A liquid, or a name that other rows have too, merely lacks its measurement.
    """
    alone = _stands_alone(library)
    headings = pl.repeat(None, len(library), dtype=pl.String, eager=True)
    for column in own_columns(library) if alone.any() else ():
        cells = labels(library, column)
        lone = cells.set(~alone | cells.is_in(cells.filter(~alone).drop_nulls().implode()).fill_null(False), None)
        headings = headings.fill_null(
            lone.set(~(lone.str.contains(r"\p{L}") & ~are_liquids(lone)).fill_null(False), None)
        )
    title = next((reading.title for reading in library._readings if reading.title), None)
    return headings.forward_fill().fill_null(pl.lit(title, pl.String))


def separated(library: Library, rows: pl.DataFrame, columns: Sequence[str]) -> tuple[pl.Series, list[str]]:
    """The solid of each of `rows`, renamed for its group where `columns` split it; and the columns that did.

    `rows` has the `row` in the library, the `solid` or null, the `liquid` and the measured `value`.
    """
    written = headers(library)
    rows = rows.select("row", "solid", "liquid", "value", group=pl.col("solid").fill_null(""))
    rows = _by_section(library, rows)
    levels = {
        column: _levels(library, column, rows)
        for column in columns
        if not counts_replicates(library, column) and not _only_drifts(library, column)
    }
    by_products = {
        column for column in levels if _is_by_product(written[column]) or _NUMBERING.fullmatch(plain(written[column]))
    }
    splitting = []
    # Of columns that say the same, such as a treatment and its dose, the coarsest names the groups.
    for column in sorted(levels, key=lambda column: (is_incidental(written[column]), levels[column].n_unique())):
        leveled = rows.with_columns(level=levels[column])
        if column not in by_products and not _differing(leveled).is_empty() and _forms_groups(leveled):
            rows = _split(leveled, written[column])
            splitting.append(column)

    pooled = []
    for column in (column for column in levels if column not in splitting):
        leveled, header = rows.with_columns(level=levels[column]), written[column]
        differing = _differing(leveled).filter(pl.col("value").n_unique().over("group", "liquid") > 1)
        if differing.is_empty():
            if is_setting(header) and leveled.select((pl.col("level").n_unique().over("group") > 1).any()).item():
                pooled.append(quoted(header))
        elif column in by_products or _is_remark(header) or _is_read_off_each_drop(library, column, leveled):
            pooled.append(quoted(header))
        else:
            raise _refusal(library, header, differing)
    if splitting:
        named = [written[column] for column in splitting]
        notice(
            f"{library._label}: rows that differ in {' or '.join(map(quoted, named))} are fitted apart. "
            f"If they are replicates: {' '.join(f'--ignore {shlex.quote(header)}' for header in named)}"
        )
    if pooled:
        notice(f"{library._label}: rows that differ in {some(pooled, shown=6)} are fitted together.")
    return rows["group"].replace("", None), splitting


def _by_section(library: Library, rows: pl.DataFrame) -> pl.DataFrame:
    leveled = rows.with_columns(level=section_headings(library).gather(rows["row"]))
    if (differing := _differing(leveled)).is_empty():
        return rows
    listed = some(list(map(quoted, differing["level"].drop_nulls().unique(maintain_order=True))))
    # Among named solids, one that was not measured looks like a heading.
    if not _forms_groups(leveled) or (differing["level"].has_nulls() and differing["solid"].count()):
        notice(f"{library._label}: the rows under {listed} are fitted together with the others.")
        return rows
    notice(f"{library._label}: the rows under {listed} are fitted apart. If they are replicates, delete the headings.")
    return _split(leveled, "Heading")


def _only_drifts(library: Library, column: str) -> bool:
    header = plain(headers(library)[column])
    for drift in (drift for words, drift in _DRIFTS.items() if words.search(header)):
        values, _, unreadable = measured_numbers(library.table[column], "°\\s?C|K|%")
        return unreadable.is_empty() and (values - values.min() <= drift).all()
    return False


def _levels(library: Library, column: str, rows: pl.DataFrame) -> pl.Series:
    """A column's text in each of `rows`. A value that is written once for each block of rows holds for its block."""
    text = first_spellings(labels(library, column))
    if text.count() > 1 and heads_blocks(text) == 1 and text[int(rows["row"][0])] is not None:
        filled = text.forward_fill().gather(rows["row"])
        # Otherwise the blank is itself a value, such as no treatment.
        if not _differing(rows.with_columns(level=filled)).is_empty():
            return filled
    return text.gather(rows["row"])


def _differing(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows that would be replicates but for their level."""
    return rows.filter(pl.col("level").n_unique().over("group", "liquid") > 1)


def _forms_groups(rows: pl.DataFrame) -> bool:
    """Whether the levels look like experiments: several liquids each, mostly the same ones."""
    pairs = rows.select("group", "level", "liquid").unique()
    pairs = pairs.filter(pl.col("level").n_unique().over("group") > 1).with_columns(
        is_shared=pl.len().over("group", "liquid") > 1, liquids=pl.col("liquid").n_unique().over("group")
    )
    by_level = pairs.group_by("group", "level").agg(
        is_varied=pl.len() >= pl.min_horizontal(pl.col("liquids").first(), 2), shared=pl.col("is_shared").mean()
    )
    return by_level["is_varied"].all() and bool(by_level.select(pl.col("shared").mean() >= 0.5).item())


def _split(rows: pl.DataFrame, header: str) -> pl.DataFrame:
    """'Film A / advancing', or 'Film A / Days aged 7' where the value alone says too little."""
    group, level = pl.col("group"), pl.col("level")
    speaks = level.str.contains(r"^\p{L}{3}") & ~level.str.to_lowercase().is_in(["yes", "true", "false", "none"])
    part = pl.when(speaks).then(level).otherwise(pl.lit(f"{header} ") + level.fill_null("blank"))
    joined = pl.when(group == "").then(part).otherwise(group + GROUP_MARK + part)
    return rows.with_columns(group=pl.when(level.n_unique().over("group") > 1).then(joined).otherwise(group))


def _is_read_off_each_drop(library: Library, column: str, rows: pl.DataFrame) -> bool:
    """A setting is the same for several liquids. Decimals or clock times that hardly ever repeat are readings."""
    cells = library.table[column]
    is_fine = cells.dtype.is_float() or bool(rows["level"].str.contains(_CLOCK_TIME).all())
    is_chosen = cells.dtype.is_float() and is_setting(headers(library)[column])
    return is_fine and not is_chosen and 4 * rows["level"].n_unique() > 3 * rows["row"].n_unique()


def _refusal(library: Library, header: str, differing: pl.DataFrame) -> InputError:
    first = differing.row(0, named=True)
    same = differing.filter(group=first["group"], liquid=first["liquid"])["level"].unique(maintain_order=True)
    values = some(["empty" if level is None else quoted(level) for level in same])
    on = f" on {first['group']}" if first["group"] else ""
    return InputError(
        f"{library._label}: the rows of {first['liquid']}{on} differ in the column {quoted(header)} ({values}), "
        f"which does not divide the other liquids in the same way. If they are replicates, add "
        f"--ignore {shlex.quote(header)}. If it names the solids, add --map {shlex.quote(f'solid={header}')}. "
        "Or keep the rows of one value."
    )
