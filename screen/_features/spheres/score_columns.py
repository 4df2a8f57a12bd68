"""Find the column of scores, or the column for each solid."""

import re
from collections.abc import Collection, Mapping

from screen._features.spheres.words import goodness, speak_of_dissolving, spelled
from screen._reading.headers.spellings import letters, plain
from screen._reading.measurements import headers, holds_numbers, is_mapped, own_columns
from screen._reading.replicates import is_incidental, is_setting
from screen._runtime.errors import InputError, notice, quoted, some
from screen._substances.columns import CANONICAL
from screen._substances.library import Library

GRADES = {str(grade) for grade in range(7)}

# Elsewhere these headers could mean anything, so the common reader leaves them alone.
_SCORE_HEADER = re.compile("(test|solubility)?(result|score|rating|grade|outcome|observation)s?|solub(le|ility)")
_OUTCOME_HEADER = re.compile(
    r"swell|solub|dissol|yield|uptake|gain|absor[bp]|extract|recover|(weight|mass|volume)\W*(change|loss)|m?g\W*m?l\b"
)
_MEAN = re.compile(r"\b(mean|average|avg)\b")
_OF_THE_SOLVENT = re.compile("protic|toxic|flammab|hazard|aromatic|(halogen|chlorin)ated|in stock|available|price")


def score_columns(library: Library, is_told: bool, taken: Collection[str | None] = ()) -> list[str]:
    """Unless the user `is_told` how to judge them, only words and conventional scores can be recognised."""
    table, written = library.table, headers(library)
    free = [column for column in own_columns(library) if column not in (*CANONICAL, *taken) and table[column].count()]
    if "score" in table:
        if is_mapped(library, "score") or _SCORE_HEADER.fullmatch(letters(plain(written["score"]))):
            return ["score"]
        # The reader takes the first of "Score (resin A)" and "Score (resin B)".
        return [column for column in free if plain(written[column]).startswith("score")] or ["score"]

    words = {column: {word for word in map(spelled, table[column].unique()) if word} for column in free}
    headed = [column for column in free if _SCORE_HEADER.fullmatch(letters(plain(written[column])))]
    outcomes = [column for column in free if _is_an_outcome(written[column])]
    # Any of these may be headed by a solid's name.
    unknown = [column for column in free if not is_incidental(written[column]) and not is_setting(written[column])]
    unknown = [column for column in unknown if not _OF_THE_SOLVENT.search(plain(written[column]))]
    unknown = free if len(free) == 1 else unknown
    figures = [column for column in outcomes if holds_numbers(table[column])]
    if is_told and figures:
        return _means_if_any(figures, written)
    # A rating or a solubility of 5 is probably better than one of 1, unlike HSPiP's score.
    lone = [column for column in headed if words[column].isdisjoint(GRADES - {"0", "1"})] or headed * is_told
    if len(lone) == 1:
        return lone

    numeric = [column for column in unknown if holds_numbers(table[column])]
    wordy = [column for column in free if speak_of_dissolving(words[column]) and goodness(words[column])]
    flags = [column for column in unknown if words[column] <= {"0", "1", *goodness(words[column])}]
    # One column of yes and no may say anything about a solvent, unless nothing else could be the result.
    flags = [column for column in flags if column in outcomes] or flags * (len(flags) > 1 or len(unknown) == 1)
    # Beside columns of words, one that only ever says "swollen" or "no effect" is a solid too.
    worded = [column for column in unknown if column in wordy or (column in flags and _are_phrases(words[column]))]
    for found in (worded if set(wordy) & set(unknown) else [], _means_if_any(numeric, written) * is_told, flags, wordy):
        if found and not headed:
            return found
    hint = ""
    if not is_told and (shown := [quoted(written[c]) for c in figures or headed or numeric if holds_numbers(table[c])]):
        hint = (
            f" For the figures in {some(shown)}, say which are good: --good 1,2 or --good '>50'. Or add --continuous."
        )
    raise InputError(
        f"{library._label} has no 'score' column. Add one with 1 for a good solvent and 0 for a bad one, "
        f"or say which column holds the scores: --map score=HEADER.{hint}"
    )


def tell_other_results(library: Library, chosen: Collection[str], carried: Collection[str]) -> None:
    """Name the columns that are scored in the same words as the chosen ones, as another solid's would be."""
    written = headers(library)
    words = {column: set(map(spelled, library.table[column].unique())) - {None} for column in (*chosen, *carried)}
    scores = set().union(*(words[column] for column in chosen))
    others = [
        quoted(written[column])
        for column in carried
        if column not in chosen and len(words[column]) > 1 and words[column] <= scores
        if not (
            is_incidental(written[column])
            or _MEAN.search(plain(written[column]))
            or _OF_THE_SOLVENT.search(plain(written[column]))
        )
    ]
    if others:
        notice(f"{library._label}: left out {some(others)}. If it holds scores too, --map score=HEADER fits those.")


def _means_if_any(columns: list[str], written: Mapping[str, str]) -> list[str]:
    """A mean speaks for the replicates beside it."""
    return [column for column in columns if _MEAN.search(plain(written[column]))] or columns


def _is_an_outcome(header: str) -> bool:
    text = plain(header)
    return _OUTCOME_HEADER.search(text) is not None and not re.search(r"\b(sd|std|err\w*|parameter|water)\b", text)


def _are_phrases(words: Collection[str]) -> bool:
    return any(len(word) > len("false") for word in words)
