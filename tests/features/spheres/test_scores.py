import polars as pl
import pytest

from screen._features.spheres.scores import read_good_or_bad
from screen._reading.sources import read_library
from screen._runtime.errors import InputError
from screen._substances.library import Library


def read(scores, good):
    return read_good_or_bad(Library(pl.DataFrame({"name": "solvent", "score": scores}), "tests.csv"), good)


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
    assert read(scores, good)[0].to_list() == expected


def test_the_reading_is_spelled_out():
    _, reading = read([1, 2, 2, 5, None], "1,2")
    assert reading == "Scores read as good: 1, 2 (3 of 4 tests); as bad: 5."


@pytest.mark.parametrize(
    ("scores", "good", "message"),
    [
        (["good", "cloudy"], None, "tests.csv: row 2 .*column 'score'.*'cloudy'.*--good"),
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
        read(scores, good)


def test_a_stray_score_is_found_where_the_spreadsheet_shows_it(tmp_path):
    (path := tmp_path / "tests.csv").write_text("Resin 4\n\nSolvent,dD,dP,dH,Score\na,18,1,2,1\n\nb,16,9,19,cloudy\n")
    with pytest.raises(InputError, match=r"row 6 \('b'\), column 'Score' holds 'cloudy'"):
        read_good_or_bad(read_library(path), None)


def test_a_lone_column_of_results_is_the_score():
    table = pl.DataFrame({"name": ["a", "b"], "Test result": ["soluble", "insoluble"]})
    verdicts, reading = read_good_or_bad(Library(table, "tests.csv"), None)
    assert verdicts.to_list() == [True, False] and "'Test result'" in reading
    with pytest.raises(InputError, match="--map score=HEADER"):
        read_good_or_bad(Library(table.with_columns(Rating=1), "tests.csv"), None)


def test_a_rating_is_not_taken_for_hspips_scale():
    with pytest.raises(InputError, match="--map score=HEADER"):
        read_good_or_bad(Library(pl.DataFrame({"name": ["a", "b"], "Rating": [5, 1]}), "tests.csv"), None)
