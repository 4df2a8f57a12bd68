import click

from screen._cli.options import output_option

_SCORES = (
    "Shares from 0 to 1: of the attacked pairs that were called safe, of the others that raised an alarm, and of all "
    "that were left undecided. The balanced accuracy is over the decided pairs; guessing gives 0.5."
)


@click.command("validate")
@output_option
@click.option("--plot", metavar="FILE.html", help="Also write a page of predictions against measurements.")
@click.option("--tests", metavar="FILE", help="Score the verdicts on your own results (solid, liquid, result) instead.")
@click.option("--solids", metavar="SOLIDS", help="The solids that the tests name, if not builtin:materials.")
@click.option("--liquids", metavar="LIQUIDS", help="The liquids that the tests name, if not builtin:compounds.")
def command(output: str | None, plot: str | None, **sources: str | None) -> None:
    """Recompute the papers' results, and each model's error against experiment.

    The exit status is 1 if a printed result is not reproduced within its tolerance.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._features.report.validation_plot import validate_and_plot
    from screen._features.validation.sections import details, headlines
    from screen._features.validation.summary import validate
    from screen._runtime.errors import ScreenError, some

    if any(source is not None for source in sources.values()):
        if plot is not None:
            raise click.UsageError("--plot draws the published measurements, not --tests. Leave one of them out.")
        emit(validate(**sources), output, footer=_SCORES)
        return
    rows = validate() if plot is None else validate_and_plot(plot)
    if not is_for_terminal(output):
        emit(rows, output)
    else:
        for title, table, notes in (*details(rows), *headlines(rows)):
            click.secho(f"\n{title}", bold=True)
            emit(table, footer="\n".join(notes))
    if failed := [
        f"{source} ({quantity})" for source, quantity in rows.filter(passed=False)["source", "quantity"].rows()
    ]:
        raise ScreenError(f"Not reproduced within the tolerance: {some(failed)}. Reinstall hsp-screen, or report this.")
