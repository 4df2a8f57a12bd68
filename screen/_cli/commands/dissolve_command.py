from typing import Any

import click

from screen._cli.options import QUESTION_OPTIONS, SOURCES_HELP, output_option, screening_options


@click.command("dissolve", epilog=SOURCES_HELP)
@click.argument("solid")
@click.argument("liquids", default="builtin:common")
@click.option("-k", type=int, default=10, metavar="K", show_default=True, help="How many liquids to give.")
@screening_options("liquid", *QUESTION_OPTIONS)
@output_option
def command(solid: str, liquids: str, output: str | None, **options: Any) -> None:
    """Find what dissolves a solid.

    Solvents on record come before those that its sphere predicts. A solid without a radius, such as a drug given as
    smiles:STRUCTURE, gets the nearest liquids by Ra. LIQUIDS is builtin:common if left out.
    """
    from screen._cli.layouts.answers import asking, deliver, subject
    from screen._cli.layouts.screens import Question
    from screen._features.questions.dissolving import dissolving

    with asking(output) as notes:
        found = dissolving(solid, liquids, **options)
        question = Question(f"To dissolve {subject(found, 'solid')}", "solid")
        deliver(found, output, notes, question, is_exact=options["columns"] is not None)
