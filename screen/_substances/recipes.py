"""Blends stated by the user, such as '60% acetone + 40% toluene'."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import NamedTuple

import numpy as np
import polars as pl

from screen._runtime.errors import InputError
from screen._substances.columns import HANSEN
from screen._substances.library import Library, require_clean, shown_row
from screen._substances.mixtures import PROPERTIES, Mixtures, blend_library, densities
from screen._substances.names import find_rows
from screen_kernels.compiler import Array

Recipe = str | Mapping[str, float]

_EXAMPLE = "Write it as '60% acetone + 40% toluene', or with wt% for shares by weight."
# Names hold plus signs too, so only one that a share follows starts a new term.
_BETWEEN_TERMS = re.compile(r"\+(?=[\s\d.,]+(?:wt|vol)?\s*%)", re.IGNORECASE)
_TERM = re.compile(r"\s*(\d+(?:[.,]\d+)?)\s*(wt|vol)?\s*%\s*(\S.*?)\s*", re.IGNORECASE)


class _Stated(NamedTuple):
    names: list[str]
    shares: list[float]
    by_weight: bool = False


def is_recipe(text: str) -> bool:
    """Whether the text is meant as a recipe. It may still be a faulty one."""
    first, *others = _BETWEEN_TERMS.split(text, maxsplit=1)
    return bool(others) and _TERM.fullmatch(first) is not None


def recipe_table(liquids: Library, recipes: Recipe | Iterable[Recipe]) -> pl.DataFrame:
    """The library of these blends, a row for each."""
    return stated_library(liquids, stated_blends(liquids, recipes))


def stated_library(liquids: Library, blends: list[Mixtures]) -> pl.DataFrame:
    require_clean(liquids, (*PROPERTIES, *HANSEN))
    used = rows_used(blends)
    table = liquids.table[used]
    for column in HANSEN:
        for row in used[table[column].is_null().to_numpy()] if column in table else used:
            where, name = f"{liquids._label}, row {shown_row(liquids, int(row))}", liquids.table["name"][int(row)]
            raise InputError(f"{where}: {name} has no {column}, which a recipe needs. Add it.")
    parts = [blend_library(table, one._replace(members=np.searchsorted(used, one.members))) for one in blends]
    return pl.concat(parts, how="diagonal").select(max(parts, key=lambda part: part.width).columns)


def rows_used(blends: list[Mixtures]) -> Array:
    return np.unique(np.concatenate([mixture.members[0] for mixture in blends]))


def stated_blends(liquids: Library, recipes: Recipe | Iterable[Recipe]) -> list[Mixtures]:
    """One blend for each recipe, as rows of `liquids`."""
    listed = [recipes] if isinstance(recipes, str | Mapping) else list(recipes)
    if not listed:
        raise InputError(f"The list of recipes is empty. {_EXAMPLE}")
    return [_mixture(liquids, recipe) for recipe in listed]


def _mixture(liquids: Library, recipe: Recipe) -> Mixtures:
    names, shares, by_weight = _from_mapping(recipe) if isinstance(recipe, Mapping) else _from_text(str(recipe))
    rows = [find_rows(liquids, [name])[0] for name in names]
    if len(set(rows)) < max(len(rows), 2):
        raise InputError(f"The recipe {recipe!r} must name two or more liquids, each once. {_EXAMPLE}")
    if not all(0 < share < math.inf for share in shares):
        raise InputError(
            f"Every share in the recipe {recipe!r} must be above zero. Leave out a liquid that is not used."
        )
    volumes = np.array(shares, float)
    if by_weight:
        volumes /= densities(liquids.table[rows])
        for name in np.array(names)[~np.isfinite(volumes)]:
            raise InputError(
                f"{liquids._label} has no density for '{name}', which a recipe by weight needs. "
                "Add a density column, or give the recipe by volume."
            )
    return Mixtures(np.array([rows]), volumes[None] / volumes.sum())


def _from_text(recipe: str) -> _Stated:
    matches = [_TERM.fullmatch(term) for term in _BETWEEN_TERMS.split(recipe)]
    terms = [match.groups() for match in matches if match]
    if len(terms) < len(matches):
        raise InputError(f"Cannot read the recipe {recipe!r}. {_EXAMPLE}")
    shares = [float(share.replace(",", ".")) for share, _, _ in terms]
    by_weight = {(basis or "").lower() == "wt" for _, basis, _ in terms}
    if len(by_weight) > 1:
        raise InputError(f"The recipe {recipe!r} mixes weight and volume. Write wt% after every share or after none.")
    if abs(sum(shares) - 100) > 1:  # Thirds may be written as 33 each.
        raise InputError(f"The shares in the recipe {recipe!r} add up to {sum(shares):g}%, not 100%. {_EXAMPLE}")
    return _Stated([name for _, _, name in terms], shares, by_weight.pop())


def _from_mapping(recipe: Mapping[str, float]) -> _Stated:
    if not all(isinstance(share, Real) for share in recipe.values()):
        raise InputError(f"The recipe {recipe!r} must give parts by volume, as in {{'acetone': 3, 'toluene': 2}}.")
    return _Stated([str(name) for name in recipe], list(recipe.values()))
