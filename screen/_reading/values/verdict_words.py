"""The plain words in which a laboratory notes a verdict."""

import polars as pl

from screen._reading.values.numbers import MISSING
from screen._substances.verdicts import VERDICTS

_FULLY = "(?:ful|complete|total|readi|free|easi|quick|slow)ly|very|full|complete"
_PARTLY = "(?:part|partial|slight|sparing|poor)(?:ly)?|some"
_DISSOLVING = "dissol(?:ve[sd]?|ution)|soluble|(?:clear )?solution"
_ATTACK = (
    "attack(?:s|ed)?|sw[eo]ll(?:s|ed|en|ing)?|soften(?:s|ed|ing)|craz(?:es|ed|ing)|(?:stress )?crack(?:s|ed|ing)"
    "|gel(?:s|led)?"
)
# "Good", "pass" or a score would mean a solvent to one laboratory and a harmless liquid to the next.
_WORDS = {
    "dissolves": f"(?:(?:{_FULLY}) )?(?:{_DISSOLVING})(?: (?:{_FULLY}))?",
    "dissolves hot": f"(?:{_DISSOLVING}) \\(?(?:(?:when )?hot|(?:on|upon|with|after) heating)\\)?",
    "attacks": f"(?:(?:{_FULLY}|{_PARTLY}|(?:severe|strong|moderate)(?:ly)?) )?(?:{_ATTACK})(?: only)?"
    f"|(?:{_PARTLY}) (?:{_DISSOLVING})|not resistant",
    "insoluble": f"(?:in|un|non ?|no |not |(?:did|does) not )(?:{_DISSOLVING})",
    "resists": "resist(?:s|ed|ant)?|unaffected|unchanged|no (?:visible )?(?:effect|change|attack)",
}
# "None" may be the effect.
_UNTESTED = [*(word for word in MISSING if word != "none"), "not tested", "untested", "nt", "n.t."]


def without_untested(cells: pl.Series) -> pl.Series:
    """A dash is no blank here, as it often stands for a negative result."""
    is_untested = cells.str.to_lowercase().is_in(_UNTESTED) & cells.str.contains(r"[^-–—−]")
    return cells.set(is_untested.fill_null(False), None)


def verdicts_in(cells: pl.Series) -> pl.Series:
    """Null where a cell is blank or leaves a doubt."""
    words = pl.first().str.to_lowercase().str.replace_all(r"[\s_-]+", " ").str.strip_chars(" .!")
    found = [
        pl.when(words.str.contains(f"^(?:{pattern})$")).then(pl.lit(verdict)) for verdict, pattern in _WORDS.items()
    ]
    return cells.to_frame().select(pl.coalesce(pl.when(words.is_in(VERDICTS)).then(words), *found)).to_series()
