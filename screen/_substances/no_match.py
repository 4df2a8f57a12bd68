"""What to tell someone whose name fits nothing."""

import re

import polars as pl

from screen._runtime.errors import encodable, quoted
from screen._substances.built_in import PREFIX
from screen._substances.name_index import NameIndex, built_in_names
from screen._substances.name_keys import name_keys, spelling_keys, stems_and_tails

_MOST_SUGGESTIONS = 3
_MOST_COMPARED = 20_000

# Spelling keys of petroleum cuts, by the built-in that is most like them. Model-labelled.
_CUTS = {
    "decane": r"(odou?rless)?(white|mineral)spirits?|stoddard(solvent)?|(varsol|isopar|exxsol|shellsol[dt]).*"
    r"|mineralturpentine|paintthinner|64742;(82;1|47;8|48;9|88;7)|8052;41;3",
    "heptane": r"(vm&p|petroleum|light)?naphtha|(pet\.?|petroleum)(ether|spirits?|benzine?)[0-9;/°c()]*"
    r"|ligroine?|benzine|gasoline|petrol|8030;30;6|8032;32;4|64742;49;0",
    "1,2,4-trimethylbenzene": r"(aromatic|solvesso|shellsola|solventnaphtha)[0-9]*(nd)?|64742;(95;6|94;5)",
    "dodecane": r"keros[ei]ne|diesel(fuel|oil)?|jetfuel|8008;20;6",
    "hexadecane": r"(mineral|paraffin|white)oil|liquidparaffin|8042;47;5|8012;95;1",
}
# Substances in use for which the built-ins have no published Hansen parameters, with their structures.
_UNMEASURED = {
    "CC1(C)CCC(C)(C)O1": r"tmo|2;2;5;5tetramethyl(oxolane|tetrahydrofuran)|15045;43;9",
    "CCOC(=O)CCC(C)=O": r"ethyllevulinate|539;88;8",
    "CCOC(C)(C)C": r"etbe|ethyltertbutylether|tertbutylethylether|637;92;3",
    "O=CN1CCOCC1": r"nfm|[n4]formylmorpholine|4394;85;8",
    "*CC(*)(C)C(=O)O": r"pmaa|poly\(?methacrylicacid\)?",
    "*CC(*)(C)C(=O)OCCO": r"phema|poly\(?2?hydroxyethylmethacrylate\)?",
    "*OCCCCOC(=O)CCC(*)=O": r"poly\(?butylenesuccinate\)?",
    "*OCC(*)=O": r"poly\(?glycolicacid\)?|polyglycolide",
    "*OCCOC(=O)c1ccc2cc(C(*)=O)ccc2c1": r"pen|poly\(?ethylenenaphthalate\)?",
    "*OCCOC(=O)c1ccc(C(*)=O)o1": r"pef|poly\(?ethylenefuranoate\)?",
}
# What acts by reaction, and is nearly always used in water.
_REAGENTS = (
    r"(dilute|conc(entrated|\.)?|aqueous)?((sul(f|ph)uric|hydrochloric|muriatic|hydrofluoric|phosphoric|chromic)(acid)?"
    r"|(sodium|potassium|ammonium)(hydroxide|hypochlorite)|caustic(soda|potash)?|lye|bleach|aquaregia|piranha"
    r"|h2so4|hcl|hf|h3po4|naoh|koh|nh4oh|naocl)(solution)?"
)
# Everyday mixtures, by a recipe that is like them. Model-labelled.
_MIXTURES = {
    "70% isopropanol + 30% water": r"rubbingalcohol",
    "95% ethanol + 5% methanol": r"methylatedspirits?|meths|ims|denatured(alcohol|ethanol)",
    "95% water + 5% acetic acid": r"(white)?vinegar",
}
_DILUTED = re.compile(r"\s*([1-9][0-9]?) ?% ?([^+%]+)")
_ENDING = re.compile(r"([aeiyo]ne|[oa]l|ole|[ia]te|ide|ose|yl)$")


def no_match(name: str, label: str, index: NameIndex) -> str:
    """The one message for a name that a library lacks."""
    remedy = why_no_match(name, index) or " `hsp-screen library SOURCE -o names.csv` lists what it has."
    return f"{label} has no name, CAS number or alias {quoted(name)}.{remedy}"


