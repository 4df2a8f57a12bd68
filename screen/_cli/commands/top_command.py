from typing import Any

import click

from screen._cli.options import (
    SOURCES_HELP,
    dask_option,
    output_option,
    ranking_options,
    screening_options,
    sources_arguments,
)


@click.command("top", epilog=SOURCES_HELP)
@sources_arguments
@ranking_options
@click.option("--per", default="solid", metavar="P", show_default=True, help="Group by solid, liquid or all.")
@output_option
@screening_options()
@dask_option
def command(
    solids: str,
    liquids: str,
    by: str,
    k: int,
    per: str,
    worst: bool,
    output: str | None,
    dask: str | None,
    **options: Any,
) -> None:
    """Rank the best liquids for each solid."""
    from screen._cli.display import emit, model_footer
    from screen._output.files import check_output
    from screen._queries.columns import result_units
    from screen._queries.plan import draft
    from screen._queries.ranking import plan_ranking, ranked_frames

    if output is not None:
        check_output(output)
    contest = plan_ranking(draft(solids, liquids, **options), by, k, per, worst)
    screen = contest.screen
    emit(ranked_frames(contest), output, footer=model_footer(screen.physics.model), units=result_units(screen.columns))
