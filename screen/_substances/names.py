"""Find substances by name, CAS number or alias."""

import re
from collections.abc import Iterable

import polars as pl

from screen._runtime.errors import InputError, quoted, some, suggestion
from screen._substances.library import Library

_MOST_NAMES_COMPARED = 20_000


def find_rows(library: Library, names: Iterable[str]) -> list[int]:
    """The sorted rows that the names stand for. `#12` stands for the row at that position."""
    return find_rows_in([library], names)


def find_rows_in(pieces: Iterable[Library], names: Iterable[str]) -> list[int]:
    """The same for a library that comes in consecutive pieces. Near names are suggested from the last."""
    wanted = [names] if isinstance(names, str) else [str(name) for name in names]
    if not wanted:
        return []
    keys = name_keys(pl.Series([name.encode(errors="replace").decode() for name in wanted]))
    size, matches = 0, []
    for piece in pieces:
        table, index = piece.table, name_index(piece.table)
        hits = index.filter(index["key"].is_in(keys.to_list()))
        cas = table["cas"][hits["row"]] if "cas" in table else pl.lit(None, pl.String)
        matches.append(hits.with_columns(row=hits["row"] + size, name=table["name"][hits["row"]], cas=cas))
        size += table.height
    hits = pl.concat(matches)
    found: set[int] = set()
    for name, key in zip(wanted, keys, strict=True):
        fitting = hits.filter(hits["key"] == key).unique("row").sort("row")
        _check_one_substance(name, fitting, piece._label)
        found.update(fitting["row"].to_list() or _row_at(name, size, piece._label, index))
    return sorted(found)


def name_keys(names: pl.Series) -> pl.Series:
    """Names as they are compared: letter case, padding and the kind of hyphen or space do not count."""
    if names.str.contains(r"[^ -~]|  ").any():
        names = names.str.normalize("NFKC").str.replace_all("[‐‑‒–−]", "-").str.replace_all(r"\s+", " ")
    return names.str.strip_chars().str.to_lowercase()


def name_index(table: pl.DataFrame) -> pl.DataFrame:
    """Every name, CAS number and alias as `text` and `key`, with its `row`."""
    rows = pl.int_range(table.height, eager=True)
    parts = [pl.DataFrame({"text": table[column], "row": rows}) for column in ("name", "cas") if column in table]
    if "aliases" in table:
        parts.append(pl.DataFrame({"text": table["aliases"].str.split(";"), "row": rows}).explode("text"))
    index = pl.concat(parts).drop_nulls()
    index = index.with_columns(key=name_keys(index["text"]))
    return index.filter(index["key"] != "")


def _row_at(name: str, size: int, label: str, index: pl.DataFrame) -> list[int]:
    if re.fullmatch(r"#[0-9]{1,12}", name) and int(name[1:]) < size:
        return [int(name[1:])]
    texts = index["text"].str.strip_chars()
    if len(texts) > _MOST_NAMES_COMPARED:
        texts = texts.filter(index["key"].str.starts_with(name[:2].lower())).head(_MOST_NAMES_COMPARED)
    near = suggestion(name, texts)
    if not near and len(name) > 2:
        holders = texts.filter(texts.str.to_lowercase().str.contains(name.lower(), literal=True)).unique()
        shortest = sorted(holders, key=lambda text: (len(text), text))[:3]
        near = f" Did you mean {' or '.join(map(quoted, shortest))}?" if shortest else ""
    remedy = near or " `hsp-screen library SOURCE -o names.csv` lists what it has."
    raise InputError(f"{label} has no name, CAS number or alias {quoted(name)}.{remedy}")


def _check_one_substance(name: str, fitting: pl.DataFrame, label: str) -> None:
    """Rows are one substance when their CAS numbers agree, and those that have none share a name with the rest."""
    if fitting.height <= 1:
        return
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
