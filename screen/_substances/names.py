"""Find substances by name, CAS number or alias. A match is never a guess."""

import re
from collections.abc import Iterable

import polars as pl

from screen._runtime.errors import InputError, encodable, quoted, some
from screen._substances.library import Library
from screen._substances.name_index import NameIndex, built_in_names
from screen._substances.name_keys import name_keys
from screen._substances.no_match import no_match

_BY_BUILT_IN_CAS = 99  # a rule after all those of the index


def find_rows(library: Library, names: Iterable[str]) -> list[int]:
    """The sorted rows that the names stand for. `#12` stands for the row at that position."""
    return find_rows_in([library], names)


def find_rows_in(pieces: Iterable[Library], names: Iterable[str]) -> list[int]:
    """The same for a library that comes in consecutive pieces."""
    rows, misses = match_names(pieces, names)
    for message in misses.values():
        raise InputError(message)
    return sorted({row for fitting in rows.values() for row in fitting})


def matching_rows(library: Library, name: str) -> list[int]:
    """The rows of one name, which may be none."""
    return match_names([library], [name], explain=False)[0][name]


def match_names(
    pieces: Iterable[Library], names: Iterable[str], *, explain: bool = True
) -> tuple[dict[str, list[int]], dict[str, str]]:
    """The rows of each name, and the message for each that has none. A name that fits two substances is refused.

    Near names are suggested from the last piece.
    """
    wanted = [names] if isinstance(names, str) else list(dict.fromkeys(map(str, names)))
    if not wanted:
        return {}, {}
    texts = pl.Series([encodable(name) for name in wanted])
    size, matches = 0, []
    for piece in pieces:
        table, index = piece.table, NameIndex(piece.table)
        hits = _with_synonyms(index.fits(texts), texts, table)
        cas = table["cas"][hits["row"]] if "cas" in table else pl.lit(None, pl.String)
        matches.append(hits.with_columns(row=hits["row"] + size, name=table["name"][hits["row"]], cas=cas))
        size += table.height
    hits = pl.concat(matches)
    rows, misses = {}, {}
    for place, name in enumerate(wanted):
        fitting = hits.filter(hits["place"] == place)
        if fitting.height > 1:
            fitting = fitting.filter(fitting["rule"] == fitting["rule"].min()).sort("row")
            _check_one_substance(name, fitting, piece._label)
        rows[name] = fitting["row"].to_list() or _row_at(name, size)
        if explain and not rows[name]:
            misses[name] = no_match(name, piece._label, index)
    return rows, misses


def _with_synonyms(hits: pl.DataFrame, texts: pl.Series, table: pl.DataFrame) -> pl.DataFrame:
    """A name that the table lacks still fits its row with the CAS number of the one built-in of that name."""
    if "cas" not in table or hits["place"].n_unique() == len(texts):
        return hits
    known = built_in_names()
    fits = known.fits(texts).filter(pl.col("place").is_unique()).join(hits, on="place", how="anti")
    numbers = fits.select("place", cas=known.table["cas"].gather(fits["row"])).drop_nulls()
    rows = table["cas"].is_in(numbers["cas"].implode()).arg_true().cast(pl.Int64)
    found = numbers.join(pl.DataFrame({"cas": table["cas"].gather(rows), "row": rows}), on="cas")
    return pl.concat([hits, found.select("place", "row", rule=_BY_BUILT_IN_CAS)])


def _row_at(name: str, size: int) -> list[int]:
    return [int(name[1:])] if re.fullmatch(r"#[0-9]{1,12}", name) and int(name[1:]) < size else []


def _check_one_substance(name: str, fitting: pl.DataFrame, label: str) -> None:
    """Rows are one substance when their CAS numbers agree, and those that have none share a name with the rest."""
    rows, names, cas = fitting["row"], fitting["name"], fitting["cas"]
    keys = name_keys(names)
    registered = set(keys.filter(cas.is_not_null())) or {keys[0]}
    if cas.drop_nulls().n_unique() <= 1 and registered.issuperset(keys):
        return
    shown = [
        f"#{row} {quoted(own_name)}{f' ({number})' if number else ''}"
        for row, own_name, number in zip(rows[:6], names, cas, strict=False)
    ]
    raise InputError(
        f"{quoted(name)} fits different substances in {label}: {some(shown, len(rows), shown=6)}. "
        f"Choose one by its own name, its CAS number or its position, such as '#{rows[0]}'."
    )
