import sys

import click

from screen._cli.options import output_option


@click.command("validate")
@output_option
@click.option("--plot", metavar="FILE.html", help="Also write a page of predictions against measurements.")
def command(output: str | None, plot: str | None) -> None:
    """Recompute the papers' results, and each model's error against experiment.

    The exit status is 1 if a printed result is not reproduced within its tolerance.
    """
    from screen._cli.display import emit
    from screen._features.report.validation_plot import validate_and_plot
    from screen._features.validation.sections import details, headlines
    from screen._features.validation.summary import validate
    from screen._runtime.errors import ScreenError, some
    from screen._writing.files import check_output

    if output is not None:
        check_output(output)
    rows = validate() if plot is None else validate_and_plot(plot)
    if output is not None or not sys.stdout.isatty():
        emit(rows, output)
    else:
        for title, table, notes in (*details(rows), *headlines(rows)):
            click.secho(f"\n{title}", bold=True)
            emit(table, footer="\n".join(notes))
    if failed := [
        f"{source} ({quantity})" for source, quantity in rows.filter(passed=False)["source", "quantity"].rows()
    ]:
        raise ScreenError(f"Not reproduced within the tolerance: {some(failed)}. Reinstall hsp-screen, or report this.")
