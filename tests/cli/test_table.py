import re

import polars as pl
import pytest
from rich.cells import cell_len

from screen._cli.table import print_table
from tests.terminal import on_a_terminal


@pytest.fixture
def printed(capsys, monkeypatch):
    def printed(frame, columns, footer=""):
        monkeypatch.setenv("COLUMNS", str(columns))
        monkeypatch.delenv("FORCE_COLOR", raising=False)
        print_table(frame, {}, footer)
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize("columns", [50, 80, 120])
def test_a_wide_table_continues_below_with_its_names(printed, columns):
    numbers = {f"method_{place}": [1000 + place, 2000 + place] for place in range(30)}
    shown = printed(pl.DataFrame({"name": ["dihydrolevoglucosenone", "酢酸エチル"], **numbers}), columns)
    assert max(map(cell_len, shown.splitlines())) <= columns
    assert all("dihydrolevoglucosenone" in block and "酢酸エチル" in block for block in shown.split("\n\n"))
    assert sorted(map(int, re.findall(r"\d{4}", shown))) == [*range(1000, 1030), *range(2000, 2030)]


def test_text_and_footer_fold_between_words(printed):
    words = "a long remark about the source of these values"
    shown = printed(pl.DataFrame({"red_PS": [0.569], "source": [words]}), 24, words)
    assert max(map(len, shown.splitlines())) <= 24
    assert shown.split()[4:] == ["0.57", *words.split(), *words.split()]


def test_a_long_name_folds_at_a_hyphen(printed):
    shown = printed(pl.DataFrame({"name": ["1-methyl-2-pyrrolidinone"]}), 20)
    assert shown.splitlines()[2:] == ["1-methyl-2-", "pyrrolidinone"]


@pytest.mark.parametrize(
    "command",
    [
        "estimate sample_data/structures.csv",
        "fit surface sample_data/contact_angles.csv",
        "tension sample_data/liquids.csv",
    ],
)
def test_the_samples_fit_80_columns(command):
    lines = re.sub("\x1b\\[[0-9;]*m", "", on_a_terminal(*command.split(), columns=80)).splitlines()
    assert any(line.startswith("──") for line in lines)
    assert max(len(line) for line in lines if not line.startswith("note:") and "compiling" not in line) <= 80
