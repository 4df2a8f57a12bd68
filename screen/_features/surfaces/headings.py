"""What the header of a column of angles says: of what, which kind of angle, which side of the drop, which replicate."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from screen._reading.measurements import Directory
from screen._reading.replicates import is_incidental, is_setting


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?i)(?<![a-z])(?:{pattern})(?![a-z])\.?")


_ANGLE = re.compile(
    r"(?i)(?<![a-z])(contact[\s_-]*angles?|angles?|(kontakt|rand)?winkel|theta|ca|rad(ians?)?)(?![a-z])"
    r"|(?<=^w)ca(?![a-z])|θ|(°|(?<![a-z])deg(rees?)?(?![a-z]))(?![\s._]?[cf](?![a-z]))"
)
# Such as "water 2", "water.1" or "drop #3". The reader numbers repeated headers in the same way.
_REPLICATE = re.compile(
    r"(?i)(?:^|[\s_.#(-]+|(?<=[a-z]))(?P<noun>(?:rep(?:licate)?|drop|run|trial|measurement)[\s_#]*)?(?P<number>\d+)\)?$"
)
_PARTS = {
    "spread": _word(r"s\.?d|std|st\.?\s?dev|std[\s._]*dev|(standard[\s_])?(dev(iation)?|err(or)?)|sem?|±"),
    "left": _word("left"),
    "right": _word("right"),
    "mean": _word("mean|average|avg"),
}
_KINDS = {"advancing": _word("adv(ancing)?"), "receding": _word("rec(eding)?"), "static": _word("static")}
_LETTER = re.compile(r"(?i)(?:^|[\s_(\[])([lrma])[)\]]?$")
_LEAST_STRENGTH = 10  # %
_INITIALS = {
    "w": "water",
    **dict.fromkeys(("d", "dm", "mi"), "diiodomethane"),
    **dict.fromkeys(("g", "gl", "gly"), "glycerol"),
    **dict.fromkeys(("f", "fa", "fm"), "formamide"),
    **dict.fromkeys(("e", "eg"), "ethylene glycol"),
}


class Heading(NamedTuple):
    subject: str  # what is left: a liquid, a solid, or nothing
    number: int | None = None
    numbered_subject: str = ""
    kind: str = ""
    part: str = ""  # one of _PARTS
    says_angle: bool = False


def read_headings(written: Mapping[str, str]) -> dict[str, Heading]:
    """By column. A lone letter has a meaning only beside its fellows: R is right beside L, and receding beside A."""
    headings = {column: _heading(header) for column, header in written.items()}
    marked = {column: found for column, heading in headings.items() if (found := _LETTER.search(heading.subject))}
    stems = {column: _trimmed(found.string[: found.start()]) for column, found in marked.items()}
    for column, found in marked.items():
        heading, letter, stem = headings[column], found[1].lower(), stems[column]
        fellows = {marked[other][1].lower() for other in marked if stems[other] == stem}
        shorter = heading._replace(subject=stem, numbered_subject=stem)
        if ({"l", "r"} <= fellows and letter != "a") or (letter == "m" and heading.says_angle and not stem):
            headings[column] = shorter._replace(part={"l": "left", "r": "right", "m": "mean"}[letter])
        elif {"a", "r"} <= fellows and letter in "ar" and heading.says_angle:
            headings[column] = shorter._replace(kind="advancing" if letter == "a" else "receding")
    return headings


def _heading(header: str) -> Heading:
    header = re.sub("(?<=[a-z])(?=Angle|Contact)", " ", header)
    text, angle_words = _ANGLE.subn(" ", unicodedata.normalize("NFKC", header.replace("º", "°").replace("˚", "°")))
    part = next((part for part, words in _PARTS.items() if words.search(text)), "")
    # "Mean ± SD" heads the means.
    part = "mean" if _PARTS["mean"].search(text) and part == "spread" and re.search("[±(]|[+]/?-", text) else part
    kind = next((kind for kind, words in _KINDS.items() if words.search(text)), "")
    for words in (*_PARTS.values(), *_KINDS.values()):
        text = words.sub(" ", text)
    text = _trimmed(text)
    replicate = _REPLICATE.search(text)
    subject = _trimmed(text[: replicate.start()]) if replicate else text
    number = int(replicate["number"]) if replicate and not replicate["noun"] else None
    return Heading(subject, number, text, kind, part, bool(angle_words))


def _trimmed(text: str) -> str:
    return " ".join(re.sub(r"[(\[][^\w%]*[)\]]", "", text).split()).strip(" _-/,:")


def liquid_headings(
    written: Mapping[str, str], headings: Mapping[str, Heading], liquids: Directory
) -> dict[str, Heading]:
    """The columns that are headed by a liquid, with that as their subject."""
    readings = {column: _readings(written[column], heading) for column, heading in headings.items()}
    liquids.known(name for names in readings.values() for name in names)
    found = {}
    for column, heading in headings.items():
        if name := next(iter(liquids.known(readings[column])), None):
            is_whole = name == written[column]
            found[column] = Heading(name) if is_whole else heading._replace(subject=name)
            if name == heading.numbered_subject:
                found[column] = found[column]._replace(number=None)
    others = {column: heading for column, heading in headings.items() if column not in found}
    # A lone "glycerol 50" is a solution, and no fiftieth drop.
    subjects = Counter(heading.subject for heading in found.values())
    found = {
        column: heading
        for column, heading in found.items()
        if subjects[heading.subject] > 1 or (heading.number or 0) < _LEAST_STRENGTH
    }
    conditioned = _with_conditions(others, liquids)
    if not found:
        return conditioned if len({heading.kind for heading in conditioned.values()}) > 1 else {}
    # Beside "water", "water aged" holds angles, but "water uptake" does not.
    return found | {
        column: heading for column, heading in conditioned.items() if is_setting(re.sub(r"\d", "", heading.kind))
    }


def _readings(header: str, heading: Heading) -> list[str]:
    bare = heading.subject.strip("()[]")
    initial = _INITIALS.get(bare.lower()) if heading.says_angle or heading.kind else None
    if not bare or is_incidental(bare):
        return [header] if bare else []
    whole = [] if heading.part or heading.kind else [header]
    return [initial] if initial else [*whole, heading.numbered_subject, heading.subject, bare, bare.replace("_", " ")]


def _with_conditions(headings: Mapping[str, Heading], liquids: Directory) -> dict[str, Heading]:
    """Such as 'water before' and 'water after': the same words beside two or more liquids are a condition."""
    cuts = {
        column: [
            (_trimmed(name).strip("()[]"), _trimmed(rest).strip("()[]"))
            for gap in re.finditer(r"[\s_]+", heading.numbered_subject)
            for halves in [(gap.string[: gap.start()], gap.string[gap.end() :])]
            for name, rest in (halves, halves[::-1])
        ]
        for column, heading in headings.items()
    }
    known = set(liquids.known(name for pairs in cuts.values() for name, _ in pairs))
    found = {}
    for column, pairs in cuts.items():
        fitting = [(name, rest) for name, rest in pairs if name in known and not is_incidental(rest)]
        for name, rest in sorted(fitting, key=lambda pair: -len(pair[0]))[:1]:
            kind = f"{rest} {headings[column].kind}".strip()
            found[column] = headings[column]._replace(subject=name, number=None, kind=kind)
    kinds = {heading.kind for heading in found.values()}
    shared = [
        kind for kind in kinds if len({heading.subject for heading in found.values() if heading.kind == kind}) > 1
    ]
    return {column: heading for column, heading in found.items() if heading.kind in shared}
