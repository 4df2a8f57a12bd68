import click
import pytest

import screen
from screen._cli.flags import with_flags

TOP = ["top", "builtin:polymers", "builtin:common"]


@pytest.mark.parametrize(
    ("arguments", "beginning"),
    [
        ([*TOP, "-k", 0], "-k must be"),
        ([*TOP, "--per", "x", "--by", "red"], "--per: Unknown"),
        ([*TOP, "--solid", "PMMA", "--solid", "PMAM", "--liquid", "water"], "--solid: builtin:polymers has no"),
        (["blend", "builtin:common", "--min-fraction", 3], "--min-fraction must be"),
    ],
)
def test_an_error_names_the_flag_that_was_typed(arguments, beginning, cli):
    assert cli(*arguments).err.startswith(f"error: {beginning}")


def test_python_keeps_its_own_names():
    with pytest.raises(screen.ScreenError, match=r"^k must be"):
        screen.top("18,1,1", "17,2,2", k=0)


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ("Lower k, or raise max_hazard.", "Lower -k, or raise --max-hazard."),
        ("Add --overwrite (overwrite=True) to that job's folder.", "Add --overwrite to that job's folder."),
        ("Leave out max_hazard=.", "Leave out --max-hazard."),
        ("max_hazard.csv has no 'max_hazard' or delta_d.", "max_hazard.csv has no 'max_hazard' or delta_d."),
    ],
)
def test_only_the_names_of_arguments_are_reworded(message, reworded):
    with click.Context(click.Command("top", params=[click.Option(["-k"]), click.Option(["--max-hazard"])])):
        assert with_flags(message) == reworded
