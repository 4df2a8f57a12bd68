from typing import Any

import click

from screen._cli.options import output_option, screening_options


@click.command("pair")
@click.argument("solid")
@click.argument("liquid")
@click.option("--solids", metavar="SOURCE", help="Where to find SOLID.  [default: builtin:materials]")
@click.option("--liquids", metavar="SOURCE", help="Where to find LIQUID.  [default: builtin:solvents]")
@output_option
@screening_options("params", "temperature", "tests")
def command(solid: str, liquid: str, output: str | None, **options: Any) -> None:
    """Show what one liquid does to one solid, and every model that applies.

    SOLID and LIQUID are each a name, a CAS number, an alias, a recipe, smiles:CCO, or typed parameters such as
    18.6,10.5,7.5,8.6 (δD, δP, δH and perhaps a radius). By default, a name is also sought in the other built-in
    libraries.
    """
    from screen._cli.display import emit, is_for_terminal
    from screen._cli.footnotes import footnotes
    from screen._cli.layouts.pairs import print_pair
    from screen._features.comparison.side_by_side import pair, side_by_side

    if not is_for_terminal(output):
        emit(pair(solid, liquid, **options), output)
        return
    with footnotes() as notes:
        # The answer itself says these.
        notes.needless.append("^(Severe hazard|The hazard of|Both are liquid).*")
        print_pair(side_by_side(solid, liquid, **options))
