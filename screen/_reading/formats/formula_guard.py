"""Keep a spreadsheet from running the text of a CSV file as a formula, in a way that can be undone exactly."""

import polars as pl

# Text that only looks guarded gets an apostrophe too, so that removing one always restores the original.
_FORMULA_START = r"'*(?:[\t\r]|\s*[=+\-@])"


def guard_formulas(text: pl.Expr) -> pl.Expr:
    """Put an apostrophe before text that a spreadsheet would evaluate."""
    return text.str.replace(f"^({_FORMULA_START})", "'${1}")


def unguard_formulas(text: pl.Expr) -> pl.Expr:
    """The exact inverse of `guard_formulas`."""
    return text.str.replace(f"^'({_FORMULA_START})", "${1}")
