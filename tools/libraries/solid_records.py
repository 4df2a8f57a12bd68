"""Expand the model-labelled records in solid_behaviour/ to one row for each solid and liquid.

A solid's table there lists liquids, or families of them, under `dissolves`, `attacks` and `resists` (near room
temperature) and under `hot` (each with a rough temperature in °C). Where two entries cover a liquid, the narrower one
holds; `unsure` takes a liquid out again. `like` starts from another solid's records near room temperature.
`inert` says that liquids without a record should leave the solid alone as well, and `special_solvents` that its
solvents are not simply the nearest in Hansen space, so that only a record may say `dissolves`.
"""

import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import polars as pl

from screen._substances.name_index import name_index
from screen._substances.name_keys import name_keys
from tools.libraries.reference import DELTAS

Label = TypeVar("Label")

_FOLDER = Path(__file__).with_name("solid_behaviour")
_FAMILIES = _FOLDER / "families.toml"
_COLD_VERDICTS = ("dissolves", "attacks", "resists")
_UNSURE = "unsure"
_SCHEMA = {
    "solid": pl.String, "cas": pl.String, "liquid": pl.String,
    "verdict": pl.String, "dissolves_at": pl.Float64, "when_cold": pl.String,
    "reacts": pl.Boolean, "may_dissolve": pl.Boolean,
}  # fmt: skip


def records(compounds: pl.DataFrame) -> pl.DataFrame:
    """Every record, with the Hansen parameters of its liquid, and whether that is a reagent that `reacts`.

    `may_dissolve` marks an attack that is stated for a whole family, some of which may be slow solvents.
    """
    liquids, entries, rows = Liquids(compounds), _entries(), []
    reagents = liquids.rows("reagents")
    for solid, entry in entries.items():
        cold = _cold_verdicts(solid, entries, liquids)
        heated = (item.rsplit(" ", 1) for item in _items(entry.get("hot", "")))
        hot = liquids.labelled(solid, [(name, float(temperature)) for name, temperature in heated])
        named = [name for name in _items(entry.get("attacks", "")) if name not in liquids.families]
        only_attack = {row for name in named for row in liquids.rows(name)}
        for row in sorted(cold.keys() | hot.keys()):
            cas, liquid = compounds["cas"][row], compounds["name"][row]
            if cas is None:
                raise ValueError(f"{solid}: {liquid} has no CAS number")
            if row in hot and cold.get(row) == "dissolves":
                raise ValueError(f"{solid}: {liquid} dissolves it both cold and only hot")
            outcome = ("dissolves hot", hot[row], cold.get(row)) if row in hot else (cold[row], None, None)
            may_dissolve = outcome[0] == "attacks" and row not in only_attack
            rows.append((solid, cas, liquid, *outcome, row in reagents, may_dissolve))
    points = compounds.select(pl.col("name").alias("liquid"), *DELTAS)
    table = pl.DataFrame(rows, _SCHEMA, orient="row")
    return table.join(points, on="liquid", how="left", maintain_order="left", validate="m:1")


def solids_marked(key: str) -> set[str]:
    return {solid for solid, entry in _entries().items() if entry.get(key)}


class Liquids:
    """The built-in compounds by name or alias, and the families that stand for several of them."""

    def __init__(self, compounds: pl.DataFrame) -> None:
        index = name_index(compounds).group_by("key").agg(pl.col("row").unique())
        self._names = compounds["name"]
        self._rows_of_key: dict[str, list[int]] = dict(index.iter_rows())
        self._found: dict[str, frozenset[int]] = {}
        self.families: dict[str, str] = _read(_FAMILIES)

    def rows(self, name: str) -> frozenset[int]:
        if name not in self._found:
            self._found[name] = frozenset(self._look_up(name))
        return self._found[name]

    def labelled(self, solid: str, statements: Iterable[tuple[str, Label]]) -> dict[int, Label]:
        """Each liquid's label from the narrowest statement about it, which must lie within any that it overrules."""
        covering: dict[int, list[tuple[frozenset[int], Label]]] = {}
        for name, label in statements:
            for row in self.rows(name):
                covering.setdefault(row, []).append((self.rows(name), label))
        labels = {}
        for row, stated in covering.items():
            narrowest, labels[row] = min(stated, key=lambda statement: len(statement[0]))
            for members, label in stated:
                if label != labels[row] and not narrowest < members:
                    raise ValueError(f"{solid}: {self._names[row]} is both {labels[row]} and {label}")
        return labels

    def _look_up(self, name: str) -> list[int]:
        if name in self.families:
            return [row for member in _items(self.families[name]) for row in self.rows(member)]
        rows = self._rows_of_key.get(name_keys(pl.Series([name]))[0], [])
        if len(rows) != 1:
            raise ValueError(f"{name!r} fits {len(rows)} built-in compounds")
        return rows


def _cold_verdicts(solid: str, entries: dict[str, Any], liquids: Liquids) -> dict[int, str]:
    entry = entries[solid]
    if unknown := entry.keys() - {*_COLD_VERDICTS, _UNSURE, "hot", "like", "inert", "special_solvents"}:
        raise ValueError(f"{solid}: unknown keys {unknown}")
    verdicts = _cold_verdicts(entry["like"], entries, liquids) if "like" in entry else {}
    statements = [(name, verdict) for verdict in (*_COLD_VERDICTS, _UNSURE) for name in _items(entry.get(verdict, ""))]
    verdicts |= liquids.labelled(solid, statements)
    return {row: verdict for row, verdict in verdicts.items() if verdict != _UNSURE}


def _entries() -> dict[str, Any]:
    files = sorted(set(_FOLDER.glob("*.toml")) - {_FAMILIES})
    return {solid: entry for file in files for solid, entry in _read(file).items()}


def _items(text: str) -> list[str]:
    return [" ".join(item.split()) for item in text.split(";") if item.strip()]


def _read(file: Path) -> dict[str, Any]:
    return tomllib.loads(file.read_text(encoding="utf-8"))