def why_no_match(name: str, index: NameIndex) -> str:
    """A sentence or two that begin with a space, or nothing."""
    name = encodable(name[:200])
    if where := _where_built_in(name, index):
        return where
    key = spelling_keys(name_keys(pl.Series([name])))[0]
    for like, pattern in _CUTS.items():
        if re.fullmatch(pattern, key):
            return (
                " It is a petroleum cut: a mixture whose composition varies with supplier and grade, so it has no "
                f"entry. Give your supplier's δD,δP,δH, or take {like} as a rough stand-in, though not for its hazard."
            )
    for recipe, pattern in _MIXTURES.items():
        if re.fullmatch(pattern, key):
            return f" It is a mixture that varies. Write yours as a recipe, such as '{recipe}'."
    if diluted := _DILUTED.fullmatch(name):
        share, part = int(diluted[1]), diluted[2].strip()
        if built_in_names().fits(pl.Series([part])).height:
            return f" Name the rest too, as in '{share}% {part} + {100 - share}% water'."
        return why_no_match(part, index)
    if key == "pva":
        return " It may mean poly(vinyl alcohol), which is PVOH, or poly(vinyl acetate), which is PVAc."
    if re.fullmatch(_REAGENTS, key):
        return (
            " Mineral acids, alkalis and bleaches attack by reaction, which Hansen parameters cannot predict. "
            "Use the material maker's resistance chart, at your concentration."
        )
    for smiles, pattern in _UNMEASURED.items():
        if re.fullmatch(pattern, key):
            return f" We have no published Hansen parameters for it; the source 'smiles:{smiles}' estimates them."
    return _did_you_mean(_close_names(name, index))


def close_names(name: str, texts: pl.Series | list[str]) -> str:
    """' Did you mean ...?' among these names of substances, or nothing."""
    index = NameIndex(pl.Series(texts, dtype=pl.String).to_frame("name"))
    return _did_you_mean(_close_names(encodable(name[:200]), index))


def _did_you_mean(names: list[str]) -> str:
    return f" Did you mean {' or '.join(map(quoted, names[:_MOST_SUGGESTIONS]))}?" if names else ""


def _where_built_in(name: str, index: NameIndex) -> str:
    known = built_in_names()
    rows = known.fits(pl.Series([name]))["row"].sort()
    if rows.is_empty():
        return ""
    synonyms = known.entries.filter(known.entries["row"].is_in(rows.implode()))["key"]
    spellings = index.spellings
    listed = spellings.filter(spellings["key"].is_in(spelling_keys(synonyms).implode()))["text"]
    if len(listed):
        return _did_you_mean(listed.str.strip_chars().unique(maintain_order=True).to_list())
    places = [
        f"in {PREFIX}{library}" + ("" if own_name.lower() == name.lower() else f", as {own_name}")
        for own_name, library in known.table[rows].select("name", "library").rows()
    ]
    return f" It is {', and '.join(places)}."


def _close_names(name: str, index: NameIndex) -> list[str]:
    """What a slip of the hand explains; or else the fuller names, such as 1-butanol for butanol."""
    plain = name_keys(pl.Series([name]))
    key, spellings = spelling_keys(plain)[0], index.spellings
    if len(key) < 3:
        return []
    keys = spellings["key"]
    alike = spellings.filter(keys.str.starts_with(key[0]) & keys.str.len_chars().is_between(len(key) - 1, len(key) + 1))
    found = [
        text
        for text, other in alike.head(_MOST_COMPARED).select("text", "key").rows()
        if _is_slip(key, other) and _keeps_short_words(plain[0], text)
    ]
    if not found:
        stems = spelling_keys(name_keys(stems_and_tails(pl.Series([name]))["stem"]))
        holds_it = index.entries["key"].str.contains(rf"(?:^|[^\pL\d]){pl.escape_regex(plain[0])}(?:$|[^\pL\d])")
        texts = pl.concat(
            [spellings.filter(keys.is_in(stems.implode()))["text"], index.entries["text"].filter(holds_it)]
        )
        found = sorted(texts.head(_MOST_COMPARED), key=lambda text: (len(text), text))
    return list({text.strip().lower(): text.strip() for text in found}.values())


def _is_slip(typed: str, known: str) -> bool:
    """One letter added, lost, changed or swapped with the next, unless that is how chemistry makes another name."""
    start = next((place for place, (a, b) in enumerate(zip(typed, known, strict=False)) if a != b), None)
    start = min(len(typed), len(known)) if start is None else start
    ours, theirs = typed[start:], known[start:]
    is_swap = ours[:2] == theirs[1::-1] and ours[2:] == theirs[2:]
    is_doubled = ours[1:] == theirs and ours[:1] == typed[start - 1]
    if not (is_swap or ours[1:] == theirs[1:] or ours[1:] == theirs or ours == theirs[1:]):
        return False
    endings = [ending[0] for word in (typed, known) if (ending := _ENDING.search(word))]
    return (
        re.findall(r"\d+", typed) == re.findall(r"\d+", known)
        and re.search("[a-z]{4}" if is_swap or is_doubled else "[a-z]{5}", known) is not None
        and len(set(endings)) < 2
        and typed.replace("meth", "eth") != known.replace("meth", "eth")
    )


def _keeps_short_words(typed: str, known: str) -> bool:
    """One letter tells Dowanol PM from Dowanol DPM, and o-xylene from p-xylene. Only their order may slip."""
    letters = [set(word) for word in re.findall("[a-z]+", typed)]
    short = (word for word in re.findall("[A-Za-z]+", known) if len(word) <= 3 or (len(word) <= 6 and _is_coined(word)))
    return all(set(word.lower()) in letters for word in short)


def _is_coined(word: str) -> bool:
    return sum(map(str.isupper, word)) >= 2
