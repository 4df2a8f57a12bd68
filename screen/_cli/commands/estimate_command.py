from contextlib import closing
from typing import Any

import click

from screen._cli.options import output_option, reader_options, screening_options


@click.command("estimate")
@click.argument("file")
@output_option
@reader_options
@screening_options("threads")
def command(file: str, output: str | None, **options: Any) -> None:
    """Estimate Hansen parameters and molar volume from SMILES.

    FILE is a table with a smiles column, a .smi list or an SDF file. Write a polymer as its repeat unit with two *,
    such as *CC(Cl)*, or in BigSMILES, and a copolymer as 75% A + 25% B (by mole, or wt%); such estimates are rough.
    Values already in the file are kept. The result is a library for `top` and `run`.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._cli.layouts.estimates import FOOTER, for_reading
    from screen._features.estimation.libraries import estimated_chunks
    from screen._substances.estimator.model import VERSION

    with closing(estimated_chunks(file, **options)) as chunks:
        rows = map(for_reading, chunks) if is_for_terminal(output) else chunks
        emit(rows, output, footer=FOOTER, units={"± Ra": "MPa^0.5"}, description={"estimator_version": VERSION})
