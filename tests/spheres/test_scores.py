import polars as pl
import pytest

from screen._errors import InputError
from screen._spheres.scores import read_verdicts


@pytest.mark.parametrize(
    ("scores", "good", "expected"),
    [
        ([1, 0, None], None, [True, False, None]),
        ([1.0, 0.0, float("nan")], None, [True, False, None]),
        ([True, False], None, [True, False]),
        ([1, 2, 6], None, [True, False, False]),
        ([1, 2, 6], "1,2", [True, True, False]),
        ([1, 3, 6], [1, 2], [True, False, False]),
        ([0, 1, 2], 2, [False, False, True]),
        (["1,0", "6,0"], None, [True, False]),
        ([" Soluble", "INSOLUBLE", "swollen", ""], None, [True, False, False, None]),
        (["soluble", "insoluble", "Swollen"], "Soluble, swollen", [True, False, True]),
        (["klar", "trüb"], "klar", [True, False]),
    ],
)
def test_scores_are_read(scores, good, expected):
    assert read_verdicts(pl.Series(scores), good, "tests.csv")[0].to_list() == expected


def test_the_reading_is_spelled_out():
    _, reading = read_verdicts(pl.Series([1, 2, 2, 5, None]), "1,2", "tests.csv")
    assert reading == "Scores read as good: 1, 2 (3 of 4 tests); as bad: 5."


@pytest.mark.parametrize(
    ("scores", "good", "message"),
    [
        (["good", "cloudy"], None, "tests.csv, data row 2, column 'score'.*'cloudy'.*--good"),
        ([1.0, 0.5, 0.0], None, "row 2"),
        (["1", "6", "#VALUE!"], "1,2", "row 3.*Give a number"),
        ([0, 1, 2], None, "best could be 1 or 2"),
        (["soluble", "swollen", "no"], "soluble,swolen", "Did you mean 'swollen'"),
        ([2, 3], None, "every test is bad"),
        ([1, 2], "1,2", "every test is good"),
        ([None, None], None, "is empty"),
    ],
)
def test_doubtful_scores_are_never_guessed(scores, good, message):
    with pytest.raises(InputError, match=message):
        read_verdicts(pl.Series(scores), good, "tests.csv")
