"""Read the scores of solvent tests as good or bad."""

import re
from collections.abc import Iterable, Sequence

import polars as pl

from screen._features.spheres.score_columns import GRADES, score_columns
from screen._features.spheres.thresholds import judged, read_figures, threshold_in
from screen._features.spheres.words import goodness, spelled
from screen._reading.measurements import cell_error, headers
from screen._runtime.errors import InputError, quoted, some, suggestion
from screen._substances.library import Library

Score = str | float
GoodScores = Score | Iterable[Score] | None

WHICH_GRADES = "Name the good scores, as in --good 4,5 or --good 1,2."

_KEY = re.compile(r"(?<![\w.])([0-6])\s*[=:]\s*([^\W\d][^,;()\[\]\d]*)")
_ASKS_THE_OPPOSITE = re.compile(
    r"(?i)(?:in|un|not )(?:solub|dissol)|precipit|residue|sediment|resistant|intact|unaffected|cloudy|turbid|hazy"
)


def read_good_or_bad(library: Library, good: GoodScores, columns: Sequence[str] = ()) -> tuple[pl.Series, str]:
    """True for a good solvent, false for a bad one and null for a blank, one column after another; and a sentence on
    how they were read.
    """
    columns, label = columns or score_columns(library, good is not None), library._label
    subject = "Scores" if len(columns) > 1 or columns[0] == "score" else f"Scores in {quoted(columns[0])}"
    where = f"column {some([quoted(headers(library)[column]) for column in columns])}"
    words = pl.Series([spelled(score) for column in columns for score in library.table[column]], dtype=pl.String)
    present = sorted(set(words.drop_nulls()))
    if not present:
        raise InputError(f"{label}: {where} is empty. Give each tested solvent a score, 1 for good or 0 for bad.")
    if threshold := threshold_in(good):
        figures = read_figures(library, columns)
        is_good = judged(library, columns, figures, threshold)
        span = f"figures from {figures['figure'].min():g} to {figures['figure'].max():g}"  # type: ignore[str-bytes-safe]
        _check_both_kinds(is_good, span if figures["figure"].count() else "no figures", label)
        return is_good, f"{subject} read as good: {threshold} ({is_good.sum()} of {is_good.count()} tests)."

    chosen = _by_convention(present, library, where) if good is None else _as_told(good, present, label)
    for column in columns if good is None else ():
        _refuse_contrary_header(headers(library)[column], chosen, present, label)
    _refuse_strays(words, present, None if good is None else chosen, library, columns)
    good_scores = [word for word in present if word in chosen]
    bad_scores = [word for word in present if word not in chosen]
    is_good = words.is_in(good_scores)
    _check_both_kinds(is_good, f"scores {some(present, shown=6)}", label)
    reading = (
        f"{subject} read as good: {some(good_scores, shown=6)} ({is_good.sum()} of {is_good.count()} tests); "
        f"as bad: {some(bad_scores, shown=6)}."
    )
    return is_good, reading + (" --good changes this." if good is None else "")


def is_from_hspip(library: Library) -> bool:
    return any(reading.facts.get("format", "").startswith("HSPiP") for reading in library._readings)


def _check_both_kinds(is_good: pl.Series, scores: str, label: str) -> None:
    if is_good.all() or not is_good.any():
        found, wanted = ("good", "bad") if is_good.any() else ("bad", "good")
        raise InputError(
            f"{label}: every test is {found} ({scores}), and a sphere needs both kinds. "
            f"Add some {wanted} solvents, or say which scores are good with --good."
        )


def _is_number(word: str) -> bool:
    return re.fullmatch(r"-?[\d.]+", word) is not None


def _refuse_strays(
    words: pl.Series, present: list[str], good: set[str] | None, library: Library, columns: Sequence[str]
) -> None:
    """Without a list of good scores, only the conventional ones will do. With a list of numbers, only numbers."""
    known = goodness(present)
    if good is None:
        strays = set(present) - GRADES - set(known)
        remedy = f"Use 1 and 0, or name the good scores with --good (the file has {some(present, shown=8)})."
        if any(word[0].isdigit() for word in strays):
            remedy = "For figures, give a threshold, as in --good '>50', or add --continuous to fit them as they are."
    elif all(map(_is_number, good)):
        strays = {word for word in present if not _is_number(word) and known.get(word, True)}
        remedy = "Give a number, or leave the cell empty."
    else:
        return
    for place in words.is_in(list(strays)).arg_true().head(1):
        problem = f"holds {quoted(words[place])}, which could be good or bad. {remedy}"
        raise cell_error(library, place % len(library), columns[place // len(library)], problem)


def _refuse_contrary_header(header: str, chosen: set[str], present: list[str], label: str) -> None:
    """Such as 'Score (5 = dissolved)', or a yes under 'Precipitate?'."""
    key = {grade: word for grade, text in _KEY.findall(header) if (word := spelled(text)) and grade in present}
    said = goodness(key.values())
    is_contrary = any(said.get(word, grade in chosen) != (grade in chosen) for grade, word in key.items())
    is_answer = set(present) <= {"0", "1", "yes", "no", "y", "n", "true", "false", "+", "-"}
    if is_contrary or (is_answer and not key and _ASKS_THE_OPPOSITE.match(header)):
        raise InputError(
            f"{label}, column {quoted(header)}: the header goes against the usual reading of its scores. "
            f"Name the good ones with --good (the file has {some(present, shown=8)})."
        )


def _by_convention(present: list[str], library: Library, where: str) -> set[str]:
    """1 is good both in 0/1 scores and on HSPiP's scale of 1 to 6. A scale that starts at 0 is neither."""
    if set(present) == {"0", "1", "2"}:
        raise InputError(
            f"{library._label}, {where}: with scores 0, 1 and 2 the best could be 1 or 2. "
            "Name the good scores, as in --good 2 or --good 1,2."
        )
    grades = sorted(GRADES.intersection(present))
    is_scale = set(filter(_is_number, present)) <= GRADES
    if is_scale and "0" in grades and grades[-1] > "1" and not is_from_hspip(library):
        raise InputError(
            f"{library._label}, {where}: on a scale of 0 to {grades[-1]} either end could be the best. {WHICH_GRADES}"
        )
    return {"1", *(word for word, is_good in goodness(present).items() if is_good)}


def _as_told(good: Score | Iterable[Score], present: list[str], label: str) -> set[str]:
    listed = good.split(",") if isinstance(good, str) else good if isinstance(good, Iterable) else [good]
    chosen = {word for word in map(spelled, listed) if word is not None}
    # A grade that no test happened to get is no mistake; a misspelt word would turn good solvents bad.
    for word in sorted(chosen - GRADES - set(present)):
        remedy = f" For a threshold, write --good '>{word}'." if _is_number(word) else suggestion(word, present)
        raise InputError(
            f"{label}: no test has the score {word!r} given as good.{remedy} Choose from: {some(present, shown=8)}."
        )
    return chosen
