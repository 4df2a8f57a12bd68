"""What a column header may mean, from its words alone."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from screen._substances.columns import CANONICAL, HANSEN, UNITS
from screen._substances.reading import Side
from screen._substances.units import Unit, find_unit

# How much a spelling says. Of two headers for one column, the surer is taken.
SURE, LIKELY, POSSIBLE = 3, 2, 1

_LONGEST_HEADER = 120

_SUBSTANCES = "solvent solute polymer resin chemical compound substance material molecule solid liquid"
_NAMED = f"{_SUBSTANCES} sample product trade common iupac"

# Written as letters and digits alone, with Greek letters spelled out.
_SPELLINGS: dict[str, dict[int, str]] = {
    "name": {
        SURE: "names " + " ".join(f"{word}name nameof{word}" for word in _NAMED.split()),
        LIKELY: " ".join(f"{word} {word}s" for word in _SUBSTANCES.split()),
        POSSIBLE: "sample samples sampleid label product component surface substrate pigment additive ingredient grade",
    },
    "cas": {SURE: "casno casnr casn casnum casnumber casrn casid casregno casregistrynumber casnummer"},
    "smiles": {
        LIKELY: "canonicalsmiles isomericsmiles smilesstring smile psmiles bigsmiles repeatunitsmiles",
        POSSIBLE: "repeatunit repeatingunit",
    },
    "aliases": {SURE: "alias synonym synonyms othernames"},
    "score": {SURE: "score scores"},
    "radius": {
        SURE: "r0 ro interactionradius interactionradiusr0 interactionradiusro radiusofinteraction radiusr0 radiusro "
        "sphereradius hansenradius hspradius solubilityradius",
        LIKELY: "r",
        POSSIBLE: "ra",
    },
    "molar_volume": {SURE: "mvol molvol molevol molarvol molvolume vm vmol", LIKELY: "mv"},
    "molar_mass": {SURE: "mw mwt molwt molweight molecularweight molecularmass molmass"},
    "surface_tension": {
        SURE: "surfacetens surftension surften surfaceenergy surfacefreeenergy sfe gammatotal totalsurfaceenergy "
        "totalsurfacetension surfacetensiontotal totalsurfacefreeenergy totalsfe sfetotal",
        LIKELY: "tension",
    },
    "gamma_dispersive": {SURE: "gammad gammadisp gammadispersion"},
    "gamma_polar": {SURE: "gammap"},
    "gamma_acid": {SURE: "gammaplus"},
    "gamma_base": {SURE: "gammaminus"},
    "boiling_point": {SURE: "bp bpt boilingpt boilingtemperature normalboilingpoint"},
    "melting_point": {SURE: "mp mpt meltingpt meltingtemperature", LIKELY: "freezingpoint"},
    "flash_point": {SURE: "flashpt flash"},
    "critical_temperature": {SURE: "criticaltemp"},
    "viscosity": {SURE: "visc dynamicviscosity"},
    "vapor_pressure": {SURE: "vapourpressure vappressure vp"},
    "expansion": {SURE: "thermalexpansion expansioncoefficient thermalexpansioncoefficient"},
}

# These stand for too many things, or come in kelvin too often, to be taken without a unit.
_ONLY_WITH_UNIT = {
    "surface_tension": "gamma sigma st total",
    "gamma_dispersive": "dispersive disperse dispersion dispersivecomponent dispersivepart",
    "gamma_polar": "polar polarcomponent polarpart",
    "molar_volume": "v volume",
    "molar_mass": "m",
    "boiling_point": "tb tboil",
    "melting_point": "tm tmelt",
    "critical_temperature": "tc",
    "critical_volume": "vc",
    "density": "rho d",
    "viscosity": "eta",
}

_HANSEN_WORDS = {
    "d": "dispersion|dispersive|disperse|disp|nonpolar",
    "p": "polar|polarity|dipolar|pol",
    "h": "h(ydrogen)?bond(ing|s)?|hydrogen|hb",
}
_HANSEN_FILLER = re.compile(r"hansens?|hsps?|solubility|parameters?|component|forces?|term|part|value")

# Room temperature, normal pressure and a closed cup are what the columns mean anyway.
_USUAL_CONDITIONS = re.compile(
    r"(?:\bat|@)?[\s_]*(?<![\d.])(?:(?:2[0-5][\s_]*(?:°|o|deg)?\s*c|29[38](?:\.\d+)?\s*k|(?:68|77)\s*°?\s*f)(?![a-z])"
    r"|760\s*mm\s*hg|1\s*atm|closed[\s_-]?cup|\b(?:tcc|pmcc)\b)"
)
_SIDES: dict[Side, str] = {
    "solid": r"(?<![a-z])(?:solid|solute|polymer|resin|material|plastic|substrate)s?",
    "liquid": r"(?<![a-z])(?:liquid|solvent|probe)s?",
}
_GREEK = str.maketrans({"δ": "delta", "∂": "delta", "ẟ": "delta", "γ": "gamma", "σ": "sigma", "ρ": "rho", "η": "eta"})


class Meaning(NamedTuple):
    column: str
    certainty: int
    unit: Unit | None = None
    style: str = ""  # of a Hansen header: the three of one family share it
    remark: str = ""  # words of the header that were not understood


def plain(header: str) -> str:
    """The header in lower case, without markup, and with Greek letters spelled out."""
    text = unicodedata.normalize("NFKC", header).casefold().translate(_GREEK)
    text = re.sub(r"</?[a-z]+>|\\(?:mathrm|text)|[$\\{}]", "", text)
    return re.sub(r"gamma[\s_^]*([+\-−])(?!\w)", lambda sign: "gammaplus" if sign[1] == "+" else "gammaminus", text)


def letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


_KNOWN = {letters(column): (column, SURE) for column in CANONICAL if column not in HANSEN} | {
    word: (column, certainty)
    for column, groups in _SPELLINGS.items()
    for certainty, words in groups.items()
    for word in words.split()
}
_KNOWN_WITH_UNIT = {word: column for column, words in _ONLY_WITH_UNIT.items() for word in words.split()}


@lru_cache(maxsize=8192)
def meaning_of(header: str) -> Meaning | None:
    """The likeliest meaning of a header. Whether its values bear that out is judged elsewhere."""
    if len(header) > _LONGEST_HEADER:
        return None
    splits = _splits(_USUAL_CONDITIONS.sub(" ", plain(header)))
    for stem, rest in splits:
        meaning = _exact_meaning(letters(stem), rest)
        # In `dH (b)` the b is a remark, and does not make δHB.
        if meaning and not (meaning.column == "delta_h" and re.search(r"[\W_]b$", stem)):
            return meaning
    return _numbered_name(splits) or _meaning_with_remark(splits)


def side_of(header: str) -> Side:
    """Whether a header speaks of solids or of liquids."""
    sides = [side for side, words in _SIDES.items() if re.search(words, plain(header[:_LONGEST_HEADER]))]
    return sides[0] if len(sides) == 1 else None


def meaning_after_side(header: str) -> Meaning | None:
    """The meaning of a header such as `liquid_density`, without its first word."""
    side = re.match(rf"(?:{'|'.join(_SIDES.values())})[\W_]+", plain(header[:_LONGEST_HEADER]))
    meaning = meaning_of(side.string[side.end() :]) if side and len(header) <= _LONGEST_HEADER else None
    is_plain = meaning and not meaning.remark and (meaning.certainty == SURE or meaning.unit)
    return meaning if meaning and is_plain and meaning.column not in ("name", "score", "liquid") else None


def unit_in(header: str, column: str) -> Unit | None:
    """The unit at the end of any header, such as one that the user mapped."""
    splits = _splits(_USUAL_CONDITIONS.sub(" ", plain(header[-_LONGEST_HEADER:])))
    # A lone letter after a space, as in "Supplier F", is no unit.
    endings = (rest for _, rest in reversed(splits) if not re.fullmatch(r" \w", rest))
    return next(filter(None, (find_unit(rest, column) for rest in endings)), None)


def _splits(text: str) -> list[tuple[str, str]]:
    """Every cut after a word, the longest stem first."""
    return [(text[: word.end()], text[word.end() :]) for word in re.finditer(r"[^\W_]+", text)][::-1]


def _exact_meaning(stem: str, rest: str) -> Meaning | None:
    """A known spelling, followed by nothing or by one of its units."""
    has_rest = bool(letters(rest)) or "%" in rest
    options = [_hansen_meaning(stem)]
    if stem in _KNOWN:
        options.append(Meaning(*_KNOWN[stem]))
    if stem in _KNOWN_WITH_UNIT and has_rest:
        options.append(Meaning(_KNOWN_WITH_UNIT[stem], LIKELY))
    for meaning in filter(None, options):
        if not has_rest:
            return meaning
        if unit := find_unit(rest, meaning.column):
            return meaning._replace(unit=unit)
    return None


def _hansen_meaning(stem: str) -> Meaning | None:
    core = _HANSEN_FILLER.sub("", stem)
    for column in HANSEN:
        letter = column[-1]
        word = f"(?:{_HANSEN_WORDS[letter]})"
        if symbol := re.fullmatch(f"{word}?(?P<prefix>delta|del|d)(?:{letter}{word}?|{word})", core):
            return Meaning(column, SURE, style=symbol["prefix"] + ("" if core == stem else " hansen"))
        if re.fullmatch(f"{letter}?{word}|{word}{letter}", core):
            return Meaning(column, LIKELY if core == stem else SURE, style="word")
        if core == letter:
            return Meaning(column, POSSIBLE if core == stem else SURE, style="letter")
    return None


def _numbered_name(splits: list[tuple[str, str]]) -> Meaning | None:
    """`Name 1` or `Solvent_2`, which say less than the same without a number."""
    stem = re.fullmatch(r"([a-z]+)[0-9]{1,2}", letters(splits[0][0])) if splits else None
    column, certainty = _KNOWN.get(stem[1], ("", 0)) if stem else ("", 0)
    return Meaning(column, POSSIBLE) if column in ("name", "cas") and certainty > POSSIBLE else None


def _meaning_with_remark(splits: list[tuple[str, str]]) -> Meaning | None:
    """A known spelling among other words, such as `dD (measured)` or `Viscosity (cSt)`."""
    if not splits:
        return None
    text = "".join(splits[0])
    if symbol := re.search(r"(?<![a-z])(delta|d)[\s_]?([dph])(?![a-z])", text):
        remark = letters(f"{text[: symbol.start()]}{text[symbol.end() :]}")
        # The centre of the attack sphere is not that of the solid.
        if remark.startswith("attack"):
            return None
        return Meaning(f"delta_{symbol[2]}", SURE, unit_in(text, "delta_d"), symbol[1], remark or "?")
    for stem, rest in splits:
        if not re.match(r"\s*[(\[/,@]|\s+at\b", rest):
            continue
        if hansen := _hansen_meaning(letters(stem)):
            return hansen._replace(unit=unit_in(text, "delta_d"), remark=letters(rest) or "?")
        column, certainty = _KNOWN.get(letters(stem), ("", 0))
        if column in UNITS and certainty == SURE:
            return Meaning(column, certainty, remark=letters(rest) or "?")
        if column in ("name", "cas", "smiles", "score"):
            return Meaning(column, POSSIBLE)
    return None
