from typing import Any

import click

from screen._cli.options import QUESTION_OPTIONS, SOURCES_HELP, output_option, screening_options


@click.command("replace", epilog=SOURCES_HELP)
@click.argument("liquid")
@click.argument("liquids", default="builtin:common")
@click.option("--for", "solid", metavar="SOLID", help="Rank by how well they dissolve this, and let blends compete.")
@click.option("-k", type=int, default=10, metavar="K", show_default=True, help="How many liquids to give.")
@screening_options(*QUESTION_OPTIONS)
@output_option
def command(liquid: str, liquids: str, output: str | None, **options: Any) -> None:
    """Find the nearest liquids of a lower, known hazard.

    If you know what LIQUID has to dissolve, --for gives the better answer. LIQUIDS is builtin:common if left out.
    """
    from screen._cli.layouts.answers import asking, deliver, subject
    from screen._cli.layouts.liquid_facts import described
    from screen._cli.layouts.screens import Question
    from screen._features.questions.replacing import replacing

    with asking(output) as notes:
        original, found = replacing(liquid, liquids, **options)
        name, facts = original.table["name"][0], described(original.table)
        purpose = f", to dissolve {subject(found, 'solid')}" if options["solid"] else ""
        question = Question(f"In place of {name}{purpose}\n{facts}".strip(), "solid")
        deliver(found, output, notes, question, is_exact=options["columns"] is not None)
