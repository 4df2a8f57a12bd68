"""Four levels of hazard, our own grouping of GHS statements. Null is unknown, and never safe."""

import re
from collections.abc import Iterable

import polars as pl

from screen._runtime.errors import check_choice
from screen._substances.library import TEXT_TYPES

LEVELS = ("low", "moderate", "high", "severe")
NOT_CLASSIFIED = "none"
CANDIDATE_LIST = "svhc_candidate"

_LOW, _MODERATE, _HIGH, _SEVERE = range(len(LEVELS))
# Later entries override earlier ones.
_RANK_OF_CODE = {
    **dict.fromkeys((*range(300, 374), 400, 410, 411), _MODERATE),
    # Desensitised explosives, and what is self-reactive, pyrophoric, water-reactive or oxidising.
    **dict.fromkeys((206, 207, 208, 230, 231, 232, 242, 250, 251, 252, 260, 261, 270, 271, 272), _MODERATE),
    **dict.fromkeys((*range(220, 230), *range(280, 285), 290, 315, 319, 320, 335, 336, 401, 402, 412, 413), _LOW),
    **dict.fromkeys((301, 311, 314, 331, 334, 341, 351, 361, 370, 372, 420), _HIGH),
    **dict.fromkeys((*range(200, 206), 209, 210, 211, 240, 241, 300, 310, 330, 340, 350, 360), _SEVERE),
}
_CORROSIVE = "314"
_DRIES_THE_SKIN = "066"  # the one EU statement that is mere irritation

# A sheet may write H301+311+331, so a number that follows a code is a code too.
_CODES = re.compile(r"(?<![a-ceghj-z])(EU)?H[ -]?(\d+[dfi]{0,2}(?:[\s+,;/]+\d{3}[dfi]{0,2}(?![\w.%]))*)", re.IGNORECASE)
_SAYS_NOT_CLASSIFIED = re.compile(r"\W*(none|not classified|not hazardous|non-?hazardous)\W*", re.IGNORECASE)
_CODES_HEADER = re.compile(r"(ghs|clp)?(h|hazard)(code|statement|phrase)s?|ghs(code|statement)s?")


def hazard_levels(table: pl.DataFrame) -> pl.Series:
    """Each row's level as text: the worst that its statements, its `regulatory_lists` and its `hazard` give."""
    return pl.Series("hazard", LEVELS).gather(hazard_ranks(table))


def hazard_ranks(table: pl.DataFrame) -> pl.Series:
    """The same as positions in `LEVELS`."""
    ranks = [_ranks_of_codes(_text(table[column])) for column in code_columns(table.columns)]
    if "hazard" in table:
        ranks.append(_stated_ranks(_text(table["hazard"])))
    if "regulatory_lists" in table:
        is_listed = _text(table["regulatory_lists"]).str.contains(CANDIDATE_LIST, literal=True)
        ranks.append(pl.select(pl.when(is_listed).then(pl.lit(_SEVERE, pl.UInt8))).to_series())
    if not ranks:
        return pl.repeat(None, table.height, dtype=pl.UInt8, eager=True).alias("hazard")
    return pl.DataFrame([rank.alias(str(place)) for place, rank in enumerate(ranks)]).max_horizontal().alias("hazard")


def at_most(table: pl.DataFrame, level: str) -> pl.Series:
    """Whether each row is at that level or below; null where its level is unknown."""
    check_choice("hazard level", level, LEVELS)
    return hazard_ranks(table) <= LEVELS.index(level)


def are_corrosive(table: pl.DataFrame) -> pl.Series:
    """Whether each row states H314. Never null."""
    corrosive = pl.repeat(False, table.height, eager=True)
    for column in code_columns(table.columns):
        corrosive |= _text(table[column]).str.contains(_CORROSIVE, literal=True).fill_null(False)
    return corrosive


def with_hazard(table: pl.DataFrame) -> pl.DataFrame:
    """Add `hazard` to a table of statements. A column of that name stays as it is."""
    if "hazard" in table or not code_columns(table.columns):
        return table
    return table.with_columns(hazard_levels(table))


def hazard_columns(columns: Iterable[str]) -> list[str]:
    """Those of a library's columns that its levels come from."""
    names = list(columns)
    return [*code_columns(names), *(name for name in names if name in ("hazard", "regulatory_lists"))]


def code_columns(columns: Iterable[str]) -> list[str]:
    """`h_codes`, and headers such as `H-statements`, which keep their spelling."""
    return [column for column in columns if _CODES_HEADER.fullmatch(re.sub(r"[\W_]", "", column.lower()))]


def _text(cells: pl.Series) -> pl.Series:
    if isinstance(cells.dtype, pl.List) and cells.dtype.inner == pl.String:
        return cells.list.join(" ")
    if cells.dtype in TEXT_TYPES:
        return cells.cast(pl.String)
    return pl.repeat(None, len(cells), dtype=pl.String, eager=True)


def _ranks_of_codes(cells: pl.Series) -> pl.Series:
    texts = cells.unique().drop_nulls()
    return _mapped(cells, texts, [_rank_of_codes(text) for text in texts])


def _rank_of_codes(text: str) -> int | None:
    """A code that does not exist may be a slip for any other, so it leaves the level unknown, short of the worst."""
    ranks = [
        (_LOW if number == _DRIES_THE_SKIN else _MODERATE) if is_european else _RANK_OF_CODE.get(int(number[:4]))
        for is_european, run in _CODES.findall(text)
        for number in re.findall(r"\d+", run)
    ]
    if not ranks:
        return _LOW if _SAYS_NOT_CLASSIFIED.fullmatch(text) else None
    known = [rank for rank in ranks if rank is not None]
    return max(known) if len(known) == len(ranks) or _SEVERE in known else None


def _stated_ranks(cells: pl.Series) -> pl.Series:
    """A column with other words in it is on a scale of its own, whose `low` need not be ours."""
    texts = cells.unique().drop_nulls()
    words = texts.str.strip_chars().str.to_lowercase()
    trusted = LEVELS if words.is_in([*LEVELS, "", "unknown"]).all() else LEVELS[_SEVERE:]
    return _mapped(cells, texts, words.replace_strict({word: LEVELS.index(word) for word in trusted}, default=None))


def _mapped(cells: pl.Series, texts: pl.Series, ranks: Iterable[int | None]) -> pl.Series:
    if texts.is_empty():
        return pl.repeat(None, len(cells), dtype=pl.UInt8, eager=True)
    return cells.replace_strict(texts, pl.Series(ranks).cast(pl.UInt8), default=None, return_dtype=pl.UInt8)
