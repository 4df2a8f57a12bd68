from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from screen._cli.options import output_option, reader_options

if TYPE_CHECKING:
    from screen._substances.reading import Reading

_TERMINAL_COLUMNS = 9
_MOST_COLUMNS_LISTED = 80


@click.command("library")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@output_option
@reader_options
def command(sources: tuple[str, ...], output: str | None, **options: Any) -> None:
    """Show how sources were read, or write a clean copy.

    Each SOURCE is a CSV, TSV, xlsx, Parquet, Arrow, JSON, SDF, .hsd or .hsdx file, a folder of Parquet files, a library
    such as builtin:common, a name or CAS number, a recipe, smiles:STRUCTURE or δD,δP,δH. Several are joined end to end.
    The rows go to standard output or to FILE, and the account of the reading to standard error.

    `--units hansen=cal` (or Pa, or MPa) gives the unit of δD, δP, δH and the radius together.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._cli.messages import printable, tell
    from screen._reading.sources import read_library
    from screen._runtime.errors import counted
    from screen._writing.clean_copy import clean_copy

    library = read_library(sources[0] if len(sources) == 1 else sources, **options)
    table, footer = clean_copy(library), ""
    if is_for_terminal(output) and table.width > _TERMINAL_COLUMNS:
        shown = [name for name in table.columns if name not in ("smiles", "aliases")][:_TERMINAL_COLUMNS]
        footer = f"Not shown: {counted(table.width - len(shown), 'more column')}; -o FILE or a pipe gets all."
        table = table[shown]
    emit(table, output, footer=footer)
    for reading in library._readings:
        tell("\n".join(map(printable, _account(reading))))
    tell(f"{library._label}: {counted(len(library), 'row')}, {counted(library.table.width, 'column')}")


def _account(reading: "Reading") -> Iterator[str]:
    yield reading.label
    for topic, fact in reading.facts.items():
        yield f"  {topic}: {fact}"
    yield "  columns:"
    width = min(32, max((len(source) for source, _, _ in reading.columns), default=0))
    for source, name, remark in reading.columns[:_MOST_COLUMNS_LISTED]:
        yield f"    {source:{width}} -> {name}{f' ({remark})' if remark else ''}"
    if len(reading.columns) > _MOST_COLUMNS_LISTED:
        yield f"    and {len(reading.columns) - _MOST_COLUMNS_LISTED:,} more"
    if reading.details:
        yield "  rows to check:"
        yield from (f"    {line}" for line in reading.details)
