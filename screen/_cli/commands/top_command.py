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
    """Rank the best liquids for each solid."""
    from screen._cli.display import emit_screen, wrote
    from screen._engine.pairs.screen import Screen
    from screen._engine.ranking.best_pairs import ranked_frames
    from screen._engine.ranking.plan import plan_ranking
    from screen._runtime.cluster import connected

    if output is not None:
        from screen._features.jobs.writing import check_destination, write_ranking

        check_destination(output, solids, liquids, options["tests"])
    ranking = plan_ranking(Screen.draft(solids, liquids, **options), by, k, per, worst)
    with connected(dask, options["threads"]) as client:
        if output is None:
            emit_screen(ranked_frames(ranking, client), ranking.screen)
        else:
            write_ranking(ranking, output, overwrite, client)
            wrote(output)
