"""Find the column of scores, or the column for each solid."""

import re
from collections.abc import Collection

from screen._features.spheres.words import speak_of_dissolving, spelled, verdicts
from screen._reading.headers.spellings import letters, plain
from screen._reading.measurements import headers, holds_numbers, is_mapped, own_columns
from screen._reading.replicates import is_incidental, is_setting
from screen._runtime.errors import InputError, quoted, some
from screen._substances.columns import CANONICAL
from screen._substances.library import Library

GRADES = {str(grade) for grade in range(7)}

# Elsewhere these headers could mean anything, so the common reader leaves them alone.
_SCORE_HEADER = re.compile("(test|solubility)?(result|score|rating|grade|outcome|observation)s?|solub(le|ility)")
_FIGURE_HEADER = re.compile(
    r"swell|solub|dissol|yield|uptake|gain|absor[bp]|extract|recover|(weight|mass|volume)\W*(change|loss)|m?g\W*m?l\b"
)


def score_columns(library: Library, is_told: bool, taken: Collection[str | None] = ()) -> list[str]:
    """Unless the user `is_told` how to judge them, only words and conventional scores can be recognised."""
    table, written = library.table, headers(library)
    free = [column for column in own_columns(library) if column not in (*CANONICAL, *taken) and table[column].count()]
    if "score" in table:
        if is_mapped(library, "score") or _SCORE_HEADER.fullmatch(letters(plain(written["score"]))):
            return ["score"]
        # The reader takes the first of "Score (resin A)" and "Score (resin B)".
        return [column for column in free if plain(written[column]).startswith("score")] or ["score"]

    words = {column: set(map(spelled, table[column].unique())) - {None} for column in free}
    present = {column: {word for word in words[column] if word} for column in free}
    plainly = [column for column in free if present[column] <= {"0", "1", *verdicts(present[column])}]
    numeric = [column for column in free if holds_numbers(table[column])]
    headed = [column for column in free if _SCORE_HEADER.fullmatch(letters(plain(written[column])))]
    # A rating or a solubility of 5 is probably better than one of 1, unlike HSPiP's score.
    lone = [column for column in headed if present[column].isdisjoint(GRADES - {"0", "1"})] or headed * is_told
    figures = [column for column in numeric if _FIGURE_HEADER.search(plain(written[column]))]
    figures = [column for column in figures if not re.search(r"\b(sd|std|err\w*)\b", plain(written[column]))]
    unheaded = [column for column in free if not is_incidental(written[column]) and not is_setting(written[column])]
    wordy = [column for column in free if speak_of_dissolving(present[column]) and verdicts(present[column])]
    flags = [column for column in plainly if column in unheaded or _FIGURE_HEADER.search(plain(written[column]))]
    # One column of yes and no may say anything about a solvent, unless nothing else could be the result.
    flags = flags if len(flags) > 1 or len(unheaded) <= 1 else [c for c in flags if _FIGURE_HEADER.search(plain(c))]
    candidates = [column for column in numeric if column in unheaded]

    if is_told and figures:
        return figures
    if len(lone) == 1:
        return lone
    if not headed and (found := wordy or (candidates if is_told else []) or flags):
        return found
    hint = ""
    if shown := [quoted(written[column]) for column in figures or headed or candidates if column in numeric]:
        hint = f" For the figures in {some(shown)}, say which are good, as in --good '>50', or add --continuous."
    raise InputError(
        f"{library._label} has no 'score' column. Add one with 1 for a good solvent and 0 for a bad one, "
        f"or say which column holds the scores: --map score=HEADER.{'' if is_told else hint}"
    )
