"""Substances whose parameters are worked out from their description: a structure, or the recipe of a blend."""

from screen._runtime.errors import notice, quoted
from screen._substances.built_in import builtin
from screen._substances.columns import in_canonical_order
from screen._substances.library import Library

SMILES_PREFIX = "smiles:"


def is_described(text: str) -> bool:
    """Whether the text is a structure or a recipe, from which parameters can be worked out."""
    if text.lstrip().lower().startswith(SMILES_PREFIX):
        return True
    if "%" not in text:
        return False
    from screen._substances.recipes import is_recipe

    return is_recipe(text)


def described_library(text: str) -> Library:
    text = text.strip()
    if text.lower().startswith(SMILES_PREFIX):
        from screen._substances.estimator.typed import library_from_smiles

        return library_from_smiles(text[len(SMILES_PREFIX) :])
    from screen._substances.recipes import recipe_table

    table = recipe_table(builtin("compounds"), [text])
    if table["likely_immiscible"][0]:
        notice(f"{quoted(text)} is likely to form two layers, so its parameters describe no real liquid.")
    return Library(table[in_canonical_order(table.columns)], text)
