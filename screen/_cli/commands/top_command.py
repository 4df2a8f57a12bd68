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
    from screen._cluster import connected
    from screen._queries.plan import draft
    from screen._queries.ranking import plan_ranking, ranked_frames

    if output is not None:
        from screen._jobs.writing import check_destination, write_ranking

        check_destination(output, solids, liquids)
    contest = plan_ranking(draft(solids, liquids, **options), by, k, per, worst)
    with connected(dask, options["threads"]) as client:
        if output is None:
            emit_screen(ranked_frames(contest, client), contest.screen)
        else:
            write_ranking(contest, output, overwrite, client)
            wrote(output)
