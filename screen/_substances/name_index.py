"""Which rows of a table a name fits: exactly, or else by another spelling."""

from functools import cache, cached_property

import polars as pl

from screen._substances.built_in import builtin
from screen._substances.name_keys import abbreviates, name_keys, spelling_keys, stems_and_tails

_FEW_NAMES = 1000
_FITS = {"place": pl.UInt32, "row": pl.Int64}


def name_index(table: pl.DataFrame) -> pl.DataFrame:
    """Every name, CAS number and alias as `text` and `key`, with its `row`."""
    rows = pl.int_range(table.height, eager=True)
    parts = [pl.DataFrame({"text": table[column], "row": rows}) for column in ("name", "cas") if column in table]
    if "aliases" in table:
        parts.append(pl.DataFrame({"text": table["aliases"].str.split(";"), "row": rows}).explode("text"))
    index = pl.concat(parts).drop_nulls()
    index = index.with_columns(key=name_keys(index["text"]))
    return index.filter(index["key"] != "")


class NameIndex:
    """The names of one table. Its other spellings are worked out only once a name fits nothing exactly."""

    def __init__(self, table: pl.DataFrame) -> None:
        self.table = table
        self.entries = name_index(table)

    def rows(self, names: pl.Series) -> pl.Series:
        """For each name the sorted list of rows that it fits, or null."""
        found = self.fits(names).group_by("place").agg(rows=pl.col("row").sort())
        places = pl.int_range(len(names), dtype=pl.UInt32, eager=True).to_frame("place")
        return places.join(found, on="place", how="left", maintain_order="left")["rows"]

    def fits(self, names: pl.Series) -> pl.DataFrame:
        """The `place` of a name and a `row` that it fits, by the first `rule` under which it fits any."""
        asked = names.cast(pl.String).to_frame("text").with_row_index("place").drop_nulls()
        asked = asked.with_columns(key=name_keys(asked["text"]))
        found = []
        for number, rule in enumerate((self._exact, self._respelled, self._with_a_tail, self._half_of_a_name)):
            found.append(rule(asked).select(*_FITS).unique().with_columns(rule=number))
            asked = asked.filter(~asked["place"].is_in(found[-1]["place"].implode()))
            if asked.is_empty():
                break
        return pl.concat(found)

    @cached_property
    def spellings(self) -> pl.DataFrame:
        return _respell(self.entries)

    def _exact(self, asked: pl.DataFrame) -> pl.DataFrame:
        return _joined(asked, self.entries)

    def _respelled(self, asked: pl.DataFrame) -> pl.DataFrame:
        return _joined(_respell(asked), self.spellings)

    def _with_a_tail(self, asked: pl.DataFrame) -> pl.DataFrame:
        """'Dimethyl sulfoxide (DMSO)' fits what both halves fit. Halves that disagree fit two substances."""
        halves = stems_and_tails(asked["text"])
        halves = halves.with_columns(place=asked["place"].gather(halves["place"]))
        distinct = halves.drop("place").unique()
        by_stem = self._plain_rows(distinct["stem"])
        distinct = distinct[list(by_stem)]
        by_tail = self._plain_rows(distinct["tail"])
        is_one = _are_one_substance(distinct)
        fitting = []
        for place, (is_bracketed, rows) in enumerate(zip(distinct["is_bracketed"], by_stem.values(), strict=True)):
            if others := by_tail.get(place):
                fitting.append(rows & others or (rows | others if is_bracketed else set()))
            else:
                fitting.append(rows if is_bracketed and is_one[place] else set())
        distinct = distinct.with_columns(row=pl.Series(map(list, fitting), dtype=pl.List(pl.Int64)))
        return halves.join(distinct.explode("row").drop_nulls(), on=["stem", "tail", "is_bracketed"])

    def _half_of_a_name(self, asked: pl.DataFrame) -> pl.DataFrame:
        """'DMSO' fits a row named 'Dimethyl sulfoxide (DMSO)'."""
        halves = self._halves(asked["key"])
        if halves.is_empty():
            return pl.DataFrame(schema=_FITS)
        found = _joined(_respell(asked), halves)
        pairs = found.select("stem", "tail").unique()
        return found.join(pairs.filter(_are_one_substance(pairs)), on=["stem", "tail"])

    def _halves(self, keys: pl.Series) -> pl.DataFrame:
        """Either half of the names that end in brackets. Splitting is slow, so a few keys narrow them first."""
        entries = self.spellings
        if len(keys) <= _FEW_NAMES:
            entries = entries.filter(entries["key"].str.contains_any(spelling_keys(keys).to_list()))
        halves = stems_and_tails(entries["text"]).filter("is_bracketed")
        halves = halves.select("stem", "tail", row=entries["row"].gather(halves["place"]))
        return _respell(pl.concat(halves.with_columns(key=name_keys(halves[half])) for half in ("stem", "tail")))

    def _plain_rows(self, names: pl.Series) -> dict[int, set[int]]:
        """The rows of the names that fit any as a whole, by place."""
        asked = name_keys(names).to_frame("key").with_row_index("place")
        exact = self._exact(asked)
        respelled = self._respelled(asked.join(exact, on="place", how="anti"))
        found = pl.concat([exact.select(*_FITS), respelled.select(*_FITS)]).group_by("place").agg("row")
        return {place: set(rows) for place, rows in found.rows()}


@cache
def compound_names() -> NameIndex:
    return NameIndex(builtin("compounds").table)


@cache
def built_in_names() -> NameIndex:
    """Every built-in substance, with the smallest `library` that holds it."""
    flags = pl.when("common").then(pl.lit("common")).when("liquid").then(pl.lit("solvents"))
    compounds = builtin("compounds").table.select(
        "name", "cas", "aliases", library=flags.otherwise(pl.lit("compounds"))
    )
    solids = pl.concat(
        builtin(name).table.select("name", "aliases", library=pl.lit(name))
        for name in ("polymers", "materials", "surfaces")
    )
    materials = builtin("materials").table.select("name", more="aliases")
    solids = solids.unique("name", keep="first", maintain_order=True)
    solids = solids.join(materials, on="name", how="left", maintain_order="left")
    solids = solids.select("name", "library", aliases=pl.coalesce("more", "aliases"))
    return NameIndex(pl.concat([compounds, solids], how="diagonal"))


def _are_one_substance(pairs: pl.DataFrame) -> pl.Series:
    """For each `stem` and `tail`. The built-ins know that 2-butanone is MEK, and that polyethylene is not PET."""
    if pairs.is_empty():
        return pl.Series(dtype=pl.Boolean)
    by_stem, by_tail = (built_in_names()._plain_rows(pairs[half]) for half in ("stem", "tail"))
    return pl.Series(
        bool(by_stem[place] & by_tail[place]) if place in by_stem and place in by_tail else abbreviates(tail, stem)
        for place, (stem, tail) in enumerate(pairs.select("stem", "tail").rows())
    )


def _respell(keyed: pl.DataFrame) -> pl.DataFrame:
    keyed = keyed.with_columns(key=spelling_keys(keyed["key"]))
    return keyed.filter(keyed["key"] != "")


def _joined(asked: pl.DataFrame, entries: pl.DataFrame) -> pl.DataFrame:
    """Filtering the longer side first spares a hash table of a million names."""
    if asked.height < entries.height:
        entries = entries.filter(entries["key"].is_in(asked["key"].implode()))
    else:
        asked = asked.filter(asked["key"].is_in(entries["key"].implode()))
    return asked.select("place", "key").join(entries, on="key")
