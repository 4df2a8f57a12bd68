"""Where rows go: to a file, to a terminal as a table with units, or to a pipe as CSV."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import polars as pl

from screen._cli.messages import tell
from screen._runtime.errors import counted
from screen._runtime.storage import without_secrets
from screen._writing.batches import as_plain_frame
from screen._writing.csv_writer import write_batches
from screen._writing.files import extension, write_file

if TYPE_CHECKING:
    from screen._engine.pairs.screen import Screen

TERMINAL_ROWS = 600


def emit(
    rows: pl.DataFrame | Iterable[pl.DataFrame],
    output: str | None = None,
    *,
    footer: str = "",
    units: Mapping[str, str] | None = None,
    description: Mapping[str, Any] | None = None,
) -> None:
    """Deliver a table, or a stream of at least one batch. The footer and units go to a terminal or a workbook."""
    batches = [rows] if isinstance(rows, pl.DataFrame) else rows
    if output is not None:
        about = {"units": dict(units or {}), "remark": footer} if extension(output) == ".xlsx" else {}
        write_file(output, batches, {**about, **(description or {})})
        wrote(output)
    elif sys.stdout.isatty():
        _print_table(batches, footer, units or {})
    else:
        _print_csv(batches)


def emit_grid(batches: Iterable[pl.DataFrame], screen: "Screen", cells: str) -> None:
    """Print a wide grid, filled with the column `cells`."""
    from screen._engine.planning.columns import result_units
    from screen._engine.results.error_statement import error_statement

    units, errors = result_units(screen.columns), error_statement(screen, [cells]) if sys.stdout.isatty() else ""
    emit(batches, footer=f"Cells hold {cells}{f' in {units[cells]}' if units else ''}. {errors}", units=units)


def is_for_terminal(output: str | None) -> bool:
    return output is None and sys.stdout.isatty()


def wrote(output: str) -> None:
    if sys.stderr.isatty():
        tell(f"Wrote {without_secrets(output)}")


def _print_csv(batches: Iterable[pl.DataFrame]) -> None:
    try:
        sys.stdout.flush()
        write_batches(sys.stdout.buffer, batches)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # The reader has all that it wants. Python must find nothing left to flush at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _print_table(batches: Iterable[pl.DataFrame], footer: str, units: Mapping[str, str]) -> None:
    from screen._cli.table import print_table

    rows, remark = first_rows(batches)
    print_table(rows, units, f"{remark}\n{footer}".strip())


def first_rows(batches: Iterable[pl.DataFrame]) -> tuple[pl.DataFrame, str]:
    """As many as a terminal shows, and a remark if there are more or none."""
    from screen._engine.results.notices import finish_early

    frames, remark = [], ""
    for batch in batches:
        frames.append(batch.head(TERMINAL_ROWS + 1))
        if sum(map(len, frames)) > TERMINAL_ROWS:
            finish_early(batches)
            break
    whole = pl.concat(frames)
    if whole.height > TERMINAL_ROWS:
        remark = f"Only the first {counted(TERMINAL_ROWS, 'row')} are shown; -o FILE or a pipe gets all."
    elif whole.is_empty():
        remark = "No rows."
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    return as_plain_frame(whole.head(TERMINAL_ROWS)), remark
