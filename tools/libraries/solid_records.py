"""Expand the model-labelled records of solid_records.toml to one row for each solid and liquid."""

import tomllib
from pathlib import Path

import polars as pl

from screen._substances.names import name_index, name_keys
from tools.libraries.reference import DELTAS

_COLD_VERDICTS = ("dissolves", "attacks", "resists")
_UNSURE = "unsure"
_SCHEMA = {
    "solid": pl.String, "cas": pl.String, "liquid": pl.String,
    "verdict": pl.String, "dissolves_at": pl.Float64, "when_cold": pl.String,
}  # fmt: skip


def records(compounds: pl.DataFrame) -> pl.DataFrame:
    """Every record, with the Hansen parameters of its liquid."""
    liquids = _Liquids(compounds)
    entries = _read("solid_records")
    rows = []
    for solid, entry in entries.items():
        cold = _cold_verdicts(solid, entries, liquids)
        hot = {}
        for item in _items(entry.get("hot", "")):
            name, temperature = item.rsplit(" ", 1)
            hot[liquids.row(name)] = float(temperature)
        for row in sorted(cold.keys() | hot.keys()):
            identity = (solid, compounds["cas"][row], compounds["name"][row])
            if row not in hot:
                rows.append((*identity, cold[row], None, None))
            elif cold.get(row) == "dissolves":
                raise ValueError(f"{solid}: {identity[2]} dissolves it both cold and only hot")
            else:
                rows.append((*identity, "dissolves hot", hot[row], cold.get(row)))
    table = pl.DataFrame(rows, _SCHEMA, orient="row")
    if table["cas"].has_nulls():
        raise ValueError(f"No CAS number: {set(table.filter(pl.col('cas').is_null())['liquid'])}")
    points = compounds.select(pl.col("name").alias("liquid"), *DELTAS)
    return table.join(points, on="liquid", how="left", maintain_order="left", validate="m:1")


class _Liquids:
    """The built-in compounds by name or alias, and the families that stand for several of them."""

    def __init__(self, compounds: pl.DataFrame) -> None:
        index = name_index(compounds).group_by("key").agg(pl.col("row").unique())
        self._rows_of_key: dict[str, list[int]] = dict(index.iter_rows())
        self.families: dict[str, str] = _read("solid_record_families")

    def row(self, name: str) -> int:
        rows = self._rows_of_key.get(name_keys(pl.Series([name]))[0], [])
        if len(rows) != 1:
            raise ValueError(f"{name!r} fits {len(rows)} built-in compounds")
        return rows[0]

    def rows(self, name: str) -> list[int]:
        if name not in self.families:
            return [self.row(name)]
        return [row for member in _items(self.families[name]) for row in self.rows(member)]


def _cold_verdicts(solid: str, entries: dict, liquids: _Liquids) -> dict[int, str]:
    """A liquid that is named outranks its family, and both outrank the solid that this one is `like`."""
    entry = entries[solid]
    if unknown := entry.keys() - {*_COLD_VERDICTS, _UNSURE, "hot", "like"}:
        raise ValueError(f"{solid}: unknown keys {unknown}")
    verdicts = _cold_verdicts(entry["like"], entries, liquids) if "like" in entry else {}
    for by_family in (True, False):
        stated: dict[int, str] = {}
        for verdict in (*_COLD_VERDICTS, _UNSURE):
            for name in _items(entry.get(verdict, "")):
                if (name in liquids.families) != by_family:
                    continue
                for row in liquids.rows(name):
                    if stated.setdefault(row, verdict) != verdict:
                        raise ValueError(f"{solid}: {name} is both {stated[row]} and {verdict}")
        verdicts |= stated
    return {row: verdict for row, verdict in verdicts.items() if verdict != _UNSURE}


def _items(text: str) -> list[str]:
    return [" ".join(item.split()) for item in text.split(";") if item.strip()]


def _read(name: str) -> dict:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))
