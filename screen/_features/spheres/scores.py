"""Read the scores of solvent tests as good or bad."""

import re
from collections.abc import Iterable

import polars as pl

from screen._reading.headers.spellings import letters, plain
from screen._reading.measurements import cell_error
from screen._runtime.errors import InputError, quoted, some, suggestion
from screen._substances.library import Library

Score = str | float
GoodScores = Score | Iterable[Score] | None

_GOOD_WORDS = {"good", "yes", "y", "true", "+", "s", "soluble", "dissolved", "dissolves", "inside", "in", "compatible"}
_BAD_WORDS = {
    *("bad", "poor", "no", "n", "false", "-", "i", "insoluble", "not soluble", "undissolved", "not dissolved"),
    *("outside", "out", "incompatible", "no effect", "no change", "unchanged", "unaffected"),
    # Short of dissolving, like HSPiP's scores 2 to 5.
    *("partial", "partly", "partly soluble", "partially soluble", "slightly soluble", "swollen", "swells", "swelling"),
}
_GRADES = {str(grade) for grade in range(7)}
# Elsewhere these headers could mean anything, so the common reader leaves them alone.
_SCORE_HEADERS = re.compile("(test|solubility)?(result|score|rating|grade|outcome|observation)s?|solub(le|ility)")


def score_column(library: Library) -> str:
    columns = library.table.columns
    if "score" in columns:
        return "score"
    headed = [library.table[column] for column in columns if _SCORE_HEADERS.fullmatch(letters(plain(column)))]
    # A rating or a solubility of 5 is probably better than one of 1, unlike HSPiP's score.
    fitting = [cells.name for cells in headed if set(map(_spelled, cells)).isdisjoint(_GRADES - {"0", "1"})]
    if len(fitting) != 1:
        raise InputError(
            f"{library._label} has no 'score' column. Add one with 1 for a good solvent and 0 for a bad one, "
            "or say which column holds the scores: --map score=HEADER."
        )
    return fitting[0]


def _spelled(score: object) -> str | None:
    """One spelling for 1, 1.0 and ' 1 ', and for Good and good. None for a blank."""
    text = "" if score is None else " ".join(str(score).lower().split())
    try:
        text = f"{float(text.replace(',', '.')):g}"
    except ValueError:
        return text or None
    return None if text == "nan" else text


def read_good_or_bad(library: Library, good: GoodScores) -> tuple[pl.Series, str]:
    """True for a good solvent, false for a bad one and null for a blank; and a sentence on how they were read."""
    column, label = score_column(library), library._label
    words = pl.Series([_spelled(score) for score in library.table[column]], dtype=pl.String)
    present = sorted(set(words.drop_nulls()))
    if not present:
        raise InputError(
            f"{label}: column {column!r} is empty. Give each tested solvent a score, 1 for good or 0 for bad."
        )
    chosen = _by_convention(present, f"{label}, column {column!r}") if good is None else _as_told(good, present, label)
    _refuse_strays(words, present, None if good is None else chosen, library)
    good_scores = [word for word in present if word in chosen]
    bad_scores = [word for word in present if word not in chosen]
    if not good_scores or not bad_scores:
        verdict, wanted = ("good", "bad") if good_scores else ("bad", "good")
        raise InputError(
            f"{label}: every test is {verdict} (scores {some(present, shown=6)}), and a sphere needs both kinds. "
            f"Add some {wanted} solvents, or say which scores are good with --good."
        )
    is_good = words.is_in(good_scores)
    subject = "Scores" if column == "score" else f"Scores in {column!r}"
    reading = (
        f"{subject} read as good: {some(good_scores, shown=6)} ({is_good.sum()} of {is_good.count()} tests); "
        f"as bad: {some(bad_scores, shown=6)}."
    )
    return is_good, reading + (" --good changes this." if good is None else "")


def _is_number(word: str) -> bool:
    return re.fullmatch(r"-?[\d.]+", word) is not None


def _refuse_strays(words: pl.Series, present: list[str], good: set[str] | None, library: Library) -> None:
    """Without a list of good scores, only the conventional ones will do. With a list of numbers, only numbers."""
    if good is None:
        strays = set(present) - _GRADES - _GOOD_WORDS - _BAD_WORDS
        remedy = f"Use 1 and 0, or name the good scores with --good (the file has {some(present, shown=8)})."
    elif all(map(_is_number, good)):
        strays = {word for word in present if not _is_number(word)} - _BAD_WORDS
        remedy = "Give a number, or leave the cell empty."
    else:
        return
    for row, word in enumerate(words):
        if word in strays:
            problem = f"holds {quoted(word)}, which could be good or bad. {remedy}"
            raise cell_error(library, row, score_column(library), problem)


def _by_convention(present: list[str], where: str) -> set[str]:
    """1 is good both in 0/1 scores and on HSPiP's scale."""
    if set(present) == {"0", "1", "2"}:
        raise InputError(
            f"{where}: with scores 0, 1 and 2 the best could be 1 or 2. "
            "Name the good scores, as in --good 2 or --good 1,2."
        )
    return {"1", *_GOOD_WORDS}


def _as_told(good: Score | Iterable[Score], present: list[str], label: str) -> set[str]:
    listed = good.split(",") if isinstance(good, str) else good if isinstance(good, Iterable) else [good]
    chosen = {word for word in map(_spelled, listed) if word is not None}
    # A grade that no test happened to get is no mistake; a misspelt word would turn good solvents bad.
    for word in sorted(chosen - _GRADES - set(present)):
        raise InputError(
            f"{label}: no test has the score {word!r} given as good.{suggestion(word, present)} "
            f"Choose from: {some(present, shown=8)}."
        )
    return chosen
