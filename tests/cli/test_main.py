import os
import subprocess
import sys

import polars as pl
import pytest

from bench.synthetic import library
from screen._cli import messages
from screen._runtime.progress import tracking
from tests.terminal import COMMAND, on_a_terminal

FIRST = ["top", "builtin:polymers", "builtin:common", "--solid", "PMMA"]


def loaded_by(*arguments):
    program = "import sys; from screen._cli.main import run; run(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    return set(
        subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True).stderr.split()
    )


def test_the_first_command(cli):
    outcome = cli(*FIRST)
    assert outcome.status == 0
    assert list(outcome.rows[0]) == ["rank", "solid", "liquid", "ra", "red", "interfacial_tension", "contact_angle"]
    assert [row["rank"] for row in outcome.rows] == [str(rank) for rank in range(1, 11)]
    assert "dichloromethane" in [row["liquid"] for row in outcome.rows]


def test_start_up_loads_no_more_than_it_needs():
    assert not {"numba", "polars", "pyarrow", "numpy"} & loaded_by("--help")
    assert not {"pandas", "distributed", "plotly", "rdkit", "screen._models.wu"} & loaded_by(*FIRST)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["top", "absent.csv", "builtin:common"], "absent.csv"),
        (["top", "builtin:polymer", "builtin:common"], "polymers"),
        ([*FIRST[:-1], "PMAM"], "PMMA"),
        ([*FIRST, "--where", "red <"], "Cannot use the condition"),
        ([*FIRST, "--columns", "liquid,boiling_point"], "liquid_boiling_point"),
        ([*FIRST, "--temperature", "warm"], "333K"),
        ([*FIRST, "--param", "tau"], "NAME=VALUE"),
        ([*FIRST, "-o", "out.pdf"], ".xlsx"),
        (["run", "18,1,1", "17,2,2", "--wide", "ra", "-o", "folder"], ".xlsx"),
        (["run", "18,1,1", "17,2,2", "--dask", "local"], "-o DIR"),
        (["verify", "absent"], "no dataset"),
        (["tpo"], "No such command"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(arguments, message, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli(*arguments)
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [])
    assert message in err


def test_a_closed_pipe_is_quiet(tmp_path):
    library(3000, 1, "solid").write_parquet(path := tmp_path / "many.parquet")
    with subprocess.Popen([*COMMAND, "run", path, path], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"solid,liquid,ra")
        process.stdout.close()
        assert [line for line in process.stderr if b"compiling" not in line] == []
    assert process.returncode == 0


def test_a_terminal_gets_units_and_no_markup_from_names(tmp_path):
    names = ["poly[imino]", "[bold]x[/bold]", "\x1b[31mred", ":smile:"]
    table = library(4, 1, "liquid").with_columns(name=pl.Series(names), melting_point=50.0)
    table.write_parquet(path := tmp_path / "liquids.parquet")
    shown = on_a_terminal("top", "18.6,10.5,7.5,8.6", path, columns=40)
    assert all(text in shown for text in ("MPa^0.5", "mN/m", "typical error", *names[:2], r"\x1b[31mred", ":smile:"))
    assert "\x1b[31m" not in shown and "…" not in shown


def test_long_work_shows_rate_and_time_left(monkeypatch, capfd):
    monkeypatch.setattr(messages, "_BAR_AFTER_SECONDS", 0)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with messages.reporting(), tracking(100) as advance:
        advance(10)
        advance(40)
    shown = capfd.readouterr().err
    assert all(text in shown for text in ("50%", "pairs/s", "left"))


@pytest.mark.parametrize("words", [["run"], ["top", "-k", "11"]])
def test_a_table_that_is_cut_short_keeps_its_notices(words):
    shown = on_a_terminal(*words, "builtin:polymers", "builtin:common")
    assert "attack or swelling" in shown and "Only the first 600 rows" in shown


@pytest.mark.parametrize("flag", [["-o"], []])
def test_a_secret_is_never_shown(flag, cli):
    status, _, err = cli(
        "run", "18,1,1", "17,2,2", *flag, "s3://KEY:HID/DEN@lab/x?region=x&endpoint_override=127.0.0.1:1"
    )
    assert (status, "HID" in err, "DEN" in err) == (2, False, False)


def test_help_suits_a_stream_without_greek():
    done = subprocess.run([*COMMAND, "run", "-h"], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, b"deltaD" in done.stdout) == (0, True)
