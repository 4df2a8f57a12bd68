import io

import polars as pl
import pytest

import screen
from screen._cli.main import run

# Along δP, with attack_red = δP / 10: p2 dissolves, p8 attacks, p12 is borderline and p20 resists.
SOLIDS = pl.DataFrame(
    {"name": ["seal"], "delta_d": 17.0, "delta_p": 0.0, "delta_h": 5.0, "radius": 4.0, "attack_radius": 10.0}
)
LIQUIDS = pl.DataFrame({"name": ["p2", "p8", "p12", "p20"], "delta_p": [2.0, 8, 12, 20]}).with_columns(
    delta_d=17.0, delta_h=5.0
)


def scored(*results):
    tests = pl.DataFrame(
        [("seal", *result.split(" ", 1)) for result in results], ["solid", "liquid", "result"], orient="row"
    )
    return screen.validate(tests=tests, solids=SOLIDS, liquids=LIQUIDS).row(0, named=True)


def test_each_share_has_its_own_denominator():
    attacked = ["p2 swells", "p8 dissolves", "p8 attacks", "p12 attacks", "p20 attacks"]
    with pytest.warns(screen.ScreenWarning, match=r"called safe \(1 test\): seal in p20"):
        scores = scored(*attacked, "p20 resists", "p8 resists", "p12 resists")
    assert scores == pytest.approx(
        {
            "evidence": "all", "n": 8, "attacked": 5, "attacked_called_safe": 1 / 5, "false_alarms": 1 / 3,
            "undecided": 2 / 8, "balanced_accuracy": (3 / 4 + 1 / 2) / 2,
        }
    )  # fmt: skip


def test_only_dissolving_contradicts_insoluble():
    scores = scored("p2 insoluble", "p8 insoluble")
    assert (scores["false_alarms"], scores["attacked_called_safe"], scores["balanced_accuracy"]) == (0.5, None, None)


@pytest.mark.parametrize(
    ("result", "message"), [("p2 borderline", r"Left out 1 test \(row 2\)"), ("p99 resists", "has no 'p99'")]
)
def test_no_test_is_left_out_in_silence(result, message):
    with pytest.warns(screen.ScreenWarning, match=message):
        assert scored("p2 dissolves", result)["n"] == 1
    with pytest.raises(screen.ScreenError, match="None of the tests"):
        scored(result)


def test_the_command_predicts_at_each_temperature_and_never_from_the_tests(tmp_path, capsys):
    file = tmp_path / "tests.csv"
    file.write_text(
        "polymer,solvent,result,temperature\nPC,acetone,resists,\nViton,MEK,swells,\nPE,toluene,dissolves,110\n"
    )
    assert run(["validate", "--tests", str(file)]) == 0
    printed = capsys.readouterr()
    scores = pl.read_csv(io.StringIO(printed.out))
    assert scores.rows() == [(evidence, 3, 2, 0, 1, 0, 0.5) for evidence in ("all", "model-labelled")]
    assert "PC in acetone" in printed.err
    assert run(["validate", "--tests", str(file), "-o", str(file)]) != 0
    assert run(["validate", "--tests", str(file), "--plot", str(tmp_path / "page.html")]) != 0
    assert run(["validate", "--solids", "builtin:polymers"]) != 0
