"""The words and signs in which people note how a solvent did."""

import re
from collections.abc import Collection
from contextlib import suppress

_DISSOLVING = r"sol(?:uble)?|dissol(?:ved|ves|ve|ution)|miscible|clear(?: solution)?|(?:full |true )?solution"
_FULLY = "(?:(?:ful|complete|total|readi|free|high|easi)ly|very|full|complete|good)"
_PARTLY = "(?:(?:part|partial|slight|sparing|poor|bare|hard)(?:ly)?|some|practically|part\\.|sl\\.)"
_SWELLING = r"sw|sw[eo]ll(?:s|ed|en|ing)?|soften(?:s|ed|ing)|gel(?:s|led)?"
_GOOD = re.compile(
    rf"(?:{_FULLY} )?(?:{_DISSOLVING})(?: {_FULLY})?|(?:very )?good(?: solvent)?|excellent|solvent"
    r"|yes|y|true|s|inside|in|compatible|\+{1,3}|[✓✔☑○◯]"
)
_BAD = re.compile(
    rf"(?:{_PARTLY} |{_FULLY} )?(?:in|un|im|non[ -]?|no |not |(?:did|does)(?: not|n't) )(?:{_DISSOLVING}|solvent)"
    r"|(?:very )?(?:bad|poor)(?: solvent)?|no|n|false|i|ns|ins|outside|out|incompatible|[-–−]{1,3}|[✗✘×]"
    rf"|no (?:visible )?(?:effect|change|interaction|{_SWELLING})|unchanged|unaffected|intact|precipitate[sd]?"
    # Short of dissolving, like HSPiP's scores 2 to 5.
    rf"|{_PARTLY}(?: (?:{_DISSOLVING}))?|(?:{_PARTLY} |{_FULLY} )?(?:{_SWELLING})(?: only)?|ps|\+/?[-−]|±|△"
    rf"|\+h|(?:{_DISSOLVING}) (?:(?:when )?hot|(?:on|upon|with|after) heating)"
)
# Bad beside "dissolved", but what one hopes for in a test of a pigment.
_SHORT_OF_A_SOLUTION = re.compile(rf"(?:{_PARTLY} |very )?(?:cloudy|hazy|turbid|milky|suspension|dispersed|residue)")
_UNTESTED = {"n/a", "na", "n.a.", "#n/a", "nd", "n.d.", "nt", "n.t.", "not tested", "untested", "nan"}


def spelled(score: object) -> str | None:
    """One spelling for 1, 1.0 and ' 1 ', and for Good and good. None for a blank."""
    text = "" if score is None else " ".join(str(score).lower().replace("_", " ").split())
    with suppress(ValueError):
        text = f"{float(text.replace(',', '.')):g}"
    return None if not text or text in _UNTESTED else text


def goodness(words: Collection[str]) -> dict[str, bool]:
    """Whether each is good, for those of the words that leave no doubt."""
    bare = {word: word.rstrip(".!") for word in words}
    found = {word: True for word in words if _GOOD.fullmatch(bare[word])}
    found |= {word: False for word in words if _BAD.fullmatch(bare[word])}
    if speak_of_dissolving(words):
        found |= {word: False for word in words if _SHORT_OF_A_SOLUTION.fullmatch(bare[word])}
    return found


def speak_of_dissolving(words: Collection[str]) -> bool:
    return any(re.search("solub|dissol|clear|solution", word) for word in words)
