"""What a result was made from: the record in a manifest and in a file's metadata."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl
import xxhash

from screen._engine.pairs.chunks import Chunks
from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import result_units
from screen._engine.ranking.plan import Ranking
from screen._writing.batches import as_plain_frame

_TEXT_ROWS = 1 << 16


def describe(screen: Screen, **further: Any) -> dict[str, Any]:
    physics = screen.physics
    options = {
        "columns": list(screen.columns),
        "where": _spelled(screen.where),
        "temperature": physics.temperature,
        "precision": np.finfo(physics.dtype).bits,
        "types": [str(kind) for kind in screen.frame(screen.no_pairs()).dtypes],
        **screen.choices,
        **further,
    }
    inputs = {
        f"{role}s": {"source": source.selection.stream.label, "rows": source.size, "fingerprint": _fingerprint(source)}
        for role, source in screen.chunks.items()
    }
    record = {"inputs": inputs, "model": physics.model.name, "params": dict(physics.params), "options": options}
    units = result_units(screen.columns) | {"temperature": "°C"}
    # Through JSON, so that it compares equal to its stored copy.
    return dict(json.loads(json.dumps(record | {"units": units}, default=str)))


def describe_ranking(ranking: Ranking) -> dict[str, Any]:
    best = "lowest" if ranking.sign > 0 else "highest"
    return describe(ranking.screen, ranking={"by": ranking.column, "first": best, "k": ranking.k, "per": ranking.per})


def identity(description: Mapping[str, Any]) -> dict[str, Any]:
    """What must agree for two runs to be the same job. Where the inputs are kept does not matter."""
    inputs = {side: described["fingerprint"] for side, described in description["inputs"].items()}
    return {**inputs, "model": description["model"], "params": description["params"], **description["options"]}


def job_id(description: Mapping[str, Any]) -> str:
    return xxhash.xxh3_64_hexdigest(json.dumps(identity(description), sort_keys=True).encode())


def _spelled(where: str | pl.Expr | None) -> str | None:
    if not isinstance(where, pl.Expr):
        return where
    # The text of an expression leaves out the middle of long lists.
    return f"{where} #{xxhash.xxh3_64_hexdigest(where.meta.serialize())}"


def _fingerprint(source: Chunks) -> str:
    """A hash of the rows and values that the screen uses, whatever the file's format and however it is chunked."""
    hashes: dict[tuple[str, str], Any] = {}

    def feed(column: str, aspect: str, content: Any) -> None:
        hashes.setdefault((column, aspect), xxhash.xxh3_128()).update(content)

    for side, _, _ in source.each():
        feed("", "rows", np.ascontiguousarray(side.rows, "<i8"))
        for column in as_plain_frame(pl.DataFrame([series for series in side.table if series.name in source.deciding])):
            name, values = column.name, column.alias("")
            if values.dtype.is_float():
                feed(name, "numbers", np.ascontiguousarray(values.cast(pl.Float64).to_numpy(), "<f8"))
                continue
            values = values.cast(pl.String)
            lengths = values.str.len_bytes().cast(pl.Int64).fill_null(-1)
            feed(name, "lengths", np.ascontiguousarray(lengths.to_numpy(), "<i8"))
            for start in range(0, len(column), _TEXT_ROWS):
                feed(name, "text", values.slice(start, _TEXT_ROWS).str.join("").cast(pl.Binary).item())
    return xxhash.xxh3_128_hexdigest(
        json.dumps(sorted((*key, digest.hexdigest()) for key, digest in hashes.items())).encode()
    )
