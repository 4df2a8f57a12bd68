"""Choose the column that names a table's rows."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from screen._reading.headers.matches import Matches
from screen._reading.headers.spellings import LIKELY, POSSIBLE, Meaning, plain, side_of
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import as_text, holds_cas_numbers, holds_text
from screen._runtime.errors import quoted
from screen._substances.columns import HANSEN, PARAMETERS
from screen._substances.reading import Reading, Side

_JOB = (
    r"(?i)^(?:(?:run|job|calc|task|case|entry|row|id)[\W_]*[0-9][0-9\W_]*"
    r"|[0-9a-f]{8}(?:-?[0-9a-f]{4}){1,}-?[0-9a-f]*)$"
)
_JUDGED_NAMES = 50


def take_name(
    raw: RawTable, meanings: Mapping[str, Meaning], unlabelled: Sequence[str], matches: Matches, reading: Reading
) -> None:
    free = [source for source in raw.table.columns if source not in matches.sources.values()]
    ranks = {source: rank for source in free if (rank := _rank(raw, source, meanings.get(source), unlabelled))}
    misleading = [source for source in ranks if _names_something_else(raw, source, matches)]
    others = [source for source in free if source not in misleading]
    if misleading and not reading.measured:
        ranks = {source: rank for source, rank in ranks.items() if source in others}
        if not ranks and (source := _first_words(raw, others)):
            ranks = {source: (True, 0)}
        if not ranks and not _are_repeat_units(raw, matches):
            ranks = {misleading.pop(0): (True, 0)}
    if not ranks:
        _take_first_text(raw, others, matches, reading)
        return

    rivals = _rivals(ranks)
    source = matches.sources["name"] = max(rivals, key=lambda rival: _claim(raw, rival, matches, reading.side))
    has_parameters = not PARAMETERS.isdisjoint(matches.sources)
    # A table of angles or recipes has several columns of names, and its user needs them all.
    is_shared = len(ranks) > 1 or plain(source) in ("solid", "liquid")
    if (is_shared and not has_parameters) or (ranks[source][1] < POSSIBLE and source not in unlabelled):
        matches.also_carried.add(source)
    if reading.measured and not has_parameters:
        return
    passed_over = [rival for rival in (*rivals, *misleading) if rival != source]
    if not passed_over and ranks[source][1] <= POSSIBLE:
        passed_over = _better_known(raw, source, others)
    if passed_over:
        choose = reading.remedy("map", f"name={passed_over[0]}")
        reading.note("name", f"took the names from {quoted(source)}. To take {quoted(passed_over[0])}: {choose}")


def _rank(raw: RawTable, source: str, meaning: Meaning | None, unlabelled: Sequence[str]) -> tuple[bool, int] | None:
    """Whether the column holds words, and how surely its header says that they are names."""
    if meaning and meaning.column in ("name", "liquid"):
        certainty = meaning.certainty if meaning.column == "name" else LIKELY
        is_text = holds_text(raw.sample(source))
        # Samples are often just numbered, but a numbered `label` or `grade` is a class.
        return (is_text, certainty) if is_text or certainty > POSSIBLE or plain(source).startswith("sample") else None
    return (True, 0) if source in unlabelled and holds_text(raw.sample(source)) else None


def _names_something_else(raw: RawTable, source: str, matches: Matches) -> bool:
    """The job that gave a row, or the solvent in which a polymer was measured."""
    cells = raw.sample(source)
    if not holds_text(cells):
        return False
    if side_of(source) == "liquid" and _are_repeat_units(raw, matches):
        from screen._reading.values.directory import are_liquids

        # HSPiP heads its names `Solvent`, whatever they are.
        return 2 * are_liquids(as_text(cells.head(_JUDGED_NAMES))).sum() > min(len(cells), _JUDGED_NAMES)
    return not plain(source).startswith("sample") and _are_jobs(cells)


def _are_jobs(cells: pl.Series) -> bool:
    return as_text(cells).str.contains(_JOB).all()


def _are_repeat_units(raw: RawTable, matches: Matches) -> bool:
    if "smiles" not in matches.sources:
        return False
    structures = as_text(raw.sample(matches.sources["smiles"]))
    return side_of(matches.sources["smiles"]) == "solid" or 2 * structures.str.contains(r"[*{]").sum() > len(structures)


def _rivals(ranks: Mapping[str, tuple[bool, int]]) -> list[str]:
    """The best-headed columns. A column of solids and one of liquids are rivals however they are headed."""
    best = [source for source, rank in ranks.items() if rank == max(ranks.values())]
    sides = {side_of(source) for source in best}
    if None in sides:
        return best
    return best + [
        source for source, rank in ranks.items() if rank >= (True, LIKELY) and side_of(source) not in (None, *sides)
    ]


def _claim(raw: RawTable, source: str, matches: Matches, side: Side) -> tuple[float, ...]:
    """How well a column of names goes with the table's structures or parameters, or failing those with the side."""
    own_side, distinct = side_of(source), raw.sample(source).n_unique()
    is_first_of_its_kind = not re.search(r"[2-9]\W*$", source)
    values = [matches.sources[column] for column in ("smiles", *HANSEN, "cas") if column in matches.sources]
    if not values:
        return side is not None and own_side == side, is_first_of_its_kind, distinct
    table = pl.DataFrame([as_text(raw.table[column].head(1000)) for column in dict.fromkeys((source, *values))])
    # Each name should have one set of values, and each set of values one name.
    conflicts = 2 * table.n_unique() - table[source].n_unique() - table.select(values).n_unique()
    columns = raw.table.columns
    gap = min(map(columns.index, values)) - columns.index(source)
    return (
        own_side is not None and any(side_of(column) == own_side for column in values),
        -conflicts,
        own_side == "solid" and ("radius" in matches.sources or _are_repeat_units(raw, matches)),
        side is not None and own_side == side,
        own_side is not None and gap > 0 and 1 / gap,
        is_first_of_its_kind,
        distinct,
    )


