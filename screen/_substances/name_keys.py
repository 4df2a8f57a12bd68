"""The forms in which names are compared."""

import re

import polars as pl

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "ɣ": "gamma", "δ": "delta", "ε": "epsilon", "ω": "omega"}
# "(-)" is a sign, and no hyphen.
_SAME = {**_GREEK, "sulph": "sulf", "(-)": "(minus)", "′": "'", "’": "'", "®": "", "™": ""}
# A prefix counts only before what it can qualify, so that the t of "T-100" stays a letter.
_PREFIXES = {
    r"\bi[ -]?(pr|bu|pent|amyl|hex|oct)": "iso$1",
    r"\b(?:t|tert\.|tertiary)[ -]?(bu|amyl|pent)": "tert$1",
    r"\b(?:s|sec\.|secondary)[ -]?(bu|amyl)": "sec$1",
    r"\b(?:(o)rtho|(m)eta|(p)ara)[ -]?(xyl|cres|cymene|tolu|anis|di|nitro|chloro|bromo)": "$1$2$3$4",
    r"\bg[ -](butyro|valero)": "gamma$1",
    r"\be[ -](caprolact)": "epsilon$1",
    r"\ba[ -](pinene|terpineol|bromonaph|methylstyr)": "alpha$1",
    r"^poly ?\((.*)\)$": "poly$1",
}
_ANY_PREFIX = "|".join(_PREFIXES)
_GAP = "[ _,-]"
_TAIL = r"^(?<stem>.*?\S)\s*(?:[(\[](?<bracketed>[^()\[\]]+)[)\]]|(?:,| -| /)? (?<appended>\S+))\s*$"


def name_keys(names: pl.Series) -> pl.Series:
    """Names as they are compared: letter case, padding and the kind of hyphen or space do not count."""
    if names.str.contains(r"[^ -~]|  ").any():
        names = names.str.replace_all("™", "", literal=True).str.normalize("NFKC")
        names = names.str.replace_all("[‐‑‒–−]", "-").str.replace_all(r"\s+", " ")
    return names.str.strip_chars().str.to_lowercase()


def spelling_keys(keys: pl.Series) -> pl.Series:
    """Keys without their spaces and hyphens, and with one spelling of each Greek letter and prefix.

    Locants, signs and brackets stay, and so does a gap between two digits: isomers differ in nothing else.
    """
    keys = keys.str.replace_many(_SAME)
    rows = keys.str.contains(_ANY_PREFIX).arg_true()
    prefixed = keys.gather(rows)
    for pattern, spelling in _PREFIXES.items():
        prefixed = prefixed.str.replace_all(pattern, spelling)
    keys = keys.scatter(rows, prefixed) if len(rows) else keys
    rows = keys.str.contains(f"[0-9]{_GAP}+[0-9]").arg_true()
    if len(rows):
        numbered = keys.gather(rows).str.replace_all(f"([0-9]){_GAP}+([0-9])", "$1;$2")
        keys = keys.scatter(rows, numbered.str.replace_all(f"([0-9]){_GAP}+([0-9])", "$1;$2"))  # matches overlap
    return keys.str.replace_many([" ", "_", ",", "-"], [""] * 4)


def stems_and_tails(names: pl.Series) -> pl.DataFrame:
    """The names that end as 'dimethyl sulfoxide (DMSO)' does: their `place`, `stem`, `tail` and `is_bracketed`."""
    places = names.str.contains(r"[)\]]\s*$|, | [/-] | [A-Z][a-z]?[A-Z][A-Za-z]*$").arg_true()
    parts = names.gather(places).str.extract_groups(_TAIL).struct.unnest()
    return parts.select(
        "stem", place=places, tail=pl.coalesce("bracketed", "appended"), is_bracketed=pl.col("bracketed").is_not_null()
    ).drop_nulls()


def abbreviates(tail: str, stem: str) -> bool:
    """Whether `tail` is made of the letters of `stem`, in order: TOL is, but ortho, d6 and 70% say something more."""
    if not re.fullmatch(r"[A-Za-z0-9-]{2,8}", tail) or sum(map(str.isupper, tail)) < 2:
        return False
    first, *rest = list(tail.lower().replace("-", ""))
    return (
        re.search(rf"\b{first}" + "".join(f"[^{letter}]*{letter}" for letter in rest), stem[:200].lower()) is not None
    )
