import sys
from typing import Any

import click

from screen._cli.options import names_option, output_option, reader_options, screening_options


@click.command("sphere")
@click.argument("file")
@click.option(
    "--good",
    metavar="A,B|'>X'",
    help="The scores that count as good, or a threshold for figures. By default 1, or words such as soluble.",
)
@click.option("--continuous", is_flag=True, help="Fit the figures themselves, such as a swelling, and not good or bad.")
@click.option("--spheres", type=click.Choice([1, 2]), default=1, show_default=True, help="How many to fit.")
@click.option("--name", metavar="NAME", help="The name of the solid. By default that of the file.")
@names_option("--ignore", "Disregard the column with this header, so that tests which differ in it are pooled.")
@output_option
@click.option("--plot", metavar="FILE.html", help="Also write a page with the sphere among its tests.")
@reader_options
@screening_options("threads")
def command(file: str, output: str | None, plot: str | None, **options: Any) -> None:
    """Fit a solubility sphere to solvent tests.

    FILE has a row for each test, with its score and the solvent's name, CAS number, recipe or Hansen parameters. Each
    solid in it gets its own sphere. The result is a library of solids for `top` and `run`.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._cli.layouts.spheres import estimates
    from screen._features.report.sphere_plot import fit_and_plot
    from screen._features.spheres import fit_with_tests
    from screen._features.spheres.evidence import evidence
    from screen._substances.columns import UNITS

    fit = fit_with_tests(file, **options) if plot is None else fit_and_plot(file, plot, **options)
    if not is_for_terminal(output):
        emit(fit.spheres, output)
    if sys.stdout.isatty():
        # The library is too wide for a terminal, so it is turned on its side.
        units = dict.fromkeys(("fit", "low", "high"), UNITS["radius"])
        for place, (spheres, _) in enumerate(fit.by_solid().values()):
            print(end="\n" if place else "")
            emit(estimates(spheres), footer=evidence(spheres), units=units)
