"""In a condition, a name stands for the substances that --solid or --liquid would choose by it."""

from collections.abc import Mapping
from contextlib import suppress

import polars as pl

from screen._engine.planning.conditions import Condition
from screen._engine.planning.logic import Comparison, Test, leaves, mapped
from screen._engine.planning.naming import rows_of_each
from screen._engine.planning.selection import Selection
from screen._models.phase import Role
from screen._runtime.errors import InputError, notice, quoted, some
from screen._substances.names import match_names

_NEGATED = {"=": False, "in": False, "<>": True, "not in": True}


def with_names_matched(condition: Condition, selections: Mapping[Role, Selection]) -> Condition:
    """Comparisons of `solid` or `liquid` with names become tests of `solid_row` or `liquid_row`."""
    for role, selection in selections.items():
        condition = matched(condition, selection, role, (role, f"{role}_name"))
    return condition


def matched(condition: Condition, selection: Selection, role: Role, columns: tuple[str, ...]) -> Condition:
    """The same for one side, whose names these columns hold."""
    names = list(dict.fromkeys(name for test in leaves(condition.logic) for name in _names_in(test, columns)))
    if not names:
        return condition
    rows = dict(zip(names, _rows_of(selection, names, role), strict=True))
    if missed := [name for name in names if not rows[name]]:
        advice = match_names(selection.identities(), missed[:1])[1][missed[0]]
        others = f" Nor has it {some([*map(quoted, missed[1:])])}." if missed[1:] else ""
        notice(f"A name in the condition matches nothing. {advice}{others}")

    def by_row(test: Test) -> Test:
        if not (given := _names_in(test, columns)) or not isinstance(test.meaning, Comparison):
            return test
        chosen = pl.Series(sorted({row for name in given for row in rows[name]}), dtype=pl.Int64)
        among, negated = pl.col(f"{role}_row").is_in(chosen.implode()), _NEGATED[test.meaning.sign]
        return Test(~among if negated else among, Comparison(f"{role}_row", "not in" if negated else "in", [*chosen]))

    return Condition(tuple(mapped(test, by_row) for test in condition.tests), condition.where)


def _names_in(test: Test, columns: tuple[str, ...]) -> list[str]:
    meaning = test.meaning
    if not isinstance(meaning, Comparison) or meaning.column not in columns or meaning.sign not in _NEGATED:
        return []
    values = meaning.value if isinstance(meaning.value, list) else [meaning.value]
    return values if all(isinstance(value, str) for value in values) else []


def _rows_of(selection: Selection, names: list[str], role: Role) -> list[list[int]]:
    """A name that fits different substances is refused, unless some of them bear it to the letter."""
    with suppress(InputError):
        return rows_of_each(selection, names, role)
    if len(names) > 1:
        return [
            *_rows_of(selection, names[: len(names) // 2], role),
            *_rows_of(selection, names[len(names) // 2 :], role),
        ]
    bearing = pl.concat([piece.table["name"] == names[0] for piece in selection.identities()]).arg_true().to_list()
    return [bearing] if bearing else rows_of_each(selection, names, role)
