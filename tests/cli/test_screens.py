"""What a terminal shows of a screen."""

import re
import shlex
import sys
from pathlib import Path

import pytest

from screen._engine.results.error_statement import ATTACKS_MISSED

STYLE = re.compile("\x1b\\[[0-9;]*m")


@pytest.fixture
def terminal(cli, monkeypatch):
    def terminal(command, columns=100, **environment):
        for name in ("NO_COLOR", "FORCE_COLOR"):
            monkeypatch.delenv(name, raising=False)
        for name, value in {"COLUMNS": str(columns), "TERM": "xterm", **environment}.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        done = cli(*shlex.split(command))
        assert done.status == 0, done.err
        return done if environment else done._replace(out=STYLE.sub("", done.out))

    return terminal


def row_of(name, shown):
    return next(line for line in shown.splitlines()[1:] if f"  {name}" in line).split()


@pytest.mark.parametrize(("columns", "ending"), [(80, ["high"]), (120, ["high", "40", "none"])])
def test_top_adds_what_fits_to_tension_and_angle(terminal, columns, ending):
    shown = terminal("top PMMA", columns).out
    assert max(map(len, shown.splitlines())) <= columns
    assert all(word in shown for word in ("PMMA", "tension", "angle", "1-methyl-2-pyrrolidinone"))
    assert row_of("dichloromethane", shown)[2:] == ["dissolves", "4.61", "0.54", "0.5", "0.0", *ending]


def test_a_pipe_keeps_the_released_columns(cli):
    assert cli("top", "PMMA").out.partition("\n")[0] == "rank,solid,liquid,ra,red,interfacial_tension,contact_angle"


@pytest.mark.parametrize("options", ["", "--columns liquid,liquid_hazard,liquid_boiling_point,liquid_flash_point"])
def test_none_is_not_unknown(terminal, options):
    shown = terminal(f"run PLA --liquid water --liquid HFIP {options}", 130).out
    endings = [line.split()[-3:] for line in shown.splitlines() if line.startswith(("water", "1,1,1"))]
    assert endings[0][::2] == ["unknown", "unknown"] and endings[1][::2] == ["low", "none"]


def test_colour_is_never_the_only_signal(terminal):
    coloured, plain = (terminal("dissolve PLA", **{name: "1"}).out for name in ("FORCE_COLOR", "NO_COLOR"))
    assert "\x1b[1;31msevere" in coloured and "\x1b[33munknown" in coloured and "mlow" not in coloured
    assert not re.search("\x1b\\[[0-9;]*3[0-7]m", plain)
    assert STYLE.sub("", coloured) == STYLE.sub("", plain)


def test_the_footer_gives_the_error_of_what_is_shown(terminal):
    def footer(command):
        return " ".join(terminal(command).out.split())

    assert footer("dissolve PVC -k 3").endswith("model-labelled, not measured.")
    assert f"miss {ATTACKS_MISSED}" in footer("resist water -k 3") and "angle" not in footer("resist water -k 3")
    assert "dissolves? " in footer("top 18,10,7,8") and "A ? marks a prediction" in footer("top 18,10,7,8")
    assert "erdict" not in footer("top PMMA --columns liquid,ra")
    accuracy = (Path(__file__).parents[2] / "docs" / "accuracy.md").read_text("utf-8")
    assert re.search(r"\| those on record \| \d+ \| \d+ \| (\d+ %)", accuracy)[1] == ATTACKS_MISSED


def test_only_notices_that_the_table_makes_needless_are_left_out(terminal, cli):
    piped, shown = cli("dissolve", "PVC", "-k", 6).err, terminal("dissolve PVC -k 6").err
    assert "model-labelled" in piped and "model-labelled" not in shown
    assert "Severe hazard" in piped and "Severe hazard" in shown


def test_a_users_word_never_lowers_a_hazard_and_a_bad_column_blocks_nothing(terminal, tmp_path):
    (path := tmp_path / "own.csv").write_text(
        "name,delta_d,delta_p,delta_h,h_codes,hazard,flash_point\nA1,18,12,7,H360D,low,lots\nB1,16,9,5,H314,,20\n"
    )
    for command in ("top", "dissolve"):
        assert row_of("A1", terminal(f"{command} PMMA {path}").out)[-1] == "severe"
    assert "`resists` for B1" in terminal(f"top PTFE {path}").err
