import shutil
import sys
import textwrap
from typing import Any

import click

from screen._cli.options import output_option

_TITLES = {
    "model": "Models of a pair, for --model",
    "tension method": "Tension against air, for tension --method",
    "surface fit": "Fits to measured angles, for fit surface --model",
}
_WIDEST = 110


@click.command("models")
@click.argument("name", required=False)
@output_option
def command(name: str | None, output: str | None) -> None:
    """List the models and methods, with their inputs, limits and measured errors.

    With a NAME, only that one.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._features.catalogue.listing import catalogue
    from screen._runtime.errors import check_choice

    table = catalogue()
    if name is not None:
        name = name.strip().lower().replace("_", "-")
        check_choice("model or method", name, table["name"].unique(maintain_order=True))
        table = table.filter(name=name)
    if not is_for_terminal(output):
        emit(table, output)
        return
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    for rows in table.partition_by("kind"):
        click.secho(f"{_TITLES[rows['kind'][0]]}\n", bold=True, underline=True)
        for row in rows.iter_rows(named=True):
            _describe(row)
    click.secho("Errors are mean absolute errors; `hsp-screen validate` recomputes them.", dim=True)


def _describe(row: dict[str, Any]) -> None:
    click.secho(row.pop("name"), bold=True)
    if row["solid_inputs"] == row["liquid_inputs"]:
        row = {"summary": None, "inputs": row["solid_inputs"], **row, "solid_inputs": None, "liquid_inputs": None}
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    for key, value in row.items():
        if key != "kind" and value is not None:
            label = key.replace("_", " ")
            for line in (("no", "yes")[value] if isinstance(value, bool) else value).split(" | "):
                click.echo(textwrap.fill(line, width, initial_indent=f"  {label:21}", subsequent_indent=" " * 25))
                label = ""
    click.echo()
