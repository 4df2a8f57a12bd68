"""Estimate a whole library, a chunk at a time."""

from collections.abc import Generator, Mapping, Sequence
from typing import Any

import polars as pl

from screen._features.estimation.copolymers import CopolymerColumns, copolymer_columns
from screen._features.estimation.processes import estimator
from screen._reading.raw_table import SAMPLE_ROWS
from screen._reading.sources import load_library
from screen._reading.stream import LibraryStream, open_library
from screen._runtime.errors import InputError, quoted, require, some, suggestion
from screen._runtime.progress import tracking
from screen._runtime.threads import ordered_map, spans, thread_count
from screen._substances.estimator.batches import Estimates, joined
from screen._substances.estimator.filling import LACKS_HANSEN, VALUES, filled, prepared
from screen._substances.estimator.polymer_names import headed_as_polymers
from screen._substances.estimator.tally import Tally
from screen._substances.library import Library, require_clean

_CHUNK_ROWS = 50_000  # read and written at a time
_BATCH_ROWS = 1_000  # handed to a process at a time
_ROWS_WORTH_A_PROCESS = 2_500  # about as long as one takes to start


def estimate(
    source: Any,
    *,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
    threads: int | None = None,
) -> pl.DataFrame:
    """Fill in missing Hansen parameters and molar volumes from the `smiles` column. Needs the `smiles` extra.

    A SMILES with two `*` is a polymer's repeat unit, and its estimate is rough. Simple BigSMILES and copolymers with
    their fractions work too. Values already in the source are kept, and no name is looked up.

    The result is a library with the same rows in the same order, which adds
    `estimated`, `estimate_uncertainty` (the Ra that holds the true point four times in five), `outside_domain`,
    `molar_volume_estimated`, `hansen_source` and `estimate_note`. A structure that cannot be estimated keeps its
    nulls, with the reason as its note. `threads` limits the cores used.
    """
    return pl.concat(list(estimated_chunks(source, sheet=sheet, mapping=mapping, units=units, threads=threads)))


def estimated_chunks(
    source: Any, *, threads: int | None = None, **reader_options: Any
) -> Generator[pl.DataFrame, None, None]:
    """The result of `estimate` in at least one chunk. Bad input is refused now, before the first is asked for."""
    require("rdkit", "smiles")
    cores = thread_count(threads)
    if any(option is not None for option in reader_options.values()):
        source = load_library(source, look_up=False, **reader_options)
    stream = open_library(source, look_up=False)
    copolymers = copolymer_columns(stream.read(0, min(stream.rows, SAMPLE_ROWS)).table)
    if "smiles" not in stream.schema and len(copolymers.units) < 2:
        alike = [name for name in stream.schema if "smiles" in name.lower()]
        near = suggestion("smiles", stream.schema) if not alike else f" It has {some(list(map(quoted, alike)))}."
        raise InputError(
            f"{stream.label} has no 'smiles' column.{near} Add one, or say which column holds the structures: "
            "--map smiles=HEADER."
        )
    return _chunks(stream, copolymers, max(1, min(cores, stream.rows // _ROWS_WORTH_A_PROCESS)))


def _chunks(stream: LibraryStream, copolymers: CopolymerColumns, processes: int) -> Generator[pl.DataFrame, None, None]:
    tally = Tally()
    with estimator(processes) as estimate_batch, tracking(stream.rows, "structures") as advance:

        def estimate_all(structures: Sequence[str | None]) -> Estimates:
            batches = [structures[rows.start : rows.stop] for rows in spans(len(structures), _BATCH_ROWS)]
            found = []
            for batch in ordered_map(estimate_batch, batches or [[]], processes):
                found.append(batch)
                advance(len(batch.reasons))
            return joined(found)

        for rows in spans(stream.rows, _CHUNK_ROWS) if stream.rows else [range(0)]:
            table, structures = _checked(stream.read(rows.start, rows.stop), copolymers)
            result = filled(table, estimate_all, structures, headed_as_polymers(stream.headers))
            advance(table.drop_nulls(VALUES).height)
            tally.add(result.filter(table.select(LACKS_HANSEN).to_series()))
            if rows.stop < stream.rows:
                yield result
    # Before the last chunk, since a terminal that has enough rows asks for no more.
    copolymers.announce()
    tally.announce()
    yield result


def _checked(library: Library, copolymers: CopolymerColumns) -> tuple[pl.DataFrame, pl.Series]:
    # A value that could not be read is no gap: an estimate would silently take its place.
    require_clean(library, VALUES)
    table, structures = library.table, copolymers.structures(library.table)
    if "smiles" not in table:
        table = table.clone().insert_column(1, structures.alias("smiles"))
    return prepared(table.with_columns(pl.col("smiles").cast(pl.String))), structures
