from typing import Any

import click

from screen._cli.options import QUESTION_OPTIONS, SOURCES_HELP, output_option, screening_options


@click.command("resist", epilog=SOURCES_HELP)
@click.argument("liquid")
@click.argument("solids", default="builtin:materials")
@click.option("-k", type=int, metavar="K", help="How many solids to give.  [default: all that resist, 10 to 100]")
@screening_options("solid", *QUESTION_OPTIONS)
@output_option
def command(liquid: str, solids: str, output: str | None, **options: Any) -> None:
    """Find what withstands a liquid.

    For a seal, a tube or a container. It says nothing of permeation, on which a glove also depends. SOLIDS is
    builtin:materials if left out.
    """
    from screen._cli.layouts.answers import asking, deliver, subject
    from screen._cli.layouts.screens import Question
    from screen._features.questions.resisting import resisting

    with asking(output) as notes:
        found = resisting(liquid, solids, **options)
        hidden = ["red"] * ("attack_red" in found.columns)
        question = Question(f"To withstand {subject(found, 'liquid')}", "liquid", hidden)
        deliver(found, output, notes, question, is_exact=options["columns"] is not None)
