from typing import Any

import click

from screen._cli.options import SOURCES_HELP, job_options, screening_options, sources_arguments


@click.command("run", epilog=SOURCES_HELP)
@sources_arguments
@click.option("--wide", metavar="COLUMN", help="One column as a grid of solids by liquids.")
@screening_options()
@job_options
def command(
    solids: str, liquids: str, wide: str | None, output: str | None, overwrite: bool, dask: str | None, **options: Any
) -> None:
    """Screen every solid against every liquid. LIQUIDS is builtin:common if left out."""
    from screen._cli.display import emit, emit_grid, is_for_terminal, wrote
    from screen._cli.footnotes import footnotes
    from screen._engine.pairs.screen import plan
    from screen._engine.results.located import locating
    from screen._engine.results.streaming import batches
    from screen._engine.results.wide import plan_wide, wide_frames
    from screen._features.jobs.writing import check_destination, write
    from screen._runtime.cluster import connected

    if output is not None:
        check_destination(output, solids, liquids, options["tests"])
        with connected(dask, options["threads"]) as client:
            write(solids, liquids, output, overwrite=overwrite, client=client, wide=wide, **options)
        wrote(output)
    elif dask is not None:
        raise click.UsageError("Dask workers write a folder of parts. Add -o DIR.")
    elif wide is not None:
        screen = plan_wide(solids, liquids, wide, **options)
        emit_grid(wide_frames(screen), screen, wide)
    elif is_for_terminal(output):
        from screen._cli.layouts.screens import print_screen

        with footnotes() as notes:
            screen = plan(solids, liquids, **options)
            located = locating(screen)
            print_screen(batches(located, located.frame), screen, notes, is_exact=options["columns"] is not None)
    else:
        screen = plan(solids, liquids, **options)
        emit(batches(screen, screen.frame))
