"""What a result was made from: the record in a manifest and in a file's metadata."""

import json
from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import polars as pl
import xxhash

from screen._engine.pairs.chunks import Chunks
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side
from screen._engine.planning.columns import result_units
from screen._engine.ranking.plan import Ranking
from screen._features.jobs.conditions import spelled
from screen._runtime.threads import ordered_map, spans
from screen._writing.batches import as_plain_frame

_HASHED_ROWS = 1 << 17


def describe(screen: Screen, **further: Any) -> dict[str, Any]:
    physics = screen.physics
    options = {
        "columns": list(screen.columns),
        "where": spelled(screen.where),
        "temperature": physics.temperature,
        "precision": np.finfo(physics.dtype).bits,
        "types": [str(kind) for kind in screen.frame(screen.no_pairs()).dtypes],
        **screen.choices,
        **further,
    }
    inputs = {
        f"{role}s": {
            "source": source.selection.stream.label,
            "rows": source.size,
            "fingerprint": fingerprint(source, screen.threads),
        }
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


def fingerprint(source: Chunks, threads: int = 1, places: range | None = None) -> str:
    """A hash of the rows and values that the screen uses, whatever the file's format and however it is chunked."""
    hashes: defaultdict[tuple[str, str], Any] = defaultdict(xxhash.xxh3_128)
    for side, _, wanted in source.each(places):
        table = as_plain_frame(pl.DataFrame([series for series in side.table if series.name in source.deciding]))
        pieces = [wanted[piece.start : piece.stop] for piece in spans(len(wanted), _HASHED_ROWS)]
        for contents in ordered_map(partial(_as_bytes, side, table), pieces, threads):
            for key, content in contents.items():
                hashes[key].update(content)
    return xxhash.xxh3_128_hexdigest(
        json.dumps(sorted((*key, digest.hexdigest()) for key, digest in hashes.items())).encode()
    )


def _as_bytes(side: Side, table: pl.DataFrame, piece: range) -> dict[tuple[str, str], Any]:
    """By column and aspect."""
    contents: dict[tuple[str, str], Any] = {
        ("", "rows"): np.ascontiguousarray(side.rows_at(np.arange(piece.start, piece.stop)), "<i8")
    }
    for column in table:
        values = column.alias("").slice(piece.start, len(piece))
        if values.dtype.is_float():
            contents[column.name, "numbers"] = np.ascontiguousarray(values.cast(pl.Float64).to_numpy(), "<f8")
            continue
        text = values.cast(pl.String)
        packed = (text.fill_null("") if text.has_nulls() else text).to_arrow()
        _, offsets, characters = packed.buffers()
        ends = np.frombuffer(offsets, np.int64, len(text) + 1, 8 * packed.offset)
        lengths = np.diff(ends).astype("<i8", copy=False)
        if text.has_nulls():
            lengths[text.is_null().to_numpy()] = -1
        contents[column.name, "lengths"] = lengths
        contents[column.name, "text"] = memoryview(characters or b"")[ends[0] : ends[-1]]
    return contents
