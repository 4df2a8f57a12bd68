"""Where rows go: to a file, to a terminal as a table with units, or to a pipe as CSV."""

import math
import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import polars as pl

from screen._cli.messages import printable, tell
from screen._errors import counted
from screen._libraries import UNITS
from screen._output.batches import as_plain_frame
from screen._output.csv_writer import write_batches
from screen._output.files import write_file
from screen._storage import without_secrets

if TYPE_CHECKING:
    from screen._queries.plan import Screen

TERMINAL_ROWS = 600

_DECIMALS = {"°": 1, "°C": 1, "mN/m": 1, "mJ/m²": 1, "MPa^0.5": 2, "cm³/mol": 1, "%": 1}
_HEADINGS = {"ra": "Ra", "red": "RED", "chi": "χ", "delta_d": "δD", "delta_p": "δP", "delta_h": "δH"}


def emit(
    rows: pl.DataFrame | Iterable[pl.DataFrame],
    output: str | None = None,
    *,
    footer: str = "",
    units: Mapping[str, str] | None = None,
    description: Mapping[str, Any] | None = None,
) -> None:
    """Deliver a table, or a stream of at least one batch. The footer and further units are for the terminal only."""
    batches = [rows] if isinstance(rows, pl.DataFrame) else rows
    if output is not None:
        write_file(output, batches, description)
        wrote(output)
    elif sys.stdout.isatty():
        _print_table(batches, footer, units or {})
    else:
        _print_csv(batches)


def emit_screen(batches: Iterable[pl.DataFrame], screen: "Screen", cells: str | None = None) -> None:
    """Print a screen's rows; `cells` is the column that fills a wide grid."""
    from screen._queries.columns import result_units

    units, footer = result_units(screen.columns), model_footer(screen.physics.model)
    if cells is not None:
        footer = f"Cells hold {cells}{f' in {units[cells]}' if units else ''}. {footer}"
    emit(batches, footer=footer, units=units)


def wrote(output: str) -> None:
    if sys.stderr.isatty():
        tell(f"Wrote {without_secrets(output)}")


def model_footer(model: Any) -> str:
    return f"Predicted by the {model.name} model; typical error {model.typical_error}."


def _print_csv(batches: Iterable[pl.DataFrame]) -> None:
    try:
        sys.stdout.flush()
        write_batches(sys.stdout.buffer, batches)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # The reader has all that it wants. Python must find nothing left to flush at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _print_table(batches: Iterable[pl.DataFrame], footer: str, units: Mapping[str, str]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    frames = []
    for batch in batches:
        frames.append(batch.head(TERMINAL_ROWS + 1))
        if sum(map(len, frames)) > TERMINAL_ROWS:
            break
    whole = pl.concat(frames)
    frame = as_plain_frame(whole.head(TERMINAL_ROWS))

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    cells, least_width = [], 0
    for column in frame:
        unit = units.get(column.name) or UNITS.get(column.name, "")
        heading = printable(_HEADINGS.get(column.name, column.name))
        lines = [*_heading_lines(heading), *([unit] if unit else [])]
        cells.append(_cells(column, unit))
        width = max(map(len, [*lines, *cells[-1]]))
        if column.dtype.is_numeric():
            table.add_column(Text("\n".join(lines)), justify="right", no_wrap=True, min_width=width)
        else:
            width = min(width, max(16, *map(len, lines)))
            table.add_column(Text("\n".join(lines)), overflow="fold", min_width=width)
        least_width += width + 3
    for row in zip(*cells, strict=True):
        table.add_row(*map(Text, row))

    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    console = Console(highlight=False)
    # A line that wraps is better than a number cut short.
    console.width = max(console.width, least_width)
    console.print(table)
    if whole.height > TERMINAL_ROWS:
        footer = f"Only the first {counted(TERMINAL_ROWS, 'row')} are shown; -o FILE or a pipe gets all.\n{footer}"
    elif whole.is_empty():
        footer = f"No rows.\n{footer}"
    if footer:
        console.print(Text("\n".join(map(printable, footer.strip().split("\n"))), style="dim"), soft_wrap=True)


def _heading_lines(heading: str) -> list[str]:
    """A long heading in two lines, split at the underscore nearest its middle."""
    cuts = [at for at, letter in enumerate(heading) if letter == "_"]
    if len(heading) <= 10 or not cuts:
        return [heading]
    cut = min(cuts, key=lambda at: abs(2 * at - len(heading)))
    return [heading[:cut].replace("_", " "), heading[cut + 1 :].replace("_", " ")]


def _cells(column: pl.Series, unit: str) -> list[str]:
    decimals = _DECIMALS.get(unit, 2 if column.name in ("red", "chi") else None)
    if decimals is None and column.dtype.is_float():
        largest: Any = column.abs().max()
        decimals = max(0, 3 - math.floor(math.log10(largest))) if largest and math.isfinite(largest) else 0
        decimals = min(decimals, 3) if largest and largest >= 0.1 else decimals

    def spell(value: Any) -> str:
        if value is None:
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return (
                f"{value:z.{decimals}f}"
                if value == 0 or unit in _DECIMALS or abs(value) >= 10.0 ** -(decimals or 0)
                else f"{value:.1g}"
            )
        return printable(str(value))

    return [spell(value) for value in column]
