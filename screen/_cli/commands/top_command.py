from dataclasses import replace
from typing import Any

import click

from screen._cli.options import SOURCES_HELP, job_options, ranking_options, screening_options, sources_arguments


@click.command("top", epilog=SOURCES_HELP)
@sources_arguments
@ranking_options
@click.option("--per", default="solid", metavar="P", show_default=True, help="Group by solid, liquid or all.")
@screening_options()
@job_options
def command(
    solids: str,
    liquids: str,
    by: str,
    k: int,
    per: str,
    worst: bool,
    output: str | None,
    overwrite: bool,
    dask: str | None,
    **options: Any,
) -> None:
    """Rank the best liquids for each solid. LIQUIDS is builtin:common if left out."""
    from screen._cli.display import emit, is_for_terminal, wrote
    from screen._cli.footnotes import footnotes
    from screen._engine.pairs.screen import Screen
    from screen._engine.ranking.best_pairs import ranked_frames
    from screen._engine.ranking.plan import plan_ranking
    from screen._engine.results.located import locating
    from screen._runtime.cluster import connected

    if output is not None:
        from screen._features.jobs.writing import check_destination, write_ranking

        check_destination(output, solids, liquids, options["tests"])
    with footnotes(is_for_terminal(output)) as notes:
        ranking = plan_ranking(Screen.draft(solids, liquids, **options), by, k, per, worst)
        with connected(dask, options["threads"]) as client:
            if output is not None:
                write_ranking(ranking, output, overwrite, client)
                wrote(output)
            elif is_for_terminal(output):
                from screen._cli.layouts.screens import print_screen

                rows = ranked_frames(replace(ranking, screen=locating(ranking.screen)), client)
                print_screen(rows, ranking.screen, notes, is_exact=options["columns"] is not None)
            else:
                emit(ranked_frames(ranking, client))
