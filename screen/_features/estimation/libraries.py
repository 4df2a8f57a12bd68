"""Estimate a whole library, a chunk at a time."""

from collections import Counter
from collections.abc import Generator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import polars as pl

from screen._features.estimation.processes import estimator
from screen._reading.sources import load_library
from screen._reading.stream import LibraryStream, open_library
from screen._runtime.errors import InputError, counted, notice, require, some, suggestion
from screen._runtime.progress import tracking
from screen._runtime.threads import ordered_map, spans, thread_count
from screen._substances.estimator.filling import LACKS_HANSEN, VALUES, filled, prepared
from screen._substances.estimator.marks import POLYMER_NOTE
from screen._substances.library import Library, require_clean

_CHUNK_ROWS = 50_000  # read and written at a time
_BATCH_ROWS = 500  # handed to a process at a time
_ROWS_WORTH_A_PROCESS = 1_500  # about as long as one takes to start


def estimate(
    source: Any,
    *,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
    threads: int | None = None,
) -> pl.DataFrame:
    """Fill in missing Hansen parameters and molar volumes from the `smiles` column. Needs the `smiles` extra.

    A SMILES with two `*` is a polymer's repeat unit, and its estimate is rough. Values already in the source are
    kept, and no name is looked up. The result is a library with the same rows in the same order, which adds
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
    if "smiles" not in stream.schema:
        raise InputError(
            f"{stream.label} has no 'smiles' column.{suggestion('smiles', stream.schema)} Add one, or say which "
            "column holds the structures: --map smiles=HEADER."
        )
    return _chunks(stream, max(1, min(cores, stream.rows // _ROWS_WORTH_A_PROCESS)))


def _chunks(stream: LibraryStream, processes: int) -> Generator[pl.DataFrame, None, None]:
    tally = _Tally()
    with estimator(processes) as estimate_batch, tracking(stream.rows, "structures") as advance:
        fill = partial(filled, estimate=estimate_batch)
        for rows in spans(stream.rows, _CHUNK_ROWS) if stream.rows else [range(0)]:
            table = _checked(stream.read(rows.start, rows.stop))
            parts = [table.clear()]
            for part in ordered_map(fill, table.iter_slices(_BATCH_ROWS), processes):
                parts.append(part)
                advance(part.height)
            result = pl.concat(parts, rechunk=True)
            tally.add(result.filter(table.select(LACKS_HANSEN).to_series()))
            if rows.stop < stream.rows:
                yield result
    # Before the last chunk, since a terminal that has enough rows asks for no more.
    tally.announce()
    yield result


def _checked(library: Library) -> pl.DataFrame:
    # A value that could not be read is no gap: an estimate would silently take its place.
    require_clean(library, VALUES)
    return prepared(library.table.with_columns(pl.col("smiles").cast(pl.String)))


@dataclass
class _Tally:
    """What became of the rows that lacked Hansen parameters."""

    failures: Counter[str] = field(default_factory=Counter)
    first_failure: str | None = None
    outside_domain: int = 0
    repeat_units: int = 0

    def add(self, rows: pl.DataFrame) -> None:
        failed = rows.filter(LACKS_HANSEN)
        self.failures.update(failed["estimate_note"])
        if self.first_failure is None and failed.height:
            self.first_failure = failed["name"][0]
        self.outside_domain += int(rows["outside_domain"].sum())
        self.repeat_units += int((rows["estimate_note"] == POLYMER_NOTE).sum())

    def announce(self) -> None:
        if self.failures:
            reasons = some([f"{reason} ({count:,})" for reason, count in self.failures.most_common()])
            rows = counted(self.failures.total(), "row")
            notice(f"No estimate for {rows}, first {self.first_failure!r}: {reasons}. See estimate_note.")
        if self.outside_domain:
            unlike = counted(self.outside_domain, "row")
            notice(f"Unreliable, being unlike the training compounds: {unlike}. See outside_domain.")
        if self.repeat_units:
            notice(
                f"Polymer estimates ({counted(self.repeat_units, 'row')}) are rough: about 5 MPa^0.5 off in Ra, "
                "as much as a whole solubility radius."
            )