def _first_words(raw: RawTable, sources: Sequence[str]) -> str | None:
    """The first column of words that mostly differ."""
    for source in sources:
        cells = raw.sample(source)
        is_words = holds_text(cells) and not holds_cas_numbers(cells) and "smiles" not in plain(source)
        if is_words and 2 * cells.n_unique() > len(cells) and not _are_jobs(cells):
            return source
    return None


def _take_first_text(raw: RawTable, free: Sequence[str], matches: Matches, reading: Reading) -> None:
    """Under a header that we do not know, a file's first column of distinct words still names its rows."""
    texts = [source for source in free[:2] if raw.from_text and holds_text(raw.sample(source))]
    if "smiles" in matches.sources:
        is_to_estimate = PARAMETERS.isdisjoint(matches.sources)
        texts = [source for source in texts if is_to_estimate and _first_words(raw, [source])]
    if not texts or "cas" in matches.sources:
        return
    source = (_are_jobs(raw.sample(texts[0])) and _first_words(raw, texts)) or texts[0]
    if 2 * raw.sample(source).n_unique() > len(raw.sample(source)):
        matches.sources["name"] = source
        matches.also_carried.add(source)
        reading.facts["names"] = f"from {quoted(source)}, the first column of text"


def _better_known(raw: RawTable, source: str, others: Sequence[str]) -> list[str]:
    """Columns of built-in substances, where a weakly headed column holds none."""
    texts = [other for other in others[:10] if other != source and _first_words(raw, [other])]
    if not texts:
        return []
    from screen._reading.values.directory import are_known

    def known(column: str) -> pl.Series:
        return are_known(as_text(raw.sample(column).head(_JUDGED_NAMES)))

    return [] if known(source).any() else [other for other in texts if 2 * known(other).sum() > len(known(other))]
