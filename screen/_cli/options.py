"""Options that several commands share. Each arrives under the name of the matching Python keyword."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Any], Any]


def _assignments(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str] | None:
    if option.name == "units":
        given = tuple(text if "=" in text else f"hansen={text}" for text in given)
    for text in given:
        if "=" not in text:
            raise click.BadParameter(f"write {option.metavar}, not {text!r}.")
    return {name.strip(): value.strip() for name, _, value in (text.partition("=") for text in given)} or None


def _names(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[str] | None:
    return list(given) or None


def assignment_option(flag: str, keyword: str, metavar: str, help: str) -> Decorator:
    return click.option(
        flag, keyword, multiple=True, metavar=metavar, callback=_assignments, help=f"{help} Repeatable."
    )


def names_option(flag: str, help: str) -> Decorator:
    return click.option(flag, multiple=True, metavar="NAME", callback=_names, help=f"{help} Repeatable.")


_SCREENING: dict[str, Decorator] = {
    "model": click.option("--model", default="hansen", show_default=True, help="See `hsp-screen models`."),
    "params": assignment_option("--param", "params", "NAME=VALUE", "Set a parameter of the model."),
    "columns": click.option("--columns", metavar="A,B", help="The exact result columns, such as liquid,ra,chi."),
    "where": click.option(
        "--where", metavar="SQL", help='Keep the pairs that pass, such as "liquid_boiling_point < 150".'
    ),
    "temperature": click.option("--temperature", default="25", metavar="T", show_default=True, help="60, 60C or 333K."),
    "precision": click.option("--precision", type=click.Choice([32, 64]), default=32, show_default=True, help="Bits."),
    "threads": click.option("--threads", type=click.IntRange(min=1), metavar="N", help="All cores by default."),
    "solid": names_option("--solid", "Only this solid, by name, CAS number or alias."),
    "liquid": names_option("--liquid", "Only this liquid, by name, CAS number or alias."),
    "exclude": names_option("--exclude", "Leave out this liquid, or solid."),
    "max_hazard": click.option(
        "--max-hazard", metavar="LEVEL", help="Only liquids known to be at most low, moderate, high or severe."
    ),
    "mixes_with": names_option("--mixes-with", "Only liquids that should form one layer with this one."),
    "tests": click.option(
        "--tests", metavar="FILE", help="Your own results (solid, liquid, result), which decide verdicts."
    ),
}


def _together(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def screening_options(*only: str) -> Decorator:
    """All the shared screening options, or only those named."""
    return _together(*(_SCREENING[keyword] for keyword in only or _SCREENING))


def sources_arguments(function: Any) -> Any:
    return _together(click.argument("solids"), click.argument("liquids", default="builtin:common"))(function)


SOURCES_HELP = (
    "Solids and liquids are each given as a name or CAS number, a recipe such as '60% acetone + 40% toluene', "
    "smiles:CCO, typed parameters such as 18.6,10.5,7.5,8.6 (δD, δP, δH and perhaps a radius), a file, a folder of "
    "Parquet files, or one of builtin:materials, builtin:polymers, builtin:surfaces, builtin:common, builtin:solvents "
    "and builtin:compounds."
)

QUESTION_OPTIONS = ("max_hazard", "exclude", "mixes_with", "where", "temperature", "tests", "columns", "threads")

reader_options = _together(
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read."),
    assignment_option("--map", "mapping", "COLUMN=HEADER", "Say which header holds a column: delta_d=Dispersion."),
    assignment_option(
        "--units",
        "units",
        "COLUMN=UNIT",
        "Say which unit a column is in: boiling_point=K. A bare cal, Pa or MPa is for the Hansen parameters.",
    ),
)

ranking_options = _together(
    click.option(
        "--by",
        default="compatibility",
        metavar="B",
        show_default=True,
        help="compatibility (RED if every solid has a radius, else Ra), solvency or resistance (by verdict), "
        "ra, red, wetting or adhesion.",
    ),
    click.option("-k", type=int, default=10, metavar="K", show_default=True, help="How many to keep in each group."),
    click.option("--worst", is_flag=True, help="Reverse the order: non-solvents, repellent liquids."),
)


class TableFile(click.Option):
    """An output that must be one file of rows. It is checked before the command starts."""


output_option = click.option(
    "-o",
    "--output",
    cls=TableFile,
    metavar="FILE",
    help="Write a .parquet, .arrow, .csv or .xlsx file instead of printing.",
)

job_options = _together(
    click.option(
        "-o",
        "--output",
        metavar="OUT",
        help="Write a .parquet, .arrow, .csv or .xlsx file, or with no extension a Parquet dataset that resumes.",
    ),
    click.option("--overwrite", is_flag=True, help="Start a dataset afresh, removing the files of its job."),
    click.option("--dask", metavar="ADDRESS|local", help="Run on a Dask cluster, or on a new local one."),
)
